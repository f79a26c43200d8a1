"""All that a check may ask of the signature before it. Its verdict is a function of the answers."""

from __future__ import annotations

from typing import final

from mypy_extensions import mypyc_attr

from mlctt.core.goals.subordination import Closures
from mlctt.core.terms import Constant
from mlctt.inductive.families import Families
from mlctt.metatheory.claims import Subject
from mlctt.printing.printer import Printer
from mlctt.raised.terms import Context, Entry, Floating


@final
class RaisedFamilies:
    """By the kernel's raised family: its entry, and its constants beside the entries that they were raised from."""

    def __init__(self) -> None:
        self.entries: dict[Constant, Entry] = {}
        self.constants: dict[Constant, tuple[list[Entry], list[Constant]]] = {}
        self.closures: Closures = {}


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

    def families(self) -> RaisedFamilies:
        """What certificates have worked out of the signature. A theory that lasts may give the same one again."""
        return RaisedFamilies()

    def constructors(self, family: Entry) -> list[Entry]:
        """`constants`, for the kernel. Its verdict changes only with the answer to some other question."""
        return self.constants(family)
