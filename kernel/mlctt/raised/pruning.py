"""Whether a term can be the solution of a variable: the scope check, the occurs check, and pruning.

A variable made under a chop has only the chopped context, so the scope check keeps out the bound variables that the
chop hides. What else levels ask of a solution is left to `levelling`.
"""

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.raised.reduction import as_variable, force, may_erase, unfold
from mlctt.raised.terms import EMPTY, HAS_FREE, Context, Entry, Head, Lam, Meta, Pi, Root, Term, Var, root

_CHOPS_KEPT: Final = 4


class Admission:
    """The traversal of a scope check. A subclass says what becomes of a head. `inner` has the binders passed."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.inner = EMPTY
        self.stuck = False

    def admit(self, term: Term, rigid: bool) -> Term | None:
        """The same term without the offending variables, if there is one."""
        if term.mask | HAS_FREE == HAS_FREE:
            return term
        budget = self.budget
        term = force(term, budget)
        budget.enter()
        result: Term | None = term
        if isinstance(term, Root):
            result = self._admit_root(term, rigid)
        elif isinstance(term, Lam):
            body = self._admit_under(term.var, term.body, rigid)
            result = None if body is None else term if body is term.body else Lam(term.var, body)
        elif isinstance(term, Pi):
            domain = self.admit(term.domain, rigid)
            body = None if domain is None else self._admit_under(term.var, term.body, rigid)
            result = None if domain is None or body is None else Pi(term.var, domain, body)
        budget.leave()
        return result

    def _admit_under(self, var: Var, body: Term, rigid: bool) -> Term | None:
        outer = self.inner
        self.inner = Context(var, body, outer)
        admitted = self.admit(body, rigid)
        self.inner = outer
        return admitted

    def _admit_root(self, term: Root, rigid: bool) -> Term | None:
        raise NotImplementedError

    def _admit_all(self, args: list[Term], rigid: bool) -> list[Term] | None:
        """The same list, if nothing in it changes."""
        result = args
        for position in range(len(args)):
            arg = args[position]
            admitted = self.admit(arg, rigid)
            if admitted is None:
                return None
            if admitted is not arg:
                if result is args:
                    result = args.copy()
                result[position] = admitted
        return result

    def _is_inner(self, var: Var) -> bool:
        return self.inner.find(var) is not EMPTY


@final
class Pruner(Admission):
    """Admits terms into a solution of `target` that may mention the variables `allowed`.

    A refusal is `stuck` if the offender stands among the arguments of an unsolved variable, which may yet drop it.
    The `offender` is a variable that is not allowed, or the target itself.
    """

    def __init__(self, target: Meta | None, allowed: list[Term], trail: list[Meta], budget: Budget) -> None:
        super().__init__(budget)
        self.target = target
        self.allowed = allowed
        self.trail = trail
        self.offender: Head | None = None
        self._under_allowed = 0

    def prune(self, meta: Meta, keep: list[bool]) -> bool:
        """Replace `meta` by a variable over part of its context, whose types must do without the rest."""
        inside = Pruner(self.target, [], self.trail, self.budget)
        context = EMPTY
        lowered = 0
        for position, entry in enumerate(meta.context.entries()):
            if keep[position]:
                domain = inside.admit(entry.type, True)
                if domain is None:
                    self.stuck = inside.stuck
                    return False
                context = entry if entry.rest is context else Context(entry.var, domain, context)
                inside.allowed.append(entry.term)
                lowered += int(position >= len(keep) - meta.lowered)
        type = inside.admit(meta.type, True)
        if type is None:
            self.stuck = inside.stuck
            return False
        heir = Meta(meta.name, context, type, meta.rank, meta.origin)
        heir.level = meta.level
        heir.lowered = lowered
        heir.chops = meta.chops
        if self.target is not None and len(self.target.chops) > 0:
            heir.chops = (self.target.chops + meta.chops)[:_CHOPS_KEPT]
        meta.heir = heir
        meta.solution = heir.occurrence()
        self.trail.append(meta)
        return True

    def _admit_root(self, term: Root, rigid: bool) -> Term | None:
        head = term.head
        if isinstance(head, Meta):
            if head is not self.target:
                return term if term.args is self.allowed else self._admit_flexible(head, term, rigid)
            # M[f] = f M[λx. c] has the solution f c, in spite of the occurs check.
            if rigid and self._under_allowed > 0 and any(may_erase(arg, self.budget) for arg in term.args):
                rigid = False
        elif isinstance(head, Entry) and not head.strict:
            admitted = self._admit_arguments(term, False)
            return self.admit(unfold(term, self.budget), rigid) if admitted is None else admitted
        elif not isinstance(head, Var) or self._is_inner(head):
            return self._admit_arguments(term, rigid)
        elif self._is_allowed(head):
            self._under_allowed += 1
            admitted = self._admit_arguments(term, rigid)
            self._under_allowed -= 1
            return admitted
        self.offender = head
        self.stuck = not rigid
        return None

    def _admit_flexible(self, meta: Meta, term: Root, rigid: bool) -> Term | None:
        admitted = self._admit_arguments(term, False)
        if admitted is not None or not rigid:
            return admitted
        keep: list[bool] = []
        for arg in term.args:
            var = as_variable(arg, self.budget)
            if var is None:
                return None
            keep.append(self._is_inner(var) or self._is_allowed(var))
        return force(term, self.budget) if self.prune(meta, keep) else None

    def _admit_arguments(self, term: Root, rigid: bool) -> Term | None:
        args = self._admit_all(term.args, rigid)
        return None if args is None else term if args is term.args else root(term.head, args)

    def _is_allowed(self, var: Var) -> bool:
        return any(isinstance(allowed, Root) and allowed.head is var for allowed in self.allowed)
