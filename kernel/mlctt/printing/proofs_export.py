"""Writes declarations and certificates as the lines that `core.replay` reads, by the reader's own table."""

import json
from typing import Any, Final, final

from mlctt.core.budget import Budget
from mlctt.core.programs.terms import Former
from mlctt.core.replay.table import FORMAT, ROWS, VERSION, EntryRow
from mlctt.core.terms import Constant, Declaration, Term

_UNBOUNDED: Final = 1 << 60
_COMPACT: Final = json.JSONEncoder(separators=(",", ":"), check_circular=False)


@final
class ProofWriter:
    """A node is written once, after those that it refers to. Terms that are spelt alike are one node."""

    def __init__(self) -> None:
        self.lines: list[str] = [json.dumps({"format": FORMAT, "version": VERSION})]
        self._line: list[tuple[object, ...]] = []
        self._count = 0
        self._numbers: dict[object, int] = {}
        self._spellings: dict[tuple[object, ...], int] = {}
        self._unraised: dict[Constant, Constant] = {}
        self._budget = Budget(None, _UNBOUNDED)

    def add(self, evidence: object) -> None:
        """A constant, an induction, or a tuple of an entry's name and fields. One too deep raises `LimitError`."""
        if isinstance(evidence, tuple):
            self._append(self._spelling(evidence[0], list(evidence[1:])))
        else:
            self._number(evidence)

    def finish(self) -> list[str]:
        return [*self.lines, json.dumps({"nodes": self._count})]

    def _number(self, node: object) -> int:
        number = self._numbers.get(node)
        if number is None:
            self._budget.enter()
            spelling = self._spelling_of(node)
            self._budget.leave()
            if isinstance(node, (Term, Declaration, Former)):
                number = self._spellings.get(spelling)
                if number is None:
                    number = self._spellings[spelling] = self._append(spelling)
            else:
                number = self._append(spelling)
            self._numbers[node] = number
        return number

    def _spelling_of(self, node: object) -> tuple[object, ...]:
        """Its row is named as its class, with two exceptions."""
        if isinstance(node, Constant) and node in self._unraised:
            return self._spelling("raised", [self._unraised[node]])
        if isinstance(node, Constant) and node.raised is not None:
            self._unraised[node.raised] = node
        name = "floored" if isinstance(node, Declaration) and node.floor != 0 else type(node).__name__
        fields = [getattr(node, each) for each in ROWS[name].fields]
        return self._spelling(name, fields)

    def _spelling(self, name: str, fields: list[object]) -> tuple[object, ...]:
        spelling: list[object] = [name]
        for value, sort in zip(fields, ROWS[name].fields.values(), strict=True):
            spelling.append(self._data(value, sort))
        return tuple(spelling)

    def _data(self, value: Any, sort: Any) -> object:
        if value is None or isinstance(value, (int, str)):
            return value
        if isinstance(sort, dict):
            return tuple([self._data(item, pair) for item in value.items() for pair in sort.items()])
        if isinstance(sort, tuple) and sort[1] is not ...:
            return tuple([self._data(each, part) for each, part in zip(value, sort, strict=True)])
        if isinstance(sort, (list, tuple)):
            return tuple([self._data(each, sort[0]) for each in value])
        return self._number(value)

    def _append(self, spelling: tuple[Any, ...]) -> int:
        """An entry ends its line."""
        self._line.append(spelling)
        self._count += 1
        if isinstance(ROWS[spelling[0]], EntryRow):
            self.lines.append(_COMPACT.encode(self._line))
            self._line = []
        return self._count - 1
