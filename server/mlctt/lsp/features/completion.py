"""`textDocument/completion`"""

from typing import Final

from lsprotocol import types

from mlctt.ide.candidates import Nature
from mlctt.ide.completion import completions_at
from mlctt.ide.passages import Passage
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request

_ITEM: Final = "textDocument.completion.completionItem"
_KINDS: Final = {
    Nature.VARIABLE: types.CompletionItemKind.Variable,
    Nature.FAMILY: types.CompletionItemKind.Class,
    Nature.OBJECT: types.CompletionItemKind.Function,
    Nature.CONSTRUCTOR: types.CompletionItemKind.Constructor,
    Nature.MODULE: types.CompletionItemKind.Module,
    Nature.KEYWORD: types.CompletionItemKind.Keyword,
    Nature.FILE: types.CompletionItemKind.File,
    Nature.FOLDER: types.CompletionItemKind.Folder,
}
_LABEL_DETAIL: Final = 60
"""Characters of a type that are shown in the list itself."""


def register(registry: Registry) -> None:
    registry.request(types.TEXT_DOCUMENT_COMPLETION, completion)
    registry.advertise(completion_provider=types.CompletionOptions())


def completion(request: Request, params: types.CompletionParams) -> types.CompletionList | None:
    unit, offset = request.locate(params)
    found = completions_at(unit, offset, request.poll)
    if found is None:
        return None
    client = request.client
    whole = request.range(unit, found.start, found.end)
    typed = whole if found.replaces_hole else request.range(unit, found.start, offset)
    has_folders = types.CompletionItemKind.Folder in client.listed(
        "textDocument.completion.completionItemKind.valueSet"
    )
    items = []
    for position, candidate in enumerate(found.candidates):
        item = types.CompletionItem(candidate.text, sort_text=f"{position:04}")
        if candidate.nature is not Nature.FOLDER or has_folders:
            item.kind = _KINDS[candidate.nature]
        inserted = candidate.text
        if candidate.snippet and client.can(f"{_ITEM}.snippetSupport"):
            inserted, item.insert_text_format = candidate.snippet, types.InsertTextFormat.Snippet
        if client.can(f"{_ITEM}.insertReplaceSupport"):
            item.text_edit = types.InsertReplaceEdit(inserted, typed, whole)
        else:
            item.text_edit = types.TextEdit(whole, inserted)
        # An editor keeps only the items that match the text that they replace.
        item.filter_text = (
            unit.text.string[found.start : found.end] if found.replaces_hole else candidate.text.strip('"')
        )
        if candidate.type:
            item.detail = candidate.text + candidate.type
            if client.can(f"{_ITEM}.labelDetailsSupport"):
                item.label_details = types.CompletionItemLabelDetails(_cut(candidate.type))
        if candidate.comment:
            item.documentation = client.markup(
                [Passage(candidate.comment)], unit.notation, f"{_ITEM}.documentationFormat"
            )
        if position == 0 and candidate.fits and client.can(f"{_ITEM}.preselectSupport"):
            item.preselect = True
        items.append(item)
    return types.CompletionList(is_incomplete=found.is_partial, items=items)


def _cut(type: str) -> str:
    return type if len(type) <= _LABEL_DETAIL else type[: _LABEL_DETAIL - 1] + "…"
