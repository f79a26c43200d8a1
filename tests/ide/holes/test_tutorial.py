"""Follows docs/tutorial.md in the real server. A comment before a block says what must produce it; else it is typed."""

import re

from tests.ide.holes.acting import ROOT, act, statuses

BLOCK = re.compile(r"(?:<!-- (?:at (\S+): )?([^\n]+) -->\n)?```\w+\n(.*?)```", re.DOTALL)


def goal_view(doc, verb, hole):
    goal = doc.goals(hole)[0]
    entries = [(it["name"], it["level"], it["type"]) for it in goal["context" if verb == "goal" else "given"]]
    entries.append((hole, goal["level"] if verb == "goal" else 0, goal["type"]))
    return "\n".join(f"{name}{f'^{level}' if level else ''} : {type}" for name, level, type in entries)


def answer(doc, place, verb, rest):
    """What a step that leaves the text alone shows, or else `None`."""
    if verb in ("goal", "given"):
        return goal_view(doc, verb, rest)
    if verb == "error":
        return "\n".join(it["message"] for it in doc.diagnostics())
    if verb == "evaluate":
        return "{normal} : {type}".format(**doc.ask_at("mlctt/evaluate", place, term=rest))
    if verb == "refuse":
        outcome = doc.execute("mlctt.give", place, term=rest)
        return "applied" if outcome["applied"] else outcome["message"]
    return None


def test_each_step_gives_what_the_tutorial_shows(editor):
    doc = editor.open("tutorial.mlf", "")
    history = []
    for place, step, block in BLOCK.findall((ROOT / "docs/tutorial.md").read_text(encoding="utf-8")):
        verb, _, rest = step.partition(" ")
        if (shown := answer(doc, place, verb, rest)) is not None:
            assert shown == block.rstrip()
            continue
        if verb == "give":
            assert doc.execute("mlctt.give", place, term=rest)["applied"]
        elif verb == "delete":
            doc.splice(doc.text.index("- : trans"), doc.text.index("%worlds"), "")
        elif verb:
            act(doc, step, place)
        else:
            assert doc.diagnostics() == []
            doc.splice(len(doc.text), len(doc.text), "\n" + block)
        assert doc.text[-len(block) :] == block
        history += statuses(doc).values()
        assert doc.problems() == [] or history[-1:] == ["failed"]
    assert "T^2" in doc.text
    assert history == ["failed", *["incomplete"] * 5, "proved", "failed", "proved"]
    assert doc.diagnostics() == []
