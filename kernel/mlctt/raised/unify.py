"""Higher-order pattern unification. An equation outside the pattern fragment waits until more is known.

It is exact, levels included: what it solves is most general, and a clash has no well-levelled solution.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.raised.levelling import Leveller, Raising, changes_levels
from mlctt.raised.lifting import type_of
from mlctt.raised.pruning import Pruner
from mlctt.raised.reduction import (
    Subst,
    as_variable,
    expose,
    force,
    fresh,
    goal_in,
    identical,
    instantiate,
    occurs,
    open_against,
    open_together,
    substitute,
    unfold,
    variable_of,
)
from mlctt.raised.terms import (
    EMPTY,
    HAS_ENVIRONMENT,
    HAS_FREE,
    HOLE,
    NEVER_OCCURS,
    UNKNOWN,
    Context,
    Entry,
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
from mlctt.syntax.tree import Node

SOLVED: Final = 0
CLASH: Final = 1
STUCK: Final = 2


@final
class Equation:
    """A link in the list of postponed equations, newest first. `cause` is whatever the caller wants back."""

    def __init__(self, left: Term, right: Term, cause: object, rest: Equation | None) -> None:
        self.left = left
        self.right = right
        self.cause = cause
        self.rest = rest


class Unifier:
    """To backtrack, note `len(trail)` and `pending`, and hand them to `undo`.

    While `lenient`, a definition whose body is unfinished may equal anything; `doubtful` tells that this was used.
    A caller that has no `fixed` variable, and infers the least levels afterwards, may turn `keeps_floors` off.
    Without `prunes_itself`, M[ρ] = M[σ] waits unless both are patterns, as it does in Twelf.
    When a variable last refused a solution, it became `refuser`, and `offender` what it could not mention.
    """

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.trail: list[Meta] = []
        self.pending: Equation | None = None
        self.cause: object = None
        self.lenient = False
        self.doubtful = False
        self.keeps_floors = True
        self.prunes_itself = True
        self.refuser: Meta | None = None
        self.offender: Head | None = None
        self._raisings: list[Raising] = []
        self._settled_at = 0

    def new_meta(self, name: str, context: Context, type: Term, rank: int, origin: Node, floor: int = 0) -> Term:
        """An unknown of any type: λs around a variable of atomic type."""
        type = expose(type, self.budget)
        inner = context
        while isinstance(type, Pi):
            inner = Context(fresh(type.var, self.budget), type.domain, inner)
            type = expose(instantiate(type.var, type.body, inner.term, self.budget), self.budget)
        meta = Meta(name, inner, type, rank, origin)
        if self.keeps_floors:
            meta.level = floor
        if inner is context:
            return meta.occurrence()
        meta.lowered = inner.size - context.size
        return inner.lambdas(meta.occurrence(), context)

    def saturate(
        self, head: Head, type: Term, context: Context, rank: int, origin: Node, floor: int = 0
    ) -> tuple[Term, Term]:
        """A head of the given type applied to unknowns, as many as it takes. Returns the type of that too.

        The unknown for a `hidden` argument is closed, and has only its binder's level for a floor.
        """
        hidden = head.hidden if isinstance(head, Free) else 0
        args: list[Term] = []
        sigma: Subst | None = None
        type = expose(type, self.budget)
        while isinstance(type, Pi):
            domain = substitute(type.domain, sigma, self.budget)
            name, level = type.var.name, type.var.level
            if len(args) < hidden:
                args.append(self.new_meta(name, EMPTY, domain, rank, origin, level))
            else:
                args.append(self.new_meta(name, context.chop(level), domain, rank, origin, max(floor, level)))
            if type.var.bit != NEVER_OCCURS:
                sigma = Subst(type.var, args[-1], sigma)
            type = expose(type.body, self.budget)
        return root(head, args), substitute(type, sigma, self.budget)

    def freeze(self, meta: Meta) -> Free:
        """Makes an unknown rigid, at the level of its floor, until that is undone."""
        free = Free(meta.name, raised_type(meta), 0, meta.origin)
        free.level = meta.level
        free.fixed = True
        meta.solution = root(free, meta.identity)
        self.trail.append(meta)
        return free

    def undo(self, mark: int, pending: Equation | None) -> None:
        trail = self.trail
        while len(trail) > mark:
            meta = trail.pop()
            meta.solution = None
            meta.heir = None
        raisings = self._raisings
        while len(raisings) > 0 and raisings[-1].mark > mark:
            raising = raisings.pop()
            raising.variable.level = raising.level
        self.pending = pending
        self._settled_at = min(self._settled_at, mark)

    def decide(self, left: Term, right: Term) -> int:
        """`SOLVED`; `STUCK`, if any equation still waits; or `CLASH`, which changes nothing."""
        mark, pending = len(self.trail), self.pending
        if self.unify(left, right) and len(self.settle()) == 0:
            return SOLVED if self.pending is None else STUCK
        self.undo(mark, pending)
        return CLASH

    def attempt(self, left: Term, right: Term) -> bool:
        """Unify, or change nothing."""
        mark, pending = len(self.trail), self.pending
        if self.unify(left, right):
            return True
        self.undo(mark, pending)
        return False

    def equations(self) -> list[Equation]:
        """Those that wait, oldest first."""
        found: list[Equation] = []
        equation = self.pending
        while equation is not None:
            found.append(equation)
            equation = equation.rest
        found.reverse()
        return found

    def settle(self) -> list[Equation]:
        """Retry the postponed equations for as long as that solves something. Returns, and drops, those that fail."""
        failed: list[Equation] = []
        while self.pending is not None and self._settled_at != len(self.trail):
            start = len(self.trail)
            waiting = self.equations()
            self.pending = None
            for equation in waiting:
                self.cause = equation.cause
                if not self.attempt(equation.left, equation.right):
                    failed.append(equation)
            self._settled_at = start
        return failed

    def unify(self, left: Term, right: Term) -> bool:
        """Both have one type. After a failure, some variables may be solved that should not be: see `attempt`."""
        budget = self.budget
        left = force(left, budget)
        right = force(right, budget)
        if left is right:
            return True
        budget.enter()
        if isinstance(left, Root) and isinstance(right, Root):
            result = self._unify_roots(left, right)
        elif left is UNKNOWN or right is UNKNOWN:
            result = True
        else:
            result = self._unify_binders(left, right)
        budget.leave()
        return result

    def _unify_binders(self, left: Term, right: Term) -> bool:
        budget = self.budget
        if isinstance(left, Lam) and isinstance(right, Lam):
            if left.var.name == "" and left.var.bit != HAS_ENVIRONMENT:
                left.var.name = right.var.name
            left, right = open_together(left.var, left.body, right.var, right.body, budget)
        elif isinstance(left, Lam):
            left, right = open_against(left, right, budget)
        elif isinstance(right, Lam):
            right, left = open_against(right, left, budget)
        elif isinstance(left, Pi) and isinstance(right, Pi):
            if left.var.level != right.var.level or left.var.arity != right.var.arity:
                return False
            if not self.unify(left.domain, right.domain):
                return False
            left, right = open_together(left.var, left.body, right.var, right.body, budget)
        elif isinstance(left, Root) and _height(left.head) > 0:
            left = unfold(left, budget)
        elif isinstance(right, Root) and _height(right.head) > 0:
            right = unfold(right, budget)
        else:
            return False
        return self.unify(left, right)

    def _unify_roots(self, left: Root, right: Root) -> bool:
        head, other = left.head, right.head
        if isinstance(head, Meta):
            if isinstance(other, Meta):
                return self._unify_metas(head, left, other, right)
            return self._unify_rigid(head, left, right)
        if isinstance(other, Meta):
            return self._unify_rigid(other, right, left)
        if head is other and len(left.args) == len(right.args):
            if isinstance(head, Entry) and not head.strict:
                return identical(left, right, self.budget) or self._unify_unfolded(left, right)
            for position in range(len(left.args)):
                if not self.unify(left.args[position], right.args[position]):
                    return self._excuse(head)
            return True
        return self._unify_unfolded(left, right)

    def _unify_unfolded(self, left: Root, right: Root) -> bool:
        """The higher definition unfolds first, since it may lead to the lower."""
        left_height, right_height = _height(left.head), _height(right.head)
        if left_height == 0 and right_height == 0:
            return self._excuse(left.head) or self._excuse(right.head)
        return self.unify(
            unfold(left, self.budget) if left_height >= right_height else left,
            unfold(right, self.budget) if right_height >= left_height else right,
        )

    def _excuse(self, head: Head) -> bool:
        if self.lenient and isinstance(head, Entry) and head.unfinished:
            self.doubtful = True
            return True
        return False

    def _unify_rigid(self, meta: Meta, flexible: Root, rigid: Root) -> bool:
        """If only a part of the solution has to wait, its head is settled now and the arguments are unified apart."""
        outcome = self._solve(meta, flexible.args, rigid)
        head = rigid.head
        if outcome != SOLVED and isinstance(head, Entry) and not head.strict:
            return self.unify(flexible, unfold(rigid, self.budget))  # It only looked rigid.
        if outcome != STUCK:
            return outcome == SOLVED
        pattern = self._pattern(flexible.args)
        # To copy a variable of the context around the unknown itself might never end.
        if pattern is None or meta.rank == HOLE or (self.offender is meta and isinstance(head, Var)):
            return self._conclude(STUCK, flexible, rigid)
        type: Term = UNKNOWN
        if isinstance(head, Entry):
            type = type_of(head)
        elif isinstance(head, Free):
            type = head.type
        else:
            for position, entry in enumerate(meta.context.entries()):
                if variable_of(pattern[position]) is rigid.head:
                    head, type = entry.var, entry.type
        imitation, type = self.saturate(head, type, meta.context, meta.rank, meta.origin, meta.level)
        outcome = self._assign(meta, imitation, isinstance(head, Free) and head.level < meta.level)
        if outcome != SOLVED:
            return self._conclude(outcome, flexible, rigid)
        if len(meta.chops) > 0 and isinstance(imitation, Root):
            for part in [goal_in(arg, self.budget) for arg in imitation.args]:
                if part is not None:
                    part.chops = meta.chops
        return self.unify(type, meta.type) and self.unify(flexible, rigid)

    def _unify_metas(self, meta: Meta, left: Root, other: Meta, right: Root) -> bool:
        if meta is other:
            return self._unify_same(meta, left, right)
        # Of equal ranks, solving the one with the larger context needs no pruning.
        if meta.rank > other.rank or (meta.rank == other.rank and meta.context.size < other.context.size):
            meta, left, other, right = other, right, meta, left
        mark = len(self.trail)
        outcome = self._solve(meta, left.args, right)
        if outcome == STUCK and len(self.trail) == mark:
            outcome = self._solve(other, right.args, left)
        return self._conclude(outcome, left, right)

    def _unify_same(self, meta: Meta, left: Root, right: Root) -> bool:
        """M[ρ] = M[ρ′] holds exactly when M ignores the positions where they differ.

        If only ρ is a pattern, M must still ignore each variable of ρ that the other side lacks.
        """
        budget = self.budget
        if left.args is right.args or identical(left, right, budget):
            return True
        lefts, rights = self._pattern(left.args), self._pattern(right.args)
        if lefts is not None and rights is not None:
            keep = [variable_of(lefts[i]) is variable_of(rights[i]) for i in range(len(lefts))]
        elif lefts is not None and self.prunes_itself:
            keep = [occurs(variable_of(arg), right, budget) for arg in lefts]
        elif rights is not None and self.prunes_itself:
            keep = [occurs(variable_of(arg), left, budget) for arg in rights]
        else:
            keep = []
        if False not in keep:
            return self._same_arguments(left, right) or self._conclude(STUCK, left, right)
        pruner = Pruner(meta, [], self.trail, budget)
        if pruner.prune(meta, keep):
            return self.unify(left, right)
        return self._conclude(STUCK if pruner.stuck or lefts is None or rights is None else CLASH, left, right)

    def _same_arguments(self, left: Root, right: Root) -> bool:
        """Equal up to definitions, with nothing solved to make them so."""
        mark, pending = len(self.trail), self.pending
        same = all(self.unify(left.args[i], right.args[i]) for i in range(len(left.args)))
        same = same and len(self.trail) == mark and self.pending is pending
        self.undo(mark, pending)
        return same

    def _solve(self, meta: Meta, args: list[Term], term: Term) -> int:
        """M[ρ] = N gives M := [ρ⁻¹]N."""
        identity = meta.identity
        pattern = args if args is identity else self._pattern(args)
        if pattern is None:
            return STUCK
        is_doubted = meta.level > 0 and self.keeps_floors
        if term.mask | HAS_FREE != HAS_FREE:
            pruner = Pruner(meta, pattern, self.trail, self.budget)
            admitted = pruner.admit(term, True)
            if admitted is None:
                self.refuser, self.offender = meta, pruner.offender
                return STUCK if pruner.stuck else CLASH
            term = admitted if pattern is identity else self._invert(pattern, identity, admitted)
        if pattern is not identity and term.mask != 0:
            is_doubted = is_doubted or changes_levels(args, pattern, identity, self.budget)
        return self._assign(meta, term, is_doubted)

    def _assign(self, meta: Meta, term: Term, is_doubted: bool) -> int:
        """M := N, where N is in scope. Its levels are checked if they are doubted."""
        meta.solution = term
        self.trail.append(meta)
        if not is_doubted:
            return SOLVED
        mark = len(self.trail) - 1
        leveller = Leveller(self.trail, self._raisings if self.keeps_floors else None, self.budget)
        meta.solution = leveller.solution(meta, term)
        if meta.solution is not None:
            return SOLVED
        self.undo(mark, self.pending)
        self.refuser, self.offender = meta, leveller.offender
        return STUCK if leveller.stuck else CLASH

    def _invert(self, pattern: list[Term], identity: list[Term], term: Term) -> Term:
        sigma: Subst | None = None
        for position in range(len(pattern)):
            if pattern[position].mask & term.mask and pattern[position] is not identity[position]:
                sigma = Subst(variable_of(pattern[position]), identity[position], sigma)
        return substitute(term, sigma, self.budget)

    def _pattern(self, args: list[Term]) -> list[Term] | None:
        """The arguments as bare variables, if they are distinct bound variables."""
        pattern = args
        seen = 0
        for position in range(len(args)):
            arg = args[position]
            var = as_variable(arg, self.budget)
            if var is None:
                return None
            if seen & var.bit:
                self.budget.spend(position >> 4)
                for earlier in range(position):
                    if variable_of(pattern[earlier]) is var:
                        return None
            seen |= var.bit
            if not isinstance(arg, Root) or arg.head is not var:
                if pattern is args:
                    pattern = args.copy()
                pattern[position] = bare(var)
        return pattern

    def _conclude(self, outcome: int, left: Term, right: Term) -> bool:
        if outcome == STUCK:
            self.pending = Equation(left, right, self.cause, self.pending)
        return outcome != CLASH


def _height(head: Head) -> int:
    if isinstance(head, Entry) and head.constant is not None:
        return head.constant.height
    return 0
