import pytest

from tests.elab.source import mlf, twelf


@pytest.mark.parametrize(
    ("text", "code", "place"),
    [
        ("oops : eq c (app c c) = Proof.", "body-variable", "Proof"),
        ("one : nat = s Z.", "body-variable", "Z"),
        ("oops = (Proof : eq M c).", "body-variable", "Proof"),
        ("quote : vec N[] -> vec (s N).", "loose-brackets", "N[]"),
        ("quote : {n : nat} vec (s n) <- vec n[].", "loose-brackets", "n[]"),
        ("v : vec A->B.", "arrow-in-name", "A->B"),
        ("_ : nat.", "no-definition", "_"),
    ],
)
def test_what_misleads_still_checks_but_with_a_warning(text, code, place):
    result = mlf(text)
    assert (result.status, result.errors) == ("ok", [(code, place)])


def test_the_real_type_shows_levels_and_does_not_wait_for_holes():
    [message] = mlf("d : vec N -> tm = \\v. app (box F) ?h.").messages
    assert message.endswith("the real type of `d` is\n{N : nat} {F^1 : tm[x : tm]} vec N -> tm")


@pytest.mark.parametrize(
    "text",
    [
        "d = s N.",
        "d = ((\\v. N) : vec N -> nat).",
        "d : vec N -> nat = \\v. N.",
        "d : nat = (\\(x : nat). z) N.",
        "q : (vec N)[] -> vec N.",
        "q : vec (N[]) -> vec N.",
        "q : vec N[] -> vec N[].",
        "q : {N : nat[]} vec N[] -> nat.",
        "q : {x : nat} vec N[x] -> nat.",
        "v : vec A-->B.",
        "q : (nat : type) -> nat.",
        "_ : nat = z.",
    ],
)
def test_what_means_what_it_reads_has_no_warning(text):
    result = mlf(text)
    assert (result.status, result.errors) == ("ok", [])


def test_twelfs_files_keep_twelfs_conventions():
    assert [twelf(text).errors for text in ("one : nat = s Z.", "v : vec A->B.")] == [[], []]


def test_an_applied_underscore_that_stays_open_is_told_what_to_write():
    text = "q : {x} vec x -> type.\na : {x} {d} q x (d : vec (_ x))."
    assert "write the function, or one `_` for the application" in twelf(text).messages[0]
    assert twelf(text.replace("(_ x)", "_")).status == "ok"


OPEN = "any : vec N.\nq : vec N -> type.\n"


@pytest.mark.parametrize(
    "clause", ["{_^2 : eq c c} q any", "{_ : eq c c} q (any : vec _)", "(({_^2 : eq c c} q any) -> tm) -> tm"]
)
def test_a_premise_that_becomes_a_variable_has_a_warning(clause):
    result = mlf(f"{OPEN}a : {clause}.")
    assert (result.status, result.errors) == ("ok", [("no-premise", "_^2" if "^" in clause else "_")])


@pytest.mark.parametrize(
    "type",
    [
        "{_^2 : eq c c} q (any : vec N)",
        "{d^2 : eq c c} q any",
        "{_^2 : eq c c} q nil",
        "{_^2 : eq c c} q ?h",
        "({_ : tm} q any) -> tm",
        "{_ : tm} q any -> type",
    ],
)
def test_a_premise_that_stays_one_and_what_is_meant_as_a_variable_have_none(type):
    assert mlf(f"{OPEN}a : {type}.").errors == []
