"""After any edits to a project of Beluga's, checked in any order or in part, the reports are a fresh check's."""

import random
import re

import pytest

from mlctt.report.declarations import Options
from mlctt.workspace.batch import check_paths, report_on
from mlctt.workspace.files.text import Text
from mlctt.workspace.runtime import run_deep
from tests.workspace.desk import Cancelled, cancel_after
from tests.workspace.programs import NAT, NEXT, PLUS, TWICE, TWO

OPEN_NAT = "nat : type.\nz : nat.\ns : nat -> nat.\n"
PIECES = [
    NAT,
    OPEN_NAT,
    PLUS,
    NEXT,
    TWICE,
    TWO,
    NEXT.replace("s N", "N"),
    "w : nat.\n",
    "let four = plus two two;\n",
    "let twice : [|- nat] -> [|- nat] = fn n => next n;\n",
    "rec double : [|- nat] -> [|- nat] = / total / fn n => plus n (next n);\n",
    "rec next : [|- nat] -> [|- nat] = / trust / fn n => n;\n",
    "rec pred : [|- nat] -> [|- nat] = / total 1 / fn n => case n of | [|- z] => n | [|- s N] => [|- N];\n",
    "rec next : [|- nat] -> [|- nat] = fn n => n\nand rec twice : [|- nat] -> [|- nat] = fn n => next [|- s z];\n",
    "inductive Box : ctype = | Put : [|- nat] -> Box;\nlet boxed = Put (next two);\n",
    "schema ctx = nat;\nrec same : (g : ctx) [g |- nat] -> [g |- nat] = fn x => let [g |- X] = x in [g |- X];\n",
    f"module M = struct\n{NEXT.replace('s N', 's (s N)')}{TWO}end;\n",
    "let five = M.next M.two;\n",
    "--open M.\n",
    "--abbrev M M.\n",
    "--name nat K.\n",
    "--prefix s 3.\n",
    "--nostrengthen\n",
    "--coverage\n",
    "--not\n",
]
# None of these makes a call, so no value runs into its budget.
WORDS = ["z", "s z", "s N", "N", "n", "?", "_", "two", "nat", "", ";", "("]
START = {
    "all.cfg": "closed.bel\nuses.cfg\nopen.elf\nuses.cfg\n",
    "uses.cfg": "a.bel\nb.bel\n",
    "closed.bel": NAT,
    "open.elf": OPEN_NAT,
    "a.bel": PLUS + NEXT + TWICE + PIECES[10] + PIECES[12],
    "b.bel": TWO + PIECES[8] + PIECES[16] + PIECES[17],
}


def edited(name, text, history, rng):
    lines = text.splitlines(keepends=True)
    at, kind = rng.randrange(len(lines) + 1), rng.random()
    if kind < 0.3:
        return rng.choice(history[-3:] + history[:1])
    if name.endswith(".cfg"):
        lines[at : at + rng.randrange(2)] = [rng.choice(["a.bel\n", "b.bel\n", "open.elf\n", ""])]
    elif kind < 0.5:
        ends = [0, *(found.end() for found in re.finditer(r"[;.]\n", text))]
        at = rng.choice(ends)
        return text[:at] + rng.choice(PIECES) + text[at:]
    elif kind < 0.6:
        del lines[at : at + 1]
    elif words := list(re.finditer(r"(?<=\|- )(?:s N|s K|z|N)(?=\])" if kind < 0.9 else r"\b(?:z|nat|two)\b", text)):
        word = rng.choice(words)
        return text[: word.start()] + rng.choice(WORDS[:4] if kind < 0.8 else WORDS) + text[word.end() :]
    return "".join(lines)


def plain(reports):
    return {it.key: (it.declared, it.diagnostics, it.goals, it.values, it.theorems) for it in reports}


def walk(desk, rng):
    histories = {name: [text] for name, text in START.items()}
    desk.write(START)
    for step in range(25):
        if step % 8 == 0:
            for _ in range(1 + rng.randrange(2)):  # The second start takes all from the cache.
                desk.restart()
                for name in START:
                    desk.open(name)
        for _ in range(rng.choice([1, 1, 2, 3])):
            name = rng.choice([*START, "a.bel", "a.bel", "a.bel", "b.bel"])
            histories[name].append(edited(name, histories[name][-1], histories[name], rng))
            desk.write({name: histories[name][-1]})
            desk.workspace.change(desk.key(name), Text(histories[name][-1]))
            try:
                for _ in range(rng.randrange(2)):
                    desk.workspace.check_all(cancel_after(rng.randrange(12)))
            except Cancelled:
                pass
        desk.check()
        project = desk.workspace.projects.home(desk.key("all.cfg"))
        fresh = check_paths([desk.key("all.cfg")], Options())
        assert plain(report_on(project)) == plain(fresh), step
        assert not any(it.code == "internal" for report in fresh for it in report.diagnostics)


@pytest.mark.parametrize("seed", range(8))
def test_the_reports_are_those_of_a_fresh_check(desk, seed):
    run_deep(lambda: walk(desk, random.Random(seed)))
