"""One response to every request, and faults that stay local. These messages are ones that pytest-lsp will not send."""

import json
import sys
from pathlib import Path

import pytest

from benchmarks.wire import Wire
from mlctt.workspace.runtime import is_compiled

FAULTY_SERVER = [sys.executable, str(Path(__file__).with_name("faulty_server.py"))]
URI = "untitled:a.mlf"
TEXT = "nat : type.\nz : nat.\n"
HOVER = "textDocument/hover"
PARSE_ERROR, INVALID_REQUEST, NO_METHOD, INVALID_PARAMS, INTERNAL = -32700, -32600, -32601, -32602, -32603
NOT_INITIALIZED, CANCELLED, MODIFIED = -32002, -32800, -32801


def at(line, character, uri=URI):
    return {"textDocument": {"uri": uri}, "position": {"line": line, "character": character}}


def error_of(wire, method, params=None):
    return wire.response(wire.ask(method, params))["error"]["code"]


def assert_works(wire):
    assert "z : nat" in wire.request(HOVER, at(1, 0))["contents"]["value"]


def said(wire, method):
    return [message["params"]["message"] for message in wire.seen if message.get("method") == method]


def start_spinning(wire):
    request_id = wire.ask("test/spin", at(0, 0))
    wire.until(lambda: "spinning" in said(wire, "window/logMessage"))
    return request_id


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    log = tmp_path_factory.mktemp("log") / "stderr"
    with log.open("wb") as stderr, Wire(FAULTY_SERVER, stderr=stderr) as wire:
        wire.log = log
        wire.initialize()
        yield wire


@pytest.fixture
def wire(running):
    running.seen = []
    running.on_message = running.seen.append
    running.open(URI, TEXT)
    running.settle()
    yield running
    assert_works(running)
    running.settle()
    assert running.unanswered == {} and running.unexpected == []


@pytest.mark.parametrize(
    "params",
    [
        None,
        7,
        [1],
        {"textDocument": {"uri": URI}},
        {"textDocument": 3, "position": {}},
        at(-1, 0),
        at("x", 0),
        at(0, 2**40),
    ],
)
def test_invalid_params(wire, params):
    assert error_of(wire, HOVER, params) == INVALID_PARAMS


def test_invalid_params_of_our_own_methods(wire):
    assert error_of(wire, "mlctt/goals", {"position": 3}) == INVALID_PARAMS
    for arguments in (None, [], [3], [{"uri": URI}]):
        params = {"command": "test.insert", "arguments": arguments}
        assert error_of(wire, "workspace/executeCommand", params) == INVALID_PARAMS
    assert error_of(wire, "workspace/executeCommand", {"command": "none", "arguments": [{}]}) == INVALID_PARAMS


def test_unknown_methods(wire):
    wire.notify("no/such")
    assert error_of(wire, "no/such") == error_of(wire, "$/none") == NO_METHOD


@pytest.mark.parametrize("uri", ["file:///no/such/file.mlf", "untitled:9", "", "file://[", "file:///a%00b.mlf"])
def test_unknown_document(wire, uri):
    wire.change(uri, 2, {"text": ""})
    wire.close(uri)
    assert wire.request(HOVER, at(0, 0, uri)) is None
    assert error_of(wire, "mlctt/goals", {"textDocument": {"uri": uri}}) == INVALID_PARAMS
    assert error_of(wire, "mlctt/goals", at(0, 0, uri)) == INVALID_PARAMS
    assert said(wire, "window/showMessage") == []


def test_position_past_the_end(wire):
    assert wire.request(HOVER, at(99, 99)) is None
    assert wire.request("mlctt/goals", at(2**31 - 1, 2**31 - 1)) == {"version": 1, "goals": []}
    end = {"line": 99, "character": 99}
    wire.change(URI, 2, {"range": {"start": end, "end": end}, "text": "n : nat = ?h."})
    [goal] = wire.request("mlctt/goals", at(2, 999))["goals"]
    assert goal["range"]["start"] == {"line": 2, "character": 10}


def test_invalid_notification_is_logged(wire):
    wire.notify("textDocument/didSave", {"textDocument": {}})
    wire.settle()
    assert "textDocument/didSave is ignored" in said(wire, "window/logMessage")[0]


@pytest.mark.parametrize(
    ("body", "code"),
    [
        (b"{not json", PARSE_ERROR),
        (b"\xff", PARSE_ERROR),
        (b"", PARSE_ERROR),
        pytest.param(b"[" * 2_000_000, PARSE_ERROR, id="deep"),
        pytest.param(b"1" * 5000, PARSE_ERROR, id="long number"),
        (b"[]", INVALID_REQUEST),
        (b'{"jsonrpc": "2.0", "id": [], "method": "shutdown"}', INVALID_REQUEST),
        (b'{"jsonrpc": "2.0", "method": 3}', INVALID_REQUEST),
    ],
)
def test_message_that_is_no_request(wire, body, code):
    wire.write(body)
    wire.until(lambda: wire.unexpected)
    response = wire.unexpected.pop()
    assert (response["id"], response["error"]["code"]) == (None, code)


@pytest.mark.parametrize(
    "headers",
    [
        b"content-length: %d\r\n\r\n",
        b"Content-Type: application/vscode-jsonrpc; charset=utf-8\r\nCONTENT-LENGTH:%d \r\n\r\n",
        b"Content-Length: %d\nContent-Type: x\n\n",
        b"Other: 1\r\n\r\n{}Content-Length: %d\r\n\r\n",
    ],
)
def test_spellings_of_the_headers(wire, monkeypatch, headers):
    def write(body):
        wire.stdin.write(headers % len(body) + body)
        wire.stdin.flush()

    with monkeypatch.context() as patch:
        patch.setattr(wire, "write", write)
        assert_works(wire)


def test_brackets_in_a_string_are_no_nesting_and_a_stray_byte_is_a_letter(wire):
    change = {"text": TEXT + '% \\" ' + "[{" * 500 + "\ncaf@ : nat → nat.\n"}
    params = {"textDocument": {"uri": URI, "version": 2}, "contentChanges": [change]}
    message = json.dumps({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params}, ensure_ascii=False)
    wire.write(message.encode().replace(b"@", b"\xe9"))
    assert "café : nat -> nat" in wire.request(HOVER, at(3, 0))["contents"]["value"]


def test_string_id(wire):
    wire.write(json.dumps({"jsonrpc": "2.0", "id": "x", "method": HOVER, "params": at(9, 0)}).encode())
    wire.until(lambda: wire.unexpected)
    assert wire.unexpected.pop() == {"jsonrpc": "2.0", "id": "x", "result": None}


def test_cancelled_request_is_answered_once_and_stops(wire):
    request_id = start_spinning(wire)
    for cancelled in (request_id, request_id, 10**9, None, []):
        wire.notify("$/cancelRequest", {"id": cancelled})
    assert wire.response(request_id)["error"]["code"] == CANCELLED


def test_long_request_lets_others_pass_and_an_edit_ends_it(wire):
    request_id = start_spinning(wire)
    assert_works(wire)
    wire.change(URI, 2, {"text": TEXT + "s : nat."})
    assert wire.response(request_id)["result"] is None


def test_goals_of_a_document_outlive_edits_but_not_closing(wire):
    uri = "untitled:long.elf"
    text = "t : type.\n" + "".join(f"c{number} : t.\n" for number in range(300))
    wire.open(uri, text)
    request_id = wire.ask("mlctt/goals", {"textDocument": {"uri": uri}})
    wire.change(uri, 2, {"text": text + "h : t = ?h."})
    answer = wire.response(request_id)["result"]
    assert len(answer["goals"]) == answer["version"] - 1
    wire.change(uri, 3, {"text": text * 50})
    request_id = wire.ask("mlctt/goals", {"textDocument": {"uri": uri}})
    wire.close(uri)
    assert wire.response(request_id)["error"]["code"] == MODIFIED


@pytest.mark.skipif(is_compiled(), reason="no fault can be put into compiled code")
def test_exception_in_a_declaration_is_shown_and_logged(wire):
    wire.change(URI, 2, {"text": TEXT + "%prefix 3 z.\nc : none.\n"})
    wire.settle()
    assert [diagnostic["code"] for diagnostic in wire.published[URI]["diagnostics"]] == ["internal", "unbound-name"]
    assert "checking a declaration failed" in wire.log.read_text()


def test_exception_in_a_request_is_shown_and_logged(wire):
    assert error_of(wire, "test/fail", at(0, 0)) == error_of(wire, "test/fail", at(0, 0)) == INTERNAL
    assert said(wire, "window/showMessage") == [
        "Internal error in test/fail: ZeroDivisionError: a fault put in by the test"
    ]
    assert "Traceback" in said(wire, "window/logMessage")[0]
    assert "Internal error in test/fail" in wire.log.read_text()


def test_exception_in_a_notification_is_shown(wire):
    wire.notify("textDocument/willSave", {"textDocument": {"uri": URI}, "reason": 1})
    wire.settle()
    assert "willSave: ZeroDivisionError" in said(wire, "window/showMessage")[0]


def test_result_that_cannot_be_sent(wire):
    assert error_of(wire, "test/unsendable", at(0, 0)) == INTERNAL


def test_exception_in_one_provider_of_actions_spares_the_others(wire):
    start = at(0, 0)["position"]
    params = {"textDocument": {"uri": URI}, "range": {"start": start, "end": start}, "context": {"diagnostics": []}}
    assert "Offer" in [action["title"] for action in wire.request("textDocument/codeAction", params)]
    assert "codeAction: ZeroDivisionError" in said(wire, "window/showMessage")[0]


def test_standard_output_carries_only_protocol(wire):
    assert wire.request("test/chatter", at(0, 0)) == "done"
    assert "from Python\nfrom C" in wire.log.read_text()


def test_lone_surrogate_in_the_text(wire):
    wire.change(URI, 2, {"text": TEXT + "c : n\ud800."})
    wire.settle()
    [diagnostic] = wire.published[URI]["diagnostics"]
    assert diagnostic["code"] != "internal" and diagnostic["range"]["end"] == {"line": 2, "character": 6}


def test_before_initialize_and_after_shutdown():
    with Wire(FAULTY_SERVER) as wire:
        wire.seen = []
        wire.on_message = wire.seen.append
        wire.open("untitled:early", "early : none.")
        assert error_of(wire, HOVER, at(0, 0)) == error_of(wire, "shutdown") == NOT_INITIALIZED
        assert error_of(wire, "initialize", {}) == INVALID_PARAMS
        wire.initialize()
        assert error_of(wire, "initialize", {"capabilities": {}}) == INVALID_REQUEST
        unfinished = start_spinning(wire)
        assert wire.request("shutdown") is None
        assert wire.response(unfinished)["error"]["code"] == CANCELLED
        wire.open("untitled:late", "late : none.")
        assert error_of(wire, HOVER, at(0, 0)) == error_of(wire, "shutdown") == INVALID_REQUEST
        wire.notify("exit")
        assert wire.process.wait(30) == 0
        with pytest.raises(EOFError):
            wire.until(lambda: False)
        assert wire.published == {} and wire.unexpected == []
