"""Writes what a split found for the variables of a clause into its text."""

from typing import Final

from mlctt.check.analysis import Analysis
from mlctt.check.occurrences import Occurrence
from mlctt.elab.site import Site
from mlctt.ide.clauses.indices import first_places
from mlctt.ide.holes.place import placed
from mlctt.ide.source.meanings import fixity_of
from mlctt.prover.branches import Branch
from mlctt.prover.questions import (
    ClauseVariable,
    argument_count,
    context_length,
    head_at,
    head_of,
    is_bound,
    is_unnamed,
    unknown_at,
)
from mlctt.syntax import tree
from mlctt.syntax.encoding import Edit, apply_edits
from mlctt.workspace.engine.units import Item

_LAMBDAS: Final = ("[", "\\")


def substituted(item: Item, analysis: Analysis, branch: Branch, variable: ClauseVariable, is_typed: bool) -> str:
    """If it `is_typed`, each use of the variable gets its type, so that their hidden arguments are the same."""
    text = item.text
    bound = {local.name.text for local in analysis.work.state.locals}

    def fixity(name: tree.Name) -> tree.Fixity | None:
        return None if name.text in bound else fixity_of(item.unit, item.index, name.text)

    for start, end, term in reversed(_replacements(item.text, analysis, branch, variable, is_typed)):
        if term and " " not in term and text[:start].endswith("(") and text[end:].startswith(")"):
            start, end, term = start - 1, end + 1, _spaced(text, start - 1, end + 1, term)
        else:
            term = term and placed(text, start, end, term, item.unit.notation, fixity)
        text = text[:start] + term + text[end:]
    return text


def with_types(text: str, types: dict[str, str]) -> str:
    """Each of these variables gets its type where it first stands."""
    colon = text.index(":")
    places = first_places(" " * colon + text[colon:])
    return apply_edits(text, ((*places[name], f"({name} : {type})") for name, type in types.items() if name in places))


def _spaced(text: str, start: int, end: int, word: str) -> str:
    before, after = text[start - 1] not in " \t\n([", text[end : end + 1] not in " \t\r\n)]}.,"
    return " " * before + word + " " * after


def _replacements(
    text: str, analysis: Analysis, branch: Branch, variable: ClauseVariable, is_typed: bool
) -> list[Edit]:
    """In order. A variable goes with its arguments, and the `{x : A}` that bound it goes too."""
    found: list[Edit] = []
    for occurrence in analysis.occurrences:
        head = head_of(occurrence.variable)
        if head is None or head not in branch.values or (found and occurrence.start < found[-1][1]):
            continue
        if is_bound(head) and occurrence.binds:
            found.append((*_binder_around(text, occurrence), ""))
        elif (site := _application(analysis, occurrence, head)) is not None:
            arity = 0 if argument_count(site) else context_length(head)
            term = branch.text(site, arity)
            if is_typed and head is variable and arity == 0:
                term = f"{f'({term})' if term.startswith(_LAMBDAS) else term} : {branch.type_text(site)}"
            found.append((site.start, site.end, term))
    if is_unnamed(variable):
        blanks = [site for site in analysis.sites if text[site.start : site.end] == "_"]
        blank = next(site for site in blanks if unknown_at(site, branch.clause.budget) is variable)
        found.append((blank.start, blank.end, branch.text(blank, 0)))
    return sorted(found)


def _application(analysis: Analysis, occurrence: Occurrence, head: ClauseVariable) -> Site | None:
    sites = [
        (-argument_count(site), site.end, number)
        for number, site in enumerate(analysis.sites)
        if site.start == occurrence.start and head_at(site) is head
    ]
    return analysis.sites[min(sites)[2]] if sites else None


def _binder_around(text: str, occurrence: Occurrence) -> tuple[int, int]:
    start, end, depth = text.rfind("{", 0, occurrence.start), occurrence.end, 1
    while depth > 0 and end < len(text):
        depth += (text[end] == "{") - (text[end] == "}")
        end += 1
    return max(start, 0), len(text) - len(text[end:].lstrip())
