"""Checks a few declarations after a small signature, and describes the claim of the last."""

from dataclasses import dataclass

from mlctt.check.declaration import Checked, check_declaration
from mlctt.metatheory.claims import ARGUMENT, LEXICOGRAPHIC
from mlctt.report.declarations import Options
from mlctt.signature.scope import Signature
from mlctt.syntax.notation import Parsed
from mlctt.syntax.splitter import split

SIGNATURE = """
nat : type.  z : nat.  s : nat -> nat.
le : nat -> nat -> type.  ge : nat -> nat -> type.  plus : nat -> nat -> nat -> type.
trans : le M N -> le N K -> le M K -> type.
%abbrev below = le.
bad : nope -> type.
%block one : block {x : nat}.
%block two : some {n : nat} block {x : nat} {d : le x n}.
%block both = (one | two).
""".replace(".  ", ".\n")


@dataclass
class Last:
    text: str
    parsed: Parsed
    checked: Checked
    signature: Signature

    @property
    def claim(self):
        return self.checked.claim

    @property
    def entry(self):
        return self.checked.exports[-1][1].entry

    @property
    def errors(self):
        return [(d.code, self.at(d)) for d in self.checked.report.diagnostics if d.severity == "error"]

    @property
    def subjects(self):
        return [self._subject(subject) for subject in self.claim.subjects]

    def at(self, span):
        return self.text[span.start : span.end]

    def _subject(self, subject):
        modes = [sign + name for sign, name in zip(subject.signs, subject.names, strict=True)]
        orders = [self._order(order) for order in (subject.order, subject.bound) if order]
        return " ".join([subject.family.name, *modes, *orders])

    def _order(self, order):
        if order.kind == ARGUMENT:
            assert self.at(order) == order.name
            return f"{order.name}@{order.position}"
        inside = " ".join(map(self._order, order.parts))
        return f"{{{inside}}}" if order.kind == LEXICOGRAPHIC else f"[{inside}]"


def last(text, notation):
    """The signature of the result lacks the last declaration."""
    signature = Signature()
    exports = []
    for chunk in split(SIGNATURE + text, notation):
        signature.extend(exports)
        parsed = notation.parse(chunk.text)
        checked = check_declaration(parsed, signature, Options())
        exports = checked.exports
    return Last(chunk.text, parsed, checked, signature)
