import pytest

from mlctt.ide.holes.actions import search
from mlctt.ide.holes.open_hole import span_at
from mlctt.workspace.files.text import Text
from mlctt.workspace.runtime import never, run_deep
from mlctt.workspace.workspace import Workspace
from tests.ide.holes.acting import LOGIC, NAT, act, after

TYPING = """
tp : type.  o : tp.  arrow : tp -> tp -> tp.
tm : type.  lam : (tm -> tm) -> tm.  app : tm -> tm -> tm.
of : tm -> tp -> type.  %name of D u.
of/lam : of (lam E) (arrow A B) <- ({x} of x A -> of (E x) B).
of/app : of (app E F) B <- of E (arrow A B) <- of F A.
"""
ORDER = NAT + "le : nat -> nat -> type.\nle/trans : le A B -> le B C -> le A C.\nle/s : le N (s N).\n"


def span_in(tmp_path, text):
    workspace, key = Workspace(), str(tmp_path / "a.mlf")
    workspace.open(key, Text(text))
    return span_at(workspace.unit(key, never), text.index("?"), text.index("?"), never)


@pytest.mark.parametrize(
    ("goal", "proof"),
    [
        (
            "nd (all \\x. some \\y. p x x and q x x imp q y x and p x y)",
            "allI \\x. someI x (impI \\u. andI (andR u) (andL u))",
        ),
        (
            "{F^1 : (nd (p y x))[x : i, y : i]} {x : i} nd (all \\y. p y x and p x y)",
            "\\F x. allI \\x1. andI F[x, x1] F[x1, x]",
        ),
        (
            "{T^2 : (nd G)[D^1 : (nd (p x y))[x : i, y : i]]} {E^1 : (nd (p y x))[x : i, y : i]} nd G",
            "\\T E. T[x y. E[y, x]]",
        ),
    ],
)
def test_the_goals_of_the_paper(editor, goal, proof):
    assert after(editor, "Search", LOGIC, f"d : {goal} = ?.") == f"d : {goal} = {proof}."


@pytest.mark.parametrize(
    ("suffix", "prelude", "goal"),
    [
        ("mlf", LOGIC, "nd ((A imp B) imp (B imp C) imp A imp C)"),
        ("mlf", LOGIC, "nd ((A imp B imp C) imp (A imp B) imp A imp C)"),
        ("mlf", LOGIC, "nd ((A and B imp C) imp A imp B imp C)"),
        ("mlf", LOGIC, "nd ((A and B) and C imp A and B and C)"),
        ("mlf", LOGIC, "nd ((all \\x. p x x and q x x) imp all \\x. q x x)"),
        ("mlf", LOGIC, "nd ((some \\x. all \\y. p x y) imp all \\y. some \\x. p x y)"),
        ("mlf", NAT, "times (s (s (s z))) (s (s (s z))) (s (s (s (s (s (s (s (s (s z)))))))))"),
        ("elf", NAT, "plus (s (s z)) _ (s (s (s z)))"),
        ("elf", ORDER, "le z (s (s (s z)))"),
        ("elf", TYPING, "of (lam [f] lam [g] lam [x] app (app f x) (app g x)) _"),
    ],
    ids=lambda value: value if len(value) < 80 else "",
)
def test_small_derivations(editor, suffix, prelude, goal):
    doc = editor.open(f"a.{suffix}", f"{prelude}d : {goal} = ‸?.")
    act(doc, "Search")
    assert doc.goals() == []


def test_search_finds_a_witness_that_no_premise_determines(editor):
    assert after(editor, "Search", NAT + "t : type.\nany : {n : nat} eq n n -> t.\n", "d : t = ?.") == (
        "d : t = any z refl."
    )


def test_search_does_not_reach_through_a_chop(editor):
    prelude = "a : type.\nb : type.\nbox : a[] -> b.\n"
    assert after(editor, "Search", prelude, "d : a[] -> a -> b = \\U u. ?.").endswith("box U.")
    doc = editor.open("b.mlf", prelude + "d : a -> b = \\u. ‸?.")
    assert doc.execute("mlctt.search") == {
        "applied": False,
        "message": "Search gave up: nothing in scope leads to this goal.",
    }


def test_search_does_not_prove_a_mere_instance_of_the_statement(editor):
    prelude = NAT + "vec : nat -> type.\nnil : vec z.\nok : vec N -> type.\nok/z : {v : vec z} ok v.\n"
    assert not editor.open("a.elf", prelude + "d : ok V = ‸?.").execute("mlctt.search")["applied"]


def test_search_prefers_a_proof_to_an_unfinished_lemma(editor):
    prelude = NAT + "later : plus (s z) z (s z) = ?.\n"
    assert after(editor, "Search", prelude, "d : plus (s z) z (s z) = ?.").endswith("= plus/s plus/z.")


def test_search_says_when_it_gives_up(tmp_path):
    span = span_in(tmp_path, LOGIC + "d : nd ((A imp B) imp B imp A) = ?.")
    action = run_deep(lambda: search(span, never, seconds=0.05))
    assert action.edits == ()
    assert action.title.startswith("Search gave up: it found no term within its limit")


def test_search_can_be_cancelled(tmp_path):
    class Cancelled(BaseException):
        pass

    polls = iter(range(20))

    def poll():
        if next(polls, None) is None:
            raise Cancelled

    span = span_in(tmp_path, LOGIC + "d : nd ((A imp B) imp B imp A) = ?.")
    with pytest.raises(Cancelled):
        run_deep(lambda: search(span, poll, seconds=600))
