"""A `.cfg` of Beluga's: which notation its files have, and files that it loads several times."""

import pytest

from mlctt.syntax.config import parse_config
from tests.workspace.programs import NAT

OLD_STYLE = "tm : type.\nlam : (tm -> tm) -> tm.\neq : tm -> type.\nid : eq (lam \\x. x).\n"
TWO_LOADS = {
    "all.cfg": "one.cfg\ntwo.cfg\n",
    "one.cfg": "one.bel\nshared.cfg\n",
    "two.cfg": "two.bel\nshared.cfg\n",
    "shared.cfg": "shared.bel\n",
    "one.bel": "LF t : type = | a : t | b : t;\n",
    "two.bel": "LF t : type = | a : t;\n",
    "shared.bel": "let x : [|- t] = [|- a];\n",
}


@pytest.mark.parametrize(
    ("other", "notation"),
    [
        ({"b.bel": "schema ctx = tm;"}, "beluga"),
        ({"b.elf": NAT}, "beluga"),
        ({"b.elf": "--name tm M."}, "beluga"),
        ({"b.elf": "LF : type.\n-- : LF.\n--name : LF.\n%{\nLF t : type = ;\n}%\nc :\n  LF."}, "twelf"),
    ],
)
def test_a_project_is_belugas_if_one_of_its_files_is(desk, other, notation):
    desk.write({"p.cfg": "\n".join(["a.lf", *other]), "a.lf": OLD_STYLE, **other})
    desk.open("a.lf")
    assert desk.unit("a.lf").notation.name == notation
    assert (desk.found("a.lf") == []) == (notation == "beluga")


def test_the_notation_follows_edits(desk):
    desk.write({"p.cfg": "a.elf\nb.elf\n", "a.elf": OLD_STYLE, "b.elf": NAT})
    desk.open("b.elf")
    assert desk.found("a.elf") == []
    desk.edit("b.elf", NAT, "nat : type.")
    assert desk.found("a.elf") != []
    desk.edit("b.elf", "nat : type.", NAT)
    assert desk.found("a.elf") == []


def test_twelf_and_beluga_may_share_a_file(desk):
    files = {"t/p.cfg": "../a.elf\nt.elf", "b/p.cfg": "../a.elf\nb.bel", "a.elf": "t : type.\nc : t.\n"}
    desk.write(files | {"t/t.elf": "d : t = ([x : t] x) c.", "b/b.bel": "let d = [|- c];"})
    desk.open("t/t.elf"), desk.open("b/b.bel"), desk.open("a.elf")
    assert desk.statuses("t/t.elf") == desk.statuses("b/b.bel") == {"d": "ok"}
    desk.edit("a.elf", "c :", "e :")
    assert desk.found("t/t.elf") == desk.found("b/b.bel") == [("unbound-name", "c")]


def test_an_edit_reaches_every_load_and_each_fault_is_shown_once(desk):
    desk.write(TWO_LOADS)
    assert desk.open("shared.bel") == 4
    assert desk.edit("shared.bel", "[|- a]", "[|- nothing]") == 2
    assert desk.found("shared.bel") == [("unbound-name", "nothing")]
    desk.edit("shared.bel", "nothing", "b")
    [error] = desk.workspace.diagnostics(desk.key("shared.bel"))
    assert error.message.endswith("in load 2 of 2 of this file, by two.cfg -> shared.cfg")


def test_a_file_is_not_checked_until_each_load_is(desk):
    desk.write(TWO_LOADS)
    desk.open("shared.bel")
    desk.type("shared.bel", "[|- a]", "[|- b]")
    unit = desk.unit("shared.bel")
    unit.owner.check(unit.items[0])
    assert not desk.workspace.is_checked(unit.key)
    assert desk.workspace.pending(unit.key) == [(0, unit.items[0].end)]


def test_each_load_has_its_place_in_the_cache(desk):
    desk.write(TWO_LOADS)
    desk.restart()
    desk.open("shared.bel")
    desk.restart()
    assert desk.open("shared.bel") == 0


def test_a_cycle_is_an_error(desk):
    desk.write({"a.cfg": "a.bel\nb.cfg\n", "b.cfg": "a.cfg\n", "a.bel": NAT})
    desk.open("a.bel")
    assert desk.found("b.cfg") == [("import", "a.cfg")]


def test_loads_that_double_at_each_level_are_refused(desk):
    desk.write({f"c{k:02}.cfg": f"c{k + 1:02}.cfg\n" * 2 for k in range(40)} | {"c40.cfg": "a.bel", "a.bel": ""})
    desk.open("c00.cfg")
    assert [code for k in range(41) for code, _ in desk.found(f"c{k:02}.cfg")] == ["limit"]


def test_only_an_import_of_a_file_joins_the_notations(desk):
    desk.write({"p.cfg": "a.bel\nb.mlf\n", "a.bel": NAT, "b.mlf": "t : type.", "c.mlf": '%import "q.cfg".'})
    desk.write({"q.cfg": "d.bel", "d.bel": NAT})
    desk.open("a.bel"), desk.open("c.mlf")
    assert desk.found("p.cfg") == [("unsupported", "b.mlf")]
    assert desk.unit("c.mlf").owner.plan.problems[desk.key("q.cfg")][0][0] == "unsupported"


def test_a_program_rests_on_what_it_imports_and_follows_its_edits(desk):
    library = "tm : type. c : tm. box : tm[] -> tm. two : tm = box (box c).\n"
    program = """--import "l.mlf". --import "n.elf". --import "n.elf".
        rec f : [|- tm] -> [|- nat] = / total 1 / fn m => case m of | [|- c] => [|- z] | [|- box M] => f [|- M];
        let a = f [|- box c];"""
    desk.write({"l.mlf": library, "n.elf": "nat : type. z : nat. id : nat -> nat = [x] x.", "a.bel": program})
    desk.open("a.bel"), desk.open("l.mlf")
    assert desk.found("a.bel") == []
    desk.edit("l.mlf", "c : tm.", "c : tm. d : tm.")
    assert [code for code, _ in desk.found("a.bel")] == ["coverage"]


SPLITS_TM = "rec f : [|- tm] -> [|- tm] = / total / fn m => case m of | [|- c] => [|- c];"


@pytest.mark.parametrize("library", ["l.mlf", "l.elf"])
@pytest.mark.parametrize(
    ("extra", "status"),
    [
        ("d : nothing -> tm.", "incomplete"),
        ("d : c -> tm.", "incomplete"),
        ("d : (tm -> tm.", "incomplete"),
        ("d : tn.", "incomplete"),
        ("d : nothing -> other.", "proved"),
    ],
)
def test_a_split_is_incomplete_while_a_broken_import_may_be_a_case(desk, library, extra, status):
    clean = "tm : type. other : type. c : tm.\n"
    desk.write({library: clean + extra, "a.bel": f'--import "{library}".\n{SPLITS_TM}'})
    for _ in ("checked", "stored", "from the cache"):
        desk.open("a.bel"), desk.open(library)
        assert desk.theorems("a.bel") == {"f": status}
        desk.edit(library, extra, "o : other.")
        assert desk.theorems("a.bel") == {"f": "proved"}
        desk.edit(library, "o : other.", extra)
        assert desk.theorems("a.bel") == {"f": status}
        desk.restart()


@pytest.mark.parametrize("body", ["?h", "nothing", "(x"])
def test_a_case_is_not_refuted_by_an_unfinished_definition(desk, body):
    library = f"tm : type. c : tm. d : tm. p : tm -> type.\nk : tm -> tm = \\x. {body}.\nonly : p (k c).\n"
    program = '--import "l.mlf".\nrec f : [|- p c] -> [|- p d] = / total / fn e => impossible e;'
    desk.write({"l.mlf": library, "a.bel": program})
    desk.open("a.bel"), desk.open("l.mlf")
    assert desk.theorems("a.bel") == {"f": "incomplete"}
    desk.edit("l.mlf", f"x. {body}.", "x. d.")
    assert desk.theorems("a.bel") == {"f": "proved"}
    desk.edit("l.mlf", "x. d.", "x. x.")
    assert desk.theorems("a.bel") == {"f": "failed"}


def test_an_import_that_cannot_be_read_or_would_be_in_two_notations_is_refused(desk):
    desk.write({"p.cfg": "n.elf\na.bel\n", "n.elf": "nat : type.", "a.bel": '--import "n.elf".\n--import "no.mlf".'})
    desk.open("a.bel")
    assert desk.found("a.bel") == [("unsupported", '--import "n.elf".'), ("import", '--import "no.mlf".')]


def test_a_line_that_ends_in_bel_is_one_path():
    text = " my proof.bel \r\na.elf the rest\nb.elf % see c.bel\n% d.bel\n"
    assert [entry.path for entry in parse_config(text)] == ["my proof.bel", "a.elf", "b.elf"]


def test_a_pragma_holds_to_the_end_of_its_file(desk):
    partial = "rec f : [|- nat] -> [|- nat] = fn n => case n of | [|- z] => n;\n"
    numbers = "--coverage\nLF nat : type = | z : nat | s : nat -> nat;\n"
    desk.write({"p.cfg": "a.bel\nb.bel\n", "a.bel": numbers + partial, "b.bel": partial})
    desk.open("a.bel"), desk.open("b.bel")
    assert (desk.found("a.bel"), desk.found("b.bel")) == ([("coverage", "case")], [])
    desk.edit("b.bel", "rec f", "--coverage\nrec f")
    assert desk.found("b.bel") == [("coverage", "case")]
