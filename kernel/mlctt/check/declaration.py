"""Checks one parsed declaration in a scope. The result is a function of its text and of what the scope answered."""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any, final

from mlctt.check import binders, claims, directives, queries, unfinished
from mlctt.check.cutoff import reuse, reuse_claim
from mlctt.check.outcome import Outcome
from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.elab import reporting
from mlctt.elab.cautions import cautions
from mlctt.elab.reconstruction import Reconstruction
from mlctt.metatheory.claims import Claim
from mlctt.raised.lifting import shape_of
from mlctt.raised.terms import DefinedEntry, Entry, Pi, bare
from mlctt.report.declarations import ERROR, WARNING, Diagnostic, Goal, Options, Report
from mlctt.signature.entries import BlockEntry, BrokenEntry
from mlctt.signature.scope import Scope, Symbol
from mlctt.syntax import tree
from mlctt.syntax.notation import Parsed
from mlctt.syntax.walk import declared_names


@final
class Checked:
    """`exports` are the names that the declaration gives a new meaning, in order.

    `claim` is what a directive of the metatheory says. `trusted`: the declaration stands under `%trustme`.
    `made` are the exports of a program before any cutoff, with the new bodies.
    With the `summaries` of a group of functions,
    `declare_again` makes its exports without a look at the bodies.
    With the option `keeps_certificates`, a program has the `evidence` that `export --proofs` writes.
    """

    def __init__(
        self, report: Report, exports: list[tuple[str, Symbol]], claim: Claim | None = None, trusted: bool = False
    ) -> None:
        self.report = report
        self.exports = exports
        self.claim = claim
        self.trusted = trusted
        self.made = exports
        self.summaries: list[Any] | None = None
        self.evidence: list[object] = []


def check_declaration(
    parsed: Parsed,
    scope: Scope,
    options: Options,
    poll: Callable[[], None] | None = None,
    previous: Checked | None = None,
) -> Checked:
    """Needs a deep stack. It raises only what `poll` or `scope` raise outside `Exception`, which cancels it."""
    checked = run(parsed, Outcome(Reconstruction(scope, parsed.notation, options, Budget(poll)), parsed.declaration))
    if previous is not None:
        checked.exports = checked.made = reuse(checked.exports, previous.exports)
        checked.claim = reuse_claim(checked.claim, previous.claim, checked.exports)
    return checked


def run(parsed: Parsed, outcome: Outcome) -> Checked:
    """`check_declaration`, leaving the work in `outcome` to be looked at."""
    try:
        for problem in parsed.problems:
            outcome.notes.append(Diagnostic(problem.start, problem.end, ERROR, problem.code, problem.message))
        outcome.claim = claims.begin(parsed)
        _dispatch(parsed, outcome)
        return _checked(parsed, outcome)
    except LimitError as error:
        return _abandoned(parsed, outcome, "limit", f"Too much work: {error}")
    except (RecursionError, MemoryError):
        return _abandoned(parsed, outcome, "limit", "This declaration is too large to check")
    except Exception as fault:  # mypyc gives a name one type, so each handler needs its own.
        logging.getLogger(__name__).exception("checking a declaration failed")
        return _abandoned(parsed, outcome, "internal", f"mlctt failed on this declaration: {fault!r}")


def _dispatch(parsed: Parsed, outcome: Outcome) -> None:
    declaration = parsed.declaration
    if isinstance(declaration, tree.Constant):
        _constant(declaration, outcome, declaration)
    elif isinstance(declaration, tree.Metatheory):
        claims.directive(declaration, outcome)
    elif isinstance(declaration, tree.FixityDirective):
        directives.fixity(declaration, outcome)
    elif isinstance(declaration, tree.NameDirective):
        directives.preferred_names(declaration, outcome)
    elif isinstance(declaration, tree.Deterministic):
        directives.deterministic(declaration, outcome)
    elif isinstance(declaration, tree.Block):
        binders.block(declaration, outcome)
    elif isinstance(declaration, tree.Theorem):
        binders.theorem(declaration, outcome)
    elif isinstance(declaration, tree.Solve):
        queries.solve(declaration, outcome)
    elif isinstance(declaration, tree.Query):
        queries.query(declaration, outcome)
    elif isinstance(declaration, tree.Unsupported):
        directives.unsupported(declaration, outcome)
    elif isinstance(declaration, tree.Unparsed):
        if declaration.salvaged is not None:
            _constant(declaration.salvaged, outcome, declaration)
        else:
            _declare_broken(parsed, outcome)
            if parsed.keyword != "":
                claims.salvage(declaration.mentions, outcome)


def _constant(declaration: tree.Constant, outcome: Outcome, whole: tree.Declaration) -> None:
    """`whole` is the declaration itself, or the definition from which it was salvaged."""
    work = outcome.work
    has_body = declaration.body is not None or whole is not declaration
    name = declaration.name
    work.elaborate(declaration.type, declaration.body)
    entry = work.conclude(name.text, name, has_body)
    family = entry.family
    if family is not None and not has_body and not work.notation.has_programs and family.is_closed():
        outcome.refuse(name, "frozen", no_more_constants(family))
        entry = BrokenEntry(name.text)
    entry.is_clause = not has_body or declaration.keyword == "%clause"
    if isinstance(entry, BrokenEntry):
        entry.is_clause = False
        unfinished.describe(entry, whole, work)
        unfinished.add_provisional_type(entry, work)
    elif isinstance(entry, DefinedEntry):
        entry.is_abbreviation = declaration.keyword == "%abbrev"
        if work.notation.marks_abbreviations and entry.is_family and declaration.keyword == "":
            entry.is_opaque = not isinstance(shape_of(bare(entry)), Pi)
    if work.notation.marks_abbreviations and not entry.strict and declaration.keyword != "%abbrev":
        message = f"Twelf wants %abbrev here: the arguments of `{name.text}` cannot all be read off its value"
        outcome.notes.append(Diagnostic(name.start, name.end, WARNING, "non-strict", message))
    outcome.declare(name, entry)


def no_more_constants(family: Entry) -> str:
    return f"`{family.name}` was declared with all its constants, so it can get no more"


def _declare_broken(parsed: Parsed, outcome: Outcome) -> None:
    """The declaration's names stay declared, with a broken type, so that their users show no errors."""
    for name in declared_names(parsed.declaration):
        is_block = "%block" in (parsed.keyword, parsed.misspelt)
        entry = BlockEntry(name.text) if is_block else BrokenEntry(name.text)
        outcome.declare(name, entry)
        if outcome.claim is not None:
            outcome.claim.subjects.clear()
            outcome.claim.add(entry, name.start, name.end)
        elif isinstance(entry, BrokenEntry):
            unfinished.describe(entry, parsed.declaration, outcome.work)


def _checked(parsed: Parsed, outcome: Outcome) -> Checked:
    work = outcome.work
    goals: list[Goal] = []
    diagnostics = outcome.notes + cautions(parsed.declaration, work)
    if len(work.problems) > 0 or len(work.state.holes) > 0 or len(work.telescope.holes) > 0:
        goals = reporting.goals(work, outcome.entries[-1][0].text if outcome.entries else "")
        diagnostics = diagnostics + reporting.diagnostics(work, goals)
    has_error = any(diagnostic.severity == ERROR for diagnostic in diagnostics)
    if outcome.claim is not None and (has_error or not work.resolver.complete):
        outcome.claim.broken = True
    report = Report(tuple(outcome.rows(has_error)), tuple(diagnostics), tuple(goals), tuple(outcome.answers))
    return Checked(report, outcome.exports, outcome.claim, parsed.trusted)


def _abandoned(parsed: Parsed, outcome: Outcome, code: str, message: str) -> Checked:
    names = declared_names(parsed.declaration)
    where = names[-1] if names else parsed.declaration
    outcome.entries, outcome.exports = [], []
    with suppress(Exception):  # The scope may be what failed. A constant is declared before the scope is asked.
        _declare_broken(parsed, outcome)
    if outcome.claim is not None:
        outcome.claim.broken = True
    diagnostics = [*outcome.notes, Diagnostic(where.start, where.end, ERROR, code, message)]
    return Checked(
        Report(tuple(outcome.rows(True)), tuple(diagnostics)), outcome.exports, outcome.claim, parsed.trusted
    )
