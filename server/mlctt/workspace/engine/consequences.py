"""Whether some changes would add an error anywhere in a project. Only what they can reach is checked again."""

import heapq
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Final

from mlctt.check.declaration import Checked
from mlctt.core.budget import Budget
from mlctt.inductive.families import NEVER
from mlctt.metatheory.claims import WORLDS, Claim
from mlctt.metatheory.facts import edges_of
from mlctt.metatheory.history.keys import EXTENDS
from mlctt.metatheory.theory import Theory
from mlctt.metatheory.verify import verify_claim, verify_clause
from mlctt.raised.terms import Entry
from mlctt.signature.entries import BrokenEntry
from mlctt.workspace.engine.findings import errors_of
from mlctt.workspace.engine.overlay import Change, Overlay, Rewrite, declared_by, families_of, rewrites_of
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.runs import owner_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll

QUICK_DECLARATIONS: Final = 500
"""How many may be checked again for an action that the user has not asked for yet."""

_Error = tuple[str, str]
"""Its kind, and its message."""


def objection(changes: Sequence[Change], poll: Poll, *, is_asked: bool = False, keeps_cases: bool = False) -> str:
    """Why the changes must not be made, as a sentence; or nothing.

    With `keeps_cases`, the caller vouches that a clause that has holes before and after covers what it did.
    """
    return _Trial(changes, poll, keeps_cases).objection(is_asked) if changes else ""


def place_of(item: Item) -> str:
    return f"{os.path.basename(item.unit.key)}:{item.unit.text.line_of(item.start) + 1}"


class _Trial:
    """An error is new if its declaration had fewer of its kind. Those that are edited count as one."""

    def __init__(self, changes: Sequence[Change], poll: Poll, keeps_cases: bool) -> None:
        self._project = project = project_of(changes[0].unit)
        self._poll = poll
        self._keeps_cases = keeps_cases
        project.check_all(poll)  # Only then are all the readers of a name known.
        self._overlay = Overlay(project, poll)
        self._edited = list(rewrites_of(changes))
        self._queue: list[tuple[int, int, bool, int, Rewrite]] = []
        self._order = count()
        self._queued = {rewrite.old for rewrite in self._edited}
        self._followed: set[tuple[Entry, bool]] = set()
        self._tolerated: Counter[str] | None = None
        for rewrite in self._edited:
            self._push(rewrite)

    def objection(self, is_asked: bool) -> str:
        for number in count():
            if not self._queue:
                break
            if number >= QUICK_DECLARATIONS and not is_asked:
                return f"It affects more than {QUICK_DECLARATIONS} declarations, which are too many to try it on."
            self._poll()
            rewrite = heapq.heappop(self._queue)[-1]
            is_later = rewrite.old is not None and rewrite.old.text == rewrite.text
            errors = self._visit(rewrite, is_later)
            tolerated = Counter[str]() if not errors else self._old_errors(rewrite.old if is_later else None)
            for kind, message in errors:
                tolerated[kind] -= 1
                if tolerated[kind] < 0:
                    where = f", found at {place_of(rewrite.old)}" if is_later and rewrite.old is not None else ""
                    return f"It would add an error{where}: {' '.join(message.split())}"
        return ""

    def _push(self, rewrite: Rewrite) -> None:
        heapq.heappush(self._queue, (rewrite.unit.rank, rewrite.index, bool(rewrite.old), next(self._order), rewrite))

    def _revisit(self, items: Iterator[Item], since: Rewrite) -> None:
        for item in items:
            if item not in self._queued and not item.precedes(since.unit.rank, since.index):
                self._queued.add(item)
                self._push(Rewrite(item.unit, item.index, item, item.text))

    def _visit(self, rewrite: Rewrite, is_later: bool) -> list[_Error]:
        overlay, unit, index = self._overlay, rewrite.unit, rewrite.index
        old = None if rewrite.old is None else self._checked(rewrite.old)
        new = overlay.check(rewrite, old) if rewrite.text else None
        if unit.notation.has_programs:
            return self._visit_program(rewrite, old, new)
        before = overlay.theory(unit, index)
        if old is not None and new is not None and new.exports is old.exports and new.claim is old.claim:
            return self._errors(new, unit, index, before, overlay.theory(unit, index + 1))
        if rewrite.old is not None and old is not None:
            overlay.hide(rewrite.old, old)
        has_edges = new is not None and overlay.add(unit, index, new)
        is_same_case = self._keeps_cases and not is_later and _lacks_only_holes(old) and _lacks_only_holes(new)
        for checked in filter(None, (old, new)):
            for name, _ in checked.exports:
                self._revisit(self._readers(name), rewrite)
            for entry in [] if is_same_case else declared_by(checked):
                for family in families_of(entry):
                    self._follow(family, has_edges, rewrite)
            for subject in [] if checked.claim is None else checked.claim.subjects:
                self._follow(subject.family, True, rewrite)
        if new is None:
            return []
        after = overlay.theory(unit, index)
        errors = self._errors(new, unit, index, before, after)
        if old is None and new.claim is not None and new.claim.keyword == WORLDS:
            errors += self._frozen_early(new.claim, rewrite, after)
        return errors

    def _visit_program(self, rewrite: Rewrite, old: Checked | None, new: Checked | None) -> list[_Error]:
        """Its totality is part of its check, so only those that use what it exports can change."""
        if old is None or new is None or new.exports is not old.exports:
            if rewrite.old is not None and old is not None:
                self._overlay.hide(rewrite.old, old)
            if new is not None:
                self._overlay.add(rewrite.unit, rewrite.index, new)
            for name in [name for checked in (old, new) if checked for name, _ in checked.exports]:
                self._revisit(self._readers(name), rewrite)
        return [] if new is None else [(it.code, it.message) for it in errors_of(new.report)]

    def _follow(self, family: Entry, with_callers: bool, since: Rewrite) -> None:
        """The searches that ran its clauses, and the directives about it or about what may split its terms.

        Its callers see only its directives and its subordination.
        """
        if (family, with_callers) in self._followed:
            return
        self._followed.add((family, with_callers))
        searchers = ((it, it.result) for it in self._project.checker.index.searchers)
        self._revisit((it for it, ran in searchers if ran and (not ran.program or family.name in ran.program)), since)
        concerned = {family.name, *(name for name, _ in self._above(family.name) if with_callers)}
        waiting, seen = [(family.name, False)], set[tuple[str, bool]]()
        while waiting:
            name, is_argument = waiting.pop()
            above = {(upper, is_argument or in_kind) for upper, in_kind in self._above(name)} - seen
            seen |= above
            waiting += above
        for name in concerned.union(name for name, is_argument in seen if is_argument):
            self._revisit((item for item in self._readers(name) if item.may_claim()), since)

    def _above(self, name: str) -> Iterator[tuple[str, bool]]:
        """The families whose clauses mention a name, and with `True`, those whose kinds do."""
        for item in self._readers(name):
            for binding in [] if item.result is None else item.result.bindings:
                if binding.name != name and binding.family != name and binding.name in item.names:
                    yield (binding.family, False) if binding.is_clause() else (binding.name, True)

    def _readers(self, name: str) -> Iterator[Item]:
        return iter(list(self._project.checker.index.readers.get(name, ())))

    def _checked(self, item: Item) -> Checked | None:
        return self._project.checker.settle_with_terms(item, self._poll).checked

    def _old_errors(self, item: Item | None) -> Counter[str]:
        """Of a later declaration, or what is left of those of all that are edited."""
        if item is None:
            if self._tolerated is None:
                self._tolerated = sum((self._old_errors(it.old) for it in self._edited if it.old), Counter[str]())
            return self._tolerated
        if item.unit.notation.has_programs:
            return Counter(it.code for it in errors_of(self._project.check(item, self._poll)))
        before, after = (self._project.theory(item.unit, item.index + it, self._poll) for it in (0, 1))
        checked = self._checked(item)
        errors = [] if checked is None else self._errors(checked, item.unit, item.index, before, after)
        return Counter(kind for kind, _ in errors)

    def _errors(self, checked: Checked, unit: Unit, index: int, before: Theory, after: Theory) -> list[_Error]:
        errors = [(it.code, it.message) for it in errors_of(checked.report)]
        if not self._project.verifier.is_needed():
            return errors
        verdicts = [] if checked.claim is None else [verify_claim(checked.claim, after, Budget(self._poll))]
        for entry in [] if checked.trusted else declared_by(checked):
            changed = [upper for lower, upper, level in edges_of(entry) if before.label(lower, upper) > level]
            if entry.constant is not None:
                verdicts.append(verify_clause(entry, after, Budget(self._poll)))
                changed += [] if entry.defined else families_of(entry)
            frozen = [family for family in changed if self._is_frozen(family, unit, index)]
            errors += [("frozen", f"`{family.name}` is frozen") for family in frozen[:1]]
        faults = [fault for verdict in verdicts for fault in verdict.faults if not fault.is_warning]
        return errors + [(f"{it.code} {it.family.name} {it.place is None}", it.message) for it in faults]

    def _is_frozen(self, family: Entry, unit: Unit, index: int) -> bool:
        project = self._project
        if self._overlay.is_new(family):
            return False
        step = project.verifier.recorder.record_until(unit, index, self._poll)
        return project.verifier.history.freezing.is_frozen(project.checker.index.key_of(family), step)

    def _frozen_early(self, worlds: Claim, at: Rewrite, theory: Theory) -> list[_Error]:
        """A new `%worlds` freezes all below its family, and later declarations may still add to that."""
        project, history = self._project, self._project.verifier.history
        below = {lower for _, (lower, _, _) in self._overlay.edges if not self._overlay.is_new(lower)}
        for unit in project.files[project.files.index(at.unit) :]:
            for item in unit.items[at.index if unit is at.unit else 0 :]:
                if unit is not at.unit and not 0 <= unit.visible_from(at.unit) <= item.index:
                    continue
                below = {family for family in below if not self._is_frozen(family, unit, item.index)}
                if not below:
                    return []
                step = project.verifier.recorder.record_until(unit, item.index, self._poll)
                facts = project.checker.facts(item, self._poll)
                changed = list(facts.families) if facts.has(EXTENDS) else []
                for number, (lower, upper) in enumerate(zip(facts.edges[::2], facts.edges[1::2], strict=True)):
                    if history.graph.label(lower, upper, step) > (facts.labels[number] if facts.labels else 0):
                        changed.append(upper)
                for key in changed:
                    if owner_of(key).precedes(at.unit.rank, at.index) and not history.freezing.is_frozen(key, step):
                        family = project.exports(owner_of(key), self._poll)[key.position][1].entry
                        if any(theory.label(family, it.family) != NEVER for it in worlds.subjects):
                            return [("frozen", f"`{family.name}` would be frozen before {place_of(item)} adds to it")]
        return []


def _lacks_only_holes(checked: Checked | None) -> bool:
    entry = checked.exports[0][1].entry if checked is not None and len(checked.exports) == 1 else None
    return isinstance(entry, BrokenEntry) and entry.provisional_type is not None
