"""The metatheory as an editor meets it."""

from tests.lsp.editor import capabilities_of
from tests.workspace.proofs import CHAIN, COPY, COPY_TOTAL, COPY_WORLDS, NAT

ZERO = "copy/z : copy z z.\n"
LOOPING = {
    "sources.cfg": "a.elf\nb.elf\n",
    "a.elf": NAT + COPY.replace("<- copy A B", "<- copy (s A) B"),
    "b.elf": COPY_WORLDS + COPY_TOTAL,
}


def test_a_missing_case_comes_and_goes_and_the_lenses_hear_of_it(start_editor):
    editor = start_editor(capabilities_of(None, workspace__codeLens__refreshSupport=True))
    document = editor.open("a.elf", CHAIN)
    assert document.problems() == []
    editor.settle()
    before = len(editor.sent("workspace/codeLens/refresh"))
    document.replace("on : bit.", "on  : bit.")
    editor.settle()
    assert len(editor.sent("workspace/codeLens/refresh")) == before
    document.replace(ZERO, "\n")
    assert document.problems() == [("coverage", "copy")]
    editor.settle()
    assert len(editor.sent("workspace/codeLens/refresh")) == before + 1


def test_the_setting_turns_it_off_and_on(editor):
    document = editor.open("a.elf", CHAIN.replace(ZERO, ""))
    editor.configure(metatheory=False)
    assert [it["code"] for it in document.diagnostics()] == ["not-verified"]
    editor.configure()
    assert [it["code"] for it in document.diagnostics()] == ["coverage"]


def test_a_file_is_checked_once_a_later_file_has_blamed_it(editor):
    paths = {name: editor.write(name, text) for name, text in LOOPING.items()}
    [error] = editor.open("a.elf").diagnostics()
    location = error["relatedInformation"][0]["location"]
    assert (error["code"], location["uri"]) == ("termination", paths["b.elf"].as_uri())
    assert location["range"] == {"start": {"line": 1, "character": 0}, "end": {"line": 1, "character": len("%total")}}


def test_a_plain_editor_is_told_the_other_file_in_words(start_editor):
    editor = start_editor(capabilities_of(None))
    for name, text in LOOPING.items():
        editor.write(name, text)
    assert editor.open("a.elf").diagnostics()[0]["message"].endswith("Line 2 of b.elf: required by this %total")
