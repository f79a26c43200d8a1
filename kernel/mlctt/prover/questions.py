"""What the editor asks about a subterm, a variable or a constant, so that it need not look into terms."""

from mlctt.core.budget import Budget
from mlctt.elab.resolved import Implicit, Local, NamedVariable
from mlctt.elab.site import Site
from mlctt.inductive.blocks import WorldBlock
from mlctt.inductive.inspection import parameters
from mlctt.metatheory.claims import INPUT
from mlctt.printing.naming import hints
from mlctt.prover.shapes import Shape
from mlctt.raised.lifting import type_of
from mlctt.raised.reduction import goal_in
from mlctt.raised.terms import TYPE, UNKNOWN, Entry, Free, Head, Lam, Meta, Pi, Root, Term, Var
from mlctt.signature.entries import BlockEntry, BrokenEntry
from mlctt.signature.scope import Scope

ClauseVariable = Head
"""Bound, implicit or written `_`. The editor reads its name, and hands it back."""
ParameterBlocks = dict[Free, Entry]
"""The block of each variable that stands for a parameter."""


def is_wrong(site: Site) -> bool:
    return site.term is UNKNOWN


def is_type(site: Site) -> bool:
    return site.type is TYPE


def is_function(site: Site) -> bool:
    return isinstance(site.term, Lam)


def head_at(site: Site) -> Head | None:
    term = site.term
    return term.head if isinstance(term, Root) else None


def argument_count(site: Site) -> int:
    term = site.term
    return len(term.args) if isinstance(term, Root) else 0


def unknown_at(site: Site, budget: Budget) -> Head | None:
    return goal_in(site.term, budget)


def head_of(variable: NamedVariable | None) -> Head | None:
    if isinstance(variable, Local):
        return variable.binding.var
    return variable.free if isinstance(variable, Implicit) else None


def is_bound(variable: Head) -> bool:
    return isinstance(variable, Var)


def is_unnamed(variable: Head) -> bool:
    return isinstance(variable, Meta)


def context_length(variable: Head) -> int:
    return variable.arity if isinstance(variable, (Var, Free)) else 0


def lacks_only_holes(entry: Entry) -> bool:
    return isinstance(entry, BrokenEntry) and entry.provisional_type is not None


def is_known(clause: Entry) -> bool:
    """Whether it can be told which case it is for."""
    return clause.constant is not None or lacks_only_holes(clause)


def possible_families(entry: Entry) -> list[Entry]:
    if isinstance(entry, BrokenEntry):
        return list(entry.may_belong)
    return [] if entry.family is None else [entry.family]


def block_of(entry: Entry, budget: Budget) -> WorldBlock | None:
    """`None` if it is broken."""
    if isinstance(entry, BlockEntry) and entry.schema is not None:
        return WorldBlock(entry, entry.schema, budget)
    return None


def parameter_names(family: Entry, scope: Scope, most: int) -> list[list[str]]:
    """For each explicit argument, the name of its binder and the one that `%name` prefers. Either may be empty."""
    found: list[list[str]] = []
    kind = type_of(family)
    for position in range(-family.implicit, most):
        if not isinstance(kind, Pi):
            break
        if position >= 0:
            preferred = hints(scope, kind.domain)
            found.append([kind.var.name, "" if preferred is None else preferred.implicit_name])
        kind = kind.body
    return found


def families_of_inputs(family: Entry, signs: list[str], budget: Budget) -> list[Entry]:
    inputs = [binder for binder, sign in zip(parameters(family, budget), signs, strict=False) if sign == INPUT]
    return [found for binder in inputs for found in _families_in(binder.domain, budget)]


def _families_in(type: Term, budget: Budget) -> list[Entry]:
    shape = Shape(type, budget)
    found = [] if shape.family is None else [shape.family]
    budget.enter()
    for binder in shape.binders:
        found += _families_in(binder.domain, budget)
    budget.leave()
    return found
