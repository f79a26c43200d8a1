"""The variables of a clause that nothing determines. No output depends on one, but the derivation needs a value."""

from mlctt.metatheory.blocks import Block
from mlctt.metatheory.covering import Cover
from mlctt.metatheory.inquiry import Formula, Inquiry
from mlctt.metatheory.matching import Matcher
from mlctt.metatheory.modes import Flow
from mlctt.metatheory.splitting import Instance, Splitter
from mlctt.metatheory.verdict import WHOLE
from mlctt.metatheory.witnesses import Finder
from mlctt.raised.reduction import Subst
from mlctt.raised.terms import EMPTY, Head
from mlctt.raised.unify import Unifier


def check_inhabited(
    inquiry: Inquiry, world: list[Block], clause: Formula, flow: Flow, instance: Instance | None
) -> None:
    """`flow` has followed the clause. `instance` is the block of which the clause is a hypothesis."""
    finder, variables = Finder(inquiry), flow.undetermined
    lacking = finder.first_without_value(clause.binders, variables, flow.constrained, instance)
    if lacking is None:
        return
    empty = [variable for variable in variables if _is_empty(inquiry, world, clause, variable)]
    for variable in empty:
        message = f"Nothing determines `{variable.name}`, and its type is empty, so this clause has no instance"
        inquiry.fail("mode", message, clause, WHOLE, variable.name)
    if finder.splitter.doubtful:
        inquiry.doubt(finder.splitter.unfinished[0])
    elif len(empty) == 0:
        message = f"Nothing determines `{lacking.name}`, and no value was found for it, so this clause may have no "
        message += "instance. Write a value in its place, or let an input or a premise give one"
        inquiry.fail("mode", message, clause, WHOLE, lacking.name, is_warning=True)


def _is_empty(inquiry: Inquiry, world: list[Block], clause: Formula, variable: Head) -> bool:
    """Whatever the other variables are."""
    splitter = Splitter(inquiry.theory, Unifier(inquiry.budget), world)
    sigma: Subst | None = None
    for binder in clause.binders[: clause.clause.variables[variable] + 1]:
        if binder.var in clause.clause.variables:
            sigma = Subst(binder.var, splitter.variable(binder, sigma, EMPTY, 0), sigma)
    assert sigma is not None
    cover = Cover(splitter, Matcher(inquiry.theory, world, inquiry.budget), clause.family, [sigma.value], [0])
    return cover.is_impossible() and not splitter.doubtful
