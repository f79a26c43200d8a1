"""Follows docs/tutorial.md in the real server. A comment before a block says what must produce it; else it is typed."""

import re

from tests.ide.holes.acting import ROOT, act

BLOCK = re.compile(r"(?:<!-- (?:at (\S+): ([^\n]+)|goal \?(\S+)) -->\n)?```\w+\n(.*?)```", re.DOTALL)


def shown(goal):
    entries = [(it["name"], it["level"], it["type"]) for it in goal["context"]]
    entries.append(("?" + goal["name"], goal["level"], goal["type"]))
    return "".join(f"{name}{f'^{level}' if level else ''} : {type}\n" for name, level, type in entries)


def test_each_step_gives_what_the_tutorial_shows(editor):
    doc = editor.open("tutorial.mlf", "")
    for hole, step, goal, block in BLOCK.findall((ROOT / "docs/tutorial.md").read_text(encoding="utf-8")):
        verb, _, term = step.partition(" ")
        if goal:
            assert [shown(it) for it in doc.goals() if it["name"] == goal] == [block]
            continue
        if verb == "refuse":
            assert doc.execute("mlctt.give", hole, term=term) == {"applied": False, "message": block.strip()}
            continue
        if verb == "give":
            assert doc.execute("mlctt.give", hole, term=term)["applied"]
        elif verb:
            act(doc, step, hole)
        else:
            assert doc.goals() == []
            doc.splice(len(doc.text), len(doc.text), "\n" + block)
        assert doc.text[-len(block) :] == block
        assert doc.problems() == []
    assert "T^2" in doc.text
    assert doc.diagnostics() == []
