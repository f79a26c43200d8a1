"""The body of a page: numbered lines of code, and between them prose, figures and what the checker found."""

from typing import Final, final

from mlctt.site.markup import escaped, with_keywords
from mlctt.site.names import Mark, Rule
from mlctt.site.pages import Page
from mlctt.site.prose import is_literate, rendered
from mlctt.workspace.files.text import LINE_END

MAX_OPEN_FIGURE: Final = 700
"""Characters of HTML. A larger figure is the case of a proof, which few want to see twice."""


@final
class Source:
    """`text` is the whole file as it is shown. `blocks` are marks that stand between lines, and `marks` in one."""

    def __init__(self, page: Page, text: str) -> None:
        self.marks: list[Mark] = []
        self.blocks: list[Mark] = []
        self.headings: list[tuple[int, str, str]] = []
        self._page = page
        self._text = text
        self._lines = page.unit.text
        self._gaps: dict[str, str] = {}
        self._next_mark = 0

    def line_end(self, offset: int) -> int:
        return min(self._lines.line_end(self._lines.line_of(offset)), self._page.end)

    def add_below(self, offset: int, html: str) -> None:
        end = self.line_end(offset)
        self.blocks.append((end, end, html))

    def add_comment(self, start: int, end: int) -> None:
        """One that a page's edge cuts is shown as it is written."""
        page, text = self._page, self._text
        if page.start <= start and end <= page.end and is_literate(text[start:end]):
            prose = rendered(text[start:end], start)
            self.blocks.append((start, end, f'<div class="prose">{prose.html}</div>'))
            self.headings.extend([(start, anchor, title) for anchor, title in prose.headings])
            return
        start, end = max(start, page.start), min(end, page.end)
        while start < end:
            found = LINE_END.search(text, start, end)
            stop = end if found is None else found.start()
            if start < stop:
                self.marks.append((start, stop, f"<i>{escaped(text[start:stop])}</i>"))
            start = end if found is None else found.end()

    def add_figures(self, rules: list[Rule]) -> None:
        """The rules of one family that follow each other make one panel, after the last of them."""
        run: list[Rule] = []
        for rule in rules:
            if len(run) > 0 and not self._continues(run[-1], rule):
                self._add_panel(run)
                run = []
            run.append(rule)
        if len(run) > 0:
            self._add_panel(run)

    def _continues(self, last: Rule, rule: Rule) -> bool:
        between = self._text[last.item.end : rule.item.start]
        is_next = rule.item.index - last.item.index <= 1 or between.count("\n") < 4
        return last.family == rule.family and is_next and "%{{" not in between and "%{!" not in between

    def _add_panel(self, run: list[Rule]) -> None:
        is_open = all(rule.is_named and len(rule.html) <= MAX_OPEN_FIGURE for rule in run)
        count = "A rule" if len(run) == 1 else f"{len(run)} rules"
        summary = f"<summary>{count} of <code>{escaped(run[0].family)}</code></summary>"
        figures = "".join([rule.html for rule in run])
        html = f'<details class="figures"{" open" if is_open else ""}>{summary}<div>{figures}</div></details>'
        self.add_below(min(run[-1].item.end, self._page.end), html)

    def html(self) -> str:
        self.marks.sort(key=_start)
        self.blocks.sort(key=_start)
        pieces: list[str] = []
        position = self._page.start
        for start, end, html in self.blocks:
            self._code(position, start, pieces)
            pieces.append(html)
            position = max(position, end)
        self._code(position, self._page.end, pieces)
        return "".join(pieces)

    def _code(self, start: int, end: int, pieces: list[str]) -> None:
        """Without the blank lines at either end."""
        text, marks, lines = self._text, self.marks, self._lines
        stretch = text[start:end]
        first, last = end - len(stretch.lstrip()), start + len(stretch.rstrip())
        if start >= end or first >= last:
            return
        numbers = "\n".join([str(line + 1) for line in range(lines.line_of(first), lines.line_of(last - 1) + 1)])
        pieces.append(f'<div class="code"><pre class="lines" aria-hidden="true">{numbers}</pre><pre><code>')
        position = max(start, lines.line_start(lines.line_of(first)))
        number = self._next_mark
        while number < len(marks):
            mark_start, mark_end, html = marks[number]
            if mark_end > end:
                break
            number += 1
            if mark_start >= position:
                pieces.append(self._gap(text[position:mark_start]))
                pieces.append(html)
                position = mark_end
        self._next_mark = number
        pieces.append(self._gap(text[position:last]))
        pieces.append("</code></pre></div>\n")

    def _gap(self, text: str) -> str:
        html = self._gaps.get(text)
        if html is None:
            html = self._gaps[text] = with_keywords(text, self._page.unit.notation)
        return html


def _start(mark: Mark) -> int:
    return mark[0]
