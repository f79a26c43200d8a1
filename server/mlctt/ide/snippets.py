"""A directive written out, in the protocol's snippet syntax, for the family that was declared last."""

import re
from typing import Final, NamedTuple

from mlctt.ide.source.constants import category_of
from mlctt.ide.source.cursor import Cursor
from mlctt.ide.source.uses import Category
from mlctt.printing.naming import unused
from mlctt.prover.questions import parameter_names
from mlctt.syntax.results import Kind
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.runtime import Poll

_MAX_ARGUMENTS: Final = 50
_FIXED: Final = {
    "%block": "%block ${1:name} : block {${2:x} : ${3:type}}.",
    "%theorem": "%theorem ${1:name} : forall {${2:D} : ${3:input}} exists {${4:E} : ${5:output}} true.",
    "%subord": "%subord (${1:lower} ${2:upper}).",
    "%infix": "%infix ${1|left,right,none|} ${2:10} ${3:operator}.",
    "%prefix": "%prefix ${1:10} ${2:operator}.",
    "%postfix": "%postfix ${1:10} ${2:operator}.",
    "%query": "%query ${1:1} ${2:*} ${3:goal}.",
    "%solve": "%solve ${1:name} : ${2:goal}.",
    "%import": '%import "$1".',
}


class _Family(NamedTuple):
    """Escaped for a snippet."""

    name: str
    variables: list[str]


def directive_snippets(cursor: Cursor, poll: Poll) -> dict[str, str]:
    """By keyword. The last argument of several is taken for the output, and the first for the one that shrinks."""
    name, variables = _last_family(cursor, poll) or _Family("family", ["X", "Y"])
    count = len(variables)
    inputs = max(1, count - 1)

    def mode(output: str) -> str:
        signs = ["+" if position < inputs else output for position in range(count)]
        moded = [f"${{{position + 2}:{signs[position]}}}{variables[position]}" for position in range(count)]
        return " ".join([f"${{1:{name}}}", *moded])

    def call(number: int, arguments: dict[int, str]) -> str:
        return f"({' '.join([f'${{{number}:{name}}}', *[arguments.get(position, '_') for position in range(count)]])})"

    ordered = f"${{1:{variables[0]}}} {call(2, {0: '$1'})}" if variables else f"{{}} {call(1, {})}"
    snippets = {
        **_FIXED,
        "%mode": f"%mode {mode('-')}.",
        "%unique": f"%unique {mode('-1')}.",
        "%covers": f"%covers {mode('-')}.",
        "%worlds": f"%worlds ($1) {call(2, {})}.",
        "%total": f"%total {ordered}.",
        "%terminates": f"%terminates {ordered}.",
        "%assert": f"%assert {call(1, {})}.",
        "%freeze": f"%freeze ${{1:{name}}}.",
        "%thaw": f"%thaw ${{1:{name}}}.",
        "%name": f"%name ${{1:{name}}} ${{2:X}} ${{3:x}}.",
    }
    if count > 1:
        sides = f"${{1:{variables[-1]}}} ${{2|<,<=,=|}} ${{3:{variables[0]}}}"
        snippets["%reduces"] = f"%reduces {sides} {call(4, {0: '$3', count - 1: '$1'})}."
    return snippets


def _last_family(cursor: Cursor, poll: Poll) -> _Family | None:
    unit = cursor.unit
    scope = project_of(unit).scope(unit, cursor.index, poll)
    for item in reversed(unit.items[: cursor.index]):
        poll()
        if item.kind is not Kind.DECLARATION or not item.names or category_of(item) is not Category.FAMILY:
            continue
        symbol = scope.lookup(item.names[0])
        if symbol is None or not symbol.entry.is_family or symbol.entry.defined:
            continue
        variables: list[str] = []
        for wishes in parameter_names(symbol.entry, scope, _MAX_ARGUMENTS):
            wish = next(wish for wish in [*wishes, "X"] if wish != "_" and unit.notation.is_implicit(wish))
            variables.append(unused(wish, set(variables), scope))
        return _Family(_escaped(unit.notation.write(symbol.entry.name)), [_escaped(it) for it in variables])
    return None


def _escaped(text: str) -> str:
    return re.sub(r"[$}\\]", r"\\\g<0>", text)
