"""A stand-in server that is busy with lines 2 to 4 until the document changes, and then never ends verifying.

The real one ends too soon to see.
"""

import asyncio

from lsprotocol import types
from pygls.lsp.server import LanguageServer

server = LanguageServer("busy", "0")
edited = set()


def report(document, processing):
    identifier = {"uri": document.uri, "version": document.version}
    server.protocol.notify("mlctt/progress", {"textDocument": identifier, "processing": processing})


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def opened(params):
    report(params.text_document, [{"start": {"line": 1, "character": 0}, "end": {"line": 3, "character": 1}}])


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def changed(params):
    edited.add(params.text_document.uri)
    report(params.text_document, [])


@server.feature("mlctt/goals")
def goals(params):
    return {"version": server.workspace.get_text_document(params.textDocument.uri).version, "goals": []}


@server.feature("mlctt/theorems")
async def theorems(params):
    uri = params.textDocument.uri
    if uri in edited:
        await asyncio.Future()
    start = {"line": 0, "character": 0}
    theorem = {"name": "old", "status": "proved", "reason": "", "trusts": [], "missing": []}
    listed = [theorem | {"uri": uri, "range": {"start": start, "end": start}}]
    return {"version": server.workspace.get_text_document(uri).version, "theorems": listed}


if __name__ == "__main__":
    server.start_io()
