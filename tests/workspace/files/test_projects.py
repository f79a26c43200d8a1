"""Which files are loaded, in which order, and what each one sees."""

import os

import pytest

from mlctt.report.declarations import Options
from mlctt.syntax.notations import MLF
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.files.text import Text
from mlctt.workspace.projects import IDLE_PROJECTS
from tests.workspace.desk import NAT

ONE = "one : nat = s z.\n"


def loaded(desk, name):
    return [os.path.relpath(unit.key, desk.key("")) for unit in project_of(desk.unit(name)).files]


def test_a_file_belongs_to_the_outermost_cfg_that_reaches_it(desk):
    desk.write({"sources.cfg": "nat.elf\nsub/inner.cfg % nested\nnat.elf\n", "nat.elf": NAT})
    desk.write({"sub/inner.cfg": "../nat.elf\ndeep\\one.any\n", "sub/deep/one.any": ONE, "sub/alone.elf": ONE})
    desk.open("sub/deep/one.any")
    assert loaded(desk, "sub/deep/one.any") == ["nat.elf", "sub/deep/one.any"]
    assert project_of(desk.unit("sub/deep/one.any")).root == desk.key("sources.cfg")
    desk.open("sub/alone.elf")
    assert loaded(desk, "sub/alone.elf") == ["sub/alone.elf"]


def test_sources_cfg_wins_over_other_names_and_the_setting_over_both(desk):
    desk.write({"all.cfg": "one.elf\n", "sources.cfg": "nat.elf\none.elf\n", "nat.elf": NAT, "one.elf": ONE})
    desk.open("one.elf")
    assert desk.found("one.elf") == []
    desk.workspace.configure(Options(), None, (desk.key("all.cfg"),))
    desk.check()
    assert ("unbound-name", "nat") in desk.found("one.elf")
    assert len(desk.workspace.projects.by_root) == 1


def test_imports_are_transitive_and_load_each_file_once(desk):
    desk.write({"lib/nat.elf": NAT, "lib/b.mlf": '%import "nat.elf".\n' + ONE, "c.mlf": '%import "lib/nat.elf".\n'})
    assert desk.open("a.mlf", '%import "lib/b.mlf".\n%import "c.mlf".\ntwo : nat = s one.\n') == 5
    assert loaded(desk, "a.mlf") == ["lib/nat.elf", "lib/b.mlf", "c.mlf", "a.mlf"]
    assert desk.statuses("a.mlf") == {"two": "ok"}


def test_importing_a_cfg_or_twelf_files_in_order(desk):
    desk.write({"lib/all.cfg": "nat.elf\none.elf\n", "lib/nat.elf": NAT, "lib/one.elf": ONE})
    desk.open("a.mlf", '%import "lib/all.cfg".\ntwo : nat = s one.\n')
    desk.open("b.mlf", '%import "lib/nat.elf".\n%import "lib/one.elf".\ntwo : nat = s one.\n')
    assert desk.statuses("a.mlf") == desk.statuses("b.mlf") == {"two": "ok"}


def test_an_import_counts_from_where_it_stands(desk):
    desk.write({"nat.mlf": NAT})
    desk.open("a.mlf", 'early : nat.\nz : type.\n%import "nat.mlf".\nlate : nat = z.\n')
    assert desk.found("a.mlf") == [("unbound-name", "nat")]
    desk.edit("a.mlf", 'early : nat.\nz : type.\n%import "nat.mlf".\n', '%import "nat.mlf".\nearly : nat.\nz : type.\n')
    assert desk.statuses("a.mlf") == {"early": "ok", "z": "ok", "late": "error"}


def test_an_imported_file_sees_neither_its_importer_nor_its_siblings(desk):
    desk.write({"nat.mlf": NAT, "b.mlf": "x : nat.\ny : mine.\n"})
    desk.open("a.mlf", 'mine : type.\n%import "nat.mlf".\n%import "b.mlf".\n')
    assert desk.found("b.mlf") == [("unbound-name", "nat"), ("unbound-name", "mine")]


def test_a_missing_import_is_one_error_until_the_file_appears(desk):
    desk.open("a.mlf", '%import "nat.mlf".\n' + ONE)
    assert desk.found("a.mlf") == [("import", '%import "nat.mlf".')]
    assert desk.statuses("a.mlf") == {"one": "incomplete"}
    desk.write({"nat.mlf": NAT})
    assert desk.refresh()
    assert (desk.found("a.mlf"), desk.statuses("a.mlf")) == ([], {"one": "ok"})
    (desk.folder / "nat.mlf").unlink()
    assert desk.refresh()
    assert desk.found("a.mlf") == [("import", '%import "nat.mlf".')]


def test_a_missing_cfg_entry_is_one_error_in_the_cfg(desk):
    desk.write({"sources.cfg": "% first\nnat.elf\none.elf\n", "one.elf": ONE})
    desk.open("one.elf")
    assert (desk.found("sources.cfg"), desk.found("one.elf")) == ([("import", "nat.elf")], [])


@pytest.mark.parametrize("path", ["", ".", "pipe", "nul\0l", "x" * 5000, "loop", "\ud800", "é\0"])
def test_only_regular_files_are_read(desk, path):
    os.mkfifo(desk.folder / "pipe")
    os.symlink("loop", desk.folder / "loop")
    desk.open("a.mlf", f'%import "{path}".\n{NAT}')
    assert [code for code, _ in desk.found("a.mlf")] in (["import"], ["syntax"])
    assert desk.statuses("a.mlf")["s"] == "ok"


def test_a_cycle_is_one_error_where_it_closes(desk):
    desk.write({"a.mlf": '%import "b.mlf".\n' + NAT, "b.mlf": '%import "a.mlf".\n' + ONE})
    desk.open("a.mlf")
    assert (desk.found("a.mlf"), desk.found("b.mlf")) == ([], [("import", '%import "a.mlf".')])
    assert "a.mlf -> b.mlf -> a.mlf" in desk.workspace.diagnostics(desk.key("b.mlf"))[0].message


def test_a_long_chain_of_imports(desk):
    desk.write({f"{number}.mlf": f'%import "{number + 1}.mlf".\n' for number in range(1200)} | {"1200.mlf": NAT})
    desk.open("a.mlf", '%import "0.mlf".\n' + ONE)
    assert desk.statuses("a.mlf") == {"one": "ok"}


def test_a_buffer_wins_over_the_disk_until_it_closes(desk):
    desk.write({"nat.mlf": NAT})
    desk.open("a.mlf", '%import "nat.mlf".\n' + ONE)
    desk.open("nat.mlf", "nat : type.\nz : nat.\n")
    assert desk.found("a.mlf") == [("unbound-name", "s")]
    desk.write({"nat.mlf": NAT + "% saved by another program\n"})
    assert not desk.refresh()
    desk.workspace.close(desk.key("nat.mlf"))
    desk.check()
    assert desk.found("a.mlf") == []


def test_a_file_that_is_not_open_is_checked_and_watched(desk):
    desk.write({"sources.cfg": "nat.elf\none.elf\n", "nat.elf": NAT, "one.elf": "one : nat = s z.\n"})
    desk.open("nat.elf")
    desk.workspace.projects.take_changed()
    assert not desk.refresh()
    desk.write({"one.elf": "one : nat = s y.\n"})
    assert desk.refresh()
    assert desk.workspace.projects.take_changed() == [desk.key("one.elf")]
    assert desk.found("one.elf") == [("unbound-name", "y")]


def test_a_cfg_that_appears_is_edited_and_disappears(desk):
    desk.write({"nat.elf": NAT, "one.elf": ONE})
    desk.open("one.elf")
    desk.write({"sources.cfg": "nat.elf\none.elf\n"})
    assert desk.refresh()
    assert desk.statuses("one.elf") == {"one": "ok"}
    desk.open("sources.cfg", "one.elf\nnat.elf\n")
    assert desk.statuses("one.elf") == {"one": "error"}
    desk.workspace.close(desk.key("sources.cfg"))
    (desk.folder / "sources.cfg").unlink()
    desk.refresh()
    assert loaded(desk, "one.elf") == ["one.elf"]
    assert desk.workspace.text(desk.key("nat.elf")) is None


def test_closing_frees_a_file_outside_a_project(desk):
    desk.write({"nat.mlf": NAT})
    desk.open("a.mlf", '%import "nat.mlf".\nwrong : unknown.\n')
    desk.workspace.projects.take_changed()
    desk.workspace.close(desk.key("a.mlf"))
    assert desk.workspace.projects.take_changed() == [desk.key("a.mlf"), desk.key("nat.mlf")]
    assert (list(desk.workspace.projects), desk.workspace.diagnostics(desk.key("a.mlf"))) == ([], [])
    assert desk.workspace.text(desk.key("nat.mlf")) is None


def test_the_projects_closed_last_stay_loaded(desk):
    for number in range(IDLE_PROJECTS + 2):
        desk.write({f"{number}/sources.cfg": "a.elf\n", f"{number}/a.elf": ONE})
        desk.open(f"{number}/a.elf")
        desk.workspace.close(desk.key(f"{number}/a.elf"))
    assert len(desk.workspace.projects.by_root) == IDLE_PROJECTS
    assert desk.found(f"{number}/a.elf")
    assert desk.open(f"{number}/a.elf") == 0


def test_a_buffer_that_was_never_saved(desk):
    desk.write({"nat.mlf": NAT})
    text = f'%import "{desk.key("nat.mlf")}".\n%import "beside.mlf".\n{ONE}'
    desk.workspace.open("untitled:1", Text(text), MLF)
    desk.check()
    [problem] = desk.workspace.diagnostics("untitled:1")
    assert (problem.code, "never saved" in problem.message) == ("import", True)
    assert desk.workspace.unit("untitled:1").items[-1].report.declared[0].status == "ok"


def test_shadowing_is_a_warning_in_mlf_only_and_never_for_a_dash(desk):
    text = NAT + "z : nat.\n- : nat.\n- : nat.\n_ : nat = z.\n_ : nat = z.\n"
    desk.open("a.mlf", text)
    desk.open("a.elf", text)
    assert (desk.found("a.mlf"), desk.found("a.elf")) == ([("shadowed", "z")], [])
    assert set(desk.statuses("a.mlf").values()) == {"ok"}
    desk.edit("a.mlf", "z : nat.\n", "")
    assert desk.found("a.mlf") == []


def test_metatheory_that_is_turned_off_is_mentioned_once_a_file(desk):
    desk.workspace.configure(Options(metatheory=False), None, ())
    desk.open("a.elf", NAT + "p : nat -> type.\n%mode p +N.\n%worlds () (p _).\n%total N (p N).\n")
    assert desk.found("a.elf") == [("not-verified", "%mode")]


def test_use_opens_the_scope_of_later_files(desk):
    desk.write({"sources.cfg": "a.elf\nb.elf\n", "a.elf": "%use equality/rationals.\n", "b.elf": "half : rational.\n"})
    desk.open("b.elf")
    assert [code for code, _ in desk.found("a.elf")] == ["unsupported"]
    assert (desk.found("b.elf"), desk.statuses("b.elf")) == ([], {"half": "incomplete"})


def test_twelf_has_no_import(desk):
    desk.write({"nat.elf": NAT})
    desk.open("a.elf", '%import "nat.elf".\n')
    assert [code for code, _ in desk.found("a.elf")] == ["syntax"]


def test_a_file_that_is_not_text_is_one_error_in_that_file(desk):
    desk.write({"sources.cfg": "nat.elf\none.elf\n", "nat.elf": b"\x7fELF\x02\x01\x01\0\0\0\0\0\0", "one.elf": ONE})
    desk.open("one.elf")
    assert (desk.found("nat.elf"), desk.found("one.elf")) == ([("encoding", "")], [])
    desk.write({"nat.elf": NAT})
    desk.refresh()
    assert (desk.found("nat.elf"), desk.statuses("one.elf")) == ([], {"one": "ok"})
