"""Works on holes through the real server, as an editor's keys do."""

import os
import subprocess
from pathlib import Path

KINDS = {
    "Fill": "refactor.rewrite.fill",
    "Introduce": "refactor.rewrite.introduce",
    "Refine": "refactor.rewrite.refine",
    "Search": "refactor.rewrite.search",
    "Extract": "refactor.extract.lemma",
}
PROOF_KINDS = {
    "Add missing cases": "quickfix.cases",
    "Split": "refactor.rewrite.split",
    "Add premise": "refactor.rewrite.premise",
    "Prove": "refactor.rewrite.prove",
}
ROOT = Path(__file__).resolve().parents[3]
LOGIC = (ROOT / "examples/logic.mlf").read_text(encoding="utf-8").partition("%% Level 0 is LF")[0]

# Valid in both notations.
NAT = """
nat : type.  %name nat N n.
z : nat.
s : nat -> nat.
plus : nat -> nat -> nat -> type.  %name plus P.
plus/z : plus z N N.
plus/s : plus (s M) N (s K) <- plus M N K.
times : nat -> nat -> nat -> type.
times/z : times z N z.
times/s : times (s M) N R <- times M N K <- plus K N R.
eq : nat -> nat -> type.
refl : eq N N.
"""


LE = """
nat : type.  %name nat N.
z : nat.
s : nat -> nat.
le : nat -> nat -> type.  %name le D.
le/z : le z N.
le/s : le (s N) (s M) <- le N M.
"""
TRANS = "trans : le N M -> le M K -> le N K -> type.\n%mode trans +D1 +D2 -D3.\n"


def offers(doc, title, place):
    """Those of the kind that a title belongs to."""
    return doc.actions(place, [kind for verb, kind in (KINDS | PROOF_KINDS).items() if title.startswith(verb)])


def titles(doc, verb, place=None):
    return [action["title"] for action in offers(doc, verb, place)]


def statuses(doc):
    return {theorem["name"]: theorem["status"] for theorem in doc.ask("mlctt/theorems")["theorems"]}


def twelf_accepts(doc):
    """True unless TWELF_SERVER names a Twelf that rejects the text."""
    if "TWELF_SERVER" not in os.environ:
        return True
    commands = f"loadFile {doc.editor.write('written.elf', doc.text)}\nquit\n"
    output = subprocess.run([os.environ["TWELF_SERVER"]], input=commands, capture_output=True, text=True, timeout=60)
    return "%total" in output.stdout and "ABORT" not in output.stdout


def act(doc, title, place=None):
    """Applies the one action whose title starts so. The file must have no error afterwards."""
    offered = offers(doc, title, place)
    matching = [action for action in offered if action["title"].startswith(title)]
    assert len(matching) == 1, [action["title"] for action in offered]
    if "edit" in matching[0]:
        assert doc.editor.apply(matching[0]["edit"])
    else:
        outcome = doc.execute("mlctt.prove" if title.startswith("Prove") else "mlctt.search", place)
        assert outcome["applied"], outcome["message"]
    assert doc.problems() == []


def after(editor, title, prelude, text, suffix="mlf"):
    """What an action at the cursor, or at the first hole, makes of `text`."""
    doc = editor.open(f"a.{suffix}", prelude + (text if "‸" in text else text.replace("?", "‸?", 1)))
    act(doc, title)
    assert doc.text.startswith(prelude)
    return doc.text.removeprefix(prelude)
