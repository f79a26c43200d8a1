"""What must hold of the front end on any input at all. The fuzzer and the seeded tests both check these."""

import re
from contextlib import suppress

from mlctt.syntax import tree
from mlctt.syntax.characters import SPACES
from mlctt.syntax.comments import blank_comments
from mlctt.syntax.config import parse_config
from mlctt.syntax.encoding import EncodingError, apply_edits, decode
from mlctt.syntax.notation import Notation
from mlctt.syntax.notations import MLF
from mlctt.syntax.operators import FixityError, resolve
from mlctt.syntax.splitter import Chunk, changed_span, resplit, split
from mlctt.syntax.walk import children

FRAGMENTS = [
    *' \n\r\t\f\xa0.:=()[]{},_?\\λΠ→←^¹"%|*+',
    *[
        "\n",
        "\n",
        "\n\n",
        "\r\n",
        "\n  ",
        ".\n",
        "\na : ",
        "\nb = ",
        "\nc : t.",
        " x",
        " F",
        " 1",
        " -> ",
        " <- ",
        " = ",
    ],
    *["% ", "%%", "%{", "}%", "%.", "type", "^1", "?h", '"a,b"', "{x : t} ", "[x] ", "\\x. ", "(x. x)", "[x : t]"],
    *["%abbrev ", "%infix left 1 ", "%prefix 2 ", "%name ", "%define ", "%solve ", "%query 1 * ", '%import "a"'],
    *["%mode ", "%worlds () ", "%total ", "%block ", "%theorem ", "%trustme ", "%sig ", "%use ", "%deterministic "],
    *[" some ", " block ", " forall ", " exists ", " true", "\U0001d4ae", "\x00", "\x1c", "\ufeff"],
]


def check_source(text: str, notation: Notation) -> None:
    chunks = split(text, notation)
    position = 0
    for chunk in chunks:
        assert position <= chunk.start < chunk.end
        assert chunk.text == text[chunk.start : chunk.end]
        _check_gap(text[position : chunk.start])
        _check_declaration(chunk.text, notation)
        position = chunk.end
    if notation is MLF or "%." not in text[position:]:
        _check_gap(text[position:])
    _check_spans(notation.parse_term(text), len(text))

    formatted = format_text(text, notation)
    assert _unindented(formatted) == _unindented(text)
    assert format_text(formatted, notation) == formatted
    assert [_unindented(c.text) for c in split(formatted, notation)] == [_unindented(c.text) for c in chunks]


def check_edit(old: str, new: str, notation: Notation) -> None:
    start, old_end, new_end = changed_span(old, new)
    assert old[:start] + new[start:new_end] + old[old_end:] == new
    again = resplit(split(old, notation), new, start, old_end, new_end, notation)
    assert _described(again) == _described(split(new, notation))


def check_config(data: bytes) -> None:
    try:
        source = decode(data)
    except EncodingError:
        return
    assert source.encode([]) == data
    for entry in parse_config(source.text):
        assert entry.path
        assert entry.path == source.text[entry.start : entry.end].replace("\\", "/")
        assert not set(entry.path) & set(" \t\r\n") and not entry.path.startswith("%")


def exported_names(declaration: tree.Declaration) -> list[str]:
    match declaration:
        case tree.Constant() | tree.Block() | tree.Theorem() | tree.FixityDirective():
            names = [declaration.name]
        case tree.Solve():
            names = [*(define.name for define in declaration.defines), declaration.name]
        case tree.NameDirective():
            names = [declaration.family]
        case tree.Deterministic():
            names = declaration.families
        case tree.Unparsed():
            names = declaration.names
        case _:
            names = []
    return [name.text for name in names]


def _check_declaration(text: str, notation: Notation) -> None:
    parsed = notation.parse(text)
    assert bool(parsed.problems) == isinstance(parsed.declaration, tree.Unparsed)
    assert set(exported_names(parsed.declaration)) <= set(notation.outline(text).names)
    for node in [parsed.declaration, *parsed.problems, notation.repair(text).declaration]:
        _check_spans(node, len(text))
    for problem in parsed.problems:
        assert problem.message
        assert problem.start < problem.end


def _check_spans(root: tree.Node, length: int) -> None:
    """Every node lies within its parent, whichever operators its names are."""
    pending = [(root, 0, length)]
    seen: set[tree.Node] = set()
    while pending:
        node, start, end = pending.pop()
        assert start <= node.start <= node.end <= end
        if node not in seen:
            seen.add(node)
            pending += [(part, node.start, node.end) for part in children(node)]
            if isinstance(node, tree.Sequence):
                with suppress(FixityError):
                    resolved = resolve(node, _some_fixity)
                    assert (resolved.start, resolved.end) == (node.start, node.end)


def _some_fixity(name: tree.Name) -> tree.Fixity | None:
    kinds = list(tree.Associativity)
    code = ord(name.text[0]) % (2 * len(kinds))
    return tree.Fixity(kinds[code], len(name.text) % 3) if code < len(kinds) else None


def _check_gap(gap: str) -> None:
    """Nothing but comments is left out of the chunks."""
    assert not blank_comments(gap).strip(SPACES)


def _unindented(text: str) -> str:
    return re.sub(r"(?<![^\r\n])[ \t\xa0]+", "", text)


def _described(chunks: list[Chunk]) -> list[tuple[int, int, str]]:
    return [(chunk.start, chunk.end, chunk.text) for chunk in chunks]


def format_text(text: str, notation: Notation) -> str:
    return apply_edits(text, [(edit.start, edit.end, edit.indentation) for edit in notation.line_edits(text)])
