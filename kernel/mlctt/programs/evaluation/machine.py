"""Call by value, with environments and an explicit stack, on which a tail call takes no room."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mlctt.core.budget import MAX_DEPTH, Budget
from mlctt.core.errors import LimitError
from mlctt.programs.entries import CONSTRUCTOR, VALUE, ProgramEntry
from mlctt.programs.evaluation.closing import Closer, content
from mlctt.programs.evaluation.errors import NoValue
from mlctt.programs.evaluation.matching import ValueMatcher
from mlctt.programs.evaluation.values import STEPS_TO_BUILD, Constructed, Environment, FunctionClosure, Product, Value
from mlctt.programs.tree import Boxed, Case, Elimination, Expression, Fun, Instance, LocalVariable, Observe, Tuple, Use
from mlctt.programs.unknowns import MetaVariables
from mlctt.raised.terms import UNKNOWN, Term

MAX_RUN_STEPS: Final = 10_000_000
"""A step reads one node of a program, a pattern or a term."""
MAX_FRAMES: Final = 10 * MAX_DEPTH

_NO_VALUES: Final[list[Value]] = []


def evaluate(
    expression: Expression,
    poll: Callable[[], None] | None,
    called: Callable[[ProgramEntry], None],
    max_steps: int = MAX_RUN_STEPS,
) -> Value:
    """Raises `NoValue`, or what `poll` or `called` raise. Needs a deep stack, for the terms in boxes.

    `called` hears once of each function or value whose body is read, before it is read. An earlier `let` is not
    run again: its entry has its value.
    """
    budget = Budget(poll, max_steps)
    try:
        return _Machine(expression, budget, called).run()
    except LimitError as error:
        if budget.steps > max_steps:
            raise NoValue(f"it ran out of steps, of which it may take {max_steps:,}") from None
        raise NoValue(str(error)) from None


@final
class _Frame:
    """What waits for a value: a `Case`; a `Use` or `Tuple` that has the `values` of its first items; the entry whose
    value it is; or, with no `node`, more `values` to apply it to.
    """

    def __init__(self, node: object, environment: Environment, values: list[Value], rest: _Frame | None) -> None:
        self.node = node
        self.environment = environment
        self.values = values
        self.rest = rest
        self.depth: int = 1 if rest is None else rest.depth + 1


@final
class _Machine:
    """A method that returns no value has set the `expression` and `environment` with which to go on."""

    def __init__(self, expression: Expression, budget: Budget, called: Callable[[ProgramEntry], None]) -> None:
        self.expression = expression
        self.environment = Environment(None, UNKNOWN, None)
        self.stack: _Frame | None = None
        self.budget = budget
        self.called = called
        self.closer = Closer(budget, None)
        self.matcher = ValueMatcher(budget)
        self.globals: dict[ProgramEntry, Value | None] = {}

    def run(self) -> Value:
        while True:
            value = self._evaluate(self.expression, self.environment)
            while value is not None:
                frame = self.stack
                if frame is None:
                    return value
                self.stack = frame.rest
                value = self._resume(frame, value)

    def _evaluate(self, expression: Expression, environment: Environment) -> Value | None:
        self.budget.spend(1)
        if isinstance(expression, Use):
            return self._use(expression, environment, [])
        if isinstance(expression, Case):
            value = self._at_once(expression.scrutinee, environment)
            if value is None:
                self._push(expression, environment, _NO_VALUES)
                self._go(expression.scrutinee, environment)
            else:
                self._select(expression, value, environment)
            return None
        if isinstance(expression, Tuple):
            return self._tuple(expression, environment, [])
        value = self._at_once(expression, environment)
        if value is None:
            raise NoValue(f"it reaches a hole{environment.place()}")
        return value

    def _resume(self, frame: _Frame, value: Value) -> Value | None:
        node = frame.node
        if isinstance(node, Case):
            self._select(node, value, frame.environment)
            return None
        if isinstance(node, Use):
            frame.values.append(value)
            return self._use(node, frame.environment, frame.values)
        if isinstance(node, Tuple):
            frame.values.append(value)
            return self._tuple(node, frame.environment, frame.values)
        if isinstance(node, ProgramEntry):
            self.globals[node] = value
        return self._apply(value, frame.values)

    def _go(self, expression: Expression, environment: Environment) -> None:
        self.expression = expression
        self.environment = environment

    def _push(self, node: object, environment: Environment, values: list[Value]) -> None:
        frame = self.stack = _Frame(node, environment, values, self.stack)
        if frame.depth > MAX_FRAMES:
            raise NoValue(f"its calls are nested more than {MAX_FRAMES:,} deep{environment.place()}")

    def _at_once(self, item: Elimination, environment: Environment) -> Value | None:
        """The value of what calls nothing."""
        self.budget.spend(1)
        if isinstance(item, Use):
            head = item.head
            return environment.find(head) if isinstance(head, LocalVariable) and len(item.spine) == 0 else None
        if isinstance(item, Boxed):
            return self._object(item.term, environment)
        if isinstance(item, Instance):
            return self._object(item.term, environment)
        if isinstance(item, Fun):
            self.budget.spend(STEPS_TO_BUILD)
            return FunctionClosure(item, environment, _NO_VALUES)
        if isinstance(item, Observe):
            return Constructed(item.observation, [self._object(each.term, environment) for each in item.instances])
        return None

    def _object(self, term: Term, environment: Environment) -> Term:
        return self.closer.close(content(term, self.budget), environment)

    def _gather(self, node: Expression, item: Elimination, environment: Environment, values: list[Value]) -> bool:
        """Appends the value of an item, or has the node wait for it."""
        value = self._at_once(item, environment)
        if value is None:
            assert isinstance(item, Expression)
            self._push(node, environment, values)
            self._go(item, environment)
            return False
        values.append(value)
        return True

    def _tuple(self, node: Tuple, environment: Environment, values: list[Value]) -> Value | None:
        while len(values) < len(node.items):
            if not self._gather(node, node.items[len(values)], environment, values):
                return None
        self.budget.spend(STEPS_TO_BUILD)
        return Product(values)

    def _use(self, node: Use, environment: Environment, values: list[Value]) -> Value | None:
        while len(values) < len(node.spine):
            if not self._gather(node, node.spine[len(values)], environment, values):
                return None
        head = node.head
        if isinstance(head, ProgramEntry):
            known = self.globals.get(head)
            return self._global(head, values) if known is None else self._apply(known, values)
        if isinstance(head, LocalVariable):
            function = environment.find(head)
            assert function is not None
            return self._apply(function, values)
        if len(values) > 0:
            self._push(None, environment, values)
        self._go(head.expression, environment)
        return None

    def _global(self, entry: ProgramEntry, values: list[Value]) -> Value | None:
        if entry.role == CONSTRUCTOR:
            self.budget.spend(STEPS_TO_BUILD)
            return Constructed(entry, values)
        if entry not in self.globals:
            self.globals[entry] = None
            self.called(entry)
        body = entry.body
        if not isinstance(body, Expression):
            raise NoValue(f"it uses `{entry.name}`, which has an error or is unfinished")
        if entry.role == VALUE:
            value = entry.value
            if not isinstance(value, (Term, Constructed, Product, FunctionClosure)):
                raise NoValue(f"it uses `{entry.name}`, which has none")
            self.globals[entry] = value
            return self._apply(value, values)
        environment = Environment(entry, UNKNOWN, None)
        self._push(entry, environment, values)
        self._go(body, environment)
        return None

    def _apply(self, function: Value, values: list[Value]) -> Value | None:
        if len(values) == 0:
            return function
        if isinstance(function, Constructed):
            self.budget.spend(STEPS_TO_BUILD)
            return Constructed(function.entry, function.arguments + values)
        assert isinstance(function, FunctionClosure)
        if len(function.arguments) > 0:
            values = function.arguments + values
        matcher, environment = self.matcher, function.environment
        for branch in function.function.branches:
            if matcher.matches(branch, values, environment):
                count = len(branch.patterns)
                if len(values) < count:
                    self.budget.spend(STEPS_TO_BUILD)
                    return FunctionClosure(function.function, environment, values)
                if len(values) > count:
                    self._push(None, environment, values[count:])
                self._go(branch.body, matcher.environment)
                return None
        owner = environment.owner()
        if owner is not None and owner.body is function.function:
            raise NoValue("no branch matches", Constructed(owner, values))
        raise NoValue(f"no branch of a `fun`{environment.place()} matches its arguments")

    def _select(self, node: Case, value: Value, environment: Environment) -> None:
        matcher, values = self.matcher, [value]
        for branch in node.branches:
            if matcher.matches(branch, values, environment):
                self._go(branch.body, matcher.environment)
                return
        type = Closer(self.budget, MetaVariables([], self.budget)).close(node.type, environment)
        raise NoValue(f"no branch{environment.place()} matches", value, type)
