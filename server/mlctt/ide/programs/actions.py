"""Introduce, Split, Call, Refine, Extract and Add missing cases."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Final

from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.ide.clauses.proposal import Proposal, declined, tried
from mlctt.ide.holes.actions import brief
from mlctt.ide.holes.open_hole import QUICK_STEPS
from mlctt.ide.programs.function import Program
from mlctt.ide.programs.layout import margin_at, path_to
from mlctt.ide.source.spans import Edit, change_in
from mlctt.prover.programs.drafts import words_of
from mlctt.prover.programs.tactics import Tactics
from mlctt.report.declarations import Goal
from mlctt.syntax.beluga import tree as beluga
from mlctt.syntax.tree import Node
from mlctt.workspace.engine.consequences import objection
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.runtime import Poll

_SECONDS: Final = 1.0
"""Each offer costs a check of the declaration, so a long one gets fewer."""
_LEAST_OFFERS: Final = 6


def program_at(unit: Unit, start: int, end: int, poll: Poll) -> tuple[Program, beluga.Recursive, Goal | None] | None:
    """The function that a range touches, and the first hole that it does."""
    item = unit.item_at(start) or unit.item_at(end)
    if item is None or not unit.notation.has_programs:
        return None
    program = Program(item, item.text, poll)
    start, end = max(start - item.start, 0), end - item.start
    member = program.member_at(start) if program.report.goals or program.report.diagnostics else None
    if member is None:
        return None
    return program, member, next((it for it in program.goals_in(member) if it.start <= end and start <= it.end), None)


def introduce(unit: Unit, start: int, end: int, poll: Poll) -> Iterator[Proposal]:
    return _offered("Introduce", Tactics.introduce, False, unit, start, end, poll)


def split(unit: Unit, start: int, end: int, poll: Poll) -> Iterator[Proposal]:
    return _offered("Split", Tactics.split, False, unit, start, end, poll)


def call(unit: Unit, start: int, end: int, poll: Poll) -> Iterator[Proposal]:
    return _offered("Call", Tactics.call, True, unit, start, end, poll)


def refine(unit: Unit, start: int, end: int, poll: Poll) -> Iterator[Proposal]:
    return _offered("Refine with", Tactics.refine, False, unit, start, end, poll)


def _offered(
    verb: str,
    tactic: Callable[[Tactics], list[tuple[str, str]]],
    with_lemmas: bool,
    unit: Unit,
    start: int,
    end: int,
    poll: Poll,
) -> Iterator[Proposal]:
    found = program_at(unit, start, end, poll)
    if found is None or (goal := found[2]) is None:
        return
    program, offers = found[0], []
    with suppress(LimitError):
        tactics = program.tactics(goal, Budget(poll, 2 * QUICK_STEPS), with_lemmas)
        offers = [] if tactics is None else tactic(tactics)
    deadline = time.thread_time() + _SECONDS
    for count, (subject, text) in enumerate(offers):
        if count >= _LEAST_OFFERS and time.thread_time() > deadline:
            return
        edits = program.filling(goal, text)
        if edits and not program.fault_of(program.edited(edits)):
            yield from _if_harmless(f"{verb} {brief(program.style.applied(subject))}", program, edits)


def _if_harmless(title: str, program: Program, edits: Iterable[Edit]) -> Iterator[Proposal]:
    changes = tuple(change_in(program.item, *edit) for edit in edits)
    if not objection(changes, program.poll):
        yield Proposal(title, changes)


def extract(unit: Unit, start: int, end: int, poll: Poll) -> Iterator[Proposal]:
    """The lemma stands before the function's group and its comment, and claims to be total if the function does."""
    found = program_at(unit, start, end, poll)
    if found is None or (goal := found[2]) is None:
        return
    program, member, _ = found
    statement: tuple[str, list[str]] | None = None
    with suppress(LimitError):
        tactics = program.tactics(goal, Budget(poll, QUICK_STEPS), False)
        statement = None if tactics is None or tactics.is_in_box else tactics.extract()
    if statement is None:
        return
    type, arguments = statement
    name = _fresh(program, goal.name or f"{member.name.text}_lemma")
    order = "" if member.totality is None else "/ total 1 /\n" if arguments else "/ total /\n"
    path = path_to(program.parsed, member.start, member.start)
    group = next(node for node in path if isinstance(node, beluga.Functions | beluga.Prefixed))
    text, at = unit.text.string, program.item.start + group.start
    margin, before = margin_at(text, at)
    lemma = program.style.applied(f"rec {name} : {type} =\n{order}?;\n\n").replace("\n", "\n" + margin)
    place = (at if before else _before_comment(program, at)) - program.item.start
    edits = program.filling(goal, " ".join([name, *arguments]))
    yield from _if_harmless(
        f"Extract lemma {name}", program, [Edit(place, place, lemma.replace(f"\n{margin}\n", "\n\n")), *edits]
    )


def _before_comment(program: Program, start: int) -> int:
    """Where the comments start that stand directly above, each on lines of its own."""
    unit, item = program.item.unit, program.item
    since = item.start if start > item.start else unit.items[item.index - 1].end if item.index else 0
    text = unit.text.string
    for first, last in reversed(list(unit.notation.comment_spans(text[since:start]))):
        gap = text[since + last : start]
        if gap.strip() or gap.count("\n") > 1 or margin_at(text, since + first)[1]:
            break
        start = since + first
    return start


def _fresh(program: Program, base: str) -> str:
    """No declaration of the project has it, so it captures nothing."""
    declared, words = project_of(program.item.unit).checker.index.declarers, words_of(program.text)
    name, number = base, 0
    while declared.get(name) or name in words or not program.item.unit.notation.is_legal(name):
        number += 1
        name = f"{base}{number}" if program.item.unit.notation.is_legal(f"{base}1") else f"lemma{number}"
    return name


def add_missing_cases(unit: Unit, start: int, end: int, poll: Poll) -> Iterator[Proposal]:
    """Anywhere in a function with a `coverage` diagnostic, all that it lacks."""
    found = program_at(unit, start, end, poll)
    if found is None or not found[0].lacks_cases(found[1]):
        return
    program, member, _ = found
    action = f"Add missing cases of {member.name.text}"
    edits = with_missing_cases(program, member)
    if edits:
        fault = program.fault_of(program.edited(edits))
        changes = tuple(change_in(program.item, *edit) for edit in edits)
        yield (
            declined(action, f"It would add an error: {fault}")
            if fault
            else tried(Proposal(action, changes), action, poll)
        )


def with_missing_cases(program: Program, member: beluga.Recursive) -> list[Edit]:
    """Of two `case`s that end together, one waits for the next time."""
    edits: list[Edit] = []
    for node, patterns in missing_in(program, member):
        own = program.extension(node, patterns)
        if not any(it.start <= new.end and new.start <= it.end for it in edits for new in own):
            edits += own
    return sorted(edits)


def missing_in(program: Program, member: beluga.Recursive) -> list[tuple[Node, list[str]]]:
    """Only those that have a diagnostic."""
    starts = {it.start for it in program.report.diagnostics if it.code == "coverage"}
    with suppress(LimitError):
        function = program.open(member.name.start, Budget(program.poll)) if program.lacks_cases(member) else None
        return [] if function is None else [each for each in function.missing() if each[0].start in starts]
    return []
