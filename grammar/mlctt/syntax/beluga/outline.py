"""What a chunk is and which names it exports, without parsing it."""

from typing import Final

from mlctt.syntax.beluga import lexer
from mlctt.syntax.beluga.characters import DECLARING, FIXITIES, FLAGS
from mlctt.syntax.beluga.lexer import tokenize
from mlctt.syntax.beluga.names import names_in, subject
from mlctt.syntax.beluga.scanner import BelugaScanner
from mlctt.syntax.limits import MAX_DECLARATION_LENGTH
from mlctt.syntax.results import COVERAGE, NO_STRENGTHENING, OPEN_SCOPE, Kind, Outline

# What pragmas export. No name holds a `%`.
OPENED: Final = "%opened"
"""The last `--open`. Its symbol links to the `earlier` ones, and so does each symbol that is declared after it."""
ASSOCIATIVITY: Final = "%assoc"

_EXPORTS: Final = {
    "--open": [OPENED, OPEN_SCOPE],
    "--abbrev": [OPEN_SCOPE],
    "--assoc": [ASSOCIATIVITY],
    "--coverage": [COVERAGE],
    "--nostrengthen": [NO_STRENGTHENING],
}
_KINDS: Final = {
    **dict.fromkeys([*DECLARING, "let", "--abbrev"], Kind.DECLARATION),
    **dict.fromkeys([*FIXITIES, *FLAGS, "--name", "--assoc", "--open"], Kind.ATTRIBUTE),
    "--query": Kind.QUERY,
    "--import": Kind.IMPORT,
}


def outline(text: str) -> Outline:
    """With pragmas before it, a declaration has the outline that it has without them, and their subjects last."""
    scanner = BelugaScanner(text)
    start = scanner.next_start(0)
    pragmas = scanner.pragmas_before(start, len(text))
    if len(pragmas) > 0:
        start = scanner.next_start(pragmas[-1][1])
    found = _bare(text[start:], scanner.word_at(start))
    found.names.extend(_EXPORTS.get(found.keyword, []))
    for first, last in pragmas:
        name = subject(tokenize(text[first : min(last, first + MAX_DECLARATION_LENGTH)]))
        if name != "" and name not in found.names:
            found.names.append(name)
    return found


def _bare(text: str, keyword: str) -> Outline:
    kind = _KINDS.get(keyword)
    if kind is None:
        names = names_in(text)
        return Outline(Kind.DECLARATION if len(names) > 0 else Kind.UNKNOWN, "", names, "")
    if kind is Kind.DECLARATION:
        return Outline(kind, keyword, names_in(text), "")
    tokens = tokenize(text[:MAX_DECLARATION_LENGTH])
    if kind is Kind.IMPORT and tokens.kinds[1] == lexer.STRING:
        return Outline(kind, keyword, [], tokens.texts[1][1:-1])
    name = subject(tokens) if keyword == "--name" or keyword in FIXITIES else ""
    return Outline(kind, keyword, [] if name == "" else [name], "")
