"""The state of an initialised server, which only the worker touches, and the work that it does between messages."""

import logging
import os
import time
import traceback
from typing import Any, Final

from lsprotocol import types
from pygls.exceptions import JsonRpcInternalError

from mlctt.lsp.client import Client
from mlctt.lsp.connection import Connection
from mlctt.lsp.documents import Buffers, path_of
from mlctt.lsp.publisher import PARTIAL_INTERVAL, Publisher
from mlctt.lsp.search_process import SearchProcess
from mlctt.lsp.settings import Settings, read_settings
from mlctt.lsp.work_done import Running, WorkDone
from mlctt.lsp.worker import Job, Worker
from mlctt.workspace.engine.pausing import RunningCheck
from mlctt.workspace.store.cache import DiskCache
from mlctt.workspace.workspace import Workspace

EDIT_GRACE: Final = 0.008
"""Seconds for which an edited declaration's diagnostics wait for the rest, so that a small file is published once."""
WATCHED_TICKS: Final = 5
"""An editor that watches files still misses some: those outside its folders, and those of a folder that is moved."""
FAULT_INTERVAL: Final = 10.0
"""Seconds for which the fault just shown is only logged, since each keystroke may meet it again."""
_REFRESHABLE: Final = {
    "semanticTokens": types.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
    "inlayHint": types.WORKSPACE_INLAY_HINT_REFRESH,
    "codeLens": types.WORKSPACE_CODE_LENS_REFRESH,
}
log = logging.getLogger(__name__)


class _TimeToPublish(BaseException):
    pass


class Session:
    def __init__(self, connection: Connection, params: dict[str, Any]) -> None:
        self.connection = connection
        self.client = Client(connection, params.get("capabilities"), params.get("clientInfo"))
        self.workspace = Workspace()
        self.documents = Buffers(self.workspace)
        self.documents.roots = _roots(params)
        self.publisher = Publisher(self.client, self.documents, self.workspace)
        self.worker = Worker(self)
        self.settings = Settings()
        self.settings_generation = 0
        self.editor_watches_files = False
        self.running: Running = {}
        self.searches: list[SearchProcess] = []
        self._initial_options = params.get("initializationOptions")
        self._given: object = None
        self._configured: object = None
        self._complaints: list[str] = []
        self._work_done = WorkDone(self.client)
        self._views_are_stale = False
        self._is_shut_down = False
        self._status_changes = 0
        self._ticks = 0
        self._last_fault = ("", 0.0)

    def configure(self, given: object) -> None:
        """What is not given is as in `initializationOptions`."""
        initial, complaints = read_settings(self._initial_options, Settings())
        settings, more = read_settings(given, initial)
        self._views_are_stale |= settings != self.settings and bool(self.documents.by_uri)
        self.settings = settings
        self._given = given
        self._apply_settings(complaints + more)

    def set_roots(self, roots: list[str]) -> None:
        self.documents.roots = roots
        self.configure(self._given)

    def _apply_settings(self, complaints: list[str]) -> None:
        settings, configs = self.settings, self._configs()
        if configs and not any(map(os.path.isfile, configs)):
            complaints = [*complaints, f"The setting mlctt.project names {configs[0]}, which is not a file."]
        for complaint in complaints:
            if complaint not in self._complaints:
                self.client.show(complaint, types.MessageType.Warning)
        self._complaints = complaints
        configured = (settings.options, settings.cache, configs)
        if configured != self._configured:
            self._configured = configured
            self.workspace.configure(settings.options, DiskCache.for_user() if settings.cache else None, configs)

    def stop_searches(self, key: str) -> None:
        """Those that began in a file that has changed."""
        for search in self.searches:
            if search.key == key:
                search.stop()
        self.searches = [search for search in self.searches if search.is_running]

    def shut_down(self) -> None:
        self._is_shut_down = True
        self._work_done.end()
        self.workspace.projects.saver.save(*self.workspace.projects)

    def check_some(self) -> bool:
        if self._is_shut_down:
            return False
        unfinished = self._step(time.monotonic() + PARTIAL_INTERVAL)
        deadline = time.monotonic() + EDIT_GRACE
        while unfinished and self.publisher.awaits_edit and time.monotonic() < deadline:
            if self.workspace.scheduler.type_error_waits:
                break
            unfinished = self._step(deadline, has_news=True)
        self._publish(unfinished)
        return unfinished or self.workspace.scheduler.warm_up(self.worker.poll)

    def _publish(self, unfinished: bool) -> None:
        self.publisher.publish(unfinished)
        if not unfinished:
            self._work_done.end()
            self._refresh_statuses()
            self._refresh_views()
        elif self._work_done.is_due():
            self._work_done.report(*self.workspace.scheduler.progress())

    def _step(self, deadline: float, has_news: bool = False) -> bool:
        """A step ends at the deadline if there is news by then, so that no slow declaration holds it back.

        A check of the metatheory is not given up for that: the news goes out from inside it.
        """
        headway = self.workspace.projects.headway

        def poll() -> None:
            nonlocal deadline, headway, has_news
            self.worker.poll()
            if time.monotonic() < deadline:
                return
            if self.workspace.scheduler.running_check() is not None:
                self._publish(True)
                deadline, headway, has_news = (
                    time.monotonic() + PARTIAL_INTERVAL,
                    self.workspace.projects.headway,
                    False,
                )
            elif (
                has_news or self.workspace.projects.headway != headway
            ) and not self.workspace.scheduler.is_in_hard_check:
                raise _TimeToPublish

        try:
            return self.workspace.scheduler.step(poll)
        except _TimeToPublish:
            return True

    def headway(self) -> int:
        return self.workspace.projects.headway

    def running_check(self) -> RunningCheck | None:
        return self.workspace.scheduler.running_check()

    def tick(self) -> bool:
        self._ticks += 1
        if not self.worker.checking:
            self.workspace.projects.reclaimer.finish_collecting()
        if self.editor_watches_files and self._ticks % WATCHED_TICKS:
            return False
        return self.workspace.refresh()

    def failed(self, job: Job, error: Exception) -> None:
        message = self.report_fault(job.name, error)
        if job.reply is not None:
            job.reply.error(JsonRpcInternalError(message))
        if not self.worker.checking:
            self._work_done.end()

    def report_fault(self, activity: str, error: Exception) -> str:
        """Shows and logs a fault of the server's own."""
        message = f"Internal error in {activity}: {type(error).__name__}: {error}"
        details = f"{message}\n{''.join(traceback.format_exception(error, limit=-40))}"
        log.error("%s", details)
        self.client.log(details, types.MessageType.Error)
        last, shown_at = self._last_fault
        if message != last or time.monotonic() - shown_at > FAULT_INTERVAL:
            self._last_fault = (message, time.monotonic())
            self.client.show(message, types.MessageType.Error)
        return message

    def _refresh_views(self) -> None:
        """After an edit the editor asks again by itself, but only about the document that was edited."""
        if self._views_are_stale or self.publisher.others_changed:
            self._views_are_stale = self.publisher.others_changed = False
            for feature, method in _REFRESHABLE.items():
                if self.client.can(f"workspace.{feature}.refreshSupport"):
                    self.client.request(method)

    def _refresh_statuses(self) -> None:
        """Code lenses show the statuses of theorems, which change with other declarations."""
        changes = sum(project.verifier.status_changes for project in self.workspace.projects)
        if changes != self._status_changes:
            self._status_changes = changes
            if self.client.can("workspace.codeLens.refreshSupport"):
                self.client.request(types.WORKSPACE_CODE_LENS_REFRESH)

    def _configs(self) -> tuple[str, ...]:
        """What the `project` setting names. A relative path starts at each of the workspace's folders."""
        if not self.settings.project:
            return ()
        path = os.path.expanduser(self.settings.project)
        return tuple(dict.fromkeys(os.path.abspath(os.path.join(root, path)) for root in self.documents.roots or [""]))


def _roots(params: dict[str, Any]) -> list[str]:
    folders = params.get("workspaceFolders")
    uris = [folder.get("uri") for folder in folders if isinstance(folder, dict)] if isinstance(folders, list) else []
    paths = [path_of(uri) for uri in uris or [params.get("rootUri")] if isinstance(uri, str)]
    return [path for path in paths if path]
