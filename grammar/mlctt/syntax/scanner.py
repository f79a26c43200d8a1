"""Finds where one declaration ends, even a broken one.

A sound declaration ends at its final dot. A broken one ends before the next line that looks like the start of a
declaration: `name :`, `name =` or a directive, indented no further than the broken one. Such a line can also stand
inside a sound declaration, so the grammar is asked whenever one is met, which in real files is rare.
"""

import re
from typing import Final, final

from mlctt.syntax.characters import BLANKS, MLF_BINDER, MLF_LETTER, MLF_NAME, QUOTED, SPACES, TWELF_LETTER
from mlctt.syntax.comments import NOT_A_COMMENT, UNCLOSED, Comments, blank_comments, end_marker_in
from mlctt.syntax.lexer import MODULE_DIRECTIVES, TWELF_DIRECTIVES, tokenize
from mlctt.syntax.limits import MAX_DECLARATION_LENGTH
from mlctt.syntax.tables import tables_for
from mlctt.syntax.tree import Notation

_DIRECTIVES: Final = frozenset([*TWELF_DIRECTIVES, "%import"])
# With more of them than this a declaration counts as broken, which bounds how far the scanner reads ahead.
_MAX_DOUBTFUL_LINES: Final = 64
_WHOLE_TEXT: Final = 1 << 40


def _head(name: str, letter: str) -> str:
    return rf"(?=([{BLANKS}]*+)(?!(?:->|<-|=|type)(?!{letter}))(?:{name})[{SPACES}]*+(:|=(?!{letter})))"


_TWELF_HEAD: Final = _head(f"{TWELF_LETTER}++", TWELF_LETTER)
_MLF_HEAD: Final = _head(f"{MLF_NAME}|{QUOTED}", MLF_LETTER)
# Each pattern starts with a set of characters, which lets `re` skip quickly over everything else.
_TWELF_EVENT: Final = re.compile(rf'[%".\r\n](?:(?<![\r\n])|{_TWELF_HEAD})')
_MODULE_EVENT: Final = re.compile(rf'[%".{{}}\r\n](?:(?<![\r\n])|{_TWELF_HEAD})')
_MLF_EVENT: Final = re.compile(rf'[%".(){{}}\[\]\\λΠ\r\n](?:(?<![\r\n])|{_MLF_HEAD})')

_GAP: Final = re.compile(f"[{SPACES}]*+")
_QUOTED: Final = re.compile(QUOTED)
_REST_OF_LINE: Final = re.compile(r"[^\r\n]*+")
_KEYWORD: Final = re.compile(f"%{TWELF_LETTER}*+")
_BINDER: Final = re.compile(f"(?<!{MLF_LETTER}){MLF_BINDER}")
_QUALIFYING_DOT: Final = re.compile(
    rf"(?<={TWELF_LETTER})\.(?={TWELF_LETTER})(?<!(?<!{TWELF_LETTER})type\.)(?<!(?<!{TWELF_LETTER})_\.)"
)
_EMPTY_LINE: Final = re.compile(rf"(?:\n|\r(?!\n))[{BLANKS}]*+[\r\n]")
_AWAITS_TYPE: Final = re.compile(rf"(?:[:}}]|(?<!{TWELF_LETTER})(?:->|<-))\Z")
_AWAITS_NAME: Final = re.compile(
    r"(?:%(?:abbrev|clause|block|theorem|define|solve|trustme|fquery)|%query(?:tabled)?\s+\S+\s+\S+)\Z"
)


@final
class Chunk:
    """One declaration, from its first token through its final dot. Comments between declarations lie in no chunk.

    `lookahead` is how many characters after `end` had a say in where it ends. `is_open`: it leaves a bracket open.
    """

    def __init__(self, start: int, end: int, text: str, lookahead: int = 0, is_open: bool = False) -> None:
        self.start = start
        self.end = end
        self.text = text
        self.lookahead = lookahead
        self.is_open = is_open

    def moved(self, shift: int) -> "Chunk":
        return Chunk(self.start + shift, self.end + shift, self.text, self.lookahead, self.is_open) if shift else self


@final
class Scanner:
    def __init__(self, text: str, notation: Notation) -> None:
        self.text = text
        self.notation = notation
        self.mlf = notation is Notation.MLF
        self.comments = Comments(text)

    def next_start(self, position: int) -> int:
        """The first token at or after `position`, or the text's length if there is none."""
        text = self.text
        while True:
            position = _end_of(_GAP, text, position)
            if not text.startswith("%", position):
                return position
            end = self.comments.end_of(position)
            if self._ends_file(position, end):
                return len(text)
            if end < 0 or self._is_cut_short(position, end):
                return position
            position = end

    def margin_start(self, position: int) -> int:
        """The start of the blanks just before `position`."""
        while position > 0 and self.text[position - 1] in BLANKS:
            position -= 1
        return position

    def chunk_at(self, start: int) -> Chunk:
        chunk = self._chunk_at(start)
        chunk.is_open = _ends_open(chunk.text) and _ends_open(_QUOTED.sub("", blank_comments(chunk.text)))
        return chunk

    def _chunk_at(self, start: int) -> Chunk:
        text = self.text
        if text.startswith("%{", start):
            closed = self.comments.end_of(start)
            if closed >= 0:
                return Chunk(start, closed, text[start:closed], 1)
        keyword = self._keyword_at(start)
        module = not self.mlf and keyword in MODULE_DIRECTIVES
        events = _MLF_EVENT if self.mlf else _MODULE_EVENT if module else _TWELF_EVENT
        scan = _Scan(start, self._indentation(start))
        depth = 0
        binders = 0
        position = start + len(keyword) if keyword in _DIRECTIVES else start
        while True:
            event = events.search(text, position)
            if event is None:
                return self._unfinished(scan, len(text), len(text))
            at = event.start()
            position = at + 1
            character = text[at]
            if character == ".":
                if depth > 0 or (not self.mlf and _QUALIFYING_DOT.match(text, at)):
                    continue
                if binders > 0:
                    binders -= 1
                elif scan.first_doubt and not self._could_go_on(start, position):
                    return self._unfinished(scan, at, position)
                else:
                    return Chunk(start, position, text[start:position], max(scan.read_to - position, 1))
            elif character == "%":
                end = self.comments.end_of(at)
                if end == UNCLOSED:
                    return self._unfinished(scan, self._after_unclosed_comment(at, scan.indentation), _WHOLE_TEXT)
                if self._ends_file(at, end):
                    return self._unfinished(scan, at, max(end, at + 2))
                word = self._keyword_at(at) if end == NOT_A_COMMENT else ""
                position = max(end, at + len(word))
                if word in _DIRECTIVES and not (module and (depth > 0 or word in ("%where", "%open"))):
                    if keyword != "%trustme" and not (keyword == "%define" and word in ("%define", "%solve")):
                        return self._unfinished(scan, at, position)
                    keyword = word
            elif character == '"':
                position = max(position, _end_of(_QUOTED, text, at))
                if position == at + 1:
                    scan.read_to = _end_of(_REST_OF_LINE, text, at)
            elif character in "\r\n":
                if (module and depth > 0) or len(event.group(1).expandtabs()) > scan.indentation:
                    continue
                if self._is_broken_at(scan, event):
                    return self._unfinished(scan, at, event.end(2))
            elif character in "([{":
                depth += 1
            elif character in ")]}":
                depth = max(0, depth - 1)
            elif depth == 0 and _BINDER.match(text, at):
                binders += 1

    def _is_broken_at(self, scan: "_Scan", line: re.Match[str]) -> bool:
        """Weighs a line that looks like the start of a declaration, and notes it if it may yet prove to be one."""
        scan.doubtful_lines += 1
        if scan.doubtful_lines > _MAX_DOUBTFUL_LINES:
            return True
        before = blank_comments(self.text[scan.start : line.start()]).rstrip(SPACES)
        if _AWAITS_NAME.search(before, max(0, len(before) - 200)):
            return False
        # With its dot missing, `a : t` runs on into `b : t.` as an ascription and into `b = m.` as a definition.
        # Both can parse, but nobody lays out a term so.
        if not _leaves_open(before):
            awaits_type = not self.mlf and _AWAITS_TYPE.search(before, max(0, len(before) - 3)) is not None
            if not awaits_type and _EMPTY_LINE.search(self.text, scan.start + len(before), line.end()):
                return True
            if line.group(2) == ":" and not self.mlf:
                return True
        scan.first_doubt = scan.first_doubt or line.start()
        # Asking only at powers of two keeps the work linear. The final dot is always a reason to ask.
        return scan.doubtful_lines.bit_count() == 1 and not self._could_go_on(scan.start, line.end(2))

    def _could_go_on(self, start: int, end: int) -> bool:
        """Whether `text[start:end]` is a declaration or the beginning of one."""
        if end - start > MAX_DECLARATION_LENGTH:
            return False
        kinds = tokenize(self.text[start:end], self.notation).kinds
        return tables_for(self.notation).accepted(kinds) >= len(kinds) - 1

    def _keyword_at(self, position: int) -> str:
        return self.text[position : _end_of(_KEYWORD, self.text, position)]

    def _indentation(self, start: int) -> int:
        margin = self.margin_start(start)
        first_on_line = margin == 0 or self.text[margin - 1] in "\r\n"
        return len(self.text[margin:start].expandtabs()) if first_on_line else 0

    def _ends_file(self, percent: int, comment_end: int) -> bool:
        """Twelf stops reading at `%.`, even in a line comment."""
        if self.mlf or self.text.startswith("%{", percent):
            return False
        return self.text.find("%.", percent, max(comment_end, percent + 2)) >= 0

    def _is_cut_short(self, start: int, end: int) -> bool:
        """A block comment that Twelf never gets to the end of is a chunk of its own, to carry the error."""
        return not self.mlf and self.text.startswith("%{", start) and end_marker_in(self.text, start, end) >= 0

    def _after_unclosed_comment(self, opening: int, indentation: int) -> int:
        """The next line that starts a declaration. What lies before it is taken for the comment's prose."""
        events = _MLF_EVENT if self.mlf else _TWELF_EVENT
        event = events.search(self.text, opening + 2)
        while event is not None:
            at = event.start()
            position = at + 1
            if event.group(1) is not None and len(event.group(1).expandtabs()) <= indentation:
                return at
            if self.text[at] == "%":
                if self.text[at - 1] in "\r\n" and self._keyword_at(at) in _DIRECTIVES:
                    return at
                position = max(position, self.comments.end_of(at))
            event = events.search(self.text, position)
        return len(self.text)

    def _unfinished(self, scan: "_Scan", limit: int, read_to: int) -> Chunk:
        """The tokens before the first doubtful line, or else before `limit`, without the comments after them."""
        start = scan.start
        tokens = blank_comments(self.text[start : scan.first_doubt or limit])
        end = start + len(tokens.rstrip(SPACES))
        return Chunk(start, end, self.text[start:end], max(read_to, scan.read_to) + 1 - end)


@final
class _Scan:
    """What is known so far of the declaration at `start`."""

    def __init__(self, start: int, indentation: int) -> None:
        self.start = start
        self.indentation = indentation
        self.doubtful_lines = 0
        # The line break before the first line that may start another declaration, or 0.
        self.first_doubt = 0
        # How far the search for the partner of a lone quote went.
        self.read_to = 0


def _leaves_open(text: str) -> bool:
    return text.count("(") + text.count("[") + text.count("{") > text.count(")") + text.count("]") + text.count("}")


def _ends_open(text: str) -> bool:
    """Also if a stray closing bracket makes the numbers even, as in `a ) (b`."""
    return _leaves_open(text) or text.rfind("(") > text.rfind(")")


def _end_of(pattern: re.Pattern[str], text: str, position: int) -> int:
    found = pattern.match(text, position)
    return position if found is None else found.end()
