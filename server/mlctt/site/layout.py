"""What every page has around its own content."""

from typing import Final

from mlctt.site.markup import escaped
from mlctt.site.pages import FRONT

STYLE: Final = "site.css"
SCRIPT: Final = "site.js"
# Should any markup get through, it can still run nothing and fetch nothing.
_POLICY: Final = (
    "default-src 'none'; script-src 'self' file:; style-src 'self' file:; img-src data:; "
    "base-uri 'none'; form-action 'none'"
)


def document(project: str, title: str, contents: str, main: str, data: str = "") -> str:
    """`title` is empty on the front page. `contents` are the items of the side bar; `data` names the hovers' script."""
    place = f'<span class="place">{escaped(title)}</span>' if title else ""
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta name="referrer" content="no-referrer">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escaped(f"{title} · {project}" if title else project)}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="{STYLE}">
<script defer src="{SCRIPT}"></script>
</head>
<body data-page="{data}">
<a class="skip" href="#.main">Skip to the content</a>
<header><a class="home" href="{FRONT}.html">{escaped(project)}</a>{place}
<input type="search" placeholder="Search" aria-label="Search" aria-keyshortcuts="/" autocomplete="off"
 autocapitalize="off" spellcheck="false" hidden></header>
<nav aria-label="Contents"><details open><summary>Contents</summary><ul>
{contents}</ul></details></nav>
<main id=".main">
{main}</main>
</body>
</html>"""


def badge(status: str, address: str = "") -> str:
    """Its text is drawn by the style sheet when it stands in code, so that it is not copied with that."""
    if address:
        return f'<a class="status {status}" href="{address}" aria-label="{status}: what it rests on"></a>'
    return f'<span class="status {status}">{status}</span>'


def contents_item(address: str, text: str, status: str = "", style: str = "") -> str:
    dot = f'<span class="dot {status}" title="{status}"></span>' if status else ""
    return f'<li{style and f" class={style}"}><a href="{address}">{escaped(text)}</a>{dot}</li>\n'
