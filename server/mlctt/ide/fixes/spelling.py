"""A name that is not declared, but is nearly one that is."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import Final

from mlctt.check.analysis import IMPLICIT
from mlctt.ide.fixes.slips import Remedy, Slip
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
    known = [found.name.text for found in reversed(slip.locals_at(name))]
    known += [found.name.text for found in slip.analysis.occurrences if found.kind == IMPLICIT]
    known += reversed(project_of(unit).visible(unit, slip.item.index))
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
    own = slip.occurrence(name.start)
    places = [name]
    if own is not None and own.kind == IMPLICIT:
        places = [found.name for found in slip.analysis.occurrences if found.variable is own.variable]
    for candidate in sorted(similar, key=lambda candidate: -similar[candidate])[:MAX_SUGGESTIONS]:
        written = unit.notation.write(candidate)
        yield Remedy(f"Change to `{written}`", [Edit(it.start, it.text_end, written) for it in places])
