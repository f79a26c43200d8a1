"""`%total`: in every context of its world, search on ground inputs ends, is never without a clause, and never fails."""

from mlctt.inductive.blocks import WorldBlock
from mlctt.metatheory.claims import ANY, ARGUMENT, INPUT, MODE, TOTAL, WORLDS, InductionOrder, Subject
from mlctt.metatheory.clauses.termination import Termination
from mlctt.metatheory.clauses.worlds import Worlds
from mlctt.metatheory.coverage.inputs import missing_cases
from mlctt.metatheory.coverage.outputs import Outputs
from mlctt.metatheory.verdict import UNORDERED, Fault
from mlctt.metatheory.verification import Verification
from mlctt.metatheory.wording import as_clause, describe_inputs


def check_total(check: Verification, subject: Subject, has_order: bool) -> None:
    """Without `has_order`, a fault in the directive's order has been reported, and calls cannot be compared."""
    mode = check.theory.known(MODE, subject.family)
    if mode is None or mode.claim.broken:
        check.lacks(MODE, subject.family)
        return
    if ANY in mode.signs:
        name = mode.names[mode.signs.index(ANY)]
        which = f"`{name}`" if name else "an implicit argument"
        check.fail("mode", f"Each argument of a theorem is an input or an output, but {which} has the mode *", None)
        return
    termination = Termination(check)
    if has_order:
        for clause in check.clauses():
            termination.terminates(clause, TOTAL, [])
    else:
        check.doubt(UNORDERED)
    worlds = check.known(WORLDS, subject.family, None, ", which %total needs")
    if worlds is None:
        return
    world = check.world(worlds)
    check_inputs(check, mode.signs, world)
    outputs = Outputs(check, world)
    for clause in check.clauses():
        if clause.source.defined:  # A `%clause` extends no family, so it may have come after `%worlds`.
            Worlds(check, world).clause(clause)
        outputs.clause(clause, None)
    # A hypothesis of the world is a case like any clause, whoever comes to assume it.
    for instance in check.instances(check.splitter(world)):
        for hypothesis in check.hypotheses(instance):
            Worlds(check, world).clause(hypothesis)
            outputs.clause(hypothesis, instance)
            if has_order:
                termination.terminates(hypothesis, TOTAL, [])


def check_reduces(check: Verification) -> None:
    """It speaks of the clauses. But the family may also answer by a hypothesis of its world, so its users need more."""
    for clause in check.clauses():
        Termination(check).reduces(clause, [])
    worlds, faults = check.theory.known(WORLDS, check.subject), check.verdict.faults
    count = len(faults)
    for instance in [] if worlds is None else check.instances(check.splitter(check.world(worlds))):
        for hypothesis in check.hypotheses(instance):
            Termination(check).reduces(hypothesis, [])
    for fault in faults[count:]:
        fault.message += "\nNo theorem that needs this %reduces is proved"
        fault.is_warning = True


def check_inputs(check: Verification, signs: list[str], world: list[WorldBlock]) -> None:
    missing = missing_cases(check, signs, world)
    if len(missing) > 0:
        clauses = list(dict.fromkeys([as_clause(case, check.theory) for case in missing]))
        check.verdict.missing[check.subject] = clauses
        if all(len(case.blocks) > 0 for case in missing) and not _respects(check, world):
            # A block that lacks a hypothesis has its error where a clause assumes it.
            check.doubt("a clause of it does not fit its world")
        else:
            check.fail("coverage", describe_inputs(missing, clauses, check.theory), None)


def _respects(check: Verification, world: list[WorldBlock]) -> bool:
    """Whether the subject's clauses pass its `%worlds`, or else nobody is told that they do not."""
    worlds = check.theory.known(WORLDS, check.subject)
    return worlds is None or worlds.claim.trusted or all(it.code != "world" for it in _world_faults(check, world))


def fits_world(check: Verification, world: list[WorldBlock]) -> bool:
    return len(_world_faults(check, world)) == 0


def _world_faults(check: Verification, world: list[WorldBlock]) -> list[Fault]:
    aside = Verification(check.theory, check.subject, check.budget)
    for clause in check.clauses():
        Worlds(aside, world).clause(clause)
    return aside.verdict.faults


def check_order(check: Verification, subject: Subject) -> bool:
    """Only an input is sure to be ground, and so to have a size."""
    mode = check.known(MODE, subject.family, None, f", which {subject.claim.keyword} needs")
    assert subject.order is not None
    return mode is not None and _names_inputs(check, subject.order, mode.signs)


def _names_inputs(check: Verification, order: InductionOrder, signs: list[str]) -> bool:
    if order.kind == ARGUMENT and signs[order.position] != INPUT:
        check.start, check.end = order.start, order.end
        message = f"`{order.name}` is no input of `{check.subject.name}`, so the induction cannot be on it"
        check.fail("termination", message, None)
        return False
    return all(_names_inputs(check, part, signs) for part in order.parts)
