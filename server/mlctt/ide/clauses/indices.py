"""Names for the variables of a clause that occur only in types. Ascribing a type in a pattern binds them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final

from mlctt.check.analysis import Analysis
from mlctt.core.budget import Budget
from mlctt.ide.clauses.proposal import Replacement
from mlctt.ide.clauses.trial import clause_in, too_dependent
from mlctt.metatheory.theory import Theory
from mlctt.prover.clause import Line, OpenClause
from mlctt.prover.induction.shapes import body_of
from mlctt.raised.generalise import Collector
from mlctt.raised.site import Site
from mlctt.raised.terms import Free, Meta, Root, root
from mlctt.syntax.comments import blank_comments
from mlctt.syntax.encoding import apply_edits

_WORD: Final = re.compile(r"[^\s()\[\]{}:,.\\]+")


@dataclass(frozen=True)
class Ascription:
    """The `edits` give a subterm its type, which has these `names` of index variables."""

    edits: tuple[Replacement, ...]
    names: frozenset[str]


def words_of(text: str) -> set[str]:
    return set(_WORD.findall(text))


def first_places(text: str) -> dict[str, tuple[int, int]]:
    """Of each word that is in no comment."""
    return {word.group(): word.span() for word in reversed(list(_WORD.finditer(blank_comments(text))))}


def blanked(text: str, names: set[str]) -> str:
    return _WORD.sub(lambda word: "_" if word.group() in names else word.group(), text)


def ascriptions(analysis: Analysis, clause: OpenClause, line: Line, text: str) -> list[Ascription]:
    """Enough to name all that is given at `line`, as the goal view does. Variables come before whole inputs."""
    universal, found = clause.universal(), list[Ascription]()
    named: set[str] = set()
    for site in _patterns(analysis, clause, line):
        printer, collector = analysis.work.printer(site.context), Collector(False, clause.budget)
        collector.visit(site.type)
        type = printer.type(site.type)
        names = {printer.names.plain(it) for it in collector.found if isinstance(it, Meta)} & words_of(type)
        if printer.left >= 0 and names - named and all(variable in universal for variable in collector.found):
            found.append(Ascription(_ascribing(text, site, type), frozenset(names)))
            named |= names
    return found


def edits_naming(names: set[str], available: list[Ascription]) -> list[Replacement]:
    edits: list[Replacement] = []
    while available and names & (best := max(available, key=lambda it: len(names & it.names))).names:
        edits += best.edits
        names = names - best.names
    return edits


def pinned(analysis: Analysis, theory: Theory, text: str, budget: Budget) -> str:
    """With the fewest types that leave no index of its patterns `too_dependent`. It uses up the text's `analysis`."""
    names: set[str] = set()
    for meta, kept in too_dependent(analysis, theory, budget):
        meta.solution = root(Free(meta.name, kept.pis(meta.type), 0, meta.origin), kept.arguments())
        names.add(meta.name)
    clause = clause_in(analysis, theory, budget)
    types = [(site, analysis.type_at(site) or "") for site in _patterns(analysis, clause, clause.conclusion)]
    types.sort(key=lambda it: len(it[1]))
    available = [Ascription(_ascribing(text, site, type), frozenset(words_of(type))) for site, type in types]
    return apply_edits(text, edits_naming(names, available))


def _patterns(analysis: Analysis, clause: OpenClause, line: Line) -> Iterator[Site]:
    sites = sorted(analysis.sites, key=lambda site: (site.start, -site.end))
    for variable in clause.given(line):
        uses = (it for it in sites if isinstance(it.term, Root) and it.term.head is variable)
        yield from [site for site in uses if not isinstance(variable, Meta)][:1]
    arguments = [clause.conclusion.args[position] for position in clause.conclusion.inputs()]
    bodies = [body_of(argument, clause.budget) for argument in arguments[clause.conclusion.implicit :]]
    yield from (site for site in sites if any(site.term is body for body in bodies))


def _ascribing(text: str, site: Site, type: str) -> tuple[Replacement, ...]:
    if text[: site.start].endswith("(") and text[site.end :].startswith(")"):
        return ((site.end, site.end, f" : {type}"),)
    return (site.start, site.start, "("), (site.end, site.end, f" : {type})")
