"""The type of the function or variable whose argument or substitution entry is being written."""

from dataclasses import dataclass
from typing import Final

from mlctt.check.analysis import Inspection, Parameters
from mlctt.ide.source.comments import comment_at, comment_of
from mlctt.ide.source.cursor import Cursor, cursor_at
from mlctt.ide.source.meanings import declaration_of, use_at
from mlctt.ide.source.spans import path_to
from mlctt.ide.source.uses import place_of
from mlctt.syntax import tree
from mlctt.syntax.beluga.tree import FieldSelection
from mlctt.syntax.tree import Name, Node
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.runtime import Poll

_PLACEHOLDER: Final = " _ "


@dataclass(frozen=True)
class CallSignature:
    """`parameters` are stretches of `label`: the substitution's entries, and then the arguments."""

    label: str
    parameters: list[tuple[int, int]]
    active: int
    comment: str


@dataclass(frozen=True)
class _Call:
    head: Name
    position: int
    in_brackets: bool


def signature_at(unit: Unit, offset: int, poll: Poll) -> CallSignature | None:
    """The innermost call that has a parameter at the cursor."""
    cursor = cursor_at(unit, offset)
    if cursor is None:
        return None
    # Just after a bracket, the cursor is still on the argument that it closes.
    is_on_term = cursor.word not in ("", "->", "<-", "=") or cursor.before.endswith((")", "]"))
    at = len(cursor.before) + (cursor.typed if is_on_term else 1)
    for parsed in cursor.trees(cursor.word if is_on_term else _PLACEHOLDER + cursor.word)[:1]:
        calls = _calls(path_to(unit, cursor.index, parsed, at, at), at)
        inspection = cursor.inspect(parsed, poll) if calls else None
        for call in calls:
            parameters = None if inspection is None else inspection.parameters_at(call.head.start)
            if inspection is None or parameters is None:
                continue
            count = len(parameters.entries if call.in_brackets else parameters.arguments)
            if call.position < count:
                active = call.position + (0 if call.in_brackets else len(parameters.entries))
                label, spans = _label(unit.notation.write(call.head.text), parameters)
                return CallSignature(label, spans, active, _comment(cursor, inspection, call.head))
    return None


def _comment(cursor: Cursor, inspection: Inspection, head: Name) -> str:
    if cursor.unit.notation.has_programs:
        used = use_at(cursor.unit, cursor.start + head.start)
        return comment_at(place_of(used[1].member)) if used and used[1].member else ""
    meaning = inspection.meaning_at(head.start)
    declaration = meaning and meaning.entry and declaration_of(cursor.unit, cursor.index, head.text)
    return comment_of(declaration) if declaration else ""


def _calls(path: list[Node], at: int) -> list[_Call]:
    """Innermost first."""
    calls = []
    for node in reversed(path):
        if isinstance(node, tree.Closure) and isinstance(node.head, Name) and node.head.end < at <= node.end:
            # A closing bracket that only the repair supplied has no width.
            if at < node.end or (node.entries and at <= node.entries[-1].end):
                calls.append(_Call(node.head, _position(node.entries, at), True))
        elif isinstance(node, tree.Apply) and not node.head.start <= at <= node.head.end:
            head = node.head.head if isinstance(node.head, tree.Closure) else node.head
            head = head.field if isinstance(head, FieldSelection) else head
            if isinstance(head, Name):
                calls.append(_Call(head, _position(node.arguments, at), False))
    return calls


def _position(terms: list[tree.Term], at: int) -> int:
    return max(sum(term.start <= at for term in terms) - 1, 0)


def _label(name: str, parameters: Parameters) -> tuple[str, list[tuple[int, int]]]:
    """`F[x : i, y : i] : {z : i} nd A -> nd B`"""
    label = name
    spans = []
    for position, entry in enumerate(parameters.entries):
        label += ", " if position else "["
        spans.append((len(label), len(label) + len(entry)))
        label += entry
    label += "] : " if parameters.entries else " : "
    for argument, connective in parameters.arguments:
        spans.append((len(label), len(label) + len(argument)))
        label += argument + connective
    return label + parameters.result, spans
