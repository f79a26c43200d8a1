"""Putting a context for its variable, in seeded terms: they stay well typed, and it commutes with substitution."""

import random

import pytest

from mlctt.core.budget import Budget
from mlctt.core.equality import equal
from mlctt.core.programs.checker import PATTERN, typing
from mlctt.core.programs.contexts import Application
from mlctt.core.programs.equations import Equations
from mlctt.core.programs.terms import PACK, SIGMA
from mlctt.core.terms import Apply
from tests.core.programs.scripts import Program

VARIABLES = """{g : terms} {h : terms} {k : terms} {S^1 : h -> g} {T^1 : g -> tm -> g}
    {M : g -> tm -> tm} {N : h -> (g -> tm) -> tm} {K : tm}"""
ENTRIES = ["x# : tm", "f# : tm -> tm", "x# : tm & y# : tm", "x# : tm & d# : same x# x#", "j# : (tm -> tm) -> tm"]


class Generator:
    """A scope lists its variables with their types. One of `h`, or one of `g`, is in each."""

    def __init__(self, seed):
        self.random, self.has_x = random.Random(seed), False

    def context(self, bases):
        entries = [self.random.choice(ENTRIES).replace("#", str(n)) for n in range(self.random.randint(0, 3))]
        return f"<{', '.join([*self.random.choice(bases), *entries])}>"

    def substitution(self, scope, size):
        options = [lambda name=name, type=type: name if type == "g" else f"(S {name})" for name, type in scope]
        options = [it for it, (_, type) in zip(options, scope, strict=True) if type in "gh"]
        inner = [lambda: f"(T {self.substitution(scope, size - 1)} {self.term(scope, size - 1)})"]
        return self.random.choice(options + inner * (size > 0))()

    def under(self, scope, type, size):
        name = f"v{len(scope)}"
        return f"(\\{name}. {self.term([*scope, (name, type)], size)})"

    def term(self, scope, size):
        if size <= 0:
            return self.random.choice(["K", "later", *[name for name, type in scope if type == "tm"]])
        size -= 1
        options = [
            lambda: f"(app {self.term(scope, size)} {self.term(scope, size)})",
            lambda: f"(lam {self.under(scope, 'tm', size)})",
            lambda: f"(M {self.substitution(scope, size)} {self.term(scope, size)})",
            *[lambda it=it: f"(N {it} {self.under(scope, 'g', size)})" for it, type in scope if type == "h"],
            *[lambda it=it: f"({it} {self.substitution(scope, size)})" for it, type in scope if type == "g -> tm"],
            *[lambda it=it: f"(X {it} {self.term(scope, size)})" for it, type in scope if type == "g" and self.has_x],
        ]
        return self.random.choice(options)()

    def type(self):
        """A `sigma` that mentions `X`, with a value for that."""
        self.has_x = False
        value = f"[g, x : tm |- {self.term([('e', 'g'), ('x', 'tm')], 3)} : tm]"
        self.has_x = True
        scope = [("e", "h"), ("a", "g"), ("c", "g -> tm")]
        left, right = self.term(scope, 3), self.term(scope, 3)
        context = "{e : h} {a : g} {c : g -> tm}"
        return f"(sigma ({{X : g -> tm -> tm}} ({context} same {left} {right}) -> ctype)) {value}"


@pytest.mark.parametrize("seed", range(60))
def test_a_context_is_put_for_its_variable(seed):
    program, generator, budget = Program(), Generator(seed), Budget()
    checker = typing(budget)
    type, value = checker.open(program.term(f"{VARIABLES} pack {generator.type()}")).spine
    variables = {it.name: it for it in checker.goal.variables}
    program.heads |= variables

    def instance(type, value):
        checker.check_type(type)
        found = Apply(SIGMA, (checker.apply(type.spine[0], (value,), PATTERN),))
        checker.check_type(found)
        return found

    equations = Equations(checker.goal, Apply(PACK, (type, value, instance(type, value))))
    for name, bases in [("g", [[], ["k"], ["h"]]), ("h", [[], ["k"]])]:
        psi = program.term(generator.context(bases))
        checker.check_context(psi, 0)
        equations.refine(variables[name], psi)
        type, value, before = equations.subject.spine
        assert equal(instance(type, value), before, budget)


@pytest.mark.parametrize(
    ("type", "psi", "expected"),
    [
        ("(g -> nat) -> Bool", "<>", "nat -> Bool"),
        ("(g -> tm -> nat) -> Bool", "<n : nat, x : tm & y : tp>", "(nat -> tm -> tp -> tm -> nat) -> Bool"),
        ("{S^1 : nat -> g} Bool", "<>", "Bool"),
        (
            "{S^1 : nat -> g} Bool",
            "<x : tm & d : of x o>",
            "{X^1 : nat -> tm} {D^1 : {n : nat} of (X n) o} Bool",
        ),
        (
            "{S^1 : g} {M : g -> nat} Vec [M S]",
            "<x : tm, n : nat>",
            "{X^1 : tm} {N^1 : nat} {M : tm -> nat -> nat} Vec [M X N]",
        ),
        (
            "{M : g -> nat} ({a : g} {b : g} eq (M a) (M b)) -> Bool",
            "<x : tm, n : nat>",
            "{M : tm -> nat -> nat} ({x : tm} {m : nat} {y : tm} {n : nat} eq (M x m) (M y n)) -> Bool",
        ),
    ],
)
def test_each_field_gets_a_binder_and_an_argument(type, psi, expected):
    program = Program()
    application = Application(program.term(f"{{g : terms}} {type}"), Budget())
    application.give(program.term(psi))
    assert equal(application.rest(), program.term(expected), Budget())
