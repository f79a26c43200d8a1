"""`textDocument/prepareRename` and `textDocument/rename`"""

from lsprotocol import types

from mlctt.ide import rename as renaming
from mlctt.ide.source.uses import NameUse
from mlctt.lsp.client import Client
from mlctt.lsp.misreading import objection_to_editing
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Refused, Request
from mlctt.syntax.encoding import Edit
from mlctt.workspace.engine.overlay import Change


def register(registry: Registry) -> None:
    registry.request(types.TEXT_DOCUMENT_PREPARE_RENAME, prepare_rename)
    registry.request(types.TEXT_DOCUMENT_RENAME, rename, overtaken=_overtaken)
    registry.advertise(rename_provider=_options)


def _overtaken(request: Request) -> None:
    request.reply.error(Refused("The text has changed before the renaming was ready. Try again."))


def _options(client: Client) -> types.RenameOptions | bool:
    return types.RenameOptions(prepare_provider=True) if client.can("textDocument.rename.prepareSupport") else True


def prepare_rename(request: Request, params: types.PrepareRenameParams) -> types.PrepareRenamePlaceholder:
    unit, offset = request.locate(params)
    try:
        item, use = renaming.renameable_at(unit, offset)
    except renaming.CannotRename as refusal:
        raise Refused(str(refusal)) from None
    start, end = NameUse(item, use.name, use.binds).span
    return types.PrepareRenamePlaceholder(request.range(unit, start, end), unit.text.string[start:end])


def rename(request: Request, params: types.RenameParams) -> types.WorkspaceEdit:
    unit, offset = request.locate(params)
    folders = request.session.documents.roots
    try:
        replacements = renaming.rename(request.workspace, unit, offset, params.new_name, folders, request.poll)
    except renaming.CannotRename as refusal:
        raise Refused(str(refusal)) from None
    _require_no_damage(request, replacements)
    return request.edit(replacements)


def _require_no_damage(request: Request, replacements: list[Change]) -> None:
    closed: dict[str, list[Edit]] = {}
    for unit, start, end, new in replacements:
        if request.version(unit) is None:
            closed.setdefault(unit.key, []).append((start, end, new))
    for key, edits in closed.items():
        if objection := objection_to_editing(request.client.name, key, edits):
            raise Refused(objection)
