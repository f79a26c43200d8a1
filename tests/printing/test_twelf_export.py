"""The text that kernel constants are exported as."""

import pytest
from hypothesis import given

from mlctt.core.budget import Budget
from mlctt.core.checker import declare, define
from mlctt.core.errors import LimitError
from mlctt.core.terms import TYPE, Apply, Declaration, Pi, Variable
from mlctt.printing.twelf_export import export
from tests.core.bridge import Bridge
from tests.core.generator import PRELUDE, generators, seeded
from tests.core.notation import read_signature


@pytest.mark.parametrize(
    ("entry", "line"),
    [
        ("c : {F^1 : [n : nat] vec n} nat", "c : ({n:nat} vec n) -> nat."),
        ("c : {n : nat} {F^1 : [x : nat] nat} vec F[n]", "c : {n:nat} {F:nat -> nat} vec (F n)."),
        ("c : {N^3 : nat} box <1 x. N>", "c : {N:nat} box ([x:nat] N)."),
        (
            "c : {U^2 : [F^1 : [x : nat] nat] nat} {G^1 : [x : nat] nat} eq U[▷G] U[<1 y. G[y]>]",
            "c : {U:(nat -> nat) -> nat} {G:nat -> nat} eq (U G) (U ([y:nat] G y)).",
        ),
        (
            r"c : {f : {n : nat} (vec n -> nat) -> nat} vec (f z (\v. z))",
            "c : {f:{n:nat} (vec n -> nat) -> nat} vec (f z ([v:vec z] z)).",
        ),
        (r"c : maker z = \s. some_vec z", "%abbrev c : maker z = [s_1:nat] some_vec z."),
        (r"c : nat -> type = \n. vec n -> nat", "%abbrev c : nat -> type = [n:nat] vec n -> nat."),
    ],
)
def test_levels_are_raised_and_every_binder_has_its_type(entry, line):
    bridge = Bridge()
    assert export(bridge.constant(const) for const in read_signature(f"{entry};", PRELUDE))[-1] == line


def test_names_are_made_unique_and_legal(recheck):
    names = [
        "-",
        "-",
        "-_1",
        "-",
        "_",
        "_",
        "type",
        "->",
        "=",
        "a.b",
        "a b",
        "a%b",
        "",
        "[]",
        "X",
        "?x",
        "é",
        "λ,",
        "x",
    ]
    nat = declare("nat", TYPE, Budget())
    vec = declare("vec", Pi(Declaration("", 0, Apply(nat)), TYPE), Budget())
    constants = [nat, vec]
    for name in names:
        constants.append(declare(name, Apply(nat), Budget()))
        captor = Declaration(name, 0, Apply(vec, (Apply(constants[-1]),)))
        body = Pi(captor, Pi(captor, Pi(Declaration("", 0, captor.type), Apply(vec, (Variable(0, 3),)))))
        constants.append(declare("user", Pi(Declaration(name, 0, Apply(nat)), body), Budget()))
    lines = export([*constants, nat])
    assert len(lines) == len(constants)
    assert {"X : nat.", "é : nat.", "anonymous_1 : nat.", "a_b' : nat.", "type' : nat."} <= set(lines)
    recheck("".join(f"{line}\n" for line in lines))


def test_generated_terms_are_well_typed_when_raised(recheck):
    bridge = Bridge()

    @seeded(80)
    @given(generators())
    def collect(generator):
        sample = generator.sample().closed()
        for const in (*generator.signature, sample):
            bridge.constant(const)

    collect()
    recheck("".join(f"{line}\n" for line in export(bridge.constants.values())))


def test_a_term_that_is_small_only_by_sharing_is_refused():
    nat = declare("nat", TYPE, Budget())
    x = Declaration("x", 0, Apply(nat))
    leaf, pair = declare("z" * 10_000, x.type, Budget()), declare("pair", Pi(x, Pi(x, x.type)), Budget())
    term = Apply(leaf)
    for _ in range(60):
        term = Apply(pair, (term, term))
    with pytest.raises(LimitError, match="`big` is too large"):
        export([nat, leaf, pair, define("big", x.type, term, Budget())])
