"""Where a name is declared or bound, and which file a path names."""

import os
from dataclasses import dataclass

from mlctt.ide.source.constants import declared_in
from mlctt.ide.source.meanings import use_at
from mlctt.ide.source.uses import NameUse, place_of
from mlctt.syntax.tree import Name
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.files.documents import Reference
from mlctt.workspace.workspace import Workspace


@dataclass(frozen=True)
class Definition:
    use: NameUse
    target: NameUse


def definition_at(unit: Unit, offset: int) -> Definition | None:
    """An implicit variable is defined where it first stands."""
    found = use_at(unit, offset)
    if found is None or found[1].meaning is None:
        return None
    item, use = found
    here = NameUse(item, use.name, use.binds)
    if use.member is not None:
        return Definition(here, place_of(use.member))
    if isinstance(use.meaning, Name):
        return Definition(here, NameUse(item, use.meaning, True))
    assert use.meaning is not None
    targets = [place for place in declared_in(use.meaning) if place.name.text == use.name.text]
    return Definition(here, here if use.binds or not targets else targets[-1])


def file_at(workspace: Workspace, key: str, offset: int) -> Reference | None:
    """The `%import` or the line of a `.cfg` at `offset`, if its file exists."""
    for project in workspace.projects:
        document = project.plan.documents.get(key)
        for reference in [] if document is None else document.references():
            if reference.start <= offset <= reference.end:
                target = project.plan.documents.get(reference.key)
                exists = os.path.isfile(reference.key) or (target is not None and target.is_open)
                return reference if exists else None
    return None
