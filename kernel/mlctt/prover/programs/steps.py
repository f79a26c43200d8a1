"""The steps that lose nothing: to introduce arguments, to unbox a variable, and to split one into its cases."""

from __future__ import annotations

from typing import final

from mlctt.programs.inversion import Inverse
from mlctt.programs.subordination import Subordination
from mlctt.programs.terms import (
    BOX,
    CONTEXT,
    PARAMETER,
    SNOC,
    E,
    MetaVariable,
    at,
    domain_of,
    inside,
    is_form,
    is_implicit,
    part,
    variable_in,
)
from mlctt.programs.totality.goals import CoverageGoal
from mlctt.programs.totality.splitting import CaseSplitter
from mlctt.programs.tree import LocalVariable
from mlctt.programs.unify import RecordUnifier
from mlctt.prover.programs.bench import Bench
from mlctt.prover.programs.contexts import flattened
from mlctt.prover.programs.lemmas import has_known_cases, is_function
from mlctt.prover.programs.phrases import Phrases
from mlctt.prover.programs.sequents import KnownFact, Sequent
from mlctt.raised.reduction import force, instantiate
from mlctt.raised.terms import NOWHERE, UNKNOWN, Lam, Pi, Term


@final
class Cases:
    """The `patterns` that `subject` may match. With a `stand_in`, see `Bench.match`."""

    def __init__(self, subject: str, patterns: list[str], stand_in: KnownFact | None) -> None:
        self.subject = subject
        self.patterns = patterns
        self.stand_in = stand_in


@final
class ProgramSteps:
    """Its methods need the equations of the sequent to hold. `hints` name the function's arguments by position.

    No step binds a name that is `reserved`.
    """

    def __init__(self, bench: Bench, hints: dict[int, str]) -> None:
        self.bench = bench
        self.hints = hints
        self.reserved: set[str] = set()
        self.budget = bench.budget
        self.subordination = Subordination(bench.scope, self.budget)
        self.unifier = self.new_unifier()

    def new_unifier(self) -> RecordUnifier:
        return RecordUnifier(self.budget, self.bench.state.unifier.subordination)

    def phrases(self, sequent: Sequent) -> Phrases:
        self.budget.spend(2 * len(sequent.facts))
        phrases = Phrases(self.bench.scope, sequent.frame, self.unifier)
        phrases.printer.names.taken.update(self.reserved)
        return phrases

    def binders(self, sequent: Sequent) -> str:
        """The `fn`s and `mlam`s that the goal asks for."""
        phrases, type, position = self.phrases(sequent), force(sequent.goal, self.budget), sequent.history.position
        groups: list[tuple[str, list[str]]] = []
        while is_function(type):
            hint, keyword, name = self.hints.get(position, ""), "fn", ""
            if isinstance(type, Pi):
                variable = self.unifier.omitted_object(type.var.name, force(domain_of(type), self.budget), NOWHERE)
                variable.bind()
                keyword, name = "mlam", "" if is_implicit(type) else phrases.name(variable)
                if variable.sort is CONTEXT:
                    phrases.printer.names.taken.add(variable.name)  # Patterns will want it.
                type = instantiate(type.var, type.body, variable.as_object(), self.budget)
            else:
                name, type = phrases.name(LocalVariable("", part(type, 0), NOWHERE), hint), part(type, 1)
            if name != "" and (len(groups) == 0 or groups[-1][0] != keyword):
                groups.append((keyword, []))
            if name != "":
                groups[-1][1].append(name)
            type, position = force(type, self.budget), position + int(position >= 0)
        return " ".join([f"{keyword} {', '.join(names)} =>" for keyword, names in groups])

    def unboxed(self, sequent: Sequent) -> Sequent:
        """With a fact for each box."""
        for fact in sequent.boxes:
            if fact.variable not in sequent.history.opened:
                pattern = self.phrases(sequent).unboxing(fact.type, fact.name)
                sequent = self.bench.bind(sequent, pattern, fact.name) or sequent
        return sequent

    def result_pattern(self, sequent: Sequent, type: Term) -> str:
        """For what a call gives. Its blocks are taken apart, as the constructors that will use it bind their fields."""
        phrases, type = self.phrases(sequent), force(type, self.budget)
        if not is_form(type, BOX):
            is_object = is_form(type, PARAMETER)
            return phrases.unboxing(type) if is_object else phrases.name(LocalVariable("", type, NOWHERE), "", True)
        psi, family = part(type, 0), force(inside(part(type, 1), self.budget), self.budget)
        layers = flattened(psi, self.budget)
        plain = variable_in(self.unifier.omitted("", psi, family, NOWHERE))
        if layers is not None and plain is not None and plain.psi is force(psi, self.budget):
            inverse = Inverse(self.unifier.unknowns, None)
            phi, sigma = inverse.subcontext(psi, layers)
            inverse.psi = phi
            own = inverse.admit(family, True) if phi is not UNKNOWN and inverse.invert(sigma) else None
            if own is not None:
                variable = self.unifier.unknowns.new("", BOX, phi, own, NOWHERE)
                variable.bind()
                return phrases.box_pattern(Lam(E, variable.at(sigma)), type, "", True)
        return phrases.unboxing(type, "", True)

    def cases(self, sequent: Sequent, fact: KnownFact, at_most: int = -1) -> Cases | None:
        """`None` if unification cannot tell what they are, or if they are more than `at_most`."""
        variable, source, budget = fact.variable, fact.source, self.budget
        if not all(has_known_cases(head, self.bench.scope) for head in fact.heads):
            return None
        goal = CoverageGoal(UNKNOWN)
        splitter = CaseSplitter(goal, self.subordination)
        subject: MetaVariable | LocalVariable = variable
        is_dependent = False
        if isinstance(variable, MetaVariable):
            own = variable_in(force(variable.occurrence(), budget))
            if (
                own is None
                or variable.is_record()
                or (own.sort is PARAMETER and not is_form(force(own.psi, budget), SNOC))
            ):
                return None
            is_dependent = variable.sort is CONTEXT or sequent.is_mentioned(own, budget)
            subject = own if is_dependent else self.unifier.omitted_object("", fact.type, NOWHERE)
            subject.bind()
        elif is_form(fact.type, BOX) or is_function(fact.type):
            return None
        cases = splitter.cases(subject, at_most)
        if cases is None or any(case.is_possible and case.pending is not None for case in cases):
            return None
        if isinstance(variable, LocalVariable):
            text = fact.name if source is None or source.local is not None else source.text
        elif source is not None and not is_dependent:
            text = source.text
        else:
            text = self.phrases(sequent).box(variable.as_object(), fact.type, 0)
        patterns: list[str] = []
        for case in cases:
            if case.is_possible:
                before = splitter.enter(subject, case)
                try:
                    patterns.append(self._pattern(sequent, fact, subject, is_dependent, goal))
                finally:
                    splitter.leave(subject, case, before)
        return Cases(text, patterns, None if is_dependent else fact)

    def _pattern(
        self,
        sequent: Sequent,
        fact: KnownFact,
        subject: MetaVariable | LocalVariable,
        is_dependent: bool,
        goal: CoverageGoal,
    ) -> str:
        phrases, variable, source = self.phrases(sequent), fact.variable, fact.source
        if isinstance(subject, LocalVariable):
            return phrases.pattern(subject, goal, False)
        assert isinstance(variable, MetaVariable)
        term, type = (variable if is_dependent else subject).as_object(), fact.type
        if source is not None and source.record is not None and not is_dependent:
            term, type = Lam(E, at(subject.occurrence(), source.record, self.budget)), source.type
        return phrases.quantified(phrases.box_pattern(term, type, fact.name, True))
