"""Which functions of a group are total, what is wrong with the others, and the status of each theorem."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final, final

from mlctt.check.beluga.attempts import Body
from mlctt.check.beluga.certifying import Families, NoCertificate, certify, doubt_about_family
from mlctt.check.beluga.group import DeclarationGroup
from mlctt.check.beluga.orders import StatedOrders, has_order
from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError, LimitError
from mlctt.core.programs.checker import check_body
from mlctt.core.programs.termination import Calls, Measures, RecursiveCall
from mlctt.core.programs.terms import Datatype, Global
from mlctt.programs.entries import FUNCTION, VALUE, ProgramEntry, constants_of
from mlctt.programs.scopes import COVERAGE, may_lack_constants
from mlctt.programs.totality.bodies import BodyCoverage, Gap
from mlctt.programs.totality.measures import cycles, find_measures
from mlctt.programs.tree import Case
from mlctt.raised.terms import Entry
from mlctt.report.declarations import ERROR, INCOMPLETE, WARNING, Diagnostic
from mlctt.report.theorems import FAILED, PROVED, TRUSTED, TheoremRow
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga

MAX_COVERAGE_STEPS: Final = 20_000_000
MAX_UNCLAIMED_STEPS: Final = 2_000_000
"""For a function that claims nothing."""


@dataclass(frozen=True)
class Totality:
    """What a caller needs to know. Without `trusts` the function is not total, for this `reason`.

    `families` has those that the proof rests on, with their counts of constants.
    """

    is_claimed: bool
    trusts: tuple[str, ...] | None
    reason: str = ""
    families: frozenset[tuple[Entry, int]] = frozenset()

    def __str__(self) -> str:
        if self.trusts is None:
            return f"Not known to be total: {self.reason}."
        return "Total" + (f", trusting {', '.join([f'`{name}`' for name in self.trusts])}." if self.trusts else ".")


@final
class CheckedFunction:
    """A function or a value. It has a `reason` once something stands against its totality."""

    def __init__(self, entry: ProgramEntry, name: tree.Name, claim: beluga.TotalityAnnotation | None) -> None:
        self.entry = entry
        self.name = name
        self.claim = claim
        self.body: Body | None = None
        self.is_well_typed = False
        self.coverage: BodyCoverage | None = None
        self.reason = ""
        self.has_error = False
        self.missing: list[str] = []


def judge(candidates: list[CheckedFunction], group: DeclarationGroup) -> None:
    """Gives each entry its `totality`, and the group its diagnostics and theorems."""
    for candidate in candidates:
        _cover(candidate, group)
    by_function = {each.entry.constant: each for each in candidates if isinstance(each.entry.constant, Global)}
    functions = [function for function in by_function if isinstance(function, Global)]
    calls: list[RecursiveCall] = []
    claims = {function: (by_function[function].entry, by_function[function].claim) for function in functions}
    orders = StatedOrders(claims)
    for function in functions:
        body = by_function[function].body
        written = None if body is None else body.translated or body.draft
        if body is not None and written is not None and any(it in body.translator.uses for it in functions):
            calls.extend(Calls(function, written, functions, Budget(group.poll)).found)
            orders.read(function, body.expression, body.translator.calls, Budget(group.poll))
    for call, message in orders.calls_against(calls):
        caller = by_function[call.caller]
        _report(caller, _place_of(call, caller), ERROR, "termination", message, "a call is not smaller", group)
    calls = [call for call in calls if call.caller.trusts is None]
    for cycle in cycles(functions, calls):
        inner = [call for call in calls if call.caller in cycle and call.callee in cycle]
        _prove([by_function[function] for function in cycle], inner, group)
    for candidate in candidates:
        _conclude(candidate, group)


def _cover(candidate: CheckedFunction, group: DeclarationGroup) -> None:
    body, claim, constant = candidate.body, candidate.claim, candidate.entry.constant
    if body is None or body.state.broken or not isinstance(constant, Global):
        candidate.reason = "it rests on a declaration with an error" if candidate.is_well_typed else "it has an error"
        return
    if len(body.state.holes) > 0 or not body.state.complete:
        candidate.reason = "it has a hole" if body.state.holes else "it rests on a declaration that is not finished"
    if claim is not None and claim.is_trusted:
        if not candidate.reason:
            _trust(constant, body, candidate)
        return
    is_checked = has_order(claim) or group.scope.lookup(COVERAGE) is not None
    budget = Budget(group.poll, MAX_UNCLAIMED_STEPS if claim is None and not is_checked else MAX_COVERAGE_STEPS)
    coverage = BodyCoverage(body.state, None if body.translated is None else body.translator.mentions, budget)
    try:
        coverage.walk(body.expression, candidate.name)
    except LimitError:
        message = f"The search for the coverage of `{candidate.name.text}` was stopped at its limit"
        _report(candidate, candidate.name, WARNING, "coverage", message, "its coverage was not decided", group)
        return
    candidate.coverage = coverage
    for family in coverage.subordination.families:
        candidate.reason = candidate.reason or doubt_about_family(family, group.scope)
    for gap in coverage.gaps:
        _report_gap(candidate, gap, is_checked, group)
    for where, reason in coverage.doubts:
        _report(candidate, where, WARNING, "coverage", f"Coverage cannot be relied on: {reason}", reason, group)


def _trust(function: Global, body: Body, candidate: CheckedFunction) -> None:
    """Its type is checked first, since a caller's status rests on it."""
    try:
        if body.translated is not None:
            check_body(function, body.translated, False, body.state.budget)
            body.is_checked = True
            function.trusts = frozenset([function.name])
    except KernelError:
        candidate.reason = "it has an error"


def _report_gap(candidate: CheckedFunction, gap: Gap, is_checked: bool, group: DeclarationGroup) -> None:
    """An error only where Beluga checks coverage too, and no branch can match."""
    node = gap.expression.where
    keyword = node.keyword if isinstance(node, beluga.Case) else "fun" if isinstance(node, beluga.Fun) else "split"
    is_partial = not isinstance(gap.expression, Case) or isinstance(node, beluga.ScriptSplit)
    is_partial = is_partial or (isinstance(node, beluga.Case) and node.is_partial)
    branches = [f"| {pattern} => ?" for pattern in gap.missing]
    candidate.missing.extend(branches)
    if keyword == "impossible":
        message = "This is not known to be impossible"
    else:
        message = f"This `{keyword}` {'misses' if gap.is_sure else 'is not known to cover'}:\n" + "\n".join(branches)
    is_error = gap.is_sure and not is_partial and (is_checked or keyword == "impossible")
    where = tree.Node(node.start, node.start + len(keyword))
    _report(candidate, where, ERROR if is_error else WARNING, "coverage", message, "a case is missing", group)


def _report(
    candidate: CheckedFunction,
    where: tree.Node,
    severity: str,
    code: str,
    message: str,
    reason: str,
    group: DeclarationGroup,
) -> None:
    """A function that claims nothing gets no warning."""
    candidate.reason = candidate.reason or reason
    candidate.has_error = candidate.has_error or severity == ERROR
    if severity == ERROR or candidate.claim is not None:
        group.diagnostics.append(Diagnostic(where.start, where.end, severity, code, message))


def _place_of(call: RecursiveCall, caller: CheckedFunction) -> tree.Node:
    use = None if caller.body is None else caller.body.translator.calls.get(call.use)
    return (None if use is None else use.where) or caller.name


def _prove(cycle: list[CheckedFunction], calls: list[RecursiveCall], group: DeclarationGroup) -> None:
    """The functions of a cycle are total together, or none is."""
    functions = [each.entry.constant for each in cycle if isinstance(each.entry.constant, Global)]
    if functions[0].trusts is not None:
        group.keep(("assume", functions[0]))
        cycle[0].entry.totality = Totality(True, (cycle[0].entry.name,))
        return
    constants = Families(group.scope)
    for candidate in cycle:
        _check_uses(candidate, [each.entry for each in cycle], constants, group)
    culprit = next((each for each in cycle if each.reason), None)
    measures = None if culprit else _measures(cycle, functions, calls, group)
    if culprit is not None:
        for candidate in cycle:
            candidate.reason = candidate.reason or f"it calls `{culprit.entry.name}`, which is not proved"
    if measures is not None:
        _certify(cycle, measures, constants, group)
    for candidate in cycle:
        if candidate.entry.totality is None:
            candidate.entry.totality = Totality(candidate.claim is not None, None, candidate.reason)


def _measures(
    cycle: list[CheckedFunction], functions: list[Global], calls: list[RecursiveCall], group: DeclarationGroup
) -> Measures | None:
    try:
        measures = find_measures(functions, calls, Budget(group.poll, MAX_UNCLAIMED_STEPS))
    except LimitError:
        measures = None
    for candidate in cycle if measures is None else []:
        message = f"No argument of `{candidate.entry.name}` shrinks at every call, and the calls are not guarded"
        _report(candidate, candidate.name, WARNING, "termination", message, "no order was found for its calls", group)
    return measures


def _certify(cycle: list[CheckedFunction], measures: Measures, constants: Families, group: DeclarationGroup) -> None:
    bodies: dict[Global, Body] = {}
    for each in cycle:
        function = each.entry.constant
        if not isinstance(function, Global) or each.body is None or each.coverage is None:
            return
        bodies[function] = each.body
    likely = [family for each in cycle if each.coverage is not None for family in each.coverage.emptying]
    try:
        definitions = certify(bodies, measures, likely, constants, group.poll)
    except NoCertificate as lack:
        for each in cycle:
            each.reason = each.reason or lack.reason
            if lack.severity is not None:
                message = f"`{each.entry.name}` is not proved: {lack.reason}"
                _report(each, each.name, lack.severity, "internal", message, lack.reason, group)
        return
    group.keep(("total", definitions))
    for candidate, (function, body) in zip(cycle, bodies.items(), strict=True):
        assert function.trusts is not None
        body.is_checked = True
        families = frozenset([(constants.entries[family], count) for family, count in function.rests_on.items()])
        candidate.entry.totality = Totality(candidate.claim is not None, tuple(sorted(function.trusts)), "", families)


def _check_uses(
    candidate: CheckedFunction, cycle: list[ProgramEntry], constants: Families, group: DeclarationGroup
) -> None:
    coverage = candidate.coverage
    if coverage is None:
        return
    constants.learn(list(coverage.subordination.families))
    constants.learn([] if candidate.body is None else [candidate.entry, *candidate.body.translator.uses.values()])
    unsound: set[Datatype] = set()
    for entry, where in coverage.used.items():
        constant, totality = entry.constant, entry.totality
        datatype = constant.datatype if isinstance(constant, Global) else constant
        if isinstance(datatype, Datatype) and not datatype.is_sound:
            reason = f"it uses `{datatype.name}`, which is not known to be strictly positive or stratified"
            if datatype not in unsound:
                _report(candidate, where, WARNING, "positivity", f"This is no proof: {reason}", reason, group)
            unsound.add(datatype)
        elif entry.role not in (FUNCTION, VALUE) or entry in cycle:
            continue
        elif not isinstance(totality, Totality) or (totality.trusts is None and totality.is_claimed):
            candidate.reason = candidate.reason or f"it calls `{entry.name}`, which is not proved"
        elif totality.trusts is None:
            reason = f"it calls `{entry.name}`, which is not known to be total"
            message = f"`{entry.name}` claims nothing, and is not known to be total: {totality.reason}"
            _report(candidate, where, WARNING, "prerequisite", message, reason, group)
        else:
            constants.learn([family for family, _ in totality.families])
            for family, count in totality.families:
                if may_lack_constants(family, group.scope):
                    candidate.reason = candidate.reason or f"a declaration with an error may belong to `{family.name}`"
                elif len(constants_of(family, group.scope)) != count:
                    reason = f"`{family.name}` has got a constant since `{entry.name}` was proved"
                    _report(candidate, where, WARNING, "frozen", f"This is no proof: {reason}", reason, group)


def _conclude(candidate: CheckedFunction, group: DeclarationGroup) -> None:
    entry, name = candidate.entry, candidate.name
    totality = entry.totality
    if not isinstance(totality, Totality):
        totality = entry.totality = Totality(candidate.claim is not None, None, candidate.reason)
    if candidate.claim is not None:
        trusts = totality.trusts
        has_error = candidate.has_error or not candidate.is_well_typed
        status = FAILED if has_error else INCOMPLETE if trusts is None else TRUSTED if trusts else PROVED
        row = TheoremRow(
            name.start, name.end, entry.name, status, trusts or (), tuple(candidate.missing), totality.reason
        )
        group.theorems.append(row)
        if status in (PROVED, TRUSTED):
            group.keep(("theorem", entry.constant))
