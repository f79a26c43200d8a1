"""The search for a lexicographic measure in which every call of a group is smaller."""

from mlctt.core.budget import Budget
from mlctt.core.programs.sizes import LESS, UNRELATED
from mlctt.core.programs.termination import ARGUMENT, CONSTANT, DEPTH, Measures, RecursiveCall
from mlctt.core.programs.terms import Global


def cycles(functions: list[Global], calls: list[RecursiveCall]) -> list[list[Global]]:
    """The strongly connected components, each after those that it calls."""
    reached = {function: {function} for function in functions}
    has_grown = True
    while has_grown:
        has_grown = False
        for call in calls:
            if not reached[call.callee] <= reached[call.caller]:
                reached[call.caller] |= reached[call.callee]
                has_grown = True
    groups = dict.fromkeys([tuple([g for g in functions if g in reached[f] and f in reached[g]]) for f in functions])
    return [list(group) for group in sorted(groups, key=lambda group: len(reached[group[0]]))]


def find_measures(functions: list[Global], calls: list[RecursiveCall], budget: Budget) -> Measures | None:
    """Orders the cycles. In each, one component settles some calls and lets no other grow; then the rest likewise."""
    measures: Measures = {}
    for rank, cycle in enumerate(cycles(functions, calls)):
        inner = [call for call in calls if call.caller in cycle and call.callee in cycle]
        chosen: dict[Global, tuple[str, int]] = {}
        rest: Measures | None = {function: [] for function in cycle}
        if len(inner) > 0:
            if not _choose(cycle, inner, chosen, budget):
                return None
            left = [call for call in inner if call.compare(chosen[call.caller], chosen[call.callee]) != LESS]
            rest = find_measures(cycle, left, budget)
        if rest is None:
            return None
        for function in cycle:
            measures[function] = [(CONSTANT, rank), *([chosen[function]] if inner else []), *rest[function]]
    return measures


def _choose(
    functions: list[Global], calls: list[RecursiveCall], chosen: dict[Global, tuple[str, int]], budget: Budget
) -> bool:
    budget.spend(len(calls))
    relations = [
        c.compare(chosen[c.caller], chosen[c.callee]) for c in calls if c.caller in chosen and c.callee in chosen
    ]
    if UNRELATED in relations or len(chosen) == len(functions):
        return UNRELATED not in relations and LESS in relations
    function = functions[len(chosen)]
    positions = min([len(call.bounds) for call in calls if call.callee is function])
    for component in [*[(ARGUMENT, position) for position in range(positions - 1, -1, -1)], (DEPTH, 0)]:
        chosen[function] = component
        if _choose(functions, calls, chosen, budget):
            return True
    del chosen[function]
    return False
