import pytest

from tests.workspace.desk import NAT

LOOP = "p : nat -> type.\n%mode p +N.\n- : p N <- p M.\n"
OTHER = "p : nat -> type.\n- : p N <- p M.\nq : nat -> type.\n%mode q +N.\n- : q N <- q M.\n"


def stop(desk):
    [diagnostic] = desk.workspace.diagnostics(desk.key("b.elf"))
    return diagnostic.severity, diagnostic.code, diagnostic.related and diagnostic.related.key


@pytest.fixture
def project(desk):
    desk.write({"sources.cfg": "a.elf\nb.elf\n", "a.elf": NAT + LOOP, "b.elf": "%solve d : p z.\n"})
    desk.open("a.elf")
    return desk


def test_a_search_that_an_ill_moded_clause_sends_astray_is_no_second_error(project):
    assert project.found("a.elf") == [("mode", "M")]
    assert stop(project) == ("warning", "limit", project.key("a.elf"))
    project.workspace.projects.take_changed()
    project.edit("a.elf", "%mode p +N.", "")
    assert project.key("b.elf") in project.workspace.projects.take_changed()
    assert stop(project) == ("error", "limit", None)


def test_a_fault_in_another_program_explains_nothing(project):
    project.edit("a.elf", LOOP, OTHER)
    assert project.found("a.elf") == [("mode", "M")]
    assert stop(project) == ("error", "limit", None)
