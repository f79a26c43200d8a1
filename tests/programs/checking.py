"""Text in Beluga's notation goes in, and verdicts and messages come out."""

import os
import subprocess

from mlctt.check.beluga.declaration import check_program
from mlctt.report.declarations import Options
from mlctt.signature.scope import Signature
from mlctt.syntax.beluga.scanner import split
from mlctt.syntax.notations import BELUGA
from mlctt.workspace.runtime import run_deep

ORACLE = os.environ.get("BELUGA")


class Checked:
    """`errors` has a line, a code and a message for each. `statuses`, `theorems` and `values` go by name."""

    def __init__(self, text="", totality=True):
        self.signature, self.options = Signature(), Options(metatheory=totality)
        self.statuses, self.theorems, self.errors, self.goals = {}, {}, [], []
        self.values = {}
        self.add(text)

    def add(self, text):
        run_deep(lambda: [self._declare(chunk, text) for chunk in split(text)])
        return self

    def _declare(self, chunk, text):
        checked = check_program(BELUGA.parse(chunk.text), self.signature, self.options, None)
        self.signature.extend(checked.exports)
        self.statuses |= {row.name: row.status for row in checked.report.declared}
        self.theorems |= {row.name: row.status for row in checked.report.theorems}
        self.values |= {row.name: row for row in checked.report.values}
        self.goals += checked.report.goals
        self.errors += [
            (text.count("\n", 0, chunk.start + each.start) + 1, each.code, each.message)
            for each in checked.report.diagnostics
            if each.severity == "error"
        ]


def beluga_accepts(text, folder):
    path = folder / "case.bel"
    path.write_text(text, encoding="utf-8")
    return subprocess.run([ORACLE, path], capture_output=True, timeout=60, cwd=folder).returncode == 0
