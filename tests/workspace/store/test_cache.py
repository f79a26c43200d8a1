import os
import pickle
import threading
import time

import pytest

from mlctt.report.declarations import Options
from mlctt.workspace.files.text import Text
from mlctt.workspace.store.cache import DiskCache, program_fingerprint
from tests.workspace.desk import NAT

USERS = "one : nat = s z.\ntwo : nat = s one.\nbool : type.\ntrue : bool.\n"


def reopen(desk, files=()):
    desk.write(dict(files))
    desk.restart()
    return desk.open("b.elf")


@pytest.fixture
def warm(desk):
    assert reopen(desk, {"sources.cfg": "a.elf\nb.elf\n", "a.elf": NAT, "b.elf": USERS}) == 7
    return desk


def test_a_second_run_checks_nothing(warm):
    assert reopen(warm) == 0
    assert set(warm.statuses("b.elf").values()) == {"ok"}
    assert reopen(warm, {"a.elf": "% moved down\n" + NAT}) == 0


def test_the_terms_of_an_open_file_are_made_before_its_first_edit(warm):
    reopen(warm)
    while warm.workspace.scheduler.warm_up():
        pass
    assert warm.workspace.projects.checked_count == 0
    assert warm.edit("b.elf", "s one", "s (s one)") == 1


def test_a_changed_declaration_is_checked_with_what_it_uses(warm):
    assert reopen(warm, {"b.elf": USERS + "false : bool.\n"}) == 2
    assert reopen(warm) == 0


def test_a_change_in_another_file_is_noticed(warm):
    reopen(warm, {"a.elf": NAT.replace("z : nat", "z : type")})
    assert warm.statuses("b.elf") == {"one": "error", "two": "incomplete", "bool": "ok", "true": "ok"}


def test_errors_and_holes_are_never_stored(warm):
    reopen(warm, {"b.elf": "wrong : nope.\nopen : nat = ?h.\n"})
    assert reopen(warm) == 3
    assert [code for code, _ in warm.found("b.elf")] == ["unbound-name", "hole"]


def test_two_declarations_with_the_same_text_are_not_confused(warm):
    reopen(warm, {"b.elf": "t : type.\nc : t.\nd : t = c.\n"})
    reopen(warm, {"b.elf": "t : type.\nc : t.\nt : type.\nd : t = c.\n"})
    assert warm.statuses("b.elf")["d"] == "error"


def test_a_search_is_not_taken_from_the_cache_once_a_clause_is_gone(warm):
    reopen(warm, {"b.elf": "p : type.\nproof : p.\n%solve found : p.\n"})
    assert reopen(warm) == 0
    reopen(warm, {"b.elf": "p : type.\n%solve found : p.\n"})
    assert warm.statuses("b.elf")["found"] == "error"


def test_an_equal_result_stops_propagation_after_a_warm_start(warm):
    reopen(warm)
    warm.open("a.elf")
    assert warm.edit("a.elf", "nat -> nat", "nat <- nat") == 3  # `nat`, and `s` before and after.


def test_options_have_entries_of_their_own(warm):
    warm.restart()
    warm.workspace.configure(Options(run_queries=True), warm.workspace.projects.saver.cache, ())
    assert warm.open("b.elf") == 7


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (self.path,)


@pytest.mark.parametrize("damage", ["empty", "cut", "flipped", "swapped", "pickle", "pipe"])
def test_a_damaged_or_foreign_entry_is_rebuilt(warm, damage):
    entries = sorted(warm.cache_folder.iterdir())
    contents = [entry.read_bytes() for entry in entries]
    trap = warm.folder / "code ran"
    for entry, data, other in zip(entries, contents, reversed(contents), strict=True):
        entry.unlink()
        if damage == "pipe":
            os.mkfifo(entry)
        else:
            flipped = data[:-9] + bytes([data[-9] ^ 1]) + data[-8:]
            forms = {"empty": b"", "cut": data[:-5], "flipped": flipped, "swapped": other}
            entry.write_bytes(forms.get(damage, pickle.dumps(Trap(str(trap)))))
    assert reopen(warm) == 7
    assert reopen(warm) == 0
    assert not trap.exists()


def test_another_version_reads_nothing(tmp_path):
    DiskCache(str(tmp_path), version="1").write("name", [1])
    assert DiskCache(str(tmp_path), version="1").read("name") == [1]
    assert DiskCache(str(tmp_path), version="2").read("name") is None


def test_a_cache_that_cannot_be_written_is_empty(desk):
    desk.cache_folder.write_text("a file is in the way")
    assert reopen(desk, {"b.elf": NAT}) == reopen(desk) == 3


def test_trimming_keeps_what_was_used_last_and_what_is_not_ours(tmp_path):
    cache = DiskCache(str(tmp_path), max_bytes=3 * 4096)
    for number in range(6):
        cache.write(str(number), number)
    abandoned = tmp_path / f"{'0' * 40}.{'0' * 16}.part"
    abandoned.write_bytes(b"half")
    (tmp_path / "notes.txt").write_text("mine")
    for path in tmp_path.iterdir():
        os.utime(path, (time.time() - 7200,) * 2)
    used = ["0", "2", "4"]
    assert [cache.read(name) for name in used] == [0, 2, 4]
    cache.trim()
    assert [cache.read(str(number)) for number in range(6)] == [0, None, 2, None, 4, None]
    assert (abandoned.exists(), (tmp_path / "notes.txt").exists()) == (False, True)


def test_a_reader_sees_a_whole_entry_while_others_write(tmp_path):
    values = [[os.urandom(20_000).hex()] for _ in range(2)]
    cache = DiskCache(str(tmp_path))
    cache.write("shared", values[0])

    def write(value):
        for _ in range(40):
            DiskCache(str(tmp_path)).write("shared", value)

    writers = [threading.Thread(target=write, args=(value,)) for value in values]
    for writer in writers:
        writer.start()
    while any(writer.is_alive() for writer in writers):
        assert cache.read("shared") in values
    assert len(list(tmp_path.iterdir())) == 1


def test_the_folder_follows_xdg_cache_home(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert DiskCache.for_user().folder == str(tmp_path / "mlctt")
    monkeypatch.setenv("XDG_CACHE_HOME", "relative")
    assert os.path.isabs(DiskCache.for_user().folder)


def test_saving_goes_on_where_it_was_interrupted(desk, monkeypatch):
    monkeypatch.setattr("mlctt.workspace.scheduler.STEP_SECONDS", 0)
    names = [f"{number}.elf" for number in range(20)]
    desk.write(dict.fromkeys(names, "t : type.\n") | {"sources.cfg": "\n".join(names)})
    desk.restart()
    desk.workspace.open(desk.key(names[0]), Text("t : type.\n"))
    steps = 0
    while desk.workspace.scheduler.step():
        steps += 1
        assert steps < 3 * len(names)
    assert steps > len(names)
    desk.restart()
    assert desk.open(names[0]) == 0


def test_the_fingerprint_sees_every_folder_of_the_checker(tmp_path):
    source = tmp_path / "syntax/builders/terms.py"
    source.parent.mkdir(parents=True)
    source.write_text("one")
    before = program_fingerprint([str(tmp_path)])
    (source.parent / "__pycache__").mkdir()
    (source.parent / "__pycache__/terms.pyc").write_text("compiled on first use")
    assert program_fingerprint([str(tmp_path)]) == before
    source.write_text("another")
    assert program_fingerprint([str(tmp_path)]) != before
