"""What an export has declared and proved so far. Each method is one of its entries, and asks the kernel."""

import re
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.checker import declare, define
from mlctt.core.equality import head_normal
from mlctt.core.errors import KernelError
from mlctt.core.programs.checker import declare_datatype, declare_global, declare_schema
from mlctt.core.programs.terms import Alternative, Datatype, Global
from mlctt.core.terms import Apply, Constant, Pi, Term
from mlctt.core.totality.checker import TotalDefinition, assume_total, check_total
from mlctt.core.totality.positivity import close

_NOT_PLAIN: Final = re.compile(r"[^!-~]|[][(){}#\\:.,]")
_KEYWORDS: Final = ("", "_", "type", "ctype", "->", "|-")


@final
class Development:
    """No two `constants` have one name, so that a statement, and a list of what is trusted, mean one thing."""

    def __init__(self) -> None:
        self.names: set[str] = set(_KEYWORDS)
        self.constants: list[Constant] = []
        self.theorems: dict[Global, None] = {}
        self._families: dict[Constant, list[Constant]] = {}

    def declared(self, family: Constant) -> list[Constant]:
        return self._families.get(family, [])

    def _new(self, name: str) -> str:
        """One word of visible ASCII."""
        name = _NOT_PLAIN.sub(lambda found: f"\\{ord(found[0]):x};", name[:100])
        name = f"{name}#{len(self.names)}" if name in self.names else name
        self.names.add(name)
        return name

    def constant(self, name: str, type: Term, definition: Term | None) -> Constant:
        name, budget = self._new(name), Budget()
        constant = declare(name, type, budget) if definition is None else define(name, type, definition, budget)
        type = head_normal(type, budget)
        while isinstance(type, Pi):
            type = head_normal(type.body, budget)
        if definition is None and isinstance(type, Apply):
            self._families.setdefault(type.constant, []).append(constant)
        self.constants.append(constant)
        return constant

    def schema(self, name: str, alternatives: list[Alternative]) -> Constant:
        self.constants.append(declare_schema(self._new(name), alternatives, Budget()))
        return self.constants[-1]

    def datatype(self, name: str, kind: Term, style: str) -> Constant:
        self.constants.append(declare_datatype(self._new(name), kind, style, Budget()))
        return self.constants[-1]

    def program(self, name: str, type: Term, datatype: Datatype | None) -> Constant:
        self.constants.append(declare_global(self._new(name), type, datatype, Budget()))
        return self.constants[-1]

    def close(self, group: list[Datatype], indices: dict[Datatype, int]) -> None:
        close(group, indices or None, Budget())

    def total(self, group: list[TotalDefinition]) -> None:
        check_total(group, self.declared, None)

    def assume(self, function: Global) -> None:
        assume_total(function)
        self.theorem(function)

    def theorem(self, theorem: Global) -> None:
        if theorem.trusts is None:
            raise KernelError(f"`{theorem.name}` is called a theorem, and has no proof")
        self.theorems[theorem] = None
