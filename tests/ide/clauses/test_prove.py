"""What `Prove` tells the editor."""

import asyncio

import pytest
from pygls.exceptions import JsonRpcException

from tests.ide.clauses.test_proofs import DIRECTIVES
from tests.ide.holes.acting import LE, NAT, TRANS, titles

FALSE = "f : {N : nat} le N z -> type.\n%mode f +N -D.\n%worlds () (f _ _).\n%total {} (f _ _).\n"
ENDLESS = NAT + "f : {N} {M} times N M K -> times M N K -> type.\n%mode f +N +M +D -E.\n"
ENDLESS += "%worlds () (f _ _ _ _).\n%total {N M} (f N M _ _).\n"


def command(doc, token):
    target = {"uri": doc.uri, "version": doc.version, "position": doc.position("%total")}
    return {"command": "mlctt.prove", "arguments": [target], "workDoneToken": token}


def progress(editor, token):
    return [it["value"]["kind"] for it in editor.sent("$/progress") if it["token"] == token]


def test_what_is_left_is_listed_and_stays_as_it_was(editor):
    clauses = "- : f z ?a.\n- : f (s N) ?b.\n%worlds"
    doc = editor.open("a.elf", LE + FALSE.replace("%worlds", clauses))
    outcome = doc.execute("mlctt.prove", "%total")
    message = "Prove wrote 1 clause.\nIt found no proof of 1 case:\n- : f (s N) ?b.\n"
    message += "It is false. For this input there is no output:\n- : f (s z) ?out.\n  ?out : le (s z) z"
    assert outcome == {"applied": True, "message": message}
    assert "- : f z le/z.\n- : f (s N) ?b.\n" in doc.text
    assert "no proof" in editor.sent("window/showMessage")[-1]["message"]
    assert not doc.execute("mlctt.prove", "?b")["applied"]


def test_prove_is_offered_only_for_theorems(editor):
    doc = editor.open("a.elf", LE + TRANS + "- : trans A B ?out.\nd : nat = ?h.\n")
    assert titles(doc, "Prove", "?out") == titles(doc, "Prove", "?h") == []
    assert "nothing to prove" in doc.execute("mlctt.prove", "?h")["message"]


def test_progress_begins_and_ends_before_the_answer(editor):
    doc = editor.open("a.elf", LE + TRANS + DIRECTIVES)
    assert editor.request("workspace/executeCommand", command(doc, "mine"))["applied"]
    kinds = progress(editor, "mine")
    assert (kinds[0], set(kinds[1:-1]), kinds[-1]) == ("begin", {"report"}, "end")


def test_cancelling_the_progress_cancels_the_proof(editor):
    doc = editor.open("a.elf", ENDLESS)

    async def cancelled():
        method = "workspace/executeCommand"
        params = editor._typed(method, command(doc, 7))
        answer = asyncio.ensure_future(editor._client.protocol.send_request_async(method, params))
        while "begin" not in progress(editor, 7):
            await asyncio.sleep(0.01)
        editor.notify("window/workDoneProgress/cancel", {"token": 7})
        await answer

    with pytest.raises(JsonRpcException) as error:
        editor._run(cancelled())
    assert (error.value.code, progress(editor, 7)[-1], doc.text) == (-32800, "end", ENDLESS)


def test_prove_says_what_it_waits_for(editor):
    theorem = "f : nat -> nat -> type.\n%mode f +N -K.\n%block b : block {n:nat} {_:f n ?case}.\n- : f z ?out.\n"
    doc = editor.open("a.elf", LE + theorem + "%worlds (b) (f _ _).\n%total {} (f _ _).\n")
    assert "blocks must have no hole" in doc.execute("mlctt.prove", "?out")["message"]


def test_what_can_be_proved_is_written_with_holes_for_the_rest(editor):
    doc = editor.open("a.elf", LE + FALSE.replace("%total {} (f _ _)", "%total N (f N _)").replace("%total", "‸%total"))
    assert "Write what can be proved of f" in titles(doc, "Write")
    outcome = doc.execute("mlctt.prove", "%total", partial=True)
    assert outcome["message"].startswith("Prove wrote 1 clause, and 1 clause with holes.")
    assert "- : f z le/z.\n- : f (s N) ?out.\n" in doc.text
