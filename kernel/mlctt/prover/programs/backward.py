"""The rules by which the search builds values and terms of a program: from variables, constructors and calls."""

from __future__ import annotations

from typing import final

from mlctt.programs.constants import classifier
from mlctt.programs.entries import ProgramEntry
from mlctt.programs.terms import (
    BOX,
    CONTEXT,
    ENV,
    ENVIRONMENT,
    NIL,
    PARAMETER,
    PRODUCT,
    UNIT,
    Entries,
    MetaVariable,
    at,
    field,
    inside,
    is_form,
    part,
)
from mlctt.programs.tree import LocalVariable
from mlctt.prover.backward import Choice
from mlctt.prover.programs.contexts import exchanged, has_levels, is_open, place, substitution, variables_of
from mlctt.prover.programs.goals import GoalSearch
from mlctt.prover.programs.lemmas import Function, is_function
from mlctt.prover.programs.sequents import KnownFact
from mlctt.prover.programs.values import (
    ENTRY,
    INDEX,
    PREMISE,
    RENAMED,
    OpenCall,
    Value,
    ValueGoal,
    is_derivation,
    open_value,
    written_unknowns,
)
from mlctt.prover.shapes import NO_HEADS, Shape, first_unknown_in, may_match, rigid_count
from mlctt.raised.reduction import Subst, apply, force, substitute
from mlctt.raised.terms import NEVER_OCCURS, NOWHERE, Entry, Pi, Root, Term, bare


@final
class ValueBuilder(GoalSearch):
    def try_all(self, choice: Choice[ValueGoal], allowance: int) -> bool:
        goal, head, indices, meta = choice.goal, choice.head, choice.indices, choice.goal.meta
        if meta is not None and goal.demand is None and self._try_variables(meta, choice, allowance):
            return True
        is_term = meta is not None and (meta.sort is BOX or meta.sort is PARAMETER)
        if (goal.role == RENAMED and is_term) or (goal.role == ENTRY and not self.affords(1, allowance)):
            return False
        allowance -= int(goal.role == ENTRY)
        is_block = meta is not None and is_term and is_form(force(meta.type, self.budget), ENV)
        for fact in self.facts if is_block else self.by_head.get(head, []):
            if self.use(fact, choice, allowance):
                return True
        if goal.demand is not None or (meta is not None and meta.sort is not BOX):
            return False
        # A goal that says nothing would match every rule, so the rules cost more.
        is_vague = rigid_count(indices, self.budget) == 0 and len(indices) > 0
        if self.serves_forward and (is_vague or len(indices) == 0) and head is not PRODUCT:
            return False
        if self._try_constructors(choice, is_vague, allowance):
            return True
        if self.serves_forward or (goal.role != PREMISE and len(indices) == 0) or head is None:
            return False
        for function in self.hypotheses + self.library.producers(head):
            cost = function.weight + int(is_vague and len(function.demands) == 0)
            result = function.result
            may_give = result.head is head and self.may_give(result.indices, choice, cost, allowance)
            if may_give and self._call(function, choice, allowance - cost):
                return True
        return False

    def _try_variables(self, meta: MetaVariable, choice: Choice[ValueGoal], allowance: int) -> bool:
        """Those of the goal's own context. For a context, the empty one; for a substitution, one entry by entry."""
        budget, unifier = self.budget, self.unifier
        mark = self.mark()
        if meta.sort is CONTEXT or meta.is_record():
            term = NIL if meta.sort is CONTEXT else substitution(part(meta.type, 0), meta.psi, self.facts, unifier)
            if term is None or not unifier.unify(meta.occurrence(), term):
                return self.go_on(mark, choice, None, allowance)
            return self.go_on(mark, choice, self._entries(term, choice.goal), allowance)
        return any(self._try_head(term, type, choice, allowance) for term, type in variables_of(meta.psi, budget))

    def _entries(self, record: Term, goal: ValueGoal) -> list[ValueGoal]:
        role = ENTRY if goal.demand is None and goal.role != RENAMED else RENAMED
        unknowns = written_unknowns([record], self.budget)
        plain = RENAMED if self.serves_forward else role
        return [ValueGoal(it, None, role if is_derivation(it, self.budget) else plain, goal) for it in unknowns]

    def use(self, fact: KnownFact, choice: Choice[ValueGoal], allowance: int) -> bool:
        budget, unifier, goal, indices = self.budget, self.unifier, choice.goal, choice.indices
        budget.spend(1)
        variable, meta, value, demand = fact.variable, goal.meta, goal.value, goal.demand
        if demand is not None and not fact.is_within(demand[1], demand[2]):
            return False
        if len(indices) > 0 and not may_match(fact.indices(budget), indices, NO_HEADS, False, budget):
            return False
        if isinstance(variable, MetaVariable) and meta is not None and variable.sort is not CONTEXT:
            return meta.sort is not CONTEXT and self._use_object(variable, meta, choice, allowance)
        mark, fits = self.mark(), False
        if isinstance(variable, LocalVariable) and value is not None:
            value.head, value.arguments = fact.name, []
            fits = unifier.unify(fact.type, value.type)
        elif isinstance(variable, MetaVariable) and meta is not None and meta.sort is CONTEXT:
            fits = unifier.unify(meta.occurrence(), variable.occurrence())
        return self.go_on(mark, choice, [] if fits else None, allowance)

    def _use_object(
        self, variable: MetaVariable, meta: MetaVariable, choice: Choice[ValueGoal], allowance: int
    ) -> bool:
        """Where the goal's context is unknown, it is made to hold the variable's. Elsewhere the variable is moved."""
        budget, unifier = self.budget, self.unifier
        mark = self.mark()
        count, own = len(Entries(meta.psi, budget).entries), len(Entries(variable.psi, budget).entries)
        is_placed = is_open(meta.psi, budget) and force(variable.psi, budget) is not NIL
        is_alike = not is_placed and (count == own > 0 or has_levels(meta.psi, budget))
        for is_second in (False, True):
            record: Term | None = None
            if is_placed and not (is_second and (count == 0 or self.serves_forward)):
                placed = place(variable.psi, meta.psi, 0 if is_second else count, unifier)
                record = None if placed is None else placed.record
            elif not is_placed and is_second:
                record = substitution(variable.psi, meta.psi, self.facts, unifier)
            elif is_alike and unifier.unify(variable.psi, meta.psi):
                record = ENVIRONMENT
            cost = int(is_second and is_alike and count > 0)  # What only permutes the variables is seldom of use.
            if record is not None and self.affords(cost, allowance):
                more = choice if is_placed else choice.after(self._entries(record, choice.goal))
                if self._try_head(variable.at(record), at(variable.type, record, budget), more, allowance - cost):
                    return True
            self.undo(mark)
        may_exchange = is_placed and 0 < count < own and not has_levels(variable.psi, budget)
        return may_exchange and self._use_exchanged(variable, meta, choice, allowance)

    def _use_exchanged(
        self, variable: MetaVariable, meta: MetaVariable, choice: Choice[ValueGoal], allowance: int
    ) -> bool:
        """Where the goal singles out the last entries of its context, an earlier one of the variable's may be meant."""
        budget, mark = self.budget, self.mark()
        count = len(Entries(meta.psi, budget).entries)
        for drop in range(1, len(Entries(variable.psi, budget).entries)):
            found = exchanged(variable, drop, self.unifier)
            placed = None if found is None else place(found[0], meta.psi, count, self.unifier)
            if found is not None and placed is not None and self.affords(1, allowance):
                record = at(found[1], placed.record, budget)
                if self._try_head(variable.at(record), at(variable.type, record, budget), choice, allowance - 1):
                    return True
            self.undo(mark)
        return False

    def _try_head(self, term: Term, type: Term, choice: Choice[ValueGoal], allowance: int) -> bool:
        """A block gives each of its fields, and a function takes new goals."""
        budget, meta = self.budget, choice.goal.meta
        assert meta is not None
        type, wanted = force(type, budget), force(meta.type, budget)
        if is_form(type, ENV) and not is_form(wanted, ENV):
            block = Entries(part(type, 0), budget)
            for drop in range(len(block.entries)):
                if self._try_head(field(term, drop, budget), block.type_of(term, drop, budget), choice, allowance):
                    return True
            return False
        if not is_form(wanted, ENV) and Shape(type, budget).family is not choice.head:
            return False
        is_applied = isinstance(type, Pi) and not isinstance(wanted, Pi)
        if is_applied and (choice.goal.role == RENAMED or not self.affords(1, allowance)):
            return False
        return self._apply(term, type, 0, choice, allowance - int(is_applied))

    def _apply(self, head: Term, type: Term, implicit: int, choice: Choice[ValueGoal], allowance: int) -> bool:
        budget, unifier, goal, meta = self.budget, self.unifier, choice.goal, choice.goal.meta
        assert meta is not None
        mark = self.mark()
        args: list[Term] = []
        goals: list[ValueGoal] = []
        sigma: Subst | None = None
        while isinstance(type, Pi) and meta.sort is BOX:
            args.append(unifier.omitted(type.var.name, meta.psi, substitute(type.domain, sigma, budget), NOWHERE))
            is_index = type.var.bit != NEVER_OCCURS
            for each in written_unknowns(args[-1:], budget)[:1] if len(args) > implicit else []:
                if not is_index or is_derivation(each, budget):
                    goals.append(ValueGoal(each, None, INDEX if is_index or goal.role == INDEX else PREMISE, goal))
            sigma = Subst(type.var, args[-1], sigma) if is_index else sigma
            type = force(type.body, budget)
        fits = unifier.unify(substitute(type, sigma, budget), meta.type)
        fits = fits and unifier.unify(meta.occurrence(), apply(head, args, budget))
        return self.go_on(mark, choice, goals if fits else None, allowance)

    def _try_constructors(self, choice: Choice[ValueGoal], is_vague: bool, allowance: int) -> bool:
        head, value = choice.head, choice.goal.value
        if value is not None and (head is PRODUCT or is_function(value.type)):
            return self._try_former(value, choice, allowance)
        cost = 1 + int(is_vague)
        for function in self.library.constructors(head) if isinstance(head, ProgramEntry) else []:
            may_give = self.may_give(function.result.indices, choice, cost, allowance)
            if may_give and self._call(function, choice, allowance - cost):
                return True
        clauses = self.library.clauses(head) if isinstance(head, Entry) and value is None else []
        is_ground = first_unknown_in(choice.indices, self.budget) is None
        for clause in clauses:
            entry = clause.head
            assert isinstance(entry, Entry)
            is_leaf = len(clause.premises) == 0 and (is_ground or len(clauses) == 1)
            cost = 0 if is_leaf else 1 + int(is_vague and len(clause.premises) > 0 and len(clauses) > 1)
            may_give = self.may_give(clause.indices, choice, cost, allowance)
            if may_give and self._apply(bare(entry), classifier(entry), entry.implicit, choice, allowance - cost):
                return True
        return False

    def _try_former(self, value: Value, choice: Choice[ValueGoal], allowance: int) -> bool:
        type, function = force(value.type, self.budget), self.function
        if isinstance(type, Root) and type.head is PRODUCT:
            mark = self.mark()
            items = [open_value(item, self.unifier, choice.goal) for item in type.args]
            value.head, value.arguments = "", [item[0] for item in items]
            return self.go_on(mark, choice, [item[1] for item in items], allowance)
        if function is not None and choice.goal.key is not None and self.affords(2, allowance):
            self.was_cut_off = True
            value.head, value.arguments = function(type, allowance), []
            return value.head != "" and self.go_on(self.mark(), choice, [], allowance)
        return False

    def _call(self, function: Function, choice: Choice[ValueGoal], allowance: int) -> bool:
        unifier, goal, meta, value = self.unifier, choice.goal, choice.goal.meta, choice.goal.value
        mark = self.mark()
        call = OpenCall(function, unifier, goal)
        self.calls.append(call)
        if value is not None:
            value.head, value.arguments = function.name, call.arguments
            fits = unifier.unify(call.result, value.type)
        else:
            fits = meta is not None and self._take_result(call, meta)
        return self.go_on(mark, choice, call.goals if fits else None, allowance)

    def _take_result(self, call: OpenCall, meta: MetaVariable) -> bool:
        """Under binders, the call assumes whole blocks, of whose other fields the result must have no use."""
        budget, unifier = self.budget, self.unifier
        psi, type = force(part(call.result, 0), budget), inside(part(call.result, 1), budget)
        own = meta.psi
        if psi is NIL:
            variable = unifier.unknowns.new("", BOX, NIL, type, NOWHERE)
            fits = unifier.unify(at(type, UNIT, budget), meta.type)
        else:
            if is_open(psi, budget) and not is_open(own, budget):
                placed = place(own, psi, len(Entries(psi, budget).entries), unifier)
                family, subordination = Shape(meta.type, budget).family, unifier.subordination
                if placed is None or family is None or subordination is None:
                    return False
                if not subordination.below(family).isdisjoint(placed.added):
                    return False
                fits = unifier.unify(type, at(meta.type, placed.record, budget))
                call.pattern = placed.record
            else:
                fits = unifier.unify(psi, own) and unifier.unify(type, meta.type)
                call.pattern = ENVIRONMENT
            variable = unifier.unknowns.new("", BOX, own, meta.type, NOWHERE)
        variable.bind()
        call.variable, call.pattern = variable, variable.at(call.pattern)
        return fits and unifier.unify(meta.occurrence(), variable.occurrence())
