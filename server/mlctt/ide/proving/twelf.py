"""Why Twelf might refuse a clause that mlctt accepts. What is written into its notation should load in both."""

from mlctt.core.budget import Budget
from mlctt.metatheory.theory import NEVER, Theory
from mlctt.prover.induction.rehearsal import is_plain_to_twelf
from mlctt.prover.induction.shapes import Shape
from mlctt.raised.lifting import family_of, type_of
from mlctt.raised.signature import Scope
from mlctt.raised.terms import Entry, Term
from mlctt.syntax.tree import Constant, Notation, Parsed


def doubt_of_twelf(entry: Entry, parsed: Parsed, scope: Scope, theory: Theory, own: list[Entry], budget: Budget) -> str:
    """`entry` is what `parsed` was checked to be. The `own` families are those that are not frozen yet."""
    clause = parsed.declaration
    if parsed.notation is not Notation.TWELF or not isinstance(clause, Constant) or clause.type is None:
        return ""
    for family in _nested_in_themselves(type_of(entry), budget):
        if family not in own and not _depends_on_itself(family, entry, theory, budget):
            return f"Twelf would not let `{family.name}` come to depend on itself"
    if not is_plain_to_twelf(clause.type, scope, budget):
        return "Twelf may be left with an equation that it cannot solve"
    return ""


def _depends_on_itself(family: Entry, clause: Entry, theory: Theory, budget: Budget) -> bool:
    """Through its constants, or through a declaration that is near the clause. Our subordination keeps no such loop."""
    for constant in theory.constants(family):
        parts = (family_of(binder.domain) for binder in Shape(type_of(constant), budget).binders)
        if any(part is family or (part is not None and theory.label(family, part) != NEVER) for part in parts):
            return True
    near = [*clause.uses.values(), *([] if clause.family is None else theory.constants(clause.family))]
    return any(family in _nested_in_themselves(type_of(other), budget) for other in near)


def _nested_in_themselves(type: Term, budget: Budget) -> list[Entry]:
    """Each `a` for which a function from `a` to `a` stands in a type."""
    shape = Shape(type, budget)
    found: list[Entry] = []
    budget.enter()
    for binder in shape.binders:
        found += _nested_in_themselves(binder.domain, budget)
        if shape.family is not None and family_of(binder.domain) is shape.family:
            found.append(shape.family)
    budget.leave()
    return list(dict.fromkeys(found))
