"""Which entries of a context a term of some family can mention. As in Beluga, an unknown gets only those."""

from typing import final

from mlctt.core.budget import Budget
from mlctt.programs.entries import SchemaEntry, constants_of
from mlctt.programs.terms import ENV, ENVIRONMENT, NIL, Entries, field, fields_of, is_form, normal, part, variable_in
from mlctt.raised.lifting import family_of, type_of
from mlctt.raised.reduction import force
from mlctt.raised.terms import Entry, Lam, Pi, Root, Term
from mlctt.signature.scope import Scope


@final
class Subordination:
    """`families` are those whose constants were asked for."""

    def __init__(self, scope: Scope, budget: Budget) -> None:
        self.scope = scope
        self.budget = budget
        self.families: set[Entry] = set()
        self._below: dict[Entry, set[Entry]] = {}

    def constants(self, family: Entry) -> list[Entry]:
        self.families.add(family)
        return [each for each in constants_of(family, self.scope) if each.constant is not None]

    def below(self, family: Entry) -> set[Entry]:
        """The families whose terms can occur in the terms or the indices of this one, itself included."""
        found = self._below.get(family)
        if found is None:
            found = {family}
            waiting = [family]
            while waiting:
                upper = waiting.pop()
                constants = self.constants(upper)
                for entry in [upper, *constants]:
                    for lower in _domains(type_of(entry), []):
                        if lower not in found:
                            found.add(lower)
                            waiting.append(lower)
            self._below[family] = found
        return found

    def relevant(self, own: Term, listed: Entries, is_exact: bool) -> tuple[bool, list[tuple[str, Term]]] | None:
        """Whether the base matters to a term of the type `own`, and the entries and fields that do, as named paths.

        `None` if all do. Beluga overlooks the arguments that a variable takes; with `is_exact` they count.
        """
        budget = self.budget
        own = normal(own, budget) if isinstance(own, Pi) else own
        family = family_of(own)
        if family is None:
            return None
        wanted = self._with_arguments(self.below(family), own, listed) if is_exact else self.below(family)
        kept: list[tuple[str, Term]] = []
        is_whole = True
        for drop, entry in enumerate(listed.entries):
            type = self._conclusion(entry)
            block = Entries(part(type, 0), budget) if is_form(type, ENV) else None
            positions: list[int] = []
            for position, each in enumerate([entry] if block is None else block.entries):
                conclusion = self._conclusion(each)
                head = conclusion.head if isinstance(conclusion, Root) else None
                if not isinstance(head, Entry) or head in wanted:
                    positions.append(position)
            path = field(ENVIRONMENT, drop, budget)
            if len(positions) == (1 if block is None else len(block.entries)):
                kept.append((listed.name_of(drop), path))
            else:
                is_whole = False
                kept.extend([(block.name_of(k), field(path, k, budget)) for k in positions if block is not None])
        keeps_base = listed.base is NIL or self._may_hold(listed.base, wanted)
        return None if keeps_base and is_whole else (keeps_base, kept[::-1])

    def _with_arguments(self, wanted: set[Entry], own: Term, listed: Entries) -> set[Entry]:
        base = variable_in(listed.base)
        schema = None if base is None else base.schema
        types = [entry.body for entry in listed.entries if isinstance(entry, Lam)]
        types.extend([each.entry() for each in schema.alternatives] if isinstance(schema, SchemaEntry) else [])
        fields = [own, *[type for block in types for _, type in fields_of(block, self.budget)]]
        functions = [normal(type, self.budget) for type in fields if isinstance(type, Pi)]
        for _ in functions:
            for type in functions:
                for lower in _domains(type, []) if family_of(type) in wanted else []:
                    wanted = wanted if lower in wanted else wanted | self.below(lower)
        return wanted

    def _conclusion(self, entry: Term) -> Term:
        type = force(entry.body if isinstance(entry, Lam) else entry, self.budget)
        while isinstance(type, Pi):
            type = force(type.body, self.budget)
        return type

    def _may_hold(self, base: Term, wanted: set[Entry]) -> bool:
        variable = variable_in(base)
        schema = None if variable is None else variable.schema
        if not isinstance(schema, SchemaEntry):
            return True
        return any(not wanted.isdisjoint(alternative.families) for alternative in schema.alternatives)


def _domains(type: Term, found: list[Entry]) -> list[Entry]:
    """The families that the arguments of a type conclude in, and those of their own arguments."""
    while isinstance(type, Pi):
        family = family_of(type.domain)
        if family is not None:
            found.append(family)
        _domains(type.domain, found)
        type = type.body
    return found
