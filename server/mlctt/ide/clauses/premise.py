"""Add premise: at a hole in a clause, the calls that can be made with what is given there."""

import re
from collections.abc import Iterator
from contextlib import suppress

from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.ide.clauses.layout import premise_before
from mlctt.ide.clauses.proposal import Proposal, change_in, fits
from mlctt.ide.holes.actions import brief
from mlctt.ide.holes.modes import open_clause
from mlctt.ide.holes.spot import QUICK_STEPS, Spot, is_crowded
from mlctt.ide.proving.clause import next_premises
from mlctt.ide.proving.site import site_of_clause
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.runtime import Poll


def add_premise(spot: Spot, poll: Poll) -> Iterator[Proposal]:
    """Best first. A hole that is itself a premise is replaced."""
    item = spot.item
    if spot.is_blank or is_crowded(item, poll):
        return
    analysis = project_of(item.unit).analysis(item, poll)
    hole = next((hole for hole in analysis.holes if hole.site.start == spot.start), None)
    with suppress(LimitError):
        clause = open_clause(analysis, item.unit, Budget(poll, QUICK_STEPS), poll)
        site = None if clause is None or not clause.conclusion.has_mode else site_of_clause(item, poll)
        if hole is None or clause is None or site is None:
            return
        line = clause.line_of(hole)
        later = {head.name for head in clause.not_yet_given(line)}
        for premise in next_premises(item, poll):
            start, end, text = spot.start, spot.end, premise
            if line.family is not None or line.context.size > 0:
                start, text = premise_before(item, spot.start, premise, site.style)
                end = start
            is_ready = later.isdisjoint(re.split(r"[\s()\[\]{}:,]+", premise))
            if is_ready and fits(item, item.text[:start] + text + item.text[end:], poll):
                yield Proposal(f"Add premise {brief(premise)}", (change_in(item, start, end, text),))
