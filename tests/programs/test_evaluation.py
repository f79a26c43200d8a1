"""The evaluator: values, matching, laziness, limits, and what it leaves alone."""

import pytest

from mlctt.check.beluga.declaration import check_program
from mlctt.core.budget import MAX_DEPTH
from mlctt.programs.evaluation.errors import NoValue
from mlctt.programs.evaluation.machine import MAX_RUN_STEPS, evaluate
from mlctt.programs.evaluation.showing import show
from mlctt.programs.printer import ProgramPrinter
from mlctt.programs.scopes import ModuleScope
from mlctt.report.declarations import Options
from mlctt.signature.scope import Signature
from mlctt.syntax.beluga.scanner import split
from mlctt.syntax.notations import BELUGA
from mlctt.workspace.runtime import run_deep

PRELUDE = r"""
LF nat : type = | z : nat | s : nat -> nat;
LF tm : type = | lam : (tm -> tm) -> tm | app : tm -> tm -> tm;
LF eq : tm -> tm -> type = | refl : eq M M;
schema ctx = tm;
schema pairs = block (x : tm, u : eq x x);
inductive Bool : ctype = | Yes : Bool | No : Bool;
inductive Vec : [|- nat] -> ctype = | Nil : Vec [|- z] | Cons : [|- nat] -> Vec [|- N] -> Vec [|- s N];
coinductive Stream : ctype = | Hd : Stream :: [|- nat] | Tl : Stream :: Stream;
rec plus : [|- nat] -> [|- nat] -> [|- nat] =
fn m, n => case m of | [|- z] => n | [|- s M] => let [|- K] = plus [|- M] n in [|- s K];
rec loop : [|- nat] -> [|- nat] = fn n => loop n;
rec from : [|- nat] -> Stream = fun [|- N] .Hd => [|- N] | [|- N] .Tl => from [|- s N];
"""


class Program:
    def __init__(self, text, errors=0):
        self.signature = Signature()
        found = []
        for chunk in split(PRELUDE + text):
            checked = run_deep(
                lambda text=chunk.text: check_program(BELUGA.parse(text), self.signature, Options(), None)
            )
            self.signature.extend(checked.exports)
            found += [each.message for each in checked.report.diagnostics if each.severity == "error"]
        assert len(found) == errors, found
        self.called = []

    def entry(self, name):
        return self.signature.lookup(name).entry

    def run(self, name="it", poll=None, steps=MAX_RUN_STEPS):
        """The value, or why there is none."""
        entry, printer = self.entry(name), ProgramPrinter(ModuleScope(self.signature), Options())

        def work():
            try:
                value = evaluate(entry.body, poll, lambda each: self.called.append(each.name), steps)
            except NoValue as error:
                return "no value: " + error.reason(printer)
            return show(value, entry.type, printer)

        return run_deep(work)


def numeral(count):
    return "[|- " + "s (" * count + "z" + ")" * count + "]"


@pytest.mark.parametrize(
    "text",
    [
        "[|- s (s z)]",
        r"[x : tm |- lam (\y. app x y)]",
        "[b : block (x : tm, u : eq x x) |- app b.1 b.1]",
        "Cons [|- z] (Cons [|- s z] Nil)",
        "(Yes, ([|- z], Nil))",
    ],
)
def test_data_prints_as_it_is_written(text):
    assert Program(f"let it = {text};").run() == text


def test_explicit_meta_objects_print_in_their_contexts():
    text = "Pack [x : tm] [x : tm |- app x x] $[y : tm |- app y y]"
    datatype = "inductive P : ctype = | Pack : {g : ctx} {M : [g |- tm]} {$S : $[y : tm |- g]} P;"
    assert Program(f"{datatype} let it = {text};").run() == text


def test_functions_and_codata_print_shortly():
    assert Program("let it = (plus [|- z], from [|- z]);").run() == "(<function>, <codata>)"


def test_closures_keep_their_own_environments():
    text = """
    rec adder : [|- nat] -> [|- nat] -> [|- nat] = fn m => let [|- M] = m in fn n => plus [|- M] n;
    rec twice : ([|- nat] -> [|- nat]) -> [|- nat] -> [|- nat] = fn f, x => f (f x);
    let one = adder [|- s z];
    let it = (twice one [|- z], twice (adder [|- s (s z)]) [|- z], one [|- z]);
    """
    assert Program(text).run() == "([|- s (s z)], [|- s (s (s (s z)))], [|- s z])"


def test_indices_are_bound_by_equations():
    text = """
    rec length : Vec [|- N] -> [|- nat] = fn v => case v of | Nil => [|- z] | (Cons x w : Vec [|- s K]) => [|- s K];
    rec before : {N : [|- nat]} [|- nat] = mlam N => case [|- N] of | [|- z] => [|- N] | [|- s K] => [|- K];
    let it = (length (Cons [|- z] (Cons [|- z] Nil)), before [|- s (s z)], before [|- z]);
    """
    assert Program(text).run() == "([|- s (s z)], [|- s z], [|- z])"


def test_a_variable_that_is_repeated_needs_equal_terms():
    text = r"""
    rec same : [|- tm] -> Bool = fn e => case e of | [|- app M M] => Yes | _ => No;
    let it = (same [|- app (lam \x. x) (lam \y. y)], same [|- app (lam \x. x) (lam \y. app y y)]);
    """
    assert Program(text).run() == "(Yes, No)"


def test_open_terms_are_normalised():
    text = r"""
    rec norm : (g : ctx) [g |- tm] -> [g |- tm] = fn e => case e of
    | [g |- #p] => e
    | [g |- lam \x. M] => let [g, x : tm |- N] = norm [g, x : tm |- M] in [g |- lam \x. N]
    | [g |- app M N] => let [g |- V] = norm [g |- N] in (case norm [g |- M] of
      | [g |- lam \x. B] => norm [g |- B[.., V]]
      | [g |- F] => [g |- app F V]);
    let it = norm [a : tm |- app (lam \n. app (app n n) a) (lam \f. lam \x. app f (app f x))];
    """
    assert Program(text).run() == r"[a : tm |- lam (\x. app a (app a (app a (app a x))))]"


def test_a_pattern_strengthens():
    text = r"""
    rec which : (g : ctx) [g, x : tm |- tm] -> [|- nat] = fn e => case e of
    | [g, x : tm |- M[]] => [|- z] | [g, x : tm |- M[..]] => [|- s z] | _ => [|- s (s z)];
    let it = (which [a : tm, b : tm |- lam \y. y], which [a : tm, b : tm |- app a a],
      which [a : tm, b : tm |- app a b]);
    """
    assert Program(text).run() == "([|- z], [|- s z], [|- s (s z)])"


def test_contexts_and_substitutions_are_matched():
    text = r"""
    rec size : {g : ctx} [|- nat] = mlam g => case [g] of
    | [] => [|- z] | [h, x : tm] => let [|- N] = size [h] in [|- s N];
    rec last : (g : ctx) {$S : $[|- g, x : tm]} [|- tm] = mlam $S => let $[|- $T, M] = $[|- $S] in [|- M];
    rec under : {g : ctx} {$S : $[|- g]} [g |- tm] -> [|- tm] = mlam g, $S => fn e => let [g |- M] = e in [|- M[$S]];
    let twice = under [a : tm] $[|- lam \x. x] [a : tm |- app a a];
    let it = (size [a : tm, b : tm], last $[|- lam \x. app x x, lam \x. x], twice);
    """
    assert Program(text).run() == r"([|- s (s z)], [|- lam (\x. x)], [|- app (lam (\x. x)) (lam (\x. x))])"


def test_a_substitution_for_the_empty_context_needs_no_solution():
    text = r"""
    inductive Env : {g : ctx} {$S : $[|- g]} ctype =
    | Empty : Env [] $[|- ^] | More : Env [g] $[|- $S] -> {M : [|- tm]} Env [g, x : tm] $[|- $S, M];
    rec count : {g : ctx} {h : ctx} {$R : $[h |-# g]} [|- nat] = mlam g, h, $R => case [g] of
    | [] => [|- z]
    | [f, x : tm] => let $[h |- $Q, #p] = $[_ |- $R] in let [|- N] = count [f] [h] $[h |- $Q] in [|- s N];
    let it = (More Empty [|- lam \x. x], count [x : tm, y : tm] [x : tm, y : tm] $[x : tm, y : tm |- y, x]);
    """
    assert Program(text).run() == r"(More Empty [|- lam (\x. x)], [|- s (s z)])"


def test_a_parameter_is_no_projection():
    text = """
    schema mixed = tm + block (x : tm, u : eq x x);
    rec kind : (g : mixed) [g |- tm] -> [|- nat] = fn e => case e of
    | [g |- #p] => [|- z] | [g |- #p.1] => [|- s z] | _ => [|- s (s z)];
    let it = (kind [a : tm |- a], kind [b : block (x : tm, u : eq x x), a : tm |- b.1], kind [a : tm |- app a a]);
    """
    assert Program(text).run() == "([|- z], [|- s z], [|- s (s z)])"


def test_a_block_gives_its_other_fields():
    text = """
    rec same : {g : pairs} {M : [g |- tm]} [g |- eq M M] = mlam g, M => case [g |- M] of
    | [g |- #p.1] => [g |- #p.2] | _ => [g |- refl];
    let it = same [b : block (x : tm, u : eq x x), a : block (x : tm, u : eq x x)]
      [b : block (x : tm, u : eq x x), a : block (x : tm, u : eq x x) |- b.1];
    """
    assert Program(text).run().endswith("|- b.2]")


def test_larger_blocks_than_the_schema_has_give_a_reason():
    text = """
    schema larger = block (n : nat, x : tm, u : eq x x);
    rec small : (g : pairs) [g |- tm] -> Bool = fn e => case e of | [g |- #p.1] => Yes | _ => No;
    rec large : (g : larger) [g |- tm] -> Bool = fn e => small e;
    let it = large [b : block (n : nat, x : tm, u : eq x x) |- b.2];
    """
    assert "`#p` in `small` stands for a block of `pairs`" in Program(text).run()


def test_only_what_is_observed_is_run():
    text = """
    rec odd : Stream = fun .Hd => loop [|- z] | .Tl .Hd => [|- z] | .Tl .Tl => from [|- s z];
    let it = (odd.Tl.Hd, odd.Tl.Tl.Tl.Hd);
    """
    assert Program(text).run(steps=1000) == "([|- z], [|- s (s z)])"


def test_arguments_are_run_before_the_call():
    text = "rec drop : [|- nat] -> Bool = fn n => Yes; rec it : Bool = drop (loop [|- z]);"
    assert Program(text).run(steps=1000) == "no value: it ran out of steps, of which it may take 1,000"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("rec f : Bool -> Bool = fn b => ?; let it = f Yes;", "it reaches a hole in `f`"),
        (
            "rec f : (g : ctx) [g |- tm] -> Bool = fn e => let [g |- #p] = e in Yes; let it = f [a : tm |- app a a];",
            "no branch in `f` matches [a : tm |- app a a]",
        ),
        ("rec f : Bool -> Bool -> Bool = fun Yes b => b; let it = f No;", "no branch matches f No"),
        ("rec f : Bool -> Stream = fun b .Hd => [|- z]; let it = (f No).Tl;", "no branch matches f No .Tl"),
    ],
)
def test_no_value_has_a_reason(text, reason):
    assert Program(text).run() == f"no value: {reason}"


def test_a_function_with_an_error_is_reported_and_counts_as_called():
    program = Program("rec f : Bool -> Bool = fn b => [|- z]; let it = f Yes;", errors=1)
    assert program.run() == "no value: it uses `f`, which has an error or is unfinished"
    assert program.called == ["f"]


def test_an_earlier_value_is_computed_once():
    lets = "".join(f"let v{k + 1} = plus v{k} v{k};" for k in range(40))
    program = Program(f"let v0 = [|- z]; {lets}")
    assert program.run("v40", steps=5000) == "[|- z]"
    assert sorted(program.called) == ["plus", "v39"]


def test_a_loop_runs_out_of_steps():
    assert "out of steps" in Program("rec it : [|- nat] = loop [|- z];").run(steps=20_000)


def test_deep_calls_give_a_deep_value_that_is_cut():
    text = f"""
    rec times : [|- nat] -> [|- nat] = fn n => case n of
    | [|- z] => n | [|- s M] => let [|- N] = times [|- M] in {numeral(250).replace("z", "N")};
    let it = plus (times {numeral(MAX_DEPTH // 250 + 1)}) [|- z];
    """
    shown = Program(text).run()
    assert shown.startswith("[|- s (s (") and "…" in shown


def test_shared_data_of_huge_size_is_cut():
    text = f"""
    inductive Tree : ctype = | Leaf : Tree | Node : Tree -> Tree -> Tree;
    rec full : [|- nat] -> Tree = fn n => case n of | [|- z] => Leaf | [|- s N] => let t = full [|- N] in Node t t;
    let it = full {numeral(60)};
    """
    shown = Program(text).run(steps=10_000)
    assert "…" in shown and len(shown) < 10_000


def test_a_poll_cancels():
    def poll():
        raise InterruptedError

    with pytest.raises(InterruptedError):
        Program("rec it : [|- nat] = loop [|- z];").run(poll=poll)


def test_the_tree_is_left_alone_and_equations_that_the_editor_has_set_are_not_read():
    text = r"""
    rec body : {M : [|- tm]} [|- tm] = mlam M => case [|- M] of | [|- lam \x. B] => [|- B[M]] | [|- app F A] => [|- M];
    let it = body [|- lam \x. app x x];
    """
    program = Program(text)
    outer = program.entry("body").body.branches[0]
    first, second = outer.body.branches
    expected = r"[|- app (lam (\x. app x x)) (lam (\x. app x x))]"
    assert program.run() == expected
    assert all(each.solution is None and each.heir is None for each in outer.variables + first.variables)
    for variable, solution in second.equations:
        variable.solution = solution
    assert program.run() == expected
