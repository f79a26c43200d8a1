"""Every place where a constant or a variable stands."""

import os
import re
from collections.abc import Iterator

from mlctt.ide.source.meanings import declaration_of, use_at, uses_in
from mlctt.ide.source.members import Directory
from mlctt.ide.source.programs import program_uses
from mlctt.ide.source.survey import Survey
from mlctt.ide.source.uses import Member, NameUse, Use
from mlctt.syntax.comments import blank_comments
from mlctt.syntax.notation import Notation
from mlctt.syntax.results import Kind
from mlctt.syntax.tree import NO_LEVEL, Name
from mlctt.workspace.engine.project import Project, project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll
from mlctt.workspace.workspace import Workspace


def references_at(workspace: Workspace, unit: Unit, offset: int, folders: list[str], poll: Poll) -> list[NameUse]:
    """In load order. For a constant, in every project under `folders` that loads its file."""
    found = use_at(unit, offset)
    if found is None:
        return []
    item, use = found
    if not isinstance(use.meaning, Item):
        return places_of_variable(item, use)
    survey = survey_around(workspace, use.meaning, folders, poll)
    projects = survey.projects_with([use.meaning.unit.key])
    if use.member is not None:
        return places_of_member([unit for project in projects for unit in project.checker.units], use.member, poll)
    return places_of_constant(projects, use.meaning, use.name.text, poll)


def highlights_at(unit: Unit, offset: int, poll: Poll) -> list[NameUse]:
    """The references in this file."""
    found = use_at(unit, offset)
    if found is None:
        return []
    item, use = found
    if not isinstance(use.meaning, Item):
        return places_of_variable(item, use)
    if use.member is not None:
        return places_of_member([unit], use.member, poll)
    return list(places_in(unit, use.meaning, use.name.text, poll))


def survey_around(workspace: Workspace, declaration: Item, folders: list[str], poll: Poll) -> Survey:
    """With no folder open in the editor, the file's own is searched."""
    key = declaration.unit.key
    return Survey(workspace, folders or ([os.path.dirname(key)] if os.path.isabs(key) else []), poll)


def places_of_variable(item: Item, use: Use) -> list[NameUse]:
    """Also serves a hole, and a name that is not declared."""
    same = [other for other in uses_in(item) if other.name.text == use.name.text and _binder(other) == _binder(use)]
    return [NameUse(item, other.name, other.binds) for other in same]


def _binder(use: Use) -> object:
    return use.meaning.start if isinstance(use.meaning, Name) else use.meaning


def places_of_constant(projects: list[Project], declaration: Item, name: str, poll: Poll) -> list[NameUse]:
    files: dict[str, dict[int, NameUse]] = {}
    for project in projects:
        target = counterpart(project, declaration)
        if target is not None:
            for unit in project.files[project.files.index(target.unit) :]:
                for place in places_in(unit, target, name, poll):
                    files.setdefault(unit.key, {}).setdefault(place.span[0], place)
    return [places[start] for places in files.values() for start in sorted(places)]


def places_of_member(units: list[Unit], member: Member, poll: Poll) -> list[NameUse]:
    """A file that is loaded several times has a place if it means `member` in any of them."""
    files: dict[str, dict[int, NameUse]] = {}
    directories: dict[Project, Directory] = {}
    for unit in units:
        if not unit.notation.has_programs:
            target = counterpart(project_of(unit), member.item)
            for place in () if target is None else places_in(unit, target, member.name.text, poll):
                files.setdefault(unit.key, {}).setdefault(place.span[0], place)
            continue
        directory = directories.setdefault(project_of(unit), Directory(unit))
        for item in items_with(unit, member.name.text, poll):
            for use in program_uses(item, directory):
                if use.member is not None and use.member.key == member.key:
                    place = NameUse(item, use.name, use.binds)
                    files.setdefault(unit.key, {}).setdefault(place.span[0], place)
    return [places[start] for places in files.values() for start in sorted(places)]


def counterpart(project: Project, declaration: Item) -> Item | None:
    """The same declaration, as another project sees it."""
    unit = project.by_key.get(declaration.unit.key)
    if unit is None or unit.text.string != declaration.unit.text.string:
        return None
    return unit.item_at(declaration.start)


def places_in(unit: Unit, target: Item, name: str, poll: Poll) -> Iterator[NameUse]:
    for item in items_with(unit, name, poll):
        if item is target or declaration_of(unit, item.index, name) is target:
            plain = None if item is target else _plain_uses(item, name)
            if plain is not None:
                yield from (NameUse(item, found, False) for found in plain)
            else:
                uses = [use for use in uses_in(item) if use.meaning is target and use.name.text == name]
                yield from (NameUse(item, use.name, use.binds) for use in uses)


def items_with(unit: Unit, name: str, poll: Poll) -> Iterator[Item]:
    """The declarations in which `name` may stand as a word."""
    word = _word(name, unit.notation)
    if name in unit.text.string:
        for item in unit.items:
            if name in item.text and word.search(item.text):
                poll()
                yield item


def count_words(item: Item, name: str) -> int:
    """No fewer than the times that `name` stands in the declaration."""
    return len(_word(name, item.unit.notation).findall(item.text))


def _word(name: str, notation: Notation) -> re.Pattern[str]:
    """A word may follow a λ, a Π or a `|-` directly. The name comes first, since `re` then skips to it quickly."""
    letter, literal = notation.letter, re.escape(name)
    is_first = "" if notation.has_dotted_binders else f"(?<!{letter}{literal})"
    return re.compile(f"{literal}{is_first}(?!{letter})")


def _plain_uses(item: Item, name: str) -> list[Name] | None:
    """Spares parsing a Twelf constant that neither declares nor binds `name`, where each such word is a use."""
    if not item.unit.notation.has_bracketed_binders or item.kind is not Kind.DECLARATION or item.keyword:
        return None
    text = blank_comments(item.text)
    if name in item.names or '"' in text or "." in text[:-1]:
        return None
    uses = []
    for found in _word(name, item.unit.notation).finditer(text):
        before = found.start() - 1
        while before >= 0 and (text[before].isspace() or text[before] == "\ufeff"):
            before -= 1
        if text[before] in "{[%":
            return None
        uses.append(Name(found.start(), found.end(), name, NO_LEVEL, found.end()))
    return uses
