"""Each rule for levels, and some for all levels, turned off by a change to the source. The product has no switch."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[3]
WITHOUT = {
    "1 worlds": ("inductive/matching.py", "pattern.var.level == var.level and ", ""),
    "2 subordination": ("metatheory/clauses/worlds.py", "label > self.binders[position].var.level", "label > 0"),
    "3 chopped premises": (
        "metatheory/clauses/worlds.py",
        "self.unserved(lemma, premise.level())",
        "self.unserved(lemma, 0)",
    ),
    "4 splitting": ("inductive/splitting.py", ".level >= unknown.level", ".level >= unknown.level == 0"),
    "5 matching": ("inductive/floors.py", "elif self._is_above(term.head, floor):", "else:"),
    "6 modes": ("metatheory/clauses/modes.py", "elif self._is_pattern(atom):", "elif True:"),
    "7 size": ("inductive/sizes.py", "if not self._takes_any[var] and not self._is_parameter(left):", "if False:"),
    "a parameter has its variable's type": (
        "inductive/sizes.py",
        "not same_shape(self._type(left.head), self._type(var), self.budget)",
        "False",
    ),
    "equal terms have one type": ("inductive/sizes.py", "is_comparable and ", ""),
    "hats bind variables of one type": (
        "inductive/sizes.py",
        " and same_shape(one.domain, other.domain, self.budget)",
        "",
    ),
    "a dropped some variable has a value": ("metatheory/clauses/worlds.py", " and self._has_values(block, own)", ""),
    "matching may choose a variable": ("metatheory/coverage/inhabitation.py", "flow.constrained", "[]"),
    "unique clauses do not overlap": (
        "metatheory/clauses/uniqueness.py",
        "if self._overlap(inputs, others, None, None):",
        "if False:",
    ),
    "unique outputs need equal inputs": (
        "metatheory/coverage/contraction.py",
        "if sign == INPUT and ",
        "if False and ",
    ),
    "outputs are not known to exist": (
        "metatheory/coverage/cover.py",
        "covered or self._split_any(patterns, depth)",
        "True",
    ),
}
# A later rule that stops the same false theorems, and so goes off too.
SECOND_GUARDS = {
    "a dropped some variable has a value": [("metatheory/coverage/cover.py", "if unknown not in unsure]", "]")],
}


NO_KERNEL = ("metatheory/verify.py", "if certifies and ", "if False and ")


def changes_for(rule):
    return [WITHOUT[rule], *SECOND_GUARDS.get(rule, [])]


class ChangedSource:
    """An uncompiled copy of the source in `folder`."""

    def __init__(self, folder):
        self.folder = folder
        for root in ("grammar", "kernel", "server"):
            shutil.copytree(ROOT / root, folder / root, ignore=shutil.ignore_patterns("*.so", "*.egg-info"))

    def change(self, *changes):
        for name, old, new in changes:
            path = self.folder / "kernel/mlctt" / name
            text = path.read_text(encoding="utf-8")
            assert text.count(old) == 1, old
            path.write_text(text.replace(old, new), encoding="utf-8")
        return self

    def run(self, module, *arguments):
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(str(path) for path in self.folder.iterdir())}
        command = [sys.executable, "-m", module, *arguments]
        return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, encoding="utf-8")
