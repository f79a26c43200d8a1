"""Each name of a declaration as a link, with the editor's hover.

A constant's hover is kept once, with the page that declares it. A use adds only what is its own, such as its instance.
"""

from typing import Any, Final, final

from mlctt.check.analysis import Analysis, Inspection
from mlctt.check.occurrences import LOCAL, Occurrence
from mlctt.ide.arrows import backward_premises
from mlctt.ide.goals import clause_views
from mlctt.ide.hover import HERE, constant_hover, fixity_line, fresh_analysis, hole_passages, typed, variable_passages
from mlctt.ide.keywords import keyword_at
from mlctt.ide.passages import Passage
from mlctt.ide.source.constants import category_at, declared_in
from mlctt.ide.source.members import Directory
from mlctt.ide.source.programs import program_uses
from mlctt.ide.source.uses import Category, NameKind, NameUse, Use, place_of
from mlctt.report.declarations import Assumption
from mlctt.report.theorems import TheoremRow
from mlctt.signature.scope import Entry
from mlctt.site.markup import escaped, figure_html
from mlctt.site.pages import Page, Pages, fragment
from mlctt.syntax.glossary import MEANINGS
from mlctt.syntax.results import Kind
from mlctt.syntax.tree import Fixity
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item
from mlctt.workspace.runtime import Poll

Mark = tuple[int, int, str]
"""The HTML that stands for a stretch of a file."""
_CATEGORY_CLASSES: Final = {
    **dict.fromkeys([Category.FAMILY, Category.BLOCK, Category.SCHEMA, Category.DATATYPE, Category.MODULE], "t"),
    **dict.fromkeys([Category.OBJECT, Category.CONSTRUCTOR, Category.OBSERVATION], "c"),
    **dict.fromkeys([Category.FUNCTION, Category.VALUE], "f"),
}
_VARIABLE_CLASSES: Final = {NameKind.IMPLICIT: "i", NameKind.META: "i", NameKind.PROGRAM: "p"}
_TOP_LEVEL: Final = 3


@final
class Rule:
    """The figure of the rule that is declared in `item`, whose conclusion is of `family`."""

    def __init__(self, item: Item, family: str, html: str, is_named: bool) -> None:
        self.item = item
        self.family = family
        self.html = html
        self.is_named = is_named


@final
class _Constant:
    """`opening` is the start tag of a link to it, short of its `>`. `instances` has whole ones, by instance."""

    def __init__(self, opening: str, place: NameUse) -> None:
        self.opening = opening
        self.place = place
        self.instances: dict[str, str] = {}


@final
class Names:
    """Of one page. `declared` has the hover of each constant by its anchor, and `hovers` those that names refer to.

    A block of a hover is code, or a list of a paragraph, or a list of a paragraph and the HTML that replaces it.
    """

    def __init__(self, page: Page, pages: Pages, theorems: dict[tuple[str, int], TheoremRow], poll: Poll) -> None:
        self.marks: list[Mark] = []
        self.rules: list[Rule] = []
        self.declared: list[tuple[str, list[Any]]] = []
        self.hovers: dict[tuple[Any, ...], int] = {}
        self._page = page
        self._start = page.start
        self._end = page.end
        self._pages = pages
        self._theorems = theorems
        self._poll = poll
        self._notation = page.unit.notation
        self._directory = Directory(page.unit)
        self._variable_hovers: dict[str, str] = {}
        self._by_entry: dict[Entry, _Constant | None] = {}
        self._by_place: dict[tuple[str, int], _Constant] = {}

    def add(self, item: Item, text: str) -> None:
        """`text` is the item's, as it is shown. Of two marks at one place, the first counts."""
        analysis = fresh_analysis(item, self._poll)  # Freeing it at once is far cheaper than later.
        self._holes(item, text, analysis)
        if isinstance(analysis, Analysis):
            for place in declared_in(item):
                self._declaration(place, text, analysis)
            self._occurrences(item, text, analysis)
        else:
            self._uses(item, text, analysis)
        keyword = keyword_at(item.text, 0, self._notation)
        if keyword is not None:
            hover = self._hover([Passage(MEANINGS[keyword[1]])])
            self.marks.append((item.start, item.start + len(keyword[1]), f"<b{hover}>{keyword[1]}</b>"))

    def _holes(self, item: Item, text: str, analysis: Inspection) -> None:
        goals = [it for it in analysis.report.goals if it.name != "_" or text[it.start : it.end] == "_"]
        views = clause_views(item, self._poll) if len(goals) > 0 else {}
        for goal in goals:
            hover = self._hover(hole_passages(item, goal, views.get(goal.start)))
            self._mark(item, text, goal.start, goal.end, f'<span class="hole" tabindex="0"{hover}>', "</span>")

    def _declaration(self, place: NameUse, text: str, analysis: Inspection) -> None:
        item, name = place.item, place.name
        offset = item.start + name.start
        if not self._start <= offset < self._end:
            return
        anchor = self._pages.anchor(item.unit, offset)
        meaning = analysis.meaning_at(name.start)
        hover = constant_hover(item, analysis, name, meaning, place)
        theorem = self._theorems.get((item.unit.key, offset))
        blocks = _blocks(hover.blocks if theorem is None else hover.with_status(theorem))
        self.declared.append((anchor, blocks))
        style = _CATEGORY_CLASSES[category_at(place)]
        opening = f'<a id="{escaped(anchor)}" href="{fragment(anchor)}" class="{style} d">'
        self._mark(item, text, name.start, name.end, opening, "</a>")
        if meaning is not None and meaning.figure is not None and meaning.entry is not None:
            family = meaning.entry.family
            drawn = [block[1] for block in blocks if isinstance(block, tuple) and len(block) == 2]
            html = drawn[0] if drawn else figure_html(meaning.figure)
            self.rules.append(Rule(item, "" if family is None else family.name, html, name.text not in ("-", "_")))

    def _occurrences(self, item: Item, text: str, analysis: Analysis) -> None:
        """Of a declaration of LF, as reconstruction met them. A large project has some hundred thousand."""
        base = item.start
        written = {occurrence.start for occurrence in analysis.occurrences if occurrence.start < occurrence.end}
        openings: dict[object, str] = {}
        is_directive = item.kind is Kind.METATHEORY
        for occurrence in analysis.occurrences:
            entry, variable = occurrence.entry, occurrence.variable
            start, end = occurrence.start, occurrence.end
            if entry is not None and not occurrence.binds:
                constant = self._constant_of(entry)
                if constant is not None:
                    fixity = None if occurrence.symbol is None else occurrence.symbol.fixity
                    instance = analysis.instance_at(occurrence) if entry.implicit > 0 else None
                    self._mark(item, text, start, end, self._use(constant, entry, fixity, instance), "</a>")
            elif variable is not None:
                rest = openings.get(variable)
                is_binder = start == variable.name.start and (is_directive or occurrence.kind == LOCAL)
                if rest is None:
                    binder = variable.name.start
                    if not is_directive and occurrence.kind != LOCAL:
                        binder, is_binder = start, True  # Reconstruction meets the premises after `<-` first.
                    hover = self._variable_hover(item, analysis.variable(variable), analysis.caption(variable))
                    link = self._link_to(item, binder) if binder in written else ""
                    rest = openings[variable] = f'{link} class="{_variable_class(occurrence)}"{hover}>'
                opening = f'<a id=".{base + start}"{rest}' if is_binder else "<a" + rest
                self._mark(item, text, start, end, opening, "</a>")

    def _variable_hover(self, item: Item, variable: Assumption | None, note: str) -> str:
        if variable is None:
            return ""
        key = f"{variable.name} {variable.level} {note} {variable.type}"
        hover = self._variable_hovers.get(key)
        if hover is None:
            hover = self._variable_hovers[key] = self._hover(variable_passages(item, variable, None, note))
        return hover

    def _uses(self, item: Item, text: str, analysis: Inspection) -> None:
        """Of a declaration with programs, where a variable's type depends on the branch."""
        uses = [use for use in program_uses(item, self._directory) if use.name.start < use.name.end]
        written = {use.name.start for use in uses}
        binders = {use.meaning.start for use in uses if not (use.meaning is None or isinstance(use.meaning, Item))}
        for use in uses:
            name, member = use.name, use.member
            if member is not None and use.binds:
                self._declaration(place_of(member), text, analysis)
            elif member is not None:
                constant = self._constant_at(place_of(member))
                meaning = analysis.meaning_at(name.start)
                opening = constant.opening + ">"
                if meaning is not None and meaning.entry is not None and meaning.entry.name == member.name.text:
                    instance = None if meaning.instance == meaning.type else meaning.instance
                    opening = self._use(constant, meaning.entry, meaning.fixity, instance)
                self._mark(item, text, name.start, name.end, opening, "</a>")
            elif use.sort is not NameKind.HOLE:
                anchor = f' id=".{item.start + name.start}"' if name.start in binders else ""
                opening = f"<a{anchor}{self._variable(item, use, analysis, written)}>"
                self._mark(item, text, name.start, name.end, opening, "</a>")

    def _variable(self, item: Item, use: Use, analysis: Inspection, written: set[int]) -> str:
        binder, meaning = use.meaning, analysis.meaning_at(use.name.start)
        attributes = f' class="{_VARIABLE_CLASSES.get(use.sort, "v")}"'
        if binder is not None and not isinstance(binder, Item) and binder.start in written:
            attributes = self._link_to(item, binder.start) + attributes
        if meaning is not None and meaning.variable is not None:
            attributes += self._hover(variable_passages(item, meaning.variable, meaning.instance, meaning.note))
        return attributes

    def _link_to(self, item: Item, binder: int) -> str:
        offset = item.start + binder
        page = "" if self._start <= offset < self._end else self._pages.page_at(item.unit, offset).name
        return f' href="{page}#.{offset}"'

    def _constant_of(self, entry: Entry) -> _Constant | None:
        if entry not in self._by_entry:
            home = project_of(self._page.unit).declaration_of(entry)
            places = [] if home is None else [it for it in declared_in(home) if it.name.text == entry.name]
            self._by_entry[entry] = self._constant_at(places[-1]) if len(places) > 0 else None
        return self._by_entry[entry]

    def _constant_at(self, place: NameUse) -> _Constant:
        key = place.item.unit.key, place.item.start + place.name.start
        constant = self._by_place.get(key)
        if constant is None:
            address = self._pages.address(place)
            address = address.removeprefix(self._page.name) if address.startswith(self._page.name + "#") else address
            opening = f'<a href="{address}" class="{_CATEGORY_CLASSES[category_at(place)]}"'
            constant = self._by_place[key] = _Constant(opening, place)
        return constant

    def _use(self, constant: _Constant, entry: Entry, fixity: Fixity | None, instance: str | None) -> str:
        if fixity is None and instance is None:
            return constant.opening + ">"
        if fixity is None and instance is not None and instance in constant.instances:
            return constant.instances[instance]
        name = self._notation.write(entry.name)
        blocks: tuple[Any, ...] = () if fixity is None else (fixity_line(name, fixity, self._notation),)
        if instance is not None:
            backward = 0 if entry.is_family else self._backward(constant.place)
            blocks += ((HERE.text,), typed(name, instance, backward, self._notation))
        opening = f"{constant.opening}{self._pooled(blocks)}>"
        if fixity is None and instance is not None:
            constant.instances[instance] = opening
        return opening

    def _backward(self, place: NameUse) -> int:
        """Kept across pages, since it takes a parse."""
        counts, key = self._pages.backward_counts, (place.item, place.name.start)
        if key not in counts:
            counts[key] = backward_premises(place)
        return counts[key]

    def _hover(self, passages: list[Passage]) -> str:
        return self._pooled(tuple(_blocks(passages))) if len(passages) > 0 else ""

    def _pooled(self, blocks: tuple[Any, ...]) -> str:
        return f' data-h="{self.hovers.setdefault(blocks, len(self.hovers))}"'

    def _mark(self, item: Item, text: str, start: int, end: int, opening: str, closing: str) -> None:
        base = item.start
        if start < end and self._start <= base + start < self._end:
            self.marks.append((base + start, base + end, opening + escaped(text[start:end]) + closing))


def _variable_class(occurrence: Occurrence) -> str:
    style = "v" if occurrence.kind == LOCAL else "i"
    return style if occurrence.level == 0 else f"{style} l{min(occurrence.level, _TOP_LEVEL)}"


def _blocks(passages: list[Passage]) -> list[Any]:
    blocks: list[Any] = []
    for passage in passages:
        if passage.figure is not None:
            blocks.append(("", figure_html(passage.figure)))
        else:
            blocks.append(passage.text if passage.is_code else (passage.text,))
    return blocks
