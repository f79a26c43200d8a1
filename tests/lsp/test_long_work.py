"""Long searches and hard checks hold no request up, and no request makes them start over."""

import os
import sys
import time
from pathlib import Path

import pytest

from benchmarks.stalls import ARITHMETIC, at, command, hard_check
from benchmarks.wire import TIMEOUT, Wire
from mlctt.lsp.process import is_running
from mlctt.lsp.searching import MAX_SEARCHES

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="a new interpreter's search is not held")
EXECUTE, HOVER = "workspace/executeCommand", "textDocument/hover"
LIBRARY = ARITHMETIC + "one : plus z z z = plus/z.\nkey : type.\nonly : key.\n"
GOALS = """\
zero : {N} plus N z N -> type.
%mode zero +N -D.
%worlds () (zero _ _).
%total N (zero N _).
d : key = ?h.
%query 1 * plus (s z) z X.
"""
SEARCHES = [
    ("mlctt.prove", "%total", "Prove wrote 2 clauses."),
    ("mlctt.search", "?h", "Search found only"),
    ("mlctt.runQuery", "%query", "X = s z"),
]
HARD = hard_check(4)
WITHOUT_FORK = "import os; vars(os).pop('fork', None); from mlctt.lsp.server import serve; os._exit(serve())"


def eventually(condition):
    deadline = time.monotonic() + TIMEOUT
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return value


class Scene:
    """A project of two files, both open. `edits` are those that the server had applied."""

    def __init__(self, wire, folder):
        self.wire, self.folder, self.edits = wire, folder, []
        for name, text in {"sources.cfg": "a.elf\nb.elf\n", "a.elf": "", "b.elf": ""}.items():
            (folder / name).write_text(text)
        self.library, self.goals = (folder / "a.elf").as_uri(), (folder / "b.elf").as_uri()
        wire.answer = lambda _, params: self.edits.append(params["edit"]) or {"applied": True}
        wire.initialize({"workspace": {"applyEdit": True}})
        wire.open(self.library, LIBRARY)
        wire.open(self.goals, GOALS)
        wire.settle()

    def processes(self):
        return [int(path.name.removeprefix("search-")) for path in self.folder.glob("search-*")]

    def ask(self, name="mlctt.search", place="?h"):
        return self.wire.ask(EXECUTE, command(name, self.goals, GOALS, place))

    def start(self, *what):
        count, request = len(self.processes()), self.ask(*what)
        eventually(lambda: len(self.processes()) > count)
        return request

    def finish(self, request):
        self.wire.settle()
        (self.folder / "go").touch()
        return self.wire.response(request)["result"]

    def start_hard_check(self):
        (self.folder / "hold").touch()
        self.wire.open("untitled:hard.elf", HARD)
        eventually(lambda: self.checks_started())
        return "untitled:hard.elf"

    def checks_started(self):
        return (self.folder / "checks").exists() and (self.folder / "checks").read_text().count("\n")


@pytest.fixture
def scene(tmp_path):
    """With a cache of its own: a check that another test has left there would not run, and so not be held."""
    command = [sys.executable, str(Path(__file__).with_name("held_server.py")), str(tmp_path)]
    with Wire(command, env={"XDG_CACHE_HOME": str(tmp_path / "cache")}) as wire:
        yield Scene(wire, tmp_path)
        assert wire.unexpected == []


@needs_fork
def test_a_search_outlasts_hovers_and_unrelated_edits_in_one_process_that_then_ends(scene):
    wire, requests = scene.wire, [scene.start(name, place) for name, place, _ in SEARCHES]
    for version in range(1, 4):
        wire.open("untitled:other.elf", f"t{version} : type.", version)
        assert "zero" in wire.request(HOVER, at(scene.goals, GOALS, "zero"))["contents"]["value"]
    for request, (_, _, said) in zip(requests, SEARCHES, strict=True):
        assert said in scene.finish(request)["message"]
    assert len(scene.edits) == 2 and len(scene.processes()) == 3
    assert not any(map(is_running, scene.processes()))


@needs_fork
def test_cancelling_ends_the_process_and_so_does_the_end_of_the_server(scene):
    request = scene.start()
    scene.wire.notify("$/cancelRequest", {"id": request})
    assert scene.wire.response(request)["error"]["code"] == -32800
    eventually(lambda: not is_running(scene.processes()[0]))
    scene.start()
    scene.wire.process.kill()
    with pytest.raises(EOFError):  # The search holds the server's output open until it ends.
        scene.wire.until(lambda: False)


@needs_fork
@pytest.mark.parametrize("version", [1, 2])
def test_an_edit_to_its_text_stops_a_search(scene, version):
    request = scene.start()
    scene.wire.change(scene.goals, version, {"text": "\n" + GOALS})
    assert "text has changed" in scene.wire.response(request)["result"]["message"]
    assert scene.edits == [] and not is_running(scene.processes()[0])


@needs_fork
@pytest.mark.parametrize(
    ("library", "applied"),
    [(LIBRARY + "n : nat.", True), (LIBRARY.replace("only", "x"), False), (LIBRARY + "n : none -> nat.", False)],
)
def test_after_an_edit_elsewhere_in_the_project_a_result_is_applied_only_if_it_still_fits(scene, library, applied):
    request = scene.start()
    scene.wire.change(scene.library, 2, {"text": library})
    assert (scene.finish(request)["applied"], len(scene.edits), len(scene.processes())) == (applied, applied, 1)


@needs_fork
def test_no_result_is_applied_to_a_file_that_changed_on_disk(scene):
    scene.wire.close(scene.library)
    statement, rest = GOALS.split("%total")
    path, goals = scene.folder / "a.elf", "%total" + rest
    path.write_text(LIBRARY + statement)
    scene.wire.open(scene.goals, goals)
    request = scene.wire.ask(EXECUTE, command("mlctt.prove", scene.goals, goals, "%total"))
    eventually(scene.processes)
    path.write_text("\n" + LIBRARY + statement)
    assert "text has changed" in scene.finish(request)["message"] and scene.edits == []


@needs_fork
def test_searches_are_bounded_and_one_that_dies_is_reported(scene):
    requests = [scene.start() for _ in range(MAX_SEARCHES)]
    assert "running already" in scene.wire.response(scene.ask())["result"]["message"]
    for process in scene.processes():
        os.kill(process, 9)
    assert all("without an answer" in scene.wire.response(request)["result"]["message"] for request in requests)


def test_without_fork_a_search_sees_the_buffers_and_imports_nothing_from_the_project(tmp_path, monkeypatch):
    (tmp_path / "pickle.py").write_text("raise SystemExit")
    monkeypatch.chdir(tmp_path)
    with Wire([sys.executable, "-P", "-c", WITHOUT_FORK]) as wire:
        scene = Scene(wire, tmp_path)
        for name, place, said in SEARCHES:
            assert said in wire.response(scene.ask(name, place))["result"]["message"]
        assert [list(edit["changes"]) for edit in scene.edits] == [[scene.goals]] * 2


def test_a_hard_check_holds_up_no_request_and_starts_once(scene):
    wire, uri = scene.wire, scene.start_hard_check()
    theorems = wire.ask("mlctt/theorems", {"textDocument": {"uri": uri}})
    here = at(uri, HARD, "%total")["position"]
    where = {"textDocument": {"uri": uri}, "range": {"start": here, "end": here}, "context": {"diagnostics": []}}
    actions = wire.ask("textDocument/codeAction", where)
    (scene.folder / "go").touch()
    for _ in range(5):
        hover = wire.request(HOVER, at(uri, HARD, "pigeons"))["contents"]["value"]
        assert "pigeons : bool" in hover and "proved" not in hover
        assert "pigeons" in [it["name"] for it in wire.request("textDocument/documentSymbol", where)]
    assert wire.response(scene.ask())["result"]["applied"]
    assert scene.checks_started() == 1 and theorems in wire.unanswered
    (scene.folder / "hold").unlink()
    assert [it["status"] for it in wire.response(theorems)["result"]["theorems"]] == ["proved"]
    assert wire.response(actions)["result"] == []


def test_an_edit_ends_a_paused_check_and_no_waiting_request_is_content_modified(scene):
    wire, uri = scene.wire, scene.start_hard_check()
    whole = wire.ask("mlctt/theorems", {"textDocument": {"uri": uri}})
    one = wire.ask("mlctt/theorems", at(uri, HARD, "pigeons"))
    lenses = wire.ask("textDocument/codeLens", {"textDocument": {"uri": uri}})
    wire.request(HOVER, at(uri, HARD, "pigeons"))
    wire.change(uri, 2, {"text": HARD.replace("- : pigeons no no no no", "% ")})
    assert wire.response(one)["result"] is None
    (scene.folder / "hold").unlink()
    answer = wire.response(whole)["result"]
    assert (answer["version"], answer["theorems"][0]["status"]) == (2, "failed")
    assert "failed" in wire.response(lenses)["result"][0]["command"]["title"]


def test_commands_advertise_their_progress(editor):
    assert editor.capabilities["executeCommandProvider"]["workDoneProgress"] is True
