import pytest

from tests.ide.clauses.test_proofs import DIRECTIVES, REFL, TERMS, follow
from tests.ide.holes.acting import LE, NAT, ROOT, TRANS, act, statuses, titles


def edited(editor, title, before, text, after="", suffix="elf", place=None):
    """What an action makes of `text`, which has the cursor unless it is at `place`."""
    doc = editor.open(f"a.{suffix}", before + text + after)
    act(doc, title, place)
    assert doc.text.startswith(before) and doc.text.endswith(after)
    return doc.text[len(before) : len(doc.text) - len(after)]


def test_missing_cases_follow_the_last_clause_in_its_style(editor):
    text = "  trans/z: trans le/z _ le/z. % Nothing is less.\r\n"
    before, after = (it.replace("\n", "\r\n") for it in (LE + TRANS, "\n" + DIRECTIVES))
    assert edited(editor, "Add missing cases", before, text, after, place="%total") == (
        text + "  trans/s: trans (le/s D) D2 ?out.\r\n"
    )


def test_missing_cases_of_covers(editor):
    after = "%worlds () (plus _ _ _).\n%covers plus *M +N *K.\n"
    before = NAT.partition("plus/z")[0] + "p/z : plus z z z.\n"
    assert edited(editor, "Add missing cases", before, "", after, place="%covers") == "p/s : plus ?out1 (s N) ?out2.\n"


def test_a_missing_case_that_differs_only_in_an_implicit_argument_says_so(editor):
    before = LE + "f : le N N -> nat -> type.\n%mode f +D -K.\n- : f (D : le z z) z.\n"
    added = edited(editor, "Add missing cases", before, "", "%worlds () (f _ _).\n%total {} (f _ _).\n", place="%total")
    assert added == "- : f (D : le (s N) (s N)) ?out.\n"


@pytest.mark.parametrize(
    ("mode", "inputs"), [("+Dxy +Dyz -F", "Dxy Dyz"), ("+X1 +X2 -X3", "D D1"), ("+P +Q -R", "D D1")]
)
def test_a_missing_case_takes_the_names_of_the_mode_unless_name_prefers_others(editor, mode, inputs):
    before = LE + TRANS.replace("+D1 +D2 -D3", mode)
    assert edited(editor, "Add missing cases", before, "", DIRECTIVES, place="%total") == f"- : trans {inputs} ?out.\n"


@pytest.mark.parametrize("joint", [" ->\n\t   ", "\n\t-> "])
def test_a_premise_is_written_with_the_arrows_of_the_clause_before(editor, joint):
    lemma = "id : le N M -> le N M -> type.\n%mode id +D -E.\n- : id D D.\n%worlds () (id _ _).\n%total {} (id _ _).\n"
    before, clause = (
        LE + lemma + TRANS + f"-\t: id D E{joint}trans le/z D le/z.\n",
        "-\t: trans (le/s A) (le/s B) ‸?out.",
    )
    result = f"-\t: trans A B D{joint}trans (le/s A) (le/s B) "
    assert edited(editor, "Add premise trans", before, clause, "\n" + DIRECTIVES) == result + "?out."
    editor.reset(editor.root)
    assert edited(editor, "Prove", before, clause, "\n" + DIRECTIVES).endswith(
        f"{joint}trans (le/s A) (le/s B) (le/s D)."
    )


@pytest.mark.parametrize(
    ("clause", "result"),
    [
        ("- : trans (le/s D1) ‸D2 ?out.", "- : trans (le/s D1) (le/s D2) ?out."),
        ("- : trans (le/s D1) ‸_ ?out.", "- : trans (le/s D1) (le/s D) ?out."),
        ("- : {D2} trans (le/s D1) ‸D2 ?out.", "- : trans (le/s D1) (le/s D2) ?out."),
        (
            "t : trans (‸A : le N M) B ?out. % Both.",
            "t/z : trans (le/z : le z M) B ?out.\nt/s : trans (le/s A : le (s N1) (s N2)) B ?out. % Both.",
        ),
        (
            "t/1 : trans (le/s A) ‸B % kept\n  ?out <- id B C.",
            "t/s : trans (le/s A) (le/s B) % kept\n  ?out <- id (le/s B) C.",
        ),
    ],
)
def test_split_keeps_what_is_written_and_drops_impossible_cases(editor, clause, result):
    before = LE + "id : le N M -> le N M -> type.\n%mode id +D -E.\n" + TRANS
    assert edited(editor, "Split", before, clause) == result


def test_split_with_no_case_removes_the_clause(editor):
    before = LE + "absurd : le (s N) z -> nat -> type.\n%mode absurd +D -N.\n"
    after = "\n%worlds () (absurd _ _).\n%total {} (absurd _ _).\n"
    assert edited(editor, "Split D, which has no case", before, "- : absurd ‸D ?out.", after) == ""


@pytest.mark.parametrize(
    ("suffix", "clause", "first", "second"),
    [
        ("elf", "- : f ([x] ‸M x) (M (lam M)).", "- : f ([x] x) (lam [x] x).", "([x] lam (M x))"),
        ("mlf", "- : f ‸M (M (lam M)).", "- : f (\\x. x) (lam \\x. x).", "(\\x. lam (M x))"),
    ],
)
def test_split_of_a_function_substitutes_in_its_applications(editor, suffix, clause, first, second):
    before = TERMS + "f : (tm -> tm) -> tm -> type.\n%mode f +M -N.\n"
    clauses = edited(editor, "Split M", before, clause, suffix=suffix).split("\n")
    assert len(clauses) == 3 and clauses[0] == first and second in clauses[1]


def test_split_of_a_contextual_variable_writes_hats(editor):
    before = TERMS + "f : tm[x : tm] -> tm[x : tm] -> type.\n%mode f +M -N.\n"
    assert edited(editor, "Split M", before, "- : f ‸M (y. M[y]).", suffix="mlf").split("\n") == [
        "- : f (x. x) (y. y).",
        "- : f (x. lam \\x1. M[x, x1]) (y. lam \\x. M[y, x]).",
        "- : f (x. app M1[x] M2[x]) (y. app M1[y] M2[y]).",
    ]


def test_only_inputs_are_split(editor):
    doc = editor.open("a.elf", LE + TRANS + "- : trans (le/s A) (le/s B) ?out <- trans A B C.")
    assert titles(doc, "Split", "?out") == ["Split A", "Split B"]
    assert titles(doc, "Split", "‸C.") == titles(doc, "Split", "‸le/s A") == []


@pytest.mark.parametrize(
    ("clause", "result"),
    [
        ("- : trans (le/s A) (le/s B) ?out <- ‸?premise.", "- : trans (le/s A) (le/s B) ?out <- trans A B D."),
        ("- : ‸?premise -> trans (le/s A) (le/s B) ?out.", "- : trans A B D -> trans (le/s A) (le/s B) ?out."),
        (
            "- : id A E\n -> trans (le/s A) (le/s B) ‸?out.",
            "- : trans A B D -> id A E\n -> trans (le/s A) (le/s B) ?out.",
        ),
        (
            "- : trans (le/s A) (le/s B) ?out\n\t<- id ‸?in E.",
            "- : trans (le/s A) (le/s B) ?out\n\t<- trans A B D\n\t<- id ?in E.",
        ),
    ],
)
def test_a_premise_runs_before_the_hole_is_needed(editor, clause, result):
    lemma = "id : le N M -> le N M -> type.\n%mode id +D -E.\n- : id D D.\n%worlds () (id _ _).\n%total {} (id _ _).\n"
    before, after = LE + lemma + TRANS + "- : trans le/z _ le/z.\n", "\n" + DIRECTIVES
    assert edited(editor, "Add premise trans A B", before, clause, after).split() == result.split()


def test_add_premise_offers_no_call_that_the_order_forbids(editor):
    doc = editor.open("a.elf", LE + TRANS + "- : trans A B ‸?out.\n" + DIRECTIVES)
    assert titles(doc, "Add premise") == []


@pytest.mark.parametrize("suffix", ["mlf", "elf"])
def test_extract_makes_a_theorem_and_calls_it(editor, suffix):
    clauses = "- : trans le/z _ le/z.\n- : trans (le/s D1) (le/s D2) ‸?out <- trans D1 D2 D3.\n"
    doc = editor.open(f"a.{suffix}", LE + "% About trans.\n" + TRANS + clauses + DIRECTIVES)
    act(doc, "Extract lemma trans-out")
    lemma, _, rest = doc.text.removeprefix(LE).partition("\n\n% About trans.\n")
    assert lemma.split("\n") == [
        "trans-out : le N M1 -> le (s N) (s M1) -> type.",
        "%mode trans-out +D3 -D.",
        "- : trans-out D3 ?out.",
        "%worlds () (trans-out _ _).",
        "%total D3 (trans-out D3 _).",
    ]
    assert "(le/s D2) D <- trans D1 D2 D3 <- trans-out D3 D." in rest
    act(doc, "Search", "?out")
    assert statuses(doc) == {"trans-out": "proved", "trans": "proved"}


@pytest.mark.parametrize("suffix", ["mlf", "elf"])
def test_extract_under_a_binder_gives_the_lemma_the_world_without_the_theorem_s_case(editor, suffix):
    hole = "([x] [e] ‸?out)" if suffix == "elf" else "(\\x e. ‸?out)"
    clauses = f"""- : refl (app M N) (eq/app D E) <- refl M D <- refl N E.
- : refl (lam M) (eq/lam {hole}) <- ({{x}} {{e}} refl x e -> refl (M x) (D x e)).
%block"""
    doc = editor.open(f"a.{suffix}", TERMS + REFL.replace("CASE", " {_ : refl x e}").replace("%block", clauses))
    act(doc, "Extract")
    assert "%worlds (refl-out-var)" in doc.text
    act(doc, "Search", "?out")
    assert statuses(doc) == {"refl-out": "proved", "refl": "proved"}


def test_extract_at_level_one(editor):
    statement = "f : tm[x : tm] -> tm[x : tm] -> type.\n%mode f +M -N.\n- : f (x. M[x]) ‸?out.\n"
    doc = editor.open("a.mlf", TERMS + statement + "%worlds () (f _ _).\n%total {} (f _ _).\n")
    act(doc, "Extract")
    act(doc, "Search", "?out")
    assert statuses(doc) == {"f-out": "proved", "f": "proved"}


def test_extract_without_a_mode_binds_each_name_once(editor):
    doc = editor.open("a.elf", LE + TRANS.partition("%")[0] + "- : trans (le/s D1) (le/s D2) ‸?out <- trans D1 D2 D3.")
    act(doc, "Extract")
    binders = [word.partition(":")[0] for word in doc.text.partition("%abbrev")[2].split("{")[1:]]
    assert len(binders) == len(set(binders)) == 6


def test_extract_keeps_the_level_of_a_function_s_argument(editor):
    text = (ROOT / "examples/staged-safety.mlf").read_text(encoding="utf-8")
    doc = editor.open("a.mlf", text.replace("(of/splice (of/quote D) E) step/run (E _ D)", "D step/run ‸?out"))
    act(doc, "Extract")
    assert "preservation-out : of (splice (quote U) K) A -> of (K U) A -> type." in doc.text


@pytest.mark.parametrize("premise", ["trans le/z _ D", "trans (le/z : le z z) le/z (D : le z Unbound)"])
def test_extract_is_not_offered_while_a_premise_lacks_an_input(editor, premise):
    doc = editor.open("a.elf", LE + TRANS + f"- : trans A B ‸?out <- {premise}.")
    assert doc.problems() == []
    assert titles(doc, "Extract") == []


STEPS = (
    TERMS
    + """step : tm -> tm -> type.
beta : step (app (lam M) N) (M N).
f : step M N -> type.
%mode f +D.
"""
)


@pytest.mark.parametrize(
    ("clause", "result"),
    [
        ("- : f (‸D : step M N).", "- : f (beta : step (app (lam M1) M2) (M1 M2))."),
        (
            "- : f ‸D <- f D.",
            "- : f (beta : step (app (lam M) M1) (M M1)) <- f (beta : step (app (lam M) M1) (M M1)).",
        ),
    ],
)
def test_split_keeps_the_hidden_arguments_of_a_rule(editor, clause, result):
    assert edited(editor, "Split", STEPS, clause) == result


def test_split_keeps_an_impossible_case_that_coverage_would_ask_for(editor):
    before = LE + (
        "small : nat -> type.\nsmall/z : small z.\nsmall/1 : small (s z).\n"
        "f : le (s N) (s z) -> small N -> nat -> type.\n%mode f +D +S -K.\n"
    )
    after = "\n%worlds () (f _ _ _).\n%total {} (f _ _ _).\n"
    doc = editor.open("a.elf", before + "- : f (le/s D) ‸S ?out." + after)
    act(doc, "Split S")
    assert doc.text == before + "- : f (le/s D) small/z ?out.\n- : f (le/s D) small/1 ?out." + after
    assert titles(doc, "Split", "D) small/1") == []
    act(doc, "Extract", "small/1 ?‸out")
    follow(doc, "Split D, which has no case", "Search")
