"""Groups of functions, and the definitions of values."""

from mlctt.check.beluga.attempts import Body, attempt, classify, conclude, declare, rejection
from mlctt.check.beluga.group import DeclarationGroup
from mlctt.check.beluga.totality import CheckedFunction, judge
from mlctt.core.errors import KernelError
from mlctt.core.programs.checker import check_body
from mlctt.core.programs.terms import Global
from mlctt.programs.entries import FUNCTION, VALUE, ProgramEntry
from mlctt.programs.expressions import Expressions
from mlctt.programs.terms import normal
from mlctt.raised.terms import UNKNOWN
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga


def functions(declaration: beluga.Functions, group: DeclarationGroup) -> None:
    members = declaration.members
    candidates = [CheckedFunction(ProgramEntry(each.name.text, FUNCTION), each.name, each.totality) for each in members]
    pairs = list(zip(members, candidates, strict=True))
    for member, candidate in pairs:
        candidate.is_well_typed = classify(candidate.entry, member.name, member.type, group) and member.body is not None
    for member, candidate in pairs:
        group.declare(member.name, candidate.entry)
    for member, candidate in pairs:
        if member.body is not None:
            _define(candidate, member.body, group)
    _verify(candidates, list(members), group)


def value(declaration: beluga.Value, group: DeclarationGroup) -> ProgramEntry:
    """Checks and declares it. Its `body` is then there to be run, unless it is broken."""
    entry, name = ProgramEntry(declaration.name.text, VALUE), declaration.name
    candidate = CheckedFunction(entry, name, None)

    def synthesize(work: Expressions) -> None:
        expression, type = work.synthesize(declaration.body)
        conclude(work.state)
        declare(entry, normal(type, work.budget), None, name, work.state)
        candidate.body = Body(expression, name, work.state)

    if declaration.type is None:
        candidate.is_well_typed = attempt(entry, name, synthesize, group)
    else:
        candidate.is_well_typed = classify(entry, name, declaration.type, group)
        _define(candidate, declaration.body, group)
    _verify([candidate], [declaration], group)
    group.declare(name, entry)
    return entry


def _define(candidate: CheckedFunction, node: tree.Term, group: DeclarationGroup) -> None:
    entry = candidate.entry

    def elaborate(work: Expressions) -> None:
        work.state.complete = entry.complete
        expression = work.check(node, entry.type)
        conclude(work.state)
        candidate.body = Body(expression, candidate.name, work.state)

    if entry.type is not UNKNOWN:
        candidate.is_well_typed = attempt(entry, candidate.name, elaborate, group) and candidate.is_well_typed


def _verify(candidates: list[CheckedFunction], places: list[tree.Node], group: DeclarationGroup) -> None:
    """The kernel types each body once: with its certificate, if it has one."""
    if group.options.metatheory:
        judge(candidates, group)
    for candidate, where in zip(candidates, places, strict=True):
        entry, body, constant = candidate.entry, candidate.body, candidate.entry.constant
        try:
            if body is not None and body.translated is not None and isinstance(constant, Global):
                if not body.is_checked:
                    check_body(constant, body.translated, len(body.state.holes) > 0, body.state.budget)
                entry.body = body.expression
        except KernelError as error:
            group.diagnostics.append(rejection(candidate.name, error))
            candidate.is_well_typed = False
        entry.complete = entry.complete and candidate.is_well_typed and entry.body is not None
        group.list_row(where, entry.name, entry, not candidate.is_well_typed)
    group.settle_together([candidate.entry for candidate in candidates])
