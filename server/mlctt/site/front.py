"""The front page: a summary, what is wrong, and the theorems. A very long list goes on in further pages."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import Final, NamedTuple

from mlctt.ide.source.uses import Category
from mlctt.ide.theorems import described
from mlctt.report.declarations import ERROR, OK
from mlctt.report.theorems import STATUSES
from mlctt.site.layout import badge, contents_item, document
from mlctt.site.markup import escaped, visible
from mlctt.site.pages import Pages
from mlctt.site.theorems import Node, Theorems, front_name
from mlctt.workspace.batch import FileReport
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.runtime import version

MAX_PROBLEMS: Final = 200
"""That are listed. A page of source shows as many of each severity."""
MAX_UNCLAIMED: Final = 200
MAX_MAIN_RESULTS: Final = 6
MIN_FOR_MAIN_RESULTS: Final = 12
_QUOTED: Final = re.compile("`([^`]+)`")
_MEANINGS: Final = {
    "proved": "Every check passed, for it and for all that it rests on.",
    "trusted": "It, or something that it rests on, is taken on trust. All else passed.",
    "incomplete": "It has a hole, or rests on something that is not proved.",
    "failed": "It has an error of its own.",
}


class Problem(NamedTuple):
    """An error or a hole. One in a `.cfg` has no `address`."""

    address: str
    where: str
    message: str
    is_error: bool


class Front:
    def __init__(self, project: str, pages: Pages, theorems: Theorems) -> None:
        self.problems: list[Problem] = []
        self._project, self._pages, self._theorems = project, pages, theorems
        self._statuses: Counter[str] = Counter()
        self._lines = 0

    def add(self, report: FileReport, unit: Unit | None) -> None:
        self._statuses.update(row.status for row in report.declared)
        self._lines += report.text.line_of(len(report.text.string) - 1) + 1 if unit else 0
        for number, it in enumerate(report.diagnostics):
            if it.severity == ERROR or it.code == "hole":
                address = "" if unit is None else f"{self._pages.page_at(unit, it.start).name}#.d{number}"
                where = f"{self._pages.path_of(report.key)}:{report.text.line_of(it.start) + 1}"
                self.problems.append(Problem(address, where, it.message.partition("\n")[0][:200], it.severity == ERROR))

    def pages(self, cones: list[int], found: list[list[str]]) -> Iterator[tuple[str, str]]:
        """The name and the text of each. `found` has the search's rows for what is no theorem."""
        stated = self._theorems.stated
        fronts = sorted({1, *(node.front for node in stated)})
        contents = self._contents(stated)
        for number in fronts:
            main = self._summary(stated) + self._problems() + self._main_results(stated, cones) if number == 1 else ""
            main += "<h2>Theorems</h2>\n" if stated else self._files()
            if len(fronts) > 1:
                links = [f'<a href="{front_name(it)}">{it}</a>' if it != number else str(it) for it in fronts]
                main += f"<p>Page {' '.join(links)}</p>\n"
            for path, nodes in groupby([it for it in stated if it.front == number], key=lambda node: node.path):
                entries = "".join(_entry(node, cones[node.number]) for node in nodes)
                main += f'<section class="file"><h3>{escaped(path)}</h3>\n{entries}</section>\n'
            main += _unclaimed(found) if number == fronts[-1] else ""
            main += f"<footer>Checked and written by mlctt {escaped(version())}</footer>\n"
            yield front_name(number), visible(document(self._project, "", contents, main))

    def _contents(self, stated: list[Node]) -> str:
        worst: dict[str, str] = {}
        for node in stated:
            worst[node.path] = max(worst.get(node.path, node.status), node.status, key=STATUSES.index)
        return "".join(contents_item(it.name, it.title, worst.get(it.path, "")) for it in self._pages.all)

    def _summary(self, stated: list[Node]) -> str:
        files, total = sum(page.part == 1 for page in self._pages.all), self._statuses.total()
        verdict = "all accepted" if total == self._statuses[OK] else f"of which {self._statuses[OK]:,} are accepted"
        html = f"<h1>{escaped(self._project)}</h1>\n"
        html += f'<p class="summary">{_count(files, "file")}, {_count(self._lines, "line")} and '
        html += f"{_count(total, 'declaration')}, {verdict} by the kernel. "
        html += f'<a href="{self._pages.all[0].name}">Read the source</a></p>\n' if self._pages.all else "</p>\n"
        counts = Counter(node.status for node in stated)
        tiles = [
            f'<label class="tile {status}"><input type="checkbox" value="{status}" checked>'
            f"<strong>{counts[status]:,}</strong> {status}<small>{_MEANINGS[status]}</small></label>"
            for status in STATUSES
            if counts[status]
        ]
        return html + (f'<div class="tiles">{"".join(tiles)}</div>\n' if tiles else "")

    def _problems(self) -> str:
        if not self.problems:
            return ""
        items = []
        for it in sorted(self.problems, key=lambda it: not it.is_error)[:MAX_PROBLEMS]:
            where = f'<a href="{it.address}">{escaped(it.where)}</a>' if it.address else escaped(it.where)
            items.append(f'<li class="{"error" if it.is_error else "goal"}">{where} {_sentence(it.message)}</li>\n')
        more = len(self.problems) - len(items)
        items += [f"<li>and {more:,} more</li>"] if more else []
        errors = sum(it.is_error for it in self.problems)
        counts = {"error": errors, "hole": len(self.problems) - errors}
        title = " and ".join(_count(count, noun) for noun, count in counts.items() if count)
        is_open = " open" if errors or len(items) < 6 else ""
        return f'<details class="problems"{is_open}><summary>{title}</summary><ul>{"".join(items)}</ul></details>\n'

    def _main_results(self, stated: list[Node], cones: list[int]) -> str:
        largest = [it for it in sorted(stated, key=lambda node: -cones[node.number]) if cones[it.number]]
        if len(stated) < MIN_FOR_MAIN_RESULTS or not largest:
            return ""
        items = [
            f'<li><a href="{it.entry}">{escaped(it.name)}</a> {badge(it.status)}'
            f"<small>{_count(cones[it.number], 'lemma')} · {escaped(it.path)}</small></li>"
            for it in largest[:MAX_MAIN_RESULTS]
        ]
        return f'<h2>Largest proofs</h2>\n<ul class="results">{"".join(items)}</ul>\n'

    def _files(self) -> str:
        items = "".join(contents_item(page.name, page.title) for page in self._pages.all)
        none = "<p>It claims no theorem: it has no <code>%total</code>, and no totality annotation.</p>"
        return f"{none}\n<h2>Files</h2>\n<ul>{items}</ul>\n"


def _unclaimed(found: list[list[str]]) -> str:
    """Beluga's developments often leave the annotation out, and a reader must not take those for theorems."""
    functions = [row for row in found if row[4] == Category.FUNCTION.value]
    entries = [
        f'<article><h4><a href="{address}">{escaped(name)}</a><small>{escaped(path)}</small></h4>'
        f"<pre>{escaped(text)}</pre></article>\n"
        for name, address, path, text, _, _ in functions[:MAX_UNCLAIMED]
    ]
    more = f" The search finds {len(functions) - len(entries):,} more." if len(functions) > len(entries) else ""
    note = f"<p>They have no totality annotation, so no status. The hover on each says whether it is total.{more}</p>"
    return f"<h2>Functions that claim nothing</h2>\n{note}\n{''.join(entries)}" if entries else ""


def _entry(node: Node, cone: int) -> str:
    assert node.row is not None
    notes = ""
    if node.row.reason or node.row.missing:
        notes += f"<p>{_sentence(described(node.row)[0].text)}</p>"
    if node.row.missing:
        notes += f"<pre>{escaped(chr(10).join(node.row.missing))}</pre>"
    if node.row.trusts:
        notes += f"<p>Taken on trust: {', '.join(f'<code>{escaped(name)}</code>' for name in node.row.trusts)}</p>"
    rests = f"Rests on {_count(cone, 'lemma')}" if cone else "Rests on no lemma"
    return (
        f'<article id="{escaped(node.anchor)}" class="theorem {node.status}">'
        f'<h4><a href="{node.address}">{escaped(node.name)}</a> {badge(node.status)}</h4>'
        f"<pre>{node.statement_html}</pre>{notes}"
        f'<details data-node="{node.number}"><summary>{rests}</summary></details></article>\n'
    )


def _sentence(text: str) -> str:
    return _QUOTED.sub(r"<code>\1</code>", escaped(text.removesuffix(":")))


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
