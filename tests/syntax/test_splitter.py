import pytest

from mlctt.syntax.notations import MLF, TWELF
from mlctt.syntax.splitter import changed_span, resplit, split
from tests.syntax.trees import problems


def texts(source, notation):
    return [chunk.text for chunk in split(source, notation)]


@pytest.mark.parametrize("notation", [MLF, TWELF])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("indentation", ["", "  ", "\t"])
@pytest.mark.parametrize("following", ["b : t.", "b\n    : t.", "\nb = m.", "%name t X.", "%abbrev\nb = m."])
@pytest.mark.parametrize(
    "broken",
    ["a : t", "a :", "a : t =", "a : t ->", "a : (t.", "a : {x : t", "a = F[x", "a : t).", 'a = "x', "%infix left"],
)
def test_an_error_costs_one_declaration(broken, following, indentation, newline, notation):
    if notation is TWELF and following == "\nb = m." and broken in ("a :", "a : t ->"):
        following = "\nb : t = m."  # Twelf reads the other as the rest of a definition.

    def laid_out(text):
        return text.replace("\n", newline + indentation)

    source = laid_out(f"t : type.\n{broken} % why\n{following}\nc : t.")
    assert texts(source, notation) == ["t : type.", broken, laid_out(following).strip(), "c : t."]
    assert len(problems(source, notation)) == 1


@pytest.mark.parametrize("notation", [MLF, TWELF])
def test_unclosed_comment(notation):
    source = "a : t.\n%{ Prose. More\n%{\nnot : this.\n}% prose.\nb : t.\n%{ closed }% c : t."
    assert texts(source, notation) == ["a : t.", "%{ Prose. More\n%{\nnot : this.\n}% prose.", "b : t.", "c : t."]


@pytest.mark.parametrize(
    ("source", "notation"),
    [
        ("a = \\x. Πy : t. f (z. z) F[w. w] λv. \\/ a\\b.", MLF),
        ("a : {F : t[\nx : t,\ny : t,\nz : t]} t.", MLF),
        ('"a.b" : t % c.\n %{ d. }% .', MLF),
        ("a : {x : t}\nt = m.", MLF),
        ("a : {x : t}\nt = m.", TWELF),
        ("a : t ->\n\nt = m.", TWELF),
        ("a :\n\nt = m.", TWELF),
        ("a = f (\nx : t) [\ny : t] y.", TWELF),
        ("a = f\n  x : t.", TWELF),
        ("%abbrev\n\na : t = m.", TWELF),
        ("%theorem % why\nt : true.", TWELF),
        ("%query 1 *\nD : p.", TWELF),
        ("%define\na = X\n%define b = Y\n%solve\nc : p X Y.", TWELF),
        ("%trustme\n%total X (p X).", TWELF),
        ("%sig S = {\na : type.\n%struct b : T.\n}.", TWELF),
        ("a : S.t.", TWELF),
    ],
)
def test_sound_declarations_stay_whole(source, notation):
    assert texts(f"{source}\nz : t.", notation) == [source, "z : t."]
    assert problems(source, notation) == []


def test_a_dot_after_a_reserved_word_ends_a_declaration():
    assert texts("a : type.b : p _.c : t.", TWELF) == ["a : type.", "b : p _.", "c : t."]


@pytest.mark.parametrize("marker", ["%.", "% at 100%. Then", "%%."])
def test_end_of_file_marker(marker):
    assert texts(f"a : t.\n{marker}\nb : t.", TWELF) == ["a : t."]


def test_end_of_file_marker_cannot_hide_part_of_an_mlf_file():
    assert texts("% 100%.\nb : t.", MLF) == ["b : t."]


@pytest.mark.parametrize("notation", [MLF, TWELF])
def test_resplit_scans_only_around_the_edit(notation):
    old = "".join(f"c{number} : t -> t.\n" for number in range(1000))
    new = old.replace("c500 : t", "c500 : (t")
    before = split(old, notation)
    after = resplit(before, new, *changed_span(old, new), notation)
    assert [(c.start, c.end, c.text) for c in after] == [(c.start, c.end, c.text) for c in split(new, notation)]
    assert [index for index in range(1000) if after[index].text is not before[index].text] == [500]


@pytest.mark.parametrize(
    ("old", "new", "notation", "expected"),
    [
        ("%{\na : t.\nb : t.\nc : t.", "%{\na : t.\nb : t.\n}% c : t.", TWELF, ["c : t."]),
        ('a : " b. c : d. e : f.', 'a : " b. c : d. e " f.', TWELF, ['a : " b. c : d. e " f.']),
        ("a : t[\nx : t,\ny : t", "a : t[\nx : t,\ny : t] -> t.", MLF, ["a : t[\nx : t,\ny : t] -> t."]),
        ("a : t.\n%.\nb : t.", "a : t.\n%\nb : t.", TWELF, ["a : t.", "b : t."]),
    ],
)
def test_an_edit_can_change_a_distant_declaration(old, new, notation, expected):
    assert [chunk.text for chunk in resplit(split(old, notation), new, *changed_span(old, new), notation)] == expected
