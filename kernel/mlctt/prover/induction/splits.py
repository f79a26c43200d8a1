"""The cases of a variable, less those that are impossible and those that something covers already."""

from __future__ import annotations

from typing import final

from mlctt.inductive.blocks import WorldBlock
from mlctt.inductive.cases import Case, snapshot
from mlctt.inductive.matching import MATCHES, Matcher, Pattern
from mlctt.inductive.splitting import Splitter
from mlctt.metatheory.clauses.worlds import Worlds
from mlctt.metatheory.coverage.contraction import Contraction
from mlctt.metatheory.coverage.cover import Cover
from mlctt.metatheory.signs import parameters
from mlctt.metatheory.verification import Verification
from mlctt.prover.induction.copying import TrailCopier
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import goal_in
from mlctt.raised.terms import EMPTY, IN_TYPE, NOWHERE, Free, Term, bare, root
from mlctt.raised.unify import SOLVED, STUCK, Unifier


@final
class Splits:
    """For a theorem that holds in `world`. The hypotheses of its blocks cover cases as clauses do."""

    def __init__(self, check: Verification, world: list[WorldBlock]) -> None:
        theory, budget = check.theory, check.budget
        self.contraction = Contraction(check, Worlds(check, world))
        self.world = world
        self.budget = budget
        self.splitter = Splitter(theory, Unifier(budget), world)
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
        return is_possible and self.matcher.finish() == MATCHES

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
