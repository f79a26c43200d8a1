"""Puts what the tactics wrote into a function, in the style of its file."""

import re
from dataclasses import dataclass
from typing import Final, Self

from mlctt.ide.source.spans import Edit
from mlctt.prover.programs.drafts import enclosed
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga
from mlctt.syntax.notation import Parsed

_SAMPLE: Final = 20_000
_STEP: Final = "  "
_OPEN_ENDED: Final = re.compile(r"(?:\A|=> |\n)(?:case|fun) ")
_SIGNS: Final = (
    (" => ", " ⇒ ", r"=>(?=\s|\Z)"),
    (" -> ", " → ", r"->(?= )"),
    ("|- ", "⊢ ", r"\|-(?=[ #\]])"),
)


@dataclass(frozen=True)
class Style:
    """The `signs` that the file writes in Unicode; whether it `pads` an empty context, as in `[ |- M]`."""

    signs: tuple[tuple[str, str], ...]
    pads: bool

    @classmethod
    def of(cls, before: str) -> Self:
        """From the text up to the end of the function."""
        text = before[-_SAMPLE:]
        usual = text.count(" → ") - text.count(" -> ")  # It decides for a sign that has not been written yet.
        signs = tuple(
            (form, sign.strip()) for plain, sign, form in _SIGNS if (text.count(sign) - text.count(plain) or usual) > 0
        )
        return cls(signs, len(re.findall(r"\[ +(?:\|-|⊢)", text)) > len(re.findall(r"\[(?:\|-|⊢)", text)))

    def applied(self, text: str) -> str:
        text = text.replace("[|-", "[ |-") if self.pads else text
        for form, sign in self.signs:
            text = re.sub(rf"(?<=[ \[]){form}", sign, text)
        return text


def path_to(parsed: Parsed, start: int, end: int) -> list[tree.Node]:
    """The nodes around a stretch, outermost first."""
    path: list[tree.Node] = [parsed.declaration]
    while around := [it for it in parsed.notation.children(path[-1]) if it.start <= start and end <= it.end]:
        path.append(min(around, key=lambda node: node.end - node.start))
    return path


def margin_at(text: str, offset: int) -> tuple[str, str]:
    """The blanks that start its line, and what else stands before it there."""
    line = text[max(text.rfind("\n", 0, offset), text.rfind("\r", 0, offset)) + 1 : offset]
    rest = line.lstrip(" \t")
    return line[: len(line) - len(rest)], rest


def at_hole(text: str, path: list[tree.Node], written: str) -> Edit:
    """An expression for the last of `path`. A `case` gets parentheses where it could swallow a later branch."""
    hole, parent = path[-1], path[-2]
    lines = written.split("\n")
    is_whole = isinstance(parent, tree.Group | beluga.Tuple) or _is_body(hole, parent)
    if not is_whole and not _is_atom(written):
        lines = enclosed(lines)
    elif is_whole and (found := _OPEN_ENDED.search(written)) and _is_in_branch(path):
        first = written.count("\n", 0, found.end())
        lines[first:] = enclosed(lines[first:])
    margin, before = margin_at(text, hole.start)
    if len(lines) == 1 or not before:
        return Edit(hole.start, hole.end, f"\n{margin}".join(lines))
    if not is_whole or isinstance(parent, tree.Group | beluga.Tuple):
        return Edit(hole.start, hole.end, f"\n{margin}{' ' * len(before)}".join(lines))
    if isinstance(parent, beluga.Abstraction) and lines[0].startswith("case "):
        return Edit(hole.start, hole.end, f"\n{margin}".join(lines))
    inner = margin + _STEP * bool(re.match(r"\(?\s*\||.*\bcase\b", before)) + " " * before.startswith("(")
    return Edit(len(text[: hole.start].rstrip(" \t")), hole.end, "".join(f"\n{inner}{line}" for line in lines))


def in_box(text: str, path: list[tree.Node], written: str, parsed: Parsed) -> list[Edit]:
    """`written` is `let`s, which go before the expression that the hole is in, and then a box around its term."""
    *lets, last = written.split("\n")
    hole, box, edits = path[-1], parsed.notation.parse_term(last), []
    if isinstance(box, beluga.Box) and box.body is not None:
        term = last[box.body.start : box.body.end]
        is_bare = isinstance(path[-2], tree.Group | tree.Lambda | beluga.Element) or _is_atom(term)
        edits.append(Edit(hole.start, hole.end, term if is_bare else f"({term})"))
    elif not isinstance(box, tree.Hole):
        return []
    if lets:
        at = max(at for at in range(1, len(path)) if _is_body(path[at], path[at - 1]))
        start = path[at].start
        edit = at_hole(text, path[: at + 1], "\n".join([*lets, "?"]))
        edits.insert(0, Edit(edit.start, start, edit.text[:-1]))
    return edits


def _is_body(node: tree.Node, parent: tree.Node) -> bool:
    if isinstance(parent, beluga.Case):
        return any(branch.body is node for branch in parent.branches)
    return isinstance(parent, beluga.Branch | beluga.Abstraction | beluga.Recursive) and parent.body is node


def _is_atom(text: str) -> bool:
    depth = 0
    for character in text:
        depth += (character in "([<") - (character in ")]>")
        if character.isspace() and depth <= 0:
            return False
    return True


def _is_in_branch(path: list[tree.Node]) -> bool:
    for node in reversed(path[:-1]):
        if isinstance(node, tree.Group | beluga.Tuple):
            return False
        if isinstance(node, beluga.Fun) or (isinstance(node, beluga.Case) and node.keyword == "case"):
            return True
    return False


def with_branches(text: str, path: list[tree.Node], patterns: list[str], style: Style) -> list[Edit]:
    """Gives the last of `path` a branch with a hole for each pattern. A `let` or an `impossible` becomes a `case`."""
    node = path[-1]
    assert isinstance(node, beluga.Case | beluga.Fun)
    keyword = node.keyword if isinstance(node, beluga.Case) else "fun"
    margin, before = margin_at(text, node.branches[-1].start if keyword in ("case", "fun") else node.start)
    is_enclosed = keyword in ("let", "impossible") and _is_in_branch(path)
    if keyword in ("let", "impossible"):
        margin += " " * (len(before) + is_enclosed)
    added = "".join(style.applied(f"\n{margin}| {pattern} => ?") for pattern in patterns) + ")" * is_enclosed
    edits: list[Edit] = []
    if isinstance(node, beluga.Case) and keyword == "impossible":
        edits = [Edit(node.start, node.start + len(keyword), "(" * is_enclosed + "case")]
        added = " of" + added
    elif isinstance(node, beluga.Case) and keyword == "let":
        pattern, subject = node.branches[0].patterns[0], node.scrutinee
        closing = re.compile(r"\s*in\b").match(text, subject.end)
        if closing is None or text[pattern.end : subject.start].strip() != "=":
            return []  # A comment stands there.
        opening = f"{'(' * is_enclosed}case {text[subject.start : subject.end]} of\n{margin}|"
        edits = [
            Edit(node.start, node.start + len(keyword), opening),
            Edit(pattern.end, closing.end(), style.applied(" =>")),
        ]
    last = node.branches[-1].body if node.branches else None
    while isinstance(last, beluga.Abstraction) or (isinstance(last, beluga.Case) and last.keyword == "let"):
        last = last.body if isinstance(last, beluga.Abstraction) else last.branches[0].body
    if isinstance(last, beluga.Fun) or (isinstance(last, beluga.Case) and last.keyword == "case"):
        edits.append(Edit(last.start, last.start, "("))
        added = ")" + added
    comment = re.compile(r"[ \t]*%(?!\{)[^\r\n]*").match(text, node.end)
    end = (
        node.end
        if comment is None or added[0] != "\n" or not re.match(r"\s*[;)|]", text[comment.end() :])
        else comment.end()
    )
    return [*edits, Edit(end, end, added)]
