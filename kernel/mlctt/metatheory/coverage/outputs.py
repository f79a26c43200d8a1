"""Output coverage: whatever a premise answers, the clause goes on. Its outputs are free, and their patterns total."""

from __future__ import annotations

from typing import final

from mlctt.inductive.blocks import WorldBlock
from mlctt.inductive.families import NEVER
from mlctt.inductive.inspection import argument_types, bound_variables, parameters
from mlctt.inductive.matching import Matcher, Pattern
from mlctt.inductive.splitting import Instance
from mlctt.metatheory.claims import INPUT, MODE, TOTAL, WORLDS
from mlctt.metatheory.clauses.modes import FREE, GROUND, Flow
from mlctt.metatheory.coverage.contraction import Contraction
from mlctt.metatheory.coverage.cover import Cover
from mlctt.metatheory.coverage.inhabitation import check_inhabited
from mlctt.metatheory.formulas import Formula
from mlctt.metatheory.verdict import ILL_MODED
from mlctt.metatheory.verification import Verification
from mlctt.metatheory.wording import describe_outputs
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import Subst, as_variable, fresh, goal_in, substitute
from mlctt.raised.terms import EMPTY, Context, Head, Lam, Pi, Root, Term, Var


@final
class Outputs:
    """Checks clauses that are used in the contexts of `world`."""

    def __init__(self, check: Verification, world: list[WorldBlock]) -> None:
        self.check = check
        self.budget = check.budget
        self.world = world

    def clause(self, clause: Formula, instance: Instance | None) -> None:
        """`instance` is the block of which it is a hypothesis. What it assumes is checked as one of those."""
        flow = Flow(self.check, MODE, True)  # A lemma's mode may have been replaced since %mode saw the clause.
        before: dict[Formula, dict[Head, int]] = {}
        flow.before = before
        flow.clause(clause)
        if not flow.is_sound:
            self.check.doubt(ILL_MODED)
            return
        for premise in clause.parts():
            mode = self.check.theory.known(MODE, premise.family)
            assert mode is not None
            outputs = [position for position in range(len(mode.signs)) if mode.signs[position] != INPUT]
            known = before[premise]
            if not self._are_plain(clause, premise, outputs, known) and self._are_free(premise, outputs, known):
                self._cover(clause, premise, outputs, known, instance)
        if len(flow.undetermined) > 0:
            check_inhabited(self.check, self.world, clause, flow, instance)

    def _are_plain(self, clause: Formula, premise: Formula, outputs: list[int], known: dict[Head, int]) -> bool:
        """The usual case, which needs no goal: distinct free variables of level 0 that can stand for any answer."""
        constant = clause.source.constant
        is_flat = constant is not None and not constant.has_levels
        for binder in premise.binders if len(outputs) > 0 else []:
            mentioned = bound_variables(binder.domain, self.budget)
            if not is_flat or any(known.get(variable, GROUND) < GROUND for variable in mentioned):
                return False
        seen: list[Head] = []
        for position in outputs:
            arg = premise.args[position]
            own: list[Var] = []
            while is_flat and isinstance(arg, Lam):
                own.append(arg.var)
                arg = arg.body
            if not isinstance(arg, Root) or arg.head in seen or known.get(arg.head, -1) != FREE:
                return False
            binder = clause.binders[clause.clause.variables[arg.head]]
            if binder.var.level > 0 or not self._takes_all(binder, arg.args, own, premise):
                return False
            seen.append(arg.head)
        return True

    def _takes_all(self, binder: Pi, args: list[Term], own: list[Var], premise: Formula) -> bool:
        """The variable's `args` are the output's `own` variables and assumptions, and lack none that can occur."""
        left = [as_variable(arg, self.budget) for arg in args]
        for variable in own:
            if variable not in left:
                return False
            left.remove(variable)
        for assumption in premise.binders:
            if assumption.var in left:
                left.remove(assumption.var)
            elif self.check.theory.least_level(family_of(assumption.domain), family_of(binder.domain)) != NEVER:
                return False
        return len(left) == 0

    def _are_free(self, premise: Formula, outputs: list[int], known: dict[Head, int]) -> bool:
        """A variable that is known already may stand in an output only where the output's type forces it."""
        binders = parameters(premise.family, self.budget)
        for position in outputs:
            written = bound_variables(premise.args[position], self.budget)
            taken = [variable for variable in known if known[variable] != FREE and variable in written]
            if len(taken) == 0:
                continue
            forced = bound_variables(
                argument_types(binders[: position + 1], premise.args, self.budget)[-1], self.budget
            )
            for variable in taken:
                if variable not in forced:
                    which = "an implicit output" if position < premise.family.implicit else "an output"
                    message = f"`{variable.name}` is in {which} of `{premise.family.name}`, but is not free there: "
                    message += "it has a value already, and the premise may answer with another"
                    self.check.fail("output", message, premise, position, variable.name)
                    return False
        return True

    def _cover(
        self, clause: Formula, premise: Formula, outputs: list[int], known: dict[Head, int], instance: Instance | None
    ) -> None:
        """The goal is the premise with unknowns for its outputs and for all that is given; its pattern, the premise."""
        check, budget = self.check, self.budget
        lemma = check.theory.known(WORLDS, premise.family)
        if lemma is None or lemma.claim.broken:
            check.lacks(WORLDS, premise.family)
            return
        # A hypothesis mentions parameters of this world, which would equal none of the lemma's blocks.
        splitter = check.splitter(check.world(lemma) if instance is None else self.world)
        splitter.instances = instance
        given, assumed = self._given(clause, premise, outputs, known)
        sigma: Subst | None = None
        fixed: Subst | None = None
        for binder in clause.binders:
            if binder.var in given or binder.var in assumed:
                sigma = Subst(binder.var, splitter.variable(binder, sigma, EMPTY, 0), sigma)
                unknown = goal_in(sigma.value, budget)
                splitter.named.extend([] if unknown is None else [unknown])
                fixed = Subst(binder.var, sigma.value, fixed) if binder.var in given else fixed
        context = EMPTY
        for binder in premise.binders:
            context = Context(fresh(binder.var, budget), substitute(binder.domain, sigma, budget), context)
            sigma, fixed = Subst(binder.var, context.term, sigma), Subst(binder.var, context.term, fixed)
        written = [substitute(arg, fixed, budget) for arg in premise.args]
        args = written.copy()
        indices: Subst | None = None
        for position, binder in enumerate(parameters(premise.family, budget)):
            if position in outputs:
                args[position] = splitter.variable(binder, indices, context, premise.level())
            indices = Subst(binder.var, args[position], indices)
        cover = Cover(splitter, Matcher(check.theory, self.world, budget), premise.family, args, outputs)
        cover.context = context
        cover.matcher.floors.outer = {entry.var: entry.type for entry in context.entries()}
        pattern = Pattern(clause.binders, clause.clause.variables, written)
        missing = cover.missing([pattern], Contraction(check, self.world))
        check.output_trees[clause.source, clause.place, premise.path()[-1]] = cover.tree
        if len(splitter.unfinished) > 0:
            check.doubt(splitter.unfinished[0])
        if len(missing) > 0:
            message = describe_outputs(missing, check.theory)
            check.fail("output", message, premise, _most_specific(premise, outputs))

    def _given(
        self, clause: Formula, premise: Formula, outputs: list[int], known: dict[Head, int]
    ) -> tuple[set[Head], set[Head]]:
        """The clause's variables that the outputs cannot choose, and those that only the assumptions mention.

        An output may still choose one of the latter: the answer cannot depend on an assumption that is neither part
        of an input nor a case of a theorem.
        """
        given: set[Head] = set()
        assumed: set[Head] = set()
        written: set[Head] = set()
        for position in range(len(premise.args)):
            (written if position in outputs else given).update(bound_variables(premise.args[position], self.budget))
        for binder in reversed(premise.binders):
            is_used = binder.var in given or self.check.has(TOTAL, binder.domain)
            (given if is_used else assumed).update(bound_variables(binder.domain, self.budget))
        for binder in reversed(clause.binders):
            if binder.var in written and known.get(binder.var, FREE) != FREE:
                given.add(binder.var)
            if binder.var in given or binder.var in assumed:
                (given if binder.var in given else assumed).update(bound_variables(binder.domain, self.budget))
        return given, assumed


def _most_specific(premise: Formula, outputs: list[int]) -> int:
    """The written output that is likeliest to be the cause: the first that is no variable."""
    explicit = [position for position in outputs if position >= premise.family.implicit] or outputs
    for position in explicit:
        arg = premise.args[position]
        if not isinstance(arg, Root) or not isinstance(arg.head, Var):
            return position
    return explicit[-1]
