"""The way in for a declaration of any notation."""

from collections.abc import Callable

from mlctt.check.cutoff import reuse
from mlctt.check.declaration import Checked, check_declaration
from mlctt.report.declarations import Options
from mlctt.signature.scope import Scope
from mlctt.syntax.notation import Parsed


def check_parsed(
    parsed: Parsed,
    scope: Scope,
    options: Options,
    poll: Callable[[], None] | None = None,
    previous: Checked | None = None,
) -> Checked:
    """As `check_declaration`. Exports that no user could tell from the `previous` ones are those."""
    if not parsed.notation.has_programs:
        return check_declaration(parsed, scope, options, poll, previous)
    from mlctt.check.beluga.declaration import check_program  # A project without programs does without it.

    checked = check_program(parsed, scope, options, poll)
    if previous is not None:
        checked.exports = reuse(checked.exports, previous.exports)
    return checked
