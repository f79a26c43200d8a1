"""What is known of the name, hole or subterm at a position."""

from dataclasses import dataclass, replace
from itertools import groupby
from typing import Final

from mlctt.check.analysis import IMPLICIT, Analysis, Occurrence, analyse
from mlctt.ide.arrows import backward_premises, backwards
from mlctt.ide.goals import ClauseView, clause_view
from mlctt.ide.keywords import keyword_at
from mlctt.ide.passages import Passage, code
from mlctt.ide.source.comments import comment_of
from mlctt.ide.source.constants import Category, category_of
from mlctt.prover.questions import is_wrong
from mlctt.report.declarations import Assumption, Goal, Report
from mlctt.signature.entries import BlockEntry
from mlctt.signature.scope import Entry
from mlctt.syntax import tree
from mlctt.syntax.comments import blank_comments
from mlctt.syntax.glossary import MEANINGS
from mlctt.syntax.notation import Notation
from mlctt.syntax.tree import Associativity, Fixity
from mlctt.workspace.engine.findings import errors_of
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll

MAX_SUBTERM: Final = 60
"""Characters of a subterm's text that are repeated before its type."""
MAX_INLINE_CONTEXT: Final = 120
"""A longer context is written `Ψ` in a hole's type. It is listed below in any case."""
_SUPERSCRIPTS: Final = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Hover:
    """`family` declares the type family that is under the cursor, which may be a theorem."""

    start: int
    end: int
    blocks: list[Passage]
    family: Item | None = None


def hover_at(unit: Unit, offset: int, poll: Poll) -> Hover | None:
    """The cursor is on a name when it is just after it too, unless something else starts there."""
    item = unit.item_at(offset)
    if item is None:
        return None
    at = offset - item.start
    if any(start <= at < end for start, end in unit.notation.comment_spans(item.text)):
        return None
    found = _hover_in(item, at, poll)
    return found and replace(found, start=item.start + found.start, end=min(item.start + found.end, item.end))


def _hover_in(item: Item, at: int, poll: Poll) -> Hover | None:
    if (keyword := keyword_at(item.text, at, item.unit.notation)) is not None:
        start, word = keyword
        return Hover(start, start + len(word), [Passage(MEANINGS[word])])
    analysis = _analysis_of(item, poll)
    leaf = _smallest_at(analysis.parsed.declaration, at, item.unit.notation)
    for goal in analysis.report.goals:
        is_written = goal.name != "_" or item.text[goal.start : goal.end] == "_"
        if goal.start == leaf.start and is_written and not item.unit.notation.children(leaf):
            return Hover(goal.start, goal.end, _hole(item, goal, clause_view(item, goal.start, poll)))
    occurrence = analysis.occurrence_at(leaf.start) if isinstance(leaf, tree.Name) else None
    if occurrence is not None and occurrence.start == leaf.start:
        if occurrence.entry is not None:
            declared = item if occurrence.binds else project_of(item.unit).declaration_of(occurrence.entry)
            blocks = _constant(item, analysis, occurrence, occurrence.entry, declared)
            is_family = declared is not None and category_of(declared) is Category.FAMILY
            return Hover(leaf.start, leaf.end, blocks, declared if is_family else None)
        if occurrence.variable is not None and (variable := analysis.variable(occurrence.variable)):
            caption = analysis.captions.get(occurrence.variable, "An implicit variable.")
            note = [Passage(caption)] if occurrence.kind == IMPLICIT else []
            return Hover(leaf.start, leaf.end, [code(_assumption(item, variable)), *note])
    return _subterm(item, analysis, leaf, at)


def _analysis_of(item: Item, poll: Poll) -> Analysis:
    """A half-typed declaration is read as if its missing brackets and terms were there."""
    project = project_of(item.unit)
    if not any(problem.code == "syntax" for problem in project.parsed(item).problems):
        return project.analysis(item, poll)
    repaired = item.unit.notation.repair(item.text)
    return analyse(repaired, project.scope(item.unit, item.index, poll), project.options, poll)


def _smallest_at(node: tree.Node, at: int, notation: Notation) -> tree.Node:
    """A binder's colon stands for its name, and the brackets of `A[Ψ]` for `A`."""
    while True:
        children = notation.children(node)
        under = [child for child in children if child.start <= at < child.end]
        before = [it for it in children if it.end == at and (node.end == at or _ends_in_word(it, notation))]
        if not under and not before:
            return node.name if isinstance(node, tree.Binder) else node.type if isinstance(node, tree.Boxed) else node
        # The binders of `{x y : A}` overlap, and the later one is inside the earlier.
        node = (under or before)[-1]


def _ends_in_word(node: tree.Node, notation: Notation) -> bool:
    while children := [child for child in notation.children(node) if child.end == node.end]:
        node = children[-1]
    return isinstance(node, tree.Name | tree.Hole | tree.Omitted | tree.TypeKeyword)


def _constant(
    item: Item, analysis: Analysis, occurrence: Occurrence, entry: Entry, declared: Item | None
) -> list[Passage]:
    name = item.unit.notation.write(entry.name)
    general = None if isinstance(entry, BlockEntry) else analysis.constant_type(entry)
    premises = 0 if declared is None else backward_premises(project_of(item.unit).parsed(declared).declaration)

    def typed(type: str) -> str:
        return f"{name} : {backwards(type, premises, item.unit.notation) if premises else type}"

    if general is not None:
        fixity = None if occurrence.symbol is None else occurrence.symbol.fixity
        blocks = [code(typed(general), *([] if fixity is None else [_fixity(name, fixity)]))]
    elif isinstance(entry, BlockEntry):
        blocks = [code(f"%block {name}" if declared is None else _one_line(declared.text, 10 * MAX_SUBTERM))]
    elif declared is not None and _has_only_holes(analysis.report if declared is item else declared.report):
        blocks = [code(_as_written(declared)), Passage("It is unfinished: its type has a hole.")]
    else:
        blocks = [code(name), Passage("Its type is unknown, since its declaration has an error.")]
    site = analysis.site_at(occurrence.start, occurrence.end)
    if entry.implicit and site is not None and (site.start, site.end) == (occurrence.start, occurrence.end):
        instance = None if is_wrong(site) else analysis.type_at(site)
        if instance not in (None, general):
            blocks += [Passage("Here:"), code(typed(instance))]
    comment = "" if declared is None else comment_of(declared)
    return [*blocks, Passage(comment)] if comment else blocks


def _has_only_holes(report: Report) -> bool:
    return bool(report.goals) and not errors_of(report)


def _as_written(declared: Item) -> str:
    lines = blank_comments(declared.text).removesuffix(".").splitlines()
    return "\n".join(line.rstrip() for line in lines if line.strip())


def _fixity(name: str, fixity: Fixity) -> str:
    side = fixity.associativity
    keyword = f"%{side.value}" if side in (Associativity.PREFIX, Associativity.POSTFIX) else f"%infix {side.value}"
    return f"{keyword} {fixity.precedence} {name}."


def _subterm(item: Item, analysis: Analysis, node: tree.Node, at: int) -> Hover | None:
    inner = node
    while isinstance(inner, tree.Group):
        inner = inner.inner
    # Operators are not yet resolved in the tree, so in a sequence only the position tells which part is meant.
    span = (at, at + 1) if isinstance(node, tree.Sequence) and at < node.end else (inner.start, inner.end)
    site = analysis.site_at(*span) if isinstance(node, tree.Term) else None
    if site is None or (type := analysis.type_at(site)) is None:
        return None
    start, end = (node.start, node.end) if isinstance(node, tree.Group) else (site.start, site.end)
    if isinstance(inner, tree.Hat):
        type = analysis.work.printer(site.context).contextual(site.type, len(inner.binders))
    if is_wrong(site):
        return Hover(start, end, [Passage("Expected here:"), code(type)])
    text = _one_line(item.text[start:end], MAX_SUBTERM)
    if isinstance(node, tree.Abstraction | tree.Ascription):
        text = f"({text})"
    blocks = [code(f"{text} : {type}")]
    if isinstance(inner, tree.Omitted) and (solution := analysis.term_at(site)) != "_":
        blocks += [Passage("It stands for:"), code(solution)]
    return Hover(start, end, blocks)


def _hole(item: Item, goal: Goal, clause: ClauseView | None) -> list[Passage]:
    name = _with_level(item, "_" if goal.name == "_" else "?" + goal.name, goal.level)
    inline = ", ".join(_assumption(item, entry) for entry in goal.context)
    type = f"({goal.type})" if " " in goal.type or "[" in goal.type else goal.type
    lines = []
    for level, entries in groupby(goal.context, key=lambda entry: entry.level):
        lines += [f"% level {level}", *(_assumption(item, entry) for entry in entries)]
    blocks = [
        code(f"{name} : {type}[{inline if len(inline) <= MAX_INLINE_CONTEXT else 'Ψ'}]"),
        Passage(f"A hole of level {goal.level}."),
        code(*lines, f"⊢ {goal.type}"),
    ]
    if clause is not None:
        given = [_assumption(item, entry) for entry in clause.given]
        blocks = [code(f"{name} : {goal.type}"), *([Passage("Given:"), code(*given)] if given else [])]
    if goal.solution is not None:
        blocks += [Passage("Solved by:"), code(goal.solution)]
    if goal.constraints:
        blocks += [Passage("Equations that wait:"), code(*goal.constraints)]
    for reason, entries in groupby(goal.hidden, key=lambda entry: entry.reason):
        blocks += [Passage(f"Hidden here: {reason}."), code(*(_assumption(item, entry) for entry in entries))]
    return blocks


def _assumption(item: Item, entry: Assumption) -> str:
    return f"{_with_level(item, entry.name, entry.level)} : {entry.type}"


def _with_level(item: Item, name: str, level: int) -> str:
    """In Twelf's notation `^` would be part of the name."""
    if level == 0 or not item.unit.notation.has_levels:
        return name
    return name + (str(level).translate(_SUPERSCRIPTS) if project_of(item.unit).options.unicode else f"^{level}")


def _one_line(text: str, length: int) -> str:
    line = " ".join(blank_comments(text).split())
    return line if len(line) <= length else f"{line[: length // 2]} … {line[-length // 2 :]}"
