"""Variants of a proof with a variable for a pattern whose parts it never uses.

They are only guesses at text: the implicit arguments stay as they were, so they need not be well typed.
"""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.prover.induction.copying import Replacer
from mlctt.prover.induction.proof import Premise, Proof
from mlctt.prover.shapes import head_of, variables_of
from mlctt.raised.terms import NOWHERE, UNKNOWN, Entry, Free, Root, Term, bare, root


@final
class Loosening:
    """The pattern `term`, at `path` in the conclusion (`line` 0) or in the premise of that number.

    `variable`, of `family`, takes its place. It `is_passed_on` if it has parts, and the clause writes it again.
    """

    def __init__(self, line: int, path: list[int], term: Term, family: Entry | None) -> None:
        self.line = line
        self.path = path
        self.term = term
        self.family = family
        self.variable = Free("", UNKNOWN if family is None else bare(family), 0, NOWHERE)
        self.is_passed_on = False


def loosenings(proof: Proof, budget: Budget) -> list[Loosening]:
    """The outermost patterns that can go."""
    found: list[Loosening] = []
    for number, line in enumerate([proof.conclusion, *proof.premises]):
        for position in range(line.family.implicit, len(line.args)):
            if line.is_input[position] == (number == 0) and line.context.size == 0:
                _find(number, [position], line.args[position], proof, found, budget)
    return found


def loosened(proof: Proof, chosen: list[Loosening], budget: Budget) -> Proof:
    lines = [proof.conclusion, *proof.premises]
    for loosening in chosen:
        variable = bare(loosening.variable)
        for number, line in enumerate(lines):
            args = line.args
            if number == loosening.line:
                args = _put(args, loosening.path, variable)
            if loosening.term.mask != 0:
                args = Replacer([loosening.term], [variable], budget).terms(args)
            lines[number] = Premise(line.family, args, line.is_input, line.context, line.level)
    looser = Proof(lines[0], lines[1:])
    looser.aliases = proof.aliases
    return looser


def _find(number: int, path: list[int], term: Term, proof: Proof, found: list[Loosening], budget: Budget) -> None:
    head = head_of(term, budget)
    if not isinstance(head, Entry):
        return
    candidate = Loosening(number, path, term, head.family)
    parts = variables_of([term], budget, implicit=False)
    rest = loosened(proof, [candidate], budget)
    lines = [line.context.pis(root(line.family, line.args)) for line in [rest.conclusion, *rest.premises]]
    used = variables_of(lines, budget, implicit=False)
    if not any(part in used for part in parts):
        candidate.is_passed_on = len(parts) > 0 and used.get(candidate.variable, 0) > 1
        found.append(candidate)
    elif isinstance(term, Root):
        for position in range(head.implicit, len(term.args)):
            _find(number, [*path, position], term.args[position], proof, found, budget)


def _put(args: list[Term], path: list[int], variable: Term) -> list[Term]:
    args = args.copy()
    inner = args[path[0]]
    if len(path) == 1:
        args[path[0]] = variable
    elif isinstance(inner, Root) and path[1] < len(inner.args):
        args[path[0]] = root(inner.head, _put(inner.args, path[1:], variable))
    return args
