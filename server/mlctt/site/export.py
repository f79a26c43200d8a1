"""Checks the projects of a path, and writes their site. The pages of a project are shared among forked workers."""

import contextlib
import mmap
import os
from collections.abc import Callable, Iterable
from importlib import resources
from pathlib import Path
from typing import Any, NamedTuple

from mlctt.report.declarations import Options
from mlctt.site.folder import Folder
from mlctt.site.front import Front
from mlctt.site.layout import SCRIPT, STYLE
from mlctt.site.markup import script, visible
from mlctt.site.pages import Page, Pages, identity
from mlctt.site.source_page import SourcePage
from mlctt.site.theorems import Theorems, front_name
from mlctt.workspace import workers
from mlctt.workspace.batch import FileReport, report_on
from mlctt.workspace.engine.project import Project
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.files.discovery import USUAL_CONFIG
from mlctt.workspace.files.documents import CONFIG_SUFFIX, Documents, key_of
from mlctt.workspace.files.targets import find_targets
from mlctt.workspace.parallel import MIN_CHARACTERS_PER_WORKER, ROUND_CHARACTERS, check_in_parallel
from mlctt.workspace.runtime import Poll, exempt_from_gc, never

Progress = Callable[[int, int, str], None]
Rows = list[list[Any]]


class Exported(NamedTuple):
    pages: int
    reports: list[FileReport]


def export_site(folder: Folder, path: str, jobs: int, progress: Progress) -> Exported:
    """Every verdict is found afresh. Raises `UnreadablePath` or `Occupied`, and has then changed no file."""
    projects = _loaded(path)
    pages = Pages([unit for _, files in projects for unit in files], _root_of([it for it, _ in projects]))
    title = _title(path)
    theorems = Theorems(pages)
    front = Front(title, pages, theorems)
    reports: list[FileReport] = []
    found: Rows = []
    names = [front_name(1), STYLE, SCRIPT, "search.js", "theorems.js"]
    folder.begin([*names, *(page.stem + suffix for page in pages.all for suffix in (".html", ".js"))])
    for number, (project, files) in enumerate(projects):
        if number:
            projects[number - 1][0].dispose()
        # Between rounds, a last use would forget which lemmas each theorem needs.
        is_one_round = sum(len(unit.text.string) for unit in project.checker.units) < ROUND_CHARACTERS
        check_in_parallel(project, jobs, lambda done, total: progress(done, total, "checking"), None, is_one_round)
        shown = {unit.key: unit for unit in files}
        own = {it.key: it for it in report_on(project) if it.key in shown or it.key not in project.by_key}
        for report in own.values():
            front.add(report, shown.get(report.key))
        reports += own.values()
        theorems.add(files)
        writer = _Writer(folder, title, pages, theorems, own)
        found += writer.write([it for it in pages.all if shown.get(it.unit.key) is it.unit], jobs, progress)
    cones = theorems.cones()
    for name, text in front.pages(cones, found):
        folder.write(name, text)
    stated = [[it.name, it.address, it.path, it.statement, it.status, it.entry] for it in theorems.stated]
    files_found = [[it.path, it.name, "", "", "file", ""] for it in pages.all if it.part == 1]
    folder.write("search.js", visible(script("search", "search", stated + found + files_found)))
    folder.write("theorems.js", visible(script("graph", "theorems", theorems.graph(cones))))
    for name in (STYLE, SCRIPT):
        folder.write(name, resources.files("mlctt.site").joinpath(name).read_text(encoding="utf-8"))
    folder.commit()
    return Exported(len(pages.all), reports)


def _loaded(path: str) -> list[tuple[Project, list[Unit]]]:
    """Each project with the files that it is the first to load."""
    documents = Documents()
    projects = []
    seen: set[tuple[str, str]] = set()
    keys: set[str] = set()
    for target in find_targets([path], documents):
        if keys >= (target.until or {target.root}):
            continue
        project = Project(target.root, documents, Options(), target.until)
        project.load(never)
        projects.append((project, [unit for unit in project.files if identity(unit) not in seen]))
        seen.update(map(identity, project.files))
        keys.update(project.by_key)
    return projects


def _root_of(projects: list[Project]) -> str:
    keys = [key for project in projects for key in [project.root, *project.by_key]]
    try:
        return os.path.commonpath([os.path.dirname(key) for key in keys])
    except ValueError:  # They lie on several drives.
        return ""


def _title(path: str) -> str:
    named = Path(key_of(path))
    words = [named.name if named.is_dir() else "" if named.name == USUAL_CONFIG else named.stem]
    words = [named.parent.name, *words] if named.suffix.lower() == CONFIG_SUFFIX else words
    return visible("/".join(filter(None, words))) or "Development"


class _Writer:
    """The parent has the terms of the first files, so it takes pages from the front, and the workers from the back."""

    def __init__(
        self, folder: Folder, title: str, pages: Pages, theorems: Theorems, reports: dict[str, FileReport]
    ) -> None:
        self._folder, self._title, self._pages, self._theorems, self._reports = folder, title, pages, theorems, reports

    def write(self, pages: list[Page], jobs: int, progress: Progress) -> Rows:
        """Returns their rows for the search. What a worker leaves undone, the parent does."""
        size = sum(page.end - page.start for page in pages)
        count = min(jobs - 1, size // MIN_CHARACTERS_PER_WORKER) if hasattr(os, "fork") else 0
        with mmap.mmap(-1, len(pages) + 1) as taken, contextlib.ExitStack() as cleanup:

            def take(positions: Iterable[int], poll: Poll, show: Poll) -> dict[int, Rows]:
                done = {}
                for position in positions:
                    if not taken[position]:
                        taken[position] = 1
                        done[position] = self._write_page(pages[position], poll)
                        show()
                return done

            def work(parent: workers.Channel, poll: Poll) -> None:
                parent.send(workers.pack(take(reversed(range(len(pages))), poll, never)))

            channels = []
            with contextlib.suppress(OSError):
                for _ in range(count):
                    channels.append(workers.start(work, cleanup))
            done = take(range(len(pages)), never, lambda: progress(taken[:].count(1), len(pages), "writing"))
            for theirs in workers.unpack([channel.receive() for channel in channels]):
                done |= theirs
        rows = [done[at] if at in done else self._write_page(page, never) for at, page in enumerate(pages)]
        return [row for each in rows for row in each]

    def _write_page(self, page: Page, poll: Poll) -> Rows:
        written = SourcePage(page, self._pages, self._theorems, self._reports[page.unit.key], poll)
        self._folder.write(page.name, written.html(self._title))
        self._folder.write(f"{page.stem}.js", written.hovers())
        exempt_from_gc()
        return written.found
