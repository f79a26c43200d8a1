"""Runs the kernel's own programs, so that a body that exists only in an export can be tried. Terms have no binders."""

from mlctt.core.goals.terms import GoalVariable
from mlctt.core.programs.terms import FUNCTION, Fun, has_role, is_object


class Stuck(Exception):
    pass


class Machine:
    """A value is a tuple of its head and its parts. The head of a function is its `Fun`, with its variables."""

    def __init__(self, bodies, steps=20_000):
        self.bodies, self.steps = bodies, steps

    def run(self, term, known):
        self.steps -= 1
        if self.steps < 0:
            raise Stuck("out of steps")
        if is_object(term):
            return self.run(term.spine[1], known)
        head, given = term.constant, tuple(self.run(each, known) for each in term.spine)
        if isinstance(head, Fun):
            return self._choose((head, known), given)
        if isinstance(head, GoalVariable):
            return self._apply(known[head], given)
        return self._apply(self.run(self.bodies[head], {}), given) if has_role(term, FUNCTION) else (head, *given)

    def _apply(self, value, given):
        return self._choose(value[0], (*value[1:], *given)) if isinstance(value[0], tuple) else (*value, *given)

    def _choose(self, closure, given):
        for branch in closure[0].branches:
            known = {name: value for name, value in closure[1].items() if name not in branch.variables}
            if all(self._match(*pair, known) for pair in zip(branch.patterns, given, strict=False)):
                if len(branch.patterns) > len(given):
                    return (closure, *given)
                return self._apply(self.run(branch.body, known), given[len(branch.patterns) :])
        raise Stuck("no branch matches")

    def _match(self, pattern, value, known):
        if is_object(pattern):
            return self._match(pattern.spine[1], value, known)
        if isinstance(pattern.constant, GoalVariable):
            return known.setdefault(pattern.constant, value) == value
        pairs = zip(pattern.spine, value[1:], strict=True)
        return value[0] is pattern.constant and all(self._match(*pair, known) for pair in pairs)
