"""Print, then parse and elaborate, is the identity on generated terms at levels 0 to 4."""

import pytest
from hypothesis import given

from mlctt.check.declaration import check_declaration
from mlctt.printing.printer import Printer
from mlctt.raised.lifting import lift
from mlctt.report.declarations import OK, Options
from mlctt.signature.scope import Signature
from mlctt.syntax.notations import MLF
from tests.core.bridge import Bridge, structure
from tests.core.generator import generators, seeded
from tests.core.naive.equality import contract


class RoundTrip:
    """A signature in which each constant is the elaboration of its own printed form."""

    def __init__(self, options):
        self.options = options
        self.bridge = Bridge()
        self.scope = Signature()
        self.entries = {}

    def print(self, constant):
        printer = Printer(self.scope, MLF, self.options, size=1_000_000)
        type = lift(constant.classifier, self.entries)
        text = f"{constant.name} : {printer.type(type)}"
        if constant.definition is not None:
            text += f" = {printer.term(lift(constant.definition, self.entries, constant.classifier), type)}"
        return f"{text}."

    def elaborate(self, text):
        return check_declaration(MLF.parse(text), self.scope, self.options, lambda: None)

    def add(self, const):
        original = self.bridge.constant(const)
        text = self.print(original)
        checked = self.elaborate(text)
        assert not checked.report.diagnostics, text
        assert [(row.status, row.implicit) for row in checked.report.declared] == [(OK, 0)], text
        [(_, symbol)] = checked.exports
        constant = symbol.entry.constant
        assert self.up_to_renamings(constant) == self.up_to_renamings(original), text
        self.scope.extend(checked.exports)
        self.entries[constant] = symbol.entry
        self.bridge.constants[const], self.bridge.origins[constant] = constant, const

    def up_to_renamings(self, constant):
        """▷y and its η-expansion are written alike. Definitions must stay folded."""
        parts = [part for part in (constant.classifier, constant.definition) if part is not None]
        return structure(self.bridge.entries(contract(self.bridge.to_named(part)) for part in parts))


@pytest.mark.parametrize(("unicode", "size", "examples"), [(False, 2, 80), (True, 1, 40)])
def test_print_then_parse_is_the_identity(unicode, size, examples):
    @seeded(examples)
    @given(generators())
    def round_trip(generator):
        sample, trip = generator.sample(size).closed(), RoundTrip(Options(unicode=unicode))
        for const in (*generator.signature, sample):
            trip.add(const)

    round_trip()
