"""Whether a solution is well levelled, and the least that must be asked of the unknowns in it to make it so.

Both sides of M[ρ] = N are well levelled, yet [ρ⁻¹]N may not be, for two reasons. M may have a *floor*, below which it
mentions no variable from outside its context. And ρ may put a variable for one of a lower level: M[U¹] = box U has no
solution if the context of M is x⁰, since `box x` is no term.
"""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.raised.lifting import shape_of, type_of
from mlctt.raised.pruning import Pruner
from mlctt.raised.reduction import Subst, apply, as_variable, force, fresh, may_erase, substitute, unfold, variable_of
from mlctt.raised.terms import (
    EMPTY,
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
    Var,
    bare,
    raised_type,
    root,
)


@final
class Raising:
    """That `variable` had `level` until the trail was `mark` long."""

    def __init__(self, variable: Floating, mark: int) -> None:
        self.variable = variable
        self.level = variable.level
        self.mark = mark


@final
class _Frame:
    """A binder on the way down; or, without a `var`, a chop at `level`. `floor` is the highest chop so far."""

    def __init__(self, var: Var | None, level: int, shape: Term, rest: _Frame | None) -> None:
        self.var = var
        self.level = level
        self.shape = shape
        self.rest = rest
        self.floor: int = max(level if var is None else 0, 0 if rest is None else rest.floor)

    def chop(self, level: int) -> _Frame:
        return self if level == 0 else _Frame(None, level, UNKNOWN, self)

    def visible(self, var: Var) -> _Frame | None:
        """The binder of a variable, unless a chop since then hides it."""
        chop = 0
        frame: _Frame | None = self
        while frame is not None and frame.var is not var:
            if frame.var is None:
                chop = max(chop, frame.level)
            frame = frame.rest
        return frame if frame is not None and frame.level >= chop else None


@final
class Leveller:
    """It changes an unknown only in ways that every well-levelled solution needs, so only at a rigid position.

    After a refusal, `offender` is the variable out of reach. It is `stuck` if an unknown may yet drop that variable.
    Without `raisings`, floors are ignored.
    """

    def __init__(self, trail: list[Meta], raisings: list[Raising] | None, budget: Budget) -> None:
        self.trail = trail
        self.raisings = raisings
        self.budget = budget
        self.stuck = False
        self.offender: Head | None = None

    def solution(self, meta: Meta, term: Term) -> Term | None:
        """The same term, but that definitions which would drop an offender are unfolded."""
        frame = _Frame(None, meta.level, UNKNOWN, None)
        for entry in meta.context.entries():
            frame = _Frame(entry.var, entry.var.level, entry.type, frame)
        return self._term(term, meta.type, frame, True)

    def _term(self, term: Term, shape: Term, frame: _Frame, rigid: bool) -> Term | None:
        if term.mask == 0:
            return term
        term = force(term, self.budget)
        arrow = shape_of(shape)
        self.budget.enter()
        result: Term | None = term
        if isinstance(term, Pi):
            result = self._product(term, frame, rigid)
        elif isinstance(arrow, Pi):
            result = self._function(term, arrow, frame, rigid)
        elif isinstance(term, Root):
            result = self._root(term, frame, rigid)
        self.budget.leave()
        return result

    def _product(self, term: Pi, frame: _Frame, rigid: bool) -> Term | None:
        var = term.var
        domain = self._term(term.domain, TYPE, frame.chop(var.level), rigid)
        if domain is None:
            return None
        body = self._term(term.body, TYPE, _Frame(var, var.level, domain, frame), rigid)
        return None if body is None else Pi(var, domain, body)

    def _function(self, term: Term, arrow: Pi, frame: _Frame, rigid: bool) -> Term | None:
        """The level of a λ's variable is that of the Π, whatever it was where the term came from."""
        var = term.var if isinstance(term, Lam) else fresh(arrow.var, self.budget)
        body = term.body if isinstance(term, Lam) else apply(term, [bare(var)], self.budget)
        admitted = self._term(body, arrow.body, _Frame(var, arrow.var.level, arrow.domain, frame), rigid)
        return None if admitted is None else Lam(var, admitted)

    def _root(self, term: Root, frame: _Frame, rigid: bool) -> Term | None:
        head = term.head
        if isinstance(head, Entry):
            admitted = self._arguments(term, 0, type_of(head), frame, rigid and head.strict)
            if admitted is None and not head.strict:
                return self._term(unfold(term, self.budget), UNKNOWN, frame, rigid)
            return admitted
        if isinstance(head, Meta):
            return self._flexible(head, term, frame, rigid)
        if isinstance(head, Free):
            if not self._is_low(head, frame) or (rigid and not head.fixed and self._raise(head, frame.floor)):
                return self._arguments(term, head.hidden, head.type, frame, rigid)
            if rigid and not head.fixed:
                return None
        elif isinstance(head, Var):
            binder = frame.visible(head)
            if binder is not None:
                return self._arguments(term, 0, binder.shape, frame, rigid)
        self.offender = head
        self.stuck = not rigid
        return None

    def _arguments(self, term: Root, exempt: int, shape: Term, frame: _Frame, rigid: bool) -> Term | None:
        if len(term.args) == 0:
            return term
        args = term.args.copy()
        for position in range(len(args)):
            arrow = shape_of(shape)
            if not isinstance(arrow, Pi):
                break
            if position >= exempt:
                admitted = self._term(args[position], arrow.domain, frame.chop(arrow.var.level), rigid)
                if admitted is None:
                    return None
                args[position] = admitted
            shape = arrow.body
        return root(term.head, args)

    def _flexible(self, meta: Meta, term: Root, frame: _Frame, rigid: bool) -> Term | None:
        """K[σ]. What a solution of K mentions stays in K[σ], unless σ holds a function that may drop its argument."""
        admitted = self._arguments(term, 0, raised_type(meta), frame, False)
        if admitted is not None and not self._is_low(meta, frame):
            return admitted
        self.stuck = True
        if not rigid or any(may_erase(arg, self.budget) for arg in term.args):
            return None
        if admitted is not None:
            return admitted if self._raise(meta, frame.floor) else None
        return self._term(term, UNKNOWN, frame, True) if self._restrict(meta, term.args, frame) else None

    def _restrict(self, meta: Meta, args: list[Term], frame: _Frame) -> bool:
        """K must do without an argument that is hidden here, and use each other at no more than its own level."""
        keep: list[bool] = []
        levels: list[int] = []
        is_lowered = False
        is_coerced = False
        is_renaming = True
        for position, entry in enumerate(meta.context.entries()):
            var = as_variable(args[position], self.budget)
            binder = None if var is None else frame.visible(var)
            is_renaming = is_renaming and var is not None
            keep.append(var is None or binder is not None)
            levels.append(entry.var.level if binder is None else min(entry.var.level, binder.level))
            is_lowered = is_lowered or levels[-1] < entry.var.level
            is_coerced = is_coerced or (binder is not None and not self._same_levels(binder.shape, entry.type))
        if False in keep:
            pruner = Pruner(None, [], self.trail, self.budget)
            is_pruned = pruner.prune(meta, keep)
            # A type that needs what is pruned may be that of an argument which K need not use.
            self.stuck = pruner.stuck or not is_renaming
            return is_pruned
        # A function that asks less of its argument than K believes could hide that K used a variable too high.
        return is_lowered and not is_coerced and self._lower(meta, levels)

    def _lower(self, meta: Meta, levels: list[int]) -> bool:
        budget = self.budget
        context = EMPTY
        sigma: Subst | None = None
        for position, entry in enumerate(meta.context.entries()):
            var, type = entry.var, substitute(entry.type, sigma, budget)
            if levels[position] < var.level:
                var = fresh(Var(var.name, levels[position], 0, var.bit), budget)
                sigma = Subst(entry.var, bare(var), sigma)
            context = Context(var, type, context)
        heir = Meta(meta.name, context, substitute(meta.type, sigma, budget), meta.rank, meta.origin)
        heir.level = meta.level
        heir.lowered = meta.lowered
        heir.chops = meta.chops
        meta.heir = heir
        meta.solution = root(heir, meta.identity)
        self.trail.append(meta)
        return self._own_type(heir)

    def _is_low(self, variable: Floating, frame: _Frame) -> bool:
        return variable.level < frame.floor and self.raisings is not None

    def _raise(self, variable: Floating, floor: int) -> bool:
        assert self.raisings is not None
        self.raisings.append(Raising(variable, len(self.trail)))
        variable.level = floor
        return self._own_type(variable)

    def _own_type(self, variable: Floating) -> bool:
        """The type of a variable of level n stands under a chop at n."""
        return self._term(raised_type(variable), TYPE, _Frame(None, variable.level, UNKNOWN, None), True) is not None

    def _same_levels(self, left: Term, right: Term) -> bool:
        """Of two types that have one shape."""
        left, right = shape_of(left), shape_of(right)
        if left is right or not isinstance(left, Pi) or not isinstance(right, Pi):
            return True
        self.budget.enter()
        same = left.var.level == right.var.level and self._same_levels(left.domain, right.domain)
        same = same and self._same_levels(left.body, right.body)
        self.budget.leave()
        return same


def changes_levels(args: list[Term], pattern: list[Term], identity: list[Term], budget: Budget) -> bool:
    """Whether inverting a pattern may put a variable where another level is asked. Never so in plain LF."""
    for position in range(len(args)):
        if variable_of(pattern[position]).level != variable_of(identity[position]).level:
            return True
        if args[position] is not pattern[position] and binds_above_zero(args[position], budget):
            return True
    return False


def binds_above_zero(expansion: Term, budget: Budget) -> bool:
    """An η-expansion such as λU¹. f U may give `f` a type with other levels than its own."""
    expansion = force(expansion, budget)
    budget.enter()
    found = False
    if isinstance(expansion, Lam):
        found = expansion.var.level > 0 or binds_above_zero(expansion.body, budget)
    elif isinstance(expansion, Root):
        head = expansion.head
        found = isinstance(head, Entry) and head.leveled
        for arg in expansion.args:
            found = found or binds_above_zero(arg, budget)
    budget.leave()
    return found
