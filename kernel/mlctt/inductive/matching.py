"""Matching: whether every ground instance of a goal is an instance of a pattern. The goal's unknowns are rigid."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.inductive.blocks import WorldBlock
from mlctt.inductive.families import Families
from mlctt.inductive.floors import Floors
from mlctt.raised.levelling import binds_above_zero
from mlctt.raised.lifting import shape_of
from mlctt.raised.reduction import (
    Subst,
    apply,
    as_variable,
    fresh,
    head_normal,
    identical,
    instantiate,
    occurs,
    substitute,
    variable_of,
)
from mlctt.raised.terms import (
    EMPTY,
    NEVER_OCCURS,
    UNKNOWN,
    Context,
    Entry,
    Free,
    Head,
    Lam,
    Meta,
    Pi,
    Root,
    Term,
    Var,
    bare,
)
from mlctt.signature.resolution import Clause


@final
class Pattern:
    """The arguments of a conclusion, with its `variables` by their positions among `binders`."""

    def __init__(self, binders: list[Pi], variables: dict[Head, int], args: list[Term]) -> None:
        self.source: Entry | None = None
        self.binders = binders
        self.variables = variables
        self.args = args


def pattern_of(clause: Clause) -> Pattern:
    pattern = Pattern(clause.binders, clause.variables, clause.indices)
    pattern.source = clause.head if isinstance(clause.head, Entry) else None
    return pattern


@final
class _Equation:
    """A pattern variable with its arguments, against a part of the goal, under the binders `opened`."""

    def __init__(self, pattern: Root, renaming: Subst | None, term: Term, opened: Context) -> None:
        self.pattern = pattern
        self.renaming = renaming
        self.term = term
        self.opened = opened


@final
class NearMiss:
    """A pattern would match, but for its `variable`. That is not applied to a variable that `escapes`; or it asks that
    two parts of the goal be `equal`; or it `is_applied` to other than distinct bound variables; or else its level or
    that of an argument is too high.
    """

    def __init__(self, variable: Var) -> None:
        self.variable = variable
        self.escapes: Var | None = None
        self.equal: list[Term] = []
        self.is_applied = False


@final
class Matcher:
    """Call `start`, then `compare` for each pair, then `finish`. The goal's unknowns range over the `world`.

    If only `finish` fails, an instance of the goal may match. The `candidates` are then the unknowns at which the
    pattern is more specific, and there is a `near_miss` if a variable of the pattern was the cause.
    """

    def __init__(self, signature: Families, world: list[WorldBlock], budget: Budget) -> None:
        self.floors = Floors(signature, world, budget)
        self.budget = budget
        self.candidates: list[Meta] = []
        self.near_miss: NearMiss | None = None
        self._binders: list[Pi] = []
        self._variables: dict[Head, int] = {}
        self._equations: list[_Equation] = []
        self._values: Subst | None = None
        self._differs = False

    def start(self, binders: list[Pi], variables: dict[Head, int]) -> None:
        """`variables` are those of the pattern, each with its position among `binders`."""
        self._binders = binders
        self._variables = variables
        self._values = None
        self._differs = False
        self.near_miss = None
        self._equations.clear()
        self.candidates.clear()

    def compare_at(self, positions: list[int], pattern: Pattern, args: list[Term], opened: Context) -> bool:
        """`start`, and `compare` for those arguments. The last go first, since the explicit ones differ soonest."""
        self.start(pattern.binders, pattern.variables)
        for position in reversed(positions):
            if not self.compare(pattern.args[position], None, args[position], opened):
                return False
        return True

    def compare(self, pattern: Term, renaming: Subst | None, term: Term, opened: Context) -> bool:
        """False if no instance can match. `renaming` takes the pattern's bound variables to those `opened`."""
        budget = self.budget
        pattern = head_normal(pattern, budget)
        if isinstance(pattern, Root) and pattern.head in self._variables:
            self._equations.append(_Equation(pattern, renaming, term, opened))
            return True
        term = head_normal(term, budget)
        budget.enter()
        if isinstance(pattern, Root) and isinstance(term, Root):
            possible = self._compare_roots(pattern, renaming, term, opened)
        elif isinstance(pattern, Pi) and isinstance(term, Pi):
            possible = self.compare_binders(pattern, renaming, term.var, term.domain, opened)
            opened = self._open(term.var, opened)
            body = instantiate(term.var, term.body, opened.term, budget) if opened.var is not term.var else term.body
            possible = possible and self.compare(pattern.body, Subst(pattern.var, opened.term, renaming), body, opened)
        elif isinstance(pattern, Lam) or isinstance(term, Lam):
            possible = self._compare_functions(pattern, renaming, term, opened)
        else:
            possible = False
        budget.leave()
        return possible

    def compare_binders(self, pattern: Pi, renaming: Subst | None, var: Var, type: Term, opened: Context) -> bool:
        same = pattern.var.level == var.level and pattern.var.arity == var.arity
        return same and self.compare(pattern.domain, renaming, type, opened)

    def finish(self) -> bool:
        """Each variable takes its value where it stands as a pattern, and all its other occurrences must agree."""
        if self._differs:
            self.candidates.clear()
        if self._differs or len(self.candidates) > 0:
            return False
        assigned: set[Head] = set()
        others: list[_Equation] = []
        for equation in self._equations:
            head = equation.pattern.head
            arguments = None if head in assigned else self._pattern_arguments(equation)
            if arguments is None:
                others.append(equation)
            elif self._assign(equation, arguments):
                assigned.add(head)
            else:
                return False
        return self._agree(others)

    def has_value(self, var: Var) -> bool:
        """After a match. If it has none, it does not occur, or another variable drops it: then any value matches."""
        values = self._values
        while values is not None and values.var is not var:
            values = values.rest
        return values is not None

    def _compare_roots(self, pattern: Root, renaming: Subst | None, term: Root, opened: Context) -> bool:
        head, other = pattern.head, term.head
        if isinstance(head, Var):
            head = _renamed(head, renaming)
        if head is other:
            possible = len(pattern.args) == len(term.args)
            hidden = head.hidden if isinstance(head, Free) else 0
            for position in range(len(term.args)):
                if position >= hidden:
                    possible = possible and self.compare(pattern.args[position], renaming, term.args[position], opened)
                elif not identical(pattern.args[position], term.args[position], self.budget, unfolds=True):
                    # Two instances of a block. No split tells them apart, and a `some` variable may have no value.
                    self._differs = True
            self._differs = self._differs or not possible
            return possible or isinstance(head, Meta)
        if isinstance(head, Free) and not head.fixed:
            return False  # A hole covers nothing.
        if isinstance(other, Meta):
            self.candidates.append(other)
            return True
        self._differs = True
        return isinstance(head, Meta)

    def _compare_functions(self, pattern: Term, renaming: Subst | None, term: Term, opened: Context) -> bool:
        budget = self.budget
        if isinstance(term, Lam):
            opened = self._open(term.var, opened)
            term = term.body if opened.var is term.var else instantiate(term.var, term.body, opened.term, budget)
        else:
            assert isinstance(pattern, Lam)
            opened = Context(fresh(pattern.var, budget), UNKNOWN, opened)
            term = apply(term, [opened.term], budget)
        if isinstance(pattern, Lam):
            return self.compare(pattern.body, Subst(pattern.var, opened.term, renaming), term, opened)
        extra = fresh(opened.var, budget)
        return self.compare(apply(pattern, [bare(extra)], budget), Subst(extra, opened.term, renaming), term, opened)

    def _open(self, var: Var, opened: Context) -> Context:
        """A binder keeps its variable, unless that could be taken for another."""
        self.budget.spend(opened.size >> 3)
        taken = var.bit == NEVER_OCCURS or var in self._variables or opened.find(var) is not EMPTY
        return Context(fresh(var, self.budget) if taken else var, UNKNOWN, opened)

    def _pattern_arguments(self, equation: _Equation) -> list[Var] | None:
        """As variables of the goal, if they are distinct and bound."""
        arguments: list[Var] = []
        for arg in equation.pattern.args:
            var = as_variable(arg, self.budget)
            if var is None or var in self._variables:
                return None
            var = _renamed(var, equation.renaming)
            if var in arguments or equation.opened.find(var) is EMPTY:
                return None
            arguments.append(var)
        return arguments

    def _assign(self, equation: _Equation, arguments: list[Var]) -> bool:
        """F x₁…xₙ = M gives F := λx₁…xₙ. M, if that is a well-levelled term of F's floor."""
        binder = self._binders[self._variables[equation.pattern.head]]
        value = equation.term
        if equation.opened.size > 0 or binder.var.level > 0:
            scope = EMPTY
            shape = shape_of(binder.domain)
            is_doubted = binder.var.level > 0
            for position, var in enumerate(arguments):
                assert isinstance(shape, Pi)
                scope = Context(var, shape, scope)
                is_doubted = is_doubted or shape.var.level < var.level
                is_doubted = is_doubted or binds_above_zero(equation.pattern.args[position], self.budget)
                shape = shape_of(shape.body)
            escapes = self._escaping(value, equation.opened, arguments)
            if escapes is not None:
                self.near_miss = NearMiss(binder.var)
                self.near_miss.escapes = escapes
                return False
            if is_doubted and not self.floors.admits(value, shape, scope, binder.var.level):
                self.near_miss = NearMiss(binder.var)
                return False
            for var in reversed(arguments):
                value = Lam(var, value)
        self._values = Subst(binder.var, value, self._values)
        return True

    def _escaping(self, term: Term, opened: Context, allowed: list[Var]) -> Var | None:
        while opened.rest is not None:
            if opened.var not in allowed and occurs(opened.var, term, self.budget, unfolds=True):
                return opened.var
            opened = opened.rest
        return None

    def _agree(self, equations: list[_Equation]) -> bool:
        """A variable that has no value stays in the pattern, where it equals nothing of the goal."""
        budget = self.budget
        for equation in equations:
            value = substitute(equation.pattern, _joined(equation.renaming, self._values), budget)
            if not identical(value, equation.term, budget, unfolds=True):
                near_miss = self.near_miss = NearMiss(self._binders[self._variables[equation.pattern.head]].var)
                near_miss.is_applied = self._pattern_arguments(equation) is None
                near_miss.equal = [] if near_miss.is_applied else [value, equation.term]
                return False
        return True


def _joined(first: Subst | None, second: Subst | None) -> Subst | None:
    return second if first is None else Subst(first.var, first.value, _joined(first.rest, second))


def _renamed(var: Var, renaming: Subst | None) -> Var:
    while renaming is not None:
        if renaming.var is var:
            return variable_of(renaming.value)
        renaming = renaming.rest
    return var
