"""The actions at the holes of programs. With BELUGA set, Beluga judges each finished program too."""

from pathlib import Path

import pytest

from mlctt.ide.programs import actions
from mlctt.ide.programs.prove import provable, prove
from mlctt.syntax.encoding import apply_edits
from mlctt.workspace.runtime import never
from tests.editors.programs import PROVED, STEPS, TRANSITIVITY
from tests.ide.desk import Desk, on_deep_stack
from tests.programs.checking import ORACLE, Checked, beluga_accepts

ACTIONS = [actions.add_missing_cases, actions.introduce, actions.split, actions.call, actions.refine, actions.extract]
NAT = """LF nat : type = | z : nat | s : nat -> nat;
LF le : nat -> nat -> type = | le_z : le z N | le_s : le M N -> le (s M) (s N);
LF eq : nat -> nat -> type = | refl : eq N N;
LF plus : nat -> nat -> nat -> type = | p_z : plus z N N | p_s : plus M N K -> plus (s M) N (s K);
LF void : type = ;
"""
LAMBDA = """LF tp : type = | base : tp | arr : tp -> tp -> tp;
LF tm : type = | lam : tp -> (tm -> tm) -> tm | app : tm -> tm -> tm;
LF oft : tm -> tp -> type =
| t_lam : ({x : tm} oft x A -> oft (M x) B) -> oft (lam A M) (arr A B)
| t_app : oft M (arr A B) -> oft N A -> oft (app M N) B;
LF step : tm -> tm -> type =
| s_beta : step (app (lam A M) N) (M N)
| s_app1 : step M M' -> step (app M N) (app M' N)
| s_app2 : step N N' -> step (app M N) (app M N')
| s_lam : ({x : tm} step (M x) (M' x)) -> step (lam A M) (lam A M');
schema ctx = some [a : tp] block (x : tm, u : oft x a);
"""
REFLEXIVE = "rec f : {N : [|- nat]} [|- le N N] =\n/ total 1 /\n"


class Page:
    """Its actions are at the first hole, or else at the last `rec`."""

    def __init__(self, folder, text):
        self.folder, self.text = folder, text
        self.desk = Desk(str(folder / "a.bel"), text)

    def place(self):
        self.desk.set_text(self.text)
        return self.text.index("?") if "?" in self.text else self.text.rindex("rec ") + 4

    def offers(self):
        at = self.place()
        return [offer for action in ACTIONS for offer in action(self.desk.unit, at, at, never)]

    def titles(self):
        return [offer.title for offer in self.offers()]

    def take(self, *titles):
        for title in titles:
            self._apply(next(offer for offer in self.offers() if title in offer.title))
        return self.text

    def prove(self, seconds=60, at=None, **more):
        first = self.place()
        at = first if at is None else self.text.rindex(at)
        return self._apply(prove(self.desk.unit, at, never, lambda *_: None, seconds, **more))

    def _apply(self, proposal):
        self.text = apply_edits(self.text, [change[1:] for change in proposal.changes])
        return proposal.title

    def is_proved(self):
        checked = Checked(self.text)
        assert (checked.errors, checked.goals) == ([], [])
        assert not ORACLE or beluga_accepts(self.text, self.folder), self.text
        return set(checked.theorems.values()) == {"proved"}


@on_deep_stack
def test_steps_and_prove_write_one_proof_in_the_style_of_the_file(tmp_path):
    by_steps, at_once = Page(tmp_path, TRANSITIVITY), Page(tmp_path, TRANSITIVITY)
    for _, title, written in STEPS:
        assert written in by_steps.take(title or "Introduce")
    assert at_once.prove() == "Prove filled 1 hole."
    assert by_steps.text == at_once.text == PROVED and at_once.is_proved()


@pytest.mark.parametrize(
    ("before", "statement"),
    [
        (LAMBDA, "(g : ctx) [g |- oft M A[]] -> [g |- step M N] -> [g |- oft N A[]] = / total 2 /"),
        (
            LAMBDA + "LF same : tp -> tp -> type = | refl : same A A;\n",
            "(g : ctx) [g |- oft M A[]] -> [g |- oft M B[]] -> [|- same A B] = / total 1 /",
        ),
        (NAT, "{N : [|- nat]} [|- plus N z N] = / total 1 /"),
        (NAT, "[|- plus M N K] -> [|- plus M N L] -> [|- eq K L] = / total 1 /"),
        (NAT, "[|- le (s N) N] -> [|- void] = / total 1 /"),
        (NAT, "[|- le M N] -> [|- le N M] -> [|- eq M N] * [|- eq N M] = / total 1 /"),
        (
            NAT + "inductive Or : [|- nat] -> [|- nat] -> ctype =\n"
            "| Left : [|- le M N] -> Or [|- M] [|- N] | Right : [|- le N M] -> Or [|- M] [|- N];\n",
            "{M : [|- nat]} {N : [|- nat]} Or [|- M] [|- N] = / total 1 /",
        ),
        (
            NAT + "inductive Below : [|- nat] -> ctype =\n"
            "| All : {N : [|- nat]} ({K : [|- nat]} [|- eq K N] -> [|- le K z]) -> Below [|- N];\n",
            "{N : [|- nat]} [|- le N z] -> Below [|- N] = / total /",
        ),
        (NAT + REFLEXIVE.replace("f :", "same :") + "?;\n", "[|- eq M N] -> [|- le (s M) (s N)] = / total /"),
    ],
)
@on_deep_stack
def test_a_theorem_is_proved_from_its_statement(tmp_path, before, statement):
    page = Page(tmp_path, f"{before}rec f : {statement}\n?;\n")
    for _ in range(page.text.count("?")):
        assert page.prove() == "Prove filled 1 hole."
    assert page.is_proved()


@pytest.mark.parametrize(
    "rest",
    [
        "rec f : [|- le M N] -> [|- le N M] = / total 1 / ?;",
        "rec f : [|- le M N] -> [|- void] = fn d => ?;",
        "rec f : {N : [|- nat]} [|- le N N] = / total / ?;",
        "rec loop : [|- void] = loop;\nrec f : [|- le M N] = / total / ?;",
    ],
)
@on_deep_stack
def test_no_loop_is_taken_for_a_proof(tmp_path, rest):
    page = Page(tmp_path, NAT + rest)
    assert page.prove(0.2).startswith("Prove found no proof of 1 goal:\n? : ")
    assert page.text == NAT + rest


@pytest.mark.parametrize(
    ("body", "titles", "written"),
    [
        ("?", ["Introduce", "Split N"], "mlam N => case [|- N] of\n| [|- z] => ?\n| [|- s N1] => ?"),
        (
            "mlam N => case [|- N] of\n| [|- s M] => ? % Later.\n| [|- z] => [|- le_z]",
            ["Split M"],
            "=>\n  (case [|- M] of\n   | [|- z] => ?\n   | [|- s M1] => ?) % Later.\n| [|- z]",
        ),
        (
            "mlam N => case [|- N] of\n| [|- z] => [|- le_z]\n| [|- s M] => [|- le_s ?]",
            ["Call f", "Refine with D1"],
            "=>\n  let [|- D1] = f [|- M] in\n  [|- le_s D1]",
        ),
        (
            "mlam N => case [|- N] of\n| [|- z] => [|- le_z] % Easy.\n",
            ["Add missing cases of f"],
            "[|- le_z] % Easy.\n| [|- s N1] => ?\n;",
        ),
        (
            "mlam N => let [|- z] = [|- N] in [|- le_z]",
            ["Add missing cases"],
            "mlam N => case [|- N] of\n          | [|- z] => [|- le_z]\n          | [|- s N1] => ?;",
        ),
        ("mlam N => impossible [|- N]", ["Add missing cases"], "case [|- N] of\n          | [|- z] => ?\n"),
    ],
)
@on_deep_stack
def test_what_a_step_writes_and_prove_finishes(tmp_path, body, titles, written):
    page = Page(tmp_path, f"{NAT}{REFLEXIVE}{body};\n")
    assert written in page.take(*titles)
    page.prove(at="f :")
    assert page.is_proved()


@on_deep_stack
def test_a_split_with_one_case_is_a_let_and_with_none_impossible(tmp_path):
    page = Page(tmp_path, NAT + "rec f : [|- eq N z] -> [|- le (s M) N] -> [|- void] = / total /\nfn e, d => ?;")
    assert page.take("Split e", "Split d").endswith("fn e, d =>\nlet [|- refl] = e in\nimpossible d;")
    assert page.is_proved()


@pytest.mark.parametrize(
    "family", ["LF t : nat -> type = | a : t z | b : t (s s);", "t : nat -> type. a : t z. b : t (s s)."]
)
@on_deep_stack
def test_a_family_with_a_broken_constant_is_not_split(tmp_path, family):
    page = Page(tmp_path, f"{NAT}{family}\nrec f : [|- t (s N)] -> [|- void] = / total /\nfn d => ?;")
    assert "Split d" not in page.titles() and page.prove(0.2).startswith("Prove found no proof")


@on_deep_stack
def test_a_context_is_split(tmp_path):
    page = Page(tmp_path, LAMBDA + "rec f : {g : ctx} [|- tp] = / total 1 /\nmlam g => ?;")
    assert "case [g] of\n| [] => ?\n| [g1, x : block (x : tm, u : oft x A[])] => ?" in page.take("Split g")
    page.prove(at="f :")
    assert page.is_proved()


@on_deep_stack
def test_only_calls_that_the_order_allows_are_offered(tmp_path):
    head = NAT + "rec f : [|- le M N] -> [|- le K L] -> [|- le M L] = / total 2 /\nfn d, e => "
    page = Page(tmp_path, head + "case d of [|- le_z] => [|- le_z] | [|- le_s D] => ?;")
    assert not any(title.startswith("Call") for title in page.titles())
    page.text = head + "case e of [|- le_s E] => ? | [|- le_z] => ?;"
    calls = [title for title in page.titles() if title.startswith("Call")]
    assert "Call f d [|- E]" in calls and all(title.endswith(" [|- E]") for title in calls)


@on_deep_stack
def test_theorems_above_level_one_are_proved(tmp_path):
    modal = (Path(__file__).parents[3] / "examples/modal.bel").read_text()
    page = Page(tmp_path, modal[: modal.index("fn ", modal.index("rec preservation"))] + "?;\n")
    assert page.prove() == "Prove filled 1 hole." and Checked(page.text).theorems["preservation"] == "proved"
    page.text = NAT + (
        "LF tm : type = | lam : (tm -> tm) -> tm;\nschema vars = tm;\nschema holes = (x : tm |- tm);\n"
        "rec f : (d : holes) (g : vars) [d, g |- tm] -> [|- nat] = / total 1 /\nfn m => case m of\n"
        "| [d, g |- #p[g]] => [|- z]\n| [d, g |- lam \\x. M] => f [d, g, x : tm |- M];\n"
    )
    assert page.prove() == "Prove added 1 case." and Checked(page.text).theorems == {"f": "proved"}


@on_deep_stack
def test_a_lemma_is_extracted_above_the_comment(tmp_path):
    function = "% Weakening.\nrec f : [|- le M N] -> [|- le M (s N)] = / total 1 /\nfn d => case d of\n"
    page = Page(tmp_path, NAT + function + "| [|- le_z] => [|- le_z]\n| [|- le_s D] => ?step;\n")
    lemma = "rec step : [|- le M N] -> [|- le (s M) (s (s N))] =\n/ total 1 /\n?;\n\n"
    assert (
        page.take("Extract lemma step")
        == NAT + lemma + function + "| [|- le_z] => [|- le_z]\n| [|- le_s D] => step [|- D];\n"
    )
    page.prove()
    assert page.is_proved()


@on_deep_stack
def test_prove_writes_the_cases_that_it_can_and_lists_the_rest(tmp_path):
    text = NAT + "LF t : type = | a : t | b : t | c : t;\nLF p : t -> type = | pa : p a | pb : p b;\n"
    text += "rec f : {T : [|- t]} [|- p T] = / total 1 /\nmlam T => case [|- T] of\n| [|- a] => [|- pa];"
    page = Page(tmp_path, text)
    assert page.prove(0.5) == "Prove added 1 case.\nIt found no proof of 1 goal:\n| [|- c] => ?"
    assert page.text == text[:-1] + "\n| [|- b] => [|- pb];"


@on_deep_stack
def test_prove_only_adds_text(tmp_path):
    text = NAT + "rec f : ([|- eq z z] -> [|- void]) -> [|- le M N] = / total /\nfn n => impossible n;"
    page = Page(tmp_path, text)
    page.prove()
    assert page.text == text[:-1] + " [|- refl];" and page.is_proved()
    page.text = text = NAT + REFLEXIVE + "mlam N => let [|- z] = [|- N] in [|- le_z];"
    assert page.prove().startswith("Prove found no proof") and page.text == text


@on_deep_stack
def test_a_partial_proof_has_holes_for_the_rest(tmp_path):
    page = Page(tmp_path, NAT + "rec f : [|- le M N] -> [|- le M (s z)] = / total 1 /\n?;")
    page.prove(0.5, in_part=True)
    assert page.text.endswith("fn d => case d of\n| [|- le_z] => [|- le_z]\n| [|- le_s D1] => ?;")


@on_deep_stack
def test_a_case_that_is_marked_partial_and_a_script_are_left_alone(tmp_path):
    page = Page(tmp_path, NAT + REFLEXIVE + "mlam N => case [|- N] of --not | [|- z] => [|- le_z];")
    assert page.titles() == [] and page.prove() and "s N" not in page.text[len(NAT) :]
    page.text = NAT + "proof f : [|- le z z] = / total / ?;"
    at = page.place()
    assert page.titles() == [] == provable(page.desk.unit, at, at, never)


@on_deep_stack
def test_members_of_a_module_and_of_a_mutual_group_are_called(tmp_path):
    page = Page(
        tmp_path,
        NAT + "module P = struct\n"
        "  LF even : nat -> type = | e_z : even z | e_s : odd N -> even (s N)\n"
        "  and odd : nat -> type = | o_s : even N -> odd (s N);\n"
        "  rec f : [|- even N] -> [|- odd (s N)] = / total 1 / ?;\n"
        "  rec g : [|- even N] -> [|- le N N] = / total 1 /\n  ?\n"
        "  and rec h : [|- odd N] -> [|- le N N] = / total 1 /\n  ?;\nend;\n"
        "rec k : [|- P.odd N] -> [|- le (s N) (s N)] = / total / ?;\n",
    )
    for _ in range(4):
        assert page.prove() == "Prove filled 1 hole."
    assert page.is_proved() and "P.h" in page.text


def test_the_actions_are_plain_code_actions(editor):
    document = editor.open("a.bel", TRANSITIVITY.replace("\n", "\r\n"))
    titles = [action["title"] for action in document.actions("?")]
    assert titles == ["Introduce fn d, l", "Prove this goal", "Extract lemma trans_lemma"]
    assert document.execute("mlctt.prove", "?")["applied"]
    assert document.text == PROVED.replace("\n", "\r\n")
