"""What a declaration adds to subordination. A binder of level m gives an edge labelled m."""

from mlctt.raised.lifting import shape_of, type_of
from mlctt.raised.terms import Entry, Pi, Root, Term
from mlctt.signature.entries import BlockEntry

Edge = tuple[Entry, Entry, int]
"""A variable of the first family may occur in a term of the second, if its level is at least the label."""


def edges_of(entry: Entry) -> list[Edge]:
    """Each pair of families once, with its least label. A block's own binders are below nothing."""
    labels: dict[tuple[Entry, Entry], int] = {}
    schema = entry.schema if isinstance(entry, BlockEntry) else None
    if schema is not None:
        _gather(type_of(schema), None, labels, {})
    elif entry.constant is not None and not (entry.is_family and entry.defined):
        _gather(type_of(entry), entry if entry.is_family else None, labels, {})
    return [(pair[0], pair[1], label) for pair, label in labels.items()]


def _gather(
    type: Term, owner: Entry | None, labels: dict[tuple[Entry, Entry], int], seen: dict[Pi, Entry | None]
) -> Entry | None:
    """Returns the family that the type concludes in. A kind concludes in its `owner`.

    Defined types share their Πs, exponentially often in a tower of them, so each is `seen` once, with its conclusion.
    """
    arrows: list[Pi] = []
    type = shape_of(type)
    while isinstance(type, Pi) and type not in seen:
        arrows.append(type)
        type = shape_of(type.body)
    upper = owner
    if isinstance(type, Pi):
        upper = seen[type]
    elif isinstance(type, Root):
        head = type.head
        upper = head if isinstance(head, Entry) else None
    for arrow in arrows:
        seen[arrow] = upper
    for arrow in arrows:
        lower = _gather(arrow.domain, None, labels, seen)
        if lower is not None and upper is not None and lower is not upper:
            level = arrow.var.level
            labels[lower, upper] = min(level, labels.get((lower, upper), level))
    return upper
