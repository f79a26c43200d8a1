"""After a change that fails, the server has another text than the editor, and must say nothing of it."""

import sys
from pathlib import Path

import pytest

from benchmarks.stalls import at, command
from benchmarks.wire import Wire
from tests.workspace.proofs import COPY, COPY_TOTAL, COPY_WORLDS, NAT

FAULTY_SERVER = [sys.executable, str(Path(__file__).with_name("faulty_server.py"))]
FILES = {"sources.cfg": "a.elf\nb.elf\n", "a.elf": NAT + COPY, "b.elf": COPY_WORLDS + COPY_TOTAL}
START = {"start": {"line": 0, "character": 0}, "end": {"line": 0, "character": 0}}
FAILURES = {
    "invalid": lambda wire, uri: wire.change(uri, 2, {"range": START}),
    "fault": lambda wire, uri: wire.change(uri, 2, {"range": START, "text": "FAULT"}),
    "no document": lambda wire, _: wire.notify("textDocument/didChange", {"contentChanges": []}),
}


def statuses(wire, uri):
    answer = wire.request("mlctt/theorems", {"textDocument": {"uri": uri}})
    return [theorem["status"] for theorem in answer["theorems"]] if answer else []


@pytest.mark.parametrize("failure", FAILURES)
def test_a_lost_text_gets_no_verdict_until_it_is_sent_whole(tmp_path, failure):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    uri, later, seen = (tmp_path / "a.elf").as_uri(), (tmp_path / "b.elf").as_uri(), []
    with Wire(FAULTY_SERVER) as wire:
        wire.on_message = seen.append
        wire.initialize()
        wire.open(uri, FILES["a.elf"])
        assert statuses(wire, later) == ["proved"]

        FAILURES[failure](wire, uri)
        wire.change(uri, 3, {"range": START, "text": "t : type."})
        wire.settle()
        [diagnostic] = wire.published[uri]["diagnostics"]
        assert "lost track" in diagnostic["message"] and wire.published[uri]["version"] == 3
        shown = [it["params"]["message"] for it in seen if it.get("method") == "window/showMessage"]
        assert any("a.elf: mlctt has lost track" in message for message in shown)
        assert "proved" not in statuses(wire, later)
        assert wire.request("textDocument/hover", at(uri, FILES["a.elf"], "nat")) is None
        search = command("mlctt.search", uri, FILES["a.elf"], "nat")
        assert "lost track" in wire.request("workspace/executeCommand", search)["message"]

        wire.change(uri, 4, {"text": FILES["a.elf"]})
        assert statuses(wire, later) == ["proved"]
        FAILURES[failure](wire, uri)
        wire.close(uri)
        wire.open(uri, FILES["a.elf"])
        assert statuses(wire, later) == ["proved"]
        wire.settle()
        assert wire.published[uri]["diagnostics"] == []
