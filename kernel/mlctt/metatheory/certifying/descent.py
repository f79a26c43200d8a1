"""Paths to subterms, through the parts of a term and the facts that earlier calls gave."""

from __future__ import annotations

from mlctt.core.clauses.certificates import EQUAL, LESS, Call
from mlctt.core.clauses.checker import Proof
from mlctt.core.clauses.sizes import Sizes
from mlctt.core.goals.terms import telescope
from mlctt.core.terms import Term


class Instantiated(Exception):
    """A `%reduces` holds only up to terms that stand for bound variables. A call may descend so, but a fact may not."""


def paths_of_call(proof: Proof, call: Call) -> list[list[int]] | None:
    """Subordination is asked only if the skeletons alone do not show it."""
    paths = _paths_of_call(proof, call, False)
    return _paths_of_call(proof, call, True) if paths is None else paths


def _paths_of_call(proof: Proof, call: Call, is_counted: bool) -> list[list[int]] | None:
    statements, measures, sizes = proof.induction.statements, proof.induction.measures, proof.sizes
    mine, theirs = statements.index(proof.statement), statements.index(call.lemma)
    binders = telescope(call.lemma.kind, proof.budget)[0]
    paths: list[list[int]] = []
    for own, other in zip(measures[mine], measures[theirs], strict=True):
        lower = proof.measured(call.inputs[other], binders[other], call.assumptions)
        upper = proof.measured(proof.inputs[own], proof.binders[own], [])
        counted = sizes.atom(lower).constant.classifier if is_counted else None
        path = _path(sizes, lower, upper, True, counted, set())
        if path is not None:
            return [*paths, path]
        path = _path(sizes, lower, upper, False, counted, set())
        if path is None:
            return None
        paths.append(path)
    return paths if theirs < mine else None


def alternative_of(proof: Proof, is_counted: bool = False) -> tuple[int, list[list[int]]] | None:
    """One whose relations hold of the inputs, with their paths. The kernel takes none that `is_counted`."""
    values, sizes = proof.inputs, proof.sizes
    for number, alternative in enumerate(proof.statement.alternatives):
        paths: list[list[int]] = []
        for it in alternative:
            path: list[int] | None = None
            if it.sign == EQUAL:
                path = [] if proof.checker.equal(values[it.left], values[it.right]) else None
            else:
                lower = proof.measured(values[it.left], proof.binders[it.left], [])
                upper = proof.measured(values[it.right], proof.binders[it.right], [])
                counted = sizes.atom(lower).constant.classifier if is_counted else None
                path = _path(sizes, lower, upper, it.sign == LESS, counted, set())
            if path is not None:
                paths.append(path)
        if len(paths) == len(alternative):
            return number, paths
    return None


def _path(
    sizes: Sizes, lower: Term, upper: Term, is_strict: bool, counted: Term | None, used: set[int]
) -> list[int] | None:
    if not is_strict and sizes.is_alike(lower, upper, counted):
        return []
    sizes.budget.enter()
    found: list[int] | None = None
    parts = sizes.parts(upper)
    for step in range(len(parts) - 1, -1 - len(sizes.facts), -1):
        rest: list[int] | None = None
        if step >= 0:
            rest = _path(sizes, lower, parts[step], False, counted, used)
        elif step not in used:
            fact = sizes.facts[-1 - step]
            if sizes.is_alike(fact.upper, upper, None):
                rest = _path(sizes, lower, fact.lower, is_strict and not fact.is_strict, counted, used | {step})
        if rest is not None:
            found = [step, *rest]
            break
    sizes.budget.leave()
    return found
