"""What a theorem rests on directly, and the text that says what it claims. The project is verified."""

from mlctt.ide.source.comments import without_comments
from mlctt.ide.source.constants import declared_in
from mlctt.ide.source.programs import program_uses
from mlctt.ide.source.uses import Category, NameUse, place_of
from mlctt.ide.theorems import Stated
from mlctt.metatheory.claims import MODE, WORLDS
from mlctt.metatheory.history.keys import Key
from mlctt.metatheory.history.timeline import Step
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.runs import item_of, owner_of, run_of
from mlctt.workspace.engine.units import Unit


def lemmas_of(stated: Stated) -> list[NameUse]:
    """The families whose totality, order or uniqueness its check relied on. For a program, see `calls_of`."""
    if stated.unit.notation.has_programs:
        return [] if stated.family is None else calls_of(stated.family)
    claim = _claim_of(stated)
    run = None if claim is None else run_of(claim[0])
    if claim is None or run is None:
        return []
    needs = [it for it in run.summary.needs if it.user is claim[1] and it.kind not in (MODE, WORLDS)]
    families = dict.fromkeys(need.family for need in needs if need.family is not claim[1])
    return [place for family in families for place in declared_in(owner_of(family)) if place.name.text == family.name]


def calls_of(function: NameUse) -> list[NameUse]:
    """The other functions and values that a function or a value names."""
    own = function.member
    if own is None:
        return []
    members = [use.member for use in program_uses(function.item) if own.start <= use.name.start < own.end]
    called = {it.key: it for it in members if it and it.category in (Category.FUNCTION, Category.VALUE)}
    return [place_of(member) for key, member in called.items() if key != own.key]


def statement_of(stated: Stated) -> str:
    """As written, without comments: a function's type, or a family's kind with its mode and its world."""
    family = stated.family
    if family is None:
        return ""
    if family.member is not None:
        end = (family.member.type or (0, family.name.end))[1]
        return _tidied(family.item.text[family.name.start : end], family.item.unit)
    items = [family.item]
    if (claim := _claim_of(stated)) is not None:
        timeline = project_of(stated.unit).verifier.history.timeline
        items += [item_of(step) for kind in (MODE, WORLDS) if (step := timeline.known(kind, claim[1], claim[0]))]
    return "\n".join(_tidied(item.text, item.unit) for item in dict.fromkeys(items))


def _claim_of(stated: Stated) -> tuple[Step, Key] | None:
    item = stated.unit.item_at(stated.theorem.start)
    step = None if item is None else project_of(stated.unit).verifier.step_of(item)
    if step is None or step.facts.assertion is None:
        return None
    return next(((step, key) for key in step.facts.assertion.families if key.name == stated.theorem.name), None)


def _tidied(text: str, unit: Unit) -> str:
    """The lines after the first are indented alike, since the first may have lost its margin."""
    first, *rest = [it for line in without_comments(text, unit.notation).splitlines() if (it := line.strip())] or [""]
    return "\n  ".join([" ".join(line.split()) for line in [first, *rest]])
