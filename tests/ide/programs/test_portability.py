"""Prove keeps to what Beluga's weaker reconstruction accepts. With BELUGA set, Beluga confirms each verdict here."""

import pytest

from mlctt.core.budget import Budget
from mlctt.ide.programs.actions import program_at
from mlctt.programs.frames import refined
from mlctt.prover.programs.drafts import contracted
from mlctt.workspace.runtime import never
from tests.ide.desk import on_deep_stack
from tests.ide.programs.test_tactics import LAMBDA, NAT, Page
from tests.programs.checking import ORACLE, Checked, beluga_accepts

NEVER = (
    NAT + "inductive Never : [|- nat] -> ctype = | Refuted : ([|- eq N z] -> [|- void]) -> Never [|- N];\n"
    "rec positive : [|- eq (s N) z] -> [|- void] = / total / fn e => impossible e;\n"
)
SUCCESSOR = NEVER + "rec f : {N : [|- nat]} Never [|- s N] = / total /\nmlam N => ?;"
LIFTED = (
    NAT + "rec f : ([|- nat] -> [|- nat]) -> [|- nat] -> [|- nat] = / total 2 /\n"
    "fn k, n => case n of [|- z] => n | [|- s M] => ?;"
)
VARIABLE = (
    NAT + "schema nats = nat;\ninductive Var : {g : nats} ctype = | Is : {#p : #[g |- nat]} Var [g];\n"
    "rec f : {g : nats} Var [g, x : nat] = / total /\nmlam g => ?;"
)
FIELDS = LAMBDA + (
    "LF tag : tp -> type = | tg : tag A;\nLF other : tp -> type = | ot : other A;\n"
    "schema tags = some [a : tp] block (t : tag a, o : other a);\n"
    "rec use : (g : tags) [g |- tag A[]] -> [|- tag A] = / total / fn d => [|- tg];\n"
    "rec f : {A : [|- tp]} [|- tp] = / total /\nmlam A => ?;"
)
CLOSED = NAT + (
    "schema nats = nat;\ninductive Holds : [|- nat] -> ctype = | Any : Holds [|- N];\n"
    "inductive Always : (g : nats) [g |- nat] -> ctype =\n"
    "| Under : {g : nats} ({$S : $[|- g]} Holds [|- N[$S]]) -> Always [g |- N];\n"
    "rec f : Holds [|- N] -> Always [|- N] = / total /\nfn h => ?;"
)
COMPOSED = NAT + (
    "schema nats = nat;\nrec take : {g : nats} {$S : $[|- g]} [|- nat] = / total / mlam g, $S => [|- z];\n"
    "rec f : {g : nats} {h : nats} {$R : $[h |-# g]} [g |- eq M N] -> {$S : $[|- h]} [|- nat] = / total /\n"
    "mlam g, h, $R => fn e => case e of [g |- refl] => ?;"
)


@pytest.mark.parametrize(
    ("text", "refused", "accepted"),
    [
        (SUCCESSOR, "Refuted (fn e => let [|- E] = e in positive [|- E])", "Refuted (fn e => let v = positive e in v)"),
        (LIFTED, "f (fn x => k x) [|- M]", "f k [|- M]"),
        (VARIABLE, "Is [g, x |- x]", "Is [g, x : nat |- x]"),
        (
            FIELDS,
            "let [|- D] = use [b : block (t : tag A[], o : other _) |- b.1] in [|- base]",
            "let [|- D] = use [b : block (t : tag A[], o : other A[]) |- b.1] in [|- base]",
        ),
        (CLOSED, "Under [] (mlam $S => h)", None),
        (COMPOSED, "mlam $S => take [g] $[|- $R[$S]]", "mlam $S => take [h] $[|- $S]"),
    ],
)
@on_deep_stack
def test_a_program_that_only_we_can_reconstruct_is_refused(tmp_path, text, refused, accepted):
    page = Page(tmp_path, text)
    at = page.place()
    program, _, goal = program_at(page.desk.unit, at, at, never)
    tactics = program.tactics(goal, Budget(), True)
    for body, fits in [(refused, False), (accepted, True)][: 1 + bool(accepted)]:
        whole = text.replace("?", body)
        assert Checked(whole).errors == []
        with refined(tactics.sequent.frame):
            assert tactics.bench.fits(tactics.sequent, body) == fits
        assert not ORACLE or beluga_accepts(whole, tmp_path) == fits


@pytest.mark.parametrize(
    ("text", "written"),
    [
        (SUCCESSOR, "=> Refuted positive;"),
        (VARIABLE, "=> Is [g, x : nat |- x];"),
        # Inside an argument, a result that is used once gets no name.
        (
            NAT + "inductive Ok : [|- nat] -> ctype = | Zero : Ok [|- z] | More : Ok [|- s N];\n"
            "inductive Good : [|- nat] -> ctype = | G0 : Good [|- z] | G1 : Good [|- s z];\n"
            "inductive Best : [|- nat] -> ctype = | B : Good [|- N] -> Best [|- N];\n"
            "inductive Step : [|- nat] -> ctype = | St : (Ok [|- N] -> Ok [|- N] -> Best [|- N]) -> Step [|- N];\n"
            "rec both : Ok [|- N] -> Good [|- N] = / trust / fn o => both o;\n"
            "rec f : {N : [|- nat]} Step [|- N] = / total /\n?;",
            "=> B (both o",
        ),
        # Of two boxes, one stays a variable.
        (
            NAT + "inductive Between : [|- nat] -> [|- nat] -> ctype =\n"
            "| Via : [|- le M K] -> [|- eq K N] -> Between [|- M] [|- N];\n"
            "rec f : Between [|- M] [|- N] -> [|- le (s M) (s N)] = / total /\n?;",
            "let Via d1 [|- refl] = b in",
        ),
        # An `mlam` takes no variable of the program.
        (
            NAT + "LF goal : nat -> type = ;\n"
            "rec need : {D : [|- le M N]} [|- goal M] = / trust / mlam D => need [|- D];\n"
            "rec f : [|- le M N] -> [|- goal M] = / trust /\n?;",
            "need [|- D]",
        ),
        # The lemma is about the last variable.
        (
            "LF a : type = ;\nLF b : type = ;\nLF p : type = | pa : a -> p | pb : b -> p;\nschema bs = b;\n"
            "LF ok : p -> type = | oa : {X : a} ok P | ob : {X : b} ok (pb X);\n"
            "rec drop : (g : bs) [g, x : a |- ok P[..]] -> [g |- ok P] = / trust / fn d => drop d;\n"
            "rec f : (g : bs) [g, x : a, y : b |- ok P[.., y]] -> [g, y : b |- ok P] = / total /\n?;",
            "drop [g, y : b, x |- D[.., x, y]]",
        ),
        # The order is miscounted, and names the context.
        (
            NAT + "schema nats = nat;\nLF even : nat -> type = | e_z : even z | e_s : even N -> even (s (s N));\n"
            "rec f : (g : nats) [g |- even N] -> [g |- le N N] = / total d (f d) /\n?;",
            "= f [g |- D1] in",
        ),
    ],
)
@on_deep_stack
def test_what_prove_writes_for_beluga(tmp_path, text, written):
    page = Page(tmp_path, text)
    assert page.prove(10) == "Prove filled 1 hole." and written in page.text, page.text
    assert Checked(page.text).errors == [] and (not ORACLE or beluga_accepts(page.text, tmp_path))


@pytest.mark.parametrize(("order", "is_found"), [("1", False), ("d (f d)", True)])
@on_deep_stack
def test_a_recursive_call_exchanges_variables_only_where_beluga_does_not_look(tmp_path, order, is_found):
    text = (
        "LF n : type = ;\nschema ns = n;\nLF void : type = ;\n"
        "LF in_it : n -> type = | deep : ({y : n} in_it X) -> in_it X;\n"
        f"rec f : (g : ns) [g, x : n |- in_it x] -> [|- void] = / total {order} /\n"
        "fn d => let [g, x : n |- deep \\y. D] = d in ?;"
    )
    exchanged = text.replace("?", "f [g, y : n, x |- D[.., x, y]]")
    assert not ORACLE or beluga_accepts(exchanged, tmp_path) == is_found
    page = Page(tmp_path, text)
    page.prove(5 if is_found else 0.3)
    assert ("?" not in page.text) == is_found, page.text
    assert "?" in page.text or page.is_proved()


@on_deep_stack
def test_prove_adds_no_trust_to_a_function_that_has_cases(tmp_path):
    text = (
        NAT + "LF p : nat -> type = | p0 : p z;\nrec axiom : {N : [|- nat]} [|- p N] = / trust / mlam N => axiom _;\n"
    )
    text += "rec f : {N : [|- nat]} [|- p N] = / total 1 /\n"
    page = Page(tmp_path, text + "mlam N => case [|- N] of [|- z] => [|- p0] | [|- s M] => ?;")
    assert page.prove(0.2).startswith("Prove found no proof") and any("axiom" in it for it in page.titles())
    for body in ["?;", "mlam N => case [|- N] of [|- z] => axiom [|- z] | [|- s M] => ?;"]:
        page.text = text + body
        assert page.prove() == "Prove filled 1 hole." and Checked(page.text).theorems["f"] == "trusted"


@pytest.mark.parametrize(
    ("function", "shorter"),
    [
        ("mlam g, M => fn x => k a [g] [g |- M] x", "k a"),
        ("fn x => k x x", None),
        ("fn x, y => k y x", None),
        ("fn x => self a x", None),
        ("fn x =>\nlet y = k x in\nk x", None),
    ],
)
def test_a_function_that_only_passes_its_arguments_on_is_contracted(function, shorter):
    assert contracted(function, ["self"]) == (shorter or function)
