"""Which objects are variables. `entry Ψ C…` says that they are the fields of one entry of Ψ, and `renaming Ψ Φ C…` that
those for each entry of Φ are. A *fact* is such a type about one entry, or about a context variable as a whole.
"""

from mlctt.core.budget import Budget
from mlctt.core.equality import equal
from mlctt.core.goals import terms as lf
from mlctt.core.goals.variables import Goal
from mlctt.core.programs import terms as p
from mlctt.core.programs.terms import binders_of, head_of, spine_of
from mlctt.core.substitution import simultaneous, substitute, weakening
from mlctt.core.terms import Apply, Declaration, Term, Variable


def objects_of(fact: Term) -> list[Term]:
    return [Apply(p.OBJECT, spine_of(it)) for it in spine_of(fact) if p.is_object(it)]


def body_under(object: Term, budget: Budget) -> Term:
    return lf.under(len(lf.telescope(spine_of(object)[0], budget)[0]), spine_of(object)[1], budget)


def facts_of(type: Term, budget: Budget) -> list[Term]:
    if head_of(type) is not p.RENAMING:
        return [type] if p.is_evidence(type) else []
    psi, found = spine_of(type)[0], list[Term]()
    for phi, it in _by_entry(spine_of(type)[1], objects_of(type), budget):
        found.append(Apply(p.ENTRY, (psi, *it)) if head_of(phi) is p.SNOC else Apply(p.RENAMING, (psi, phi, *it)))
    return found


def _by_entry(psi: Term, objects: list[Term], budget: Budget) -> list[tuple[Term, list[Term]]]:
    """Those for each entry and for the variable, last first, with the prefix that ends there."""
    found = [it for it in p.prefixes(psi) if head_of(it) is not p.NIL]
    ends = [len(binders_of(it, budget)) for it in found] + [0]
    return [(it, objects[ends[i + 1] : ends[i]]) for i, it in enumerate(found)]


def entries_of(psi: Term, budget: Budget) -> list[list[Term]]:
    """The variables of each, as objects over Ψ."""
    binders, objects = binders_of(psi, budget), list[Term]()
    for position, binder in enumerate(binders):
        type = substitute(binder.type, weakening(0, len(binders) - position), budget)
        objects.append(_over(binders, type, lf.expanded(Variable(0, len(binders) - 1 - position), type, budget)))
    return [it for _, it in _by_entry(psi, objects, budget)]


def _over(binders: list[Declaration], type: Term, term: Term) -> Term:
    return Apply(p.OBJECT, (lf.quantified(binders, type), lf.abstracted(len(binders), term)))


def moved(objects: list[Term], rho: list[Term], binders: list[Declaration], budget: Budget) -> list[Term]:
    """Each under the substitution ρ, whose terms are over these binders."""
    found: list[Term] = []
    for type, term in [spine_of(it) for it in objects]:
        phi, target = lf.telescope(type, budget)
        sigma, body = simultaneous(tuple(rho), tuple(phi[: len(rho)])), lf.under(len(rho), term, budget)
        type = substitute(lf.quantified(phi[len(rho) :], target), sigma, budget)
        found.append(_over(binders, type, lf.expanded(substitute(body, sigma, budget), type, budget)))
    return found


def fields_in(types: list[Term], budget: Budget) -> lf.Fields:
    found: lf.Fields = {}
    for fact in [fact for type in types if p.is_evidence(type) for fact in facts_of(type, budget)]:
        for it in objects_of(fact):
            head = lf.flexible_head(body_under(it, budget))
            count = 0 if head is None else len(lf.telescope(head.classifier, budget)[0])
            if head is not None and equal(spine_of(it)[1], lf.applied(head, (), count), budget):
                found[head] = len(binders_of(spine_of(fact)[0], budget)), fact
    return found


def use_facts(goal: Goal) -> None:
    """It must be called whenever they may have changed."""
    goal.fields = fields_in([it.classifier for it in goal.variables], goal.budget)


def entry_with(goal: Goal, psi: Term, object: Term) -> list[Term] | None:
    """The entry of Ψ that the object is a field of: one that Ψ lists, or that of a fact, under a renaming."""
    budget, binders, term = goal.budget, binders_of(psi, goal.budget), spine_of(object)[1]
    count, body = len(lf.telescope(spine_of(object)[0], budget)[0]), body_under(object, budget)
    candidates = entries_of(psi, budget) if isinstance(body, Variable) else []
    if isinstance(body, Apply) and body.constant in goal.fields:
        size, fact = goal.fields[body.constant]
        phi, images = spine_of(fact)[0], [-1] * (count - len(binders)) + list(range(len(binders)))
        renamed = [goal.rename(it, images, 0, None, False) for it in body.spine[:size]]
        rho = [it for it in renamed if it is not None]
        budget.enter()
        entries = [moved(it, rho, binders, budget) for it in entries_of(phi, budget) if len(rho) == len(renamed)]
        if len(rho) == len(renamed) and all(is_entry(goal, psi, it) for it in entries):
            candidates = [moved(objects_of(fact), rho, binders, budget)]
        budget.leave()
    return next((it for it in candidates if any(equal(spine_of(each)[1], term, budget) for each in it)), None)


def is_entry(goal: Goal, psi: Term, objects: list[Term]) -> bool:
    found = entry_with(goal, psi, objects[0]) or []
    return equal(Apply(p.ENTRY, tuple(found)), Apply(p.ENTRY, tuple(objects)), goal.budget)
