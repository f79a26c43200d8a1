"""A definition is strict when each argument can be read off its value. Unification then compares arguments directly."""

from mlctt.core import terms as core
from mlctt.core.budget import Budget
from mlctt.raised.terms import Entry


def is_strict(definition: core.Term, entries: dict[core.Constant, Entry], budget: Budget) -> bool:
    """Only LF's own case is recognised: with a higher level in play, the definition is simply unfolded."""
    parameters = 0
    while isinstance(definition, core.Lambda) and definition.level == 0:
        parameters += 1
        definition = definition.body
    if parameters == 0 and not isinstance(definition, core.Lambda):
        return True
    if not isinstance(definition, (core.Apply, core.Pi)):
        return False
    missing = set(range(parameters))
    _strike(definition, 0, missing, entries, budget)
    return len(missing) == 0


def _strike(
    term: core.Term, depth: int, missing: set[int], entries: dict[core.Constant, Entry], budget: Budget
) -> None:
    """Remove the parameters that occur rigidly, applied to distinct variables of the `depth` bound inside."""
    if term.reach <= depth or len(missing) == 0:
        return
    budget.enter()
    if isinstance(term, core.Lambda) and term.level == 0:
        _strike(term.body, depth + 1, missing, entries, budget)
    elif isinstance(term, core.Pi) and term.declaration.level == 0:
        _strike(term.declaration.type, depth, missing, entries, budget)
        _strike(term.body, depth + 1, missing, entries, budget)
    elif isinstance(term, core.Apply):
        if entries[term.constant].strict:
            for argument in term.spine:
                _strike(argument, depth, missing, entries, budget)
    elif isinstance(term, core.Variable) and term.level == 0:
        if term.index < depth:
            for argument in term.spine:
                _strike(argument, depth, missing, entries, budget)
        elif term.index - depth in missing:
            indices = {_variable_index(argument) for argument in term.spine}
            if len(indices) == len(term.spine) and all(0 <= index < depth for index in indices):
                missing.discard(term.index - depth)
    budget.leave()


def _variable_index(term: core.Term) -> int:
    """The index of the level-0 variable whose η-expansion this is; else -1."""
    binders = 0
    while isinstance(term, core.Lambda) and term.level == 0:
        binders += 1
        term = term.body
    if not isinstance(term, core.Variable) or term.level != 0 or len(term.spine) != binders or term.index < binders:
        return -1
    for position, argument in enumerate(term.spine):
        if _variable_index(argument) != binders - 1 - position:
            return -1
    return term.index - binders
