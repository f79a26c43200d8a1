"""Checks text, and runs a function on all the inputs of its statement."""

from mlctt.check.beluga.declaration import check_program
from mlctt.programs.evaluation.errors import NoValue
from mlctt.programs.evaluation.machine import evaluate
from mlctt.programs.evaluation.showing import show
from mlctt.programs.printer import ProgramPrinter
from mlctt.programs.scopes import ModuleScope
from mlctt.report.declarations import Options
from mlctt.signature.scope import Signature
from mlctt.syntax.beluga.scanner import split
from mlctt.syntax.notations import BELUGA
from tests.programs.oracle.language import PRELUDE

MAX_STEPS = 500_000
TYPES_ONLY = Options(metatheory=False)


class Source:
    """Text that is checked after another source. `found` has each diagnostic with its offset."""

    def __init__(self, text, before=None, options=None):
        self.signature = Signature()
        self.exports = [] if before is None else list(before.exports)
        self.signature.extend(self.exports)
        self.found = []
        self.statuses = {}
        for chunk in split(text):
            checked = check_program(BELUGA.parse(chunk.text), self.signature, options or Options(), None)
            self.signature.extend(checked.exports)
            self.exports += checked.exports
            self.found += [(chunk.start + each.start, each) for each in checked.report.diagnostics]
            self.statuses.update({row.name: row.status for row in checked.report.theorems})
        self.errors = [(offset, each) for offset, each in self.found if each.severity == "error"]

    def entry(self, name):
        return self.signature.lookup(name).entry


class Runner:
    """Inputs are elaborated once, as calls of a function `subject`, which is then given each body in turn."""

    def __init__(self, size, prelude=PRELUDE):
        self.size = size
        self.steps = MAX_STEPS
        self.prelude = Source(prelude)
        assert self.prelude.found == [], self.prelude.found
        self.printer = ProgramPrinter(ModuleScope(self.prelude.signature), Options())
        self.inputs = {}
        self.accepted = set()
        self.runs = 0
        self.cut = 0

    def calls(self, statement):
        """A stream is observed to some depth."""
        for spine, type in statement.inputs(self.size):
            if type == "Stream":
                yield from ((f"(subject {spine}){' .Tl' * depth} .Hd", "[|- nat]") for depth in range(2 * self.size))
            else:
                yield f"subject {spine}", type

    def _inputs(self, statement):
        if statement not in self.inputs:
            declared = Source(f"rec subject : {statement.type} = ?;", self.prelude, TYPES_ONLY)
            calls = []
            for text, type in self.calls(statement):
                source = Source(f"rec call : {type} = {text};", declared, TYPES_ONLY)
                assert source.errors == [], (statement.type, text, source.errors)
                calls.append((text, type, source.entry("call")))
            self.inputs[statement] = declared.entry("subject"), calls
        return self.inputs[statement]

    def counterexample(self, statement, function):
        subject, calls = self._inputs(statement)
        subject.body = function.body
        for text, type, call in calls:
            place = text.replace("subject", function.name)
            self.runs += 1
            try:
                value = evaluate(call.body, None, lambda _: None, self.steps)
            except NoValue as error:
                return f"`{place}` has no value: {error.reason(self.printer)}"
            shown = show(value, call.type, self.printer)
            if "…" in shown:
                self.cut += 1
            elif not self._accepts(shown, type):
                return f"`{place}` is `{shown}`, which is no `{type}`"
        return None

    def _accepts(self, shown, type):
        """A body is kept only once the kernel has typed it."""
        if (shown, type) not in self.accepted:
            source = Source(f"rec value : {type} = {shown};", self.prelude, TYPES_ONLY)
            if source.errors or source.entry("value").body is None:
                return False
            self.accepted.add((shown, type))
        return True
