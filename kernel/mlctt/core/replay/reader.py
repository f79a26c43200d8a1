"""Reads an export. A node refers only to earlier ones, by number, so there is no cycle and no recursion."""

import json
from typing import IO, Any, Final, final

from mlctt.core.errors import KernelError, LimitError
from mlctt.core.replay.entries import Replay
from mlctt.core.replay.table import FORMAT, PROGRAMS, ROWS, VERSION, EntryRow

MAX_LINE: Final = 1 << 26


@final
class Reader:
    """After `read` has raised anything, the export is refused at `line`."""

    def __init__(self) -> None:
        self.replay = Replay()
        self.line = 0
        self.nodes: list[object] = []
        self._languages: list[int] = []
        self._mentioned = 0
        self._is_old = False

    def read(self, file: IO[bytes]) -> None:
        header = self._next(file)
        if header not in [{"format": FORMAT, "version": it} for it in (1, VERSION)]:
            raise KernelError(f"this is no export of proofs in version 1 or {VERSION} of the format")
        self._is_old = header != {"format": FORMAT, "version": VERSION}
        line = self._next(file)
        while isinstance(line, list):
            for node in line:
                self._add(node)
            line = self._next(file)
        if line != {"nodes": len(self.nodes)} or file.read(1) != b"":
            raise KernelError("only the last line is no list, and it has the count of nodes")

    def _next(self, file: IO[bytes]) -> object:
        self.line += 1
        text = file.readline(MAX_LINE)
        if len(text) == MAX_LINE:
            raise LimitError(f"a line has {MAX_LINE:,} bytes or more")
        if len(text) == 0:
            raise KernelError("the file ends before its last line")
        return json.loads(text.decode())

    def _add(self, node: object) -> None:
        row = ROWS.get(node[0]) if isinstance(node, list) and len(node) > 0 and isinstance(node[0], str) else None
        if self._is_old and (row is None or row.language == PROGRAMS):
            raise KernelError("version 1 of the format is read only without programs: export them again")
        if row is None or not isinstance(node, list) or len(node) != 1 + len(row.fields):
            raise KernelError(f"node {len(self.nodes)} is not the name of a row, followed by its fields")
        self._mentioned = 0
        values: list[object] = []
        for name, sort in row.fields.items():
            try:
                values.append(self._value(node[1 + len(values)], sort))
            except ValueError:
                raise KernelError(f"node {len(self.nodes)}, a `{node[0]}`, has no fitting `{name}`") from None
        is_entry = isinstance(row, EntryRow)
        if is_entry and self._mentioned & ~row.language != 0:
            raise KernelError(f"node {len(self.nodes)}, a `{node[0]}`, mentions a constant that is foreign to it")
        self.nodes.append(row.build(self.replay, *values) if is_entry else row.build(*values))
        self._languages.append(row.language | self._mentioned)

    def _value(self, data: object, sort: Any) -> Any:
        if isinstance(sort, (range, set)):
            if type(data) is (int if isinstance(sort, range) else str) and data in sort:
                return data
        elif not isinstance(sort, (list, tuple, dict)):
            if type(data) is int and 0 <= data < len(self.nodes):
                self._mentioned |= self._languages[data]
                data = self.nodes[data]
            if isinstance(data, sort):
                return data
        elif isinstance(data, list):
            if isinstance(sort, dict):
                return dict([self._value(each, pair) for each in data for pair in sort.items()])
            if isinstance(sort, tuple) and sort[1] is not ...:
                return tuple([self._value(each, part) for each, part in zip(data, sort, strict=True)])
            items = [self._value(each, sort[0]) for each in data]
            return items if isinstance(sort, list) else tuple(items)
        raise ValueError
