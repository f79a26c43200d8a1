"""Cuts branches and whole bodies out of the functions of Beluga's corpus, and has Prove write them again.

It leaves out the places that the corpus's own list of changes has. Beluga, which $BELUGA names, judges what is written.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.cuts import checked_project
from mlctt.ide.programs.function import Program
from mlctt.ide.programs.prove import Completion
from mlctt.ide.source.spans import Edit
from mlctt.report.declarations import ERROR
from mlctt.syntax.beluga import tree as beluga
from mlctt.syntax.beluga.walk import children
from mlctt.syntax.tree import Node
from mlctt.workspace.engine.units import Item
from mlctt.workspace.runtime import never, run_deep

CORPUS = Path(__file__).resolve().parents[2] / "shared/corpus"
ROOT = CORPUS / "beluga"
RESULTS = ("closed", "open", "wrong")


@dataclass
class Gap:
    """`kind` is `branch` or `body`. `written` is the text of the declaration once the gap is filled."""

    item: Item
    kind: str
    node: Node
    result: str = "open"
    written: str = ""
    note: str = ""

    def file(self) -> Path:
        return Path(self.item.unit.key).relative_to(ROOT.resolve())

    def name(self) -> str:
        return f"{self.file()}:{self.item.unit.text.line_of(self.item.start + self.node.start) + 1}"


def gaps_in(item: Item) -> Iterator[Gap]:
    """Of the functions that have a totality annotation."""
    program = Program(item, item.text, never)
    if program.report.goals or any(it.severity == ERROR for it in program.report.diagnostics):
        return
    nodes: list[Node] = [program.parsed.declaration]
    while nodes:
        node = nodes.pop()
        if isinstance(node, beluga.Recursive):
            if node.body is None or node.totality is None or not program.member_at(node.name.start):
                continue
            yield Gap(item, "body", node.body)
        elif isinstance(node, beluga.Case) and node.keyword == "case":
            yield from (Gap(item, "branch", branch.body) for branch in node.branches)
        nodes += reversed(children(node))


def fill(gap: Gap, seconds: float) -> None:
    """A proof that takes more on trust than the author's does not count. For a branch, Prove should write none."""
    whole, start = Program(gap.item, gap.item.text, never), time.thread_time()
    work = Completion(whole.edited([Edit(gap.node.start, gap.node.end, "?gap")]))
    if len(goals := work.program.report.goals) == 1 and work.fill(goals[0], seconds):
        before, after = (Counter(row.status for row in it.report.theorems) for it in (whole, work.program))
        gap.written = work.program.text
        if after["proved"] >= before["proved"]:
            gap.result = "closed"
        elif after["trusted"] > before["trusted"] and gap.kind == "branch":
            gap.result, gap.note = "wrong", "It is only trusted."
    gap.note += f" ({time.thread_time() - start:.1f} s)"


def judge(project: dict[str, Any], gaps: list[Gap]) -> None:
    """Each is in another declaration. They are halved until Beluga's complaint has one cause."""
    with tempfile.TemporaryDirectory() as scratch:
        for name in {*project["sources"], *project.get("configs", [])}:
            (Path(scratch) / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(ROOT / name, Path(scratch) / name)
        for gap in sorted(gaps, key=lambda gap: -gap.item.start):
            path = scratch / gap.file()
            text = path.read_bytes().decode()
            path.write_bytes((text[: gap.item.start] + gap.written + text[gap.item.end :]).encode())
        entry = Path(scratch) / project["entry"]
        command = [os.environ["BELUGA"], "+test", entry.name]
        done = subprocess.run(command, cwd=entry.parent, capture_output=True, text=True, timeout=300)
    if done.returncode and len(gaps) == 1:
        gaps[0].result, gaps[0].note = "wrong", (done.stdout + done.stderr)[-700:]
    elif done.returncode:
        judge(project, gaps[::2])
        judge(project, gaps[1::2])


def run(
    project: dict[str, Any], listed: set[tuple[str, int]], seen: set[str], options: argparse.Namespace
) -> list[Gap]:
    """A declaration that was `seen` in another project is passed over."""
    gaps: list[Gap] = []
    turns: list[list[Gap]] = []
    for item in [item for unit in checked_project(ROOT / project["entry"]).files for item in unit.items]:
        taken = 0
        for gap in [] if item.text in seen or not item.unit.notation.has_programs else gaps_in(item):
            start = item.start + gap.node.start
            before = len(item.unit.text.string[:start].rstrip())
            is_listed = any((str(gap.file()), at) in listed for at in range(before, start + 1))
            is_chosen = zlib.crc32(gap.name().encode()) % options.every == options.part and options.only in gap.name()
            if is_chosen and not is_listed:
                fill(gap, options.seconds)
                gaps.append(gap)
                if gap.result == "closed":
                    turns += [[]] * (taken == len(turns))
                    turns[taken].append(gap)
                    taken += 1
        seen.add(item.text)
    for turn in turns if "BELUGA" in os.environ else []:
        judge(project, turn)
    return gaps


def show(gap: Gap) -> None:
    after = len(gap.item.text) - gap.node.end
    print(f"{gap.result}: {gap.kind} at {gap.name()} {gap.note.strip()}")
    text = gap.written[gap.node.start : len(gap.written) - after] or gap.item.text[gap.node.start : gap.node.end]
    print("    " + text.strip().replace("\n", "\n    "), flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=1, help="divide the gaps into so many parts, by a hash")
    parser.add_argument("--part", type=int, default=0, help="which of them to try")
    parser.add_argument("--only", default="", help="those whose FILE:LINE contains this text")
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--show", nargs="*", choices=RESULTS, default=["wrong"], help="an open one shows the author's")
    options = parser.parse_args()
    projects = [it for it in json.loads((CORPUS / "beluga.json").read_text()) if it["verdict"] == "ok"]
    listed = {(change["file"], change["cut"][0]) for it in projects for change in it.get("mutants", [])}
    counts: Counter[tuple[str, str]] = Counter()
    seen: set[str] = set()
    for project in sorted(projects, key=lambda it: it["lines"]):
        if any(options.only.split(":")[0] in name for name in project["sources"]):
            for gap in run(project, listed, seen, options):
                counts[gap.kind, gap.result] += 1
                if gap.result in options.show:
                    show(gap)
    for kind in ("branch", "body"):
        print(f"{kind}:", ", ".join(f"{counts[kind, result]} {result}" for result in RESULTS))
    return 1 if counts["branch", "wrong"] + counts["body", "wrong"] else 0


if __name__ == "__main__":
    sys.exit(run_deep(main))
