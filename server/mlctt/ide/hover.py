"""What is known of the name, hole or subterm at a position."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Final

from mlctt.check.analysis import Inspection, Meaning
from mlctt.check.inspecting import inspect
from mlctt.ide.arrows import backward_premises, backwards
from mlctt.ide.figures import figure_passage, in_written_order
from mlctt.ide.goals import ClauseView, clause_view
from mlctt.ide.keywords import keyword_at
from mlctt.ide.passages import Passage, code
from mlctt.ide.source.comments import comment_at, on_one_line, without_comments
from mlctt.ide.source.constants import category_at, written_type
from mlctt.ide.source.meanings import use_at
from mlctt.ide.source.uses import Category, NameUse, place_of
from mlctt.ide.theorems import described
from mlctt.report.declarations import Assumption, Goal, Report
from mlctt.report.theorems import TheoremRow
from mlctt.signature.entries import BlockEntry
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga
from mlctt.syntax.beluga.walk import all_problems
from mlctt.syntax.glossary import MEANINGS
from mlctt.syntax.notation import Notation, Parsed
from mlctt.syntax.tree import Associativity, Fixity
from mlctt.workspace.engine.findings import errors_of
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll

MAX_SUBTERM: Final = 60
"""Characters of a subterm's text that are repeated before its type."""
MAX_INLINE_CONTEXT: Final = 120
"""A longer context is written `Ψ` in a hole's type. It is listed below in any case."""
HERE: Final = Passage("Here:")
_SUPERSCRIPTS: Final = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Hover:
    """`family` declares the type family or function that is under the cursor, which may be a theorem.

    Its status then says all that the block `totality` does.
    """

    start: int
    end: int
    blocks: list[Passage]
    family: NameUse | None = None
    totality: Passage | None = None

    def with_status(self, theorem: TheoremRow) -> list[Passage]:
        first, *rest = self.blocks
        return [first, *described(theorem), *(it for it in rest if it != self.totality)]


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
    *_, around, leaf = [analysis.parsed.declaration, *_path_at(analysis.parsed.declaration, at, item.unit.notation)]
    for goal in analysis.report.goals:
        is_written = goal.name != "_" or item.text[goal.start : goal.end] == "_"
        if goal.start == leaf.start and is_written and not item.unit.notation.children(leaf):
            return Hover(goal.start, goal.end, hole_passages(item, goal, clause_view(item, goal.start, poll)))
    found = _name(item, analysis, leaf, at) if isinstance(leaf, tree.Name) else None
    is_projection = isinstance(around, beluga.FieldSelection) and leaf is around.field
    return found or _subterm(item, analysis, around if is_projection else leaf, at)


def _name(item: Item, analysis: Inspection, name: tree.Name, at: int) -> Hover | None:
    meaning = analysis.meaning_at(name.start)
    declared = None
    if item.unit.notation.has_programs:
        # Reconstruction does not reach every name: not one after an error, nor the `M` of `M.c` in LF.
        used = use_at(item.unit, item.start + at)
        member = used and used[1].member
        if used and member:
            declared, name, meaning = place_of(member), used[1].name, meaning if used[1].name.end == name.end else None
        if declared and (meaning is None or meaning.entry is None):
            return constant_hover(item, analysis, name, None, declared)
    elif meaning is not None and meaning.entry is not None:
        home = item if meaning.binds else project_of(item.unit).declaration_of(meaning.entry)
        declared = home and NameUse(home, name, True)
    if meaning is None:
        return None
    if meaning.variable is not None:
        return Hover(name.start, name.end, variable_passages(item, meaning.variable, meaning.instance, meaning.note))
    return constant_hover(item, analysis, name, meaning, declared)


def variable_passages(item: Item, variable: Assumption, instance: str | None, note: str) -> list[Passage]:
    refinement = [] if instance is None else [Passage("In this branch it is:"), code(instance)]
    return [code(_assumption(item, variable)), *refinement, *([Passage(note)] if note else [])]


def constant_hover(
    item: Item, analysis: Inspection, name: tree.Name, meaning: Meaning | None, declared: NameUse | None
) -> Hover:
    """If reconstruction gave it no `meaning`, its declaration's text speaks."""
    if meaning is None or meaning.entry is None:
        assert declared is not None
        return Hover(name.start, name.end, _commented([code(_statement(declared))], declared), declared)
    blocks = _commented(_constant(item, analysis, meaning, declared), declared)
    may_be_theorem = declared is not None and category_at(declared) in (Category.FAMILY, Category.FUNCTION)
    return Hover(name.start, name.end, blocks, declared if may_be_theorem else None, Passage(meaning.note))


def _analysis_of(item: Item, poll: Poll) -> Inspection:
    project = project_of(item.unit)
    return fresh_analysis(item, poll) if _is_half_typed(project.parsed(item)) else project.inspection(item, poll)


def fresh_analysis(item: Item, poll: Poll) -> Inspection:
    """One that is not kept. A half-typed declaration is read as if its missing brackets and terms were there."""
    project, parsed = project_of(item.unit), item.parse(item.text)
    parsed = parsed.notation.repair(item.text) if _is_half_typed(parsed) else parsed
    return inspect(parsed, project.scope(item.unit, item.index, poll), project.options, poll)


def _is_half_typed(parsed: Parsed) -> bool:
    return any(problem.code == "syntax" for problem in all_problems(parsed))


def _path_at(node: tree.Node, at: int, notation: Notation) -> Iterator[tree.Node]:
    """The terms and names around it, outermost first, with the one that is meant last.

    A binder's colon stands for its name, the brackets of `A[Ψ]` for `A`, and the commas of a box for the box.
    """
    while True:
        if not isinstance(node, beluga.Elements | beluga.Element | beluga.Branch):
            yield node
        children = notation.children(node)
        under = [child for child in children if child.start <= at < child.end]
        before = [it for it in children if it.start < it.end == at and (node.end == at or _ends_in_word(it, notation))]
        if not under and not before:
            break
        # The binders of `{x y : A}` overlap, and the later one is inside the earlier.
        node = (under or before)[-1]
    if isinstance(node, tree.Binder | tree.Boxed):
        yield node.name if isinstance(node, tree.Binder) else node.type


def _ends_in_word(node: tree.Node, notation: Notation) -> bool:
    while children := [child for child in notation.children(node) if child.end == node.end]:
        node = children[-1]
    return isinstance(node, tree.Name | tree.Hole | tree.Omitted | tree.TypeKeyword)


def _constant(item: Item, analysis: Inspection, meaning: Meaning, place: NameUse | None) -> list[Passage]:
    assert meaning.entry is not None
    notation, declared = item.unit.notation, place and place.item
    name = notation.write(meaning.entry.name)
    premises = 0 if place is None else backward_premises(place, analysis.parsed if declared is item else None)
    if meaning.type is not None:
        fixity = [] if meaning.fixity is None else [fixity_line(name, meaning.fixity, notation)]
        blocks = [code(typed(name, meaning.type, premises, notation), *fixity)]
    elif isinstance(meaning.entry, BlockEntry):
        blocks = [code(f"%block {name}" if declared is None else _one_line(declared, declared.text, 10 * MAX_SUBTERM))]
    elif place is not None and category_at(place) in (Category.SCHEMA, Category.MODULE):
        blocks = [code(_statement(place))]
    elif place is not None and _has_only_holes(analysis.report if place.item is item else place.item.report):
        blocks = [code(_as_written(place)), Passage("It is unfinished: its type has a hole.")]
    else:
        blocks = [code(name), Passage("Its type is unknown, since its declaration has an error.")]
    if meaning.instance is not None and meaning.instance != meaning.type:
        blocks += [HERE, code(typed(name, meaning.instance, premises, notation))]
    if meaning.figure is not None and meaning.figure.premises:
        blocks.append(figure_passage(in_written_order(meaning.figure, premises)))
    return [*blocks, Passage(meaning.note)] if meaning.note else blocks


def typed(name: str, type: str, backward: int, notation: Notation) -> str:
    return f"{name} : {backwards(type, backward, notation) if backward else type}"


def _commented(blocks: list[Passage], declared: NameUse | None) -> list[Passage]:
    comment = "" if declared is None else comment_at(declared)
    return [*blocks, Passage(comment)] if comment else blocks


def _statement(place: NameUse) -> str:
    """What the text alone says of a member."""
    if category_at(place) is Category.SCHEMA:
        return _as_written(place)
    if category_at(place) is Category.MODULE:
        return f"module {place.name.text}"
    return " : ".join(filter(None, [place.name.text, written_type(place, 10 * MAX_SUBTERM)]))


def _has_only_holes(report: Report) -> bool:
    return bool(report.goals) and not errors_of(report)


def _as_written(place: NameUse) -> str:
    unit, (start, end) = place.item.unit, place.extent
    lines = without_comments(unit.text.string[start:end], unit.notation).removesuffix(".").splitlines()
    return "\n".join(line.rstrip() for line in lines if line.strip())


def fixity_line(name: str, fixity: Fixity, notation: Notation) -> str:
    side, precedence = fixity.associativity.value, fixity.precedence
    is_unary = fixity.associativity in (Associativity.PREFIX, Associativity.POSTFIX)
    if notation.has_programs:
        return f"--{side} {name} {precedence}." if is_unary else f"--infix {name} {precedence} {side}."
    return f"%{side} {precedence} {name}." if is_unary else f"%infix {side} {precedence} {name}."


def _subterm(item: Item, analysis: Inspection, node: tree.Node, at: int) -> Hover | None:
    inner = node
    while isinstance(inner, tree.Group):
        inner = inner.inner
    # Operators are not yet resolved in the tree, so in a sequence only the position tells which part is meant.
    span = (at, at + 1) if isinstance(node, tree.Sequence) and at < node.end else (inner.start, inner.end)
    found = analysis.subterm_at(inner, *span) if isinstance(node, tree.Term) else None
    if found is None:
        return None
    start, end = (node.start, node.end) if isinstance(node, tree.Group) else (found.start, found.end)
    if found.is_wrong:
        return Hover(start, end, [Passage("Expected here:"), code(found.type)])
    text = _one_line(item, item.text[start:end], MAX_SUBTERM)
    if isinstance(node, tree.Abstraction | tree.Ascription | beluga.Abstraction | beluga.Case | beluga.Fun):
        text = f"({text})"
    blocks = [code(f"{text} : {found.type}")]
    if isinstance(inner, tree.Omitted) and found.solution != "_":
        blocks += [Passage("It stands for:"), code(found.solution)]
    return Hover(start, end, blocks)


def hole_passages(item: Item, goal: Goal, clause: ClauseView | None) -> list[Passage]:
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
    if item.unit.notation.has_programs:
        context = [_assumption(item, it) + (it.reason and f"  % {it.reason}") for it in goal.context]
        blocks = [code(f"{name} : {goal.type}"), code(*context, f"⊢ {goal.type}")]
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


def _one_line(item: Item, text: str, length: int) -> str:
    line = on_one_line(text, item.unit.notation)
    return line if len(line) <= length else f"{line[: length // 2]} … {line[-length // 2 :]}"
