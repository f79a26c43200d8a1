"""From an order as it is written, over the variables of call patterns, to one for each family."""

from typing import final

from mlctt.check.outcome import Outcome
from mlctt.metatheory.claims import ARGUMENT, LEXICOGRAPHIC, SIMULTANEOUS, InductionOrder
from mlctt.syntax import tree


@final
class Patterns:
    """The variables of a directive's call patterns. Each may stand once, so that it tells its family."""

    def __init__(self, calls: list[tree.Call], outcome: Outcome) -> None:
        self.calls = calls
        self.outcome = outcome
        self.places: dict[str, tuple[int, int]] = {}
        for index, call in enumerate(calls):
            for position, name in enumerate(call.arguments):
                if name.text in self.places:
                    outcome.refuse(name, "syntax", f"`{name.text}` stands twice in the call patterns; rename one")
                elif name.text != "_":
                    self.places[name.text] = (index, position)

    def check(self, order: tree.Order) -> None:
        """Each argument must have one variable of each call pattern."""
        budget = self.outcome.work.budget
        budget.enter()
        for part in order.parts:
            self.check(part)
        budget.leave()
        if order.bracket == "":
            self._check_argument(order)

    def of_call(self, order: tree.Order, index: int, implicit: int) -> InductionOrder:
        """Only for an order that passed `check`."""
        if order.bracket != "":
            kind = LEXICOGRAPHIC if order.bracket == "{" else SIMULTANEOUS
            parts = [self.of_call(part, index, implicit) for part in order.parts]
            return InductionOrder(kind, parts, -1, "", order.start, order.end)
        self.outcome.work.budget.spend(len(order.variables))
        for name in order.variables:
            call, position = self.places[name.text]
            if call == index:
                return InductionOrder(ARGUMENT, [], implicit + position, name.text, name.start, name.end)
        raise AssertionError("the order was not checked")

    def _check_argument(self, order: tree.Order) -> None:
        served: dict[int, str] = {}
        for name in order.variables:
            if name.text not in self.places:
                self.outcome.refuse(name, "unbound-name", f"`{name.text}` stands in no call pattern")
                return
            index = self.places[name.text][0]
            if index in served:
                family = self.calls[index].family.text
                message = (
                    f"`{family}` has `{served[index]}` here already: parentheses take one argument of each family. "
                    "To order two arguments of one family, write `{X Y}` or `[X Y]`"
                )
                self.outcome.refuse(name, "arity", message)
                return
            served[index] = name.text
        for index, call in enumerate(self.calls):
            if index not in served:
                hint = "; in a mutual induction, write one for each family, as in `(X Y)`" if served else ""
                self.outcome.refuse(order, "arity", f"This names no argument of `{call.family.text}`{hint}")
                return


def check_same_shape(left: tree.Order, right: tree.Order, outcome: Outcome) -> None:
    """The two sides of `%reduces`, each of which passed `Patterns.check`."""
    if not _same_shape(left, right):
        message = "The two sides must have the same shape: the same brackets, with as many parts"
        outcome.refuse(tree.Node(left.start, right.end), "arity", message)


def _same_shape(left: tree.Order, right: tree.Order) -> bool:
    if left.bracket != right.bracket or len(left.parts) != len(right.parts):
        return False
    return all(_same_shape(left.parts[i], right.parts[i]) for i in range(len(left.parts)))
