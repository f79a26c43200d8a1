"""Keeps the workspace's text the same as the editor's buffers."""

from lsprotocol import types
from pygls.exceptions import JsonRpcContentModified

from mlctt.lsp.misreading import warning_on_opening
from mlctt.lsp.registry import Registry
from mlctt.lsp.session import Session


def register(registry: Registry) -> None:
    registry.notification(types.TEXT_DOCUMENT_DID_OPEN, did_open)
    registry.notification(types.TEXT_DOCUMENT_DID_CHANGE, did_change)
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
    _void_requests(session, uri)
    session.documents.change(document, params.text_document.version, params.content_changes, session.client.encoding)
    session.publisher.changed(document)


def did_save(session: Session, _params: types.DidSaveTextDocumentParams) -> None:
    session.workspace.refresh()


def did_close(session: Session, params: types.DidCloseTextDocumentParams) -> None:
    _close(session, params.text_document.uri)


def _close(session: Session, uri: str) -> None:
    document = session.documents.by_uri.get(uri)
    if document is not None:
        _void_requests(session, uri, closed=True)
        session.documents.close(document)
        session.publisher.closed(document)


def _void_requests(session: Session, uri: str, closed: bool = False) -> None:
    for reply in session.worker.void_requests(uri, closed=closed):
        reply.error(JsonRpcContentModified())
