"""Checks one parsed declaration of Beluga's notation, with the members of a module or of a mutual group."""

import logging
from collections.abc import Callable
from typing import Any

from mlctt.check.beluga import datatypes, functions, lf, pragmas, summaries, values
from mlctt.check.beluga.group import DeclarationGroup, Recording
from mlctt.check.declaration import Checked
from mlctt.core.errors import LimitError
from mlctt.programs.entries import ModuleEntry
from mlctt.programs.scopes import MEMBER, ModuleScope
from mlctt.raised.terms import Entry
from mlctt.report.declarations import ERROR, INFORMATION, NOT_VERIFIED, Diagnostic, Options, Report
from mlctt.signature.entries import BrokenEntry, listed_under
from mlctt.signature.scope import Scope, Symbol
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga
from mlctt.syntax.beluga.walk import declared_names
from mlctt.syntax.notation import Parsed
from mlctt.syntax.notations import BELUGA


def check_program(
    parsed: Parsed, scope: Scope, options: Options, poll: Callable[[], None] | None, recording: Recording | None = None
) -> Checked:
    """Needs a deep stack. It raises only what `poll` or `scope` raise outside `Exception`, which cancels it."""
    group = DeclarationGroup(ModuleScope(scope), parsed.notation, options, poll, recording)
    _member(parsed, group)
    for _, symbol in group.exports:
        if not symbol.is_directive:
            summaries.forget_closed_families(symbol.entry)
    checked = Checked(group.report(), group.exports)
    checked.evidence = group.evidence
    checked.summaries = summaries.summaries_of(group) if isinstance(parsed.declaration, beluga.Functions) else None
    return checked


def declare_functions(
    parsed: Parsed, known: list[Any], scope: Scope, options: Options, poll: Callable[[], None] | None
) -> Checked:
    declaration = parsed.declaration
    assert isinstance(declaration, beluga.Functions)
    group = DeclarationGroup(ModuleScope(scope), parsed.notation, options, poll, None)
    summaries.declare_by_types(declaration, known, group)
    return Checked(Report(), group.exports)


def check_value(text: str, scope: Scope, options: Options) -> Report:
    term = BELUGA.parse_term(text)
    if isinstance(term, tree.SyntaxProblem):
        return Report((), (Diagnostic(term.start, term.end, ERROR, term.code, term.message),))
    name = tree.Name(term.start, term.end, "it", tree.NO_LEVEL, term.end)
    parsed = Parsed(BELUGA, beluga.Value(term.start, term.end, name, None, term), [])
    return check_program(parsed, scope, options, None).report


def _member(parsed: Parsed, group: DeclarationGroup) -> None:
    for problem in parsed.problems:
        group.refuse(problem, problem.code, problem.message)
    exported, listed = len(group.exports), len(group.rows)
    try:
        _dispatch(parsed.declaration, group)
        _note_orphan(parsed, group, exported)
        return
    except LimitError as error:
        code, message = "limit", f"Too much work: {error}"
    except (RecursionError, MemoryError):
        code, message = "limit", "This declaration is too large to check"
    except Exception as fault:
        logging.getLogger(__name__).exception("checking a declaration failed")
        code, message = "internal", f"mlctt failed on this declaration: {fault!r}"
    del group.exports[exported:], group.rows[listed:]
    names = declared_names(parsed.declaration)
    group.refuse(names[0] if names else parsed.declaration, code, message)
    _declare_broken(parsed.declaration, names, group)
    _note_orphan(parsed, group, exported)


def _note_orphan(parsed: Parsed, group: DeclarationGroup, exported: int) -> None:
    """A constant that was given up before its family was known. `exported` counts the exports before its own."""
    for name, symbol in group.exports[exported:] if parsed.keyword == "" else []:
        if type(symbol.entry) is Entry and symbol.entry.constant is None and not symbol.is_directive and name[0] != "%":
            orphan = BrokenEntry(name)
            orphan.is_clause = orphan.is_orphan = True
            group.export(MEMBER, Symbol(orphan))


def _dispatch(declaration: tree.Declaration, group: DeclarationGroup) -> None:
    if isinstance(declaration, beluga.Functions):
        functions.functions(declaration, group)
        _note_unverified(declaration, group)
    elif isinstance(declaration, tree.Constant):
        lf.lone_constant(declaration, group)
    elif isinstance(declaration, beluga.FamilyGroup):
        lf.families(declaration, group)
    elif isinstance(declaration, beluga.Datatypes):
        datatypes.datatypes(declaration, group)
    elif isinstance(declaration, beluga.Schema):
        lf.schema(declaration, group)
    elif isinstance(declaration, beluga.Typedef):
        datatypes.abbreviation(declaration, group)
    elif isinstance(declaration, beluga.Value):
        entry = functions.value(declaration, group)
        if group.recording is None:
            values.run(declaration, entry, group)
    elif isinstance(declaration, beluga.Module):
        _module(declaration, group)
    elif isinstance(declaration, beluga.Prefixed):
        _prefixed(declaration, group)
    elif isinstance(declaration, beluga.Operator):
        pragmas.operator(declaration, group)
    elif isinstance(declaration, tree.NameDirective):
        pragmas.preferred_names(declaration, group)
    elif isinstance(declaration, beluga.Open):
        pragmas.open_module(declaration, group)
    elif isinstance(declaration, beluga.DefaultAssociativity):
        pragmas.associativity(declaration, group)
    elif isinstance(declaration, beluga.Flag):
        pragmas.flag(declaration, group)
    elif isinstance(declaration, tree.Query):
        lf.checked(declaration, group)
    elif isinstance(declaration, tree.Import):
        group.refuse(declaration, "unsupported", "`--import` stands alone, at the top level of a file")
    elif isinstance(declaration, tree.Unparsed):
        _declare_broken(declaration, declaration.names, group)


def _note_unverified(declaration: beluga.Functions, group: DeclarationGroup) -> None:
    for member in declaration.members:
        claim = member.totality
        if claim is not None and not group.options.metatheory:
            message = "metatheory is turned off, so what the totality annotations claim is not verified"
            group.diagnostics.append(Diagnostic(claim.start, claim.end, INFORMATION, NOT_VERIFIED, message))


def _declare_broken(where: tree.Node, names: list[tree.Name], group: DeclarationGroup) -> None:
    """The names stay declared, with a broken type, so that their users show no errors."""
    for name in names:
        entry = Entry(name.text, None, {})
        group.declare(name, entry)
        group.list_row(where, name.text, entry, True)


def _prefixed(declaration: beluga.Prefixed, group: DeclarationGroup) -> None:
    negation = declaration.negation
    inner = group if negation is None else group.within()
    declared = {name.text for name in declared_names(declaration.declaration)}
    for operator in declaration.operators:
        if operator.name.text in declared:
            inner.operators[operator.name.text] = operator
        else:
            pragmas.operator(operator, group)
    _dispatch(declaration.declaration, inner)
    inner.operators = {}
    if negation is not None:
        group.diagnostics.extend([each for each in inner.diagnostics if each.code == "internal"])
        if not inner.has_error():
            group.refuse(negation, "type-mismatch", "`--not` demands that this declaration fail, but it has no error")


def _module(declaration: beluga.Module, group: DeclarationGroup) -> None:
    inner = group.within()
    for member in declaration.members:
        _member(member, inner)
    symbols = {name: symbol for name, symbol in inner.exports if not name.startswith("%")}
    _qualify(inner.exports, declaration.name.text + ".")
    entry = ModuleEntry(declaration.name.text, symbols)
    entry.complete = True
    group.declare(declaration.name, entry)
    group.take_report(inner)
    for _, symbol in inner.exports:
        if (symbol.entry.is_family or listed_under(symbol.entry) is not None) and not symbol.is_directive:
            group.export(MEMBER, Symbol(symbol.entry))


def _qualify(members: list[tuple[str, Symbol]], prefix: str) -> None:
    for name, symbol in members:
        entry = symbol.entry
        if not symbol.is_directive and name != MEMBER:
            entry.module = prefix + entry.module
            _qualify(list(entry.symbols.items()) if isinstance(entry, ModuleEntry) else [], prefix)
