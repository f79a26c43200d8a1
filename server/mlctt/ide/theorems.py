"""Which theorem a declaration belongs to, and its status in words. Only what is already verified is told."""

from typing import Final, NamedTuple

from mlctt.ide.passages import Passage, code
from mlctt.ide.source.constants import declared_in
from mlctt.ide.source.meanings import declaration_of
from mlctt.ide.source.uses import NameUse
from mlctt.report.theorems import FAILED, TRUSTED, TheoremRow
from mlctt.syntax.results import Kind
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll

MAX_NAMED: Final = 3
"""Trusted families that a status of one line names."""


class Stated(NamedTuple):
    """`unit` has the directive, in which the theorem's offsets lie."""

    theorem: TheoremRow
    unit: Unit
    family: NameUse | None


def may_have_theorems(unit: Unit) -> bool:
    project = project_of(unit)
    if unit.notation.has_programs:
        return project.options.metatheory and ("total" in unit.text.string or "trust" in unit.text.string)
    return project.options.metatheory and any("%total" in other.text.string for other in _from(unit))


def stated_in(unit: Unit) -> list[Stated]:
    theorems = project_of(unit).known_theorems(unit)
    return [Stated(found, unit, _subject(unit, found)) for found in theorems]


def _subject(unit: Unit, theorem: TheoremRow) -> NameUse | None:
    if unit.notation.has_programs:
        item = unit.item_at(theorem.start)
        return next((it for it in (declared_in(item) if item else []) if it.span[0] == theorem.start), None)
    family = declaration_of(unit, unit.index_at(theorem.start), theorem.name)
    return next((it for it in (declared_in(family) if family else []) if it.name.text == theorem.name), None)


def by_family(unit: Unit) -> dict[int, Stated]:
    """The theorems about the families or functions that `unit` declares, by where the statement starts. Of several
    directives the last counts.
    """
    if unit.notation.has_programs:
        return {stated.family.extent[0]: stated for stated in stated_in(unit) if stated.family is not None}
    return _about(
        unit, {name for item in unit.items if item.kind is Kind.DECLARATION for name in item.names}, _from(unit)
    )


def theorem_of(family: NameUse) -> Stated | None:
    unit = family.item.unit
    if unit.notation.has_programs:
        return by_family(project_of(unit).by_key.get(unit.key, unit)).get(family.extent[0])
    return _theorem_of(family.item)


def _theorem_of(family: Item) -> Stated | None:
    naming = [other for other in _from(family.unit) if any(name in other.text.string for name in family.names)]
    return _about(family.unit, set(family.names), naming).get(family.start)


def _about(unit: Unit, names: set[str], claiming: list[Unit]) -> dict[int, Stated]:
    found = {}
    for other in claiming:
        for theorem in project_of(unit).known_theorems(other):
            family = _subject(other, theorem) if theorem.name in names else None
            if family is not None and family.item.unit is unit:
                found[family.item.start] = Stated(theorem, other, family)
    return found


def theorem_at(unit: Unit, offset: int, poll: Poll) -> Stated | None:
    """That of the function, statement, clause or directive there, or of those on both sides."""
    if not may_have_theorems(unit):
        return None
    if unit.notation.has_programs:
        return next(
            (it for it in stated_in(unit) if it.family and it.family.extent[0] <= offset <= it.family.extent[1]), None
        )
    index = unit.index_at(offset)
    item = unit.item_at(offset)
    around = [item] if item is not None else unit.items[index - 1 : index + 1] if 0 < index < len(unit.items) else []
    families = {_family_of(neighbour, offset, poll) for neighbour in around}
    if len(families) != 1 or (family := families.pop()) is None:
        return None
    own = [stated for stated in stated_in(unit) if item is not None and item.start <= stated.theorem.start < item.end]
    return next((it for it in own if it.family and it.family.item is family), None) or _theorem_of(family)


def _family_of(item: Item, offset: int, poll: Poll) -> Item | None:
    """Of a directive about several, the last that is named before the cursor."""
    facts = project_of(item.unit).checker.facts(item, poll)
    families = facts.families
    if facts.assertion is not None:
        starts = facts.assertion.spans[::2]
        named = tuple(facts.assertion.families)
        families = named[: max(1, sum(item.start + start <= offset for start in starts[: len(named)]))]
    owner = families[-1].owner if families else item
    return owner if isinstance(owner, Item) else None


def _from(unit: Unit) -> list[Unit]:
    files = project_of(unit).files
    return files[files.index(unit) :]


def reason_of(theorem: TheoremRow) -> str:
    """Why it is not proved. Missing cases are what the user can act on first."""
    if theorem.missing:
        return "a case is missing" if len(theorem.missing) == 1 else "cases are missing"
    return theorem.reason


def headline(theorem: TheoremRow) -> str:
    """Plain text, on one line."""
    reason = reason_of(theorem).replace("`", "")
    if theorem.status == TRUSTED and theorem.trusts:
        more = len(theorem.trusts) - MAX_NAMED
        reason = f"rests on {', '.join(theorem.trusts[:MAX_NAMED])}" + (f" and {more} more" if more > 0 else "")
    return f"{theorem.status}: {reason}" if reason else theorem.status


def described(theorem: TheoremRow) -> list[Passage]:
    verb, reason = "has" if theorem.status == FAILED else "is", reason_of(theorem)
    blocks = [Passage(f"This theorem {verb} {theorem.status}{reason and ': '}{reason}.")]
    if theorem.trusts:
        blocks += [Passage("Taken on trust:"), code(*theorem.trusts)]
    if theorem.missing:
        blocks += [Passage("Missing cases:"), code(*theorem.missing)]
    return blocks
