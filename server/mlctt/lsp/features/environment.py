"""Follows what changes around the buffers: settings, the workspace's folders, and files on disk."""

from typing import Any, Final

from lsprotocol import types

from mlctt.lsp.documents import path_of
from mlctt.lsp.registry import Registry
from mlctt.lsp.session import Session
from mlctt.lsp.settings import SECTION
from mlctt.lsp.worker import Job

WATCHED: Final = "**/*.{mlf,elf,thm,quy,lf,bel,cfg}"


def register(registry: Registry) -> None:
    registry.notification(types.INITIALIZED, initialized)
    registry.notification(types.WORKSPACE_DID_CHANGE_CONFIGURATION, did_change_configuration)
    registry.notification(types.WORKSPACE_DID_CHANGE_WATCHED_FILES, did_change_watched_files)
    registry.notification(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS, did_change_folders)
    folders = types.WorkspaceFoldersServerCapabilities(supported=True, change_notifications=True)
    registry.advertise(workspace=types.WorkspaceOptions(workspace_folders=folders))


def initialized(session: Session, _params: types.InitializedParams) -> None:
    def watching(_result: Any, error: str | None) -> None:
        session.editor_watches_files = error is None

    client = session.client
    if client.can("workspace.didChangeWatchedFiles.dynamicRegistration"):
        options = types.DidChangeWatchedFilesRegistrationOptions([types.FileSystemWatcher(WATCHED)])
        registration = types.Registration("mlctt/files", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
        client.request(types.CLIENT_REGISTER_CAPABILITY, types.RegistrationParams([registration]), watching)
    if client.can("workspace.didChangeConfiguration.dynamicRegistration"):
        method = types.WORKSPACE_DID_CHANGE_CONFIGURATION
        registration = types.Registration("mlctt/settings", method, {"section": SECTION})
        client.request(types.CLIENT_REGISTER_CAPABILITY, types.RegistrationParams([registration]))
    _ask_for_settings(session)


def did_change_configuration(session: Session, params: types.DidChangeConfigurationParams) -> None:
    """Some editors send the settings, and others only say that they have changed."""
    session.settings_generation += 1
    if params.settings:
        session.configure(params.settings)
    else:
        _ask_for_settings(session)


def did_change_watched_files(session: Session, params: types.DidChangeWatchedFilesParams) -> None:
    session.workspace.refresh([session.documents.key(change.uri) for change in params.changes])


def did_change_folders(session: Session, params: types.DidChangeWorkspaceFoldersParams) -> None:
    removed = {path_of(folder.uri) for folder in params.event.removed}
    added = [path for folder in params.event.added if (path := path_of(folder.uri))]
    session.set_roots([root for root in session.documents.roots if root not in removed] + added)


def _ask_for_settings(session: Session) -> None:
    generation = session.settings_generation

    def configure(section: object) -> None:
        if generation == session.settings_generation:
            session.configure(section)

    def answered(result: Any, _error: str | None) -> None:
        if isinstance(result, list) and result:
            session.worker.submit(Job(types.WORKSPACE_CONFIGURATION, lambda: configure(result[0]), is_edit=True))

    if session.client.can("workspace.configuration"):
        params = types.ConfigurationParams([types.ConfigurationItem(section=SECTION)])
        session.client.request(types.WORKSPACE_CONFIGURATION, params, answered)
