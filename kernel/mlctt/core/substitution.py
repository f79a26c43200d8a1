"""Hereditary substitution (section 2.5).

The paper's single substitution [Φ̂.N/xⁿ], its simultaneous [σ]_Φ, and weakening are one traversal, `substitute`, given
different `Substitution`s. `None` is the identity.
"""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError
from mlctt.core.terms import OPEN, Apply, Declaration, Hat, Lambda, Pi, Renaming, Term, Variable


@final
class Substitution:
    """σ/ψ as a sorted stack, lowest level on top: what happens at `level`, then what happens `above` it.

    At this level, the innermost `depth` variables were bound on the way down and stay. The next ones, declared by
    `domain`, become `entries`. The rest move up by `shift`. A level that is not in the stack is left alone.
    """

    def __init__(
        self,
        level: int,
        entries: list[Term],
        domain: list[Declaration],
        shift: int,
        depth: int,
        above: Substitution | None,
    ) -> None:
        self.level = level
        self.entries = entries
        self.domain = domain
        self.shift = shift
        self.depth = depth
        self.above = above


def weakening(level: int, count: int, above: Substitution | None = None) -> Substitution:
    """From Ψ to Ψ with `count` more variables of this level."""
    return Substitution(level, [], [], count, 0, above)


def merge_entry(sigma: Substitution | None, entry: Term, declaration: Declaration) -> Substitution:
    """σ/ψ ++ F/xⁿ. It uses σ up: the result shares and changes it."""
    if sigma is None or sigma.level > declaration.level:
        return Substitution(declaration.level, [entry], [declaration], 0, 0, sigma)
    if sigma.level == declaration.level:
        sigma.entries.append(entry)
        sigma.domain.append(declaration)
    else:
        sigma.above = merge_entry(sigma.above, entry, declaration)
    return sigma


def merge_identity(sigma: Substitution | None, level: int) -> Substitution:
    """σ/ψ ++ ▷yᵏ/yᵏ: σ under a binder of this level."""
    if sigma is None or sigma.level > level:
        return Substitution(level, [], [], 0, 1, sigma)
    if sigma.level == level:
        return Substitution(level, sigma.entries, sigma.domain, sigma.shift, sigma.depth + 1, sigma.above)
    above = merge_identity(sigma.above, level)
    return Substitution(sigma.level, sigma.entries, sigma.domain, sigma.shift, sigma.depth, above)


def chop_substitution(sigma: Substitution | None, level: int) -> Substitution | None:
    """(σ/ψ)|n ++ id(Γ̂ⁿ). The identity comes for free, since the chopped levels are then left alone."""
    while sigma is not None and sigma.level < level:
        sigma = sigma.above
    return sigma


def single(argument: Term, declaration: Declaration) -> Substitution:
    """[Φ̂ⁿ.N/xⁿ]_{A[Φ]}, for the innermost variable of level n."""
    return merge_entry(None, argument, declaration)


def simultaneous(
    entries: tuple[Term, ...], domain: tuple[Declaration, ...], ambient: Substitution | None = None
) -> Substitution | None:
    """[σ]_Φ, merged into what is done to the `ambient` levels."""
    if len(entries) != len(domain):
        raise KernelError("a substitution has one entry for each variable of its domain")
    for position in range(len(entries)):
        ambient = merge_entry(ambient, entries[position], domain[position])
    return ambient


def identity(levels: tuple[int, ...]) -> tuple[Term, ...]:
    """id(Γ̂), from the levels of Γ̂."""
    seen: dict[int, int] = {}
    entries: list[Term] = []
    for level in reversed(levels):
        index = seen.get(level, 0)
        entries.append(Renaming(level, index))
        seen[level] = index + 1
    entries.reverse()
    return tuple(entries)


def substitute(term: Term, sigma: Substitution | None, budget: Budget) -> Term:
    """[σ]M, [σ]A and [σ]F (Figure 2)."""
    if sigma is None or term.reach <= (sigma.depth if sigma.level == 0 else OPEN - 1):
        return term
    budget.enter()
    if isinstance(term, Variable):
        term = _substitute_variable(term, sigma, budget)
    elif isinstance(term, Apply):
        term = Apply(term.constant, _substitute_all(term.spine, sigma, budget))
    elif isinstance(term, Lambda):
        term = Lambda(term.name, term.level, substitute(term.body, merge_identity(sigma, term.level), budget))
    elif isinstance(term, Pi):
        body = substitute(term.body, merge_identity(sigma, term.declaration.level), budget)
        term = Pi(substitute_declaration(term.declaration, sigma, budget), body)
    elif isinstance(term, Hat):
        body = substitute(term.body, chop_substitution(sigma, term.level), budget)
        term = Hat(term.level, term.names, term.levels, body)
    elif isinstance(term, Renaming):
        term = _substitute_renaming(term, sigma, budget)
    budget.leave()
    return term


def substitute_declaration(declaration: Declaration, sigma: Substitution | None, budget: Budget) -> Declaration:
    """[σ](xᵏ : A[Γ]). Only σ|k reaches inside, and it has nothing at the levels that Γ binds."""
    sigma = chop_substitution(sigma, declaration.level)
    if sigma is None or declaration.reach == 0:
        return declaration
    budget.enter()
    context = tuple([substitute_declaration(entry, sigma, budget) for entry in declaration.context])
    type = substitute(declaration.type, sigma, budget)
    budget.leave()
    return Declaration(declaration.name, declaration.level, type, context, declaration.floor)


def unfold(term: Apply, budget: Budget) -> Term:
    """One step of δ, then β: the definition of the head, applied to the spine."""
    constant = term.constant
    if constant.definition is None:
        raise KernelError(f"{constant.name} has no definition")
    return _reduce(constant.definition, constant.classifier, term.spine, None, budget)


def _substitute_all(terms: tuple[Term, ...], sigma: Substitution, budget: Budget) -> tuple[Term, ...]:
    if len(terms) == 0:
        return terms
    budget.spend(len(terms))
    return tuple(substitute(term, sigma, budget) for term in terms)


def _substitute_variable(term: Variable, sigma: Substitution, budget: Budget) -> Term:
    """[σ](xⁿ[τ] S): the head stays, moves, is renamed, or is replaced, which makes redexes."""
    tau = _substitute_all(term.substitution, sigma, budget)
    spine = _substitute_all(term.spine, sigma, budget)
    here = chop_substitution(sigma, term.level)
    if here is None or here.level != term.level or term.index < here.depth:
        return Variable(term.level, term.index, tau, spine)
    position = len(here.entries) - 1 - (term.index - here.depth)
    if position < 0:
        return Variable(term.level, term.index - len(here.entries) + here.shift, tau, spine)
    entry = here.entries[position]
    if isinstance(entry, Renaming):
        return Variable(entry.level, entry.index + here.depth, tau, spine)
    declaration = here.domain[position]
    body = entry.body if isinstance(entry, Hat) else entry
    passed = _binders_passed(here) if entry.reach > 0 else None
    return _reduce(body, declaration.type, spine, simultaneous(tau, declaration.context, passed), budget)


def _substitute_renaming(term: Renaming, sigma: Substitution, budget: Budget) -> Term:
    """[σ](▷yᵏ): a renaming again, or the entry for y as it stands."""
    here = chop_substitution(sigma, term.level)
    if here is None or here.level != term.level or term.index < here.depth:
        return term
    position = len(here.entries) - 1 - (term.index - here.depth)
    if position < 0:
        return Renaming(term.level, term.index - len(here.entries) + here.shift)
    return substitute(here.entries[position], _binders_passed(here), budget)


def _binders_passed(sigma: Substitution | None) -> Substitution | None:
    """The weakening that brings an entry of σ under the binders passed since σ was made."""
    if sigma is None:
        return None
    above = _binders_passed(sigma.above)
    return weakening(sigma.level, sigma.depth, above) if sigma.depth > 0 else above


def _reduce(body: Term, type: Term, spine: tuple[Term, ...], sigma: Substitution | None, budget: Budget) -> Term:
    """([σ]λy₁…λyₖ.N) S = [σ, S/y₁…yₖ]N.

    `type` serves as the approximation α: only its shape is read. Each new entry is declared by a proper part of it,
    so the process ends on any input.
    """
    budget.spend(1 + len(spine))
    for argument in spine:
        arrow = _as_arrow(type, budget)
        if not isinstance(body, Lambda) or body.level != arrow.declaration.level:
            raise KernelError("hereditary substitution fails: an argument meets no λ of its level")
        sigma = merge_entry(sigma, argument, arrow.declaration)
        body = body.body
        type = arrow.body
    return substitute(body, sigma, budget)


def _as_arrow(type: Term, budget: Budget) -> Pi:
    """Erasure looks through defined families; their arguments do not matter to the shape."""
    while isinstance(type, Apply) and type.constant.definition is not None:
        budget.spend(1 + len(type.spine))
        type = type.constant.definition
        while isinstance(type, Lambda):
            type = type.body
    if not isinstance(type, Pi):
        raise KernelError("hereditary substitution fails: more arguments than the type has")
    return type
