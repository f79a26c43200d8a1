"""Takes the outputs of a call apart where only one rule can have made them."""

from __future__ import annotations

from typing import Final, final

from mlctt.inductive.inspection import argument_types, parameters
from mlctt.inductive.splitting import Splitter
from mlctt.prover.induction.knowledge import LemmaCall
from mlctt.prover.induction.lemmas import Library
from mlctt.prover.induction.steps import Steps
from mlctt.prover.shapes import NO_HEADS, Shape, may_match, variables_of
from mlctt.raised.lifting import family_of, type_of
from mlctt.raised.reduction import goal_in
from mlctt.raised.terms import Entry, Head, Meta, Term
from mlctt.signature.resolution import Clause, target_of

_DEPTH: Final = 3
_MAX_EXAMINED: Final = 4


@final
class Inverter:
    """A clause has one pattern for an output, which may neither miss a case nor say anything about what was known."""

    def __init__(self, library: Library, steps: Steps) -> None:
        self.library = library
        self.unifier = steps.unifier
        self.budget = steps.budget
        self.splitter = Splitter(library.theory, steps.unifier, library.world)
        self._rules: dict[Entry, list[Clause]] = {}
        self._assumed: list[Shape] = []
        self._parameters: set[Head] = set()
        for block in library.theorem.blocks:
            for binder in [] if block.schema is None else parameters(block.schema, self.budget)[block.some :]:
                self._assumed.append(Shape(binder.domain, self.budget))
                self._parameters.add(binder.var)

    def invert(self, call: LemmaCall) -> None:
        """Its outputs are unknowns, and its inputs are not."""
        for port in call.lemma.results:
            self._invert(call.args[port.position], call, _DEPTH)

    def _invert(self, output: Term, call: LemmaCall, depth: int) -> None:
        budget, unifier = self.budget, self.unifier
        meta = goal_in(output, budget)
        rule = None if meta is None or depth == 0 else self._only_rule(meta)
        if meta is None or rule is None:
            return
        mark = len(unifier.trail)
        args = self.splitter.resolve(rule, meta, target_of(meta, budget)[1])
        if args is None or unifier.pending is not None or not self._is_free(call):
            unifier.undo(mark, None)
            return
        for position in rule.premises:
            self._invert(args[position], call, depth - 1)

    def _only_rule(self, meta: Meta) -> Clause | None:
        fitting = self._fitting(meta)
        if fitting is not None and 1 < len(fitting) <= _MAX_EXAMINED:
            fitting = [rule for rule in fitting if not self._has_empty_premise(rule, meta)]
        if fitting is None or len(fitting) != 1:
            return None
        head = fitting[0].head
        return fitting[0] if isinstance(head, Entry) and self.library.has_name(head) else None

    def _has_empty_premise(self, rule: Clause, meta: Meta) -> bool:
        """As the rule for variables has, when the term is none."""
        budget = self.budget
        mark = len(self.unifier.trail)
        is_empty = False
        args = self.splitter.resolve(rule, meta, target_of(meta, budget)[1])
        for position in [] if args is None else rule.premises:
            premise = None if args is None else goal_in(args[position], budget)
            fitting = None if premise is None else self._fitting(premise)
            is_empty = is_empty or (fitting is not None and len(fitting) == 0)
        self.unifier.undo(mark, None)
        return is_empty

    def _fitting(self, meta: Meta) -> list[Clause] | None:
        """The rules that may have made it. `None` if it may be an assumption."""
        budget = self.budget
        family, indices = target_of(meta, budget)
        if family is None or any(family_of(entry.type) is family for entry in meta.context.entries()):
            return None
        for shape in self._assumed:
            if shape.family is family and may_match(shape.indices, indices, self._parameters, True, budget):
                return None
        rules = self._rules.get(family)
        if rules is None:
            constants = self.library.theory.constants(family)
            rules = self._rules[family] = [Clause(entry, type_of(entry), budget) for entry in constants]
        return [rule for rule in rules if may_match(rule.indices, indices, NO_HEADS, True, budget)]

    def _is_free(self, call: LemmaCall) -> bool:
        """An output may mention a known variable only where its own type does."""
        budget = self.budget
        types = argument_types(call.lemma.binders, call.args, budget)
        for position, arg in enumerate(call.args):
            if not call.lemma.is_input[position]:
                allowed = variables_of([types[position]], budget)
                if any(variable not in allowed for variable in variables_of([arg], budget)):
                    return False
        return True
