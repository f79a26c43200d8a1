"""An `.mlf` file that imports a `.bel` file gets its LF part."""

import pytest

from mlctt.ide.rename import CannotRename, rename
from mlctt.workspace.runtime import never

LIBRARY = """LF nat : type = | z : nat | s : nat -> nat;
LF plus : nat -> nat -> nat -> type = | pz : plus z N N | ps : plus M N K -> plus (s M) N (s K);
schema ctx = nat;
inductive Bit : ctype = | Off : Bit | On : Bit;
rec same : [|- nat] -> [|- nat] = / total / fn n => n;
"""
OPEN = "nat : type.\nz : nat.\ns : nat -> nat.\n"
IMPORT = '%import "l.bel".\n'
COPY = """copy : nat -> nat -> type. %mode copy +M -N.
cz : copy z z. cs : copy (s M) (s N) <- copy M N.
%worlds () (copy _ _). %total M (copy M _).
"""
TOTAL = "%mode plus +M +N -K. %worlds () (plus _ _ _). %total M (plus M _ _).\n"


def load(desk, library, text):
    desk.write({"l.bel": library, "a.mlf": IMPORT + text})
    desk.open("a.mlf")


def test_theorems_split_its_families_and_follow_its_edits(desk):
    desk.write({"l.bel": LIBRARY, "a.mlf": IMPORT + COPY + TOTAL})
    for _ in ("checked", "stored", "from the cache"):
        desk.open("a.mlf"), desk.open("l.bel")
        assert desk.found("a.mlf") == desk.found("l.bel") == []
        assert desk.theorems("a.mlf") == {"copy": "proved", "plus": "proved"}
        assert desk.theorems("l.bel") == {"same": "proved"}
        desk.edit("l.bel", "| z : nat", "| w : nat | z : nat")
        assert desk.theorems("a.mlf") == {"copy": "failed", "plus": "failed"}
        desk.edit("l.bel", "| w : nat", "| w : nothing")
        assert desk.found("l.bel") == [("unbound-name", "nothing")]
        assert "proved" not in desk.theorems("a.mlf").values()
        desk.edit("l.bel", "| w : nothing ", "")
        assert desk.theorems("a.mlf") == {"copy": "proved", "plus": "proved"}
        desk.restart()


@pytest.mark.parametrize("name", ["ctx", "same", "Off", "Bit"])
def test_programs_are_not_in_scope(desk, name):
    load(desk, LIBRARY + "--prefix Off 3.\n", f"%freeze {name}.")
    assert desk.found("a.mlf") == [("unbound-name", name)]


def test_a_function_hides_no_constant(desk):
    load(desk, LIBRARY + "let z = [|- z];", "one : nat = s z.")
    assert desk.statuses("a.mlf") == {"one": "ok"}


def test_a_closed_family_gets_no_constant(desk):
    load(desk, LIBRARY, "w : nat.\n" + COPY)
    assert desk.found("a.mlf") == [("frozen", "w")]
    assert desk.theorems("a.mlf") == {"copy": "incomplete"}


@pytest.mark.parametrize(
    ("extra", "status"),
    [
        ("", "proved"),
        ("module M = struct LF t : type = | a : t | b : t -> t; end;", "proved"),
        ("w : nat.", "failed"),
        ("module M = struct w : nat. v : nat. end;", "failed"),
        ("w : nothing -> nat.", "incomplete"),
        ("w : (nat.", "incomplete"),
        ("w : nta.", "incomplete"),
        ("module M = struct w : nothing -> nat. end;", "incomplete"),
        ("module M = struct module N = struct w : nta. end; end;", "incomplete"),
    ],
)
def test_every_constant_of_an_open_family_is_a_case(desk, extra, status):
    load(desk, OPEN + extra, COPY)
    assert desk.theorems("a.mlf") == {"copy": status}


def test_a_fault_of_a_clause_is_shown_at_its_name(desk):
    load(desk, LIBRARY.replace("plus z N N", "plus z N K"), TOTAL)
    assert desk.found("l.bel") == [("mode", "pz")]
    assert desk.theorems("a.mlf")["plus"] != "proved"


def test_a_module_cannot_add_to_a_frozen_family(desk):
    desk.write({"n.mlf": OPEN + COPY})
    load(desk, '--import "n.mlf".\nmodule M = struct w : nat. v : nat. end;', "%total M (copy M _).")
    assert [code for code, _ in desk.found("l.bel")] == ["frozen"]
    assert desk.theorems("a.mlf")["copy"] != "proved"


def test_a_cycle_through_both_notations_is_an_error(desk):
    load(desk, '--import "a.mlf".', "")
    assert [code for name in ("a.mlf", "l.bel") for code, _ in desk.found(name)] == ["import"]


@pytest.mark.parametrize("start", ["a.mlf", "l.bel"])
def test_a_rename_reaches_both_notations_and_captures_in_neither(desk, start):
    program = "let f : [|- nat -> nat] = [|- \\x. succ x];"
    load(desk, "LF nat : type = | succ : nat -> nat;\n" + program, "g : nat -> nat = \\y. succ y.")

    def renamed(new):
        unit = desk.unit(start)
        return rename(desk.workspace, unit, unit.text.string.index("succ"), new, [str(desk.folder)], never)

    assert [change.unit.key for change in renamed("next")] == [desk.key(it) for it in ("l.bel", "l.bel", "a.mlf")]
    for bound in ("x", "y"):
        with pytest.raises(CannotRename):
            renamed(bound)
