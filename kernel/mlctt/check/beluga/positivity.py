"""Finds why a group of datatypes has a meaning, for the kernel to check, or says why it has none."""

from itertools import islice, product
from typing import Final

from mlctt.check.beluga.group import DeclarationGroup
from mlctt.core.budget import Budget
from mlctt.core.programs.positivity import Occurrences, close
from mlctt.core.programs.terms import INDUCTIVE, STRATIFIED, Datatype, head_of
from mlctt.core.terms import Pi
from mlctt.syntax.beluga import tree as beluga

_MAX_CHOICES: Final = 10_000


def judge_datatypes(members: list[beluga.Datatype], datatypes: list[Datatype], group: DeclarationGroup) -> None:
    """As in Beluga, a coinductive type gets no error, nor a stratified one beside other kinds. Their users are told."""
    budget = Budget(group.poll)
    found = [[Occurrences(constructor, budget) for constructor in each.constructors] for each in datatypes]
    everywhere = [occurrences for each in found for occurrences in each]
    is_stratified = all(datatype.style == STRATIFIED for datatype in datatypes)
    for choice in islice(product(*[range(_arity(each)) for each in datatypes]), _MAX_CHOICES if is_stratified else 0):
        indices = dict(zip(datatypes, choice, strict=True))
        if all(occurrences.descend(indices) for occurrences in everywhere):
            close(datatypes, indices, budget)
            group.keep(("close", datatypes, indices))
            return
    if not any(is_negative for occurrences in everywhere for _, is_negative in _of(occurrences, datatypes)):
        close(datatypes, None, budget)
        group.keep(("close", datatypes, {}))
    for member, own in zip(members, found, strict=True):
        for constructor, occurrences in zip(member.constructors, own, strict=True):
            name, negative = (
                constructor.name,
                [each for each, is_negative in _of(occurrences, datatypes) if is_negative],
            )
            if is_stratified and _of(occurrences, datatypes):
                message = f"`{member.name.text}` has no index that is smaller wherever a constructor mentions the type"
                group.refuse(member.name, "positivity", message)
                break
            if negative and member.keyword == INDUCTIVE:
                message = f"`{name.text}` takes a function of `{negative[0].name}`"
                group.refuse(name, "positivity", message + ", so its type is not strictly positive")


def _of(occurrences: Occurrences, datatypes: list[Datatype]) -> list[tuple[Datatype, bool]]:
    return [
        (each, is_negative) for type, is_negative in occurrences.found for each in datatypes if head_of(type) is each
    ]


def _arity(datatype: Datatype) -> int:
    count, kind = 0, datatype.classifier
    while isinstance(kind, Pi):
        count, kind = count + int(kind.declaration.floor == 0), kind.body
    return count
