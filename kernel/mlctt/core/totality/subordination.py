"""The variables of a context, and which of them a term of some family can mention."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from mlctt.core.errors import KernelError
from mlctt.core.programs.equality import BranchEquations
from mlctt.core.programs.paths import FLAT, WHOLE, VariablePath
from mlctt.core.programs.terms import (
    CONTEXT,
    ENV,
    NIL,
    SNOC,
    MetaVariable,
    context_level,
    height_of,
    is_form,
    layers,
    level_of,
    schema_of,
    subterms,
)
from mlctt.core.terms import Apply, Constant, Declaration, Lambda, Pi, Term


@final
class DeclaredConstants:
    """What is `declared` at one proof. `asked` has how many constants each family had, which the proof rests on."""

    def __init__(self, declared: Callable[[Constant], list[Constant]]) -> None:
        self.declared = declared
        self.asked: dict[Constant, int] = {}
        self._below: dict[Constant, set[Constant]] = {}

    def constants(self, family: Constant) -> list[Constant]:
        """No definition may hide an argument of one."""
        found = self.declared(family)
        for constant in found if family not in self.asked else []:
            family_of(constant.classifier)
        self.asked[family] = len(found)
        return found

    def below(self, family: Constant, hypotheses: list[Term]) -> set[Constant]:
        """The families of all the subterms of a term of this one, whose free variables have these types.

        Its head is a constant, a free variable, or a bound one whose type is among the domains of those.
        `CONTEXT` is among them if the substitution of some variable is for a context variable or a block.
        """
        found = set(self._by_constants(family))
        count = 0
        while count < len(found):
            count = len(found)
            for type in hypotheses:
                for lower in _domains(type, []) if family_of(type) in found else []:
                    found |= {lower} if lower is CONTEXT else self._by_constants(lower)
        return found

    def _by_constants(self, family: Constant) -> set[Constant]:
        if family not in self._below:
            found, waiting = {family}, [family]
            while len(waiting) > 0:
                for constant in self.constants(waiting.pop()):
                    waiting.extend(set(_domains(constant.classifier, [])) - found)
                    found.update(waiting)
            self._below[family] = found
        return self._below[family]


def family_of(type: Term) -> Constant:
    """What a type of LF concludes in. No substitution changes it."""
    while isinstance(type, Pi):
        type = type.body
    if not isinstance(type, Apply) or type.constant.definition is not None or type.constant is ENV:
        raise KernelError("a type concludes in a family that is neither defined nor a block")
    return type.constant


def _domains(type: Term, found: list[Constant]) -> list[Constant]:
    while isinstance(type, Pi):
        _add_families(type.declaration, found)
        type = type.body
    return found


def _add_families(declaration: Declaration, found: list[Constant]) -> None:
    if height_of(declaration.type) > 0:
        for layer in layers(subterms(declaration.type)[0]):
            psi = subterms(layer)[0]
            while is_form(psi, SNOC):
                psi, type = subterms(psi)[0], subterms(subterms(psi)[1])[0]
                if is_form(type, ENV):
                    found.append(CONTEXT)
                else:
                    _add_families(Declaration("", 0, type), found)
            found.extend([] if is_form(psi, NIL) else [CONTEXT])
        return
    found.append(family_of(declaration.type))
    _domains(declaration.type, found)
    for entry in declaration.context:
        _add_families(entry, found)


@final
class Hypothesis:
    """A variable that is no block, with its type; or all those of a context variable, with the types of its schema.

    `types` are good for their families only. There are none if the schema is unknown.
    """

    def __init__(self, path: VariablePath, types: list[Term] | None, level: int) -> None:
        self.path = path
        self.level = level
        self.types = types


def entry_types(psi: Term, refinement: BranchEquations) -> tuple[list[Term], MetaVariable | None]:
    """The types of the entries of Ψ, last first and each under its own λ, and its variable."""
    types: list[Term] = []
    psi = refinement.head_normal(psi)
    while isinstance(psi, Apply) and psi.constant is SNOC:
        entry = psi.spine[1]
        assert isinstance(entry, Lambda)
        types.append(entry.body)
        psi = refinement.head_normal(psi.spine[0])
    base = psi.constant if isinstance(psi, Apply) else None
    if base is not NIL and not isinstance(base, MetaVariable):
        raise KernelError("a context of one level is needed")
    return types, base if isinstance(base, MetaVariable) else None


def fields(type: Term, refinement: BranchEquations) -> list[tuple[int, Term]]:
    """The types in a block, with their positions from the last; or a type that is no block, as the `WHOLE`."""
    if not isinstance(type, Apply) or type.constant is not ENV:
        return [(WHOLE, type)]
    types, base = entry_types(type.spine[0], refinement)
    if base is not None or any(is_form(each, ENV) for each in types):
        raise KernelError("a block has no context variable, and no block in it")
    return list(enumerate(types))


def by_level(psi: Term) -> list[tuple[tuple[int, int], Term]]:
    """The shape of each context of one level that Ψ has, with its place in Ψ."""
    contexts = layers(psi)
    return [((k, len(contexts)), subterms(each)[0]) for k, each in enumerate(contexts)] or [(FLAT, psi)]


def places(psi: Term, locals: list[Term], refinement: BranchEquations) -> list[Hypothesis]:
    """Those of an environment of Ψ, followed by variables of LF with these types. The record of a hat chops them."""
    found = _places(psi, len(locals), refinement)
    for position, type in enumerate(locals):
        index, height = len(locals) - 1 - position, height_of(type)
        if height > 0:
            found = [place for place in found if place.level >= height] + _places(subterms(type)[0], index, refinement)
        else:
            found.append(Hypothesis(VariablePath(index), [type], level_of(type)))
    return found


def _places(psi: Term, index: int, refinement: BranchEquations) -> list[Hypothesis]:
    found: list[Hypothesis] = []
    for layer, phi in by_level(psi):
        types, base = entry_types(phi, refinement)
        for drop, entry in enumerate(types):
            for k, type in fields(entry, refinement):
                found.append(Hypothesis(VariablePath(index, drop, False, k, layer), [type], level_of(type)))
        if base is not None:
            schema = schema_of(base.classifier)
            blocks = [] if schema is None else [alternative.entry() for alternative in schema.alternatives]
            offered = [type for block in blocks for _, type in fields(block, refinement)]
            path = VariablePath(index, len(types), layer=layer)
            found.append(Hypothesis(path, None if schema is None else offered, context_level(base)))
    return found


def relevant(type: Term, among: list[Hypothesis], signature: DeclaredConstants) -> list[Hypothesis]:
    """Those that a term of this type can mention, under its own λs too. Next to an unknown schema, that is all."""
    if any(place.types is None for place in among):
        return among
    below = signature.below(family_of(type), [type, *[each for place in among for each in place.types or []]])
    return [place for place in among if CONTEXT in below or any(family_of(each) in below for each in place.types or [])]
