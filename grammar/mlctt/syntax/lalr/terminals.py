"""The tokens of the lark grammars. A token's kind is the index of its terminal in `TERMINALS`."""

from typing import Final

_CLASSES: Final = ["NAME", "QUOTED", "HOLE", "LEVEL", "ILLEGAL", "$END"]
SYMBOLS: Final = [".", ":", "=", "(", ")", "[", "]", "{", "}", "->", "<-", "_", "type"]
MLF_SYMBOLS: Final = [",", "\\", "Π"]
CLAIM_DIRECTIVES: Final = [
    *["%mode", "%unique", "%covers", "%worlds", "%total", "%terminates", "%reduces"],
    *["%assert", "%freeze", "%thaw", "%subord"],
]
_COMMON_DIRECTIVES: Final = [
    *["%abbrev", "%infix", "%prefix", "%postfix", "%name"],
    *["%define", "%solve", "%query", "%deterministic"],
    *["%block", "%theorem", "%trustme", *CLAIM_DIRECTIVES],
]
_TWELF_METATHEORY: Final = ["%prove", "%establish", "%tabled", "%keepTable", "%compile"]
METATHEORY_DIRECTIVES: Final = [*CLAIM_DIRECTIVES, *_TWELF_METATHEORY]
MODULE_DIRECTIVES: Final = ["%sig", "%struct", "%where", "%include", "%open"]
MLF_DIRECTIVES: Final = [*_COMMON_DIRECTIVES, "%import"]
TWELF_DIRECTIVES: Final = [
    *_COMMON_DIRECTIVES,
    *["%clause", "%querytabled", "%fquery", "%use"],
    *_TWELF_METATHEORY,
    *MODULE_DIRECTIVES,
]
# These are names wherever the grammar has no other use for them.
SOFT_KEYWORDS: Final = [
    *["left", "right", "none", "some", "block", "pi", "forallG", "forall*", "forall", "exists", "true"],
    *["|", "<", "<="],
]

TERMINALS: Final = [*_CLASSES, *SYMBOLS, *MLF_SYMBOLS, *TWELF_DIRECTIVES, "%import", *SOFT_KEYWORDS]
KINDS: Final = {terminal: kind for kind, terminal in enumerate(TERMINALS)}

NAME: Final = 0
QUOTED_NAME: Final = 1
HOLE: Final = 2
LEVEL: Final = 3
ILLEGAL: Final = 4
END: Final = 5
FIRST_SOFT_KEYWORD: Final = len(TERMINALS) - len(SOFT_KEYWORDS)


def is_name(kind: int) -> bool:
    return kind == NAME or kind >= FIRST_SOFT_KEYWORD
