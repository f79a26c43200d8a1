"""The engine with no protocol around it, and every question that an editor asks as the user types."""

import functools
import itertools
from contextlib import suppress

from mlctt.ide.completion import completions_at
from mlctt.ide.definition import definition_at
from mlctt.ide.folding import folds_of
from mlctt.ide.formatting import indentation_edits
from mlctt.ide.goals import goals_at
from mlctt.ide.hints import Hinter, HintKind
from mlctt.ide.holes import actions
from mlctt.ide.holes.extract import extract
from mlctt.ide.holes.open_hole import span_at
from mlctt.ide.hover import hover_at
from mlctt.ide.quick_fixes import fixes_between
from mlctt.ide.references import highlights_at
from mlctt.ide.rename import CannotRename, rename
from mlctt.ide.selection import selections_at
from mlctt.ide.signature_help import signature_at
from mlctt.ide.source.constants import category_at, written_type
from mlctt.ide.symbols import symbols_of
from mlctt.ide.tokens import Highlighter
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.files.documents import key_of
from mlctt.workspace.files.text import Text
from mlctt.workspace.runtime import never, run_deep
from mlctt.workspace.workspace import Workspace


def on_deep_stack(test):
    @functools.wraps(test)
    def run(*args, **named):
        run_deep(lambda: test(*args, **named))

    return run


class Desk:
    """One buffer, in whatever project its path belongs to. Nothing is written to the disk."""

    def __init__(self, path, text=""):
        self.key = key_of(path)
        self.workspace = Workspace()
        self.workspace.open(self.key, Text(text))
        self._highlighter = Highlighter()
        self._hinter = Hinter()

    @property
    def unit(self):
        return self.workspace.unit(self.key)

    def set_text(self, text):
        """Checks the file, and returns its diagnostics."""
        self.workspace.change(self.key, Text(text))
        unit = self.unit
        project_of(unit).check_unit(unit)
        return self.workspace.diagnostics(self.key)

    def survive(self, text, cursor, thoroughly=True):
        """No question may raise, no answer may point outside the text, and no diagnostic may be `internal`."""
        try:
            assert [found.message for found in self.set_text(text) if found.code == "internal"] == []
            spans = [*self._ask_at(cursor), *(self._ask_more(cursor) if thoroughly else [])]
            assert [span for span in spans if not 0 <= span[0] <= span[1] <= len(text)] == []
        except Exception as error:
            error.add_note(f"in {self.key}, at {text[max(cursor - 300, 0) : cursor] + '‸' + text[cursor:][:150]!r}")
            raise

    def _ask_at(self, cursor):
        unit = self.unit
        answers = [hover_at(unit, cursor, never), completions_at(unit, cursor, never), *goals_at(unit, cursor, never)]
        yield from ((answer.start, answer.end) for answer in answers if answer is not None)
        for fix in fixes_between(unit, cursor, cursor, never):
            yield from ((fix.item.start + edit.start, fix.item.start + edit.end) for edit in fix.edits)
        span = None if unit.notation.has_programs else span_at(unit, cursor, cursor, never)
        for offer in [actions.fill, actions.introduce, actions.refine, extract] if span else []:
            for action in actions.offered(offer, span, never):
                yield from ((span.item.start + edit.start, span.item.start + edit.end) for edit in action.edits)

    def _ask_more(self, cursor):
        unit = self.unit
        item = unit.item_at(cursor)
        start, end = (item.start, item.end) if item else (cursor, cursor)
        if signature := signature_at(unit, cursor, never):
            assert 0 <= signature.active < len(signature.parameters)
        if definition := definition_at(unit, cursor):
            yield definition.use.span
        tokens = self._highlighter.tokens(unit, start, end, never, never)
        assert all(one.start < one.end <= other.start for one, other in itertools.pairwise(tokens))
        yield from ((token.start, token.end) for token in tokens)
        for hint in self._hinter.hints(unit, start, end, set(HintKind), never, never):
            yield hint.offset, hint.offset
        yield from (place.span for place in highlights_at(unit, cursor, never))
        yield from selections_at(unit, cursor)
        yield from (edit[:2] for edit in indentation_edits(unit, start, end, never))
        for place in symbols_of(unit):
            if place.item is item:
                assert category_at(place) and len(written_type(place, 80)) <= 80
                yield place.span
        assert all(fold.last_line < unit.text.line_count for fold in folds_of(unit))
        with suppress(CannotRename):
            replacements = rename(self.workspace, unit, cursor, "Renamed", [], never)
            yield from ((it.start, it.end) for it in replacements if it.unit.key == self.key)
