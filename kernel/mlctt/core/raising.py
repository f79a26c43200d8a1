"""Raising: xⁿ : A[Φ] as x : ΠΦ.A of level 0, whose `floor` is n. A hat becomes λs, and a substitution a spine.

It is injective and commutes with substitution. A well-typed raised term is that of a well-typed term of the paper's
if the argument for each binder of floor n mentions, from outside itself, only variables of floor n and above.
"""

from typing import Final

from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.core.terms import Apply, Constant, Declaration, Hat, Lambda, Pi, Renaming, Term, Variable

MAX_FLOOR: Final = 1 << 40


def raised(constant: Constant, budget: Budget) -> Constant:
    """Always the same one. A constant of level 0 alone is its own."""
    if constant.has_levels and constant.raised is None:
        definition = None if constant.definition is None else _term(constant.definition, (), budget)
        constant.raised = Constant(constant.name, _term(constant.classifier, (), budget), definition, constant.height)
    return constant.raised or constant


def _term(term: Term, levels: tuple[int, ...], budget: Budget) -> Term:
    """`levels` has those of the variables in scope, innermost first."""
    budget.enter()
    budget.spend(len(levels))
    if isinstance(term, Apply):
        term = Apply(raised(term.constant, budget), tuple([_term(each, levels, budget) for each in term.spine]))
    elif isinstance(term, Variable):
        spine = tuple([_term(each, levels, budget) for each in term.substitution + term.spine])
        term = Variable(0, _index(term.level, term.index, levels), (), spine)
    elif isinstance(term, Renaming):
        term = Renaming(0, _index(term.level, term.index, levels))
    elif isinstance(term, Lambda):
        term = Lambda(term.name, 0, _term(term.body, (term.level, *levels), budget))
    elif isinstance(term, Pi):
        term = _quantified((term.declaration,), term.body, levels, budget)
    elif isinstance(term, Hat):
        body = _term(term.body, term.levels[::-1] + levels, budget)
        for _ in term.levels:
            body = Lambda("x", 0, body)
        term = body
    budget.leave()
    return term


def _quantified(context: tuple[Declaration, ...], body: Term, levels: tuple[int, ...], budget: Budget) -> Term:
    if len(context) == 0:
        return _term(body, levels, budget)
    budget.enter()
    budget.spend(len(context) + len(levels))
    first = context[0]
    if first.level > MAX_FLOOR:
        raise LimitError(f"a level is above {MAX_FLOOR:,}")
    declaration = Declaration(first.name, 0, _quantified(first.context, first.type, levels, budget), (), first.level)
    body = _quantified(context[1:], body, (first.level, *levels), budget)
    budget.leave()
    return Pi(declaration, body)


def _index(level: int, index: int, levels: tuple[int, ...]) -> int:
    """A variable that a chop hides stands behind all those of its level that are in view."""
    return [position for position in range(len(levels)) if levels[position] == level][index]
