"""Completes the variables in scope to blocks of a lemma's world, so that the lemma may be called under them."""

from __future__ import annotations

from typing import Final, NamedTuple, final

from mlctt.core.budget import Budget
from mlctt.inductive.inspection import parameters, part_of_context
from mlctt.metatheory.theory import Theory
from mlctt.prover.induction.lemmas import Lemma
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import Subst, fresh, occurs, substitute
from mlctt.raised.terms import EMPTY, IN_BODY, NEVER_OCCURS, NOWHERE, Context, Entry, Pi, Term, bare
from mlctt.raised.unify import Unifier
from mlctt.signature.entries import BlockEntry

_NEW: Final = -1
_MAX_LAYOUTS: Final = 3
_MAX_PARTIAL: Final = 12


class Layout(NamedTuple):
    """Blocks in turn. For each parameter of each, `sources` has the variable in scope that plays it, if one does."""

    blocks: list[BlockEntry]
    sources: list[list[int]]
    unplaced: list[int]
    added: int


NO_BLOCKS: Final = Layout([], [], [], 0)


@final
class Layouts:
    """They are found from families alone, so `assume` may still fail."""

    def __init__(self, theory: Theory, budget: Budget) -> None:
        self.theory = theory
        self.budget = budget
        self._known: dict[tuple[object, ...], list[Layout]] = {}

    def of(self, lemma: Lemma, scope: list[Context]) -> list[Layout]:
        """Those that add the fewest variables first. What cannot matter to the lemma is left out."""
        if len(scope) == 0:
            return [NO_BLOCKS]
        key = (lemma, *[(family_of(entry.type), entry.var.level) for entry in scope])
        layouts = self._known.get(key)
        if layouts is None:
            layouts = self._known[key] = self._find(lemma, scope)
        return layouts

    def assume(self, layout: Layout, scope: list[Context], unifier: Unifier) -> Context | None:
        """The context of the call, in which `some` variables may still be unknown. The caller undoes a failure."""
        budget = self.budget
        context = EMPTY
        for number in self._in_order(layout, scope):
            block = layout.blocks[number]
            sigma: Subst | None = None
            for position, binder in enumerate(self._binders_of(block)):
                var = binder.var
                type = substitute(binder.domain, sigma, budget)
                if position < block.some:
                    value = unifier.new_meta(var.name, context.chop(var.level), type, IN_BODY, NOWHERE, var.level)
                else:
                    source = layout.sources[number][position - block.some]
                    if source == _NEW:
                        context = Context(fresh(var, budget), type, context)
                    elif unifier.unify(type, scope[source].type):
                        scope[source].var.name = scope[source].var.name or var.name
                        context = Context(scope[source].var, scope[source].type, context)
                    else:
                        return None
                    value = context.term
                if var.bit != NEVER_OCCURS:
                    sigma = Subst(var, value, sigma)
        return context

    def matters(self, type: Term, level: int, family: Entry | None) -> bool:
        """Whether a variable of this type and level may occur in a term of `family`."""
        return self.theory.least_level(family_of(type), family) <= level

    def strengthen(self, context: Context, type: Term) -> Context:
        """The part of a context that a term of this type may mention."""
        family = family_of(type)
        kept = EMPTY
        for entry in context.entries():
            if self.matters(entry.type, entry.var.level, family) or occurs(entry.var, type, self.budget):
                kept = entry if entry.rest is kept else Context(entry.var, entry.type, kept)
        return kept

    def _in_order(self, layout: Layout, scope: list[Context]) -> list[int]:
        """A block stands after those whose variables its types mention."""
        ordered: list[int] = []
        left = list(range(len(layout.blocks)))
        while len(left) > 1:
            ready = [it for it in left if not any(self._needs(layout, it, other, scope) for other in left)]
            ordered.append((ready or left)[0])
            left.remove(ordered[-1])
        return ordered + left

    def _needs(self, layout: Layout, block: int, other: int, scope: list[Context]) -> bool:
        for source in [] if block == other else layout.sources[block]:
            for bound in layout.sources[other]:
                if bound != _NEW and bound < source and occurs(scope[bound].var, scope[source].type, self.budget):
                    return True
        return False

    def _binders_of(self, block: BlockEntry) -> list[Pi]:
        return [] if block.schema is None else parameters(block.schema, self.budget)

    def _find(self, lemma: Lemma, scope: list[Context]) -> list[Layout]:
        wanted = [i for i, entry in enumerate(scope) if self.matters(entry.type, entry.var.level, lemma.family)]
        partial = [Layout([], [], wanted, 0)]
        complete: list[Layout] = []
        while len(partial) > 0:
            longer: list[Layout] = []
            for layout in partial:
                if len(layout.unplaced) == 0:
                    complete.append(layout)
                else:
                    longer.extend(self._extensions(layout, lemma, scope))
            longer.sort(key=lambda layout: layout.added + len(layout.unplaced))
            partial = longer[:_MAX_PARTIAL]
        complete.sort(key=lambda layout: layout.added)
        return complete[:_MAX_LAYOUTS]

    def _extensions(self, layout: Layout, lemma: Lemma, scope: list[Context]) -> list[Layout]:
        """By one block, which takes the first variable that is still unplaced."""
        found: list[Layout] = []
        for block in lemma.blocks:
            if lemma.order is None and not self._all_matter(block, lemma):
                continue
            unplaced = layout.unplaced.copy()
            sources: list[int] = []
            for binder in self._binders_of(block)[block.some :]:
                source = _first_like(binder, unplaced, scope)
                if source != _NEW:
                    unplaced.remove(source)
                sources.append(source)
            if layout.unplaced[0] in sources:
                added = layout.added + sources.count(_NEW)
                found.append(Layout([*layout.blocks, block], [*layout.sources, sources], unplaced, added))
        return found

    def _all_matter(self, block: BlockEntry, lemma: Lemma) -> bool:
        """To assume any other would make the lemma, which is frozen, depend on a new family."""
        binders = self._binders_of(block)[block.some :]
        return all(self.matters(binder.domain, binder.var.level, lemma.family) for binder in binders)


def _first_like(binder: Pi, unplaced: list[int], scope: list[Context]) -> int:
    family = family_of(binder.domain)
    for position in unplaced:
        entry = scope[position]
        if family_of(entry.type) is family and entry.var.level == binder.var.level:
            return position
    return _NEW


def needed_by(terms: list[Term], context: Context, budget: Budget) -> Context:
    """The variables of a context that these terms mention, with those that their types do."""
    mentions = terms.copy()
    entries: list[Context] = []
    for entry in reversed(context.entries()):
        if any(occurs(entry.var, term, budget) for term in mentions):
            entries.append(entry)
            mentions.append(entry.type)
    return part_of_context(entries[::-1])


def entered(type: Term, context: Context, budget: Budget) -> tuple[Context, Term]:
    """Under the first binder of a Π, with a variable of its own."""
    assert isinstance(type, Pi)
    var = fresh(type.var, budget)
    return Context(var, type.domain, context), substitute(type.body, Subst(type.var, bare(var), None), budget)
