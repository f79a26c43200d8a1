"""The variables of a clause that nothing determines. No output depends on one, but the derivation needs a value."""

from mlctt.inductive.blocks import WorldBlock
from mlctt.inductive.matching import Matcher
from mlctt.inductive.splitting import Instance
from mlctt.metatheory.clauses.modes import Flow
from mlctt.metatheory.clauses.witnesses import Finder
from mlctt.metatheory.coverage.cover import Cover
from mlctt.metatheory.formulas import Formula
from mlctt.metatheory.verdict import WHOLE
from mlctt.metatheory.verification import Verification
from mlctt.raised.terms import Head


def check_inhabited(
    check: Verification, world: list[WorldBlock], clause: Formula, flow: Flow, instance: Instance | None
) -> None:
    """`flow` has followed the clause. `instance` is the block of which the clause is a hypothesis."""
    finder, variables = Finder(check), flow.undetermined
    lacking = finder.first_without_value(clause.binders, variables, flow.constrained, instance)
    if lacking is None:
        return
    empty = [variable for variable in variables if _is_empty(check, world, clause, variable)]
    for variable in empty:
        message = f"Nothing determines `{variable.name}`, and its type is empty, so this clause has no instance"
        check.fail("mode", message, clause, WHOLE, variable.name)
    if len(finder.splitter.unfinished) > 0:
        check.doubt(finder.splitter.unfinished[0])
    elif len(empty) == 0:
        message = f"Nothing determines `{lacking.name}`, and no value was found for it, so this clause may have no "
        message += "instance. Write a value in its place, or let an input or a premise give one"
        check.fail("mode", message, clause, WHOLE, lacking.name, is_warning=True)


def _is_empty(check: Verification, world: list[WorldBlock], clause: Formula, variable: Head) -> bool:
    """Whatever the other variables are."""
    splitter = check.splitter(world)
    positions = clause.clause.variables
    args = splitter.variables(
        [binder for binder in clause.binders[: positions[variable] + 1] if binder.var in positions]
    )
    cover = Cover(splitter, Matcher(check.theory, world, check.budget), clause.family, args[-1:], [0])
    return cover.is_impossible() and len(splitter.unfinished) == 0
