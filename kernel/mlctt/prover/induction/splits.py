"""The cases of a variable, less those that are impossible and those that something covers already."""

from __future__ import annotations

from typing import Final, final

from mlctt.inductive.blocks import WorldBlock
from mlctt.inductive.cases import Case, snapshot
from mlctt.inductive.inspection import parameters
from mlctt.inductive.matching import Matcher, Pattern
from mlctt.metatheory.coverage.contraction import Contraction
from mlctt.metatheory.coverage.cover import Cover
from mlctt.metatheory.theory import Theory
from mlctt.metatheory.verification import Verification
from mlctt.prover.induction.copying import TrailCopier
from mlctt.prover.shapes import Shape, variables_of
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import goal_in
from mlctt.raised.terms import EMPTY, IN_TYPE, NOWHERE, Free, Term, bare, root
from mlctt.raised.unify import SOLVED, STUCK

_MAX_SPLITS: Final = 200


@final
class Splits:
    """For a theorem that holds in `world`. The hypotheses of its blocks cover cases as clauses do."""

    def __init__(self, check: Verification, world: list[WorldBlock]) -> None:
        theory, budget = check.theory, check.budget
        self.contraction = Contraction(check, world)
        self.theory = theory
        self.world = world
        self.budget = budget
        self.splitter = check.splitter(world)
        self.matcher = Matcher(theory, world, budget)

    def split(
        self, case: Case, variable: Free, patterns: list[Pattern], most: int = 1000, looks_closer: bool = True
    ) -> list[Case] | None:
        """`None` if unification cannot tell what the cases are, a constructor is broken, or there are over `most`.

        The checker splits only where a clause asks it to. So if every case proves impossible on a closer look, they
        are given all the same. Unless it `looks_closer`, only those that do not unify are left out.
        """
        splitter = self.splitter
        copier = self._thaw(case)
        unknown = None if copier is None else goal_in(copier.term(bare(variable)), self.budget)
        alternatives = None if unknown is None else splitter.alternatives(unknown)
        if copier is None or unknown is None or alternatives is None:
            return None
        args = copier.terms(case.args)
        mark, instances = len(splitter.unifier.trail), splitter.instances
        cases: list[Case] = []
        impossible: list[Case] = []
        for alternative in alternatives:
            outcome = splitter.choose(unknown, alternative)
            if outcome == SOLVED:
                if looks_closer:
                    cases.extend(self._missing(case, args, case.positions, patterns))
                if len(cases) == 0:
                    impossible.append(snapshot(case.family, args, case.positions, EMPTY, splitter))
            splitter.undo(mark, instances)
            if outcome == STUCK or len(cases) > most:
                return None
        if len(splitter.unfinished) > 0:
            return None
        return cases if len(cases) > 0 else impossible if len(impossible) <= most else None

    def fewest(self, cases: list[Case], patterns: list[Pattern]) -> list[Case]:
        """The same missing `cases` in as few pieces as splitting some other input first leaves."""
        family, positions = cases[0].family, cases[0].positions
        for first in reversed(positions):
            if first >= family.implicit and len(cases) > 1:
                self.splitter.undo(0, None)
                order = [position for position in positions if position != first] + [first]
                others = self._missing(
                    cases[0], self.splitter.variables(parameters(family, self.budget)), order, patterns
                )
                if 0 < len(others) < len(cases):
                    cases = others
        for case in cases:
            case.positions = positions
        return cases

    def matches(self, pattern: Pattern, case: Case) -> bool:
        """Whether it covers the case with no further split."""
        copier = self._thaw(case)
        if copier is None:
            return False
        is_possible = self.matcher.compare_at(case.positions, pattern, copier.terms(case.args), EMPTY)
        return is_possible and self.matcher.finish()

    def told_apart(self, cases: list[Case]) -> list[Case]:
        """The same cases, split at each function from a family that `is_only_assumed` to itself.

        That is a projection or a constant function. Twelf refuses a clause with a variable for such a function once the
        family is frozen, and proofs treat the two apart anyway.
        """
        done: list[Case] = []
        waiting = cases[::-1]
        count = 0
        while len(waiting) > 0:
            case = waiting.pop()
            function = self._function_in(case) if count < _MAX_SPLITS else None
            parts = None if function is None else self.split(case, function, [], _MAX_SPLITS, False)
            if parts is None or len(parts) == 0:
                done.append(case)
            else:
                waiting.extend(reversed(parts))
                count += 1
        return done

    def _function_in(self, case: Case) -> Free | None:
        for variable in variables_of([case.args[position] for position in case.positions], self.budget):
            shape = Shape(variable.type, self.budget)
            takes_own = any(family_of(binder.domain) is shape.family for binder in shape.binders)
            if takes_own and variable not in case.blocks and is_only_assumed(variable, self.theory):
                return variable
        return None

    def _missing(self, case: Case, args: list[Term], positions: list[int], patterns: list[Pattern]) -> list[Case]:
        cover = Cover(self.splitter, self.matcher, case.family, args, positions)
        cover.hypotheses = len(self.world) > 0
        return cover.missing(patterns, self.contraction)

    def _thaw(self, case: Case) -> TrailCopier | None:
        """Puts unknowns for its variables, and the parameters of new blocks for its parameters."""
        splitter = self.splitter
        splitter.undo(0, None)
        copier = TrailCopier(self.budget)
        for variable in case.variables:
            type = copier.term(variable.type)
            value: Term | None
            if variable in case.blocks:
                value = self._parameter(case, variable, type)
            else:
                value = splitter.unifier.new_meta(variable.name, EMPTY, type, IN_TYPE, NOWHERE, variable.level)
            if value is None:
                return None
            copier.define(variable, value)
        return copier

    def _parameter(self, case: Case, variable: Free, type: Term) -> Term | None:
        splitter = self.splitter
        for block in self.world:
            if block.entry is not case.blocks[variable]:
                continue
            instance = splitter.instances = splitter.instance_of(block)
            for position, parameter in enumerate(block.parameters()):
                is_alike = parameter.name == variable.name and block.families[position] is family_of(type)
                if is_alike and splitter.unifier.attempt(instance.types[position], type):
                    return root(parameter, instance.arguments) if splitter.unifier.pending is None else None
        return None


def is_only_assumed(variable: Free, theory: Theory) -> bool:
    """A family without constants, such as the hypotheses of a sequent calculus, has only variables for its terms."""
    family = family_of(variable.type)
    return family is not None and len(theory.constants(family)) == 0
