"""`%terminates` and `%reduces`, clause by clause."""

from __future__ import annotations

from typing import final

from mlctt.inductive.families import NEVER
from mlctt.inductive.sizes import AT_MOST, LESS, Sizes
from mlctt.metatheory.claims import ARGUMENT, LEXICOGRAPHIC, MODE, ORDER, REDUCES, TOTAL, InductionOrder, Subject
from mlctt.metatheory.clauses.modes import Flow
from mlctt.metatheory.clauses.orders import Alternatives, Measure, follows, measure_of, reduction_of, required
from mlctt.metatheory.formulas import Formula
from mlctt.metatheory.verdict import ILL_MODED
from mlctt.metatheory.verification import Verification
from mlctt.printing.printer import Printer
from mlctt.raised.terms import Entry, Head, Term


@final
class Termination:
    """`%total` has its lemmas' worlds to vouch for what a clause assumes. `%terminates` `is_alone` in that."""

    def __init__(self, check: Verification, is_alone: bool = False) -> None:
        self.check = check
        self.is_alone = is_alone
        self.sizes = Sizes(check.theory, check.budget)

    def terminates(self, clause: Formula, kind: str, earlier: list[Formula]) -> None:
        """Each call within the clause's directive shrinks, and each other has the property `kind` already."""
        check = self.check
        check.budget.enter()
        caller = check.theory.known(ORDER, clause.family) if len(clause.parts()) > 0 else None
        _bind(clause, self.sizes.variables)
        for premise in clause.parts():
            _bind(premise, self.sizes.parameters)
            for assumption in premise.parts():
                self.terminates(assumption, ORDER, earlier)
                if self.is_alone and len(clause.path()) == 0:
                    self.reduces(assumption, earlier)
            why = ", and a theorem may call only theorems" if kind == TOTAL else ", which a premise needs"
            callee = check.known(kind, premise.family, premise, why)
            callee = _in_group(premise.family, caller) if callee is not None else None
            if callee is not None and caller is not None and caller.order is not None and not caller.claim.broken:
                self._call(premise, callee, clause, caller, earlier)
            elif self.is_alone and self._may_return(premise, clause, caller):
                message = f"This call may not end: `{premise.family.name}` may call `{clause.family.name}` again"
                check.fail("termination", message + ", and no directive orders the two together", premise)
            elif premise.family is not check.subject:
                check.need(kind, premise.family)
            earlier = [*earlier, premise]
        check.budget.leave()

    def reduces(self, clause: Formula, earlier: list[Formula]) -> None:
        """Its conclusion has the property if its premises do. So must each clause that it assumes."""
        check = self.check
        check.budget.enter()
        _bind(clause, self.sizes.variables)
        for premise in clause.parts():
            _bind(premise, self.sizes.parameters)
            for assumption in premise.parts():
                self.reduces(assumption, earlier)
            earlier = [*earlier, premise]
        subject = check.theory.known(REDUCES, clause.family)
        if subject is not None and self.is_alone and subject.claim.trusted:
            subject = None
        if subject is not None and subject.order is not None and subject.bound is not None:
            left = measure_of(subject.order, clause.family, clause.args, self.sizes)
            right = measure_of(subject.bound, clause.family, clause.args, self.sizes)
            relation = subject.claim.relation
            if not self._follows(left, relation, right, earlier):
                printer = check.printer(clause)
                claim = f"`{_shown(left, printer)} {relation} {_shown(right, printer)}`"
                check.fail("termination", f"%reduces does not hold of this clause: it takes {claim}", clause)
        check.budget.leave()

    def _may_return(self, premise: Formula, clause: Formula, caller: Subject | None) -> bool:
        """An assumed clause comes after the directive of its family, so it may call one that rests on that family."""
        theory = self.check.theory
        if caller is None or caller.order is None or _in_group(self.check.subject, caller) is not None:
            return False
        return theory.known(ORDER, premise.family) is not None and theory.label(clause.family, premise.family) != NEVER

    def _call(
        self, premise: Formula, callee: Subject, clause: Formula, caller: Subject, earlier: list[Formula]
    ) -> None:
        assert callee.order is not None and caller.order is not None
        left = measure_of(callee.order, premise.family, premise.args, self.sizes)
        right = measure_of(caller.order, clause.family, clause.args, self.sizes)
        relation = required(callee, caller)
        if self._follows(left, relation, right, earlier):
            return
        flow = Flow(self.check, MODE, False)
        flow.clause(clause.outermost())
        if not flow.is_sound:  # That has its own error, and what is not ground has no size.
            self.check.doubt(ILL_MODED)
            return
        if left.kind != ARGUMENT and len(left.parts) == 0:
            message = "This call is recursive, but the order is empty: name the argument that shrinks"
        else:
            printer = self.check.printer(premise)
            demand = "smaller than" if relation == LESS else "at most"
            message = f"This call may not end: in the order `{_written(caller.order)}`, "
            message += f"`{_shown(left, printer)}` must be {demand} `{_shown(right, printer)}`"
            if relation == LESS and callee is not caller and follows(left, AT_MOST, right, [], self.sizes):
                message += f". It could stay the same if `{premise.family.name}` were listed"
                message += f" before `{clause.family.name}`"
        self.check.fail("termination", message, premise)

    def _follows(self, left: Measure, relation: str, right: Measure, proved: list[Formula]) -> bool:
        """A `%reduces` is relied on only if the subterm order alone is not enough."""
        if follows(left, relation, right, [], self.sizes):
            return True
        known: list[Alternatives] = []
        sources: list[Entry] = []
        uncertain: list[Entry] = []
        for premise in proved:
            subject = self.check.theory.known(REDUCES, premise.family)
            if subject is not None and subject.claim.broken:
                uncertain.append(premise.family)
            elif subject is not None:
                known.append(reduction_of(subject, premise.args, premise.binders, self.sizes))
                sources.append(premise.family)
        if len(known) > 0 and follows(left, relation, right, known, self.sizes):
            for source in sources:
                self.check.need(REDUCES, source)
            return True
        for family in uncertain:
            self.check.lacks(REDUCES, family)
        return len(uncertain) > 0


def _bind(formula: Formula, types: dict[Head, Term]) -> None:
    for binder in formula.binders:
        types[binder.var] = binder.domain


def _in_group(family: Entry, caller: Subject | None) -> Subject | None:
    return None if caller is None else next((it for it in caller.claim.subjects if it.family is family), None)


def _shown(measure: Measure, printer: Printer) -> str:
    argument = measure.argument
    if argument is not None:
        return printer.term(argument.term, argument.shape)
    parts = [_shown(part, printer) for part in measure.parts]
    return _bracketed(measure.kind, [f"({part})" if " " in part and part[0] not in "{[" else part for part in parts])


def _written(order: InductionOrder) -> str:
    return order.name if order.kind == ARGUMENT else _bracketed(order.kind, [_written(part) for part in order.parts])


def _bracketed(kind: int, parts: list[str]) -> str:
    return f"{{{' '.join(parts)}}}" if kind == LEXICOGRAPHIC else f"[{' '.join(parts)}]"
