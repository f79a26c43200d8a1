"""A clause as terms: its conclusion, and the premises that it needs, in an order in which they can run."""

from __future__ import annotations

from typing import Final, NamedTuple, final

from mlctt.core.budget import Budget
from mlctt.prover.induction.aliases import Aliases
from mlctt.prover.induction.copying import TrailCopier
from mlctt.prover.induction.knowledge import Fact, LemmaCall
from mlctt.prover.shapes import variables_of
from mlctt.raised.terms import Context, Entry, Free, Head, Term

ASSUMPTIONS: Final = -1


@final
class Premise:
    """`context` ⊢ a M₁ … Mₙ, at `level`. `is_input` tells the modes. It `is_written` if the user wrote it."""

    def __init__(self, family: Entry, args: list[Term], is_input: list[bool], context: Context, level: int) -> None:
        self.family = family
        self.args = args
        self.is_input = is_input
        self.context = context
        self.level = level
        self.is_written = False


class Filling(NamedTuple):
    """What goes in a hole."""

    context: Context
    term: Term
    type: Term


@final
class Proof:
    """Its variables are `Free`. An unknown that is left in the conclusion is written as a hole.

    Of a clause that the user began, it has the `fillings` of the holes, the `names` that must stay, and those that are
    `reserved`. With `names_outputs`, the outputs of the last premise get names although nothing uses them yet.
    No type is ascribed in what is `spared`: a line, from 0 for the conclusion, and an argument or its `ASSUMPTIONS`.
    """

    def __init__(self, conclusion: Premise, premises: list[Premise]) -> None:
        self.conclusion = conclusion
        self.premises = premises
        self.fillings: list[Filling] = []
        self.names: dict[Free, str] = {}
        self.reserved: list[str] = []
        self.names_outputs = False
        self.spared: set[tuple[int, int]] = set()
        self.aliases: Aliases | None = None


def premise_of(call: LemmaCall, copier: TrailCopier) -> Premise:
    lemma = call.lemma
    return Premise(lemma.family, copier.terms(call.args), lemma.is_input, copier.context(call.context), call.level)


def calls_for(
    terms: list[Term], written: list[LemmaCall], sources: dict[Head, Fact], budget: Budget
) -> list[LemmaCall] | None:
    """The `written` ones and those that the terms need, each after those that it needs. `None` if one needs itself."""
    ordered: list[LemmaCall] = []
    for call in written:
        if call in ordered or not _visit(call.inputs(), sources, [call], ordered, budget):
            return None
        ordered.append(call)
    return ordered if _visit(terms, sources, [], ordered, budget) else None


def _visit(
    terms: list[Term], sources: dict[Head, Fact], path: list[LemmaCall], ordered: list[LemmaCall], budget: Budget
) -> bool:
    for variable in variables_of(terms, budget):
        fact = sources.get(variable)
        call = None if fact is None else fact.call
        if call is None or call in ordered:
            continue
        if call in path or not _visit(call.inputs(), sources, [*path, call], ordered, budget):
            return False
        ordered.append(call)
    return True
