"""Where Twelf ends a declaration, and a file."""

import re
from typing import Final, final

from mlctt.syntax.characters import TWELF_LETTER
from mlctt.syntax.comments import end_marker_in
from mlctt.syntax.lalr.scanner import LalrScanner, line_events
from mlctt.syntax.lalr.terminals import MODULE_DIRECTIVES

EVENTS: Final = line_events("", f"{TWELF_LETTER}++", TWELF_LETTER)
_MODULE_EVENTS: Final = line_events("{}", f"{TWELF_LETTER}++", TWELF_LETTER)
_QUALIFYING_DOT: Final = re.compile(
    rf"(?<={TWELF_LETTER})\.(?={TWELF_LETTER})(?<!(?<!{TWELF_LETTER})type\.)(?<!(?<!{TWELF_LETTER})_\.)"
)
_AWAITS_TYPE: Final = re.compile(rf"(?:[:}}]|(?<!{TWELF_LETTER})(?:->|<-))\Z")


@final
class TwelfScanner(LalrScanner):
    def events_after(self, keyword: str) -> re.Pattern[str]:
        return _MODULE_EVENTS if keyword in MODULE_DIRECTIVES else self.events

    def joins_names(self, dot: int) -> bool:
        return _QUALIFYING_DOT.match(self.text, dot) is not None

    def awaits_type(self, before: str) -> bool:
        return _AWAITS_TYPE.search(before, max(0, len(before) - 3)) is not None

    def starts_declaration(self, sign: str) -> bool:
        return sign == ":"

    def ends_file(self, percent: int, comment_end: int) -> bool:
        """Twelf stops reading at `%.`, even in a line comment."""
        text = self.text
        return not text.startswith("%{", percent) and text.find("%.", percent, max(comment_end, percent + 2)) >= 0

    def is_cut_short(self, start: int, end: int) -> bool:
        """So it never gets to the end of a block comment that holds one."""
        return self.text.startswith("%{", start) and end_marker_in(self.text, start, end) >= 0
