"""Input coverage: every ground input, in every context of the world, matches a clause or a hypothesis."""

from mlctt.inductive.blocks import WorldBlock
from mlctt.inductive.cases import Case
from mlctt.inductive.inspection import parameters
from mlctt.inductive.matching import Matcher, pattern_of
from mlctt.metatheory.claims import INPUT
from mlctt.metatheory.coverage.contraction import Contraction
from mlctt.metatheory.coverage.cover import Cover
from mlctt.metatheory.verification import Verification
from mlctt.signature.entries import BrokenEntry
from mlctt.signature.resolution import Clause


def missing_cases(check: Verification, signs: list[str], world: list[WorldBlock]) -> list[Case]:
    """Of the subject being checked. There are none to speak of while a broken declaration may be the clause for any."""
    family, theory, budget = check.subject, check.theory, check.budget
    patterns = [pattern_of(clause.clause) for clause in check.clauses()]
    for entry in theory.constants(family):
        if isinstance(entry, BrokenEntry) and entry.provisional_type is not None:
            clause = Clause(entry, entry.provisional_type, budget)
            if clause.family is family:
                patterns.append(pattern_of(clause))
        elif entry.constant is None:
            return []
    splitter = check.splitter(world)
    args = splitter.variables(parameters(family, budget))
    inputs = [position for position in range(len(signs)) if signs[position] == INPUT]
    cover = Cover(splitter, Matcher(theory, world, budget), family, args, inputs)
    cover.hypotheses = len(world) > 0
    missing = cover.missing(patterns, Contraction(check, world))
    check.input_trees[family] = cover.tree
    if len(splitter.unfinished) > 0:
        check.doubt(splitter.unfinished[0])
    return missing
