"""What a program may call: constructors, functions and hypotheses, by what they take and give."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.printing.naming import Names
from mlctt.programs.constants import classifier
from mlctt.programs.entries import DATATYPE, ProgramEntry, constants_of
from mlctt.programs.scopes import may_lack_constants
from mlctt.programs.terms import ARROW, BOX, CONTEXT, PARAMETER, domain_of, is_form, is_implicit, part
from mlctt.prover.shapes import Shape, body_of, head_of, size_of
from mlctt.raised.reduction import force
from mlctt.raised.terms import EMPTY, NO_ARGS, Entry, Head, Pi, Root, Term
from mlctt.signature.resolution import Clause
from mlctt.signature.scope import Scope
from mlctt.syntax.notations import BELUGA

Demand = tuple[int, int, int]
"""An argument of the callee, one of the caller, and how the first must compare to the second."""


def is_function(type: Term) -> bool:
    return isinstance(type, Pi) or is_form(type, ARROW)


def has_known_cases(head: Head | None, scope: Scope) -> bool:
    """Not if a constructor is broken, or a broken declaration may have been meant for one."""
    if isinstance(head, ProgramEntry):
        return head.complete and all(each.complete for each in head.constructors)
    if not isinstance(head, Entry):
        return True
    return not may_lack_constants(head, scope) and all(each.complete for each in constants_of(head, scope))


@final
class TypeShape:
    """The family of a box, or else the head of a type, with its indices."""

    def __init__(self, type: Term, budget: Budget) -> None:
        type = force(type, budget)
        self.head: Head | None = None
        self.indices = NO_ARGS
        if is_form(type, BOX) or is_form(type, PARAMETER):
            shape = Shape(body_of(part(type, 1), budget), budget)
            self.head, self.indices = shape.family, shape.indices
        elif isinstance(type, Root):
            self.head = type.head
            self.indices = type.args if isinstance(type.head, Entry) else NO_ARGS

    def size(self, budget: Budget) -> int:
        return sum([size_of(index, budget) for index in self.indices])


@final
class Function:
    """An induction hypothesis has `demands`. A call may start from a fact at one of its `triggers`.

    `arity` counts the arguments that are written, except contexts.
    """

    def __init__(self, name: str, type: Term, weight: int, demands: list[Demand], budget: Budget) -> None:
        self.name = name
        self.type = type
        self.weight = weight
        self.demands = demands
        self.triggers: list[tuple[int, TypeShape]] = []
        plain: list[tuple[int, TypeShape]] = []
        self.arity = position = 0
        type = force(type, budget)
        while isinstance(type, Pi) or is_form(type, ARROW):
            shape = TypeShape(domain_of(type) if isinstance(type, Pi) else part(type, 0), budget)
            if len(demands) > 0:
                self.triggers.extend([(position, shape)] if position == demands[-1][0] else [])
            elif not is_implicit(type) and isinstance(shape.head, Entry):
                (self.triggers if len(shape.indices) > 0 else plain).append((position, shape))
            self.arity += int(not is_implicit(type) and shape.head is not CONTEXT)
            type = force(type.body if isinstance(type, Pi) else part(type, 1), budget)
            position += 1
        self.result = TypeShape(type, budget)
        self.takes_terms = len(self.triggers) == 0
        self.triggers = self.triggers or plain[:1]


@final
class FunctionLibrary:
    """`functions` are the lightest first. If it `is_order_checked`, Beluga looks at each recursive call."""

    def __init__(self, scope: Scope, budget: Budget) -> None:
        self.scope = scope
        self.budget = budget
        self.functions: list[Function] = []
        self.is_order_checked = False
        self._names = Names(scope, BELUGA, [], EMPTY)
        self._clauses: dict[Entry, list[Clause]] = {}
        self._constructors: dict[Entry, list[Function]] = {}
        self._producers: dict[Head | None, list[Function]] = {}
        self._consumers: dict[Head | None, list[tuple[Function, int, TypeShape]]] = {}

    def add(self, entry: ProgramEntry, weight: int, demands: list[Demand]) -> None:
        """Call it in the order of weights."""
        name = self._name(entry)
        if name is not None:
            function = Function(name, entry.type, weight, demands, self.budget)
            self.functions.append(function)
            self._producers.setdefault(function.result.head, []).append(function)
            for position, shape in function.triggers:
                self._consumers.setdefault(shape.head, []).append((function, position, shape))

    def drop_last(self, words: set[str]) -> bool:
        """The heaviest function that is among the words, if there is one."""
        for function in reversed(self.functions):
            if function.name in words:
                self.functions.remove(function)
                self._producers[function.result.head].remove(function)
                for ports in self._consumers.values():
                    ports[:] = [port for port in ports if port[0] is not function]
                return True
        return False

    def producers(self, head: Head | None) -> list[Function]:
        return self._producers.get(head, [])

    def consumers(self, head: Head | None) -> list[tuple[Function, int, TypeShape]]:
        return self._consumers.get(head, [])

    def clauses(self, family: Entry) -> list[Clause]:
        """The constants of a family of LF, those with the fewest premises first."""
        if family not in self._clauses:
            named = [each for each in constants_of(family, self.scope) if each.complete and self._name(each)]
            found = self._clauses[family] = [Clause(each, classifier(each), self.budget) for each in named]
            found.sort(key=lambda clause: len(clause.premises))
        return self._clauses[family]

    def constructors(self, datatype: ProgramEntry) -> list[Function]:
        if datatype not in self._constructors:
            names = [(self._name(each), each) for each in datatype.constructors if datatype.role == DATATYPE]
            found = [Function(name, each.type, 1, [], self.budget) for name, each in names if name and each.complete]
            self._constructors[datatype] = found
        return self._constructors[datatype]

    def is_recursive(self, head: Head | None) -> bool:
        return len(self._recursive_rules(head)) > 0

    def is_closed_by_rule(self, head: Head | None) -> bool:
        """Whether a rule such as transitivity concludes any instance from others, so that a split tells nothing."""
        for clause in self._recursive_rules(head):
            heads = {head_of(index, self.budget) for index in clause.indices}
            if len(heads) == len(clause.indices) and all(each in clause.variables for each in heads):
                return True
        return False

    def _recursive_rules(self, head: Head | None) -> list[Clause]:
        clauses = self.clauses(head) if isinstance(head, Entry) and head.is_family else []
        return [it for it in clauses if any(Shape(each.domain, self.budget).family is head for each in it.binders)]

    def is_empty(self, head: Head | None) -> bool:
        if isinstance(head, ProgramEntry):
            return head.role == DATATYPE and len(head.constructors) == 0 and head.complete
        return isinstance(head, Entry) and len(self.clauses(head)) == 0 and self._has_no_constant(head)

    def _has_no_constant(self, family: Entry) -> bool:
        return len(constants_of(family, self.scope)) == 0 and has_known_cases(family, self.scope)

    def _name(self, entry: Entry) -> str | None:
        """As the head of an application. One that is shadowed has none."""
        name = self._names.of(entry)
        return None if name.startswith("%") else name if self._names.fixity(entry) is None else f"({name})"
