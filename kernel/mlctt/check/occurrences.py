"""The names of a declaration of LF, with what reconstruction took each for."""

from typing import Final, final

from mlctt.elab.resolved import Implicit, Local, NamedVariable
from mlctt.elab.site import Site
from mlctt.raised.terms import Entry
from mlctt.signature.scope import Symbol
from mlctt.syntax.tree import Name

CONSTANT: Final = "constant"
LOCAL: Final = "local"
IMPLICIT: Final = "implicit"
UNBOUND: Final = "unbound"


@final
class Occurrence:
    """A name in the text. Occurrences of one variable share `variable`, and those of one constant `entry`.

    `binds`: it is a binder, the declared name, or the first occurrence of an implicit variable.
    """

    def __init__(self, name: Name, entry: Entry | None, variable: NamedVariable | None, binds: bool) -> None:
        self.name = name
        self.start = name.start
        self.end = name.end
        self.entry = entry
        self.variable = variable
        self.binds = binds
        self.symbol: Symbol | None = None

    @property
    def kind(self) -> str:
        if self.entry is not None:
            return CONSTANT
        if self.variable is None:
            return UNBOUND
        return LOCAL if isinstance(self.variable, Local) else IMPLICIT

    @property
    def level(self) -> int:
        variable = self.variable
        if isinstance(variable, Local):
            return variable.binding.var.level
        if isinstance(variable, Implicit) and variable.free is not None:
            return variable.free.level
        return 0


def occurrences_of(
    declared: list[tuple[Name, Entry]], noted: list[tuple[Name, Symbol | NamedVariable | None]]
) -> list[Occurrence]:
    """In the order of the text."""
    found = [Occurrence(name, entry, None, True) for name, entry in declared]
    found.extend([_occurrence(name, meaning) for name, meaning in noted])
    found.sort(key=lambda occurrence: occurrence.start)
    return found


def by_span(sites: list[Site]) -> dict[tuple[int, int], Site]:
    """Of two at one place, the first."""
    return {(site.start, site.end): site for site in reversed(sites)}


def _occurrence(name: Name, meaning: Symbol | NamedVariable | None) -> Occurrence:
    if isinstance(meaning, Symbol):
        occurrence = Occurrence(name, meaning.entry, None, False)
        occurrence.symbol = meaning
        return occurrence
    return Occurrence(name, None, meaning, meaning is not None and meaning.name is name)
