"""Exports and verifies in this process."""

import io
import json

from mlctt.check.beluga.declaration import check_program
from mlctt.cli.verify import report
from mlctt.core.errors import KernelError, LimitError
from mlctt.core.replay.reader import Reader
from mlctt.printing.proofs_export import ProofWriter
from mlctt.report.declarations import Options
from mlctt.signature.scope import Entry, Signature
from mlctt.syntax.beluga.scanner import split
from mlctt.syntax.notations import BELUGA
from mlctt.workspace.runtime import run_deep

HEADER = {"format": "mlctt proofs", "version": 2}


def exported(text):
    """The lines of nodes for a program."""
    signature, writer = Signature(), ProofWriter()
    for chunk in split(text):
        checked = check_program(BELUGA.parse(chunk.text), signature, Options(keeps_certificates=True), None)
        signature.extend(checked.exports)
        for each in checked.evidence:
            writer.add(each.constant if isinstance(each, Entry) else each)
    return [json.loads(line) for line in writer.finish()[1:-1]]


def as_file(lines):
    return "".join(json.dumps(line) + "\n" for line in [HEADER, *lines, {"nodes": sum(map(len, lines))}]).encode()


class Verdict:
    """What `verify` prints, or else the `refusal` and its `line`. Any other exception goes through."""

    def __init__(self, content, signature=False):
        reader, self.refusal, self.lines = Reader(), "", []
        try:
            run_deep(lambda: reader.read(io.BytesIO(content if isinstance(content, bytes) else as_file(content))))
            self.lines = run_deep(lambda: report(reader.replay, signature))[:-1]
        except (KernelError, LimitError) as error:
            self.refusal = str(error)
        self.line, self.nodes, self.constants = reader.line, reader.nodes, reader.replay.constants


class Forgery:
    """Each call adds a node, on a line of its own, and gives its number."""

    def __init__(self):
        self.lines = []
        self.type = self("Sort", "type")

    def __call__(self, *node):
        self.lines.append([list(node)])
        return len(self.lines) - 1

    def constant(self, name, type):
        """The constant, and the term that it is."""
        constant = self("Constant", name, type, None)
        return constant, self("Apply", constant, [])

    def former(self, name, *spine):
        return self("Apply", self("Former", name), list(spine))

    def box(self, type):
        """[|- A]"""
        return self.former("sigma", self.pi("", type, self("Sort", "ctype")))

    def pi(self, name, domain, body):
        return self("Pi", self("Declaration", name, 0, domain, []), body)
