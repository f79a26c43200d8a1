"""Pieces of regular expressions that the lexer, the scanner and the outline must agree on."""

from typing import Final

from mlctt.syntax.characters import SPACES

_RESERVED: Final = SPACES + r'\x00-\x1f\x7f.,:;%|"\\()\[\]{}<>⊢'
LETTER: Final = f"[^{_RESERVED}]"
# A name or a keyword. `=`, `*`, `→` and the like are symbols only when they stand alone.
WORD: Final = f"[^{_RESERVED}0-9#$]{LETTER}*+"
GAP: Final = f"[{SPACES}]*+"
DECLARING: Final = ("LF", "inductive", "stratified", "coinductive", "schema", "typedef", "rec", "proof", "module")
FIXITIES: Final = ("--infix", "--prefix", "--postfix")
FLAGS: Final = ("--coverage", "--warncoverage", "--nostrengthen")
# Of Beluga before 1.1. They are names now.
OLD_KEYWORDS: Final = ("datatype", "codatatype")
