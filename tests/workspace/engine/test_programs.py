"""What an edit to a program has checked and run again, with and without the cache."""

import pytest

from mlctt.programs.scopes import ModuleScope, may_lack_constants
from mlctt.workspace.engine import findings
from mlctt.workspace.runtime import run_deep
from tests.workspace.programs import NAT, NEXT, PLUS, TWICE, TWO


def values(desk, name="a.bel"):
    return {row.name: row.value for row in findings.values_of(desk.unit(name))}


def test_editing_a_body_retypes_no_caller(desk):
    assert desk.open("a.bel", NAT + NEXT + TWICE) == 3
    assert desk.edit("a.bel", "[|- s N]", "[|- s (s N)]") == 1
    assert set(desk.statuses("a.bel").values()) == {"ok"}


def test_a_new_status_reaches_the_callers(desk):
    desk.open("a.bel", NAT + NEXT + TWICE + TWO)
    assert desk.edit("a.bel", "[|- s N]", "?") == 3
    assert desk.statuses("a.bel")["twice"] == "incomplete"
    assert (values(desk), desk.found("a.bel")) == ({"two": None}, [("hole", "?"), ("no-value", "two")])
    desk.edit("a.bel", "?", "[|- N]")
    assert (values(desk), desk.found("a.bel")) == ({"two": "[|- z]"}, [])


def test_only_the_values_that_ran_a_body_are_run_again(desk):
    desk.open("a.bel", NAT + PLUS + NEXT + TWICE + TWO + "let four = plus two two;\nlet nil = plus [|- z] [|- z];\n")
    assert desk.edit("a.bel", "[|- s N]", "[|- N]") == 3
    assert values(desk) == {"two": "[|- z]", "four": "[|- z]", "nil": "[|- z]"}


@pytest.mark.parametrize(
    "text",
    [
        NEXT + TWICE + "rec next : [|- nat] = [|- z];\n" + TWO,
        f"module M = struct\n{NEXT}{TWICE}end;\nlet two = M.twice [|- z];\n",
        f"module M = struct\n{NEXT}end;\n--open M.\n{TWICE}{TWO}",
        f"{NEXT}module M = struct\n{TWICE}{TWO}end;\n",
        f"{NEXT}let twice : [|- nat] -> [|- nat] = fn n => next (next n);\n{TWO}",
    ],
)
@pytest.mark.parametrize("cached", [False, True])
def test_a_value_follows_a_body_that_it_does_not_name(desk, text, cached):
    desk.write({"a.bel": NAT + text})
    desk.restart()
    desk.open("a.bel")
    if cached:
        desk.restart()
        assert desk.open("a.bel") == 0
    assert values(desk)["two"] == "[|- s (s z)]"
    desk.edit("a.bel", "[|- s N]", "[|- N]")
    assert values(desk)["two"] == "[|- z]"
    desk.edit("a.bel", "in [|- N]", "in [|- s (s N)]")
    assert values(desk)["two"] == "[|- s (s (s (s z)))]"


def test_a_function_from_the_cache_is_declared_by_its_type_until_it_is_run(desk):
    desk.write({"a.bel": NAT + PLUS + NEXT + TWICE})
    desk.restart()
    desk.open("a.bel")
    desk.restart()
    assert desk.open("a.bel") == 0
    caller = "rec more : [|- nat] -> [|- nat] = / total / fn n => plus n (twice n);\n"
    assert desk.edit("a.bel", TWICE, TWICE + caller) == 2  # With `nat`.
    assert desk.found("a.bel") == []
    assert desk.edit("a.bel", caller, caller + TWO) == 3  # With `twice` and `next`.
    assert values(desk) == {"two": "[|- s (s z)]"}


def test_bodies_are_kept_only_once_a_value_has_run_them(desk):
    desk.write({"a.cfg": "a.bel\nb.bel\n", "a.bel": NAT + PLUS + NEXT + TWICE, "b.bel": TWO})
    desk.open("a.bel")
    assert [item.result.without_bodies for item in desk.unit("a.bel").items[1:]] == [True, False, False]
    assert desk.edit("a.bel", "[|- s N]", "[|- N]") == 2
    assert values(desk, "b.bel") == {"two": "[|- z]"}


def test_a_long_chain_of_functions_is_checked_on_demand(desk):
    chain = "".join(f"rec f{k + 1} : [|- nat] -> [|- nat] = fn n => f{k} (next n);\n" for k in range(60))
    desk.write({"a.cfg": "a.bel\nb.bel\n", "a.bel": NAT + NEXT + NEXT.replace("next", "f0") + chain})
    desk.write({"b.bel": "let last = f2 (f60 [|- z]);"})
    run_deep(lambda: desk.open("b.bel"))
    assert values(desk, "b.bel")["last"].count("s") == 64


@pytest.mark.parametrize(
    ("pragma", "user"),
    [
        ("--open M.", "let c : [|- t] -> [|- t] = fn x => x;"),
        ("--abbrev M N.", "c : N.t."),
        ("--infix ++ 5 left.", "c : p (z ++ z ++ z)."),
        ("--infix ++ 5 left.\nd : type.", "c : p (z ++ z ++ z)."),
    ],
)
def test_a_pragma_reaches_what_follows_it(desk, pragma, user):
    start = "nat : type.\nz : nat.\n++ : nat -> nat -> nat.\np : nat -> type.\nmodule M = struct\nt : type.\nend;\n"
    desk.open("a.bel", f"{start}{pragma}\nother : type.\n{user}\n")
    assert desk.found("a.bel") == []
    desk.edit("a.bel", pragma, "% gone")
    assert desk.statuses("a.bel")["c"] != "ok"
    desk.edit("a.bel", "% gone", pragma)
    assert (desk.found("a.bel"), desk.statuses("a.bel")["c"]) == ([], "ok")


def test_the_constants_of_a_module_count_among_their_family(desk):
    desk.open("a.bel", "t : type.\nmodule M = struct\nmodule N = struct\nc : t.\nend;\nend;\nd : t.\n")
    unit = desk.unit("a.bel")
    scope = unit.owner.scope(unit, len(unit.items))
    assert [entry.module + entry.name for entry in scope.clauses(scope.lookup("t").entry)] == ["M.N.c", "d"]


@pytest.mark.parametrize(
    ("declaration", "lacking"),
    [
        ("d : t.", ""),
        ("d : t z.", "t"),
        ("d : ? -> t.", "t"),
        ("d : typo.", "tu"),
        ("d : ) t.", "tu"),
        ("--prefix d 1.\nd : ) t.", "tu"),
        ("module M = struct\nd : t z.\nend;", "t"),
        ("rec f : ) = x;", ""),
        ("--not\nd : t z.", ""),
    ],
)
def test_a_broken_constant_may_be_missing_from_its_family(desk, declaration, lacking):
    desk.open("a.bel", f"{NAT}t : type.\nu : type.\n{declaration}\n")
    unit = desk.unit("a.bel")
    scope = unit.owner.scope(unit, len(unit.items))
    families = [scope.lookup(name).entry for name in ("t", "u", "nat")]
    assert "".join(it.name for it in families if may_lack_constants(it, scope)) == lacking


def test_a_member_of_a_module_can_get_a_fixity(desk):
    module = "module M = struct\nLF t : type = | a : t | op : t -> t -> t;\nend\n"
    desk.open("a.bel", f"{module}--infix M.op 4 right.\nlet it = [|- M.a];\n")
    unit = desk.unit("a.bel")
    assert ModuleScope(unit.owner.scope(unit, 2)).lookup("M.op").fixity.precedence == 4


def test_a_constant_of_another_family_is_refused(desk):
    desk.open("a.bel", NAT + "LF wrong : type = | make : nat;")
    assert desk.found("a.bel") == [("type-mismatch", "make")]


def test_a_pragma_from_before_beluga_1_1_gets_a_warning(desk):
    desk.open("a.bel", NAT + "%name nat N.\n")
    assert desk.found("a.bel") == [("old-pragma", "%name nat N.")]
    desk.edit("a.bel", "%name", "--name")
    assert desk.found("a.bel") == []


def test_a_proof_that_splits_another_family_retypes_no_caller(desk):
    lemma = "rec keep : [|- nat] -> [|- nat] = / total / fn n => n;\n"
    desk.open("a.bel", NAT + lemma + "rec user : [|- nat] = / total / keep [|- z];\n")
    assert desk.edit("a.bel", "=> n;", "=> case n of | [|- z] => n | [|- s N] => n;") == 1
    assert desk.theorems("a.bel") == {"keep": "proved", "user": "proved"}
    assert desk.edit("a.bel", "/ total / fn", "/ trust / fn") == 2
    assert desk.theorems("a.bel") == {"keep": "trusted keep", "user": "trusted keep"}


@pytest.mark.parametrize(
    ("annotation", "between", "status"),
    [("/ total 1 /", "", "proved"), ("/ trust /", "", "trusted plus"), ("/ total 1 /", "w : nat.\n", "incomplete")],
)
def test_a_function_from_the_cache_keeps_its_standing(desk, annotation, between, status):
    desk.write({"a.bel": f"nat : type.\nz : nat.\ns : nat -> nat.\n{PLUS.replace('/ total 1 /', annotation)}% End\n"})
    desk.restart()
    desk.open("a.bel")
    desk.restart()
    desk.open("a.bel")
    desk.edit("a.bel", "% End", between + "rec double : [|- nat] -> [|- nat] = / total / fn n => plus n n;")
    assert desk.item("a.bel", "rec plus").result.without_bodies
    assert desk.theorems("a.bel")["double"] == status
