"""`textDocument/inlayHint`"""

from typing import Final

from lsprotocol import types

from mlctt.ide.hints import Hint, Hinter, HintKind
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request

MAX_LABEL: Final = 36
"""A longer hint is cut, and its tooltip has the rest."""
MAX_VALUE: Final = 100
"""A value stands at the end of its line, where it pushes nothing aside."""


def register(registry: Registry) -> None:
    hinter = Hinter()
    registry.request(types.TEXT_DOCUMENT_INLAY_HINT, lambda request, params: inlay_hints(hinter, request, params))
    registry.advertise(inlay_hint_provider=True)


def inlay_hints(hinter: Hinter, request: Request, params: types.InlayHintParams) -> list[dict[str, object]]:
    unit = request.unit(params.text_document.uri)
    settings = request.settings
    switches = {
        HintKind.LEVEL: settings.hint_levels,
        HintKind.IMPLICIT_TYPE: settings.hint_implicit_types,
        HintKind.SOLUTION: settings.hint_solutions,
        HintKind.IMPLICIT_ARGUMENTS: settings.hint_implicit_arguments,
        HintKind.VALUE: settings.hint_values,
    }
    wanted = {subject for subject, is_on in switches.items() if is_on}
    answers = []
    start, end = request.span(unit, params.range)
    for hint in hinter.hints(unit, start, end, wanted, request.poll, request.session.worker.offer_turn):
        line, character = unit.text.position(hint.offset, request.client.encoding)
        answers.append({"position": {"line": line, "character": character}, **_appearance(hint)})
    return answers


def _appearance(hint: Hint) -> dict[str, object]:
    """Words in angle quotes, which no reader takes for a part of the term around them."""
    fields: dict[str, object] = {"label": f"‹{hint.text}›"}
    if hint.subject in (HintKind.LEVEL, HintKind.IMPLICIT_TYPE):
        fields["kind"] = types.InlayHintKind.Type.value
    elif hint.subject is HintKind.IMPLICIT_ARGUMENTS:
        fields["kind"] = types.InlayHintKind.Parameter.value
    elif hint.subject is HintKind.VALUE:
        fields["paddingLeft"] = True
    length = MAX_VALUE if hint.subject is HintKind.VALUE else MAX_LABEL
    if len(hint.text) > length:
        fields |= {"label": f"‹{hint.text[: length - 1]}…›", "tooltip": hint.text}
    return fields
