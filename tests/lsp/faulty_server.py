"""The real server with faults put in, to show that each stays local."""

import os
import sys
import time

from lsprotocol import types

from mlctt.check import directives
from mlctt.lsp.commands import CommandResult
from mlctt.lsp.features import all_features
from mlctt.lsp.server import serve
from mlctt.workspace.workspace import Workspace


def fail(*_):
    raise ZeroDivisionError("a fault put in by the test")


def chatter(_request, _params):
    print("from Python")
    os.write(1, b"from C")
    return "done"


def spin(request, _params):
    request.client.log("spinning")
    while True:
        request.poll()
        time.sleep(0.001)


def change(workspace, key, text, change=Workspace.change):
    (fail if "FAULT" in text.string else change)(workspace, key, text)


def features():
    Workspace.change = change
    directives.fixity = fail
    registry = all_features()
    shape = registry.requests["textDocument/hover"].params
    registry.request("test/fail", fail, shape)
    registry.request("test/unsendable", lambda *_: object(), shape)
    registry.request("test/chatter", chatter, shape)
    registry.request("test/spin", spin, shape)
    registry.notification("textDocument/willSave", fail)
    registry.code_actions(fail, "test.fail")
    registry.code_actions(offer, "test.offer")
    registry.command("test.insert", lambda request, unit, at, target: CommandResult("In", insertion(request, unit, at)))
    registry.command("test.refuse", lambda *_: CommandResult("See [this](that)"))
    return registry


def insertion(request, unit, offset):
    return request.edit([(unit, offset, offset, "new")])


def offer(request, unit, start, _end):
    yield types.CodeAction("Offer", kind="test.offer.insert", edit=insertion(request, unit, start))


if __name__ == "__main__":
    sys.exit(serve(features))
