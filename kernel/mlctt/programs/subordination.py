"""Which entries of a context a term of some family can mention. As in Beluga, an unknown gets only those."""

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.programs.entries import SchemaEntry, constants_of
from mlctt.programs.levels import Layer, Place, height_of, layer, layers_of, shape
from mlctt.programs.terms import (
    ENV,
    NIL,
    SNOC,
    fields_of,
    is_form,
    normal,
    part,
    variable_in,
)
from mlctt.raised.lifting import family_of, type_of
from mlctt.raised.reduction import force
from mlctt.raised.terms import Entry, Pi, Root, Term
from mlctt.signature.scope import Scope

_ANY: Final = Entry("", None, {})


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

    def relevant(self, own: Term, layers: list[Layer], is_exact: bool) -> list[Layer] | None:
        """The bases, entries and fields that matter to a term of the type `own`; `None` if all do.

        Beluga overlooks the arguments that a variable takes. They count with `is_exact`, and above level 0.
        """
        own = normal(own, self.budget) if isinstance(own, Pi) else own
        family = family_of(own)
        wanted = None if family is None else self.below(family)
        if wanted is not None and (is_exact or len(layers) > 1):
            wanted = self._with_arguments(wanted, own, layers)
        if wanted is None:
            return None
        kept: list[Layer] = []
        is_whole = True
        for each in layers:
            places: list[Place] = []
            for place in each.places:
                is_block = is_form(place.shape, ENV)
                fields = layer(part(place.shape, 0), place.path, self.budget).places if is_block else [place]
                mattering = [field for field in fields if self._matters(field.shape, wanted)]
                is_whole = is_whole and len(mattering) == len(fields)
                places.extend([place] if len(mattering) == len(fields) else mattering)
            keeps_base = each.base is NIL or self._may_hold(each.base, wanted)
            is_whole = is_whole and keeps_base
            kept.append(each.keeping(keeps_base, places))
        return None if is_whole else kept

    def _with_arguments(self, wanted: set[Entry], own: Term, layers: list[Layer]) -> set[Entry] | None:
        """`None` if some variable that matters takes a substitution for a context variable or a block."""
        types = [place.shape for each in layers for place in each.places]
        for each in layers:
            base = variable_in(each.base)
            schema = None if base is None else base.schema
            types.extend([it.entry() for it in schema.alternatives] if isinstance(schema, SchemaEntry) else [])
        fields = [own, *[type for block in types for _, type in fields_of(block, self.budget)]]
        functions = [normal(type, self.budget) for type in fields if isinstance(type, Pi)]
        for _ in functions:
            for type in functions:
                for lower in _domains(type, []) if family_of(type) in wanted else []:
                    if lower is _ANY:
                        return None
                    wanted = wanted if lower in wanted else wanted | self.below(lower)
        return wanted

    def _matters(self, type: Term, wanted: set[Entry]) -> bool:
        while isinstance(type, Pi):
            type = force(type.body, self.budget)
        head = type.head if isinstance(type, Root) else None
        return not isinstance(head, Entry) or head in wanted

    def _may_hold(self, base: Term, wanted: set[Entry]) -> bool:
        variable = variable_in(base)
        schema = None if variable is None else variable.schema
        if not isinstance(schema, SchemaEntry):
            return True
        return any(not wanted.isdisjoint(alternative.families) for alternative in schema.alternatives)


def _domains(type: Term, found: list[Entry]) -> list[Entry]:
    """The families that the arguments of a type conclude in, and those of their own arguments."""
    while isinstance(type, Pi):
        for domain in _entries(type.domain, found) if height_of(type.domain) > 0 else [type.domain]:
            family = family_of(domain)
            if family is not None:
                found.append(family)
            _domains(domain, found)
        type = type.body
    return found


def _entries(record: Term, found: list[Entry]) -> list[Term]:
    """The shapes of the entries of a stack. `found` gets `_ANY` for a context variable or a block."""
    entries: list[Term] = []
    for each in layers_of(part(record, 0)):
        psi = shape(each)
        while is_form(psi, SNOC):
            entries.append(shape(part(psi, 1)))
            psi = part(psi, 0)
        if psi is not NIL or any(is_form(entry, ENV) for entry in entries):
            found.append(_ANY)
    return entries
