"""Whether a branch is taken: some values of its variables make its patterns match and its equations hold.

Constructors, constants and variables under the identity or the empty substitution are matched at once, without
reading what a variable stands for. The rest is put off, and goes to the unifier if nothing else has clashed.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.programs.entries import SchemaEntry
from mlctt.programs.evaluation.closing import Closer, content, is_empty
from mlctt.programs.evaluation.errors import NoValue
from mlctt.programs.evaluation.values import Constructed, Environment, Product, Value
from mlctt.programs.inversion import as_path, start_of
from mlctt.programs.schemas import misfit
from mlctt.programs.terms import (
    ENV,
    ENVIRONMENT,
    PARAMETER,
    RENAMING,
    UNIT,
    E,
    Entries,
    MetaVariable,
    inside,
    is_form,
    normal,
    type_of_path,
    variable_in,
)
from mlctt.programs.tree import Boxed, Branch, Elimination, Instance, LocalVariable, Observe, Tuple, Use
from mlctt.programs.unify import RecordUnifier
from mlctt.raised.reduction import force, identical
from mlctt.raised.terms import HAS_ENVIRONMENT, HAS_META, UNKNOWN, Entry, Projection, Root, Term
from mlctt.syntax.beluga import tree as beluga
from mlctt.syntax.tree import Name

_STEPS_TO_UNIFY: Final = 200
"""Added to the unifier's own steps, which take longer than the machine's."""


@final
class ValueMatcher:
    """After a success, `environment` binds the variables of the branch, all but those that nothing determines."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.environment = Environment(None, UNKNOWN, None)
        self._put_off: list[tuple[Term, Term]] = []
        self._is_written = False

    def matches(self, branch: Branch, values: list[Value], environment: Environment) -> bool:
        """With fewer values than patterns, whether the branch may yet be taken."""
        self._begin(branch, environment)
        patterns = branch.patterns
        for position in range(min(len(patterns), len(values))):
            if not self._pattern(patterns[position], values[position]):
                return False
        return self._end(branch, len(values) >= len(patterns))

    def _begin(self, branch: Branch, environment: Environment) -> None:
        self.budget.spend(1 + len(branch.patterns))
        self.environment = environment
        self._is_written = isinstance(branch.where, beluga.Branch)
        if len(self._put_off) > 0:
            self._put_off = []

    def _end(self, branch: Branch, is_whole: bool) -> bool:
        if is_whole:
            for variable, solution in branch.equations:
                value = self.environment.find(variable)
                if not isinstance(value, Term):
                    self._put_off.append((solution, variable.occurrence()))
                elif not self._term(solution, value):
                    return False
        return len(self._put_off) == 0 or self._unify(is_whole)

    def _pattern(self, pattern: Elimination, value: Value) -> bool:
        if isinstance(pattern, LocalVariable):
            self.environment = Environment(pattern, value, self.environment)
            return True
        if isinstance(pattern, Boxed):
            return self._object(pattern.term, value)
        if isinstance(pattern, Instance):
            return self._object(pattern.term, value)
        if isinstance(pattern, Tuple):
            assert isinstance(value, Product)
            self.budget.spend(len(pattern.items))
            return all(self._pattern(pattern.items[k], value.items[k]) for k in range(len(pattern.items)))
        assert isinstance(value, Constructed)
        arguments = value.arguments
        self.budget.spend(len(arguments))
        if isinstance(pattern, Observe):
            is_same = pattern.observation is value.entry
            instances = pattern.instances
            return is_same and all(self._object(instances[k].term, arguments[k]) for k in range(len(arguments)))
        assert isinstance(pattern, Use)
        is_same = pattern.head is value.entry
        return is_same and all(self._pattern(pattern.spine[k], arguments[k]) for k in range(len(arguments)))

    def _object(self, pattern: Term, value: Value) -> bool:
        assert isinstance(value, Term)
        return self._term(content(pattern, self.budget), value)

    def _term(self, pattern: Term, value: Term) -> bool:
        """False only for a clash."""
        if pattern is value:
            return True
        self.budget.spend(1)
        if isinstance(pattern, Root):
            head = pattern.head
            if isinstance(head, MetaVariable):
                return self._variable(head, pattern, value)
            if isinstance(value, Root) and _is_constant(pattern):
                if head is value.head and len(pattern.args) == len(value.args):
                    return all(self._term(pattern.args[k], value.args[k]) for k in range(len(pattern.args)))
                if _is_constant(value) or isinstance(value.head, Projection):
                    return False
            elif isinstance(value, Root) and _is_constant(value) and _is_variable(pattern):
                return False
        self._put_off.append((pattern, value))
        return True

    def _variable(self, variable: MetaVariable, pattern: Root, value: Term) -> bool:
        sigma = ENVIRONMENT if len(pattern.args) == 0 else pattern.args[0]
        if len(pattern.args) < 2 and (sigma is ENVIRONMENT or (sigma is UNIT and value.mask & HAS_ENVIRONMENT == 0)):
            solution = None if variable.rigid else variable.solution
            if solution is not None:
                return self._term(solution, value)
            known = self.environment.find(variable)
            if isinstance(known, Term):
                if identical(known, value, self.budget):
                    return True
            elif not self._is_written or (variable.sort is not PARAMETER and variable.sort is not RENAMING):
                self.environment = Environment(variable, value, self.environment)
                return True
        if isinstance(value, Root) and _is_constant(value) and _is_variable(pattern):
            return False
        self._put_off.append((pattern, value))
        return True

    def _unify(self, is_whole: bool) -> bool:
        budget, environment = self.budget, self.environment
        budget.spend(_STEPS_TO_UNIFY)
        unifier = RecordUnifier(budget, None)
        unifier.unknowns.refines = True  # It lists what it makes. An instance has no rigid variable to refine.
        closer = Closer(budget, unifier.unknowns)
        pairs = [(closer.close(left, environment), closer.close(right, environment)) for left, right in self._put_off]
        parameters = [(variable, copy) for variable, copy in closer.copies.items() if variable.sort is PARAMETER]
        holds = all(unifier.unify(left, right) for left, right in pairs) and len(unifier.settle()) == 0
        holds = holds and all(_fits(variable, copy, unifier) for variable, copy in parameters)
        if not holds or len(unifier.settle()) > 0:
            for variable, _ in parameters:
                self._refuse_other_blocks(variable)
            return False
        if is_whole and unifier.pending is not None:
            raise NoValue(f"a pattern{environment.place()} has a substitution that matching cannot invert")
        for unknown in unifier.unknowns.made:
            if unknown.solution is None and unknown.is_record() and is_empty(unknown.type, budget):
                unifier.unknowns.assign(unknown, UNIT)
        for variable, copy in closer.copies.items():
            value = normal(copy.occurrence(), budget)
            if value.mask & HAS_META == 0:
                self.environment = Environment(variable, value, self.environment)
        return True

    def _refuse_other_blocks(self, parameter: MetaVariable) -> None:
        """A context may have larger blocks than its variable's schema says, and then `#p.k` names no field of them."""
        budget = self.budget
        base = variable_in(Entries(parameter.psi, budget).base)
        schema = None if base is None else base.schema
        psi = None if base is None else self.environment.find(base)
        if isinstance(schema, SchemaEntry) and isinstance(psi, Term) and is_form(force(parameter.type, budget), ENV):
            drop = misfit(psi, schema, RecordUnifier(budget, None), parameter.origin)
            if drop is not None and is_form(inside(Entries(psi, budget).entries[drop], budget), ENV):
                subject = f"`{parameter.name}`{self.environment.place()}"
                raise NoValue(
                    f"{subject} stands for a block of `{schema.name}`, but its context has blocks of another schema"
                )


def _is_constant(term: Root) -> bool:
    head = term.head
    return isinstance(head, Entry) and not head.defined


def _is_variable(pattern: Root) -> bool:
    """Whether every instance has a variable for its head."""
    start = start_of(pattern)
    head = start.head
    if isinstance(head, MetaVariable):
        return head.sort is PARAMETER and (start.args[0] is ENVIRONMENT or start.args[0] is UNIT)
    return head is E


def _fits(parameter: MetaVariable, copy: MetaVariable, unifier: RecordUnifier) -> bool:
    """A parameter has the type of its variable. As in Beluga, a written `#p` is a whole entry, and no projection."""
    path = as_path(copy.occurrence(), unifier.budget)
    if path is None:
        return True
    if isinstance(parameter.origin, Name) and len(path.args) == 1:
        record = path.args[0]
        if isinstance(record, Root) and isinstance(record.head, Projection):
            return False
    type = type_of_path(path, copy.psi, unifier.budget)
    return type is None or unifier.unify(copy.type, type)
