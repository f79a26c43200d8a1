"""Literate comments as Markdown. All that the author wrote stays text, and nothing is fetched."""

import re
import textwrap
from functools import cache
from typing import TYPE_CHECKING, Final, NamedTuple

if TYPE_CHECKING:
    from markdown_it import MarkdownIt

_DELIMITERS: Final = (("%{{", "}}%"), ("%{!", "!}%"))
"""Beluga's, and those of the Twelf wiki."""
_ADDRESS: Final = re.compile(r"(?i)https?://[^/]|mailto:")
_OUTLINED: Final = ("h1", "h2", "h3")


class Prose(NamedTuple):
    """`headings` has the anchor and the text of each."""

    html: str
    headings: list[tuple[str, str]]


def is_literate(comment: str) -> bool:
    return len(comment) >= 6 and any(comment.startswith(one) and comment.endswith(other) for one, other in _DELIMITERS)


def rendered(comment: str, offset: int) -> Prose:
    first, _, rest = re.sub(r"\r\n?", "\n", comment[3:-3]).partition("\n")
    markdown = _markdown()
    tokens = markdown.parse(f"{first.strip()}\n{textwrap.dedent(rest)}")
    headings: list[tuple[str, str]] = []
    for position, token in enumerate(tokens):
        if token.type == "heading_open" and token.tag in _OUTLINED:
            words = [it.content for it in tokens[position + 1].children or [] if it.type in ("text", "code_inline")]
            headings.append((f".h{offset}.{len(headings)}", "".join(words)))
            token.attrSet("id", headings[-1][0])
        if side := str(token.attrs.pop("style", "")).removeprefix("text-align:"):
            token.attrSet("class", side)  # The pages' policy forbids inline styles.
    return Prose(markdown.renderer.render(tokens, markdown.options, {}), headings)


@cache
def _markdown() -> "MarkdownIt":
    from markdown_it import MarkdownIt  # Slow to import, and many projects have no prose.

    class Guarded(MarkdownIt):
        def validateLink(self, url: str) -> bool:
            """A relative address has no target in the site."""
            return _ADDRESS.match(url) is not None

    return Guarded("commonmark", {"html": False}).enable(["table", "strikethrough"]).disable("image")
