"""What an export has declared and proved so far. Each method is one of its entries, and asks the kernel."""

import re
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.checker import declare, define
from mlctt.core.clauses.certificates import Block, Induction, Relation, Statement, Step
from mlctt.core.clauses.checker import assume, check_induction, check_statement
from mlctt.core.errors import KernelError
from mlctt.core.goals.subordination import Closures
from mlctt.core.goals.terms import GoalVariable, telescope
from mlctt.core.programs.checker import declare_datatype, declare_global, declare_schema
from mlctt.core.programs.terms import Alternative, Datatype, Global
from mlctt.core.raising import raised
from mlctt.core.terms import Apply, Constant, Term
from mlctt.core.totality.checker import TotalDefinition, assume_total, check_total
from mlctt.core.totality.positivity import close

_NOT_A_WORD: Final = re.compile(r'[^!-~]|[][(){}#\\:;.,"]')
_NOT_A_LABEL: Final = re.compile(r'[^ -~]|^ | $|(?<= ) |[#\\:,"]')


@final
class Replay:
    """No two constants or statements have one name, so that what is printed means one thing."""

    def __init__(self) -> None:
        self.names: set[str] = {"", "_", "type", "ctype", "->", "|-"}
        self.constants: list[Constant] = []
        self.theorems: dict[Global | Statement, None] = {}
        self._families: dict[Constant, list[Constant]] = {}
        self._closures: Closures = {}
        self._raised_families: dict[Constant, list[Constant]] = {}

    def declared(self, family: Constant) -> list[Constant]:
        return self._families.get(family, [])

    def declared_raised(self, family: Constant) -> list[Constant]:
        return self._raised_families.get(family, [])

    def _new(self, name: str, escaped: re.Pattern[str] = _NOT_A_WORD, quote: str = "") -> str:
        name = quote + escaped.sub(lambda found: f"\\{ord(found[0]):x};", name[:100]) + quote
        name = f"{name}#{len(self.names)}" if name in self.names else name
        self.names.add(name)
        return name

    def _listed(self, constant: Constant) -> Constant:
        self.constants.append(constant)
        return constant

    def constant(self, name: str, type: Term, definition: Term | None) -> Constant:
        budget = Budget()
        if definition is not None:
            return self._listed(define(self._new(name), type, definition, budget))
        constant = declare(self._new(name), type, budget)
        conclusion = telescope(type, budget)[1]
        if isinstance(conclusion, Apply):
            self._families.setdefault(conclusion.constant, []).append(constant)
            self._raised_families.setdefault(raised(conclusion.constant, budget), []).append(raised(constant, budget))
        return self._listed(constant)

    def schema(self, name: str, alternatives: list[Alternative]) -> Constant:
        return self._listed(declare_schema(self._new(name), alternatives, Budget()))

    def datatype(self, name: str, kind: Term, style: str) -> Constant:
        return self._listed(declare_datatype(self._new(name), kind, style, Budget()))

    def program(self, name: str, type: Term, datatype: Datatype | None) -> Constant:
        return self._listed(declare_global(self._new(name), type, datatype, Budget()))

    def close(self, group: list[Datatype], indices: dict[Datatype, int]) -> None:
        close(group, indices or None, Budget())

    def total(self, group: list[TotalDefinition]) -> None:
        check_total(group, self.declared, None)

    def statement(self, name: str, world: list[Block], kind: Term, inputs: int, cases: list[list[Relation]]) -> object:
        """Its name is in quotes, since a family has the same."""
        return Statement(self._new(name, _NOT_A_LABEL, '"'), world, kind, inputs, cases)

    def induction(
        self, statements: list[Statement], measures: list[list[int]], variables: list[GoalVariable], steps: list[Step]
    ) -> None:
        check_induction(
            Induction(statements, measures, variables, steps), self.declared_raised, Budget(), None, self._closures
        )

    def assume(self, theorem: Global | Statement) -> None:
        if isinstance(theorem, Global):
            assume_total(theorem)
        else:
            check_statement(theorem, Budget())
            assume(theorem)
        self.theorem(theorem)

    def theorem(self, theorem: Global | Statement) -> None:
        if theorem.trusts is None:
            raise KernelError(f"`{theorem.name}` is called a theorem, and has no proof")
        self.theorems[theorem] = None
