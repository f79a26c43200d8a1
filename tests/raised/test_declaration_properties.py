from collections import Counter

from mlctt.check.declaration import check_declaration
from mlctt.report.declarations import Options
from mlctt.syntax.notations import MLF
from tests.elab.source import signature_of
from tests.raised.declarations import PRELUDE, Writer
from tests.raised.seeds import seeded

SIGNATURE = signature_of(PRELUDE)
# Without `trans`, search ends.
PROGRAM = signature_of(PRELUDE.replace("trans :", "%% "))


def checked(text):
    scope = PROGRAM if text.startswith("%solve") else SIGNATURE
    return check_declaration(MLF.parse(text), scope, Options()).report


def test_the_kernel_never_has_to_catch_a_slip_of_reconstruction():
    statuses = Counter()
    for _, random in seeded(2000):
        text = Writer(random).declaration()
        report = checked(text)
        statuses[report.declared[0].status] += 1
        for diagnostic in report.diagnostics:
            assert diagnostic.code != "internal" and not diagnostic.message.startswith("Reconstruction needs"), text
    assert statuses["ok"] > statuses.total() // 10


def test_the_order_of_occurrences_does_not_matter():
    for _, random in seeded(1000):
        binders, left, right = Writer(random).sides()
        texts = f"c : {binders}step {left} {right}.", f"c : {binders}step {right} {left}."
        assert checked(texts[0]).declared[0].status == checked(texts[1]).declared[0].status, texts[0]
