"""A function in the text of a declaration, and the trial of an edit to it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Final

from mlctt.check.beluga.holes import OpenFunction, open_function
from mlctt.core.budget import Budget
from mlctt.ide.programs.layout import Style, at_hole, in_box, path_to, with_branches
from mlctt.ide.source.spans import Edit
from mlctt.prover.programs.drafts import words_of
from mlctt.prover.programs.tactics import Tactics
from mlctt.report.declarations import ERROR, WARNING, Goal, Report
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga
from mlctt.syntax.encoding import apply_edits
from mlctt.syntax.notation import Parsed
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item
from mlctt.workspace.runtime import Poll

MAX_LEMMAS: Final = 400
"""The last so many functions before a hole are those that it may call."""
_CALLABLE: Final = ("rec", "proof", "let", "module", "--")


@dataclass(frozen=True)
class Program:
    """`text` is that of `item`, or stands in for it."""

    item: Item
    text: str
    poll: Poll

    @cached_property
    def parsed(self) -> Parsed:
        return self.item.unit.notation.parse(self.text)

    @cached_property
    def report(self) -> Report:
        project = project_of(self.item.unit)
        if self.text == self.item.text:
            return project.check(self.item, self.poll)
        return project.try_text(self.item, self.text, self.poll)

    @cached_property
    def style(self) -> Style:
        return Style.of(self.item.unit.text.string[: self.item.end])

    def edited(self, edits: Sequence[Edit]) -> "Program":
        return Program(self.item, apply_edits(self.text, list(edits)), self.poll)

    def member_at(self, offset: int) -> beluga.Recursive | None:
        """A Harpoon script is none."""
        members = [node for node in path_to(self.parsed, offset, offset) if isinstance(node, beluga.Recursive)]
        is_script = members and "proof" in self.text[members[-1].start : members[-1].name.start]
        return members[-1] if members and not is_script else None

    def goals_in(self, node: tree.Node) -> list[Goal]:
        goals = (goal for goal in self.report.goals if node.start <= goal.start < node.end)
        return sorted((goal for goal in goals if self.text.startswith("?", goal.start)), key=lambda goal: goal.start)

    def lacks_cases(self, member: beluga.Recursive) -> bool:
        return any(it.code == "coverage" and member.start <= it.start < member.end for it in self.report.diagnostics)

    def open(self, offset: int, budget: Budget) -> OpenFunction | None:
        unit = self.item.unit
        return open_function(self.parsed, project_of(unit).scope(unit, self.item.index, self.poll), offset, budget)

    def tactics(self, goal: Goal, budget: Budget, with_lemmas: bool, keeps_trust: bool = False) -> Tactics | None:
        function = self.open(goal.start, budget)
        if function is None or not with_lemmas:
            return None if function is None else function.tactics(goal.start, [], set())
        visible = project_of(self.item.unit).visible(self.item.unit, self.item.index)
        names = [name for name, item in visible.items() if item.text.lstrip().startswith(_CALLABLE)]
        names.sort(key=lambda name: (visible[name].unit.rank, visible[name].index))
        own = self.text[function.group[0][0].start : function.group[-1][0].end]
        return function.tactics(goal.start, names[-MAX_LEMMAS:], words_of(own), keeps_trust)

    def filling(self, goal: Goal, written: str) -> list[Edit]:
        """None if the text cannot stand there."""
        path, written = path_to(self.parsed, goal.start, goal.end), self.style.applied(written)
        if any(isinstance(node, beluga.Box) for node in path):
            return in_box(self.text, path, written, self.parsed)
        return [at_hole(self.text, path, written)]

    def extension(self, node: tree.Node, patterns: list[str]) -> list[Edit]:
        path = path_to(self.parsed, node.start, node.end)
        path = path[: max(at for at, each in enumerate(path) if type(each) is type(node)) + 1]
        return with_branches(self.text, path, patterns, self.style)

    def fault_of(self, after: "Program") -> str:
        """The first error or warning of a kind that `after` has more of."""
        known = Counter((it.severity, it.code) for it in self.report.diagnostics)
        for diagnostic in after.report.diagnostics:
            known[diagnostic.severity, diagnostic.code] -= 1
            if diagnostic.severity in (ERROR, WARNING) and known[diagnostic.severity, diagnostic.code] < 0:
                return " ".join(diagnostic.message.split())
        return ""
