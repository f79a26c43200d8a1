"""Finds where a pragma or a declaration other than a module ends, even a broken one.

A sound declaration ends at its `;`, and a pragma or `c : A.` at its dot. A broken one ends before the next line that
starts a declaration. Most keywords that start one stand nowhere else; `let` and `name :` do, so they count only when
indented no further than the broken declaration, and when what follows bears them out.
"""

import re
from typing import Final

from mlctt.syntax.beluga.characters import DECLARING, FLAGS, GAP, LETTER, WORD
from mlctt.syntax.beluga.comments import BelugaComments, blank_comments
from mlctt.syntax.beluga.lexer import NAME, is_pragma, kind_of
from mlctt.syntax.characters import BLANKS, QUOTED, SPACES
from mlctt.syntax.results import Scanner

# With more of them than this a constant counts as broken, which bounds how far the scanner reads ahead.
_MAX_DOUBTFUL_LINES: Final = 64
WHOLE_TEXT: Final = 1 << 40

_KEYWORDS: Final = "|".join([*DECLARING, "end", "--[a-zA-Z]++"])
# Group 1 is the line's margin, and the others tell how it starts: with a keyword, with `let`, or with `name :`.
_LINE: Final = rf"(?<=[\r\n])([{BLANKS}]*+)(?:({_KEYWORDS})(?!{LETTER})|(let)(?!{LETTER})|({WORD}){GAP}:)"
_KEYWORD_LINE: Final = 2
_LET_LINE: Final = 3
_CONSTANT_LINE: Final = 4
# Each pattern starts with a set of characters, which lets `re` skip quickly over everything else.
_CONSTANT_EVENT: Final = re.compile(rf'[%".;\\\r\n](?:(?<![\r\n])|{_LINE})')
_EVENT: Final = re.compile(rf'[%";<>\r\n](?:(?<=[%";])|(?<=<)(?!-)|(?<=>)(?<![-=]>)|{_LINE})')
_SCRIPT_EVENT: Final = re.compile(
    rf'[%";<>{{}}ap\r\n](?:(?<=[%";{{}}])|(?<=<)(?!-)|(?<=>)(?<![-=]>)|{_LINE}'
    rf"|(?<!{LETTER}.)(?:(?<=a)(?:s|nd)|(?<=p)roof)(?!{LETTER}))"
)

_GAP: Final = re.compile(GAP)
_WORD: Final = re.compile(WORD)
_QUOTED: Final = re.compile(QUOTED)
_REST_OF_LINE: Final = re.compile(r"[^\r\n]*+")
_NOT_LF: Final = re.compile(r"[\[\]|⊢,]")
_LET_OR_IN: Final = re.compile(rf"(?<!{LETTER})(?:let|in)(?!{LETTER})")


class Pieces(Scanner):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.comments = BelugaComments(text)
        # The start of each comment that was passed, by its end.
        self.comment_starts: dict[int, int] = {}
        # The end of what has had a say in the current chunk.
        self.read_to = 0
        # Whether the current chunk leaves open a bracket that made the scanner read past other declarations.
        self.is_open = False

    def next_start(self, position: int) -> int:
        """The first token at or after `position`, or the text's length if there is none."""
        while True:
            position = _end_of(_GAP, self.text, position)
            if not self.text.startswith("%", position):
                return position
            end = self._comment_end(position)
            if end < 0:
                return position
            position = end

    def margin_start(self, position: int) -> int:
        """The start of the blanks just before `position`."""
        while position > 0 and self.text[position - 1] in BLANKS:
            position -= 1
        return position

    def word_at(self, position: int) -> str:
        return self.text[position : _end_of(_WORD, self.text, position)]

    def piece_end(self, start: int) -> int:
        """The end of one pragma, or of a declaration that is no module."""
        word = self.word_at(start)
        if word == "--not" or word in FLAGS:
            return start + len(word)
        if is_pragma(word):
            return self._dot_end(start, word)
        if word != "" and kind_of(word) == NAME and self.text.startswith(":", self.token_after(start + len(word))):
            return self._dot_end(start, "")
        end = self._semicolon_end(start, _EVENT)
        return end if self.text.find("proof", start, end) < 0 else self._semicolon_end(start, _SCRIPT_EVENT)

    def _dot_end(self, start: int, pragma: str) -> int:
        """The end of a pragma, or of `c : A.` if `pragma` is empty."""
        text = self.text
        indentation = self.indentation(start)
        binders = 0
        is_typed = False
        doubts = 0
        first_doubt = 0
        position = start
        while True:
            event = _CONSTANT_EVENT.search(text, position)
            if event is None:
                return self._unfinished(first_doubt or len(text), WHOLE_TEXT)
            at: int = event.start()
            position = at + 1
            character = text[at]
            if character == ".":
                if text.startswith(".", position):
                    position += 1
                elif binders > 0:
                    if not is_typed or text[self._code_end(at) - 1] == ")":
                        binders -= 1
                        is_typed = False
                elif not self._qualifies(at, pragma):
                    if first_doubt > 0 and self._is_open(start, at):
                        return self._unfinished(first_doubt, position)
                    return position
            elif character == "\\":
                binders += 1
                is_typed = text.startswith("(", self.next_start(position))
            elif character == ";":
                return self._unfinished(first_doubt, position) if first_doubt > 0 else position
            elif character == "%" or character == '"':
                position = self._after_comment_or_string(at)
            elif event.lastindex != _CONSTANT_LINE:
                return self._unfinished(first_doubt or at, event.end())
            elif pragma != "" and pragma != "--query":
                return self._unfinished(at, event.end())
            elif _width(event.group(1)) <= indentation and text.find(":", start, at) >= 0:
                doubts += 1
                first_doubt = first_doubt or at
                self.is_open = self.is_open or doubts > _MAX_DOUBTFUL_LINES
                if doubts > _MAX_DOUBTFUL_LINES or not self._is_open(start, at):
                    return self._unfinished(first_doubt, event.end())

    def _qualifies(self, dot: int, pragma: str) -> bool:
        """Whether the dot is that of `M.c`, rather than a final one with the next declaration right after it."""
        word = self.word_at(dot + 1)
        if word == "":
            return False
        following = self.token_after(dot + 1 + len(word))
        if kind_of(word) != NAME:
            return False
        if pragma != "" and pragma != "--query":
            return not self.text.startswith(":", following)
        return self.text[self._code_end(dot) - 1] != ")" and not self._follows(dot, "type")

    def _semicolon_end(self, start: int, events: re.Pattern[str]) -> int:
        """A `;` ends nothing in a tuple `<M; N>`, nor in a script, between braces or after `as x`."""
        text = self.text
        indentation = self.indentation(start)
        angles = 0
        braces = 0
        in_script = False
        in_step = False
        last_let = 0
        position = start
        while True:
            event = events.search(text, position)
            if event is None:
                return self._unfinished(len(text), WHOLE_TEXT)
            at: int = event.start()
            position = at + 1
            character = text[at]
            if character == ";":
                if angles > 0:
                    continue
                if last_let > 0 and self._lacks_in(last_let, at):
                    return self._unfinished(last_let, position)
                if not in_script or (braces == 0 and not in_step):
                    return position
                in_step = False
                last_let = 0
            elif character == "%" or character == '"':
                position = self._after_comment_or_string(at)
            elif character == "<":
                angles += 1
            elif character == ">":
                angles = max(0, angles - 1)
            elif character == "\n" or character == "\r":
                form = event.lastindex
                if form == _KEYWORD_LINE:
                    if not self._follows(at, "of" if event.group(2) == "--not" else "and"):
                        return self._unfinished(at, event.end())
                elif _width(event.group(1)) <= indentation:
                    if form == _LET_LINE:
                        if text[self._code_end(at) - 1] == ";":
                            return self._unfinished(at, event.end())
                        last_let = at
                        angles = 0
                    elif self._is_constant(event.start(_CONSTANT_LINE)):
                        return self._unfinished(at, event.end())
            elif character == "{":
                braces += 1
                in_step = False
            elif character == "}":
                braces = max(0, braces - 1)
            elif character == "p":
                in_script = True
            elif text.startswith("as", at):
                in_step = True
            else:
                in_script = False

    def _is_constant(self, start: int) -> bool:
        """Whether `c : A.` stands at `start`. No other declaration has a final dot in it."""
        text = self.text
        binders = 0
        position = start
        while True:
            event = _CONSTANT_EVENT.search(text, position)
            if event is None:
                self.note_read(WHOLE_TEXT)
                return False
            at: int = event.start()
            position = at + 1
            self.note_read(event.end() + 1)
            character = text[at]
            if character == "%" or character == '"':
                position = self._after_comment_or_string(at)
            elif character == "\\":
                binders += 1
            elif character != ".":
                # Stopping at any line that may start a declaration keeps the work linear.
                return False
            elif binders > 0:
                binders -= 1
            elif self.word_at(position) == "":
                code = blank_comments(text[start:at])
                return _balance(code) == 0 and _NOT_LF.search(code) is None and not self._is_projection(at)

    def _is_projection(self, dot: int) -> bool:
        return dot + 1 < len(self.text) and self.text[dot + 1] in ".0123456789"

    def _lacks_in(self, start: int, end: int) -> bool:
        words = _LET_OR_IN.findall(blank_comments(self.text[start:end]))
        return words.count("let") > words.count("in")

    def _is_open(self, start: int, end: int) -> bool:
        return _balance(blank_comments(self.text[start:end])) > 0

    def _after_comment_or_string(self, at: int) -> int:
        if self.text[at] == "%":
            return max(at + 1, self._comment_end(at))
        end = _end_of(_QUOTED, self.text, at)
        if end == at:
            self.note_read(_end_of(_REST_OF_LINE, self.text, at) + 1)
        return max(at + 1, end)

    def _comment_end(self, start: int) -> int:
        end = self.comments.end_of(start)
        if end < 0:
            self.note_read(WHOLE_TEXT)
        else:
            self.comment_starts[end] = start
        return end

    def token_after(self, position: int) -> int:
        """`next_start`, for a word that has a say in the current chunk."""
        position = self.next_start(position)
        self.note_read(_end_of(_WORD, self.text, position) + 1)
        return position

    def _code_end(self, position: int) -> int:
        """The end of the last token before `position`, which the scanner has reached."""
        while True:
            if position in self.comment_starts:
                position = self.comment_starts[position]
            elif position > 0 and self.text[position - 1] in SPACES:
                position -= 1
            else:
                return position

    def _follows(self, position: int, word: str) -> bool:
        start = self._code_end(position) - len(word)
        return start >= 0 and self.word_at(start) == word and (start == 0 or self.word_at(start - 1) == "")

    def indentation(self, start: int) -> int:
        margin = self.margin_start(start)
        return _width(self.text[margin:start]) if margin == 0 or self.text[margin - 1] in "\r\n" else 0

    def _unfinished(self, limit: int, read_to: int) -> int:
        self.note_read(read_to + 1)
        return self._code_end(limit)

    def note_read(self, position: int) -> None:
        self.read_to = max(self.read_to, position)


def _width(margin: str) -> int:
    return len(margin.expandtabs())


def _balance(code: str) -> int:
    return code.count("(") + code.count("{") - code.count(")") - code.count("}")


def _end_of(pattern: re.Pattern[str], text: str, position: int) -> int:
    found = pattern.match(text, position)
    return position if found is None else found.end()
