"""Has the kernel check a group of functions in which the searches found no fault."""

from collections.abc import Callable
from typing import final

from mlctt.check.beluga.attempts import Body
from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError, LimitError
from mlctt.core.programs.termination import Measures
from mlctt.core.programs.terms import Global
from mlctt.core.programs.totality import MAX_TOTALITY_STEPS, TotalDefinition, check_total
from mlctt.core.raising import raised
from mlctt.core.terms import Constant
from mlctt.programs.canonical import ProgramTranslator
from mlctt.programs.entries import ProgramEntry, SchemaEntry, constants_of
from mlctt.programs.scopes import may_lack_constants
from mlctt.programs.totality.certificates import Certifier
from mlctt.raised.terms import Entry
from mlctt.raised.traversal import Walk
from mlctt.report.declarations import ERROR, WARNING
from mlctt.signature.scope import Scope


class NoCertificate(Exception):
    """It has a `severity` unless the reason is an error elsewhere."""

    def __init__(self, reason: str, severity: str | None) -> None:
        super().__init__()
        self.reason = reason
        self.severity = severity


def doubt_about_family(family: Entry, scope: Scope) -> str:
    """Why its constants are not all known, if so. An unfinished definition clashes with what it may come to equal."""
    if may_lack_constants(family, scope):
        return f"a declaration with an error may belong to `{family.name}`"
    unfinished = [each.name for each in constants_of(family, scope) if not each.complete]
    return f"it rests on `{unfinished[0]}`, which is not finished" if unfinished else ""


@final
class Families:
    """The kernel knows a family by its raised constant. Its entry is among those that the `entries` lead to."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.budget = Budget(None, 1 << 60)
        self.entries: dict[Constant, Entry] = {}
        self._unread: list[Entry] = []
        self._constants: dict[Constant, list[Constant]] = {}

    def learn(self, entries: list[Entry]) -> None:
        for entry in entries:
            if entry.constant is not None and (constant := raised(entry.constant, self.budget)) not in self.entries:
                self.entries[constant] = entry
                self._unread.append(entry)

    def declared(self, family: Constant) -> list[Constant]:
        if family not in self._constants:
            while family not in self.entries and len(self._unread) > 0:
                self.learn(self._mentioned(self._unread.pop()))
            if family not in self.entries:
                raise KernelError(f"the constants of `{family.name}` were not looked up")
            if doubt := doubt_about_family(self.entries[family], self.scope):
                raise NoCertificate(doubt, None)
            own = constants_of(self.entries[family], self.scope)
            self.learn(own)
            self._constants[family] = [raised(each.constant, self.budget) for each in own if each.constant is not None]
        return self._constants[family]

    def _mentioned(self, entry: Entry) -> list[Entry]:
        if isinstance(entry, ProgramEntry):
            types, found = [entry.type], list[Entry](entry.constructors)
        elif isinstance(entry, SchemaEntry):
            types, found = [each.type for each in entry.alternatives], []
        else:
            return list(entry.uses.values())
        return found + [term.head for term in Walk(types, self.budget).roots() if isinstance(term.head, Entry)]


def certify(
    bodies: dict[Global, Body],
    measures: Measures,
    likely: list[Entry],
    families: Families,
    poll: Callable[[], None] | None,
) -> list[TotalDefinition]:
    """A case may be impossible because of a variable that no branch mentions, so a second try lets each take all."""
    emptying = {raised(each.constant, families.budget) for each in likely if each.constant is not None}
    for takes_all in (False, True):
        definitions: list[TotalDefinition] = []
        budget = Budget(poll, MAX_TOTALITY_STEPS)
        for function, body in bodies.items():
            written = body.translated
            if written is None:
                raise NoCertificate("something in it is left to infer", None)
            if takes_all:
                written = ProgramTranslator(body.translator.where, budget, True).expression(body.expression)
            definitions.append(TotalDefinition(function, written, measures[function], [], []))
        certifiers = [Certifier(each.steps, emptying) for each in definitions]
        try:
            check_total(definitions, families.declared, budget, [each.advise for each in certifiers])
            return definitions
        except LimitError:
            raise NoCertificate("the kernel's check was stopped at its limit", WARNING) from None
        except KernelError as error:
            if not any(each.is_stuck for each in certifiers):
                raise NoCertificate(f"the kernel refuses its certificate: {error}", ERROR) from None
    raise NoCertificate("no certificate of its coverage was found for the kernel", WARNING)
