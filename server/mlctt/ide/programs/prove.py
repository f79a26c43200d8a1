"""Prove: at a hole of a program, that hole; elsewhere in a function, all its holes and missing cases."""

import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Final

from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.ide.clauses.proposal import Proposal
from mlctt.ide.clauses.prove import PROVE_SECONDS
from mlctt.ide.programs.actions import missing_in, program_at, with_missing_cases
from mlctt.ide.programs.function import Program
from mlctt.ide.source.spans import Edit, change_in
from mlctt.metatheory.wording import SHOWN_CASES
from mlctt.prover.programs.phrases import is_portable
from mlctt.prover.programs.tactics import Tactics
from mlctt.report.declarations import Goal, counted
from mlctt.syntax.beluga import tree as beluga
from mlctt.syntax.beluga.walk import children
from mlctt.syntax.tree import Hole, Node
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
        return " and ".join(parts + [f"added {counted(self.added, 'case')}"] * bool(self.added)) or "wrote its cases"

    def member(self, name: int) -> beluga.Recursive:
        member = self.program.member_at(name)
        assert member is not None
        return member

    def outline(self, name: int) -> None:
        """Its missing cases with holes; or for a body that is a hole, its arguments and the first split."""
        member = self.member(name)
        self._take(with_missing_cases(self.program, member))
        body = member.body
        while isinstance(body, beluga.Abstraction):
            body = body.body
        for tactic in (Tactics.introduce, Tactics.split) if isinstance(body, Hole) else ():
            for goal in self.program.goals_in(self.member(name))[:1]:
                with suppress(LimitError):
                    tactics = self.program.tactics(goal, Budget(self.program.poll), False)
                    for _, text in [] if tactics is None else tactic(tactics)[:1]:
                        self._take(self.program.filling(goal, text))

    def _take(self, edits: list[Edit]) -> None:
        if edits and not self.program.fault_of(after := self.program.edited(edits)):
            self.steps.append(edits)
            self.program = after

    def fill(self, goal: Goal, seconds: float) -> bool:
        found = _proof(self.program, goal, seconds)
        if found is None:
            self.left.append(f"?{goal.name} : {goal.type}")
        else:
            self.steps.append(found[0])
            self.program, self.filled = found[1], self.filled + 1
        return found is not None

    def add(self, node: Node, pattern: str, seconds: float) -> bool:
        """A case is written only with its proof, and only by adding text. An `impossible` may get arguments."""
        edits = self.program.extension(node, [pattern]) if is_portable(pattern) else []
        extended = self.program.edited(edits)
        end = edits[-1].end + len(extended.text) - len(self.program.text) if edits else 0
        goal = next((it for it in extended.report.goals if end - 1 <= it.end <= end), None) if edits else None
        found = None if goal is None else _proof(extended, goal, seconds)
        steps = [] if found is None else [edits, found[0]]
        if found is not None and isinstance(node, beluga.Case) and node.keyword != "case":
            start, _, arguments = found[0][0].text.strip().partition(f"impossible {pattern} ")
            steps = [[Edit(node.end, node.end, f" {arguments}")]] if arguments and not start else []
            found = (steps[0], self.program.edited(steps[0])) if steps and node.keyword == "impossible" else None
        if found is None or self.program.fault_of(found[1]):
            self.left.append(self.program.style.applied(f"| {pattern} => ?"))
            return False
        self.steps += steps
        self.program, self.added = found[1], self.added + 1
        return True


def _proof(program: Program, goal: Goal, seconds: float) -> tuple[list[Edit], Program] | None:
    """The time starts once the lemmas are at hand."""
    budget = Budget(program.poll, _STEPS)
    with suppress(LimitError):
        tactics = program.tactics(goal, budget, True, keeps_trust=True)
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
    program: Program, name: int, seconds: float, progress: Progress, *, shares: bool = False, in_part: bool = False
) -> Completion:
    """The function whose name starts at that offset. Each goal has the `seconds`, unless it `shares` them.

    With `in_part`, the function gets its outline first, which stays whatever is proved.
    """
    work, deadline = Completion(program), time.thread_time() + seconds
    if in_part:
        work.outline(name)
    member = work.member(name)
    cases = sum(len(patterns) for _, patterns in missing_in(work.program, member))
    count, holes_left, cases_left = len(work.program.goals_in(member)) + cases, 0, 0
    for done in range(count):
        progress(work.filled + work.added, count)
        share = max(deadline - time.thread_time(), 0) / (count - done) * min(2, count - done) if shares else seconds
        goals = work.program.goals_in(work.member(name))
        if holes_left < len(goals):
            holes_left += not work.fill(goals[holes_left], share)
            continue
        missing = [(node, each) for node, patterns in missing_in(work.program, work.member(name)) for each in patterns]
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


def provable_in_part(unit: Unit, start: int, end: int, poll: Poll) -> list[tuple[str, int]]:
    """Wherever the whole function could be proved."""
    found = program_at(unit, start, end, poll)
    if found is None or found[2] is not None:
        return []
    title = f"Write what can be proved of {found[1].name.text}"
    return [(title, offset) for _, offset in provable(unit, start, end, poll)]


def prove(
    unit: Unit, offset: int, poll: Poll, progress: Progress, seconds: float = PROVE_SECONDS, in_part: bool = False
) -> Proposal:
    """The title tells what was written, and lists what is left."""
    found = program_at(unit, offset, offset, poll)
    if found is None or not provable(unit, offset, offset, poll):
        return Proposal("There is nothing to prove here. Prove needs a function that has a hole or misses a case.")
    program, member, goal = found
    if goal is None or in_part:
        work = complete(program, member.name.start, seconds, progress, shares=True, in_part=in_part)
    else:
        work = Completion(program)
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
    return Proposal("\n".join(lines) or "Prove found no case to write. Does the function have another error?", changes)
