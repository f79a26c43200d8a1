"""What an export has declared and proved so far. Each method is one of its entries, and asks the kernel."""

import re
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.checker import declare, define
from mlctt.core.clauses.certificates import Block, Induction, Relation, Statement
from mlctt.core.clauses.checker import check_induction, check_statement
from mlctt.core.errors import KernelError
from mlctt.core.goals.subordination import Closures
from mlctt.core.goals.terms import GoalVariable, Step, telescope
from mlctt.core.programs.checker import declare_datatype, declare_global, declare_schema
from mlctt.core.programs.positivity import close
from mlctt.core.programs.terms import Datatype, Global
from mlctt.core.programs.totality import MAX_TOTALITY_STEPS, TotalDefinition, check_total
from mlctt.core.raising import raised
from mlctt.core.terms import Apply, Constant, Term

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

    def declared(self, family: Constant) -> list[Constant]:
        return self._families.get(family, [])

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
            self._families.setdefault(raised(conclusion.constant, budget), []).append(raised(constant, budget))
        return self._listed(constant)

    def schema(self, name: str, level: int, alternatives: list[Term]) -> Constant:
        return self._listed(declare_schema(self._new(name), level, alternatives, Budget()))

    def datatype(self, name: str, kind: Term, style: str) -> Constant:
        return self._listed(declare_datatype(self._new(name), kind, style, Budget()))

    def program(self, name: str, type: Term, datatype: Datatype | None) -> Constant:
        return self._listed(declare_global(self._new(name), type, datatype, Budget()))

    def close(self, group: list[Datatype], indices: dict[Datatype, int]) -> None:
        close(group, indices or None, Budget())

    def total(self, group: list[TotalDefinition]) -> None:
        check_total(group, self.declared, Budget(None, MAX_TOTALITY_STEPS))

    def statement(self, name: str, world: list[Block], kind: Term, inputs: int, cases: list[list[Relation]]) -> object:
        """Its name is in quotes, since a family has the same."""
        return Statement(self._new(name, _NOT_A_LABEL, '"'), world, kind, inputs, cases)

    def induction(
        self, statements: list[Statement], measures: list[list[int]], variables: list[GoalVariable], steps: list[Step]
    ) -> None:
        induction = Induction(statements, measures, variables, steps)
        check_induction(induction, self.declared, Budget(), None, self._closures)

    def assume(self, theorem: Global | Statement) -> None:
        if isinstance(theorem, Statement):
            check_statement(theorem, Budget())
        theorem.trusts = frozenset([theorem.name])
        self.theorem(theorem)

    def theorem(self, theorem: Global | Statement) -> None:
        if theorem.trusts is None:
            raise KernelError(f"`{theorem.name}` is called a theorem, and has no proof")
        self.theorems[theorem] = None
