"""Pieces of regular expressions that the lexer, the splitter and the rules for names must agree on."""

import re
from typing import Final

# The characters themselves, so that they serve `str.strip` too. Python's own white space has some control characters
# that are illegal here, and lacks the byte-order mark.
BLANKS: Final = " \t\f\v\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000\ufeff" + "".join(map(chr, range(0x2000, 0x200B)))
SPACES: Final = BLANKS + "\r\n"
SUPERSCRIPTS: Final = "⁰¹²³⁴⁵⁶⁷⁸⁹"

_RESERVED: Final = SPACES + r'\x00-\x1f\x7f:.()\[\]{}%"'
TWELF_LETTER: Final = f"[^{_RESERVED}]"
MLF_LETTER: Final = f"[^{_RESERVED},^→←{SUPERSCRIPTS}]"

QUOTED: Final = r'"[^"\r\n]*+"'
MLF_BINDER: Final = r"(?:[λΠ]|\\(?!/))"
MLF_NAME: Final = f"(?!{MLF_BINDER}|[?]){MLF_LETTER}++"
RESERVED_WORDS: Final = frozenset(["->", "<-", "=", "_", "type"])

# Shown as they are, these could move the cursor, or make a line read as another.
UNPRINTABLE: Final = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
