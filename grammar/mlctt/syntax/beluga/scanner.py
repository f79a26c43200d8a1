"""Cuts a document into chunks: a declaration, with the pragmas before it that speak of it, or a whole module."""

from typing import Final, final

from mlctt.syntax.beluga.characters import FIXITIES
from mlctt.syntax.beluga.lexer import NAME, is_pragma, kind_of, tokenize
from mlctt.syntax.beluga.names import names_in, subject
from mlctt.syntax.beluga.pieces import WHOLE_TEXT, Pieces
from mlctt.syntax.results import Chunk

_UNCLOSED: Final = -1


def split(text: str) -> list[Chunk]:
    return BelugaScanner(text).chunks_from(0)


@final
class BelugaScanner(Pieces):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        # All by their starts, so that neither nested modules nor a long run of pragmas is read again and again.
        self.module_ends: dict[int, int] = {}
        self.modules_read_to: dict[int, int] = {}
        self.runs: dict[int, _Run] = {}

    def chunks_from(self, position: int) -> list[Chunk]:
        chunks: list[Chunk] = []
        position = self.next_start(position)
        while position < len(self.text):
            chunk = self.chunk_at(position)
            chunks.append(chunk)
            position = self.next_start(chunk.end)
        return chunks

    def chunk_at(self, start: int) -> Chunk:
        self.read_to = start
        self.is_open = False
        end = self.entry_end(start)
        return Chunk(start, end, self.text[start:end], max(self.read_to - end, 1), self.is_open)

    def entry_end(self, start: int) -> int:
        """The end of a declaration together with the pragmas before it that speak of it."""
        word = self.word_at(start)
        if word == "--not":
            following = self.token_after(start + len(word))
            return self._declaration_end(following) if self._is_entry(following) else start + len(word)
        if word in FIXITIES:
            end = self.piece_end(start)
            run = self.runs.get(start) or self._run_from(start)
            self.note_read(run.read_to)
            return run.end if subject(tokenize(self.text[start:end])) in run.names else end
        return self._declaration_end(start)

    def pragmas_before(self, start: int, end: int) -> list[tuple[int, int]]:
        """The spans of the pragmas of the entry from `start` to `end` that stand before its declaration."""
        spans: list[tuple[int, int]] = []
        while True:
            word = self.word_at(start)
            if word != "--not" and word not in FIXITIES:
                return spans
            pragma_end = self.piece_end(start)
            following = self.next_start(pragma_end)
            if following >= end:
                return spans
            spans.append((start, pragma_end))
            if word == "--not":
                return spans
            start = following

    def header_end(self, start: int) -> int:
        """The end of `module M = struct`, or of as much of that as stands at `start`."""
        end = start + len("module")
        position = self.token_after(end)
        word = self.word_at(position)
        if word != "" and kind_of(word) == NAME:
            end = position + len(word)
        for expected in ("=", "struct"):
            position = self.token_after(end)
            if self.word_at(position) == expected:
                end = position + len(expected)
        return end

    def _declaration_end(self, start: int) -> int:
        if self.word_at(start) != "module":
            return self.piece_end(start)
        if start not in self.module_ends:
            self._match_modules(start)
        end = self.module_ends[start]
        if end != _UNCLOSED:
            self.note_read(self.modules_read_to[start])
            return end
        self.note_read(WHOLE_TEXT)
        return self._unclosed_module_end(start)

    def _match_modules(self, start: int) -> None:
        """Finds the end of the module at `start`, and of each one in it."""
        opened = [start]
        end = self.header_end(start)
        while len(opened) > 0:
            position = self.token_after(end)
            if position == len(self.text):
                break
            word = self.word_at(position)
            if word == "module":
                opened.append(position)
                end = self.header_end(position)
            elif word == "end":
                following = self.token_after(position + len(word))
                end = following + 1 if self.text.startswith(";", following) else position + len(word)
                self.modules_read_to[opened[-1]] = self.read_to
                self.module_ends[opened.pop()] = end
            else:
                end = self.piece_end(position)
        for unclosed in opened:
            self.module_ends[unclosed] = _UNCLOSED

    def _unclosed_module_end(self, start: int) -> int:
        """It keeps the members that are indented further than itself, up to the next module that has no end."""
        indentation = self.indentation(start)
        end = self.header_end(start)
        position = self.next_start(end)
        while position < len(self.text) and self.indentation(position) > indentation:
            end_of_member = self.module_ends.get(position)
            if end_of_member == _UNCLOSED:
                break
            end = self.piece_end(position) if end_of_member is None else end_of_member
            position = self.next_start(end)
        return end

    def _run_from(self, start: int) -> "_Run":
        run = _Run()
        position = start
        while self.word_at(position) in FIXITIES:
            self.runs[position] = run
            position = self.token_after(self.piece_end(position))
        if self.word_at(position) == "--not":
            position = self.token_after(position + len("--not"))
        word = self.word_at(position)
        if self._is_entry(position) and word != "module" and not is_pragma(word):
            run.end = self.piece_end(position)
            run.names = set(names_in(self.text[position : run.end]))
            self.note_read(run.end + 1)
        run.read_to = self.read_to
        return run

    def _is_entry(self, position: int) -> bool:
        return position < len(self.text) and self.word_at(position) != "end"


@final
class _Run:
    """What follows a run of fixity pragmas: the `names` of the next declaration, and its `end`."""

    def __init__(self) -> None:
        self.names: set[str] = set()
        self.end = 0
        self.read_to = 0
