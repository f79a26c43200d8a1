"""A clause that is still being written, read as a case of a proof: what is given in it, and what is to be made."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from mlctt.core.budget import Budget
from mlctt.elab.reconstruction import Reconstruction
from mlctt.elab.site import HoleSite
from mlctt.inductive.inspection import context_of
from mlctt.metatheory.claims import ANY, INPUT
from mlctt.metatheory.signs import is_output
from mlctt.prover.shapes import Shape, floating_in
from mlctt.raised.reduction import force
from mlctt.raised.terms import (
    EMPTY,
    HAS_META,
    HOLE,
    NEVER_OCCURS,
    Context,
    Entry,
    Floating,
    Free,
    Head,
    Meta,
    Pi,
    Term,
    bare,
    raised_type,
)
from mlctt.raised.traversal import LITERAL, Walk

Modes = Callable[[Entry], list[str] | None]
"""The signs of all the arguments of a family, if it has a mode."""


@final
class Line:
    """The conclusion or a premise: `context` ⊢ a M₁ … Mₙ, at `level`, as its `type` says.

    `position` counts the binders and arrows before it. A premise that is a hole has no `family`. Unless it `has_mode`,
    all its `signs` are `ANY`.
    """

    def __init__(self, type: Term, position: int, level: int, modes: Modes, budget: Budget) -> None:
        self.type = type
        self.position = position
        self.level = level
        shape = Shape(type, budget)
        self.context = context_of(shape.binders)
        self.family = shape.family
        self.args = shape.indices
        self.implicit = 0 if self.family is None else self.family.implicit
        signs = None if self.family is None else modes(self.family)
        self.has_mode = signs is not None and len(signs) == len(self.args)
        self.signs = signs if signs is not None and self.has_mode else [ANY] * len(self.args)

    def inputs(self) -> list[int]:
        return [position for position, sign in enumerate(self.signs) if sign == INPUT]

    def outputs(self) -> list[int]:
        return [position for position, sign in enumerate(self.signs) if is_output(sign)]


@final
class OpenClause:
    """`premises` are in the order in which they run. `quantified` has the variables that the text binds by `{x}`."""

    def __init__(self, work: Reconstruction, modes: Modes, budget: Budget) -> None:
        self.work = work
        self.budget = budget
        self.quantified = EMPTY
        self.premises: list[Line] = []
        type, position = force(work.type, budget), 0
        while isinstance(type, Pi):
            if type.var.bit == NEVER_OCCURS:
                self.premises.append(Line(type.domain, position, type.var.level, modes, budget))
            else:
                self.quantified = Context(type.var, type.domain, self.quantified)
            type, position = force(type.body, budget), position + 1
        self.premises.reverse()
        self.conclusion = Line(type, position, 0, modes, budget)

    def line_of(self, hole: HoleSite) -> Line:
        for line in self.premises:
            if has_hole(line.type, hole.meta, self.budget):
                return line
        return self.conclusion

    def is_in_pattern(self, hole: HoleSite) -> bool:
        """Whether it stands where a term is taken apart: in an input of the conclusion, or an output of a premise."""
        line = self.line_of(hole)
        positions = line.inputs() if line is self.conclusion else line.outputs()
        return any(has_hole(line.args[position], hole.meta, self.budget) for position in positions)

    def type_of(self, variable: Head) -> Term:
        if isinstance(variable, Floating):
            return raised_type(variable)
        return next(entry.type for entry in self.quantified.entries() if entry.var is variable)

    def inputs(self) -> list[Head]:
        """The variables that are written in the inputs of the conclusion, from left to right."""
        return list(self._written_at(self.conclusion, self.conclusion.inputs()))

    def given(self, line: Line) -> list[Head]:
        """The inputs, and then the variables that are written in the outputs of the premises that run before a line."""
        found = dict.fromkeys(self.inputs())
        for premise in self.premises if line is self.conclusion else self.premises[: self.premises.index(line)]:
            found.update(self._written_at(premise, premise.outputs()))
        return list(found)

    def not_yet_given(self, line: Line) -> list[Head]:
        """What only this premise, or a later one, finds."""
        if not self.conclusion.has_mode:
            return []
        given = self.given(line)
        return [head for head in self.given(self.conclusion) if head not in given]

    def universal(self) -> list[Floating]:
        """The variables that stand for any term, each after those that its type mentions.

        The others are the proof's to choose: those of the outputs, and those of a premise's input that is a hole.
        """
        given = [entry.type for entry in self.quantified.entries()]
        given.extend(self._patterns(self.conclusion, self.conclusion.inputs()))
        chosen: set[Floating] = set()
        for line in self.premises:
            known = set(self._variables(given))
            inputs = [line.args[position] for position in line.inputs()]
            chosen.update([variable for variable in self._variables(inputs) if variable not in known])
            given.extend(self._patterns(line, line.outputs()))
        given.extend([bare(free) for free in self.work.state.frees])
        for equation in self.work.state.unifier.equations():
            chosen.update(self._variables([equation.left, equation.right]))
        return [it for it in self._variables(given) if isinstance(it, Free) or not (it in chosen or _is_hole(it))]

    def is_determined(self, line: Line) -> bool:
        """Once the clause is rigid: whether the terms that a line must supply have no unknown but those of holes."""
        positions = line.outputs() if line is self.conclusion else line.inputs()
        found = self._variables([line.args[position] for position in positions])
        awaited = self._variables([bare(variable) for variable in found if _is_hole(variable)])
        return all(isinstance(variable, Free) or variable in awaited for variable in found)

    def count_undetermined(self) -> int:
        """The premises with a variable in their inputs that is not given by then, and that no hole there waits for."""
        known = set(self._variables([self.conclusion.args[position] for position in self.conclusion.inputs()]))
        count = 0
        for line in self.premises:
            found = self._variables([line.args[position] for position in line.inputs()])
            awaited = self._variables([bare(variable) for variable in found if _is_hole(variable)])
            count += int(not all(variable in known or variable in awaited for variable in found))
            known.update(self._variables(line.args))
        return count

    def make_rigid(self) -> None:
        """So that a term for a hole cannot fit by making the clause less general, nor by raising a level."""
        for variable in self.universal():
            if isinstance(variable, Meta):
                self.work.state.unifier.freeze(variable)
            elif isinstance(variable, Free):
                variable.fixed = True

    def _variables(self, terms: list[Term]) -> list[Floating]:
        return floating_in(terms, self.budget)

    def _patterns(self, line: Line, positions: list[int]) -> list[Term]:
        """The arguments that bind variables; without a mode, any may. One with a hole is not written yet."""
        explicit = range(line.implicit, len(line.args))
        positions = positions + [position for position in explicit if line.signs[position] == ANY]
        finished = [position for position in positions if not has_hole(line.args[position], None, self.budget)]
        first = 0 if len(finished) == len(positions) else line.implicit
        return [line.args[position] for position in finished if position >= first]

    def _written_at(self, line: Line, positions: list[int]) -> dict[Head, None]:
        found: dict[Head, None] = {}
        bound = {entry.var for entry in self.quantified.entries()}
        walk = Walk([line.args[at] for at in positions if at >= line.implicit], self.budget, explicit=True)
        while (term := walk.next()) is not None:
            head = term.head
            if head in bound or (isinstance(head, Floating) and not _is_hole(head)):
                found[head] = None
            if isinstance(head, Meta):
                walk.skip(len(term.args))
        return found


def has_hole(term: Term, hole: Meta | None, budget: Budget) -> bool:
    """Whether this hole, or any, is written in a term. Solutions are not followed, since they are not written."""
    parts = Walk([term], budget, HAS_META, LITERAL).roots()
    return any(part.head is hole or (hole is None and _is_hole(part.head)) for part in parts)


def _is_hole(head: Head) -> bool:
    return isinstance(head, Meta) and head.rank == HOLE
