"""The way in for a declaration of any notation. A project without programs imports nothing of their checker."""

from collections.abc import Callable
from typing import Any

from mlctt.check.cutoff import reuse
from mlctt.check.declaration import Checked, check_declaration
from mlctt.report.declarations import Options, Report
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
    from mlctt.check.beluga.declaration import check_program

    checked = check_program(parsed, scope, options, poll)
    if previous is not None:
        checked.exports = reuse(checked.exports, previous.exports)
    return checked


def declare_again(
    parsed: Parsed, summaries: list[Any], scope: Scope, options: Options, poll: Callable[[], None] | None
) -> Checked:
    """The exports, without their bodies, of functions that a check in the same scope gave these `summaries`."""
    from mlctt.check.beluga.declaration import declare_functions

    return declare_functions(parsed, summaries, scope, options, poll)


def check_expression(text: str, scope: Scope, options: Options) -> Report:
    """The report on `let it = text;` in Beluga's notation, with offsets into `text`."""
    from mlctt.check.beluga.declaration import check_value

    return check_value(text, scope, options)
