"""What must hold of the front end of Beluga's notation on any input at all."""

import re
from itertools import pairwise

from fuzz.properties import format_text
from mlctt.syntax.beluga import tree
from mlctt.syntax.beluga.comments import blank_comments
from mlctt.syntax.beluga.habits import repairs
from mlctt.syntax.beluga.old_pragmas import old_pragmas
from mlctt.syntax.beluga.outline import outline
from mlctt.syntax.beluga.parser import parse_expression
from mlctt.syntax.beluga.scanner import BelugaScanner, split
from mlctt.syntax.beluga.walk import all_problems, children, declared_names
from mlctt.syntax.characters import SPACES
from mlctt.syntax.mlf.habits import Habit
from mlctt.syntax.notation import Parsed
from mlctt.syntax.notations import BELUGA
from mlctt.syntax.splitter import Chunk, changed_span
from mlctt.syntax.tree import Node, Unparsed

FRAGMENTS = [
    *' \n\r\t.:;,|()[]{}<>\\_?"%#$^*+/→⊢',
    *["\n", "\r\n", "\n  ", ".\n", ";\n", "\n| ", " = ", " => ", " -> ", " <- ", " |- ", " |-# ", " :: ", ".."],
    *[" x", " M", " 1", ".x", ".1", " #p", " #S", " $S", "#[", "$[", "\\x.", "{x : t} ", "[g |- M]", "[g. M]"],
    *["\nc : ", "\nc : t.", "\nLF a : type = ", "\ninductive A : ctype = ", "\ncoinductive A : ctype = "],
    *["\nrec f : A = ", "\nproof f : A = ", "\nschema s = ", "\ntypedef T : ctype = ", "\nlet x = ", " and ", " rec "],
    *["\nmodule M = struct ", "\nend", " end ", "module ", "datatype a : type = ", " type", " some [] ", " block "],
    *["fn x => ", "mlam X => ", "fun .d => ", "case x of ", " in ", "impossible ", "/ total x (f x) /", "/ trust /"],
    *["intros { | ; ", "solve ", "by x as y; ", "split x as ", "case c : { | ; ? }", "suffices by f toshow "],
    *["--infix c 1 left.", "--prefix a.", "\n--not ", "--name a X.", "--open M.", "--abbrev M N.", "--coverage"],
    *["--query 1 * ", '--import "a".', "%name a X.", "%{", "}%", "%{{", "}}%", "\x00", "\ufeff", "\U0001d4ae"],
]


def check_source(text: str) -> None:
    chunks = split(text)
    position = 0
    for chunk in chunks:
        assert position <= chunk.start < chunk.end
        assert chunk.text == text[chunk.start : chunk.end]
        _check_gap(text[position : chunk.start])
        _check_chunk(chunk.text)
        position = chunk.end
    _check_gap(text[position:])
    _check_spans(parse_expression(text), len(text))
    _check_habits(old_pragmas(text), len(text))

    formatted = format_text(text, BELUGA)
    assert _unindented(formatted) == _unindented(text)
    assert format_text(formatted, BELUGA) == formatted
    assert [_unindented(c.text) for c in split(formatted)] == [_unindented(c.text) for c in chunks]


def check_edit(old: str, new: str) -> None:
    """The two promises on which `splitter.resplit` rests: an edit changes no chunk that ends, with its lookahead,
    before it, and a chunk does not depend on what stands before its margin.
    """
    start, old_end, new_end = changed_span(old, new)
    before, after = split(old), split(new)
    kept = next((index for index, it in enumerate(before) if it.end + it.lookahead >= start), len(before))
    assert _described(before[:kept]) == _described(after[:kept])
    shift = new_end - old_end
    places = {chunk.start + shift: index for index, chunk in enumerate(before)}
    for index, chunk in enumerate(after):
        if chunk.start in places and BelugaScanner(new).margin_start(chunk.start) > new_end:
            assert _described([it.moved(shift) for it in before[places[chunk.start] :]]) == _described(after[index:])
            break


def _check_chunk(text: str) -> None:
    parsed = BELUGA.parse(text)
    problems = all_problems(parsed)
    _check_faults_are_reported(parsed)
    names = [name.text for name in declared_names(parsed.declaration)]
    assert set(names) <= set(outline(text).names)
    for node in [parsed.declaration, *problems]:
        _check_spans(node, len(text))
    for problem in problems:
        assert problem.message
        assert problem.start < problem.end
    habits = repairs(text)
    _check_habits(habits, len(text))
    if not problems:
        assert (parsed.declaration.start, parsed.declaration.end) == (0, len(text))
        assert outline(text).names[: len(names)] == names  # Then come the exports of pragmas and modules.
        assert all(habit.may_be_meant for habit in habits)


def _check_faults_are_reported(parsed: Parsed) -> None:
    declaration = parsed.declaration
    if isinstance(declaration, tree.Prefixed):
        declaration = declaration.declaration
    if isinstance(declaration, Unparsed):
        assert parsed.problems
    elif isinstance(declaration, tree.Functions):
        assert len(parsed.problems) >= sum(member.body is None for member in declaration.members)
    elif isinstance(declaration, tree.Module):
        for member in declaration.members:
            _check_faults_are_reported(member)


def _check_habits(habits: list[Habit], length: int) -> None:
    for habit in habits:
        assert 0 <= habit.start < habit.end <= length
        assert all(0 <= start <= end <= length for start, end, _ in habit.edits)
        assert all(first[1] <= second[0] for first, second in pairwise(habit.edits))


def _check_spans(root: Node, length: int) -> None:
    """Every node lies within its parent, and after the one before it."""
    pending = [(root, 0, length)]
    while pending:
        node, start, end = pending.pop()
        assert start <= node.start <= node.end <= end
        parts = children(node)
        assert all(first.end <= second.start for first, second in pairwise(parts))
        pending += [(part, node.start, node.end) for part in parts]


def _check_gap(gap: str) -> None:
    """Nothing but comments is left out of the chunks."""
    assert not blank_comments(gap).strip(SPACES)


def _unindented(text: str) -> str:
    return re.sub(r"(?<![^\r\n])[ \t\xa0]+", "", text)


def _described(chunks: list[Chunk]) -> list[tuple[int, int, str]]:
    return [(chunk.start, chunk.end, chunk.text) for chunk in chunks]
