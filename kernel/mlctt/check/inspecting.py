"""The way in for the editor's questions about a declaration of any notation."""

from collections.abc import Callable

from mlctt.check.analysis import Inspection, analyse
from mlctt.check.beluga.analysis import ProgramAnalysis
from mlctt.report.declarations import Options
from mlctt.signature.scope import Scope
from mlctt.syntax.notation import Parsed


def inspect(parsed: Parsed, scope: Scope, options: Options, poll: Callable[[], None] | None = None) -> Inspection:
    if parsed.notation.has_programs:
        return ProgramAnalysis(parsed, scope, options, poll)
    return analyse(parsed, scope, options, poll)
