"""No clause can be written for a case with a constructor whose name a later declaration has taken."""

from collections.abc import Iterable

from mlctt.core.budget import Budget
from mlctt.metatheory.cases import Case
from mlctt.prover.induction.aliases import is_visible
from mlctt.prover.induction.shapes import body_of
from mlctt.raised.signature import Scope
from mlctt.raised.terms import Entry, Root
from mlctt.workspace.engine.consequences import place_of
from mlctt.workspace.engine.project import Project


def shadowed_in(case: Case, scope: Scope, budget: Budget) -> list[Entry]:
    """Those that would be written, or if there are none, those of its implicit arguments."""
    for with_implicit in (False, True):
        found: dict[Entry, None] = {}
        waiting = [case.args[at] for at in case.positions if with_implicit or at >= case.family.implicit]
        while waiting:
            budget.spend(1)
            term = body_of(waiting.pop(), budget)
            if isinstance(term, Root):
                head = term.head
                if isinstance(head, Entry) and not is_visible(head, scope) and scope.lookup(head.name) is not None:
                    found[head] = None
                waiting += term.args[head.implicit if isinstance(head, Entry) and not with_implicit else 0 :]
        if found:
            return list(found)
    return []


def described(shadowed: Iterable[Entry], project: Project) -> str:
    places = ((entry, project.declaration_of(entry)) for entry in dict.fromkeys(shadowed))
    return "the shadowed " + " and ".join(f"`{it.name}`" + (f" of {place_of(at)}" if at else "") for it, at in places)
