"""A name that is not declared, but is nearly one that is."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import Final

from mlctt.check.occurrences import IMPLICIT
from mlctt.ide.fixes.slips import Remedy, Slip
from mlctt.ide.source.cursor import tree_of
from mlctt.ide.source.programs import surroundings_at
from mlctt.ide.source.spans import Edit
from mlctt.syntax.tree import Name
from mlctt.workspace.engine.project import project_of

MAX_SUGGESTIONS: Final = 6
_LEAST_SIMILARITY: Final = 0.65
_SHORT: Final = 3
"""A name of at most this length has little left in common after one wrong letter."""


def respell(slip: Slip) -> Iterator[Remedy]:
    """The most similar first."""
    name = slip.path(slip.error.start, slip.error.end)[-1]
    if not isinstance(name, Name):
        return
    unit = slip.item.unit
    known, places = _in_program(slip, name) if unit.notation.has_programs else _in_lf(slip, name)
    least = 0.5 if len(name.text) <= _SHORT else _LEAST_SIMILARITY
    comparison = SequenceMatcher(b=name.text.lower(), autojunk=False)
    similar = {}
    for candidate in dict.fromkeys(known):
        slip.poll()
        comparison.set_seq1(candidate.lower())
        if candidate == name.text or comparison.real_quick_ratio() < least or comparison.quick_ratio() < least:
            continue
        # Two letters that are exchanged count as much as one that is wrong, and are far more likely a slip.
        similarity = (comparison.ratio() + comparison.quick_ratio()) / 2
        if similarity >= least and (unit.notation.quotes_names or unit.notation.is_legal(candidate)):
            similar[candidate] = similarity
    for candidate in sorted(similar, key=lambda candidate: -similar[candidate])[:MAX_SUGGESTIONS]:
        written = unit.notation.write(candidate)
        yield Remedy(f"Change to `{written}`", [Edit(it.start, it.text_end, written) for it in places])


def _in_lf(slip: Slip, name: Name) -> tuple[list[str], list[Name]]:
    """The names in scope, the nearest first, and the places to be changed."""
    unit, occurrences, own = slip.item.unit, slip.analysis.occurrences, slip.occurrence(name.start)
    known = [found.name.text for found in reversed(slip.locals_at(name))]
    known += [found.name.text for found in occurrences if found.kind == IMPLICIT]
    known += reversed(project_of(unit).visible(unit, slip.item.index))
    if own is not None and own.kind == IMPLICIT:
        return known, [found.name for found in occurrences if found.variable is own.variable]
    return known, [name]


def _in_program(slip: Slip, name: Name) -> tuple[list[str], list[Name]]:
    around = surroundings_at(slip.item, slip.item.index, tree_of(slip.item), name.start)
    return [] if around is None else [*around.variables, *around.constants], [name]
