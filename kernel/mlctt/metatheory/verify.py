"""The two ways in. Freezing and statuses need no terms, and are not decided here."""

from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError, LimitError
from mlctt.inductive.inspection import parameters
from mlctt.metatheory.certifying.certify import Development, Guessed, certify
from mlctt.metatheory.certifying.descent import Instantiated
from mlctt.metatheory.certifying.statements import Unstated
from mlctt.metatheory.claims import CERTIFIED, INPUT, MODE, ORDER, TOTAL, WORLDS, Claim, Subject
from mlctt.metatheory.clauses.modes import Flow
from mlctt.metatheory.clauses.termination import Termination
from mlctt.metatheory.clauses.uniqueness import Uniqueness
from mlctt.metatheory.clauses.worlds import Worlds
from mlctt.metatheory.formulas import Formula
from mlctt.metatheory.signs import inconsistency
from mlctt.metatheory.theory import Theory
from mlctt.metatheory.totality import check_inputs, check_order, check_reduces, check_total, fits_world
from mlctt.metatheory.verdict import BROKEN_DIRECTIVE, TOO_MUCH_WORK, UNORDERED, UNREAD, ClausePart, Fault, Verdict
from mlctt.metatheory.verification import Verification
from mlctt.raised.lifting import type_of
from mlctt.raised.terms import Entry

_UNCHECKED = ("%freeze", "%thaw", "%subord")


def verify_clause(clause: Entry, theory: Theory, budget: Budget) -> Verdict:
    """A new clause against the mode that its family has already."""
    family = clause.family
    if family is None or not clause.is_clause or theory.known(MODE, family) is None or theory.has_gap():
        return Verdict()
    check = Verification(theory, family, budget)
    try:
        Flow(check, MODE, True).clause(Formula(clause, type_of(clause), budget))
    except LimitError as error:
        check.verdict.faults.append(Fault("limit", f"Too much work: {error}", family, ClausePart(clause, ()), 0, 0))
    return check.verdict


def verify_claim(
    claim: Claim, theory: Theory, budget: Budget, certifies: bool = False, development: Development | None = None
) -> Verdict:
    """If it `certifies`, the kernel has the last word. Only a trial, which gives no status, goes without."""
    if claim.trusted or len(claim.subjects) == 0 or claim.keyword in _UNCHECKED:
        return Verdict()
    check = Verification(theory, claim.subjects[0].family, budget)
    if claim.broken or theory.has_gap():
        for subject in claim.subjects:
            check.verdict.doubt(subject.family, BROKEN_DIRECTIVE if claim.broken else UNREAD)
        return check.verdict
    has_order = True
    if claim.keyword in ("%terminates", "%total"):
        for subject in claim.subjects:
            check.turn_to(subject)
            has_order = check_order(check, subject) and has_order
    for subject in claim.subjects:
        check.turn_to(subject)
        try:
            _verify(check, subject, has_order)
        except LimitError as error:
            for each in claim.subjects:
                check.verdict.doubt(each.family, TOO_MUCH_WORK)
            check.fail("limit", f"Too much work: {error}", None)
            break
    if certifies and claim.keyword in CERTIFIED and len(check.verdict.faults) + len(check.verdict.doubtful) == 0:
        _certify(check, claim, development)
    return check.verdict


def _certify(check: Verification, claim: Claim, development: Development | None) -> None:
    worlds = [check.theory.known(WORLDS, subject.family) for subject in claim.subjects]
    if all(it is None for it in worlds):  # Whatever needs it is incomplete, since it does not see its %worlds.
        return
    try:
        certify(check, claim, development)
    except LimitError as limit:
        check.fail("limit", f"Too much work: {limit}", None, is_warning=claim.keyword != TOTAL)
    except Unstated as lack:
        for subject in claim.subjects:
            check.verdict.doubt(subject.family, str(lack))
    except Guessed as variable:
        message = f"`{variable}` is in an assumption of a premise before an input or an earlier premise determines it, "
        _refuse(check, claim, "mode", message + "so the premise may have no derivation", True)
    except Instantiated:
        message = "This %reduces holds only by putting a term for a bound variable, which the kernel allows in a "
        _refuse(check, claim, "termination", message + "recursive call alone. No theorem that needs it is proved", True)
    except KernelError as error:
        message = f"The kernel refuses the certificate of this {claim.keyword}: {error}"
        _refuse(check, claim, "internal", message, claim.keyword != TOTAL)


def _refuse(check: Verification, claim: Claim, code: str, message: str, is_warning: bool) -> None:
    """A clause that does not fit its world has its error at `%worlds`, unless that is taken on trust."""
    place = check.subject, check.start, check.end
    for subject in claim.subjects:
        check.turn_to(subject)
        worlds = check.theory.known(WORLDS, subject.family)
        assert worlds is not None
        if not fits_world(check, check.world(worlds)):
            if not worlds.claim.trusted:
                check.doubt("a clause of it does not fit its world")
            return
    check.subject, check.start, check.end = place
    check.fail(code, message, None, is_warning=is_warning)


def _verify(check: Verification, subject: Subject, has_order: bool) -> None:
    keyword = subject.claim.keyword
    if not subject.family.complete:
        check.doubt(subject.family)
    if keyword in ("%mode", "%theorem"):
        if _is_consistent(check, subject):
            for clause in check.clauses():
                Flow(check, MODE, True).clause(clause)
    elif keyword == "%worlds":
        worlds = Worlds(check, check.world(subject))
        for clause in check.clauses():
            worlds.clause(clause)
    elif keyword == "%total":
        check_total(check, subject, has_order)
    elif keyword == "%terminates" and not has_order:
        check.doubt(UNORDERED)
    elif keyword == "%terminates":
        for clause in check.clauses():
            Termination(check, True).terminates(clause, ORDER, [])
    elif keyword == "%reduces":
        check_reduces(check)
    elif keyword in ("%covers", "%unique") and _is_consistent(check, subject):
        known = check.known(WORLDS, subject.family, None, f", which {keyword} needs")
        if known is not None and keyword == "%covers":
            check_inputs(check, subject.signs, check.world(known))
        elif known is not None:
            Uniqueness(check, subject.signs, check.world(known)).run()


def _is_consistent(check: Verification, subject: Subject) -> bool:
    found = inconsistency(subject.family, subject.signs, check.budget)
    if found is not None:
        binders = parameters(subject.family, check.budget)
        first, second = (subject.names[position] or binders[position].var.name or "_" for position in found)
        role = "an input" if subject.signs[found[1]] == INPUT else "an output"
        check.fail("mode", f"`{first}` is in the type of `{second}`, which is {role}, so it must be one too", None)
    return found is None
