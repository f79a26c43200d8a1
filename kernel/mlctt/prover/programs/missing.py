"""The cases that a `case`, `let` or `fun` lacks, as patterns whose names hide none that is in scope."""

from __future__ import annotations

from collections.abc import Callable

from mlctt.programs.frames import ScopeLink, refined, visible
from mlctt.programs.state import ProgramState
from mlctt.programs.terms import MetaVariable, variable_in
from mlctt.programs.totality.bodies import BodyCoverage
from mlctt.programs.totality.coverage import CoverageSearch
from mlctt.programs.totality.goals import CoverageGoal
from mlctt.programs.totality.splitting import CaseSplitter
from mlctt.programs.tree import Boxed, Case, Elimination, Expression, Fun, LocalVariable
from mlctt.prover.programs.phrases import Phrases
from mlctt.prover.shapes import body_of
from mlctt.raised.terms import NOWHERE, UNKNOWN
from mlctt.syntax.beluga import tree as beluga
from mlctt.syntax.tree import Node


def missing_cases(body: Expression, state: ProgramState) -> list[tuple[Node, list[str]]]:
    """For a body that was reconstructed with its `sites` kept. A `case … of --not` is meant to lack some."""
    coverage = BodyCoverage(state, None, state.budget)
    coverage.walk(body, NOWHERE)
    found: list[tuple[Node, list[str]]] = []
    for gap in coverage.gaps:
        node = gap.expression.where
        if isinstance(node, beluga.Case) and node.is_partial:
            continue
        for site in [each for each in state.sites or [] if (each.start, each.end) == (node.start, node.end)][-1:]:
            with refined(site.frame):
                found.append((node, _patterns(gap.expression, site.frame, state, coverage)))
    return [(node, patterns) for node, patterns in found if len(patterns) > 0]


def _patterns(
    expression: Case | Fun, frame: ScopeLink | None, state: ProgramState, coverage: BodyCoverage
) -> list[str]:
    def describe(goal: CoverageGoal) -> str:
        phrases = Phrases(state.scope, frame, state.unifier)
        texts = [phrases.pattern(item, goal, isinstance(expression, Fun)) for item in goal.spine]
        return (
            " ".join([text for text in texts if text]) if isinstance(expression, Fun) else phrases.quantified(texts[0])
        )

    goal = CoverageGoal(expression.type if isinstance(expression, Fun) else UNKNOWN)
    if isinstance(expression, Case):
        scrutinee = expression.scrutinee
        goal.spine.append(scrutinee if isinstance(scrutinee, Boxed) else LocalVariable("", expression.type, NOWHERE))
        goal.types[goal.spine[0]] = expression.type
    around = [each for each in visible(frame).values() if isinstance(each, MetaVariable)]
    search = CoverageSearch(goal, expression.branches, coverage.subordination, around, lambda _: [], describe)
    if isinstance(expression, Case) and len(expression.branches) == 0:
        return _first_cases(goal.spine[0], search.splitter, describe)
    search.search()
    return list(dict.fromkeys([text for text, _ in search.missing]))


def _first_cases(item: Elimination, splitter: CaseSplitter, describe: Callable[[CoverageGoal], str]) -> list[str]:
    """Those of one split. With no branch to ask for any, the search for coverage would make none."""
    subject = variable_in(body_of(item.term, splitter.budget)) if isinstance(item, Boxed) else item
    cases = splitter.cases(subject) if isinstance(subject, (MetaVariable, LocalVariable)) else None
    if cases is None or not isinstance(subject, (MetaVariable, LocalVariable)):
        return [describe(splitter.goal)]
    found: list[str] = []
    for case in cases:
        if case.is_possible:
            before, pattern = splitter.enter(subject, case), case.pattern
            found += (
                _first_cases(pattern, splitter, describe) if isinstance(pattern, Boxed) else [describe(splitter.goal)]
            )
            splitter.leave(subject, case, before)
    return found
