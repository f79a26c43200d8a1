"""Reduces a checked declaration to the facts that the metatheory's history needs."""

import logging

from mlctt.check.declaration import Checked
from mlctt.metatheory.claims import Claim, InductionOrder
from mlctt.metatheory.facts import edges_of
from mlctt.metatheory.history.keys import (
    BROKEN,
    CHECKABLE,
    EXTENDS,
    NO_FACTS,
    OPENS_GAP,
    ORPHAN,
    STRAY,
    TRUSTED,
    Assertion,
    Facts,
    Key,
)
from mlctt.raised.terms import Entry
from mlctt.signature.entries import BrokenEntry
from mlctt.signature.scope import OPEN_SCOPE
from mlctt.workspace.engine.index import Index
from mlctt.workspace.engine.units import Binding, Item


def facts_of(item: Item, checked: Checked, bindings: list[Binding], index: Index) -> Facts:
    """A declaration of which nothing can be told is a gap, so that nothing after it is proved."""
    try:
        return _facts_of(item, checked, bindings, index)
    except Exception:
        logging.getLogger(__name__).exception("reading the facts of a declaration failed")
        gap = Facts()
        gap.flags = OPENS_GAP
        return gap


def _facts_of(item: Item, checked: Checked, bindings: list[Binding], index: Index) -> Facts:
    facts = Facts()
    ends: list[Key] = []
    labels: list[int] = []
    for binding in bindings:
        symbol = binding.symbol
        if symbol is None or symbol.is_directive:
            continue
        entry = symbol.entry
        if binding.name == OPEN_SCOPE:
            facts.flags |= OPENS_GAP
        elif entry.constant is None and not entry.complete:
            facts.flags |= BROKEN
        if item.unit.notation.has_programs and len(bindings) > 1:
            _note_member(facts, binding, entry, index)
        else:
            _note_clause(facts, binding, entry, index)
        is_program = item.unit.notation.has_programs and not entry.is_family and entry.family is None
        for lower, upper, label in [] if is_program else edges_of(entry):
            ends.append(index.key_of(lower))
            ends.append(index.key_of(upper))
            labels.append(label)
    claim = checked.claim
    if claim is not None:
        assertion = facts.assertion = _assertion(item, claim, index)
        if claim.broken and (claim.is_stray or len(claim.subjects) == 0):
            facts.flags |= STRAY
        if claim.keyword == "%subord" and claim.broken:
            facts.flags |= BROKEN
        elif claim.keyword == "%subord":
            ends.extend(assertion.families)
    facts.edges = tuple(ends)
    if any(labels):
        facts.labels = tuple(labels)
    if facts.same(NO_FACTS):
        return NO_FACTS
    if checked.trusted:
        facts.flags |= TRUSTED
    return facts


def unlift(item: Item) -> None:
    """Frees the raised copy of a clause's type, which doubles its size and is made again on demand."""
    result = item.result
    if result is not None:
        for binding in result.bindings:
            if binding.family != "" and binding.symbol is not None:
                binding.symbol.entry.lifted_type = None


def _note_member(facts: Facts, binding: Binding, entry: Entry, index: Index) -> None:
    member = Facts()
    _note_clause(member, binding, entry, index)
    member.flags &= ~CHECKABLE
    if member.constant is not None:
        facts.members = (*facts.members, member)


def _note_clause(facts: Facts, binding: Binding, entry: Entry, index: Index) -> None:
    family = entry.family
    if family is not None and entry.is_clause:
        facts.constant, facts.families = binding.key(), (index.key_of(family),)
        facts.flags |= CHECKABLE if entry.defined or entry.unfinished else CHECKABLE | EXTENDS
    elif isinstance(entry, BrokenEntry) and (len(entry.may_belong) > 0 or entry.is_orphan):
        facts.flags |= ORPHAN if entry.is_orphan else 0
        facts.constant, facts.families = binding.key(), tuple([index.key_of(other) for other in entry.may_belong])


def _assertion(item: Item, claim: Claim, index: Index) -> Assertion:
    subjects = claim.subjects
    senses = [f"{' '.join(it.signs)}|{_order(it.order)}{claim.relation}{_order(it.bound)}" for it in subjects]
    names = "|".join([" ".join(subject.names) for subject in subjects])
    families = [index.key_of(subject.family) for subject in subjects]
    assertion = Assertion(claim.keyword, item, families, [index.key_of(block) for block in claim.blocks], senses, names)
    for subject in subjects:
        assertion.spans.append(subject.start)
        assertion.spans.append(subject.end)
    assertion.spans.append(claim.start)
    assertion.spans.append(claim.end)
    assertion.trusted, assertion.broken = claim.trusted, claim.broken
    return assertion


def _order(order: InductionOrder | None) -> str:
    """In prefix form. An order may be nested as deep as a text can be, so it is walked without recursion."""
    words: list[str] = []
    waiting = [] if order is None else [order]
    while len(waiting) > 0:
        part = waiting.pop()
        words.append(f"{part.kind} {len(part.parts)} {part.position} {part.name} ")
        waiting.extend(part.parts)
    return "".join(words)
