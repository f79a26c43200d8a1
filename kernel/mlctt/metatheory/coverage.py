"""Input coverage: every ground input, in every context of the world, matches a clause or a hypothesis."""

from mlctt.metatheory.blocks import Block
from mlctt.metatheory.cases import Case
from mlctt.metatheory.claims import INPUT
from mlctt.metatheory.contraction import Contraction
from mlctt.metatheory.covering import Cover, pattern_of
from mlctt.metatheory.inquiry import Inquiry
from mlctt.metatheory.matching import Matcher
from mlctt.metatheory.signs import parameters
from mlctt.metatheory.splitting import Splitter
from mlctt.metatheory.worlds import Worlds
from mlctt.raised.reduction import Subst
from mlctt.raised.resolution import Clause
from mlctt.raised.terms import EMPTY, Term
from mlctt.raised.unify import Unifier


def missing_cases(inquiry: Inquiry, signs: list[str], world: list[Block]) -> list[Case]:
    """Of the inquiry's subject. There are none to speak of while a broken declaration may be the clause for any."""
    family, theory, budget = inquiry.subject, inquiry.theory, inquiry.budget
    patterns = [pattern_of(clause.clause) for clause in inquiry.clauses()]
    for entry in theory.constants(family):
        if entry.draft is not None:
            clause = Clause(entry, entry.draft, budget)
            if clause.family is family:
                patterns.append(pattern_of(clause))
        elif entry.constant is None:
            return []
    splitter = Splitter(theory, Unifier(budget), world)
    args: list[Term] = []
    sigma: Subst | None = None
    for binder in parameters(family, budget):
        args.append(splitter.variable(binder, sigma, EMPTY, 0))
        sigma = Subst(binder.var, args[-1], sigma)
    inputs = [position for position in range(len(signs)) if signs[position] == INPUT]
    cover = Cover(splitter, Matcher(theory, world, budget), family, args, inputs)
    cover.hypotheses = len(world) > 0
    missing = cover.missing(patterns, Contraction(inquiry, Worlds(inquiry, world)))
    if splitter.doubtful:
        inquiry.doubt(splitter.unfinished[0])
    return missing
