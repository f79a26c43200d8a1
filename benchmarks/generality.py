"""Whether a declaration in which a hole was filled says all that it did before the term was cut out."""

from mlctt.core.budget import Budget
from mlctt.metatheory.claims import ANY
from mlctt.prover.clause import Line, Modes
from mlctt.raised.reduction import Subst, force, substitute
from mlctt.raised.terms import EMPTY, IN_TYPE, NEVER_OCCURS, NOWHERE, Free, Pi, Term, bare
from mlctt.raised.unify import Unifier


def is_as_general(new: Term, old: Term, modes: Modes) -> bool:
    """Of two closed types: whether one substitution for the variables of `new` gives every pattern of `old`.

    The patterns are the inputs of the conclusion and the written outputs of the premises. Without a mode, every
    argument is one.
    """
    unifier = Unifier(Budget())
    flexible, rigid = _patterns(new, modes, unifier, False), _patterns(old, modes, unifier, True)
    if len(flexible) != len(rigid) or not all(map(unifier.unify, flexible, rigid)):
        return False
    return not unifier.settle() and unifier.pending is None


def _patterns(type: Term, modes: Modes, unifier: Unifier, is_rigid: bool) -> list[Term]:
    budget = unifier.budget
    sigma: Subst | None = None
    premises: list[Term] = []
    while isinstance(type := force(type, budget), Pi):
        var, domain = type.var, substitute(type.domain, sigma, budget)
        if var.bit == NEVER_OCCURS:
            premises.append(domain)
        elif is_rigid:
            sigma = Subst(var, bare(Free(var.name, domain, var.arity, NOWHERE)), sigma)
        else:
            sigma = Subst(var, unifier.new_meta(var.name, EMPTY, domain, IN_TYPE, NOWHERE), sigma)
        type = type.body
    conclusion = Line(substitute(type, sigma, budget), 0, 0, modes, budget)
    if not conclusion.has_mode or ANY in conclusion.signs:
        return [conclusion.type, *premises]
    patterns = [conclusion.args[position] for position in conclusion.inputs()]
    for line in (Line(premise, 0, 0, modes, budget) for premise in premises):
        outputs = [line.context.lambdas(line.args[at]) for at in line.outputs() if at >= line.implicit]
        patterns += outputs if line.has_mode else [line.type]
    return patterns
