"""Keeps the workspace's text the same as the editor's buffers."""

from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcContentModified

from mlctt.lsp.documents import LOST, path_of
from mlctt.lsp.misreading import warning_on_opening
from mlctt.lsp.registry import Registry
from mlctt.lsp.session import Session


def register(registry: Registry) -> None:
    registry.notification(types.TEXT_DOCUMENT_DID_OPEN, did_open, failed=lose_text)
    registry.notification(types.TEXT_DOCUMENT_DID_CHANGE, did_change, failed=lose_text)
    registry.notification(types.TEXT_DOCUMENT_DID_SAVE, did_save)
    registry.notification(types.TEXT_DOCUMENT_DID_CLOSE, did_close)
    incremental = types.TextDocumentSyncKind.Incremental
    registry.advertise(text_document_sync=types.TextDocumentSyncOptions(open_close=True, change=incremental, save=True))


def did_open(session: Session, params: types.DidOpenTextDocumentParams) -> None:
    uri = params.text_document.uri
    _close(session, uri)
    session.workspace.refresh()
    document = session.documents.open(params.text_document)
    session.publisher.opened(document)
    if warning := warning_on_opening(document.key, document.text.string):
        session.client.show(warning, types.MessageType.Warning)


def did_change(session: Session, params: types.DidChangeTextDocumentParams) -> None:
    uri = params.text_document.uri
    document = session.documents.by_uri.get(uri)
    if document is None:
        session.client.log(f"A change to {uri} is ignored, since it is not open.", types.MessageType.Warning)
        return
    session.worker.finish_requests(uri)
    session.stop_searches(document.key)
    session.documents.change(document, params.text_document.version, params.content_changes, session.client.encoding)
    session.publisher.changed(document)


def lose_text(session: Session, params: Any) -> None:
    """The editor now has a text that the server has not. If the message names no document, that may be any."""
    named = params.get("textDocument") if isinstance(params, dict) else None
    uri, version = (named.get("uri"), named.get("version")) if isinstance(named, dict) else (None, None)
    for document in list(session.documents.by_uri.values()):
        if document.uri == uri or not isinstance(uri, str):
            session.documents.lose(document, version if document.uri == uri and type(version) is int else None)
            session.publisher.opened(document)
            session.stop_searches(document.key)
            session.client.show(f"{path_of(document.uri) or document.uri}: {LOST}.", types.MessageType.Error)


def did_save(session: Session, _params: types.DidSaveTextDocumentParams) -> None:
    session.workspace.refresh()


def did_close(session: Session, params: types.DidCloseTextDocumentParams) -> None:
    _close(session, params.text_document.uri)


def _close(session: Session, uri: str) -> None:
    document = session.documents.by_uri.get(uri)
    if document is not None:
        for reply in session.worker.void_requests(uri):
            reply.error(JsonRpcContentModified())
        session.stop_searches(document.key)
        session.documents.close(document)
        session.publisher.closed(document)
