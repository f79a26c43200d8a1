"""Twelf gives the same verdicts on the cases in its notation."""

import pytest

from tests.workspace.proofs import COPY, COPY_TOTAL, COPY_WORLDS, LEMMA, NAT, caller

FREEZE = "%freeze copy.\n"


@pytest.mark.parametrize(
    "directive",
    [
        FREEZE,
        COPY_WORLDS,
        "%trustme " + COPY_WORLDS,
        "%terminates A (copy A _).\n",
        "%trustme %reduces B <= A (copy A B).\n",
    ],
)
def test_a_family_is_frozen_with_all_below_it(desk, directive):
    desk.open("a.elf", NAT + COPY + directive + "late : copy z z.\ntwo : nat.\noff : bit.\n")
    assert desk.found("a.elf") == [("frozen", "late"), ("frozen", "two")]
    text = desk.workspace.text(desk.key("a.elf")).string
    related = desk.workspace.diagnostics(desk.key("a.elf"))[1].related
    assert text[related.start : related.end] == directive.removeprefix("%trustme ").split()[0]


@pytest.mark.parametrize(
    ("late", "culprit"),
    [
        ("one : nat = s z.", None),
        ("%clause again : copy z z = copy/z.", None),
        ("use : copy z z -> bit.", None),
        ("same : (nat -> copy z z) -> bit.", None),
        ("%subord (nat bit).", None),
        ("%block b : some {y : bit} block {x : nat}.", None),
        ("%thaw copy. late : copy z z.", None),
        ("%thaw nat. late : copy z z. two : nat.", None),
        ("nested : (bit -> nat) -> bit.", "nested"),
        ("kind : (bit -> nat) -> type.", "kind"),
        ("%abbrev constant : bit -> nat = [b] z.", "constant"),
        ("%block b : block {f : bit -> nat}.", "b"),
        ("%subord (bit nat).", "nat"),
        ("both : bit -> nat.", "both"),
        ("alias = nat. two : alias.", "two"),
        ("%thaw copy. two : nat.", "two"),
        ("%thaw nat. %freeze copy. two : nat.", "two"),
        ("%mode copy +A +B.", "copy"),
        ("%worlds () (copy _ _).", "copy"),
        ("%mode nat.", None),
    ],
)
def test_what_may_follow_a_freeze(desk, late, culprit):
    desk.open("a.elf", NAT + COPY + FREEZE + late)
    assert desk.found("a.elf") == ([("frozen", culprit)] if culprit else [])


def test_an_edge_that_a_path_implies_is_no_news(desk):
    desk.open("a.elf", NAT + "top : type.\nc : nat -> top.\nd : bit -> nat.\n%freeze top.\ne : (bit -> top) -> type.")
    assert desk.found("a.elf") == []


def test_a_lower_level_on_an_old_path_is_news(desk):
    start = NAT + "box : {B^1 : bit} nat.\n%freeze nat.\n"
    desk.open("a.mlf", start + "high : ({B^2 : bit} nat) -> type.\nlow : (bit -> nat) -> type.\n")
    assert desk.found("a.mlf") == [("frozen", "low")]


def test_a_broken_declaration_does_not_make_later_edges_errors(desk):
    desk.open("a.elf", NAT + "of : bit -> nat.\n%freeze nat.\nkind : (bit -> nat) -> type.\n")
    desk.edit("a.elf", "of : bit -> nat.", "of : bit -> nat nope.")
    assert "frozen" not in dict(desk.found("a.elf"))


def test_a_violation_leaves_later_theorems_above_it_incomplete(desk):
    other = "yes : bit -> type.\n%mode yes +B.\n- : yes on.\n%worlds () (yes _).\n%total {} (yes _).\n"
    desk.open("a.elf", NAT + LEMMA + "two : nat.\n" + caller("once", "copy") + other)
    assert desk.found("a.elf") == [("frozen", "two")]
    assert desk.theorems("a.elf") == {"copy": "proved", "once": "incomplete", "yes": "proved"}


def test_what_rests_on_a_thawed_family_is_trusted(desk):
    desk.open("a.elf", NAT + LEMMA + "%thaw nat.\ntwo : nat.\n" + caller("once", "copy") + caller("twice", "once"))
    assert desk.found("a.elf") == []
    assert desk.theorems("a.elf") == {"copy": "proved", "once": "trusted nat", "twice": "trusted nat"}


def test_a_proof_made_anew_after_a_thaw_is_proved(desk):
    desk.open("a.elf", NAT + COPY + COPY_WORLDS + "%thaw copy.\n" + COPY_TOTAL)
    assert desk.theorems("a.elf") == {"copy": "trusted copy"}
    desk.edit("a.elf", COPY_TOTAL, COPY_WORLDS + COPY_TOTAL)
    assert desk.theorems("a.elf") == {"copy": "proved"}


@pytest.mark.parametrize("thaw", ["", "%thaw copy.\n"])
def test_a_proof_is_not_reused_under_another_mode(desk, thaw):
    backwards = caller("back", "copy").replace("copy A B", "copy B A")
    desk.open("a.elf", NAT + LEMMA + thaw + "%mode copy -A +B.\n" + backwards)
    assert desk.theorems("a.elf")["back"].startswith("incomplete")


@pytest.mark.parametrize("thaw", ["", "%thaw copy.\n"])
def test_a_proof_is_not_reused_in_another_world(desk, thaw):
    wider = "%block b : block {x : nat}.\n%worlds (b) (copy _ _).\n"
    desk.open("a.elf", NAT + LEMMA + thaw + wider + caller("once", "copy").replace("()", "(b)"))
    assert desk.theorems("a.elf")["once"].startswith("incomplete")


def test_a_clause_is_not_moded_by_a_mode_that_was_replaced(desk):
    user = caller("once", "copy").replace(
        "%worlds", "%mode copy -A +B.\n" + COPY_WORLDS + "%total B (copy _ B).\n%worlds"
    )
    desk.open("a.elf", NAT + COPY + user)
    assert desk.theorems("a.elf")["copy"] == "proved"
    assert desk.theorems("a.elf")["once"] != "proved"


def imports(*names):
    return "".join(f'%import "{name}.mlf".\n' for name in names)


@pytest.fixture
def library(desk):
    desk.write({"nat.mlf": NAT, "proof.mlf": imports("nat") + LEMMA, "more.mlf": imports("nat") + "two : nat.\n"})
    return desk


@pytest.mark.parametrize("order", [("proof", "more"), ("more", "proof")])
@pytest.mark.parametrize("extension", ["two : nat.\nthree : nat.\n", "kind : (bit -> nat) -> type.\n"])
def test_the_import_that_joins_a_freeze_and_an_extension_gets_the_error(library, order, extension):
    library.write({"more.mlf": imports("nat") + extension, "both.mlf": imports(*order)})
    library.open("top.mlf", imports("both", "more") + caller("once", "copy"))
    assert library.found("both.mlf") == [("frozen", imports(order[1]).strip())]
    assert library.found("proof.mlf") == library.found("more.mlf") == library.found("top.mlf") == []
    assert library.workspace.diagnostics(library.key("both.mlf"))[0].related.key == library.key("proof.mlf")
    assert (library.theorems("proof.mlf"), library.theorems("top.mlf")) == ({"copy": "proved"}, {"once": "incomplete"})


def test_a_constant_before_the_import_of_a_proof(library):
    library.open("top.mlf", imports("nat") + "two : nat.\n" + imports("proof"))
    assert library.found("top.mlf") == [("frozen", imports("proof").strip())]


def test_a_thaw_in_one_import_taints_the_proofs_of_another(library):
    library.write({"nat.mlf": NAT + "%freeze nat.\n", "more.mlf": imports("nat") + "%thaw nat.\ntwo : nat.\n"})
    library.open("top.mlf", imports("proof", "more") + caller("once", "copy"))
    assert library.theorems("top.mlf") == {"once": "trusted nat"}


@pytest.mark.parametrize(("world", "status"), [("()", "proved"), ("(b)", "incomplete")])
def test_two_imports_may_only_give_a_family_the_same_world(library, world, status):
    files = {
        "copy.mlf": NAT + COPY + "%block b : block {x : nat}.\n",
        "proof.mlf": imports("copy") + COPY_WORLDS + COPY_TOTAL,
        "more.mlf": imports("copy") + COPY_WORLDS.replace("()", world),
    }
    library.write(files)
    library.open("top.mlf", imports("proof", "more") + caller("once", "copy").replace("()", world))
    assert library.theorems("top.mlf") == {"once": status}
    assert bool(library.found("top.mlf")) == (status != "proved")


def test_a_clause_that_never_met_the_mode_proves_nothing(library):
    files = {
        "family.mlf": NAT + "any : nat -> type.\n",
        "mode.mlf": imports("family") + "%mode any -A.\n",
        "more.mlf": imports("family") + "- : any A.\n",
    }
    library.write(files)
    library.open("top.mlf", imports("mode", "more") + "%worlds () (any _).\n%total {} (any _).\n")
    assert library.theorems("top.mlf")["any"] != "proved"


def test_constants_count_even_where_their_names_are_out_of_scope(desk):
    none = "none : box -> type.\n%mode none +B.\n%worlds () (none _).\n%total {} (none _).\n"
    files = {"a.elf": "box : type.\n", "b.elf": "hidden : box.\n", "c.elf": "%abbrev same = hidden.\n"}
    desk.write(files | {"mid.mlf": '%import "a.elf".\n%import "c.elf".\n' + none})
    desk.open("top.mlf", '%import "a.elf".\n%import "b.elf".\n%import "mid.mlf".\n')
    assert desk.theorems("mid.mlf") == {"none": "failed"}


def test_a_reduction_that_never_met_the_world_proves_nothing(desk):
    lemma = "a : type.\nless : a -> nat -> nat -> type.\n%mode less +A +N -M.\n"
    world = "%block b : block {x : a} {d : {n} less x n n}.\n%worlds (b) (less _ _ _).\n%total {} (less _ _ _).\n"
    loop = "loop : a -> nat -> type.\n%mode loop +A +N.\n- : loop A N <- less A N M <- loop A M.\n"
    reduction = "%reduces M < N (less _ N M).\n"
    desk.write({"less.mlf": NAT + lemma, "world.mlf": imports("less") + world, "sure.mlf": imports("less") + reduction})
    desk.open("top.mlf", imports("sure", "world") + loop + "%worlds (b) (loop _ _).\n%total N (loop _ N).\n")
    assert desk.theorems("top.mlf") == {"loop": "incomplete"}


@pytest.mark.parametrize(
    ("clause", "culprit", "cause"),
    [
        ("f (G. andL P[G])", "andL", "The inferred argument `B` of `andL` may depend on `G`"),
        ("f (G. andL (P[G] : nd (and A C[G])))", "C", "`C` may depend on `G`"),
    ],
)
def test_an_edge_from_an_implicit_variable_names_it(desk, clause, culprit, cause):
    logic = "o : type. and : o -> o -> o. nd : o -> type. andL : nd (and A B) -> nd A. %freeze o.\n"
    desk.open("a.mlf", f"{logic}f : (nd A)[G^1 : nd B] -> type.\n- : {clause}.\n")
    assert desk.found("a.mlf") == [("frozen", culprit)]
    assert desk.workspace.diagnostics(desk.key("a.mlf"))[0].message.split("\n")[1].startswith(cause)
