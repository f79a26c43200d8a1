"""Runs the kernel's own expressions, so that a body that exists only in an export can be tried. Terms are closed."""

from mlctt.core.programs.expressions import Annotated, Binder, Boxed, Case, Fun, Instance, Observe, Tuple, Use
from mlctt.core.programs.terms import MetaVariable
from mlctt.core.terms import Lambda


class Stuck(Exception):
    pass


class Machine:
    """A value is a tuple of its head and its parts. The head of a function is its `Fun`, with its variables."""

    def __init__(self, bodies, steps=20_000):
        self.bodies, self.steps = bodies, steps

    def run(self, expression, known):
        self.steps -= 1
        if self.steps < 0:
            raise Stuck("out of steps")
        match expression:
            case Boxed() | Instance():
                return self._term(expression.term, known)
            case Tuple() | Observe():
                head, parts = ("", expression.items) if isinstance(expression, Tuple) else (expression.observation, [])
                return (head, *[self.run(each, known) for each in parts])
            case Fun():
                return self._choose((expression, known), ())
            case Case():
                return self._choose((expression, known), (self.run(expression.scrutinee, known),))
        head = expression.head
        if isinstance(head, Annotated):
            value = self.run(head.expression, known)
        else:
            value = known[head] if head in known else (head,) if head.datatype else self.run(self.bodies[head], {})
        for item in [self.run(each, known) for each in expression.spine]:
            value = self._choose(value[0], (*value[1:], item)) if isinstance(value[0], tuple) else (*value, item)
        return value

    def _choose(self, closure, given):
        for branch in closure[0].branches:
            known = {name: value for name, value in closure[1].items() if name not in branch.variables}
            if all(self._match(*pair, known) for pair in zip(branch.patterns, given, strict=False)):
                if len(branch.patterns) > len(given):
                    return (closure, *given)
                if all(self._match(term, known[name], known) for name, term in branch.equations):
                    value = self.run(branch.body, known)
                    for item in given[len(branch.patterns) :]:
                        value = self._choose(value[0], (*value[1:], item))
                    return value
        raise Stuck("no branch matches")

    def _term(self, term, known):
        if isinstance(term, Lambda):
            return self._term(term.body, known)
        if isinstance(term.constant, MetaVariable):
            return known[term.constant]
        return (term.constant, *[self._term(each, known) for each in term.spine])

    def _match(self, pattern, value, known):
        match pattern:
            case Binder():
                known[pattern] = value
                return True
            case Boxed() | Instance() | Lambda():
                return self._match(pattern.body if isinstance(pattern, Lambda) else pattern.term, value, known)
            case Observe():
                return value[0] is pattern.observation
            case Tuple() | Use():
                head, parts = ("", pattern.items) if isinstance(pattern, Tuple) else (pattern.head, pattern.spine)
            case _ if isinstance(pattern.constant, MetaVariable):
                return known.setdefault(pattern.constant, value) == value
            case _:
                head, parts = pattern.constant, pattern.spine
        return value[0] == head and all(self._match(*pair, known) for pair in zip(parts, value[1:], strict=True))
