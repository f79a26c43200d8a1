"""What the IDE features ask of a project."""

import pytest

from mlctt.ide.source.meanings import declaration_of
from mlctt.workspace.engine.project import project_of
from tests.workspace.desk import NAT

SUMS = "+ : nat -> nat -> nat.\n%infix left 5 +.\ntwo : nat = s z + s z.\nz : nat.\nlast : nat = z + ?h.\n"


@pytest.fixture(params=["fresh", "cached"])
def project(desk, request):
    desk.write({"sources.cfg": "a.elf\nb.elf\n", "a.elf": NAT, "b.elf": SUMS})
    for _ in range(1 if request.param == "fresh" else 2):
        desk.restart()
        desk.open("b.elf")
    return project_of(desk.unit("b.elf"))


def test_offsets(desk, project):
    unit = desk.unit("a.elf")
    assert [unit.item_at(offset).index for offset in (0, 11, 12)] == [0, 0, 1]
    assert (unit.item_at(len(NAT)), unit.index_at(len(NAT))) == (None, 3)
    [goal] = desk.workspace.goals(desk.key("b.elf"))
    assert SUMS[goal.start : goal.end] == "?h"


def test_where_a_name_is_declared(desk, project):
    two, last = desk.item("b.elf", "two"), desk.item("b.elf", "last")
    assert declaration_of(two.unit, two.index, "z") is desk.item("a.elf", "z")
    assert declaration_of(last.unit, last.index, "z") is desk.item("b.elf", "z")
    assert declaration_of(two.unit, two.index, "last") is None
    plus = project.scope(two.unit, two.index).lookup("+")
    assert plus.fixity.precedence == 5
    assert project.declaration_of(plus.entry) is declaration_of(two.unit, two.index, "+") is desk.item("b.elf", "+")


def test_visible_names_and_readers(desk, project):
    two = desk.item("b.elf", "two")
    assert set(project.visible(two.unit, two.index)) == {"nat", "z", "s", "+"}
    assert [item.text.split()[0] for item in project.readers("+")] == ["%infix", "two", "last"]


def test_clauses_come_in_order_with_the_shadowed_ones(desk, project):
    last = desk.item("b.elf", "last")
    scope = project.scope(last.unit, last.index)
    names = [entry.name for entry in scope.clauses(scope.lookup("nat").entry)]
    assert [name for name in names if name != "two"] == ["z", "s", "+", "z"]


def test_trying_text_changes_nothing(desk, project):
    last = desk.item("b.elf", "last")
    text = "lemma : nat = z.\nlast : nat = lemma + wrong."
    report = project.try_text(last, text)
    assert [row.status for row in report.declared] == ["ok", "error"]
    assert [text[it.start : it.end] for it in report.diagnostics] == ["wrong"]
    assert desk.check() == 0
    assert desk.statuses("b.elf")["last"] == "incomplete"


def test_an_analysis_is_kept_until_an_edit(desk, project):
    two = desk.item("b.elf", "two")
    analysis = project.analysis(two)
    assert project.analysis(two) is analysis
    desk.edit("b.elf", "left", "right")
    assert project.analysis(two) is not analysis
