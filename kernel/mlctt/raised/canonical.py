"""From our terms to the kernel's: η-long, with hats, substitutions and (level, index) pairs. Shapes direct it."""

from __future__ import annotations

from typing import Final, final

from mlctt.core import terms as core
from mlctt.core.budget import Budget
from mlctt.raised.generalise import Refusal, view
from mlctt.raised.lifting import shape_of, type_of
from mlctt.raised.reduction import apply, fresh
from mlctt.raised.telescope import HoleVariable, Telescope
from mlctt.raised.terms import (
    TYPE,
    UNKNOWN,
    Context,
    Entry,
    Floating,
    Free,
    Head,
    Lam,
    Meta,
    Pi,
    Root,
    Term,
    bare,
    raised_type,
)
from mlctt.syntax.tree import Node

_STEPS_PER_EXPANSION: Final = 60
"""η builds what the text does not hold, exponentially much under a tower of types. This bounds its time and memory."""
_NO_TERMS: Final[tuple[core.Term, ...]] = ()
_NO_DECLARATIONS: Final[tuple[core.Declaration, ...]] = ()
_NEAR_VARIABLES: Final = [core.Variable(0, index) for index in range(256)]
"""A third of all nodes are bare variables of level 0, so every term shares these."""


@final
class Frame:
    """A binder on the way down; or, without a `head`, a chop at `level`."""

    def __init__(self, head: Head | None, level: int, arity: int, shape: Term, rest: Frame | None) -> None:
        self.head = head
        self.level = level
        self.arity = arity
        self.shape = shape
        self.rest = rest
        # A subterm that is shared under one frame stays shared, which saves the kernel work too.
        self.translated: dict[Term, core.Term] | None = None


class Translator:
    """`uses` collects the entries met. A refusal is blamed on `where`."""

    def __init__(self, telescope: Telescope, expand: bool, where: Node, budget: Budget) -> None:
        self.telescope = telescope
        self.expand = expand
        self.where = where
        self.budget = budget
        self.uses: dict[core.Constant, Entry] = {}
        self.closed: dict[Term, core.Term] = {}
        self.holes: list[core.Declaration] = []
        self.implicit: list[core.Declaration] = []
        frame = Frame(None, 0, 0, UNKNOWN, None)
        for meta, hole in telescope.holes.items():
            self.holes.append(self._hole(meta, hole, frame))
            frame = Frame(meta, hole.level, 0, raised_type(meta), frame)
        for variable in telescope.implicit:
            declaration, frame = self._implicit(variable, frame)
            self.implicit.append(declaration)
        self.frame = frame

    def classifier(self, type: Term) -> core.Term:
        """Quantified over the implicit variables."""
        result = self.term(type, TYPE, self.frame)
        for declaration in reversed(self.implicit):
            result = core.Pi(declaration, result)
        return result

    def definition(self, term: Term, type: Term) -> core.Term:
        """Abstracted over the implicit variables."""
        result = self.term(term, type, self.frame)
        for declaration in reversed(self.implicit):
            result = core.Lambda(declaration.name, declaration.level, result)
        return result

    def term(self, term: Term, shape: Term, frame: Frame) -> core.Term:
        budget = self.budget
        term = view(term, self.expand, budget)
        arrow = shape_of(shape)
        budget.enter()
        result: core.Term
        if isinstance(arrow, Pi):
            name, body, frame = self._open(term, arrow, frame)
            result = core.Lambda(name, arrow.var.level, self.term(body, arrow.body, frame))
        elif isinstance(term, Root):
            result = self._shared(term, frame)
        elif isinstance(term, Pi):
            var = term.var
            declaration = self._declaration(var.name, var.level, var.arity, term.domain, frame)
            result = core.Pi(
                declaration, self.term(term.body, TYPE, Frame(var, var.level, var.arity, term.domain, frame))
            )
        elif term is TYPE:
            result = core.TYPE
        else:
            raise Refusal(self.where, "ambiguous", "A part of this declaration cannot be inferred")
        budget.leave()
        return result

    def _open(self, term: Term, arrow: Pi, frame: Frame) -> tuple[str, Term, Frame]:
        """The body of a function, by η if it is no λ."""
        if isinstance(term, Lam):
            var, body = term.var, term.body
        else:
            self.budget.spend(_STEPS_PER_EXPANSION)
            var = fresh(arrow.var, self.budget)
            body = apply(term, [bare(var)], self.budget)
        return var.name, body, Frame(var, arrow.var.level, arrow.var.arity, arrow.domain, frame)

    def _shared(self, term: Root, frame: Frame) -> core.Term:
        if len(term.args) == 0 and term.mask != 0:
            return self._root(term, frame)  # A bare variable is found sooner than remembered.
        known = self.closed if term.mask == 0 else frame.translated
        if known is None:
            known = frame.translated = {}
        result = known.get(term)
        if result is None:
            result = known[term] = self._root(term, frame)
        return result

    def _root(self, term: Root, frame: Frame) -> core.Term:
        head = term.head
        if isinstance(head, Entry):
            constant = head.constant
            assert constant is not None
            self.uses[constant] = head
            return core.Apply(constant, self._spine(term.args, 0, type_of(head), frame))
        binder, index = self._lookup(head, frame)
        if isinstance(head, Meta) and head in self.telescope.holes:
            return self._hole_occurrence(head, term.args, index, frame)
        shape = binder.shape
        if len(term.args) == 0 and binder.level == 0 and index < len(_NEAR_VARIABLES):
            return _NEAR_VARIABLES[index]
        if binder.arity == 0:
            return core.Variable(binder.level, index, _NO_TERMS, self._spine(term.args, 0, shape, frame))
        entries: list[core.Term] = []
        for position in range(binder.arity):
            assert isinstance(shape, Pi)
            entries.append(self._entry(term.args[position], shape, frame))
            shape = shape.body
        return core.Variable(binder.level, index, tuple(entries), self._spine(term.args, binder.arity, shape, frame))

    def _lookup(self, head: Head, frame: Frame) -> tuple[Frame, int]:
        chop = index = 0
        binder: Frame | None = frame
        while binder is not None and binder.head is not head:
            if binder.head is None:
                chop = max(chop, binder.level)
            elif binder.level == 0:
                index += 1
            binder = binder.rest
        if binder is None or binder.level < chop:
            message = f"Reconstruction needs `{head.name or '_'}` where only level {chop} and above is in scope"
            raise Refusal(self.where, "chopped" if binder is not None else "internal", message)
        if binder.level == 0:
            return binder, index
        index = 0
        passed: Frame | None = frame
        while passed is not None and passed is not binder:
            if passed.level == binder.level and passed.head is not None:
                index += 1
            passed = passed.rest
        return binder, index

    def _spine(self, args: list[Term], first: int, shape: Term, frame: Frame) -> tuple[core.Term, ...]:
        if first == len(args):
            return _NO_TERMS
        spine: list[core.Term] = []
        for position in range(first, len(args)):
            arrow = shape if isinstance(shape, Pi) else shape_of(shape)
            assert isinstance(arrow, Pi)
            spine.append(self._argument(args[position], arrow, frame))
            shape = arrow.body
        return tuple(spine)

    def _argument(self, term: Term, arrow: Pi, frame: Frame) -> core.Term:
        level = arrow.var.level
        if level == 0:
            return self.term(term, arrow.domain, frame)
        frame = Frame(None, level, 0, UNKNOWN, frame)
        shape = arrow.domain
        names: list[str] = []
        levels: list[int] = []
        for _ in range(arrow.var.arity):
            assert isinstance(shape, Pi)
            name, term, frame = self._open(view(term, self.expand, self.budget), shape, frame)
            names.append(name)
            levels.append(shape.var.level)
            shape = shape.body
        return core.Hat(level, tuple(names), tuple(levels), self.term(term, shape, frame))

    def _entry(self, term: Term, arrow: Pi, frame: Frame) -> core.Term:
        """▷y for a bare variable of the entry's own level."""
        term = view(term, self.expand, self.budget)
        if arrow.var.level > 0 and isinstance(term, Root) and len(term.args) == 0:
            head = term.head
            if not isinstance(head, (Entry, Meta)):
                binder, index = self._lookup(head, frame)
                if binder.level == arrow.var.level and binder.arity == arrow.var.arity:
                    return core.Renaming(binder.level, index)
        return self._argument(term, arrow, frame)

    def _declaration(self, name: str, level: int, arity: int, type: Term, frame: Frame) -> core.Declaration:
        if level == 0:
            return core.Declaration(name, 0, self.term(type, TYPE, frame), _NO_DECLARATIONS)
        self.budget.enter()
        frame = Frame(None, level, 0, UNKNOWN, frame)
        context: list[core.Declaration] = []
        for _ in range(arity):
            assert isinstance(type, Pi)
            var = type.var
            context.append(self._declaration(var.name, var.level, var.arity, type.domain, frame))
            frame = Frame(var, var.level, var.arity, type.domain, frame)
            type = type.body
        self.budget.leave()
        return core.Declaration(name, level, self.term(type, TYPE, frame), tuple(context))

    def _implicit(self, variable: Floating, frame: Frame) -> tuple[core.Declaration, Frame]:
        type = raised_type(variable)
        arity = variable.arity if isinstance(variable, Free) else 0
        declaration = self._declaration(variable.name, variable.level, arity, type, frame)
        return declaration, Frame(variable, variable.level, arity, type, frame)

    def _hole(self, meta: Meta, hole: HoleVariable, frame: Frame) -> core.Declaration:
        frame = Frame(None, hole.level, 0, UNKNOWN, frame)
        context: list[core.Declaration] = []
        for entry in hole.merged():
            if isinstance(entry, Context):
                var = entry.var
                declaration = self._declaration(var.name, var.level, var.arity, entry.type, frame)
                frame = Frame(var, var.level, var.arity, entry.type, frame)
            else:
                declaration, frame = self._implicit(entry, frame)
            context.append(declaration)
        return core.Declaration(meta.name, hole.level, self.term(hole.type, TYPE, frame), tuple(context))

    def _hole_occurrence(self, meta: Meta, args: list[Term], index: int, frame: Frame) -> core.Term:
        hole = self.telescope.holes[meta]
        entries: list[core.Term] = []
        for entry in hole.merged():
            if isinstance(entry, Context):
                entries.append(self._entry(args[entry.size - 1], Pi(entry.var, entry.type, UNKNOWN), frame))
            else:
                entries.append(core.Renaming(entry.level, self._lookup(entry, frame)[1]))
        return core.Variable(hole.level, index, tuple(entries), self._spine(args, hole.context.size, hole.type, frame))
