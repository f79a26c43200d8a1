"""Each kind of step that the prover knows, and the way in which it writes it."""

import os
import re
import subprocess

import pytest

from mlctt.ide.proving.clause import complete_clause
from mlctt.ide.proving.site import sites_of
from mlctt.ide.proving.theorem import prove_theorem
from mlctt.prover.forward import LIKELY
from mlctt.prover.induction.writer import Wording
from mlctt.report.declarations import ERROR, Options
from mlctt.workspace.engine.project import Project
from mlctt.workspace.files.documents import Documents, key_of
from mlctt.workspace.proving.cases import CaseProver
from mlctt.workspace.proving.judge import Judge
from mlctt.workspace.proving.style import Style
from mlctt.workspace.runtime import ignore_progress, never, run_deep

HERE = "% here\n"
NAT = """nat : type.
z : nat.
s : nat -> nat.
le : nat -> nat -> type.
le/z : le z N.
le/s : le (s N) (s M) <- le N M.
eq : nat -> nat -> type.
eq/i : eq N N.
plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
void : type.
"""
TERMS = """tp : type.
arr : tp -> tp -> tp.
tm : type.
lam : (tm -> tm) -> tm.
app : tm -> tm -> tm.
of : tm -> tp -> type.
of/lam : ({x:tm} of x A -> of (M x) B) -> of (lam M) (arr A B).
of/app : of M (arr A B) -> of N A -> of (app M N) B.
"""


def theorem(name, type, mode, order="{}", clauses=HERE, world=""):
    pattern = " ".join([name, *(sign[1:] for sign in mode.split())])
    directives = f"%worlds ({world}) ({pattern}).\n%total {order} ({pattern}).\n"
    return f"{name} : {type} -> type.\n%mode {name} {mode}.\n{clauses}{directives}"


@pytest.fixture
def load(tmp_path):
    def load(text, suffix=".elf"):
        path = tmp_path / f"a{suffix}"
        path.write_text(text)
        project = Project(key_of(path), Documents(), Options())
        project.load(never)
        project.check_all()
        project.verify_all()
        return project, project.files[-1]

    return load


@pytest.fixture
def prove(load, tmp_path):
    """The text after Prove at the last clause with a hole, or else at the last `%total`. It must check.

    With TWELF_SERVER set, Twelf must accept it too.
    """

    def prove(text, suffix=".elf"):
        _, unit = load(text, suffix)
        open_clauses = [item for item in unit.items if item.report.goals]
        total = [item for item in unit.items if item.keyword == "%total"][-1]
        proved = (
            complete_clause(open_clauses[-1], 60, never)
            if open_clauses
            else prove_theorem(sites_of(total, never)[0], 60, never)
        )
        assert proved.changes and not proved.left
        for change in sorted(proved.changes, key=lambda change: -change.start):
            text = text[: change.start] + change.text + text[change.end :]
        project, unit = load(text, suffix)
        assert [it.message for it in project.diagnostics(unit.document) if it.severity == ERROR] == []
        assert {row.status for row in project.theorems(unit)} <= {"proved", "trusted"}
        if suffix == ".elf" and "TWELF_SERVER" in os.environ:
            commands = f"set unsafe true\nloadFile {tmp_path / 'a.elf'}\nquit\n"
            run = subprocess.run([os.environ["TWELF_SERVER"]], input=commands, capture_output=True, text=True)
            assert "%total" in run.stdout and "ABORT" not in run.stdout, text + run.stdout
        return text

    return lambda *arguments: run_deep(lambda: prove(*arguments))


def added(text):
    """The clauses of the last theorem, one a line."""
    clauses = text[text.rindex(HERE) + len(HERE) : text.rindex("%worlds")]
    return [" ".join(clause.split()) + "." for clause in clauses.split(".\n")[:-1]]


def given(name, type, mode, world=""):
    return theorem(name, type, mode, clauses="", world=world).replace("%total", "%trustme %total")


def test_induction_with_an_inverted_input(prove):
    assert added(prove(NAT + theorem("trans", "le A B -> le B C -> le A C", "+D +E -F", "D"))) == [
        "- : trans le/z _ le/z.",
        "- : trans (le/s D1) (le/s D2) (le/s D3) <- trans D1 D2 D3.",
    ]


def test_lemmas_are_chained_and_none_is_called_for_nothing(prove):
    lemmas = given("zero", "{N} plus N z N", "+N -D") + given("succ", "plus M N P -> plus M (s N) (s P)", "+D -E")
    lemmas += given("bound", "plus M N P -> le M P", "+D -E")
    assert added(prove(NAT + lemmas + theorem("comm", "plus M N P -> plus N M P", "+D -E", "D"))) == [
        "- : comm plus/z D <- zero _ D.",
        "- : comm (plus/s D1) D2 <- comm D1 D3 <- succ D3 D2.",
    ]


def test_an_equation_that_a_premise_gives_goes_through_a_lemma(prove):
    lemma = given("cong", "eq M N -> eq (s M) (s N)", "+D -E")
    clauses = added(prove(NAT + lemma + theorem("fun", "plus M N P -> plus M N Q -> eq P Q", "+D +E -F", "D")))
    assert clauses[1] == "- : fun (plus/s D1) (plus/s D2) D3 <- fun D1 D2 D4 <- cong D4 D3."


def test_a_contradiction_gives_any_output(prove):
    lemmas = given("irrefl", "le (s N) N -> void", "+D -F") + given("absurd", "void -> {M} {N} eq M N", "+F +M +N -E")
    (clause,) = added(prove(NAT + lemmas + theorem("odd", "le (s N) N -> eq N z", "+D -E")))
    assert clause == "- : odd D1 D2 <- irrefl D1 V <- absurd V _ z D2."


def test_a_function_is_guessed_for_a_congruence(prove):
    lemma = given("cong", "{F:nat -> nat} eq M N -> eq (F M) (F N)", "+F +D -E")
    lemma += given("fun", "plus M N P -> plus M N Q -> eq P Q", "+D +E -F")
    text = prove(NAT + lemma + theorem("two", "plus M N P -> plus M N Q -> eq (s (s P)) (s (s Q))", "+D +E -F"))
    assert added(text) == ["- : two D1 D2 D3 <- fun D1 D2 D4 <- cong ([x] s (s x)) D4 D3."]


def test_an_output_is_inverted_when_one_rule_fits(prove):
    lemma = given("both", "plus M N P -> le (s M) (s P)", "+D -E")
    assert added(prove(NAT + lemma + theorem("bound", "plus M N P -> le M P", "+D -E"))) == [
        "- : bound D1 D2 <- both D1 (le/s D2)."
    ]


def test_a_lexicographic_order_lets_the_second_argument_shrink(prove):
    text = prove(NAT + theorem("up", "{K:nat} le A B -> le A (s B)", "+K +D -E", "{K D}"))
    assert added(text)[1] == "- : up K (le/s D1) (le/s D2) <- up K D1 D2."


def test_a_later_argument_of_a_lexicographic_order_may_be_built_once_an_earlier_one_shrinks(prove):
    text = NAT + "big : nat -> type.\nbig/z : big z.\nbig/s : big (s N) <- big N <- le N (s (s (s N))).\n"
    text += given("bound", "{N} le N (s (s (s N)))", "+N -D")
    text += "wrap : nat -> type.\nwrap/i : wrap N <- le N (s (s (s N))).\nwrap/z : wrap z.\n"
    clauses = added(prove(text + theorem("t", "{N} wrap N -> big N", "+N +W -B", "{N W}")))
    assert "<- t N (wrap/i " in clauses[-1]


def test_a_lemma_gives_an_output_that_a_later_output_mentions(prove):
    text = NAT + "size : le M N -> nat -> type.\nsize/z : size le/z z.\nsize/s : size (le/s D) (s K) <- size D K.\n"
    text += given("sized", "{N} {D:le N N} size D N", "+N -D -S")
    assert added(prove(text + theorem("t", "{N} le (s (s N)) (s (s N))", "+N -D"))) == [
        "- : t N D <- sized (s (s N)) D _."
    ]


def test_an_output_is_inverted_when_the_other_rule_has_an_empty_premise(prove):
    text = (
        TERMS + "var : tm -> type.\nok : tm -> type.\nok/var : ok X <- var X.\nok/app : ok (app M N) <- ok M <- ok N.\n"
    )
    text += "%block b : block {x:tm} {v:var x}.\n" + given("both", "of M A -> ok (app M M)", "+D -E", "b")
    assert added(prove(text + theorem("t", "of M A -> ok M", "+D -E", world="b"))) == [
        "- : t D1 D2 <- both D1 (ok/app D2 _)."
    ]


def test_a_block_is_assumed_after_the_one_whose_variable_it_mentions(prove):
    text = TERMS + "name : type.\nis : name -> tm -> type.\nok : tm -> type.\nfine : tm -> type.\n"
    text += "%block v : block {x:tm}.\n%block n : some {X:tm} block {a:name} {u:is a X}.\n"
    text += "ok/i : ok X <- is A X.\nfine/i : fine X <- is A X.\n" + given("l", "ok M -> fine M", "+D -E", "v | n")
    type = "({a} {x} is a x -> ok (M x)) -> ({a} {x} is a x -> fine (M x))"
    assert added(prove(text + theorem("t", type, "+D -E", world="v | n"))) == [
        "- : t D1 ([a] [x] D2 x a) <- ({x:tm} {a:name} {u:is a x} l (D1 a x u) (D2 x a u))."
    ]


def test_a_call_is_made_for_its_reduction_alone(prove):
    text = NAT + theorem("less", "{N} {P} plus M N P", "+N +P +D", "D")
    text = text.replace("%total", "%reduces N <= P (less N P _).\n%total")
    assert "<- less " in added(prove(text))[-1]


@pytest.mark.parametrize(("suffix", "binders"), [(".elf", "{x:tm} {u:of x A}"), (".mlf", "{x : tm} {u : of x A}")])
def test_a_premise_under_a_binder_assumes_the_whole_block(prove, suffix, binders):
    typed = "typed : tm -> type.\nt/lam : ({x} typed x -> typed (M x)) -> typed (lam M).\n"
    typed += "t/app : typed M -> typed N -> typed (app M N).\n"
    block = "%block b : some {A:tp} block {x:tm} {u:of x A} {t:typed x} {_:erase u t}.\n"
    text = prove(TERMS + typed + theorem("erase", "of M A -> typed M", "+D -T", "D", block + HERE, "b"), suffix)
    assert f"<- ({binders} {{t" in added(text)[0] and "erase u t -> erase (D1 x u) (D2 x t))." in added(text)[0]


def test_a_lemma_whose_world_is_too_small_is_not_called(prove):
    block = "%block b : some {A:tp} block {x:tm} {u:of x A}.\nok : tm -> type.\n"
    lemmas = given("open", "of M A -> ok M", "+D -E", "b") + given("closed", "of M A -> ok M", "+D -E")
    text = prove(TERMS + block + lemmas + theorem("t", "of M A -> ok M", "+D -E", world="b"))
    assert added(text) == ["- : t D1 D2 <- open D1 D2."]


def test_a_premise_whose_output_must_be_closed_is_of_level_one(prove):
    staged = (
        "tm : type.\nc : tm.\nbox : tm[] -> tm.\nok : tm -> type.\nok/c : ok c.\nok/box : (ok U)[] -> ok (box U).\n"
    )
    block = "%block b : block {x : tm} {u : ok x} {_ : all x u}.\n"
    text = prove(staged + theorem("all", "{M} ok M", "+M -D", "M", block + HERE, "b"), ".mlf")
    assert added(text)[1] == "- : all (box T) (ok/box D) <- (all T D)[]."


def test_an_index_that_only_a_type_can_tell_is_ascribed(prove):
    assert added(prove(NAT + theorem("t", "le z N", "-D"))) == ["- : t (le/z : le z z)."]


@pytest.mark.parametrize(("suffix", "ascriptions"), [(".elf", 1), (".mlf", 0)])
def test_a_type_is_ascribed_where_twelf_cannot_prune_an_unknown_against_itself(prove, suffix, ascriptions):
    text = TERMS + "o : tp.\nok : tp -> type.\nok/o : ok (arr o A).\nok/arr : ok (arr A B).\nvoid : type.\n"
    text += given("make", "ok A -> ({x} of x o -> of (M x) A)", "+W -D") + given(
        "use", "ok A -> of N A -> void", "+W +D -F"
    )
    (clause,) = added(prove(text + theorem("t", "ok A -> of N o -> void", "+W +D -F"), suffix))
    assert clause.count(" : ") - 1 == ascriptions


def test_a_type_is_ascribed_where_twelf_would_not_try_an_equation_again(prove):
    text = """tm : type.
tp : type.
sig : (tm -> tp) -> tp.
pair : tm -> tm -> tm.
on : type.
of : tm -> tp -> type.
of/pair : of (pair M N) (sig B) <- of N (B M).
of' : tm -> tp -> type.
of'/pair : of' (pair M N) (sig B) <- of' N (B M).
"""
    (clause,) = added(prove(text + theorem("t", "(on -> of M A) -> (on -> of' M A)", "+D -E", "D")))
    assert clause.count(" : ") > 1


@pytest.mark.parametrize(("suffix", "clauses"), [(".elf", 3), (".mlf", 1)])
def test_no_frozen_family_comes_to_depend_on_itself_in_twelf(prove, suffix, clauses):
    text = "bit : type.\no : bit.\ni : bit.\nword : type.\nw : bit -> word.\nok : word -> type.\nok/w : ok (w B).\n"
    text += "%worlds () (bit).\n" + theorem("t", "{W:bit -> word} ({x} ok (W x))", "+W -D")
    assert len(added(prove(text, suffix))) == clauses


@pytest.mark.parametrize(("suffix", "lemma"), [(".elf", "total"), (".mlf", "asserted")])
def test_an_asserted_lemma_is_called_only_outside_twelf(prove, suffix, lemma):
    asserted = "%theorem asserted : forall {N:nat} exists {D:le N N} true.\n%worlds () (asserted _ _).\n"
    lemmas = given("total", "{N} le N N", "+N -D") + asserted + "%assert (asserted _ _).\n"
    assert added(prove(NAT + lemmas + theorem("t", "{N} le N N", "+N -D"), suffix)) == [f"- : t N D <- {lemma} N D."]


@pytest.mark.parametrize(("suffix", "is_inverted"), [(".elf", False), (".mlf", True)])
def test_an_output_whose_type_is_no_pattern_is_not_inverted_for_twelf(load, suffix, is_inverted):
    text = NAT + given("both", "plus M N P -> le (s M) (s P)", "+D -E")
    text += theorem("t", "{F:nat -> nat} {M} plus (F M) N P -> le (F M) P", "+F +M +D -E")
    _, unit = load(text, suffix)
    judge = Judge(sites_of(unit.items[-1], never)[0].setting, never)
    assert (judge.clause("- : t F M (D : plus (F M) N P) E <- both D (le/s E).") is not None) == is_inverted
    assert ("type of an output" in judge.objection) != is_inverted


def test_an_input_that_is_only_passed_on_is_not_taken_apart(prove):
    text = NAT + "box : nat -> type.\nbox/i : box N <- le N N.\n"
    text += given("step", "box K -> le A B -> le A (s B)", "+W +D -E")
    text += theorem("t", "box K -> eq A C -> le A B -> le C (s B)", "+W +Q +D -E")
    assert added(prove(text)) == ["- : t D1 eq/i D2 D3 <- step D1 D2 D3."]


def test_a_shadowed_constant_is_written_by_its_abbreviation(prove):
    text = prove(NAT + "%abbrev nat`eq/i = eq/i.\neq/i : void.\n" + theorem("sym", "eq M N -> eq N M", "+D -E"))
    assert added(text) == ["- : sym nat`eq/i nat`eq/i."]


def test_a_case_goes_before_the_declaration_that_shadows_its_lemma(prove):
    lemmas = given("lemma", "{N} le N N", "+N -D") + HERE + given("lemma", "{N} eq N N", "+N -D")
    text = prove(NAT + theorem("t", "{N} le N N", "+N -D", clauses=lemmas))
    assert HERE + "- : t N D\n   <- lemma N D.\nlemma : {N} eq" in text


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("up/z : up le/z le/z. % base\n", "up/s : up (le/s D1) (le/s D2)\n   <- up D1 D2.\n"),
        ("  -z: up le/z le/z.\n", "  -s: up (le/s D1) (le/s D2)\n     <- up D1 D2.\n"),
        ("\nu_s : up D E -> up (le/s D) (le/s E).\n", "\nu_z : up le/z le/z.\n"),
    ],
)
def test_the_name_and_the_place_follow_the_clauses_before(prove, first, second):
    def text(clauses):
        return NAT + theorem("up", "le A B -> le A (s B)", "+D -E", "D", clauses)

    assert prove(text(first)) == text(first + second)


def test_the_arrows_follow_the_theorem_before(prove):
    clauses = "up_z : up le/z le/z.\nup_s : up D E -> up (le/s D) (le/s E).\n"
    text = (
        NAT + theorem("up", "le A B -> le A (s B)", "+D -E", "D", clauses) + theorem("refl", "{N} le N N", "+N -D", "N")
    )
    assert "refl_z : refl z le/z.\nrefl_s : refl N D -> refl (s N) (le/s D).\n" in prove(text)


def trans(clause):
    return NAT + theorem("t", "le A B -> le B C -> le A C", "+D +E -F", "D", f"- : t le/z _ le/z.\n{clause}\n")


@pytest.mark.parametrize(
    ("written", "finished"),
    [
        ("t (le/s P) (le/s Q) ?out <- t P Q R.", "t (le/s P) (le/s Q) (le/s R) <- t P Q R."),
        ("t (le/s P) (le/s Q) (le/s ?r) <- t ?p Q R.", "t (le/s P) (le/s Q) (le/s R) <- t P Q R."),
        ("t (le/s P) (le/s Q) (le/s R) % why\n <- ?p.", "t (le/s P) (le/s Q) (le/s R) % why\n <- t P Q R."),
        ("?p -> t (le/s P) (le/s Q) (le/s R).", "t P Q R -> t (le/s P) (le/s Q) (le/s R)."),
        ("{P:le A B} t (le/s P) (le/s Q) ?o <- t P Q R <- ?p.", "{P:le A B} t (le/s P) (le/s Q) (le/s R) <- t P Q R."),
        ("t (le/s P) Q ?out.", "t (le/s P) (le/s D1) (le/s D2)\n   <- t P D1 D2."),
    ],
)
def test_a_clause_with_holes_keeps_what_is_written(prove, written, finished):
    assert prove(trans(f"c : {written}")) == trans(f"c : {finished}")


def test_the_search_tells_its_progress_and_can_be_cancelled(load):
    class Cancelled(BaseException):
        pass

    told = []

    def poll():
        if len(told) > 3:
            raise Cancelled

    def search():
        _, unit = load(NAT + theorem("false", "plus M N P -> plus M P N", "+D -E", "D"))
        prove_theorem(sites_of(unit.items[-1], never)[0], 600, poll, lambda *counts: told.append(counts))

    with pytest.raises(Cancelled):
        run_deep(search)
    assert set(told) == {(0, 1)}


def lemmas_in(text):
    """The statements of the theorems that the prover has added, which alone have blanks in their `%worlds`."""
    return [re.search(rf"(?m)^{name} : .*", text)[0] for name in re.findall(r"%worlds \(\) \((\S+) _", text)]


def test_a_stuck_goal_becomes_a_lemma_with_an_induction_of_its_own(prove):
    text = prove(NAT + theorem("comm", "plus A B C -> plus B A C", "+D -E", "D"))
    zero, successor = lemmas_in(text)
    assert re.fullmatch(r"plus-z : \{(\w+):nat\} plus \1 z \1 -> type\.", zero)
    assert re.fullmatch(r"plus-s : plus (\w+) (\w+) (\w+) -> plus \1 \(s \2\) \(s \3\) -> type\.", successor)
    assert text.index("plus-s :") < text.index("comm :")


def test_an_equation_is_taken_apart_by_a_lemma_with_only_that_input(prove):
    text = prove(NAT + theorem("unique", "plus A B C -> plus A B D -> eq C D", "+P +Q -E", "P"))
    assert [it.split(" : ")[0] for it in lemmas_in(text)] == ["eq-cong-s"]
    assert re.search(r"eq-cong-s : eq (\w+) (\w+) -> eq \(s \1\) \(s \2\) -> type", text)
    assert "%total {} (eq-cong-s _ _)." in text


def test_anything_follows_from_an_output_that_is_empty(prove):
    lemma = theorem("never", "le (s N) N -> void", "+D -V", "D", "- : never (le/s D) V <- never D V.\n")
    text = prove(NAT + lemma + theorem("absurd", "le (s N) N -> plus N N z", "+D -E"))
    assert [it.split(" : ")[0] for it in lemmas_in(text)] == ["void-implies-plus"]
    assert len(added(text)) == 1 and "le/s" not in added(text)[0]


def test_an_output_is_split_by_a_lemma(prove):
    order = "or : nat -> nat -> type.\nor/l : or A B <- le A B.\nor/r : or A B <- le B A.\n"
    text = prove(NAT + order + theorem("total", "{A:nat} {B:nat} or A B", "+A +B -D", "A"))
    assert re.fullmatch(r"or-s : or (\w+) (\w+) -> or \(s \1\) \(s \2\) -> type\.", lemmas_in(text)[0])


def test_a_lemma_s_name_shadows_nothing(prove):
    text = prove(NAT + "eq-cong-s : type.\n" + theorem("unique", "plus A B C -> plus A B D -> eq C D", "+P +Q -E", "P"))
    assert "%mode eq-cong-s2 " in text


def test_a_clause_with_a_needless_input_gets_a_lemma_without_it(prove):
    lemma = theorem(
        "flip", "plus A B C -> plus B A C -> plus B (s A) (s C)", "+D +E -F", "{D E}", "- : flip D E ?out.\n"
    )
    assert "- : flip D E D1\n   <- plus-s E D1." in prove(NAT + lemma)


@pytest.mark.parametrize("suffix", [".elf", ".mlf"])
def test_the_variable_case_says_so_and_comes_last(prove, suffix):
    world = "same : tp -> tp -> type.\nsame/i : same A A.\n%block var : some {A:tp} block {x:tm} {d:of x A}.\n"
    church = TERMS.replace("lam : (", "lam : tp -> (").replace("(lam M)", "(lam A M)")
    text = prove(
        church + world + theorem("unique", "of M A -> of M B -> same A B", "+D +E -Q", "D", world="var"), suffix
    )
    assert re.search(r"% The variable case, for a parameter of var\.\n- : unique \w \w same/i\.\n%worlds", text)


def test_a_hat_is_not_expanded(prove):
    assert added(prove(TERMS + theorem("any", "tm[x : tm]", "+M"), ".mlf")) == ["- : any T."]


def test_a_long_line_is_broken_outside_brackets_first():
    wording = Wording([], "theorem " + " ".join(f"(constructor D{n} E{n})" for n in range(6)), ["lemma D0"])
    assert Style().clause("-", wording).split("\n") == [
        "- : theorem (constructor D0 E0) (constructor D1 E1) (constructor D2 E2)",
        "      (constructor D3 E3) (constructor D4 E4) (constructor D5 E5)",
        "   <- lemma D0.",
    ]


def test_the_hypothesis_takes_sequents_that_calls_gave(load):
    """The principal case of cut, where the family of sequents has no index."""
    rules = """o : type.
both : o -> o -> o.
yes : o -> type.
no : o -> type.
absurd : type.
both-yes : (yes A -> yes B -> absurd) -> yes (both A B) -> absurd.
both-no : (no A -> absurd) -> (no B -> absurd) -> no (both A B) -> absurd.
%block assume-yes : some {A:o} block {y:yes A}.
%block assume-no : some {A:o} block {n:no A}.
cut : {A} (yes A -> absurd) -> (no A -> absurd) -> absurd -> type.
%mode cut +A +D +E -F.
- : cut (both A B) ([y] both-yes (D y) y) ([n] both-no (E1 n) (E2 n) n) ?out.
%worlds (assume-yes | assume-no) (cut _ _ _ _).
%total {A [D E]} (cut A D E _).
"""
    clause = run_deep(lambda: next(item for item in load(rules)[1].items if item.report.goals))
    (change,) = run_deep(lambda: complete_clause(clause, 60, never)).changes
    assert change.text.count("cut ") == 6 and "?" not in change.text


def test_a_lemma_that_only_compares_two_inputs_justifies_a_call(prove):
    lemma = given("less", "{M} {P} plus M N P", "+M +P +D") + "%trustme %reduces M <= P (less M P _).\n"
    rules = """tree : type.
leaf : tree.
fork : tree -> tree.
size : tree -> nat -> type.
size/leaf : size leaf z.
size/fork : size T M -> plus M N P -> size (fork T) (s P).
good : tree -> type.
good/leaf : good leaf.
good/fork : good T -> good (fork T).
"""
    text = prove(NAT + lemma + rules + theorem("all", "{N} size T N -> good T", "+N +D -E", "N"))
    assert re.fullmatch(r"- : all .* <- less .* <- all .*\.", added(text)[1])


@pytest.fixture
def guided(load):
    """A prover for the last theorem that has only the search that follows precedents."""

    def guided(text):
        total = [item for item in load(text)[1].items if item.keyword == "%total"][-1]
        prover = CaseProver(sites_of(total, never)[0].setting, 60, never)
        prover.library.follow_precedents()
        return prover

    return lambda text: run_deep(lambda: guided(text))


def calls_of(prover):
    found = run_deep(lambda: prover.complete(ignore_progress))
    assert not found.left
    return [[premise.family.name for premise in clause.proof.premises] for clause in found.clauses]


def test_an_old_lemma_is_likely_if_a_similar_theorem_calls_it(guided):
    text = NAT + given("bound", "plus M N P -> le M P", "+D -E") + given("more", "le M N -> le M (s N)", "+D -E")
    text += given("unused", "le (s M) N -> le M N", "+D -E")
    clause = "- : sum-above D F <- bound D E <- more E F.\n"
    text += theorem("sum-above", "plus M N P -> le M (s P)", "+D -E", clauses=clause)
    for number in range(120):
        text += f"t{number} : type.\n" + given(f"other{number}", f"t{number} -> t{number}", "+D -E")
    prover = guided(text + theorem("sum-far-above", "plus M N P -> le M (s (s P))", "+D -E"))
    library, named = prover.library, {family.name: family for family in prover.setting.theorems}
    weights = {name: library.weight(library.lemma(family)) for name, family in named.items()}
    assert weights["bound"] == weights["more"] == LIKELY < weights["other0"]
    assert library.precedents.takers(named["bound"]) == {named["more"]}
    assert library.precedents.takers(named["more"]) == set()


def test_a_function_is_guessed_for_one_goal_of_several(guided):
    rules = "pair : nat -> nat -> nat.\nlike : nat -> nat -> type.\n%block alike : some {M} {N} block {d:like M N}.\n"
    lemma = given("cong", "{F:nat -> nat} like M N -> like (F M) (F N)", "+F +D -E", "alike")
    goals = "like M N -> like (s (s M)) (s (s N)) -> like (pair M M) (pair N N)"
    prover = guided(NAT + rules + lemma + theorem("two", goals, "+D -E -F", world="alike"))
    assert calls_of(prover) == [["cong", "cong"]]
