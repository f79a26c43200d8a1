"""All that a check may ask of the signature before it. Its verdict is a function of the answers."""

from __future__ import annotations

from mypy_extensions import mypyc_attr

from mlctt.inductive.families import Families
from mlctt.metatheory.claims import Subject
from mlctt.printing.printer import Printer
from mlctt.raised.terms import Context, Entry, Floating


@mypyc_attr(allow_interpreted_subclasses=True)
class Theory(Families):
    def known(self, kind: str, family: Entry) -> Subject | None:
        """From the latest directive that establishes `kind`. A claim that is being checked is in force already."""
        raise NotImplementedError

    def has_gap(self) -> bool:
        """Whether `%use` or a file that could not be loaded may have declared anything."""
        raise NotImplementedError

    def has_stray(self, kind: str) -> bool:
        """Whether a directive that would establish `kind` is so broken that it fails to name a family."""
        return False

    def printer(self, context: Context, implicit: list[Floating]) -> Printer:
        """For messages: in the names and the notation that hold here."""
        raise NotImplementedError
