"""Re-indents declarations. It changes nothing but the blanks at the start of lines.

    LF tm : type =
    | app : tm -> tm
        -> tm
    ;
    rec f : [|- tm] -> [|- tm] =
    / total 1 /
    fn m => case m of
    | [|- app M N] =>
      let [|- P] = f [|- M] in
      (case [|- P] of
       | [|- Q] => [|- Q])
    ;

A line is placed by the innermost node that began on an earlier line. Comments between declarations, block comments,
and declarations that do not parse stay as they are.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import Final

from mlctt.syntax.beluga import lexer, tree
from mlctt.syntax.beluga.comments import comment_spans
from mlctt.syntax.beluga.lexer import tokenize
from mlctt.syntax.beluga.scanner import split
from mlctt.syntax.beluga.walk import all_problems, children
from mlctt.syntax.notation import Notation
from mlctt.syntax.results import Chunk, LineEdit
from mlctt.syntax.tree import Arrow, Declaration, Group, Node, Pi

_STEP: Final = 2
_HANG: Final = 4
# Keeps the output linear in the input, however deep the nesting.
_MAX_INDENTATION: Final = 80

_MARGIN: Final = re.compile(r"(?:\A|\r\n?|\n)([ \t\xa0]*+)")
_LEADING_SIGNS: Final = re.compile(r"(?:(?:[(;]|\|(?!-))[ \t]*+)*+")
_CLOSERS: Final = (lexer.CLOSE_PAREN, lexer.CLOSE_BRACKET, lexer.CLOSE_BRACE, lexer.CLOSE_ANGLE)


def line_edits(text: str, notation: Notation) -> list[LineEdit]:
    """The lines whose indentation changes, in order."""
    layout = _Layout(text)
    for chunk in split(text):
        parsed = notation.parse(chunk.text)
        if len(all_problems(parsed)) == 0:
            layout.place(chunk, parsed.declaration)
    edits: list[LineEdit] = []
    for line, width in sorted(layout.widths.items()):
        start, end = layout.margins[line]
        if text[start:end] != " " * width:
            edits.append(LineEdit(line, start, end, " " * width))
    return edits


class _Layout:
    def __init__(self, text: str) -> None:
        self.text = text
        self.margins = [margin.span(1) for margin in _MARGIN.finditer(text)]
        self.line_starts = [end for _, end in self.margins]
        # The new indentation of each line that has been placed.
        self.widths: dict[int, int] = {}
        # Where the current chunk starts, from which its nodes count.
        self.offset = 0

    def place(self, chunk: Chunk, declaration: Declaration) -> None:
        self.offset = chunk.start
        tokens = tokenize(chunk.text)
        kinds = dict(zip(tokens.starts, tokens.kinds, strict=True))
        comments = {start for start, _ in comment_spans(chunk.text) if not chunk.text.startswith("%{", start)}
        lines = range(bisect_left(self.line_starts, chunk.start), bisect_left(self.line_starts, chunk.end))
        nodes = _preorder(declaration)
        upcoming = next(nodes, None)
        around: list[tuple[Node, Node]] = []
        waiting: list[int] = []
        for line in lines:
            at = self.line_starts[line] - chunk.start
            if at in comments:
                waiting.append(line)
            if at not in kinds:
                continue
            while upcoming is not None and upcoming[0].start < at:
                around.append(upcoming)
                upcoming = next(nodes, None)
            while len(around) > 0 and around[-1][0].end <= at:
                around.pop()
            width = min(self._width(*around[-1], at, kinds[at]), _MAX_INDENTATION) if len(around) > 0 else 0
            self.widths.update(dict.fromkeys([*waiting, line], width))
            waiting.clear()

    def _width(self, node: Node, first: Node, at: int, kind: int) -> int:
        """For a line that starts at `at`, in `node`, with a token of `kind`. `node` goes on a chain from `first`."""
        margin = self._margin(node)
        column = self._column(node)
        if kind in _CLOSERS:
            return min(column, margin + node.start + self.offset - self.line_starts[self._line(node)])
        if isinstance(node, Declaration):
            return margin + _step_in_declaration(node, kind)
        if isinstance(node, tree.Family | tree.Datatype):
            return margin + _step_in_type(node, at, kind)
        if isinstance(node, tree.Recursive):
            return margin + (_HANG if at < node.type.end else _STEP if kind == lexer.EQUALS else 0)
        if isinstance(node, Arrow | Pi | tree.Quantifier | tree.Product):
            return self._column(first) + (0 if self._leads(first) else _STEP)
        if isinstance(node, tree.Case) and node.keyword == "let":
            return column + (0 if at >= node.scrutinee.end else _STEP)
        if isinstance(node, tree.Case):
            return column + (_STEP if at < node.scrutinee.end else _step_to_branch(kind))
        if isinstance(node, tree.Fun):
            return column + _STEP + _step_to_branch(kind)
        if isinstance(node, tree.Hypothetical):
            return column + (0 if kind in (lexer.BAR, lexer.SEMICOLON) else _STEP)
        if isinstance(node, Group | tree.Tuple) and self.text.startswith("(", self.line_starts[self._line(node)]):
            return column
        if isinstance(node, tree.By):
            return column + (0 if at >= node.name.end else _STEP)
        if isinstance(node, tree.Branch | tree.Abstraction):
            return column + (0 if at == node.body.start else _STEP)
        return column + (0 if isinstance(node, tree.Intros | tree.ScriptSplit | tree.SplitCase) else _STEP)

    def _line(self, node: Node) -> int:
        return bisect_right(self.line_starts, node.start + self.offset) - 1

    def _margin(self, node: Node) -> int:
        """The indentation of the line on which `node` starts."""
        line = self._line(node)
        start, end = self.margins[line]
        return self.widths[line] if line in self.widths else len(self.text[start:end].expandtabs())

    def _signs(self, node: Node) -> int:
        """How much of that line is taken by the bars and parentheses that it starts with."""
        start = self.line_starts[self._line(node)]
        found = _LEADING_SIGNS.match(self.text, start, min(node.start + self.offset, start + _MAX_INDENTATION))
        return 0 if found is None else found.end() - start

    def _column(self, node: Node) -> int:
        return self._margin(node) + self._signs(node)

    def _leads(self, node: Node) -> bool:
        return self.line_starts[self._line(node)] + self._signs(node) == node.start + self.offset


def _step_in_declaration(node: Declaration, kind: int) -> int:
    if isinstance(node, tree.Module):
        return 0 if kind in (lexer.END_KEYWORD, lexer.STRUCT, lexer.SEMICOLON) else _STEP
    is_group = isinstance(node, tree.FamilyGroup | tree.Datatypes | tree.Functions | tree.Prefixed)
    return 0 if is_group or kind == lexer.SEMICOLON else _STEP


def _step_to_branch(kind: int) -> int:
    return 0 if kind in (lexer.BAR, lexer.OF) else _STEP


def _step_in_type(node: tree.Family | tree.Datatype, at: int, kind: int) -> int:
    head_end = node.head.end if isinstance(node, tree.Family) else node.kind.end
    return _HANG if at < head_end else 0 if kind == lexer.BAR else _STEP


def _preorder(root: Node) -> Iterator[tuple[Node, Node]]:
    """Each node, with the first of the chain of arrows and binders that it goes on, or else with itself."""
    pending = [(root, root)]
    while len(pending) > 0:
        node, first = pending.pop()
        yield node, first
        rest = node.body if isinstance(node, Pi | tree.Quantifier) else None
        rest = node.codomain if isinstance(node, Arrow) else rest
        pending += [(part, first if part is rest else part) for part in reversed(children(node))]
