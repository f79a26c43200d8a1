"""The common slips in programs: a variable without its `[]` or `[..]`, and `fn` for `mlam`."""

import re
from collections.abc import Iterator
from typing import Final

from mlctt.ide.fixes.slips import Remedy, Slip
from mlctt.ide.source.cursor import tree_of
from mlctt.ide.source.meanings import uses_in
from mlctt.ide.source.spans import Edit
from mlctt.ide.source.uses import NameKind
from mlctt.syntax.beluga import tree as beluga
from mlctt.syntax.tree import Name, Node

MAX_VARIABLES: Final = 4
"""Of those in a type that does not fit, only the first are tried."""
_BINDERS: Final = re.compile(r"fn(?=\s[^=]*\Z)")


def add_substitution(slip: Slip) -> Iterator[Remedy]:
    """The variable at the error, and then all its like: in a type, the first occurrence decides the context."""
    error = slip.error
    metas = [use for use in uses_in(slip.item) if use.sort is NameKind.META]
    touched = [use for use in metas if error.start <= use.name.start and use.name.end <= error.end]
    bare = _bare_names(tree_of(slip.item).declaration, slip, False)
    for use in touched[:MAX_VARIABLES]:
        text, own = use.name.text, bare.get(use.name.start)
        alike = [end for it in metas if it.meaning is use.meaning and (end := bare.get(it.name.start))]
        for brackets in ("[]", "[..]"):
            if own is not None:
                yield Remedy(f"Write `{text}{brackets}`", [Edit(own, own, brackets)])
            if alike and alike != [own]:
                title = f"Write `{text}{brackets}` wherever it has no substitution"
                yield Remedy(title, [Edit(end, end, brackets) for end in alike])


def _bare_names(node: Node, slip: Slip, is_inside: bool) -> dict[int, int]:
    """The names in boxes with a context that have no substitution, each by its start, with where one would go."""
    head = node.term if isinstance(node, beluga.FieldSelection) else node
    if isinstance(head, Name):
        return {head.start: node.end} if is_inside else {}
    parts = [node.substitution] if isinstance(node, beluga.Substituted) else slip.item.unit.notation.children(node)
    if isinstance(node, beluga.Box):
        is_inside = bool(node.context.items)
        parts = [*(it.term for it in node.context.items if it.name), *parts[1:]]
    return {start: end for part in parts for start, end in _bare_names(part, slip, is_inside).items()}


def mend_dots(slip: Slip) -> Iterator[Remedy]:
    """`..` where there is no context variable, or none where there is."""
    elements = next((it for it in reversed(_path(slip)) if isinstance(it, beluga.Elements)), None)
    if elements is None:
        return
    if elements.dots is not None:
        end = elements.items[0].start if elements.items else elements.dots.end
        yield Remedy("Leave out `..`", [Edit(elements.dots.start, end, "")])
    elif (elements.start, elements.end) == (slip.error.start, slip.error.end):
        edit = (
            Edit(elements.start, elements.start, ".., ") if elements.items else Edit(elements.start, elements.end, "..")
        )
        yield Remedy("Start the substitution with `..`", [edit])


def swap_binder(slip: Slip) -> Iterator[Remedy]:
    """For all the names from the wrong one on, or for that one alone."""
    text, error = slip.item.text, slip.error
    if error.code == "syntax":
        if text[error.start : error.start + 1] in ("#", "$") and (found := _BINDERS.search(text, 0, error.start)):
            is_first = not text[found.end() : error.start].strip()
            start = found.start() if is_first else len(text[: error.start].rstrip(" ,\t\r\n"))
            yield Remedy("Write `mlam`", [Edit(start, error.start, "mlam " if is_first else " => mlam ")], True)
        return
    function = next((it for it in reversed(_path(slip)) if isinstance(it, beluga.Abstraction)), None)
    starts = [] if function is None else [name.start for name in function.names]
    if function is None or error.start not in starts:
        return
    position, names = starts.index(error.start), function.names
    old, new = ("mlam", "fn") if function.is_meta else ("fn", "mlam")
    opening = Edit(function.start, function.start + len(old), new)
    if position > 0:
        opening = Edit(names[position - 1].end, error.start, f" => {new} ")
    yield Remedy(f"Write `{new}`", [opening])
    if position + 1 < len(names):
        closing = Edit(names[position].end, starts[position + 1], f" => {old} ")
        yield Remedy(f"Write `{new}` for `{names[position].text}` alone", [opening, closing])


def _path(slip: Slip) -> list[Node]:
    return slip.path(slip.error.start, slip.error.end)
