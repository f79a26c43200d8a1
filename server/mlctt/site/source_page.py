"""One page of source, and the script with its hovers."""

from collections import Counter
from typing import Any, Final

from mlctt.ide.source.constants import category_at, declared_in, written_type
from mlctt.ide.source.uses import Category
from mlctt.report.declarations import Diagnostic
from mlctt.site.front import MAX_PROBLEMS
from mlctt.site.layout import badge, contents_item, document
from mlctt.site.markup import escaped, script, visible
from mlctt.site.names import Names
from mlctt.site.pages import Page, Pages, fragment
from mlctt.site.source import Source
from mlctt.site.theorems import Theorems, place_key
from mlctt.workspace.batch import FileReport
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item
from mlctt.workspace.runtime import Poll

MAX_MESSAGE: Final = 4_000
_MAX_SEARCHED_TYPE: Final = 200
_NOT_OUTLINED: Final = (Category.OBJECT, Category.CONSTRUCTOR, Category.OBSERVATION, Category.BLOCK)


class SourcePage:
    """`found` has a row for the search for each declaration that is no theorem."""

    def __init__(self, page: Page, pages: Pages, theorems: Theorems, report: FileReport, poll: Poll) -> None:
        self.found: list[list[Any]] = []
        self._page, self._pages, self._theorems = page, pages, theorems
        unit = page.unit
        text = visible(unit.text.string)
        self._source = Source(page, text)
        self._outline: list[tuple[int, str]] = []
        self._names = Names(page, pages, theorems.rows, poll)
        for item in unit.items[unit.index_at(page.start) :]:
            if item.start >= page.end:
                break
            if item.end > page.start and not item.is_import:
                self._names.add(item, text[item.start : item.end])
                self._list(item)
        self._source.marks += self._names.marks
        for start, end in unit.notation.comment_spans(unit.text.string):
            if start < page.end and end > page.start:
                self._source.add_comment(start, end)
        self._link_imports(text)
        self._add_findings(report)
        self._source.add_figures(self._names.rules)

    def html(self, project: str) -> str:
        page, source = self._page, self._source
        headings = [
            (at, contents_item(fragment(anchor), text, style="heading")) for at, anchor, text in source.headings
        ]
        contents = "".join(item for _, item in sorted(headings + self._outline, key=lambda it: it[0]))
        neighbours = [(self._pages.all[page.number - 1 : page.number], "prev")]
        neighbours.append((self._pages.all[page.number + 1 : page.number + 2], "next"))
        links = [f'<a rel="{rel}" href="{it.name}">{escaped(it.title)}</a>' for one, rel in neighbours for it in one]
        main = f"{source.html()}<footer>{''.join(links)}</footer>\n"
        return document(project, visible(page.title), contents, main, page.stem)

    def hovers(self) -> str:
        return script("hovers", self._page.stem, [self._names.declared, list(self._names.hovers)])

    def _has(self, offset: int) -> bool:
        return self._pages.page_at(self._page.unit, offset) is self._page

    def _list(self, item: Item) -> None:
        for place in declared_in(item):
            name, offset = place.name.text, place_key(place)[1]
            if name in ("-", "_") or not self._has(offset):
                continue
            node, category = self._theorems.at.get(place_key(place)), category_at(place)
            address = fragment(self._pages.anchor(item.unit, offset))
            status = node.status if node and node.row else ""
            if node and node.row:
                end = self._source.line_end(offset)
                self._source.marks.append((end, end, badge(status, node.entry)))
            else:
                type = written_type(place, _MAX_SEARCHED_TYPE)
                text = f"{name} : {type}" if type else name
                self.found.append([name, self._page.name + address, self._page.path, text, category.value, ""])
            if category not in _NOT_OUTLINED:
                self._outline.append((offset, contents_item(address, visible(name), status)))

    def _link_imports(self, text: str) -> None:
        unit = self._page.unit
        for reference in unit.document.references():
            target = project_of(unit).by_key.get(reference.key)
            if target is not None and self._has(reference.start):
                address, path = self._pages.page_at(target, 0).name, escaped(text[reference.start : reference.end])
                self._source.marks.append((reference.start, reference.end, f'<a href="{address}" class="s">{path}</a>'))

    def _add_findings(self, report: FileReport) -> None:
        counts: Counter[str] = Counter()
        for number, diagnostic in enumerate(report.diagnostics):
            if self._has(diagnostic.start):
                kind = "goal" if diagnostic.code == "hole" else diagnostic.severity
                counts[kind] += 1
                if counts[kind] <= MAX_PROBLEMS:
                    self._source.add_below(diagnostic.start, self._finding(number, diagnostic))
                elif counts[kind] == MAX_PROBLEMS + 1:
                    note = "This page has more from here on than it can show. `mlctt check` lists them all."
                    self._source.add_below(diagnostic.start, _box(kind, "", kind, note))
        for value in report.values:
            if value.value is not None and self._has(value.start):
                self._source.add_below(value.end, _box("value", "", "value", f"{value.name} = {value.value}"))

    def _finding(self, number: int, diagnostic: Diagnostic) -> str:
        text = self._page.unit.text
        line = text.line_of(diagnostic.start)
        written = text.string[diagnostic.start : min(diagnostic.end, text.line_end(line), diagnostic.start + 60)]
        if diagnostic.code == "hole":
            return _box("goal", f' id=".d{number}"', "goal", diagnostic.message)
        title = f"{diagnostic.severity}[{diagnostic.code}]" + (f" at {written}" if written else "")
        return _box(diagnostic.severity, f' id=".d{number}"', title, diagnostic.message)


def _box(style: str, attributes: str, title: str, text: str) -> str:
    text = text[:MAX_MESSAGE] + "…" * (len(text) > MAX_MESSAGE)
    title, text = escaped(visible(title)), escaped(visible(text))
    return f'<div class="finding {style}"{attributes}><strong>{title}</strong><pre>{text}</pre></div>\n'
