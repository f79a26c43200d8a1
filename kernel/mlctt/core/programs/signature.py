"""The type of a constant of the paper's, as programs see it: with a stack for each context, and a λ for each hat."""

from typing import Final

from mlctt.core.budget import Budget
from mlctt.core.programs.equality import BranchEquations
from mlctt.core.programs.paths import FLAT, VariablePath, as_path
from mlctt.core.programs.terms import ENV, LEVELS, NIL, PAIR, SNOC, STACK, UNIT, level
from mlctt.core.substitution import unfold
from mlctt.core.terms import Apply, Constant, Declaration, Hat, Lambda, Pi, Renaming, Term, Variable

Scope = tuple[tuple[int, VariablePath], ...]
"""The paper's variables, innermost first, each with its level."""

_ITSELF: Final = VariablePath(0)


def classifier_of(constant: Constant, budget: Budget) -> Term:
    return _term(constant.classifier, (), 0, budget) if constant.has_levels else constant.classifier


def _term(term: Term, scope: Scope, hat: int, budget: Budget) -> Term:
    """`hat` is the level of the hat whose whole body this is, if any."""
    budget.enter()
    if isinstance(term, Apply) and term.constant.has_levels and term.constant.definition is not None:
        term = _term(unfold(term, budget), scope, hat, budget)
    elif isinstance(term, Apply):
        term = Apply(term.constant, tuple([_term(each, scope, 0, budget) for each in term.spine]))
    elif isinstance(term, (Variable, Renaming)):
        path = [path for number, path in scope if number == term.level][term.index]
        head = path.of(Variable(0, path.index))
        term = _applied(head, term, scope, hat, budget) if isinstance(term, Variable) else head
    elif isinstance(term, Lambda):
        term = Lambda(term.name, 0, _term(term.body, ((term.level, _ITSELF), *_under(scope)), 0, budget))
    elif isinstance(term, Pi):
        declaration = term.declaration
        body = _term(term.body, ((declaration.level, _ITSELF), *_under(scope)), 0, budget)
        term = Pi(Declaration(declaration.name, 0, _type(declaration, scope, budget)), body)
    elif isinstance(term, Hat):
        term = Lambda("r", 0, _term(term.body, _inside(scope, term.levels, term.level), term.level, budget))
    budget.leave()
    return term


def _applied(head: Term, term: Variable, scope: Scope, hat: int, budget: Budget) -> Term:
    """xⁿ[σ] S. A level of σ that just passes on that of its hat is written so, which keeps η-expansions patterns."""
    budget.spend(term.level * len(scope))
    records: list[Term] = []
    for number in range(term.level):
        entries = [each for each in term.substitution if _level(each) == number]
        record: Term = Apply(UNIT)
        own = [path for _, path in scope if path.index == 0 and path.layer == (number, hat)]
        is_passed = hat == term.level and len(own) == len(entries)
        for entry in entries:
            field = _term(entry, scope, 0, budget)
            path = as_path(field, BranchEquations(budget))
            is_passed = is_passed and path is not None and own.pop().covers(path)
            record = Apply(PAIR, (record, field))
        records.append(level(Variable(0, 0), number, hat) if is_passed else record)
    spine = [_term(each, scope, 0, budget) for each in term.spine]
    given = tuple([Apply(LEVELS, tuple(records)), *spine] if term.level > 0 else spine)
    if isinstance(head, Apply):
        return Apply(head.constant, head.spine + given)
    assert isinstance(head, Variable)
    return Variable(0, head.index, (), given)


def _type(declaration: Declaration, scope: Scope, budget: Budget) -> Term:
    height = declaration.level
    if height == 0:
        return _term(declaration.type, scope, 0, budget)
    budget.enter()
    budget.spend(height)
    contexts: list[Term] = [Apply(NIL) for _ in range(height)]
    levels = tuple([entry.level for entry in declaration.context])
    for position, entry in enumerate(declaration.context):
        higher = tuple([each for each in levels if each > entry.level])
        before = [(entry.level, VariablePath(0, drop, False, layer=FLAT)) for drop in range(position - len(higher))]
        type = _type(entry, (*before, *_under(_inside(scope, higher, height))), budget)
        contexts[entry.level] = Apply(SNOC, (contexts[entry.level], Lambda(entry.name, 0, type)))
    stack = Apply(STACK, tuple([Lambda("e", 0, each) for each in contexts]))
    body = _term(declaration.type, _inside(scope, levels, height), 0, budget)
    budget.leave()
    return Pi(Declaration("r", 0, Apply(ENV, (stack,))), body)


def _inside(scope: Scope, levels: tuple[int, ...], height: int) -> Scope:
    """Under the record of a stack whose entries have these levels."""
    paths = [
        (number, VariablePath(0, levels[position + 1 :].count(number), False, layer=(number, height)))
        for position, number in enumerate(levels)
    ]
    return (*reversed(paths), *_under(scope))


def _under(scope: Scope) -> Scope:
    return tuple([(number, path.outside(-1)) for number, path in scope])


def _level(entry: Term) -> int:
    return entry.level if isinstance(entry, (Hat, Renaming)) else 0
