"""On a simulated file system that ignores case, accents' composition or both, one file is one document."""

import builtins
import os
import unicodedata
from functools import partial

import pytest

from mlctt.report.declarations import Options
from mlctt.workspace.batch import check_paths
from tests.workspace.desk import NAT

NFD = partial(unicodedata.normalize, "NFD")
STORED = "Théorie/Nat.elf"
# What the file system compares, and another spelling that it takes for `STORED`.
SYSTEMS = {
    "ntfs": (str.lower, "THÉORIE/nat.ELF"),
    "apfs": (lambda name: NFD(name).lower(), NFD("théorie/NAT.elf")),
    "case-sensitive apfs": (NFD, NFD(STORED)),
}


@pytest.fixture(params=SYSTEMS)
def other(request, monkeypatch, desk):
    """Makes the calls that take a path lenient inside the desk's folder, and gives the other spelling."""
    fold, spelling = SYSTEMS[request.param]
    top, listdir = str(desk.folder), os.listdir

    def stored(path):
        if isinstance(path, int) or not str(path).startswith(top + os.sep):
            return path
        found = top
        for name in str(path).removeprefix(top + os.sep).split(os.sep):
            names = listdir(found)
            found = os.path.join(found, next((it for it in names if fold(it) == fold(name)), name))
        return found

    def lenient(function):
        return lambda path, *rest, **options: function(stored(path), *rest, **options)

    for module, name in [(os, "stat"), (os, "lstat"), (os, "listdir"), (os, "scandir"), (builtins, "open")]:
        monkeypatch.setattr(module, name, lenient(getattr(module, name)))
    return spelling


def test_a_file_is_loaded_once(desk, other):
    desk.write({STORED: NAT, "sources.cfg": f"{other}\n{STORED}\n"})
    reports = check_paths([str(desk.folder), str(desk.folder / other)], Options())
    assert [(report.key, report.errors) for report in reports] == [(str(desk.folder / STORED), 0)]


def test_an_import_sees_the_open_buffer(desk, other):
    desk.write({STORED: NAT})
    desk.open(STORED, NAT + "new : nat.\n")
    desk.open("a.mlf", f'%import "{other}".\none : nat = s new.\n')
    assert desk.statuses("a.mlf") == {"one": "ok"}


def test_a_file_that_appears_under_another_spelling_joins_its_project(desk, other):
    desk.write({"sources.cfg": f"{other}\none.elf\n", "one.elf": "one : nat = s new.\n"})
    desk.open("one.elf")
    desk.write({STORED: NAT})
    desk.open(STORED, NAT + "new : nat.\n")
    desk.refresh()
    assert (desk.statuses("one.elf"), len(desk.workspace.projects.by_root)) == ({"one": "ok"}, 1)


def test_where_names_are_literal_two_spellings_are_two_files(desk):
    desk.write({"nat.elf": NAT, "NAT.ELF": ""})
    if len(os.listdir(desk.folder)) == 1:
        pytest.skip("this file system ignores case")
    names = ["nat.elf", "NAT.ELF", "Nat.elf"]
    assert [os.path.basename(desk.key(name)) for name in names] == names
