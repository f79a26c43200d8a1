"""Renames a constant or a variable, unless that would change what any name means."""

import os
from collections.abc import Callable

from mlctt.ide.references import (
    count_words,
    counterpart,
    items_with,
    places_of_constant,
    places_of_member,
    places_of_variable,
    survey_around,
)
from mlctt.ide.source.meanings import declaration_of, resolve, use_at, uses_in
from mlctt.ide.source.mentions import mentions
from mlctt.ide.source.renaming import Renaming, where
from mlctt.ide.source.survey import Survey
from mlctt.ide.source.uses import Member, NameKind, NameUse, Use
from mlctt.syntax.notation import Notation
from mlctt.syntax.notations import TWELF
from mlctt.syntax.results import Kind
from mlctt.syntax.tree import Name
from mlctt.workspace.engine.findings import errors_of
from mlctt.workspace.engine.overlay import Change
from mlctt.workspace.engine.project import Project, project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll
from mlctt.workspace.workspace import Workspace


class CannotRename(Exception):
    pass


def renameable_at(unit: Unit, offset: int) -> tuple[Item, Use]:
    found = use_at(unit, offset)
    if found is None:
        raise CannotRename("There is no name here to rename.")
    use = found[1]
    if use.sort is NameKind.UNBOUND:
        raise CannotRename(f"`{use.name.text}` is not declared, so it cannot be renamed.")
    if use.sort is NameKind.HOLE:
        raise CannotRename("A hole cannot be renamed: edit its name in place.")
    if use.sort is NameKind.FIELD:
        raise CannotRename("A field of a block cannot be renamed: a projection anywhere may name it.")
    return found


def rename(workspace: Workspace, unit: Unit, offset: int, written: str, folders: list[str], poll: Poll) -> list[Change]:
    """Raises `CannotRename` with the reason. `folders` are searched for files that load the constant's own."""
    item, use = renameable_at(unit, offset)
    old, new = use.name.text, _read_name(written, unit.notation)
    if new == old:
        return []
    if unit.notation.has_programs and _sigil(new) != _sigil(old):
        raise CannotRename("A name keeps its `#` or `$`, and only a parameter or a substitution has one.")
    if use.member is not None:
        places = _member_places(workspace, use.member, new, folders, poll)
    elif unit.notation.has_programs:
        places = places_of_variable(item, use)
        _require_same_program(item, places, old, new, poll)
    elif isinstance(use.meaning, Item):
        places = _constant_places(workspace, use.meaning, old, new, folders, poll)
    else:
        if use.sort is NameKind.IMPLICIT and not unit.notation.is_implicit(new):
            raise CannotRename(f"`{old}` is an implicit variable, so its name must begin with a capital letter or `_`.")
        places = places_of_variable(item, use)
        _require_no_word_missed(item, old)
        _require_same_meanings(item, places, old, new, lambda text: declaration_of(unit, item.index, text))
    return [Change(place.item.unit, *place.span, place.item.unit.notation.write(new)) for place in places]


def _read_name(written: str, notation: Notation) -> str:
    """Quotes admit a name of Twelf's into `.mlf`."""
    written = written.strip()
    if notation.quotes_names and len(written) > 2 and written[0] == written[-1] == '"':
        name, notation = written[1:-1], TWELF
    else:
        name = written
    if not notation.is_legal(name):
        raise CannotRename(f"`{written}` is not a legal name.")
    return name


def _sigil(name: str) -> str:
    return name[0] if name[0] in "#$" else ""


def _member_places(workspace: Workspace, member: Member, new: str, folders: list[str], poll: Poll) -> list[NameUse]:
    old, survey = member.name.text, survey_around(workspace, member.item, folders, poll)
    projects = survey.projects_with([member.item.unit.key])
    _require_undeclared(projects, new)
    _require_one_notation(projects, member.item.unit)
    places = places_of_member([unit for project in projects for unit in project.checker.units], member, poll)
    _require_harmless(survey, member.item, places, old, new, poll)
    return places


def _require_same_program(item: Item, places: list[NameUse], old: str, new: str, poll: Poll) -> None:
    """Names have a say in checking too: in a script, and where a pattern binds one again."""
    project, starts = project_of(item.unit), [place.name.start for place in places]
    loads = [unit.items[item.index] for unit in project.checker.units if unit.key == item.unit.key and not unit.is_gap]
    renaming = Renaming(dict.fromkeys(loads, starts), old, new)
    if objection := renaming.objection(False, poll):
        raise CannotRename(objection)
    errors = errors_of(project.try_text(item, renaming.text(item), poll))
    if len(errors) > len(errors_of(project.check(item, poll))):
        raise CannotRename(f"With `{new}` there would be an error: {errors[0].message}")


def _require_one_notation(projects: list[Project], unit: Unit) -> None:
    """Twelf and Beluga can both load an `.elf` file, and the places are found by the rules of one."""
    for project in projects:
        if (notation := project.by_key[unit.key].notation) is not unit.notation:
            file, root = os.path.basename(unit.key), os.path.basename(project.root)
            raise CannotRename(f"{root} loads {file} too, in {notation.title}.")


def _require_undeclared(projects: list[Project], new: str) -> None:
    for project in projects:
        for rival in project.checker.index.declarers.get(new, ()):
            if rival.kind is Kind.DECLARATION:
                raise CannotRename(f"`{new}` is already declared, at {where(rival, 0)}.")


def _constant_places(
    workspace: Workspace, declaration: Item, old: str, new: str, folders: list[str], poll: Poll
) -> list[NameUse]:
    survey = survey_around(workspace, declaration, folders, poll)
    projects = survey.projects_with([declaration.unit.key])
    _require_undeclared(projects, new)
    _require_one_notation(projects, declaration.unit)
    places = places_of_constant(projects, declaration, old, poll)
    _require_harmless(survey, declaration, places, old, new, poll)
    return places


def _require_harmless(survey: Survey, declaration: Item, places: list[NameUse], old: str, new: str, poll: Poll) -> None:
    """An import joins the notations, and each file is judged by the rules of its own."""
    edited: dict[str, dict[int, list[NameUse]]] = {}
    for place in places:
        edited.setdefault(place.item.unit.key, {}).setdefault(place.item.start, []).append(place)
        notation = place.item.unit.notation
        if not notation.quotes_names and not notation.is_legal(new):
            raise CannotRename(f"`{new}` is not a legal name in {notation.title}, at {where(place.item, 0)}.")
    for project in survey.projects_with(edited):
        _require_unharmed(project, counterpart(project, declaration), edited, old, new, poll)
        _require_programs_unharmed(project, edited, old, new, poll)


def _require_programs_unharmed(
    project: Project, edited: dict[str, dict[int, list[NameUse]]], old: str, new: str, poll: Poll
) -> None:
    units = [unit for unit in project.checker.units if unit.notation.has_programs]
    items = [item for unit in units for name in (old, new) for item in items_with(unit, name, poll)]
    starts = {item: [it.name.start for it in edited.get(item.unit.key, {}).get(item.start, [])] for item in items}
    if starts and (objection := Renaming(starts, old, new).objection(True, poll)):
        raise CannotRename(objection)


def _require_unharmed(
    project: Project, target: Item | None, edited: dict[str, dict[int, list[NameUse]]], old: str, new: str, poll: Poll
) -> None:
    """A declaration in which the new name does not stand yet can only be harmed by the loss of quotes."""
    for unit in [unit for unit in project.files if not unit.notation.has_programs]:
        places = edited.get(unit.key, {})
        at_risk = list(items_with(unit, new, poll))
        for item in items_with(unit, old, poll):
            meant = declaration_of(unit, item.index, old)
            if meant not in (None, target) and any(not place.binds for place in places.get(item.start, [])):
                reason = f"`{old}` at {where(item, 0)} means another constant in {os.path.basename(project.root)}"
                raise CannotRename(f"{reason}, which loads that file too.")
            if item.start in places and '"' in item.text:
                at_risk.append(item)
            is_reached = target is not None and target in (item, meant)
            if is_reached and count_words(item, old) > len(places.get(item.start, [])):
                _require_no_word_missed(item, old)
        for item in dict.fromkeys(at_risk):
            if target is not None and (item is target or unit.sees(item.index, target)):
                poll()
                _require_same_meanings(item, places.get(item.start, []), old, new, _lookup_after(item, new, target))


def _lookup_after(item: Item, new: str, target: Item) -> Callable[[str], Item | None]:
    def lookup(name: str) -> Item | None:
        return target if name == new and item is not target else declaration_of(item.unit, item.index, name)

    return lookup


def _require_no_word_missed(item: Item, old: str) -> None:
    """The repair of a broken declaration may drop words, and a module directive has no tree at all."""
    if item.kind is not Kind.UNSUPPORTED and not project_of(item.unit).parsed(item).problems:
        return
    understood = {use.name.start for use in uses_in(item)}
    tokens = item.unit.notation.tokenize(item.text)
    for word, start in zip(tokens.texts, tokens.starts, strict=True):
        if word.strip('"') == old and start not in understood:
            raise CannotRename(f"`{old}` stands at {where(item, start)}, in a declaration that cannot be read.")


def _require_same_meanings(
    item: Item, places: list[NameUse], old: str, new: str, lookup: Callable[[str], Item | None]
) -> None:
    """Reads the declaration as it would be, and compares what each name means."""
    notation = item.unit.notation
    text = item.text
    for place in reversed(places):
        text = text[: place.name.start] + notation.write(new) + text[place.name.text_end :]
    before = uses_in(item)
    after = resolve(item, mentions(notation.repair(text)), lookup)
    is_broken = bool(notation.parse(text).problems) and not notation.parse(item.text).problems
    if is_broken or len(after) != len(before):
        raise CannotRename(f"`{new}` would run into the text beside it at {where(item, 0)}.")
    renamed = {place.name.start for place in places}
    for earlier, later, meant, means in zip(before, after, _meanings(before), _meanings(after), strict=True):
        if meant != means:
            at = where(item, earlier.name.start)
            if earlier.name.start in renamed:
                raise CannotRename(f"`{old}` at {at} would be taken for the {later.sort.value} `{new}`.")
            raise CannotRename(f"`{new}` would capture the {earlier.sort.value} of that name at {at}.")


def _meanings(uses: list[Use]) -> list[tuple[NameKind, object]]:
    """With binders counted, since their offsets move."""
    numbers = {use.name: number for number, use in enumerate(uses)}
    return [(use.sort, numbers[use.meaning] if isinstance(use.meaning, Name) else use.meaning) for use in uses]
