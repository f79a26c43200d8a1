"""A clause's type in the order in which its author wrote it."""

from typing import Final

from mlctt.ide.source.uses import NameUse
from mlctt.syntax import tree
from mlctt.syntax.notation import Notation, Parsed
from mlctt.workspace.engine.project import project_of

_DEPTH: Final = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}
_REVERSED: Final = {"->": "<-", "→": "←"}


def backward_premises(place: NameUse, parsed: Parsed | None = None) -> int:
    """How many follow the conclusion with `<-`, in the type of the constant that is declared there."""
    if not any(arrow in place.item.text for arrow in _REVERSED.values()):
        return 0
    unit = place.item.unit
    node: tree.Node | None = (parsed or project_of(unit).parsed(place.item)).declaration
    while place.member is not None and node is not None and not isinstance(node, tree.Constant):
        node = next((it for it in unit.notation.children(node) if it.start <= place.name.start < it.end), None)
    type = node.type if isinstance(node, tree.Constant) else None
    while isinstance(type, tree.Pi | tree.Group):
        type = type.body if isinstance(type, tree.Pi) else type.inner
    count = 0
    while isinstance(type, tree.Arrow) and type.codomain.start < type.domain.start:
        count, type = count + 1, type.codomain
    return count


def backwards(printed: str, count: int, notation: Notation) -> str:
    """`{x} B -> A -> C` as `{x} C <- A <- B`, a premise a line, for up to `count` of them."""
    joints = _joints(printed, notation)
    start = 0
    while len(joints) > 1 and joints[0][0] == "{":
        start, joints = joints[1][1] + 2, joints[2:]
    binders, premises = printed[:start], ""
    while count and joints and joints[0][0] in _REVERSED:
        (arrow, at), *joints = joints
        premises = f"\n  {_REVERSED[arrow]} {printed[start:at].rstrip()}{premises}"
        start, count = at + len(arrow) + 1, count - 1
    return binders + (f"({printed[start:]})" if premises and joints else printed[start:]) + premises


def _joints(printed: str, notation: Notation) -> list[tuple[str, int]]:
    """The arrows, the braces of Πs and the starts of λs that stand in no brackets, with their offsets."""
    wanted = {"{", "}", *_REVERSED, *notation.lambda_signs}
    tokens = notation.tokenize(printed)
    found, depth = [], 0
    for start, end in zip(tokens.starts, tokens.ends, strict=True):
        word = printed[start:end]
        before, depth = depth, depth + _DEPTH.get(word, 0)
        if word in wanted and 0 in (before, depth):
            found.append((word, start))
    return found
