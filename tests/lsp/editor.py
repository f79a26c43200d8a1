"""An editor for tests: pytest-lsp's client on the real server process, with a blocking interface and JSON answers."""

import asyncio
import json
import re
import sys
import time
from pathlib import Path

from lsprotocol import converters, types
from pygls.protocol.json_rpc import JsonRPCResponseMessage
from pygls.uris import to_fs_path
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities
from pytest_lsp.client import DEFAULT_CLIENT_FEATURES, register_lsp_features

SERVER = [str(Path(sys.executable).with_name("mlctt")), "lsp"]
CURSOR = "‸"
TIMEOUT = 120
CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
LINE_END = re.compile(r"\r\n|\r|\n")
CONVERTER = converters.get_converter()


def capabilities_of(client, **changes):
    """A real client's capabilities as JSON. `general__positionEncodings=[...]` changes one."""
    capabilities = json.loads(json.dumps(CONVERTER.unstructure(client_capabilities(client)))) if client else {}
    for path, value in changes.items():
        *parents, last = path.split("__")
        place = capabilities
        for parent in parents:
            place = place.setdefault(parent, {})
        place[last] = value
    return capabilities


def plain(value):
    return json.loads(json.dumps(value, default=CONVERTER.unstructure))


def _untyped_converter():
    """Parameters and results that lsprotocol does not know stay JSON."""
    converter = converters.get_converter()
    converter.register_structure_hook_func(
        lambda shape: getattr(shape, "__module__", "") == JsonRPCResponseMessage.__module__,
        lambda message, shape: shape(**message),
    )
    return converter


class Document:
    """An open buffer. Its positions are computed here, independently of the server's text index."""

    def __init__(self, editor, uri, text):
        self.editor = editor
        self.uri = uri
        self.version = 1
        self.cursor = max(text.find(CURSOR), 0)
        self.text = text.replace(CURSOR, "")

    def find(self, place=None):
        """The offset of: the cursor; an offset; or the first occurrence of a string, at its `‸` if it has one."""
        if place is None or isinstance(place, int):
            return self.cursor if place is None else place
        return self.text.index(place.replace(CURSOR, "")) + max(place.find(CURSOR), 0)

    def position(self, place=None):
        lines = LINE_END.split(self.text[: self.find(place)])
        codec, unit = CODECS[self.editor.encoding]
        return {"line": len(lines) - 1, "character": len(lines[-1].encode(codec)) // unit}

    def offset(self, position):
        starts = [0, *(match.end() for match in LINE_END.finditer(self.text)), len(self.text)]
        start = starts[min(position["line"], len(starts) - 1)]
        codec, unit = CODECS[self.editor.encoding]
        return start + len(self.text[start:].encode(codec)[: position["character"] * unit].decode(codec))

    def range(self, string):
        start = self.text.index(string)
        return {"start": self.position(start), "end": self.position(start + len(string))}

    def covered(self, span):
        return self.text[self.offset(span["start"]) : self.offset(span["end"])]

    def splice(self, start, end, new):
        self.apply([{"range": {"start": self.position(start), "end": self.position(end)}, "newText": new}])

    def replace(self, old, new):
        start = self.text.index(old)
        self.splice(start, start + len(old), new)

    def apply(self, edits):
        """Applies `TextEdit`s, and tells the server in one incremental change."""
        spans = [
            (self.offset(e["range"]["start"]), index, self.offset(e["range"]["end"])) for index, e in enumerate(edits)
        ]
        changes = []
        for start, index, end in sorted(spans, reverse=True):
            self.text = self.text[:start] + edits[index]["newText"] + self.text[end:]
            changes.append({"range": edits[index]["range"], "text": edits[index]["newText"]})
        self.version += 1
        identifier = {"uri": self.uri, "version": self.version}
        self.editor.notify("textDocument/didChange", {"textDocument": identifier, "contentChanges": changes})

    def close(self):
        del self.editor.documents[self.uri]
        self.editor.notify("textDocument/didClose", {"textDocument": {"uri": self.uri}})

    def ask(self, method, **params):
        return self.editor.request(method, {"textDocument": {"uri": self.uri}} | params)

    def ask_at(self, method, place=None, **params):
        return self.ask(method, position=self.position(place), **params)

    def hover(self, place=None):
        answer = self.ask_at("textDocument/hover", place)
        return answer and answer["contents"]["value"]

    def goals(self, place=None):
        """All goals, or those of the declaration at `place`."""
        answer = self.ask("mlctt/goals") if place is None else self.ask_at("mlctt/goals", place)
        assert answer["version"] == self.version
        return answer["goals"]

    def diagnostics(self):
        """Waits until the document is checked."""
        self.goals()
        published = self.editor.published(self.uri)
        assert published["version"] == self.version
        return published["diagnostics"]

    def problems(self):
        """The code and the underlined text of each error."""
        return [(d["code"], self.covered(d["range"])) for d in self.diagnostics() if d["severity"] == 1]

    def actions(self, place=None, only=None):
        position = self.position(place)
        context = {"diagnostics": []} | ({"only": only} if only else {})
        return self.ask("textDocument/codeAction", range={"start": position, "end": position}, context=context) or []

    def execute(self, command, place=None, **more):
        target = {"uri": self.uri, "version": self.version, "position": self.position(place)} | more
        return self.editor.request("workspace/executeCommand", {"command": command, "arguments": [target]})


class Editor:
    """`received` holds `(method, params)` for all that the server has sent unasked."""

    def __init__(self, root, capabilities, options=None, command=SERVER):
        self.root = root
        self.documents = {}
        self.received = []
        self.configuration = None
        self._runner = asyncio.Runner(loop_factory=asyncio.new_event_loop)
        self._client = self._run(ClientServerConfig(command, self._make_client).start())
        params = {"capabilities": capabilities, "rootUri": root.as_uri(), "initializationOptions": options}
        started = self._run(
            self._client.initialize_session(CONVERTER.structure(params | {"processId": None}, types.InitializeParams))
        )
        self.capabilities = plain(started.capabilities)
        self.encoding = self.capabilities["positionEncoding"]

    def write(self, name, text):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())
        return path

    def open(self, name, text=None, language=None):
        """Opens a file under the root, or a URI. Without `text` it is read from the disk. Nothing is written."""
        if text is None:
            text = (self.root / name).read_bytes().decode()
        uri = name if isinstance(name, str) and ":" in name else (self.root / name).as_uri()
        document = self.documents[uri] = Document(self, uri, text)
        language = language or ("mlf" if uri.endswith(".mlf") else "twelf")
        item = {"uri": uri, "languageId": language, "version": document.version, "text": document.text}
        self.notify("textDocument/didOpen", {"textDocument": item})
        return document

    def request(self, method, params):
        """Raises pygls's `JsonRpcException` for an error response."""
        return plain(self._run(self._client.protocol.send_request_async(method, self._typed(method, params))))

    def notify(self, method, params):
        self._client.protocol.notify(method, self._typed(method, params))

    def configure(self, **settings):
        self.notify("workspace/didChangeConfiguration", {"settings": {"mlctt": settings}})

    def apply(self, edit):
        """Applies a `WorkspaceEdit`, on the disk for files that are not open. False if it is for another version."""
        changes = [(c["textDocument"], c["edits"]) for c in edit.get("documentChanges", [])]
        changes += [({"uri": uri}, edits) for uri, edits in edit.get("changes", {}).items()]
        for target, _ in changes:
            if target.get("version") is not None and target["version"] != self.documents[target["uri"]].version:
                return False
        for target, edits in changes:
            if target["uri"] in self.documents:
                self.documents[target["uri"]].apply(edits)
            else:
                path = Path(to_fs_path(target["uri"]))
                document = self.open(path)
                document.apply(edits)
                self.write(path, document.text)
                document.close()
        return True

    def sent(self, method):
        return [params for name, params in self.received if name == method]

    def published(self, uri):
        """The last `publishDiagnostics` for a URI so far, or None."""
        return next((p for p in reversed(self.sent("textDocument/publishDiagnostics")) if p["uri"] == uri), None)

    def settle(self):
        """Waits until all is checked and published."""
        return self.request("mlctt/status", {"wait": True})

    def wait_until(self, condition):
        deadline = time.monotonic() + TIMEOUT
        while not (value := condition()):
            assert time.monotonic() < deadline, "the server did not do what was awaited"
            self._run(asyncio.sleep(0.01))
        return value

    def reset(self, root):
        """Makes a running server ready for the next test."""
        for document in list(self.documents.values()):
            document.close()
        # A rename searches the workspace, which must not grow by the files of every test before.
        added, removed = ([{"uri": folder.as_uri(), "name": folder.name}] for folder in (root, self.root))
        self.notify("workspace/didChangeWorkspaceFolders", {"event": {"added": added, "removed": removed}})
        self.configuration = None
        self.configure()
        self.settle()
        self.received.clear()
        self.root = root

    def stop(self):
        try:
            self._run(self._client.shutdown_session())
        finally:
            if self._client._server.returncode is None:
                self._client._server.kill()
            self._run(self._client.stop())
            self._runner.close()

    def _typed(self, method, params):
        shape = types.METHOD_TO_TYPES.get(method, (None,) * 4)[2]
        return params if shape is None else CONVERTER.structure(params, shape)

    def _run(self, coroutine):
        return self._runner.run(asyncio.wait_for(coroutine, TIMEOUT))

    def _make_client(self):
        answers = {
            "workspace/applyEdit": lambda params: {"applied": self.apply(params["edit"])},
            "workspace/configuration": lambda params: [self.configuration for _ in params["items"]],
        }
        refreshes = [f"workspace/{what}/refresh" for what in ("semanticTokens", "inlayHint", "codeLens")]

        def recorder(method):
            def record(params):
                self.received.append((method, plain(params)))
                return answers[method](plain(params)) if method in answers else None

            return record

        client = LanguageClient(converter_factory=_untyped_converter)
        methods = [*DEFAULT_CLIENT_FEATURES, *answers, *refreshes, "client/registerCapability", "mlctt/progress"]
        register_lsp_features(client, {method: recorder(method) for method in methods})
        return client
