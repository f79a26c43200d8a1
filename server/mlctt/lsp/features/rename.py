"""`textDocument/prepareRename` and `textDocument/rename`"""

from lsprotocol import types

from mlctt.ide import rename as renaming
from mlctt.ide.source.meanings import Place
from mlctt.lsp.client import Client
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Refused, Request


def register(registry: Registry) -> None:
    registry.request(types.TEXT_DOCUMENT_PREPARE_RENAME, prepare_rename)
    registry.request(types.TEXT_DOCUMENT_RENAME, rename)
    registry.advertise(rename_provider=_options)


def _options(client: Client) -> types.RenameOptions | bool:
    return types.RenameOptions(prepare_provider=True) if client.can("textDocument.rename.prepareSupport") else True


def prepare_rename(request: Request, params: types.PrepareRenameParams) -> types.PrepareRenamePlaceholder:
    unit, offset = request.locate(params)
    try:
        item, use = renaming.renameable_at(unit, offset)
    except renaming.CannotRename as refusal:
        raise Refused(str(refusal)) from None
    start, end = Place(item, use.name, use.binds).span
    return types.PrepareRenamePlaceholder(request.range(unit, start, end), unit.text.string[start:end])


def rename(request: Request, params: types.RenameParams) -> types.WorkspaceEdit:
    unit, offset = request.locate(params)
    folders = request.session.documents.roots
    try:
        return request.edit(renaming.rename(request.workspace, unit, offset, params.new_name, folders, request.poll))
    except renaming.CannotRename as refusal:
        raise Refused(str(refusal)) from None
