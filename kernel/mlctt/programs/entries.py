"""The constants that only Beluga's notation has."""

from __future__ import annotations

from typing import Final, final

from mlctt.core import terms as core
from mlctt.core.budget import Budget
from mlctt.programs.terms import Label
from mlctt.raised.terms import UNKNOWN, Entry, Lam, Pi, Root, Term, Var
from mlctt.raised.traversal import subterms
from mlctt.signature.scope import Scope, Symbol

DATATYPE: Final = "datatype"
CODATATYPE: Final = "coinductive type"
TYPEDEF: Final = "type abbreviation"
CONSTRUCTOR: Final = "constructor"
OBSERVATION: Final = "observation"
FUNCTION: Final = "function"
VALUE: Final = "value"


@final
class FamilyEntry(Entry):
    """A family of LF that is declared with all its `constants`."""

    def __init__(self, family: Entry) -> None:
        super().__init__(family.name, family.constant, family.uses)
        self.implicit = family.implicit
        self.complete = family.complete
        self.is_family = True
        self.constants: list[Entry] | None = None

    def is_closed(self) -> bool:
        return self.constants is not None

    def same_as(self, old: Entry, budget: Budget) -> bool:
        return isinstance(old, FamilyEntry) and self.constants == old.constants and super().same_as(old, budget)


@final
class ProgramEntry(Entry):
    """`type` is its type or kind, and `UNKNOWN` if that is broken. A type abbreviation has an `expansion`.

    `constructors` are those of a datatype, or its observations. `body` is the `tree.Expression` of a function or
    value, which no user's type depends on. `totality` is the same for two functions that a caller cannot tell apart.
    """

    def __init__(self, name: str, role: str) -> None:
        super().__init__(name, None, {})
        self.role = role
        self.type: Term = UNKNOWN
        self.expansion: Term = UNKNOWN
        self.constructors: list[ProgramEntry] = []
        self.body: object = None
        self.totality: object = None
        self.value: object = None  # Of a `let` that was run.

    def is_lf(self) -> bool:
        return False

    def runs(self) -> object:
        return self.body

    def drop_body(self) -> None:
        self.body = None

    def renew(self, new: Entry) -> bool:
        if not isinstance(new, ProgramEntry) or new.body is self.body:
            return False
        self.body, self.value = new.body, new.value
        return True

    def same_as(self, old: Entry, budget: Budget) -> bool:
        return (
            isinstance(old, ProgramEntry)
            and (self.name, self.role, self.complete) == (old.name, old.role, old.complete)
            and (self.constructors, self.totality) == (old.constructors, old.totality)
            and _spelling([self.type, self.expansion], budget) == _spelling([old.type, old.expansion], budget)
        )


@final
class SchemaAlternative:
    """Πsome. A, with this many `some` variables. `families` are those that the fields of A conclude in."""

    def __init__(self, type: Term, some: int, families: list[Entry | None]) -> None:
        self.type = type
        self.some = some
        self.families = families

    def entry(self) -> Term:
        """The shape of A."""
        type = self.type
        for _ in range(self.some):
            type = subterms(type)[1]
        return type


@final
class SchemaEntry(Entry):
    """A broken one has no `alternatives`. `level` is that of their entries."""

    def __init__(self, name: str, constant: core.Constant | None, alternatives: list[SchemaAlternative]) -> None:
        super().__init__(name, constant, {})
        self.alternatives = alternatives
        self.level = 0

    def is_lf(self) -> bool:
        return False

    def same_as(self, old: Entry, budget: Budget) -> bool:
        if not isinstance(old, SchemaEntry) or (self.name, self.complete) != (old.name, old.complete):
            return False
        mine, theirs = [[(a.some, _spelling([a.type], budget)) for a in each.alternatives] for each in (self, old)]
        return mine == theirs


@final
class ModuleEntry(Entry):
    def __init__(self, name: str, symbols: dict[str, Symbol]) -> None:
        super().__init__(name, None, {})
        self.symbols = symbols

    def is_lf(self) -> bool:
        return False

    def same_as(self, old: Entry, budget: Budget) -> bool:
        """Its members mention each other, so they are new whenever it is checked."""
        return False


def is_lf(entry: Entry) -> bool:
    return entry.is_lf()


def constants_of(family: Entry, scope: Scope) -> list[Entry]:
    constants = family.constants if isinstance(family, FamilyEntry) else None
    return [each for each in scope.clauses(family) if not each.defined] if constants is None else constants


def _spelling(terms: list[Term], budget: Budget) -> list[object]:
    """Closed terms to the letter, with each bound variable as the count of those bound before it."""
    spelt: list[object] = []
    numbers: dict[Var, int] = {}
    while len(terms) > 0:
        budget.spend(1)
        term = terms.pop()
        if isinstance(term, (Lam, Pi)):
            spelt.append((type(term), term.var.name, numbers.setdefault(term.var, len(numbers))))
        elif isinstance(term, Root):
            head = term.head
            spelt.append((numbers.get(head) if isinstance(head, Var) else head, len(term.args)))
        else:
            spelt.append(term.name if isinstance(term, Label) else term)
        terms.extend(subterms(term))
    return spelt
