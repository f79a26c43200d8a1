"""The editor: what it can do, and how to tell it things."""

from collections.abc import Iterable
from typing import Any

from lsprotocol import types

from mlctt.ide.passages import Passage
from mlctt.lsp.connection import Connection
from mlctt.lsp.markup import markup
from mlctt.syntax.notation import Notation
from mlctt.workspace.files.text import Encoding, Text


class Client:
    """Capabilities stay JSON: a value that is newer than lsprotocol, or an empty Lua table, must not stop the start."""

    def __init__(self, connection: Connection, capabilities: object, info: object = None) -> None:
        self.name = str(info.get("name", "")) if isinstance(info, dict) else ""
        self._capabilities = capabilities
        self.notify = connection.notify
        self.request = connection.request
        known = {encoding.value: encoding for encoding in Encoding}
        offered = self.listed("general.positionEncodings")
        self.encoding = next((known[name] for name in offered if name in known), Encoding.UTF16)

    def capability(self, path: str) -> Any:
        """The value at a dotted path such as `textDocument.hover.contentFormat`, or None."""
        value = self._capabilities
        for key in path.split("."):
            value = value.get(key) if isinstance(value, dict) else None
        return value

    def can(self, path: str) -> bool:
        return self.capability(path) not in (None, False)

    def listed(self, path: str) -> list[Any]:
        value = self.capability(path)
        return [item for item in value if isinstance(item, str | int)] if isinstance(value, list) else []

    def offset(self, text: Text, position: types.Position) -> int:
        return text.offset(position.line, position.character, self.encoding)

    def position(self, text: Text, offset: int) -> types.Position:
        return types.Position(*text.position(offset, self.encoding))

    def range(self, text: Text, start: int, end: int) -> types.Range:
        return types.Range(self.position(text, start), self.position(text, end))

    def json_range(self, text: Text, start: int, end: int) -> dict[str, dict[str, int]]:
        return text.json_range(start, end, self.encoding)

    def markup(self, blocks: Iterable[Passage], notation: Notation, formats: str) -> types.MarkupContent:
        """`formats` is the path of the capability that lists the formats for this place."""
        return markup(blocks, notation.name, self.listed(formats))

    def show(self, message: str, kind: types.MessageType = types.MessageType.Info) -> None:
        # VS Code makes `[text](target)` a link even in a plain message.
        self.notify(types.WINDOW_SHOW_MESSAGE, types.ShowMessageParams(kind, message.replace("](", "] (")))

    def log(self, message: str, kind: types.MessageType = types.MessageType.Log) -> None:
        self.notify(types.WINDOW_LOG_MESSAGE, types.LogMessageParams(kind, message))
