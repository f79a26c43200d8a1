"""`textDocument/signatureHelp`"""

from typing import Final

from lsprotocol import types

from mlctt.ide.passages import Passage
from mlctt.ide.signature_help import signature_at
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request
from mlctt.workspace.files.text import Text

_INFORMATION: Final = "textDocument.signatureHelp.signatureInformation"


def register(registry: Registry) -> None:
    registry.request(types.TEXT_DOCUMENT_SIGNATURE_HELP, signature_help)
    registry.advertise(signature_help_provider=types.SignatureHelpOptions([" ", "[", ","], ["(", ")", "]"]))


def signature_help(request: Request, params: types.SignatureHelpParams) -> types.SignatureHelp | None:
    unit, offset = request.locate(params)
    found = signature_at(unit, offset, request.poll)
    if found is None:
        return None
    if request.client.can(f"{_INFORMATION}.parameterInformation.labelOffsetSupport"):
        label, encoding = Text(found.label), request.client.encoding
        parameters = [
            types.ParameterInformation((label.position(start, encoding)[1], label.position(end, encoding)[1]))
            for start, end in found.parameters
        ]
    else:
        parameters = [types.ParameterInformation(found.label[start:end]) for start, end in found.parameters]
    signature = types.SignatureInformation(found.label, parameters=parameters)
    if found.comment:
        formats = f"{_INFORMATION}.documentationFormat"
        signature.documentation = request.client.markup([Passage(found.comment)], unit.notation, formats)
    return types.SignatureHelp([signature], active_signature=0, active_parameter=found.active)
