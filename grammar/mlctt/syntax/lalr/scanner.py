"""Finds where one declaration ends, even a broken one.

A sound declaration ends at its final dot. A broken one ends before the next line that looks like the start of a
declaration: `name :`, `name =` or a directive, indented no further than the broken one. Such a line can also stand
inside a sound declaration, so the grammar is asked whenever one is met, which in real files is rare.
"""

import re
from typing import Final, final

from mlctt.syntax.characters import BLANKS, MLF_BINDER, MLF_LETTER, QUOTED, SPACES, TWELF_LETTER
from mlctt.syntax.comments import NOT_A_COMMENT, UNCLOSED, Comments, blank_comments
from mlctt.syntax.lalr.grammar import Grammar
from mlctt.syntax.lalr.tables import tables_for
from mlctt.syntax.lalr.terminals import TWELF_DIRECTIVES
from mlctt.syntax.limits import MAX_DECLARATION_LENGTH
from mlctt.syntax.results import Chunk, Scanner

_DIRECTIVES: Final = frozenset([*TWELF_DIRECTIVES, "%import"])
# With more of them than this a declaration counts as broken, which bounds how far the scanner reads ahead.
_MAX_DOUBTFUL_LINES: Final = 64
_WHOLE_TEXT: Final = 1 << 40


def line_events(characters: str, name: str, letter: str) -> re.Pattern[str]:
    """Finds `%`, a quote, a dot, one of `characters`, or the break before a line that starts as a declaration does.

    It starts with a set of characters, which lets `re` skip quickly over everything else.
    """
    head = rf"(?=([{BLANKS}]*+)(?!(?:->|<-|=|type)(?!{letter}))(?:{name})[{SPACES}]*+(:|=(?!{letter})))"
    return re.compile(rf'[%".{characters}\r\n](?:(?<![\r\n])|{head})')


_GAP: Final = re.compile(f"[{SPACES}]*+")
_QUOTED: Final = re.compile(QUOTED)
_REST_OF_LINE: Final = re.compile(r"[^\r\n]*+")
_KEYWORD: Final = re.compile(f"%{TWELF_LETTER}*+")
_BINDER: Final = re.compile(f"(?<!{MLF_LETTER}){MLF_BINDER}")
_EMPTY_LINE: Final = re.compile(rf"(?:\n|\r(?!\n))[{BLANKS}]*+[\r\n]")
_AWAITS_NAME: Final = re.compile(
    r"(?:%(?:abbrev|clause|block|theorem|define|solve|trustme|fquery)|%query(?:tabled)?\s+\S+\s+\S+)\Z"
)


class LalrScanner(Scanner):
    """`events` come from `line_events`. The last methods are for a notation to override."""

    def __init__(self, text: str, grammar: Grammar, events: re.Pattern[str]) -> None:
        super().__init__(text)
        self.grammar = grammar
        self.events = events
        self.comments = Comments(text)

    def next_start(self, position: int) -> int:
        text = self.text
        while True:
            position = _end_of(_GAP, text, position)
            if not text.startswith("%", position):
                return position
            end = self.comments.end_of(position)
            if self.ends_file(position, end):
                return len(text)
            if end < 0 or self.is_cut_short(position, end):
                return position
            position = end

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
        events = self.events_after(keyword)
        module = events is not self.events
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
                if depth > 0 or self.joins_names(at):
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
                if self.ends_file(at, end):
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
            if not self.awaits_type(before) and _EMPTY_LINE.search(self.text, scan.start + len(before), line.end()):
                return True
            if self.starts_declaration(line.group(2)):
                return True
        scan.first_doubt = scan.first_doubt or line.start()
        # Asking only at powers of two keeps the work linear. The final dot is always a reason to ask.
        return scan.doubtful_lines.bit_count() == 1 and not self._could_go_on(scan.start, line.end(2))

    def _could_go_on(self, start: int, end: int) -> bool:
        """Whether `text[start:end]` is a declaration or the beginning of one."""
        if end - start > MAX_DECLARATION_LENGTH:
            return False
        kinds = self.grammar.tokenize(self.text[start:end]).kinds
        return tables_for(self.grammar).accepted(kinds) >= len(kinds) - 1

    def _keyword_at(self, position: int) -> str:
        return self.text[position : _end_of(_KEYWORD, self.text, position)]

    def _indentation(self, start: int) -> int:
        margin = self.margin_start(start)
        first_on_line = margin == 0 or self.text[margin - 1] in "\r\n"
        return len(self.text[margin:start].expandtabs()) if first_on_line else 0

    def _after_unclosed_comment(self, opening: int, indentation: int) -> int:
        """The next line that starts a declaration. What lies before it is taken for the comment's prose."""
        event = self.events.search(self.text, opening + 2)
        while event is not None:
            at = event.start()
            position = at + 1
            if event.group(1) is not None and len(event.group(1).expandtabs()) <= indentation:
                return at
            if self.text[at] == "%":
                if self.text[at - 1] in "\r\n" and self._keyword_at(at) in _DIRECTIVES:
                    return at
                position = max(position, self.comments.end_of(at))
            event = self.events.search(self.text, position)
        return len(self.text)

    def _unfinished(self, scan: "_Scan", limit: int, read_to: int) -> Chunk:
        """The tokens before the first doubtful line, or else before `limit`, without the comments after them."""
        start = scan.start
        tokens = blank_comments(self.text[start : scan.first_doubt or limit])
        end = start + len(tokens.rstrip(SPACES))
        return Chunk(start, end, self.text[start:end], max(read_to, scan.read_to) + 1 - end)

    def events_after(self, keyword: str) -> re.Pattern[str]:
        """Other than `events` for a module, whose braces hold declarations."""
        return self.events

    def joins_names(self, dot: int) -> bool:
        return False

    def awaits_type(self, before: str) -> bool:
        """Whether a declaration goes on after `before`, even over an empty line."""
        return False

    def starts_declaration(self, sign: str) -> bool:
        """Whether a line with a name and this sign does so for sure, outside brackets."""
        return False

    def ends_file(self, percent: int, comment_end: int) -> bool:
        return False

    def is_cut_short(self, start: int, end: int) -> bool:
        """Whether a comment is a chunk of its own, to carry an error."""
        return False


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
