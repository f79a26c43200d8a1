"""A command that searches. Its handler runs once to start the search, and again to take what was found."""

from dataclasses import replace
from functools import partial
from typing import Final

from lsprotocol import types

from mlctt.ide.searches import Edits, Found, confirmed
from mlctt.lsp.request import Deferred, Request
from mlctt.lsp.search_process import SearchProcess, Task
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.snapshot import Snapshot

MAX_SEARCHES: Final = 4
"""At one time. Each takes a core, and may take hundreds of megabytes."""
_TEXT_CHANGED: Final = Found("The text has changed during the search. Try again.")


def search_apart(request: Request, unit: Unit, title: str, task: Task) -> Found:
    """The edits are for the present text of their files."""
    search = request.search
    if search is None:
        return _start(request, unit, title, task)
    if search.was_stopped:
        return _TEXT_CHANGED
    found, then, now = search.found(), search.snapshot, Snapshot.of(project_of(unit))
    if now == then:
        return found
    if any(now.texts.get(key) != then.texts.get(key) for key in [unit.key, *(found.edits or ())]):
        return _TEXT_CHANGED
    if found.edits:
        old_texts = {key: then.text(key) for key in now.texts if now.text(key) != then.text(key)}
        return _start(request, unit, title, partial(confirmed, found, old_texts))
    return replace(found, message=f"{found.message}\nThe project has changed since the search began.")


def workspace_edit(request: Request, unit: Unit, edits: Edits | None) -> types.WorkspaceEdit | None:
    """For files of the project of `unit`."""
    units = project_of(unit).by_key
    return request.edit((units[key], *edit) for key, own in edits.items() for edit in own) if edits else None


def _start(request: Request, unit: Unit, title: str, task: Task) -> Found:
    """It returns only if no search can start."""
    running = request.session.searches
    running[:] = [search for search in running if search.is_running]
    if len(running) >= MAX_SEARCHES:
        return Found(f"{MAX_SEARCHES} searches are running already. Cancel one, or wait for it.")
    progress = partial(request.progress(title).report, what="cases")
    try:
        search = request.search = SearchProcess(
            task, unit, request.workspace.projects.saver.cache, progress, request.submit
        )
    except OSError as error:
        return Found(f"The search needs a process of its own, and the system grants none: {error}")
    running.append(search)
    request.reply.before_sending(search.stop)
    raise Deferred
