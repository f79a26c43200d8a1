"""After any sequence of edits, across files, with cancellation and the cache, all is as after a fresh check.

MLCTT_HISTORIES sets how many seeds are run.
"""

import contextlib
import os
import random

import pytest

from mlctt.check.declaration import check_declaration
from mlctt.report.declarations import Options
from mlctt.signature.scope import Signature
from mlctt.syntax.notations import TWELF
from mlctt.syntax.splitter import split
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.files.text import Text
from mlctt.workspace.workspace import Workspace
from tests.workspace import proofs
from tests.workspace.desk import NAT, Cancelled, cancel_after

COMMON = [
    "nat : type.",
    "z : nat.",
    "z : nat -> nat.",
    "s : nat -> nat.",
    "s : nat <- nat.",
    "N : nat.",
    "+ : nat -> nat -> nat.",
    "%infix left 5 +.",
    "%infix none 5 +.",
    "%name nat M.",
    "one : nat = s z.",
    "one : nat = z.",
    "one : nat = ?h.",
    "two : nat = one + one + one.",
    "two : nat = s (s one).",
    "even : nat -> type.",
    "even/z : even z.",
    "even/s : even N -> even (s (s N)).",
    "- : even (s z).",
    "proof : even two = even/s ?rest.",
    "proof : even two = even/s even/z.",
    "%solve found : even two.",
    "%solve found : even (s z).",
    "again : even two = found.",
    "broken : ( nat.",
    "% a comment",
]
IMPORTS = [f'%import "{name}".' for name in ("a.elf", "b.elf", "sources.cfg", "lib.mlf", "mid.mlf", "top.mlf", "no")]
LINES = {
    ".elf": [*COMMON, "%mode even +N.", "%use equality/rationals.", "id : nat -> nat = [x] x."],
    ".mlf": [*COMMON, *IMPORTS, "at : {F : nat[x : nat]} nat = \\F. F[?arg]."],
    ".cfg": ["a.elf", "b.elf", "c.elf", "lib.mlf", "inner.cfg", "sources.cfg", "gone.elf", "% a comment"],
}
START = {
    "sources.cfg": "a.elf\ninner.cfg\n",
    "inner.cfg": "b.elf\nc.elf\n",
    "a.elf": NAT + "+ : nat -> nat -> nat.\n%infix left 5 +.\none : nat = z.\n",
    "b.elf": "two : nat = s (s one).\neven : nat -> type.\neven/z : even z.\neven/s : even N -> even (s (s N)).\n",
    "c.elf": "%solve found : even two.\nagain : even two = found.\nproof : even two = even/s ?rest.\n",
    "lib.mlf": '%import "sources.cfg".\nthree : nat = s two.\n',
    "mid.mlf": '%import "a.elf".\ntwo : nat = one + one + one.\n',
    "top.mlf": '%import "lib.mlf".\nsix : nat = three + three.\n%import "mid.mlf".\nproof : even two = ?p.\n',
}
PROOF_LINES = [
    *proofs.CHAIN.splitlines(),
    "omega : nat.",
    "off : bit.",
    "of : bit -> nat.",
    "kind : (bit -> nat) -> type.",
    "- : copy z B.",
    "- : copy z ?b.",
    "- : copy A B <- copy A B.",
    "- : copy (s A) B <- ({x : nat} copy A B).",
    "- : once z z.",
    "%mode copy -A +B.",
    "%block b : block {x : nat}.",
    "%worlds (b) (copy _ _).",
    "%trustme %total A (copy A _).",
    "%terminates A (copy A _).",
    "%reduces B <= A (copy A B).",
    "%covers copy -A +B.",
    "%unique copy +A -1B.",
    "%theorem copy : forall {A : nat} exists {B : nat} true.",
    "%assert (copy _ _).",
    "%freeze nat.",
    "%thaw nat.",
    "%infix none 5 copy.",
    "%name nat M.",
]
PROOF_START = {
    "sources.cfg": "a.elf\ninner.cfg\n",
    "inner.cfg": "b.elf\nc.elf\n",
    "a.elf": proofs.NAT,
    "b.elf": proofs.COPY,
    "c.elf": proofs.COPY_WORLDS + proofs.COPY_TOTAL + proofs.caller("once", "copy"),
    "lib.mlf": '%import "sources.cfg".\n' + proofs.caller("twice", "once"),
    "mid.mlf": '%import "a.elf".\noff : bit.\n' + proofs.LEMMA.replace("copy", "same"),
    "top.mlf": '%import "lib.mlf".\n%import "mid.mlf".\n' + proofs.caller("last", "twice"),
}
THEMES = {
    "types": (START, LINES),
    "proofs": (PROOF_START, LINES | {".elf": PROOF_LINES, ".mlf": [*PROOF_LINES, *IMPORTS]}),
}
STEPS = 120


class History:
    def __init__(self, desk, seed, theme):
        self.desk = desk
        self.start, self.lines = THEMES[theme]
        self.random = random.Random(seed)
        self.disk = dict(self.start)
        self.buffers = {}
        self.shown = {}
        desk.write(self.start)
        desk.restart()

    def pick(self):
        return self.random.choices(list(START), [1 if name.endswith(".cfg") else 4 for name in START])[0]

    def mutate(self, name, text):
        lines = text.splitlines(keepends=True) or [""]
        at, other = self.random.randrange(len(lines)), self.random.randrange(len(lines))
        fresh = self.random.choice(self.lines[os.path.splitext(name)[1]]) + "\n"
        cut = self.random.randrange(len(lines[at]) + 1)
        match self.random.randrange(9):
            case 0 | 1:
                lines.insert(at, fresh)
            case 2:
                lines[at] = fresh
            case 3:
                del lines[at]
            case 4:
                lines[at], lines[other] = lines[other], lines[at]
            case 5:
                lines[at] = lines[at][:cut] + self.random.choice(["", " ", ".", "(", "s", "%{"]) + lines[at][cut + 1 :]
            case 6:
                lines[at] = lines[at].replace(" ", "  ", 1)
            case _:
                return self.start[name]
        return "".join(lines)

    def edit(self):
        name = self.pick()
        if name not in self.buffers:
            self.buffers[name] = self.disk.get(name, "")
            self.desk.workspace.open(self.desk.key(name), Text(self.buffers[name]))
        else:
            self.buffers[name] = self.mutate(name, self.buffers[name])
            self.desk.workspace.change(self.desk.key(name), Text(self.buffers[name]))

    def close(self):
        name = self.pick()
        self.buffers.pop(name, None)
        self.desk.workspace.close(self.desk.key(name))

    def change_disk(self):
        name = self.pick()
        if name in self.disk and self.random.random() < 0.15:
            del self.disk[name]
            (self.desk.folder / name).unlink()
        else:
            self.disk[name] = self.buffers.get(name) or self.mutate(name, self.disk.get(name, self.start[name]))
            self.desk.write({name: self.disk[name]})
        self.desk.workspace.refresh()

    def restart(self):
        self.desk.workspace.projects.saver.save(*self.desk.workspace.projects)
        self.desk.restart()
        self.shown = {}
        self.open_all(self.desk.workspace)

    def open_all(self, workspace):
        for name, text in self.buffers.items():
            workspace.open(self.desk.key(name), Text(text))
        return workspace

    def work_until_cancelled(self):
        with contextlib.suppress(Cancelled):
            self.desk.workspace.check_all(cancel_after(self.random.randrange(25)))
        self.publish()

    def ask_of_one_declaration(self):
        name = self.pick()
        poll = cancel_after(self.random.randrange(60))
        with contextlib.suppress(Cancelled):
            unit = self.desk.workspace.unit(self.desk.key(name), poll) if name in self.buffers else None
            if unit is not None and unit.items:
                item = self.random.choice(unit.items)
                report = project_of(unit).check(item, poll)
                fresh = self.open_all(Workspace()).unit(unit.key)
                project_of(fresh).check_all()
                assert report == fresh.items[item.index].report
                project_of(unit).exports(item, poll)
                assert project_of(unit).theorems(unit, poll) == project_of(fresh).theorems(fresh)

    def publish(self):
        """As an editor knows them: only through `take_changed`."""
        for key in self.desk.workspace.projects.take_changed():
            self.shown[key] = self.desk.workspace.diagnostics(key)

    def compare(self):
        workspace, fresh = self.desk.workspace, self.open_all(Workspace())
        workspace.check_all()
        fresh.check_all()
        self.publish()
        for key in {key for project in fresh.projects for key in project.plan.documents}:
            assert workspace.is_checked(key)
            assert self.shown.get(key, []) == workspace.diagnostics(key) == fresh.diagnostics(key)
            assert workspace.goals(key) == fresh.goals(key)
            assert workspace.theorems(key) == fresh.theorems(key)
        by_root = {project.root: project for project in workspace.projects}
        for project in fresh.projects:
            assert reports(by_root[project.root]) == reports(project)
            if all(unit.notation is TWELF and not unit.is_gap for unit in project.checker.units):
                assert reports(project) == check_in_order(unit.text.string for unit in project.files)


def reports(project):
    return [item.report for unit in project.files for item in unit.items]


def check_in_order(texts):
    """With none of the engine."""
    signature, found = Signature(), []
    for text in texts:
        for chunk in split(text, TWELF):
            checked = check_declaration(TWELF.parse(chunk.text), signature, Options())
            signature.extend(checked.exports)
            found.append(checked.report)
    return found


@pytest.mark.parametrize("seed", range(int(os.environ.get("MLCTT_HISTORIES", 12))))
@pytest.mark.parametrize("theme", THEMES)
def test_any_history_ends_like_a_fresh_check(desk, seed, theme, caplog):
    history = History(desk, seed, theme)
    weights = {
        history.edit: 12,
        history.close: 2,
        history.change_disk: 2,
        history.restart: 1,
        history.work_until_cancelled: 4,
        history.ask_of_one_declaration: 3,
        history.compare: 3,
    }
    for action in history.random.choices(list(weights), list(weights.values()), k=STEPS):
        action()
    history.compare()
    assert caplog.records == []
