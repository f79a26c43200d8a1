import pytest

from mlctt.check.declaration import check_declaration
from mlctt.report.declarations import Options
from mlctt.syntax.notations import MLF, TWELF
from tests.check.claiming import last

both = pytest.mark.parametrize("notation", [MLF, TWELF])


@both
@pytest.mark.parametrize(
    ("text", "subjects"),
    [
        ("%mode plus +M *N -K.", ["plus +M *N -K"]),
        ("%mode trans +A +B -C.", ["trans + + + +A +B -C"]),
        ("%mode trans +A -B -C.", ["trans + + - +A -B -C"]),
        ("%mode (le +M +N) (ge +M -N) (le -M +N).", ["le -M +N", "ge +M -N"]),
        ("%unique plus +M +N -1K.", ["plus +M +N -1K"]),
        ("%covers (le +M *N) (le *M +N).", ["le +M *N", "le *M +N"]),
        ("%mode +{M : nat} -{N} le N M.", ["le -N +M"]),
        ("%mode +{M} -{N} below M N.", ["le +M -N"]),
        ("%mode -{M} +{N} +{K} *{A : le M N} +{B : le N K} -{C} trans A B C.", ["trans -M +N +K *A +B -C"]),
        ("%worlds () (le _ _) (ge M M).", ["le", "ge"]),
        ("%total B (trans _ B _).", ["trans B@4"]),
        ("%terminates {(M B) [(A N)]} (le M N) (trans A B _).", ["le {M@0 [N@1]}", "trans {B@4 [A@3]}"]),
        ("%total {} (le _ _).", ["le {}"]),
        ("%reduces N <= K (plus _ N K).", ["plus N@1 K@2"]),
        ("%freeze below nat.", ["le", "nat"]),
        ("%subord (nat le) (nat ge).", ["nat", "le", "nat", "ge"]),
        ("%theorem t : forall* {M} forall {D : le M M} exists {N : nat} true.", ["t +M +D -N"]),
        ("%theorem t : forallG (some {n} pi {d : le n n}) forall {n : nat} true.", ["t +n"]),
    ],
)
def test_well_formed(text, subjects, notation):
    result = last(text, notation)
    assert (result.errors, result.subjects) == ([], subjects)
    assert not result.claim.broken and not result.claim.trusted
    assert result.at(result.claim) == result.claim.keyword == text.split()[0]


@both
@pytest.mark.parametrize(
    ("text", "error", "families"),
    [
        ("%mode le +M.", ("arity", "le +M"), ["le"]),
        ("%mode le +M +M.", ("syntax", "M"), ["le"]),
        ("%mode le +M +n.", ("syntax", "n"), ["le"]),
        ("%mode le +M -1N.", ("syntax", "-1N"), ["le"]),
        ("%mode le +M N.", ("syntax", "N"), ["le"]),
        ("%mode z.", ("type-mismatch", "z"), []),
        ("%mode one.", ("type-mismatch", "one"), []),
        ("%mode below +M +N.", ("type-mismatch", "below"), []),
        ("%mode +{M : nat} le M z.", ("type-mismatch", "le M z"), ["le"]),
        ("%mode +{M : nat} +{D : le M M} ge M D.", ("type-mismatch", "D"), ["ge"]),
        ("%mode +{M : nat} -{N : nat} le M (N.", ("syntax", "("), ["le"]),
        ("%mode +{A : le M M} +{B} -{C : le M M} trans A B C.", ("type-mismatch", "trans A B C"), ["trans"]),
        ("%worlds (z) (le _ _).", ("type-mismatch", "z"), ["le"]),
        ("%worlds (one) (le _ _) (nope _).", ("unbound-name", "nope"), ["le"]),
        ("%total K (le M _).", ("unbound-name", "K"), ["le"]),
        ("%total M (le M M).", ("syntax", "M"), ["le"]),
        ("%total M (le M).", ("arity", "(le M)"), ["le"]),
        ("%total M (le M _) (ge _ _).", ("arity", "M"), ["le", "ge"]),
        ("%total (M N) (le M N).", ("arity", "N"), ["le"]),
        ("%total {M (le M _) (ge _ _).", ("syntax", "_"), ["le", "ge"]),
        ("%reduces {N} < [K] (plus _ N K).", ("arity", "{N} < [K]"), ["plus"]),
        ("%freeze z le.", ("type-mismatch", "z"), ["le"]),
        ("%theorem t : forall {D : le M z} true.", ("unbound-name", "M"), ["t"]),
        ("%theorem t : forallG (pi {d : le _ z}) true.", ("ambiguous", "_"), ["t"]),
        ("%theorem t : forall true.", ("syntax", "true"), ["t"]),
    ],
)
def test_ill_formed(text, error, families, notation):
    result = last(text, notation)
    assert result.errors == [error]
    assert result.claim.broken
    assert [subject.family.name for subject in result.claim.subjects] == families


@both
@pytest.mark.parametrize(
    "text",
    [
        "%mode bad +X.",
        "%total X (bad X).",
        "%block b : block {x : bad}.\n%worlds (b) (le _ _).",
        "%block b : block {x.\n%block c = (one | b).\n%worlds (c) (le _ _).",
        "%block b : block {d : le M M}.\n%worlds (b) (le _ _).",
    ],
)
def test_what_rests_on_an_error_is_broken_without_one(text, notation):
    result = last(text, notation)
    assert (result.errors, result.claim.broken, len(result.claim.subjects)) == ([], True, 1)


@both
def test_blocks(notation):
    one, two = last("%worlds (both | one) (le _ _).", notation).claim.blocks
    assert (one.name, one.some, one.members) == ("one", 0, (one,))
    assert (two.name, two.some, two.schema.is_family) == ("two", 1, True)
    assert last("%block b : block {d : le M M}.", notation).entry.schema is None


@both
def test_trust(notation):
    result = last("%trustme\n%total M (le M _).", notation)
    assert (result.claim.trusted, result.at(result.claim)) == (True, "%total")
    assert last("%assert (le _ _).", notation).claim.trusted
    assert last("%trustme k : le z z.", notation).checked.trusted
    assert not last("k : le z z.", notation).checked.trusted


def test_binders_take_levels_and_contexts():
    result = last("count : nat[x : nat] -> nat -> type.\n%mode +{F : nat[x : nat]} -{K} count F K.", MLF)
    assert (result.errors, result.subjects) == ([], ["count +F -K"])
    assert last("%block b : some {n : nat} block {d^1 : le n n}.", MLF).errors == [("chopped", "n")] * 2


def test_twelf_minds_only_a_repetition_of_the_first_name():
    assert last("%mode plus +M +N -N.", TWELF).errors == []
    assert last("%mode plus +M +N -N.", MLF).errors == [("syntax", "N")]


@pytest.mark.parametrize(
    ("before", "after", "kept"),
    [
        ("%total M (le M _).", "%total M (le M N).", True),
        ("%total M (le M _).", "%total M (le _ M).", False),
        ("%total M (le M _).", "%total  M (le M _).", False),
        ("%worlds (one) (le _ _).", "%worlds (two) (le _ _).", False),
        ("%theorem t : forall {M : nat} true.", "%theorem t : forall {M:nat} true.", True),
        ("%theorem t : forall {M : nat} true.", "%theorem t : exists {M : nat} true.", False),
    ],
)
def test_only_an_equal_claim_keeps_its_identity(before, after, kept):
    first = last(before, TWELF)
    second = check_declaration(TWELF.parse(after), first.signature, Options(), None, first.checked)
    assert (second.claim is first.claim) is kept
    assert all(second.claim.subjects[0].family is symbol.entry for _, symbol in second.exports)
