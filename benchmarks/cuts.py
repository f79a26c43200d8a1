"""Holes with a known answer: random subterms cut out of correct declarations."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random

from mlctt.check.analysis import Analysis
from mlctt.ide.holes.open_hole import HoleSpan
from mlctt.raised.lifting import family_of
from mlctt.report.declarations import OK, Options
from mlctt.syntax import tree
from mlctt.syntax.operators import resolve
from mlctt.syntax.walk import children
from mlctt.workspace.engine.project import Project, project_of
from mlctt.workspace.engine.units import Item
from mlctt.workspace.files.documents import Documents, key_of
from mlctt.workspace.runtime import never

HOLE = "?cut"


@dataclass(frozen=True)
class Cut:
    """`size` counts the names, `_` and binders of `term`. `in_body`: it stood right of a definition's `=`."""

    span: HoleSpan
    term: str
    size: int
    in_body: bool


def sources(shared: Path, max_lines: int) -> list[Path]:
    """The cases, and the corpus's projects of plain LF up to a size."""
    projects = json.loads((shared / "corpus/expected.json").read_text())
    entries = [it["entry"] for it in projects if it["needs"] == "lf" and it["lines"] <= max_lines]
    return sorted(shared.glob("cases/*.mlf")) + [shared / "corpus/twelf" / entry for entry in entries]


def checked_project(path: Path) -> Project:
    project = Project(key_of(str(path)), Documents(), Options())
    project.load(never)
    project.check_all()
    return project


def random_cuts(project: Project, random: Random, count: int, in_body: bool) -> list[Cut]:
    """One from each of up to `count` declarations. Sizes are drawn evenly, since most subterms are single names."""
    items = [
        item for unit in project.files for item in unit.items if [it.status for it in item.report.declared] == [OK]
    ]
    random.shuffle(items)
    chosen: list[Cut] = []
    for item in items:
        if len(chosen) == count:
            break
        cuts = list(_cuts(item, in_body))
        if cuts:
            size = random.choice(sorted({cut.size for cut in cuts}))
            chosen.append(random.choice([cut for cut in cuts if cut.size == size]))
    return chosen


def _cuts(item: Item, in_body: bool) -> Iterator[Cut]:
    declaration = project_of(item.unit).parsed(item).declaration
    part = None if not isinstance(declaration, tree.Constant) else declaration.body if in_body else declaration.type
    if part is None:
        return
    analysis = project_of(item.unit).analysis(item)
    objects = {(site.start, site.end) for site in analysis.sites if _is_object_type(site.type)}
    for outer, term in _subterms(part, analysis):
        if (term.start, term.end) in objects and not isinstance(term, tree.Omitted):
            before, after = item.text[: outer.start], item.text[outer.end :]
            before += "" if before[-1] in " \n([" else " "
            after = after if after[0] in " \n)]}.," else " " + after
            span = HoleSpan(item, before + HOLE + after, len(before), len(before) + len(HOLE))
            yield Cut(span, item.text[term.start : term.end], _size(term), in_body)


def _is_object_type(type) -> bool:
    family = family_of(type)
    return family is not None and family.is_family


def _subterms(root: tree.Term, analysis: Analysis) -> Iterator[tuple[tree.Term, tree.Term]]:
    """Each with and without its parentheses. The head of an application is none."""
    symbols = {found.start: found.symbol for found in analysis.occurrences if found.symbol is not None}
    waiting: list[tree.Node] = [root]
    while waiting:
        outer = node = waiting.pop()
        while isinstance(node, tree.Group):
            node = node.inner
        if isinstance(node, tree.Sequence):
            node = resolve(node, lambda name: symbols[name.start].fixity if name.start in symbols else None)
        if isinstance(node, tree.Term):
            yield outer, node
        named = isinstance(node, tree.Apply | tree.Closure | tree.Binder)
        waiting += children(node)[named:]


def _size(term: tree.Node) -> int:
    size, waiting = 0, [term]
    while waiting:
        node = waiting.pop()
        size += isinstance(node, tree.Name | tree.Omitted)
        if isinstance(node, tree.Binder | tree.Ascription):
            waiting.append(children(node)[0])
        else:
            waiting += children(node)
    return size
