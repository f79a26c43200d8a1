"""The two ways in. Freezing and statuses need no terms, and are not decided here."""

from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.metatheory.claims import INPUT, MODE, ORDER, WORLDS, Claim, Subject
from mlctt.metatheory.inquiry import Formula, Inquiry
from mlctt.metatheory.modes import Flow
from mlctt.metatheory.signs import inconsistency, parameters
from mlctt.metatheory.termination import Termination
from mlctt.metatheory.theory import Theory
from mlctt.metatheory.totality import check_inputs, check_order, check_reduces, check_total
from mlctt.metatheory.uniqueness import Uniqueness
from mlctt.metatheory.verdict import BROKEN_DIRECTIVE, TOO_MUCH_WORK, UNORDERED, UNREAD, Fault, Place, Verdict
from mlctt.metatheory.worlds import Worlds
from mlctt.raised.lifting import type_of
from mlctt.raised.terms import Entry

_UNCHECKED = ("%freeze", "%thaw", "%subord")


def verify_clause(clause: Entry, theory: Theory, budget: Budget) -> Verdict:
    """A new clause against the mode that its family has already."""
    family = clause.family
    if family is None or not clause.is_clause or theory.known(MODE, family) is None or theory.has_gap():
        return Verdict()
    inquiry = Inquiry(theory, family, budget)
    try:
        Flow(inquiry, MODE, True).clause(Formula(clause, type_of(clause), budget))
    except LimitError as error:
        inquiry.verdict.faults.append(Fault("limit", f"Too much work: {error}", family, Place(clause, ()), 0, 0))
    return inquiry.verdict


def verify_claim(claim: Claim, theory: Theory, budget: Budget) -> Verdict:
    if claim.trusted or len(claim.subjects) == 0 or claim.keyword in _UNCHECKED:
        return Verdict()
    inquiry = Inquiry(theory, claim.subjects[0].family, budget)
    if claim.broken or theory.has_gap():
        for subject in claim.subjects:
            inquiry.verdict.doubt(subject.family, BROKEN_DIRECTIVE if claim.broken else UNREAD)
        return inquiry.verdict
    has_order = True
    if claim.keyword in ("%terminates", "%total"):
        for subject in claim.subjects:
            inquiry.turn_to(subject)
            has_order = check_order(inquiry, subject) and has_order
    for subject in claim.subjects:
        inquiry.turn_to(subject)
        try:
            _verify(inquiry, subject, has_order)
        except LimitError as error:
            for each in claim.subjects:
                inquiry.verdict.doubt(each.family, TOO_MUCH_WORK)
            inquiry.fail("limit", f"Too much work: {error}", None)
            break
    return inquiry.verdict


def _verify(inquiry: Inquiry, subject: Subject, has_order: bool) -> None:
    keyword = subject.claim.keyword
    if not subject.family.complete:
        inquiry.doubt(subject.family)
    if keyword in ("%mode", "%theorem"):
        if _is_consistent(inquiry, subject):
            for clause in inquiry.clauses():
                Flow(inquiry, MODE, True).clause(clause)
    elif keyword == "%worlds":
        worlds = Worlds(inquiry, inquiry.world(subject))
        for clause in inquiry.clauses():
            worlds.clause(clause)
    elif keyword == "%total":
        check_total(inquiry, subject, has_order)
    elif keyword == "%terminates" and not has_order:
        inquiry.doubt(UNORDERED)
    elif keyword == "%terminates":
        for clause in inquiry.clauses():
            Termination(inquiry, True).terminates(clause, ORDER, [])
    elif keyword == "%reduces":
        check_reduces(inquiry)
    elif keyword in ("%covers", "%unique") and _is_consistent(inquiry, subject):
        known = inquiry.known(WORLDS, subject.family, None, f", which {keyword} needs")
        if known is not None and keyword == "%covers":
            check_inputs(inquiry, subject.signs, inquiry.world(known))
        elif known is not None:
            Uniqueness(inquiry, subject.signs, inquiry.world(known)).check()


def _is_consistent(inquiry: Inquiry, subject: Subject) -> bool:
    found = inconsistency(subject.family, subject.signs, inquiry.budget)
    if found is not None:
        binders = parameters(subject.family, inquiry.budget)
        first, second = (subject.names[position] or binders[position].var.name or "_" for position in found)
        role = "an input" if subject.signs[found[1]] == INPUT else "an output"
        inquiry.fail("mode", f"`{first}` is in the type of `{second}`, which is {role}, so it must be one too", None)
    return found is None
