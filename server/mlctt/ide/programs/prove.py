"""Prove: at a hole of a program, that hole; elsewhere in a function, all its holes and missing cases."""

import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Final

from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.ide.clauses.proposal import Proposal
from mlctt.ide.clauses.prove import PROVE_SECONDS
from mlctt.ide.programs.actions import missing_in, program_at
from mlctt.ide.programs.function import Program
from mlctt.ide.source.spans import Edit, change_in
from mlctt.metatheory.wording import SHOWN_CASES
from mlctt.report.declarations import Goal, counted
from mlctt.syntax.beluga import tree as beluga
from mlctt.syntax.beluga.walk import children
from mlctt.syntax.tree import Node
from mlctt.workspace.engine.consequences import objection
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.files.rewriting import composed
from mlctt.workspace.proving.cases import Progress
from mlctt.workspace.runtime import Poll

_STEPS: Final = 1 << 40


@dataclass
class Completion:
    """`program` is the text so far, and `steps` the edits that made it. `left` has the goals that stay open."""

    program: Program
    steps: list[list[Edit]] = field(default_factory=list)
    filled: int = 0
    added: int = 0
    left: list[str] = field(default_factory=list)

    def edits(self) -> list[Edit]:
        return [Edit(*edit) for edit in composed(self.steps)]

    def summary(self) -> str:
        parts = [f"filled {counted(self.filled, 'hole')}"] * bool(self.filled)
        return " and ".join(parts + [f"added {counted(self.added, 'case')}"] * bool(self.added))

    def fill(self, goal: Goal, seconds: float) -> bool:
        found = _proof(self.program, goal, seconds)
        if found is None:
            self.left.append(f"?{goal.name} : {goal.type}")
        else:
            self.steps.append(found[0])
            self.program, self.filled = found[1], self.filled + 1
        return found is not None

    def add(self, node: Node, pattern: str, seconds: float) -> bool:
        """A case is written only with its proof."""
        edits = self.program.extension(node, [pattern])
        extended = self.program.edited(edits)
        end = edits[-1].end + len(extended.text) - len(self.program.text) if edits else 0
        goal = next((it for it in extended.report.goals if end - 1 <= it.end <= end), None) if edits else None
        found = None if goal is None else _proof(extended, goal, seconds)
        if found is None or self.program.fault_of(found[1]):
            self.left.append(self.program.style.applied(f"| {pattern} => ?"))
            return False
        self.steps += [edits, found[0]]
        self.program, self.added = found[1], self.added + 1
        return True


def _proof(program: Program, goal: Goal, seconds: float) -> tuple[list[Edit], Program] | None:
    """The time starts once the lemmas are at hand."""
    budget = Budget(program.poll, _STEPS)
    with suppress(LimitError):
        tactics = program.tactics(goal, budget, True)
        deadline = time.thread_time() + seconds

        def poll() -> None:
            program.poll()
            if time.thread_time() > deadline:
                raise LimitError("the time for a proof is up")

        budget.poll = poll
        for text in () if tactics is None else tactics.proofs():
            edits = program.filling(goal, text)
            after = program.edited(edits)
            if edits and not program.fault_of(after) and len(after.report.goals) < len(program.report.goals):
                return edits, after
    return None


def complete(
    program: Program, name: int, seconds: float, progress: Progress | None = None, shares: bool = False
) -> Completion:
    """The function whose name starts at that offset. Each goal has the `seconds`, unless it `shares` them."""
    work, deadline = Completion(program), time.thread_time() + seconds
    member = program.member_at(name)
    assert member is not None
    cases = sum(len(patterns) for _, patterns in missing_in(program, member)) if program.lacks_cases(member) else 0
    count, holes_left, cases_left = len(program.goals_in(member)) + cases, 0, 0
    for done in range(count):
        if progress is not None:
            progress(work.filled + work.added, count)
        share = max(deadline - time.thread_time(), 0) / (count - done) * min(2, count - done) if shares else seconds
        member = work.program.member_at(name)
        assert member is not None
        goals = work.program.goals_in(member)
        if holes_left < len(goals):
            holes_left += not work.fill(goals[holes_left], share)
            continue
        gaps = missing_in(work.program, member) if cases else []
        missing = [(node, pattern) for node, patterns in gaps for pattern in patterns]
        if cases_left < len(missing):
            cases_left += not work.add(*missing[cases_left], share)
    return work


def unfinished(item: Item, poll: Poll) -> list[beluga.Recursive]:
    """The functions of a declaration that have a hole or lack a case."""
    program = Program(item, item.text, poll)
    if not program.report.goals and not any(it.code == "coverage" for it in program.report.diagnostics):
        return []
    found: list[beluga.Recursive] = []
    nodes: list[Node] = [program.parsed.declaration]
    while nodes:
        node = nodes.pop()
        if not isinstance(node, beluga.Recursive):
            nodes += reversed(children(node))
        elif program.member_at(node.name.start) and (program.goals_in(node) or program.lacks_cases(node)):
            found.append(node)
    return found


def provable(unit: Unit, start: int, end: int, poll: Poll) -> list[tuple[str, int]]:
    """The title of each proof that could be attempted here, and the offset at which `prove` does."""
    found = program_at(unit, start, end, poll)
    if found is None:
        return []
    program, member, goal = found
    if goal is not None:
        return [("Prove this goal", program.item.start + goal.start)]
    is_open = program.goals_in(member) or program.lacks_cases(member)
    return [(f"Prove {member.name.text}", program.item.start + member.name.start)] if is_open else []


def prove(unit: Unit, offset: int, poll: Poll, progress: Progress, seconds: float = PROVE_SECONDS) -> Proposal:
    """The title tells what was written, and lists what is left."""
    found = program_at(unit, offset, offset, poll)
    if found is None or not provable(unit, offset, offset, poll):
        return Proposal("There is nothing to prove here. Prove needs a function that has a hole or misses a case.")
    program, member, goal = found
    work = Completion(program) if goal else complete(program, member.name.start, seconds, progress, shares=True)
    if goal is not None:
        work.fill(goal, seconds)
    changes = tuple(change_in(program.item, *edit) for edit in work.edits())
    if refusal := objection(changes, poll, is_asked=True):
        return Proposal(f"Prove found a proof that it did not write. {refusal}")
    lines = [f"Prove {work.summary()}."] if changes else []
    if work.left:
        lines += [
            f"{'It' if changes else 'Prove'} found no proof of {counted(len(work.left), 'goal')}:",
            *work.left[:SHOWN_CASES],
        ]
    if len(work.left) > SHOWN_CASES:
        lines.append(f"and {len(work.left) - SHOWN_CASES} more")
    return Proposal("\n".join(lines) or "Prove cannot work on this function until its errors are mended.", changes)
