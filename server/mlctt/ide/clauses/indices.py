"""Names for the variables of a clause that occur only in types. Ascribing a type in a pattern binds them."""

import re
from dataclasses import dataclass
from typing import Final

from mlctt.check.analysis import Analysis
from mlctt.core.budget import Budget
from mlctt.elab.site import Site
from mlctt.metatheory.theory import Theory
from mlctt.prover.clause import Line, OpenClause
from mlctt.prover.trial import clause_in, name_too_dependent, pattern_sites, typed_patterns
from mlctt.syntax.comments import blank_comments
from mlctt.syntax.encoding import Edit, apply_edits

_WORD: Final = re.compile(r"[^\s()\[\]{}:,.\\]+")


@dataclass(frozen=True)
class TypedPattern:
    """The `edits` give a subterm its type, which has these `names` of index variables."""

    edits: tuple[Edit, ...]
    names: frozenset[str]


def words_of(text: str) -> set[str]:
    return set(_WORD.findall(text))


def first_places(text: str) -> dict[str, tuple[int, int]]:
    """Of each word that is in no comment."""
    return {word.group(): word.span() for word in reversed(list(_WORD.finditer(blank_comments(text))))}


def blanked(text: str, names: set[str]) -> str:
    return _WORD.sub(lambda word: "_" if word.group() in names else word.group(), text)


def ascriptions(analysis: Analysis, clause: OpenClause, line: Line, text: str) -> list[TypedPattern]:
    """Enough to name all that is given at `line`, as the goal view does. Variables come before whole inputs."""
    found: list[TypedPattern] = []
    named: set[str] = set()
    for site, type, hidden in typed_patterns(analysis.sites, clause, line):
        names = hidden & words_of(type)
        if names - named:
            found.append(TypedPattern(_ascribing(text, site, type), frozenset(names)))
            named |= names
    return found


def edits_naming(names: set[str], available: list[TypedPattern]) -> list[Edit]:
    edits: list[Edit] = []
    while available and names & (best := max(available, key=lambda it: len(names & it.names))).names:
        edits += best.edits
        names = names - best.names
    return edits


def pinned(analysis: Analysis, theory: Theory, text: str, budget: Budget) -> str:
    """With the fewest types that leave no index of its patterns `too_dependent`. It uses up the text's `analysis`."""
    names = name_too_dependent(analysis.work, theory, budget)
    clause = clause_in(analysis.work, theory, budget)
    sites = pattern_sites(analysis.sites, clause, clause.conclusion)
    types = [(site, analysis.type_at(site) or "") for site in sites]
    types.sort(key=lambda it: len(it[1]))
    available = [TypedPattern(_ascribing(text, site, type), frozenset(words_of(type))) for site, type in types]
    return apply_edits(text, edits_naming(names, available))


def _ascribing(text: str, site: Site, type: str) -> tuple[Edit, ...]:
    if text[: site.start].endswith("(") and text[site.end :].startswith(")"):
        return ((site.end, site.end, f" : {type}"),)
    return (site.start, site.start, "("), (site.end, site.end, f" : {type})")
