"""The server ends with its editor, shares the cache, and frees what is closed."""

import gc
import subprocess
import sys
import weakref
from pathlib import Path
from types import SimpleNamespace

import pytest
from lsprotocol import types

from benchmarks.soak import EXAMPLES, soak
from benchmarks.wire import SERVER, Wire
from mlctt.lsp.features import synchronisation
from mlctt.lsp.session import Session
from mlctt.workspace.engine.checker import ProjectChecker
from mlctt.workspace.engine.units import Item
from mlctt.workspace.runtime import run_deep
from tests.workspace.proofs import CHAIN

SIGNATURE = "nat : type.\ns : nat -> nat.\neq : nat -> nat -> type.\n"
KILLED_WHILE_WRITING = """
import os, signal
from mlctt.lsp.server import serve

def die(partial, path):
    os.truncate(partial, os.path.getsize(partial) // 2)
    os.kill(os.getpid(), signal.SIGKILL)

os.replace = lambda old, new, replace=os.replace: (die if old.endswith(".part") else replace)(old, new)
serve()
"""


def clauses(count):
    return "".join(f"c{n} : eq (s X) (s Y) <- eq X Y.\n" for n in range(count))


def test_exit_without_shutdown_is_a_failure():
    with Wire([*SERVER, "--stdio"]) as wire:
        wire.notify("exit")
        assert wire.process.wait(30) == 1


def test_all_that_came_before_the_end_of_input_is_answered():
    with Wire() as wire:
        asked = [wire.ask("initialize", {"capabilities": {}})]
        wire.open("untitled:a.elf", SIGNATURE + clauses(20_000))
        asked += [wire.ask("mlctt/goals", {"textDocument": {"uri": "untitled:a.elf"}}), wire.ask("shutdown")]
        wire.stdin.close()
        assert [wire.response(request_id).get("error", {}).get("code") for request_id in asked] == [None, -32800, None]
        assert wire.process.wait(30) == 0


def test_server_ends_with_the_editors_process_even_while_checking():
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as editor, Wire() as wire:
        wire.initialize(processId=editor.pid)
        wire.open("untitled:a.elf", SIGNATURE + clauses(20_000))
        editor.kill()
        editor.wait()
        assert wire.process.wait(30) == 1
        # A worker that lived on would hold standard output open.
        with pytest.raises(EOFError):
            wire.until(lambda: False)


def test_servers_share_the_cache_and_killing_one_harms_nothing(tmp_path):
    (tmp_path / "sources.cfg").write_text("a.elf\n")
    path = tmp_path / "a.elf"
    path.write_text(SIGNATURE + clauses(100) + "wrong : eq s s.\n")
    env = {"XDG_CACHE_HOME": str(tmp_path / "cache")}

    def start(wire):
        wire.initialize()
        wire.open(path.as_uri(), path.read_text())

    def outcome(wire):
        return wire.settle()["checks"], wire.published[path.as_uri()]["diagnostics"]

    with Wire([sys.executable, "-c", KILLED_WHILE_WRITING], env) as victim:
        start(victim)
        assert victim.process.wait(60) == -9
    assert [entry.suffix for entry in Path(tmp_path, "cache/mlctt").iterdir()] == [".part"]

    with Wire(env=env) as first, Wire(env=env) as second:
        start(first)
        start(second)
        (_, diagnostics), (_, same) = outcome(first), outcome(second)
    assert diagnostics == same and {diagnostic["range"]["start"]["line"] for diagnostic in same} == {103}

    with Wire(env=env) as later:
        start(later)
        checks, cached = outcome(later)
    assert cached == diagnostics and checks < 10


def test_closing_frees_a_document():
    def alive():
        return sum(isinstance(thing, Item | ProjectChecker) for thing in gc.get_objects())

    def check():
        while session.check_some():
            pass

    connection = SimpleNamespace(notify=lambda *_: None, request=lambda *_: None)
    gc.collect()
    session, before = Session(connection, {}), alive()
    item = types.TextDocumentItem("untitled:a", "twelf", 1, SIGNATURE + clauses(50) + CHAIN + "wrong : none.")
    synchronisation.did_open(session, types.DidOpenTextDocumentParams(item))
    run_deep(check)
    document = weakref.ref(session.documents.by_uri[item.uri])
    assert alive() > before + 50
    synchronisation.did_close(session, types.DidCloseTextDocumentParams(types.TextDocumentIdentifier(item.uri)))
    run_deep(check)
    assert alive() == before and document() is None and session.workspace.text(f"buffer:{item.uri}") is None


def test_short_soak():
    run, _ = soak(EXAMPLES, steps=300, seed=7, checkpoints=1)
    assert run.failures == []
    assert run.counts["edit"] > 100 and run.counts["textDocument/hover"] > 0
