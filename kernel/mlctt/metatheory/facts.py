"""What a declaration adds to subordination. A binder of level m gives an edge labelled m."""

from mlctt.raised.lifting import shape_of, type_of
from mlctt.raised.terms import Entry, Pi, Root, Term

Edge = tuple[Entry, Entry, int]
"""A variable of the first family may occur in a term of the second, if its level is at least the label."""


def edges_of(entry: Entry) -> list[Edge]:
    """Each pair of families once, with its least label. A block's own binders are below nothing."""
    labels: dict[tuple[Entry, Entry], int] = {}
    schema = entry.schema
    if schema is not None:
        _gather(type_of(schema), None, labels)
    elif entry.constant is not None and not (entry.is_family and entry.defined):
        _gather(type_of(entry), entry if entry.is_family else None, labels)
    return [(pair[0], pair[1], label) for pair, label in labels.items()]


def _gather(type: Term, owner: Entry | None, labels: dict[tuple[Entry, Entry], int]) -> Entry | None:
    """Returns the family that the type concludes in. A kind concludes in its `owner`."""
    type = shape_of(type)
    conclusion = type
    while isinstance(conclusion, Pi):
        conclusion = shape_of(conclusion.body)
    upper = owner
    if isinstance(conclusion, Root):
        head = conclusion.head
        upper = head if isinstance(head, Entry) else None
    while isinstance(type, Pi):
        lower = _gather(type.domain, None, labels)
        if lower is not None and upper is not None and lower is not upper:
            level = type.var.level
            labels[lower, upper] = min(level, labels.get((lower, upper), level))
        type = shape_of(type.body)
    return upper
