"""A `.cfg` loads what Twelf loads from it, in the same order."""

import os

import pytest

from mlctt.cli import format
from mlctt.report.declarations import Options
from mlctt.workspace.batch import check_paths

SOURCES = ["a.elf", "b%c.elf", "far/a.elf", "far/away/c.elf"]


@pytest.mark.parametrize(
    ("configs", "loaded"),
    [
        ({"sources.cfg": "sources.cfg\na.elf\n./sources.cfg\na.elf\n"}, ["a.elf"]),
        ({"sources.cfg": "b.cfg\na.elf\n", "b.cfg": "sources.cfg\nb%c.elf\n"}, ["b%c.elf", "a.elf"]),
        ({"sources.cfg": "a.elf far/a.elf = [x]\n  %gone.elf\nb%c.elf %why\n"}, ["a.elf", "b%c.elf"]),
        ({"sources.cfg": "link/../a.elf\ngone/../b%c.elf\n"}, ["a.elf", "b%c.elf"]),
        ({"sources.cfg": "link/in.cfg\n", "far/away/in.cfg": "../a.elf\nc.elf\n"}, ["a.elf", "far/away/c.elf"]),
        ({"sources.cfg": "linked.cfg\n", "far/real.cfg": "a.elf\n"}, ["a.elf"]),
    ],
)
def test_as_twelf_reads_it(desk, configs, loaded):
    desk.write(dict.fromkeys(SOURCES, " t : type.\n") | configs)
    os.symlink("far/away", desk.folder / "link")
    os.symlink("far/real.cfg", desk.folder / "linked.cfg")
    keys = [desk.key(name) for name in loaded]
    for path in ["sources.cfg", loaded[-1]] if loaded[-1].startswith("a") else ["sources.cfg"]:
        reports = check_paths([str(desk.folder / path)], Options())
        assert [(report.key, report.diagnostics) for report in reports] == [(key, []) for key in keys]
    assert format.run([desk.folder / "sources.cfg"], check=False) == 0
    assert {name for name in SOURCES if (desk.folder / name).read_text() == "t : type.\n"} == set(loaded)


def test_of_those_that_list_each_other_the_first_is_the_project(desk):
    desk.write({"sources.cfg": "all.cfg\na.elf\ngone.elf\n", "all.cfg": "sources.cfg\n", "a.elf": ""})
    reports = check_paths([str(desk.folder)], Options())
    assert [(report.key, report.errors) for report in reports] == [(desk.key("sources.cfg"), 1), (desk.key("a.elf"), 0)]


def test_importing_the_cfg_that_is_loading_the_file_is_a_cycle(desk):
    desk.write({"sources.cfg": "a.mlf\n", "a.mlf": '%import "sources.cfg".\n'})
    desk.open("a.mlf")
    assert desk.found("a.mlf") == [("import", '%import "sources.cfg".')]
