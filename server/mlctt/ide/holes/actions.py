"""Fill, Introduce, Refine and Search. Each edit has been checked before it is offered."""

import re
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Final

from mlctt.core.errors import LimitError
from mlctt.ide.holes.open_hole import MAX_VARIABLES, HoleSpan, OpenHole, Trial, is_crowded
from mlctt.ide.holes.place import given_term
from mlctt.ide.source.spans import Edit, change_in
from mlctt.prover.questions import is_function, is_type
from mlctt.prover.refine import refined, refinements
from mlctt.prover.search import Search
from mlctt.raised.lifting import family_of
from mlctt.syntax.tree import SyntaxProblem
from mlctt.workspace.engine.consequences import objection
from mlctt.workspace.engine.units import Item
from mlctt.workspace.runtime import Poll

SEARCH_SECONDS: Final = 5.0
"""Of processor time, so that what Search finds does not depend on what else the machine is doing."""
MAX_ANSWERS: Final = 10
_OTHER_ANSWERS_SECONDS: Final = 0.25
_MAX_REFUSALS: Final = 50
MAX_REFINEMENTS: Final = 20
_REFINE_SECONDS: Final = 0.25
_LEAST_REFINEMENTS: Final = 3
_SEARCH_STEPS: Final = 1 << 40
_TITLE_LENGTH: Final = 70
NO_HOLE: Final = "There is no hole here. Write ? for a term that is missing."


@dataclass(frozen=True)
class Action:
    """Without edits, the title says why there are none."""

    title: str
    edits: tuple[Edit, ...] = ()


Offer = Callable[[OpenHole], Iterator[Action]]


def offered(offer: Offer, span: HoleSpan, poll: Poll) -> list[Action]:
    """As many of an action's variants as its bound on work allows."""
    actions: list[Action] = []
    with suppress(LimitError):
        hole = None if is_crowded(span.item, poll) else OpenHole.at(span, poll)
        # A goal that is a function brings its arguments into scope too.
        for action in () if hole is None or hole.focus.hole.meta.context.size > MAX_VARIABLES else offer(hole):
            actions.append(action)
    return actions


def fill(hole: OpenHole) -> Iterator[Action]:
    if hole.is_solved:
        yield from _if_it_checks("Fill with", hole, hole.focus.write(False))


def introduce(hole: OpenHole) -> Iterator[Action]:
    focus = hole.focus
    if not hole.is_solved and (focus.hat or is_function(focus.site)):
        yield from _if_it_checks("Introduce", hole, focus.write(True))


def refine(hole: OpenHole) -> Iterator[Action]:
    """Each costs a check of the declaration, so a long one gets fewer."""
    hole.keep_statement()
    candidates = refinements(hole.focus)[:MAX_REFINEMENTS]
    deadline = time.thread_time() + _REFINE_SECONDS
    for count, candidate in enumerate(candidates):
        if count >= _LEAST_REFINEMENTS and time.thread_time() > deadline:
            return
        yield from _if_it_checks("Refine with", hole, refined(hole.focus, candidate))


def give(span: HoleSpan, text: str, poll: Poll) -> Action:
    hole = OpenHole.at(span, poll)
    if hole is None:
        return Action(NO_HOLE)
    term = given_term(text, hole.notation, line_end_of(span.item))
    if isinstance(term, SyntaxProblem):
        return Action(f"That is not a term: {term.message}")
    trial = hole.attempt(term)
    if trial.errors and hole.focus.hat:
        # The goal shows the variables of a hat that is not written, so the term may be meant as its body.
        under_hat = hole.attempt(hole.focus.under_hat(hole.focus.shown_hat, term))
        if not under_hat.errors or trial.errors[0].code in ("arity", "unbound-name"):
            trial = under_hat
    if not trial.errors:
        action = _action("Filled with", span, trial)
        reason = objection_to(action.edits, hole, is_asked=True)
        return Action(f"`{brief(term)}` has the right type. {reason}") if reason else action
    error = trial.errors[0]
    culprit = brief(span.holding(trial.term)[error.start : error.end])
    return Action(f"`{brief(term)}` does not fit. At `{culprit}`: {error.message}")


def search(span: HoleSpan, poll: Poll, seconds: float = SEARCH_SECONDS) -> Action:
    return answers(span, poll, 1, seconds)[0]


def answers(span: HoleSpan, poll: Poll, most: int = MAX_ANSWERS, seconds: float = SEARCH_SECONDS) -> list[Action]:
    """The first term that Search finds, and those soon after that are no longer; or else why it gave up.

    A longer one is nearly always the first with a detour.
    """
    clock = _Clock(poll)
    hole = OpenHole.at(span, poll, _SEARCH_STEPS)
    if hole is None:
        return [Action(NO_HOLE)]
    if is_type(hole.focus.site):
        return [Action("Search finds terms, and this hole stands for a type. For a premise, try Add premise.")]
    if family_of(hole.focus.site.type) is None:
        return [Action("Search gave up: the type of this hole is not known. Write it, or fix the errors around it.")]
    found: list[Trial] = []
    refusals: list[str] = []

    def is_last(term: str) -> bool:
        clock.poll()
        is_short = not found or _length(term) <= _length(found[0].term)
        if is_short and hole.focus.is_well_moded() and hole.is_closed_by(trial := hole.attempt(term)):
            if reason := objection_to([Edit(span.start, span.end, trial.term)], hole, is_asked=True):
                refusals.append(f"Search found `{brief(term)}`, and did not write it. {reason}")
            else:
                found.append(trial)
                clock.deadline = min(clock.deadline, time.thread_time() + _OTHER_ANSWERS_SECONDS)
        return len(found) == most or len(refusals) == _MAX_REFUSALS

    searching = Search(hole.focus, is_last)
    hole.focus.budget.poll = clock.poll
    clock.deadline = time.thread_time() + seconds
    with suppress(LimitError):
        hole.keep_statement()
        searching.run()
    if found:
        return [_action("Search found", span, trial) for trial in found]
    if refusals:
        return [Action(refusals[0])]
    if searching.is_exhausted:
        return [Action("Search gave up: nothing in scope leads to this goal.")]
    return [Action("Search gave up: it found no term within its limits. Refine the goal and try again.")]


def objection_to(edits: Iterable[Edit], hole: OpenHole, is_asked: bool = False) -> str:
    """Why they would harm the rest of the project. Text that only stands in for a declaration is for its maker to try.

    Only a term that the user gives, or one in a pattern, can change the case of a clause.
    """
    item = hole.span.item
    if hole.span.text != item.text:
        return ""
    changes = [change_in(item, *edit) for edit in edits]
    return objection(changes, hole.poll, is_asked=is_asked, keeps_cases=not is_asked and hole.leaves_case_alone)


def line_end_of(item: Item) -> str:
    text = item.unit.text.string
    return "\r\n" if "\r\n" in text else "\r" if "\r" in text and "\n" not in text else "\n"


class _Clock:
    def __init__(self, poll: Poll) -> None:
        self.deadline = float("inf")
        self._poll = poll

    def poll(self) -> None:
        self._poll()
        if time.thread_time() > self.deadline:
            raise LimitError("the time for a search is up")


def _if_it_checks(verb: str, hole: OpenHole, term: str | None) -> Iterator[Action]:
    if term is not None and not (trial := hole.attempt(term)).errors:
        edits = (Edit(hole.span.start, hole.span.end, trial.term),)
        if not objection_to(edits, hole):
            yield Action(f"{verb} {brief(term)}", edits)


def _action(verb: str, span: HoleSpan, trial: Trial) -> Action:
    return Action(f"{verb} {brief(trial.term)}", (Edit(span.start, span.end, trial.term),))


def _length(term: str) -> int:
    return len(re.findall(r"[^\s()\[\],]+", term))


def brief(term: str) -> str:
    line = " ".join(term.split())
    return line if len(line) <= _TITLE_LENGTH else line[: _TITLE_LENGTH - 1] + "…"
