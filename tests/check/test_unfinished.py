import pytest

from mlctt.check.declaration import check_declaration
from mlctt.raised.terms import NEVER_OCCURS, Lam, Pi, Root
from mlctt.report.declarations import Options
from mlctt.syntax.notations import MLF, TWELF
from tests.check.claiming import last

both = pytest.mark.parametrize("notation", [MLF, TWELF])


def show(term):
    match term:
        case Pi() if term.var.bit == NEVER_OCCURS:
            return f"({show(term.domain)}) -> {show(term.body)}"
        case Pi():
            return f"{{{term.var.name}:{show(term.domain)}}} {show(term.body)}"
        case Lam():
            return f"[{term.var.name}] {show(term.body)}"
        case Root():
            return " ".join([term.head.name, *[f"({text})" if " " in text else text for text in map(show, term.args)]])
    return term.name


@both
@pytest.mark.parametrize(
    ("text", "families"),
    [
        ("k : le z nope <- ge z z.", "le"),
        ("k : ge z z -> below z.", "le"),
        ("k : {x : nat} lee z x <- ge z z.", "nat ge"),
        ("k : ?case <- ge z z.", "ge"),
        ("k : le z (s z <- ge z z.", "le"),
        ("k : {x : nat} le z z <- ({y : nat} ge z z -> .", "le"),
        ("k : (plus z z z -> ge z z) -> le z z).", "le"),
        ("k : ge z (s z -> le z z.", "ge le"),
        ("k : bad z <- le z z.", ""),
        ("d = le nope.\nk : d z <- ge z z.", "le"),
        ("d = le (.\nk : d z <- ge z z.", "le"),
        ("k : nope -> le z z -> type.", ""),
        ("k : (le z z -> type.", ""),
        ("k : le z nope = ?body.", ""),
        ("k : le z nope = (.", ""),
        ("%block b : block {x : le z}.", ""),
    ],
)
def test_where_a_broken_declaration_may_belong(text, families, notation):
    entry = last(text, notation).entry
    assert " ".join(family.name for family in getattr(entry, "may_belong", ())) == families
    assert getattr(entry, "provisional_type", None) is None


@both
@pytest.mark.parametrize(
    ("text", "implicit", "provisional_type"),
    [
        ("k : plus z N ?out.", 1, "{N:nat} plus z N (?out N)"),
        ("k : le z z <- ?premise.", 0, "(?premise) -> le z z"),
        ("k : le M z <- ({x : nat} le x M -> ?p).", 1, "{M:nat} ({x:nat} (le x M) -> ?p M x) -> le M z"),
        ("k : trans (D : le z z) D ?.", 1, "{D:le z z} trans z z z D D (? D)"),
    ],
)
def test_provisional_types(text, implicit, provisional_type, notation):
    result = last(text, notation)
    assert (result.errors, result.entry.implicit, show(result.entry.provisional_type)) == (
        [],
        implicit,
        provisional_type,
    )
    assert (len(result.entry.may_belong), result.entry.constant) == (1, None)


@both
def test_a_hole_for_a_premise_is_a_goal(notation):
    report = last("k : le M z <- ?premise.", notation).checked.report
    [goal] = report.goals
    assert (goal.name, goal.type, [assumption.name for assumption in goal.context]) == ("premise", "type", ["M"])
    assert report.declared[0].status == "incomplete"


@pytest.mark.parametrize(
    ("before", "after", "kept"),
    [
        ("k : le M ?h <- ?p.", "k : le M (?h)  <- ?p.", True),
        ("k : le z nope.", "k : le nope z.", True),
        ("k : le z nope.", "k : ge z nope.", False),
        ("k : le z ?h.", "k : le ?h z.", False),
        ("k : le z ?h.", "k : le z nope.", False),
        ("k : plus M N ?h.", "k : plus M M ?h.", False),
        ("d = le nope.", "d = ge nope.", False),
    ],
)
def test_only_an_equal_provisional_type_keeps_its_identity(before, after, kept):
    first = last(before, TWELF)
    second = check_declaration(TWELF.parse(after), first.signature, Options(), None, first.checked)
    assert (second.exports[0][1].entry is first.entry) is kept
