"""A context whose levels do not descend, and a variable of the wrong level."""

import re
from collections.abc import Iterator
from itertools import groupby

from mlctt.check.occurrences import Occurrence
from mlctt.ide.fixes.slips import Remedy, Slip
from mlctt.ide.source.spans import Edit
from mlctt.syntax import tree
from mlctt.syntax.comments import blank_comments
from mlctt.syntax.tree import NO_LEVEL, Binder, Name, Node


def sort_context(slip: Slip) -> Iterator[Remedy]:
    """Entries change places, and the commas and comments between them stay."""
    boxes = [node for node in slip.path(slip.error.start, slip.error.end) if isinstance(node, tree.Boxed)]
    if not boxes:
        return
    # The binders of `x y : A` end together. They stay together if their levels allow.
    slots = [list(group) for _, group in groupby(boxes[-1].context, key=lambda binder: binder.end)]
    entries: list[tuple[int, str]] = []
    for slot in slots:
        levels = [_level_of(slip, binder) for binder in slot]
        if len(set(levels)) == 1:
            entries.append((levels[0], slip.text(slot[0])))
        else:
            typing = slip.item.text[slot[-1].name.end : slot[-1].end]
            entries += [(level, slip.text(binder.name) + typing) for level, binder in zip(levels, slot, strict=True)]
    texts = [text for _, text in sorted(entries, key=lambda entry: -entry[0])]
    texts[len(slots) - 1 :] = [", ".join(texts[len(slots) - 1 :])]
    edits = [Edit(slot[0].start, slot[0].end, text) for slot, text in zip(slots, texts, strict=True)]
    yield Remedy("Sort the context by level", edits)


def _level_of(slip: Slip, binder: Binder) -> int:
    occurrence = slip.occurrence(binder.name.start)
    if occurrence is not None:
        return occurrence.level
    if binder.name.level != NO_LEVEL or not isinstance(binder.type, tree.Boxed):
        return max(binder.name.level, 0)
    return 1 + max((_level_of(slip, entry) for entry in binder.type.context), default=0)


def mend_level(slip: Slip) -> Iterator[Remedy]:
    """A written level that is not the one needed."""
    name = slip.path(slip.error.start, slip.error.end)[-1]
    if not isinstance(name, Name):
        return
    level, occurrence = slip.error.level, slip.occurrence(name.start)
    if level == 0:
        yield Remedy(f"Remove the level of `{name.text}`", [Edit(name.text_end, name.end, "")])
    elif occurrence is not None and occurrence.binds:
        yield from _raise(slip, occurrence, level)
    else:
        yield Remedy(f"Give `{name.text}` level {level}", [_marked(slip, name, level)])


def raise_chopped(slip: Slip) -> Iterator[Remedy]:
    related = slip.error.related
    binder = None if related is None else slip.occurrence(related.start)
    if binder is not None:
        yield from _raise(slip, binder, slip.error.level)


def _raise(slip: Slip, binder: Occurrence, level: int) -> Iterator[Remedy]:
    """The variable of a λ has the level of its Π, so there it is the Π that changes."""
    verb = "Raise" if level > max(binder.name.level, 0) else "Lower"
    title = f"{verb} `{binder.name.text}` to level {level}"
    yield Remedy(title, sorted(_relevelled(slip, binder, level, True)))
    quantifier = _quantifier_of(slip.analysis.parsed.declaration, binder.name)
    own = _relevelled(slip, binder, level, False)
    if isinstance(quantifier, Binder):
        twin = slip.occurrence(quantifier.name.start)
        theirs = [_marked(slip, quantifier.name, level)] if twin is None else _relevelled(slip, twin, level, True)
        yield Remedy(title, sorted(theirs + own))
    elif isinstance(quantifier, tree.Arrow):
        yield Remedy(title, sorted(_raised_arrow(slip, quantifier, level) + own))


def _relevelled(slip: Slip, binder: Occurrence, level: int, marks_binder: bool) -> list[Edit]:
    """Wherever the variable has a written level."""
    return [
        _marked(slip, found.name, level)
        for found in slip.analysis.occurrences
        if found.variable is binder.variable and (found.name.level != NO_LEVEL or (marks_binder and found is binder))
    ]


def _marked(slip: Slip, name: Name, level: int) -> Edit:
    return Edit(name.text_end, name.end, slip.analysis.level_mark(level))


def _raised_arrow(slip: Slip, arrow: tree.Arrow, level: int) -> list[Edit]:
    domain = arrow.domain
    if level == 1 and not isinstance(domain, tree.Boxed):
        if isinstance(domain, Name | tree.Group):
            return [Edit(domain.end, domain.end, "[]")]
        return [Edit(domain.start, domain.start, "("), Edit(domain.end, domain.end, ")[]")]
    if domain.start > arrow.codomain.start:
        return []
    gap = slip.item.text[domain.end : arrow.codomain.start]
    sign = re.search("->|→", blank_comments(gap))
    assert sign is not None
    rest = gap[: sign.start()].rstrip(" ") + gap[sign.end() :]
    opening = f"{{_{slip.analysis.level_mark(level)} : "
    return [Edit(domain.start, domain.start, opening), Edit(domain.end, arrow.codomain.start, "}" + rest)]


def _quantifier_of(declaration: tree.Declaration, name: Name) -> Node | None:
    """The binder or arrow of a definition's type that stands for one of the leading λs of its body."""
    if not isinstance(declaration, tree.Constant):
        return None
    pairs = zip(_leading(declaration.body, tree.Lambda), _leading(declaration.type, tree.Pi), strict=False)
    return next((pi for own, pi in pairs if isinstance(own, Binder) and own.name is name), None)


def _leading(term: tree.Term | None, kind: type[tree.Abstraction]) -> Iterator[Node]:
    while True:
        if isinstance(term, tree.Group):
            term = term.inner
        elif isinstance(term, kind):
            yield from term.binders
            term = term.body
        elif isinstance(term, tree.Arrow):
            yield term
            term = term.codomain
        else:
            return
