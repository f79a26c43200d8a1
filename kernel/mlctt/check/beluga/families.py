"""The constants of each family that the kernel asks about."""

from typing import final

from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError
from mlctt.core.raising import raised
from mlctt.core.terms import Constant
from mlctt.programs.entries import ProgramEntry, SchemaEntry, constants_of
from mlctt.raised.terms import Entry
from mlctt.raised.traversal import Walk
from mlctt.signature.scope import Scope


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
