"""The cases of a theorem are not known while a constructor that they could have is broken, or has a hole."""

from collections.abc import Iterator

from mlctt.core.budget import Budget
from mlctt.metatheory.claims import WORLDS
from mlctt.metatheory.history.keys import OPENS_GAP, STRAY, Key
from mlctt.prover.questions import families_of_inputs
from mlctt.signature.scope import Entry
from mlctt.workspace.engine.consequences import place_of
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.reasons import flaw_of
from mlctt.workspace.engine.runs import item_of, owner_of
from mlctt.workspace.engine.units import Item
from mlctt.workspace.runtime import Poll


def what_to_mend(family: Entry, signs: list[str], last: Item, poll: Poll) -> str:
    """As of the declaration `last`: a sentence that names the first such declaration, or nothing."""
    for item in _sources_of_cases(family, signs, last, poll):
        if item.unit.is_gap:
            return f"Mend the project first: {item.unit.key} cannot be loaded, so not all cases are known."
        if _is_unfinished(item) or project_of(item.unit).checker.facts(item, poll).has(OPENS_GAP):
            return _mend(item, f"the cases of `{family.name}` depend on it")
    return ""


def mend_what_is_used(item: Item, because: str) -> str:
    return _mend(_cause_of(item) or item, because)


def _cause_of(item: Item) -> Item | None:
    used = (binding.item for binding in item.lookups.values() if binding is not None)
    return next((it for it in used if _is_unfinished(it) and not it.unit.is_gap), None)


def _mend(item: Item, because: str) -> str:
    """It names the declaration that has the fault, on which `item` may only rest."""
    while not flaw_of(item) and (cause := _cause_of(item)) is not None:
        item = cause
    name = f"`{item.names[0]}`" if item.names and item.keyword in ("", "%block", "%abbrev") else item.keyword
    fault = flaw_of(item) or "is not checked"
    return f"Mend {name or 'the declaration'} at {place_of(item)} first: it {fault}, and {because}."


def _is_unfinished(item: Item) -> bool:
    return item.result is None or not item.result.is_clean()


def _sources_of_cases(family: Entry, signs: list[str], last: Item, poll: Poll) -> Iterator[Item]:
    """The family, its world, and the constants of all that its inputs can contain. Their terms are not needed."""
    project = project_of(last.unit)
    history, key_of = project.verifier.history, project.checker.index.key_of
    project.verifier.catch_up()
    step = project.verifier.recorder.record_until(last.unit, last.index + 1, poll)
    yield owner_of(key_of(family))
    worlds = history.timeline.known(WORLDS, key_of(family), step)
    if worlds is not None:
        yield item_of(worlds)
        yield from map(owner_of, worlds.assertion().blocks)
    if history.has_gap(step) or (worlds is None and WORLDS in history.strays(step)):
        for other in history.timeline.steps[: step.number + 1]:
            is_stray = other.facts.has(STRAY) and worlds is None and WORLDS in other.assertion().kinds
            if step.sees(other) and (other.facts.has(OPENS_GAP) or is_stray):
                yield item_of(other)
    waiting = list(dict.fromkeys(map(key_of, families_of_inputs(family, signs, Budget(poll)))))
    seen: set[Key] = set(waiting)
    for key in waiting:
        poll()
        for declared in [key, *history.constants(key, step)]:
            item = owner_of(declared)
            yield item
            parts = [part for part in dict.fromkeys(project.checker.facts(item, poll).edges) if part not in seen]
            seen.update(parts)
            waiting += parts
