"""How coverage went, for a certificate to follow: which unknown was split, and which pattern each case matched."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.inductive.splitting import Alternative
from mlctt.raised.reduction import as_variable, head_normal
from mlctt.raised.terms import HAS_META, Entry, Free, Head, Lam, Meta, Root, Term


class Tree:
    pass


@final
class Leaf(Tree):
    """The case matches a clause of this `source`; without one, a hypothesis or the only pattern."""

    def __init__(self, source: Entry | None) -> None:
        self.source = source


@final
class Branching(Tree):
    """On the head at the end of `path`. That goes into the argument i, or else to the `some` variable -1 - i.

    A case is under its constant, its block and place there, or the count of λs between it and its bound variable.
    """

    def __init__(self, path: list[int], cases: dict[object, Tree]) -> None:
        self.path = path
        self.cases = cases


@final
class Contracted(Tree):
    """`%unique` makes outputs equal, or shows that there is no case and so no `rest`."""

    def __init__(self, rest: Tree | None) -> None:
        self.rest = rest


def path_to(unknown: Meta, args: list[Term], budget: Budget) -> list[int]:
    """To a rigid occurrence. One with only variables for arguments is best, since it shows each head apart."""
    return (_path(unknown, args, 0, True, budget) or _path(unknown, args, 0, False, budget) or [])[::-1]


def _path(unknown: Meta, terms: list[Term], hidden: int, is_pattern: bool, budget: Budget) -> list[int] | None:
    """The innermost step first."""
    budget.enter()
    found: list[int] | None = None
    for position in range(len(terms) - 1, -1, -1):
        term = terms[position]
        if term.mask & HAS_META == 0:
            continue
        term = head_normal(term, budget)
        while isinstance(term, Lam):
            term = head_normal(term.body, budget)
        if isinstance(term, Root) and isinstance(term.head, Meta):
            is_fit = term.head is unknown and not (
                is_pattern and any(as_variable(it, budget) is None for it in term.args)
            )
            found = [] if is_fit else None
        elif isinstance(term, Root):
            found = _path(
                unknown, term.args, term.head.hidden if isinstance(term.head, Free) else 0, is_pattern, budget
            )
        if found is not None:
            found.append(position - hidden if position >= hidden else -1 - position)
            break
    budget.leave()
    return found


def case_of(alternative: Alternative, path: list[int], args: list[Term], outer: list[Head], budget: Budget) -> object:
    """Its key in a `Branching`, once it is chosen."""
    clause, block = alternative.clause, alternative.block
    if clause is None:
        assert block is not None and alternative.parameter is not None
        return block.entry, block.parameters().index(alternative.parameter)
    if isinstance(clause.head, Entry):
        return clause.head
    bound = outer.copy()
    head: Head | None = None
    for step in path:
        hidden = head.hidden if isinstance(head, Free) else 0
        term = head_normal(args[step + hidden if step >= 0 else -1 - step], budget)
        while isinstance(term, Lam):
            bound.append(term.var)
            term = head_normal(term.body, budget)
        assert isinstance(term, Root)
        head, args = term.head, term.args
    return bound[::-1].index(head) if head is not None and head in bound else None
