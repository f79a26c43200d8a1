"""The code actions of kind `quickfix`."""

from collections.abc import Iterator

from lsprotocol import types

from mlctt.ide.quick_fixes import fixes_between
from mlctt.ide.source.spans import change_in
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request
from mlctt.report.declarations import ERROR
from mlctt.workspace.engine.units import Unit


def register(registry: Registry) -> None:
    registry.code_actions(quick_fixes, types.CodeActionKind.QuickFix.value)


def quick_fixes(request: Request, unit: Unit, start: int, end: int) -> Iterator[types.CodeAction]:
    for fix in fixes_between(unit, start, end, request.poll):
        base, error = fix.item.start, fix.error
        where = request.range(unit, base + error.start, base + error.end)
        severity = types.DiagnosticSeverity.Error if error.severity == ERROR else types.DiagnosticSeverity.Warning
        mended = types.Diagnostic(where, error.message, severity, error.code, source="mlctt")
        yield types.CodeAction(
            fix.title,
            kind=types.CodeActionKind.QuickFix.value,
            diagnostics=[mended],
            is_preferred=fix.is_preferred,
            edit=request.edit(change_in(fix.item, *edit) for edit in fix.edits),
        )
