"""What an edit costs, counted in declarations checked."""

import pytest

from mlctt.workspace.engine.project import project_of
from mlctt.workspace.files.text import Text
from tests.workspace.desk import NAT, Cancelled, cancel_after

USERS = "one : nat = s z.\ntwo : nat = s one.\nbool : type.\ntrue : bool.\n"


@pytest.fixture
def two_files(desk):
    desk.write({"sources.cfg": "a.elf\nb.elf\n", "a.elf": NAT, "b.elf": USERS})
    assert desk.open("a.elf") == 7
    assert desk.open("b.elf") == 0
    return desk


@pytest.mark.parametrize("inserted", ["% a comment\n", "\n\n", "%{ z : wrong. }% "])
def test_text_between_declarations_rechecks_nothing(two_files, inserted):
    assert two_files.edit("a.elf", "z :", inserted + "z :") == 0


@pytest.mark.parametrize("same", ["s : nat  ->  nat.", "s : nat <- nat.", "s : (nat) %{ why }% -> nat."])
def test_an_equal_result_stops_there(two_files, same):
    assert two_files.edit("a.elf", "s : nat -> nat.", same) == 1


def test_a_changed_type_rechecks_its_users_and_theirs(two_files):
    assert two_files.edit("a.elf", "z : nat.", "z : nat -> nat.") == 3
    assert two_files.statuses("b.elf") == {"one": "error", "two": "incomplete", "bool": "ok", "true": "ok"}
    assert two_files.edit("a.elf", "z : nat -> nat.", "z : nat.") == 3
    assert two_files.found("b.elf") == []


def test_a_slip_that_is_repaired_in_time_costs_its_users_nothing(two_files):
    for old, new in [("z : nat.", "z : na."), ("z : na.", "z : nat.")]:
        two_files.type("a.elf", old, new)
        two_files.workspace.scheduler.step()
    assert two_files.check() == 0
    assert two_files.statuses("b.elf")["two"] == "ok"


def test_an_unused_declaration_is_checked_alone(two_files):
    assert two_files.edit("a.elf", "z :", "extra : nat.\nz :") == 1
    assert two_files.edit("a.elf", "extra : nat.\n", "") == 0


def test_new_shadowing_rechecks_only_what_comes_after_it(two_files):
    assert two_files.edit("b.elf", "two :", "s : type.\ntwo :") == 2
    assert two_files.statuses("b.elf")["one"] == "ok"
    assert two_files.statuses("b.elf")["two"] == "error"
    assert two_files.edit("b.elf", "s : type.\n", "") == 1


def test_a_name_that_becomes_declared(desk):
    desk.open("a.elf", NAT + "p : nat -> type.\nc : p N.\nd : p later.\n")
    assert desk.found("a.elf") == [("unbound-name", "later")]
    assert desk.edit("a.elf", "c :", "later : nat.\nc :") == 2
    assert desk.found("a.elf") == []
    assert desk.item("a.elf", "c :").report.declared[0].implicit == 1
    assert desk.edit("a.elf", "c :", "N : nat.\nc :") == 2
    assert desk.item("a.elf", "c :").report.declared[0].implicit == 0


def test_a_changed_fixity(desk):
    text = NAT + "+ : nat -> nat -> nat.\n%infix left 5 +.\nsum : nat = z + z + z.\none : nat = s z.\n"
    desk.open("a.elf", text)
    assert desk.edit("a.elf", "left", "none") == 2
    assert desk.statuses("a.elf")["sum"] == "error"


def test_moving_a_declaration_keeps_its_result(two_files):
    assert two_files.edit("a.elf", "z : nat.\ns : nat -> nat.\n", "s : nat -> nat.\nz : nat.\n") == 0


def test_moving_a_declaration_below_its_user(two_files):
    two_files.edit("b.elf", "bool : type.\ntrue : bool.\n", "true : bool.\nbool : type.\n")
    assert two_files.found("b.elf") == [("unbound-name", "bool")]


def test_an_edited_cfg_keeps_the_results_that_still_hold(two_files):
    two_files.write({"sources.cfg": "a.elf\nnew.elf\nb.elf\n", "new.elf": "three : nat.\n"})
    assert two_files.workspace.refresh()
    assert two_files.check() == 1


def test_the_edited_declaration_comes_first_then_open_files(desk):
    users = "".join(f"u{number} : nat = s z.\n" for number in range(300))
    desk.write({"sources.cfg": "a.elf\nb.elf\nc.elf\n", "a.elf": NAT, "b.elf": users, "c.elf": "last : nat = z.\n"})
    desk.open("c.elf")
    desk.open("a.elf")
    workspace = desk.workspace
    desk.type("a.elf", "z : nat.", "z : wrong.")
    before = workspace.projects.checked_count
    assert not workspace.scheduler.edits_checked
    assert workspace.scheduler.step()
    assert (workspace.scheduler.edits_checked, workspace.projects.checked_count - before) == (True, 1)
    assert desk.found("a.elf") == [("unbound-name", "wrong")]
    assert workspace.pending(desk.key("c.elf")) == [(0, len("last : nat = z."))]

    def until_c_is_done():
        if workspace.is_checked(desk.key("c.elf")):
            raise Cancelled

    with pytest.raises(Cancelled):
        workspace.check_all(until_c_is_done)
    assert workspace.projects.checked_count - before == 2
    assert workspace.scheduler.progress() == (4, 304)
    assert desk.check() == 300


def test_an_edit_comes_first_even_before_its_project_is_loaded(desk):
    desk.workspace.open(desk.key("a.elf"), Text(NAT + USERS))
    desk.type("a.elf", "true : bool", "true : boo")
    while not desk.workspace.scheduler.edits_checked:
        desk.workspace.scheduler.step()
    assert (desk.found("a.elf"), desk.workspace.projects.checked_count) == ([("unbound-name", "boo")], 1)


def test_a_declaration_is_answered_after_only_what_it_rests_on(desk):
    others = "".join(f"u{number} : nat = s z.\n" for number in range(50))
    desk.workspace.open(desk.key("a.elf"), Text(NAT + others + "last : nat = z.\n"))
    item = desk.item("a.elf", "last")
    assert project_of(item.unit).check(item).declared[0].status == "ok"
    assert desk.workspace.projects.checked_count == 3


def test_a_long_chain_is_demanded_without_deep_recursion(desk):
    chain = "".join(f"t{number + 1} : type = t{number}.\n" for number in range(600))
    desk.workspace.open(desk.key("a.mlf"), Text("t0 : type.\n" + chain))
    item = desk.unit("a.mlf").items[-1]
    assert project_of(item.unit).check(item).declared[0].status == "ok"
    assert desk.workspace.projects.checked_count == 601


def test_cancelling_inside_a_declaration_loses_nothing(desk):
    desk.open("a.elf", NAT + "f : nat -> nat -> nat.\nbig : nat = z.\n")
    term = "z"
    for _ in range(12):
        term = f"(f {term} {term})"
    desk.type("a.elf", "= z", f"= {term}")
    before = desk.workspace.projects.checked_count
    with pytest.raises(Cancelled):
        desk.workspace.scheduler.step(cancel_after(1))
    assert desk.workspace.projects.checked_count == before
    assert not desk.workspace.is_checked(desk.key("a.elf"))
    assert desk.check() == 1
    assert desk.statuses("a.elf")["big"] == "ok"


def test_a_search_depends_on_the_clauses_of_its_family_and_no_others(desk):
    desk.open("a.elf", NAT + "p : nat -> type.\nq : type.\n%solve found : p z.\n")
    assert desk.statuses("a.elf")["found"] == "error"
    assert desk.edit("a.elf", "%solve", "unrelated : q.\n%solve") == 1
    assert desk.edit("a.elf", "%solve", "- : p z.\n%solve") == 2
    assert desk.statuses("a.elf")["found"] == "ok"
    assert desk.edit("a.elf", "- : p z.\n", "") == 1
    assert desk.statuses("a.elf")["found"] == "error"


def test_edits_leave_nothing_behind_in_the_index(two_files):
    index = project_of(two_files.unit("a.elf")).checker.index

    def size():
        tables = (index.declarers, index.readers, index.clauses)
        return [{name: len(members) for name, members in table.items()} for table in tables]

    before = size()
    for number in range(50):
        two_files.edit("a.elf", "z :", f"name{number} : other{number}.\nz :")
        two_files.edit("a.elf", f"name{number} : other{number}.\n", "")
    assert size() == before
