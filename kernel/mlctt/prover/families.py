"""What kind of family this is, as its constants show."""

from mlctt.core.budget import Budget
from mlctt.inductive.families import NEVER, Families
from mlctt.prover.shapes import Shape, head_of
from mlctt.raised.lifting import family_of, type_of
from mlctt.raised.terms import Entry


def is_recursive(family: Entry | None, signature: Families, budget: Budget) -> bool:
    """Whether a term of it can have another as a part, so that there is an induction on it."""
    for constant in [] if family is None else signature.constants(family):
        for binder in Shape(type_of(constant), budget).binders:
            if signature.least_level(family, family_of(binder.domain)) != NEVER:
                return True
    return False


def is_equality(family: Entry | None, signature: Families, budget: Budget) -> bool:
    """Its one constant has no premise, and the same variable for its last two indices."""
    constants = [] if family is None else signature.constants(family)
    if len(constants) != 1 or constants[0].constant is None:
        return False
    shape = Shape(type_of(constants[0]), budget)
    if len(shape.indices) < 2 or len(shape.binders) >= len(shape.indices):
        return False
    head = head_of(shape.indices[-1], budget)
    return not isinstance(head, Entry) and head is head_of(shape.indices[-2], budget)
