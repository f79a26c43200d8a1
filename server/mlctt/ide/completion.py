"""The names that may stand at the cursor. A hole is put there, and the checker says what it sees and what fits it."""

import heapq
import os
import re
from typing import Final

from mlctt.check.analysis import Analysis
from mlctt.check.occurrences import IMPLICIT, LOCAL
from mlctt.core.errors import LimitError
from mlctt.elab.site import Site
from mlctt.ide.candidates import MAX_CANDIDATES, PROBE, Candidate, Completions, Nature
from mlctt.ide.holes.open_hole import QUICK_STEPS, HoleSpan, OpenHole
from mlctt.ide.matching import matcher
from mlctt.ide.program_completion import program_completions
from mlctt.ide.snippets import directive_snippets
from mlctt.ide.source.comments import comment_of
from mlctt.ide.source.constants import category_of
from mlctt.ide.source.cursor import Cursor, cursor_at
from mlctt.ide.source.meanings import declaration_of
from mlctt.ide.source.mentions import REFERENCES, Mention, Role, binders_at, mentions
from mlctt.ide.source.uses import Category
from mlctt.prover.refine import refinements
from mlctt.signature.entries import BlockEntry
from mlctt.syntax.lalr.terminals import MODULE_DIRECTIVES
from mlctt.syntax.notations import SOURCE_SUFFIXES
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.files.documents import CONFIG_SUFFIX
from mlctt.workspace.runtime import Poll

_MAX_AWAITED: Final = 200
_CATEGORIES: Final = {Role.FAMILY: Category.FAMILY, Role.BLOCK: Category.BLOCK}
_LINE_END: Final = re.compile(r"[ \t]*(?:[\r\n]|\Z)")


def completions_at(unit: Unit, offset: int, poll: Poll) -> Completions | None:
    cursor = cursor_at(unit, offset)
    if cursor is None:
        return None
    if unit.notation.has_programs:
        return program_completions(cursor, poll)
    if cursor.before.startswith("%import") and '"' in cursor.before:
        return _paths(cursor, offset)
    preceding = unit.text.string[max(cursor.word_start - 2, 0) : cursor.word_start]
    if preceding.endswith("%") and preceding != "}%":
        return _directives(cursor, poll)
    if cursor.before.endswith("^") and unit.notation.has_levels:
        return None
    if words := unit.notation.keywords_after(cursor.before):
        candidates = [Candidate(word, Nature.KEYWORD) for word in words if word.startswith(cursor.word[: cursor.typed])]
        return Completions(cursor.word_start, cursor.word_start + len(cursor.word), candidates)
    for parsed in cursor.trees(PROBE):
        found = mentions(parsed)
        for mention in found:
            if mention.name.start == len(cursor.before) and mention.name.text == PROBE:
                if mention.role is Role.FREE:
                    return _in_term(cursor, poll)
                if mention.role in REFERENCES:
                    return _names(cursor, cursor.analyse(parsed, poll), None, poll, _CATEGORIES.get(mention.role))
                return _arguments(cursor, mention, found) if mention.role is Role.ARGUMENT else None
    return None


def _arguments(cursor: Cursor, probe: Mention, found: list[Mention]) -> Completions:
    """In an order, the variables of the call patterns. In a call pattern, those of the order that none has yet."""
    others = [it for it in found if it.role is Role.ARGUMENT and it.name.text != PROBE]
    wanted = [it.name.text for it in others if (it.binder is None) != (probe.binder is None)]
    rank_of = matcher(cursor.word[: cursor.typed])
    candidates = [Candidate(name, Nature.VARIABLE) for name in dict.fromkeys(wanted) if rank_of(name) is not None]
    return Completions(cursor.word_start, cursor.word_start + len(cursor.word), candidates)


def _in_term(cursor: Cursor, poll: Poll) -> Completions | None:
    start = len(cursor.before)
    trees = cursor.trees("?" + PROBE)
    for parsed in trees:
        analysis = cursor.analyse(parsed, poll)
        site = analysis.site_at(start, start + 2)
        if site is not None and site.start == start:
            return _names(cursor, analysis, site, poll)
    return _names(cursor, cursor.analyse(trees[0], poll), None, poll) if trees else None


def _names(
    cursor: Cursor, analysis: Analysis, site: Site | None, poll: Poll, only: Category | None = None
) -> Completions:
    unit = cursor.unit
    constants = project_of(unit).visible(unit, cursor.index)
    at_hole = cursor.word.startswith("?") and not (
        unit.notation.holes_are_names and _begins_any(cursor.word, constants)
    )
    rank_of = matcher("" if at_hole else cursor.word[: cursor.typed])
    binders = binders_at(analysis.parsed, len(cursor.before))
    innermost = {binder.start for binder in binders.values()}
    variables = _variables(analysis, site, innermost, set(binders)) if only is None else {}
    fitting = {name: place for place, name in enumerate(_fitting(cursor, analysis, at_hole, poll))}
    poll()

    ranked = []
    for age, name in enumerate(variables):
        if (rank := rank_of(name)) is not None:
            ranked.append((_tier(rank), fitting.get(name, len(fitting)), rank, 0, age, 0, name))
    for name, item in constants.items():
        rank = None if name in binders or name in variables or name == "-" else rank_of(name)
        if rank is not None and (only is None or _is_of(only, cursor, name)):
            ranked.append((_tier(rank), fitting.get(name, len(fitting)), rank, 1, -item.unit.rank, -item.index, name))
    candidates = []
    for *_, name in heapq.nsmallest(MAX_CANDIDATES, ranked):
        poll()
        written = unit.notation.write(name)
        if name in variables:
            candidates.append(Candidate(written, Nature.VARIABLE, variables[name], "", name in fitting))
        elif (constant := _constant(cursor, analysis, name, name in fitting, site is not None)) is not None:
            candidates.append(constant)
    start = cursor.word_start
    return Completions(start, start + len(cursor.word), candidates, len(ranked) > MAX_CANDIDATES, at_hole)


def _is_of(category: Category, cursor: Cursor, name: str) -> bool:
    declaration = declaration_of(cursor.unit, cursor.index, name)
    return declaration is not None and category_of(declaration) is category


def _begins_any(word: str, constants: dict[str, Item]) -> bool:
    return any(name.startswith(word) for name in constants)


def _tier(rank: int) -> int:
    """A name that fits does not overtake one that begins with what was typed, unless it does so too."""
    return int(rank > 2)


def _fitting(cursor: Cursor, analysis: Analysis, at_hole: bool, poll: Poll) -> list[str]:
    """Refine's ranking. It needs all that comes before to be checked, which is awaited only at a written hole."""
    unit, start = cursor.unit, len(cursor.before)
    hole = next((hole for hole in analysis.holes if hole.site.start == start), None)
    unchecked = sum(earlier.dirty_count for earlier in project_of(unit).files if earlier.rank <= unit.rank)
    if hole is None or (unchecked > _MAX_AWAITED and not at_hole):
        return []
    try:
        opened = OpenHole(HoleSpan(unit.items[cursor.index], "", start, start), analysis, hole, poll, QUICK_STEPS)
        opened.keep_statement()
        return [refinement.clause.head.name for refinement in refinements(opened.focus)]
    except LimitError:
        return []


def _variables(analysis: Analysis, site: Site | None, innermost: set[int], bound: set[str]) -> dict[str, str]:
    """Each name with its level and type, the nearest first. Where nothing is checked, nothing is chopped."""
    found = {}
    for occurrence in reversed(analysis.occurrences):
        variable, name = occurrence.variable, occurrence.name.text
        if variable is None or not occurrence.binds:
            continue
        is_local = occurrence.kind == LOCAL and occurrence.start in innermost
        is_implicit = occurrence.kind == IMPLICIT and name not in bound
        if (is_local or is_implicit) and (site is None or analysis.sees(site, variable)):
            typed = analysis.variable(variable)
            found[name] = f"{analysis.level_mark(occurrence.level)} : {typed.type}" if typed else ""
    return found


def _constant(cursor: Cursor, analysis: Analysis, name: str, fits: bool, in_term: bool) -> Candidate | None:
    declaration = declaration_of(cursor.unit, cursor.index, name)
    symbol = analysis.work.scope.lookup(name)
    notation = cursor.unit.notation
    if declaration is None or symbol is None or (in_term and isinstance(symbol.entry, BlockEntry)):
        return None
    if not notation.quotes_names and not notation.is_legal(name):
        return None
    type = analysis.constant_type(symbol.entry)
    nature = Nature.OBJECT if category_of(declaration) is Category.OBJECT else Nature.FAMILY
    return Candidate(notation.write(name), nature, f" : {type}" if type else "", comment_of(declaration), fits)


def _directives(cursor: Cursor, poll: Poll) -> Completions:
    known = cursor.unit.notation.directives
    typed = "%" + cursor.word[: cursor.typed]
    usable = [word for word in known if word.startswith(typed) and word not in [*MODULE_DIRECTIVES, "%use"]]
    start, end = cursor.word_start - 1, cursor.word_start + len(cursor.word)
    is_alone = not cursor.after.strip() and _LINE_END.match(cursor.unit.text.string, end)
    snippets = directive_snippets(cursor, poll) if usable and is_alone else {}
    return Completions(start, end, [Candidate(word, Nature.KEYWORD, snippet=snippets.get(word, "")) for word in usable])


def _paths(cursor: Cursor, offset: int) -> Completions | None:
    path = (cursor.before + cursor.word[: cursor.typed]).partition('"')[2]
    key = cursor.unit.key
    if '"' in path or "\n" in path or "\r" in path or not os.path.isabs(key):
        return None
    folder, _, typed = path.rpartition("/")
    try:
        with os.scandir(os.path.join(os.path.dirname(key), folder)) as listing:
            entries = [(entry.name, entry.is_dir()) for entry in listing if entry.path != key]
    except (OSError, ValueError):
        return None
    candidates = [
        Candidate(name + "/", Nature.FOLDER) if is_folder else Candidate(name, Nature.FILE)
        for name, is_folder in sorted(entries)
        if name.startswith(typed) and not name.startswith(".")
        if is_folder or name.lower().endswith((*SOURCE_SUFFIXES, CONFIG_SUFFIX))
    ]
    return Completions(offset - len(typed), offset, candidates[:MAX_CANDIDATES], len(candidates) > MAX_CANDIDATES)
