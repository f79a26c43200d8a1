"""`%total`: in every context of its world, search on ground inputs ends, is never without a clause, and never fails."""

from mlctt.metatheory.blocks import Block
from mlctt.metatheory.claims import ANY, ARGUMENT, INPUT, MODE, TOTAL, WORLDS, Order, Subject
from mlctt.metatheory.coverage import missing_cases
from mlctt.metatheory.inquiry import Inquiry
from mlctt.metatheory.outputs import Outputs
from mlctt.metatheory.splitting import Instance, Splitter
from mlctt.metatheory.termination import Termination
from mlctt.metatheory.verdict import UNORDERED
from mlctt.metatheory.wording import as_clause, describe_inputs
from mlctt.metatheory.worlds import Worlds
from mlctt.raised.unify import Unifier


def check_total(inquiry: Inquiry, subject: Subject, has_order: bool) -> None:
    """Without `has_order`, a fault in the directive's order has been reported, and calls cannot be compared."""
    mode = inquiry.theory.known(MODE, subject.family)
    if mode is None or mode.claim.broken:
        inquiry.lacks(MODE, subject.family)
        return
    if ANY in mode.signs:
        name = mode.names[mode.signs.index(ANY)]
        which = f"`{name}`" if name else "an implicit argument"
        inquiry.fail("mode", f"Each argument of a theorem is an input or an output, but {which} has the mode *", None)
        return
    termination = Termination(inquiry)
    if has_order:
        for clause in inquiry.clauses():
            termination.terminates(clause, TOTAL, [])
    else:
        inquiry.doubt(UNORDERED)
    worlds = inquiry.known(WORLDS, subject.family, None, ", which %total needs")
    if worlds is None:
        return
    world = inquiry.world(worlds)
    check_inputs(inquiry, mode.signs, world)
    outputs = Outputs(inquiry, world)
    for clause in inquiry.clauses():
        if clause.source.defined:  # A `%clause` extends no family, so it may have come after `%worlds`.
            Worlds(inquiry, world).clause(clause)
        outputs.clause(clause, None)
    # A hypothesis of the world is a case like any clause, whoever comes to assume it.
    for instance in _instances(inquiry, world):
        for hypothesis in inquiry.hypotheses(instance):
            Worlds(inquiry, world).clause(hypothesis)
            outputs.clause(hypothesis, instance)
            if has_order:
                termination.terminates(hypothesis, TOTAL, [])


def check_reduces(inquiry: Inquiry) -> None:
    """It speaks of the clauses. But the family may also answer by a hypothesis of its world, so its users need more."""
    for clause in inquiry.clauses():
        Termination(inquiry).reduces(clause, [])
    worlds, faults = inquiry.theory.known(WORLDS, inquiry.subject), inquiry.verdict.faults
    count = len(faults)
    for instance in [] if worlds is None else _instances(inquiry, inquiry.world(worlds)):
        for hypothesis in inquiry.hypotheses(instance):
            Termination(inquiry).reduces(hypothesis, [])
    for fault in faults[count:]:
        fault.message += "\nNo theorem that needs this %reduces is proved"
        fault.is_warning = True


def _instances(inquiry: Inquiry, world: list[Block]) -> list[Instance]:
    """One of each block that has a hypothesis about the subject."""
    splitter = Splitter(inquiry.theory, Unifier(inquiry.budget), world)
    return [splitter.instance_of(block) for block in world if inquiry.subject in block.families]


def check_inputs(inquiry: Inquiry, signs: list[str], world: list[Block]) -> None:
    missing = missing_cases(inquiry, signs, world)
    if len(missing) > 0:
        clauses = list(dict.fromkeys([as_clause(case, inquiry.theory) for case in missing]))
        inquiry.verdict.missing[inquiry.subject] = clauses
        if all(len(case.blocks) > 0 for case in missing) and not _respects(inquiry, world):
            # A block that lacks a hypothesis has its error where a clause assumes it.
            inquiry.doubt("a clause of it does not fit its world")
        else:
            inquiry.fail("coverage", describe_inputs(missing, clauses, inquiry.theory), None)


def _respects(inquiry: Inquiry, world: list[Block]) -> bool:
    """Whether the subject's clauses pass its `%worlds`, or else nobody is told that they do not."""
    worlds = inquiry.theory.known(WORLDS, inquiry.subject)
    aside = Inquiry(inquiry.theory, inquiry.subject, inquiry.budget)
    for clause in inquiry.clauses():
        Worlds(aside, world).clause(clause)
    return worlds is None or worlds.claim.trusted or all(fault.code != "world" for fault in aside.verdict.faults)


def check_order(inquiry: Inquiry, subject: Subject) -> bool:
    """Only an input is sure to be ground, and so to have a size."""
    mode = inquiry.known(MODE, subject.family, None, f", which {subject.claim.keyword} needs")
    assert subject.order is not None
    return mode is not None and _names_inputs(inquiry, subject.order, mode.signs)


def _names_inputs(inquiry: Inquiry, order: Order, signs: list[str]) -> bool:
    if order.kind == ARGUMENT and signs[order.position] != INPUT:
        inquiry.start, inquiry.end = order.start, order.end
        message = f"`{order.name}` is no input of `{inquiry.subject.name}`, so the induction cannot be on it"
        inquiry.fail("termination", message, None)
        return False
    return all(_names_inputs(inquiry, part, signs) for part in order.parts)
