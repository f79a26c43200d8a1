"""Why a program has no value."""

from mlctt.programs.evaluation.showing import show
from mlctt.programs.evaluation.values import Value
from mlctt.programs.printer import ProgramPrinter
from mlctt.raised.terms import UNKNOWN, Term


class NoValue(Exception):
    """`unmatched` is the value, of this `type`, that no branch takes."""

    def __init__(self, message: str, unmatched: Value | None = None, type: Term = UNKNOWN) -> None:
        super().__init__(message)
        self.message = message
        self.unmatched = unmatched
        self.type = type

    def reason(self, printer: ProgramPrinter) -> str:
        """A clause, to follow "it has no value:"."""
        unmatched = self.unmatched
        return self.message if unmatched is None else f"{self.message} {show(unmatched, self.type, printer)}"
