"""The status of each claim, from the summary of its own check and the statuses of earlier steps."""

from typing import Final

from mlctt.inductive.families import NEVER
from mlctt.metatheory.claims import MODE, REDUCES, WORLDS
from mlctt.metatheory.history.history import History
from mlctt.metatheory.history.keys import CHECKABLE, TRUSTED, Key
from mlctt.metatheory.history.status import SOUND, Status, VerdictSummary, failed, incomplete, resting_on, trusting
from mlctt.metatheory.history.timeline import Step
from mlctt.metatheory.verdict import BROKEN_DIRECTIVE, UNREAD

_DESCRIPTIONS: Final = (MODE, WORLDS)
_BROKEN: Final = incomplete(BROKEN_DIRECTIVE)
_GAP: Final = incomplete(UNREAD)
_REFUSED: Final = failed("it was frozen before its last %mode or %worlds")
_UNCHECKED: Final = incomplete("a clause of it stands in a file that does not see its %mode")


def judge_clause(history: History, step: Step, summary: VerdictSummary) -> None:
    family = step.facts.families[0]
    step.status = trusting(family) if step.facts.has(TRUSTED) else _own(history, step, summary, family)


def judge_claim(history: History, step: Step, summary: VerdictSummary) -> None:
    assertion = step.assertion()
    statuses: list[Status] = []
    for family in assertion.families:
        status = _own(history, step, summary, family)
        if assertion.broken:
            status = status.join(_BROKEN)
        if assertion.trusted:
            status = status.join(trusting(family))
        if step.complaints is not None and any(complaint.family is family for complaint in step.complaints):
            status = status.join(_REFUSED)
        if len(assertion.kinds) > 0 and assertion.kinds[0] not in _DESCRIPTIONS:
            status = _foundation(history, step, family).join(status)
        statuses.append(status)
    if len(statuses) > 1:
        together = SOUND
        for position, status in enumerate(statuses):
            together = together.join(status.for_users(assertion.families[position].name))
        statuses = [status.join(together) for status in statuses]
    step.statuses = statuses


def _own(history: History, step: Step, summary: VerdictSummary, family: Key) -> Status:
    status = SOUND if summary.flaws is None else summary.flaws.get(family, SOUND)
    for need in summary.needs:
        if need.user is family:
            status = status.join(_lemma(history, step, need.kind, need.family))
    return status


def _lemma(history: History, step: Step, kind: str, family: Key) -> Status:
    claim = history.timeline.known(kind, family, step)
    if claim is None:
        return incomplete(f"`{family.name}` has no {kind}")
    if claim is step:
        return SOUND
    status = _status(claim, family).for_users(family.name)
    if kind == MODE:
        return status
    if kind == REDUCES and history.timeline.known(WORLDS, family, claim) is None:
        worlds = history.timeline.known(WORLDS, family, step)
        # Even an empty world counts: its clauses may assume the hypotheses of a lemma's world.
        if worlds is not None and not worlds.assertion().trusted:
            status = status.join(incomplete(f"the %reduces of `{family.name}` does not see its %worlds"))
    if kind != WORLDS and len(history.freezing.redeclarations) > 0:
        for description in _DESCRIPTIONS:
            status = status.join(_redeclared(history, description, family, claim, step))
    return status.join(_thawed(history, family, claim, step))


def _foundation(history: History, step: Step, family: Key) -> Status:
    """All that a claim about the behaviour of a family takes for granted."""
    timeline = history.timeline
    status = SOUND
    mode, worlds = timeline.known(MODE, family, step), timeline.known(WORLDS, family, step)
    if mode is not None:
        status = _status(mode, family)
        for clause in history.clauses(family, step):
            if not mode.sees(clause):
                status = status.join(_under_mode(history, clause, mode, family))
    if worlds is not None:
        status = status.join(_status(worlds, family)).join(_thawed(history, family, worlds, step))
        if len(history.freezing.redeclarations) > 0:
            status = status.join(_outdated(history, family, worlds, step))
    for breach in history.freezing.breaches():
        if breach.counts_at(step) and history.graph.label(breach.family, family, step) != NEVER:
            changed = incomplete(f"`{breach.family.name}` was changed while it was frozen")
            status = status.join(trusting(breach.family) if breach.is_trusted else changed)
    return status.join(_GAP) if history.has_gap(step) else status


def _under_mode(history: History, clause: Step, mode: Step, family: Key) -> Status:
    if not clause.facts.has(CHECKABLE):
        return resting_on(clause.facts.constant or family)
    if clause.sees(mode):
        return clause.status
    # Another import may have declared the same mode.
    claim = history.timeline.known(MODE, family, clause)
    return clause.status if claim is not None and claim.assertion().agrees_on(family, mode.assertion()) else _UNCHECKED


def _status(claim: Step, family: Key) -> Status:
    return claim.statuses[claim.assertion().position_of(family)]


def _thawed(history: History, family: Key, since: Step, step: Step) -> Status:
    status = SOUND
    for thaw in history.timeline.live(history.freezing.thaws):
        if step.sees(thaw) and not since.sees(thaw):
            for thawed in thaw.assertion().families:
                if history.graph.label(thawed, family, step) != NEVER:
                    status = status.join(trusting(thawed))
    return status


def _outdated(history: History, family: Key, worlds: Step, step: Step) -> Status:
    """Whether the `%worlds` of `family` may have used a lemma's world that has since been replaced."""
    status = SOUND
    for redeclaration in history.timeline.live(history.freezing.redeclarations):
        if worlds.sees(redeclaration):
            continue
        for lemma in redeclaration.assertion().families:
            if history.graph.label(lemma, family, step) != NEVER:
                status = status.join(_redeclared(history, WORLDS, lemma, worlds, step))
    return status


def _redeclared(history: History, kind: str, family: Key, then: Step, now: Step) -> Status:
    old, new = history.timeline.known(kind, family, then), history.timeline.known(kind, family, now)
    if old is None or new is None or old.assertion().agrees_on(family, new.assertion()):
        return SOUND
    return incomplete(f"it rests on a check made before `{family.name}` got another {kind}")
