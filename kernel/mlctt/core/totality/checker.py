"""A group of functions is total: well typed, covering, terminating, and made only of what is total."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError
from mlctt.core.programs.checker import ProgramChecker
from mlctt.core.programs.expressions import Binder, Boxed, Branch, Case, Expression, Fun, Instance
from mlctt.core.programs.objects import occurrence
from mlctt.core.programs.terms import ARROW, CTYPE, FUNCTION, Global, extend, parts
from mlctt.core.substitution import Substitution, substitute
from mlctt.core.terms import Constant, Pi, Term
from mlctt.core.totality.certificates import Tree
from mlctt.core.totality.coverage import CoverageChecker
from mlctt.core.totality.instances import check_instance
from mlctt.core.totality.subordination import DeclaredConstants
from mlctt.core.totality.termination import Calls


@final
class TotalDefinition:
    """`trees` has one for each `case` and `fun` that is more than a binding. That of a `case` has its first binder."""

    def __init__(
        self,
        function: Global,
        body: Expression,
        measure: list[tuple[str, int]],
        trees: dict[Expression, tuple[Binder, Tree]],
    ) -> None:
        self.function = function
        self.body = body
        self.measure = measure
        self.trees = trees


def assume_total(function: Global) -> None:
    function.trusts = frozenset([function.name])


def check_total(
    group: list[TotalDefinition], declared: Callable[[Constant], list[Constant]], poll: Callable[[], None] | None
) -> None:
    """Afterwards each function has what it `trusts`, and `rests_on` the families as they are now."""
    functions = [definition.function for definition in group]
    measures = {definition.function: definition.measure for definition in group}
    if len(measures) < len(group) or any(each.role != FUNCTION or each.trusts is not None for each in functions):
        raise KernelError("a function has one definition")
    signature = DeclaredConstants(declared)
    uses: set[Global] = set()
    for definition in group:
        budget = Budget(poll)
        checker = TotalityChecker(definition.trees, signature, budget)
        checker.check(definition.body, definition.function.classifier)
        uses |= checker.used
        calls = Calls(definition.function, definition.body, functions, budget).found
        if not all(call.is_smaller(measures) for call in calls):
            raise KernelError("a call is not smaller")
    trusts: set[str] = set()
    rests_on: dict[Constant, int] = dict(signature.asked)
    for used in uses.difference(functions):
        if used.trusts is None or any(len(declared(a)) != count for a, count in used.rests_on.items()):
            raise KernelError(f"`{used.name}` is not total, or a family has grown since")
        trusts |= used.trusts
        rests_on.update(used.rests_on)
    for function in functions:
        function.trusts, function.rests_on = frozenset(trusts), rests_on


@final
class TotalityChecker(ProgramChecker):
    """Typing, and beside it coverage. `used` collects the functions and values."""

    def __init__(
        self, trees: dict[Expression, tuple[Binder, Tree]], signature: DeclaredConstants, budget: Budget
    ) -> None:
        super().__init__(budget, False)
        self.trees = trees
        self.signature = signature
        self.used: set[Global] = set()

    def at_global(self, constant: Global) -> None:
        if constant.datatype is None:
            self.used.add(constant)
        elif not constant.datatype.is_sound:
            raise KernelError(f"the type of `{constant.name}` is not sound")

    def at_object(self, instance: Instance, type: Term) -> None:
        if self.bound is None:
            check_instance(self.objects, instance, type)

    def at_branches(self, expression: Fun | Case, type: Term) -> None:
        branches = expression.branches
        if any(self._binds_only(branch, type) for branch in branches[:1]):
            return
        if expression not in self.trees:
            raise KernelError("a `case` or `fun` has no tree of splits")
        binder, tree = self.trees[expression]
        coverage = CoverageChecker(self.objects, self.signature, branches, type)
        coverage.around = self.locals
        if isinstance(expression, Case):
            scrutinee = expression.scrutinee
            # It must choose a branch at once, so it is given no more arguments, and no observation.
            domain, coverage.result = parts(type, ARROW, 2)[0], CTYPE
            coverage.spine.append(scrutinee if isinstance(scrutinee, Boxed) else coverage.bind(binder, domain))
        coverage.check(tree)

    def _binds_only(self, branch: Branch, type: Term) -> bool:
        """Its patterns are its variables, in order, each of just the type that it is given."""
        waiting = branch.variables[::-1]
        sigma: Substitution | None = None
        for pattern in branch.patterns:
            if isinstance(pattern, Binder):
                type = parts(type, ARROW, 2)[1]
                continue
            if len(waiting) == 0 or not isinstance(pattern, (Instance, Boxed)):
                return False
            variable = waiting.pop()
            domain = type.declaration.type if isinstance(type, Pi) else parts(type, ARROW, 2)[0]
            if not self.objects.equal(variable.classifier, substitute(domain, sigma, self.budget)):
                return False
            if not self.objects.equal(pattern.term, occurrence(variable)):
                return False
            if isinstance(type, Pi):
                sigma = extend(sigma, pattern.term)
            type = type.body if isinstance(type, Pi) else parts(type, ARROW, 2)[1]
        return len(waiting) == 0 and len(branch.equations) == 0
