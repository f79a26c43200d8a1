"""Many files: those that are not open, changes on disk, and work that takes a while."""

import sys
from pathlib import Path

import pytest

from tests.lsp.editor import capabilities_of

CREATED, CHANGED, DELETED = 1, 2, 3
USER = '%import "lib.mlf".\nz : nat.\n'


def codes(editor, path):
    published = editor.published(path.as_uri())
    return [diagnostic["code"] for diagnostic in published["diagnostics"]] if published else []


def announce(editor, path, kind):
    editor.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": path.as_uri(), "type": kind}]})


def many_users(count):
    return "".join(f"c{n} : eq (s X) (s Y) <- eq X Y <- eq (s (s Y)) (s (s X)).\n" for n in range(count))


def test_file_that_is_not_open_has_diagnostics_without_a_version(editor):
    library = editor.write("é dir/lib.mlf", "nat : type.\nbad : none.\n")
    before = editor.settle()
    document = editor.open("é dir/a b.mlf", USER)
    editor.settle()
    assert codes(editor, library) == ["unbound-name"] and "version" not in editor.published(library.as_uri())
    document.close()
    status = editor.settle()
    assert codes(editor, library) == []
    assert (status["documents"], status["projects"], status["total"]) == (0, before["projects"], before["total"])


def test_unsaved_buffer_wins_over_the_disk_until_it_is_closed(editor):
    editor.write("lib.mlf", "nat : type.\n")
    user, library = editor.open("a.mlf", USER), editor.open("lib.mlf")
    assert user.problems() == []
    library.replace("nat", "num")
    assert user.problems() == [("unbound-name", "nat")]
    library.close()
    assert user.problems() == []


def test_edit_reaches_later_files_of_the_project(editor):
    editor.write("sources.cfg", "a.elf\nb.elf\n")
    editor.write("a.elf", "nat : type.\n")
    later = editor.write("b.elf", "z : nat.\n")
    document = editor.open("a.elf")
    document.replace("nat", "num")
    editor.settle()
    assert codes(editor, later) == ["unbound-name"]
    document.replace("num", "nat")
    editor.settle()
    assert codes(editor, later) == []


def test_closed_file_of_a_project_shows_what_is_on_disk(editor):
    editor.write("sources.cfg", "a.elf\nb.elf\n")
    editor.write("a.elf", "nat : type.\n")
    path = editor.write("b.elf", "z : none.\n")
    editor.open("a.elf")
    document = editor.open("b.elf", "z : nat.\n")
    assert document.problems() == []
    document.close()
    editor.settle()
    assert codes(editor, path) == ["unbound-name"]


def test_watched_file_is_created_changed_and_deleted(editor):
    document = editor.open("a.mlf", USER)
    assert [code for code, _ in document.problems()] == ["import"]
    library = editor.write("lib.mlf", "nat : type.\n")
    announce(editor, library, CREATED)
    assert document.problems() == []
    announce(editor, editor.write("lib.mlf", "num : none.\n"), CHANGED)
    assert document.problems() == [("unbound-name", "nat")]
    library.unlink()
    announce(editor, library, DELETED)
    assert [code for code, _ in document.problems()] == ["import"]
    editor.settle()
    assert codes(editor, library) == []


def test_cfg_is_followed_on_disk_and_in_a_buffer(editor):
    editor.write("a.elf", "nat : type.\n")
    editor.write("b.elf", "z : nat.\n")
    document = editor.open("b.elf")
    assert document.problems() == [("unbound-name", "nat")]
    announce(editor, editor.write("sources.cfg", "a.elf\nb.elf\n"), CREATED)
    assert document.problems() == []
    project = editor.open("sources.cfg", language="twelf-config")
    project.replace("a.elf", "missing.elf")
    assert project.problems() == [("import", "missing.elf")]
    assert project.hover(0) is None
    project.replace("missing.elf\n", "")
    assert document.problems() == [("unbound-name", "nat")]


def test_watcher_is_registered(start_editor):
    editor = start_editor(capabilities_of(None, workspace__didChangeWatchedFiles__dynamicRegistration=True))
    [request] = editor.wait_until(lambda: editor.sent("client/registerCapability"))
    [registration] = request["registrations"]
    assert registration["method"] == "workspace/didChangeWatchedFiles"
    assert "cfg" in registration["registerOptions"]["watchers"][0]["globPattern"]


def test_disk_is_polled_for_an_editor_that_cannot_watch(start_editor):
    editor = start_editor(capabilities_of(None))
    editor.write("lib.mlf", "nat : type.\n")
    path = editor.write("a.mlf", USER)
    assert editor.open("a.mlf").problems() == []
    editor.write("lib.mlf", "number : type.\n")
    editor.wait_until(lambda: codes(editor, path) == ["unbound-name"])
    assert editor.sent("client/registerCapability") == []


def test_two_buffers_of_one_file(editor):
    (editor.root / "link.mlf").symlink_to(editor.write("a.mlf", ""))
    first, second = editor.open("a.mlf", "a : one."), editor.open("link.mlf", "a : two.")
    assert second.problems() == [("unbound-name", "two")]
    assert first.problems() == [("unbound-name", "one")]
    first.close()
    assert second.problems() == [("unbound-name", "two")]


@pytest.fixture
def large(start_editor):
    """A small first file, and a second in which the server waits until it is told to go on."""
    command = [sys.executable, str(Path(__file__).with_name("gated_server.py"))]
    editor = start_editor(capabilities_of("neovim@v0.11"), {"cache": False}, command)
    editor.write("sources.cfg", "first.elf\nusers.elf\n")
    editor.write("first.elf", "nat : type.\ns : nat -> nat.\neq : nat -> nat -> type.\n")
    editor.write("users.elf", many_users(400))
    return editor


def test_requests_are_answered_while_a_project_loads(large):
    document = large.open("first.elf")
    assert "s : nat -> nat" in document.hover("s : nat")
    assert document.diagnostics() == []
    status = large.request("mlctt/status", {})
    assert status["checking"] and status["done"] < status["total"]


def test_edited_declaration_comes_first_and_progress_is_reported(large):
    document = large.open("users.elf")
    document.replace("c390 : eq", "c390 : qe")
    large.wait_until(lambda: codes(large, large.root / "users.elf") == ["unbound-name"] and large.sent("$/progress"))
    large.request("mlctt/status", {})
    assert any("c200 " in document.covered(span) for span in large.sent("mlctt/progress")[-1]["processing"])

    large.request("test/goOn", {})
    assert document.problems() == [("unbound-name", "qe")]
    large.settle()
    assert large.sent("mlctt/progress")[-1] == {"textDocument": {"uri": document.uri, "version": 2}, "processing": []}

    values = [progress["value"] for progress in large.sent("$/progress")]
    assert [value["kind"] for value in values] == ["begin", *["report"] * (len(values) - 2), "end"]
    percentages = [value["percentage"] for value in values[:-1]]
    assert percentages == sorted(percentages)


def test_mended_error_is_not_published_again_for_the_new_version(editor):
    document = editor.open(
        "a.elf", "nat : type.\ns : nat -> nat.\neq : nat -> nat -> type.\nnum : type.\n" + many_users(500) + "z : n."
    )
    assert document.problems() == [("unbound-name", "n")]
    document.replace("eq : nat -> nat -> type.\nnum", "eq : nat -> nat -> type. eq : nat -> nat -> type.\nn")
    assert document.diagnostics() == []
    assert not any(p["diagnostics"] for p in editor.sent("textDocument/publishDiagnostics") if p["version"] == 2)
