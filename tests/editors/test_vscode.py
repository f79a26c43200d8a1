import json
import re
import shutil

import pytest

from tests.editors.proofs import BASE_CASE, STEP_CASE, TRANSITIVITY, TWO_ANSWERS
from tests.editors.tools import ROOT
from tests.editors.vscode import run_vscode

SWAP = '%import "logic.mlf".\n\nswap : {A : o} {B : o} nd (A and B) -> nd (B and A)\n  = ?proof.\n'
MARKUP = "<b>bold</b>*x*"
FILES = {
    "buttons.mlf": SWAP,
    "keys.mlf": SWAP,
    "markup.mlf": f"% <i>a</i> [b](c) **d**\n{MARKUP} : type.\nx : {MARKUP} = ?h.\n",
    "symbols.mlf": "",
    "answers.elf": TWO_ANSWERS,
    "steps.elf": TRANSITIVITY,
    "prove.mlf": TRANSITIVITY,
    "comments.elf": "%mode r.\n% text\n% %total {} (r).\n",
    "query.elf": "n : type. z : n. s : n -> n.\nr : n -> type. - : r z. - : r (s N) <- r N.\n%query * 40 r X.",
    "firmware.elf": "\x7fELF and so on\n",
    "all.cfg": "% In order.\nmissing.elf\n",
}


@pytest.fixture(scope="module")
def vscode(tmp_path_factory, extension):
    with run_vscode(tmp_path_factory.mktemp("vscode"), extension) as code:
        yield code


class TestOneWindow:
    """Opening a window is slow, so these tests share one."""

    @pytest.fixture(scope="class")
    @staticmethod
    def shared_window(vscode, tmp_path_factory):
        folder = shutil.copytree(ROOT / "examples", tmp_path_factory.mktemp("workspace") / "examples")
        for name, text in FILES.items():
            (folder / name).write_text(text)
        with vscode.window(folder / "logic.mlf") as window:
            window.sees(window.panel, "No goals and no errors")
            yield window

    @pytest.fixture
    def code(self, shared_window):
        yield shared_window
        shared_window.focus_editor()
        shared_window.run("File: Revert File")

    def test_an_error_comes_and_goes(self, code):
        code.open("logic.mlf")
        code.go_to("logic.mlf", "witness :")
        code.type("bad : nd i. ")
        code.sees(code.panel.locator("pre.message"), "xpected")
        code.expect(code.squiggles).to_have_count(1)
        code.sees(code.status, "0 goals, 1 error")
        for _ in "i. ":
            code.press("Backspace")
        code.type("A. ")
        code.sees(code.status, "0 goals, 0 errors")
        code.expect(code.squiggles).to_have_count(0)

    def test_hover_on_a_hole_shows_its_context(self, code):
        code.open("holes.mlf")
        code.sees(code.status, "7 goals, 0 errors")
        code.go_to("holes.mlf", "?rest")
        code.chord("Control+k", "Control+i")
        code.sees(code.hover, "?rest^2", "nd (p x y)", "(nd (p y x))[x : i, y : i]")

    def test_the_goal_panel_follows_the_cursor(self, code):
        code.open("holes.mlf")
        code.go_to("holes.mlf", "%import")
        code.sees(code.panel, "No goal at the cursor.", "7 goals in this file")
        code.press("Alt+n")
        code.on_goal("nd (q a a and p a a)")
        code.press("Alt+n")
        code.on_goal("nd (p x y)")
        code.expect(code.panel.locator('[data-level="1"] .entry')).to_have_text(["F : (nd (p y x))[x : i, y : i]"])
        code.expect(code.panel.locator('[data-level="0"] .entry')).to_have_text(["x : i", "y : i"])
        code.sees(code.panel.locator("#variable"), "?rest^2 : (nd (p x y))[F^1 : ")
        code.press("Alt+p")
        code.on_goal("nd (q a a and p a a)")
        code.panel.get_by_role("link", name="?closed").click()
        code.on_goal("nd (A and A)")
        code.sees(code.panel.locator("#hidden"), "u : nd A", "level 1")

    def test_the_panel_works_from_the_keyboard(self, code):
        code.open("holes.mlf")
        code.go_to("holes.mlf", "?rest")
        code.on_goal("nd (p x y)")
        code.chord("Alt+m", "m")
        code.expect(code.button("Fill…")).to_be_focused()
        for _ in range(3):
            code.press("ArrowUp")
        code.expect(code.panel.get_by_role("link", name="?proof")).to_be_focused()
        code.press("Enter")
        code.sees(code.panel.locator("h1"), "?proof")

    @pytest.mark.parametrize("by", ["buttons", "keys"])
    def test_a_proof_is_finished_through_the_hole_actions(self, code, statuses, by):
        def act(button):
            if by == "buttons":
                code.button(button).click()
            else:
                code.chord("Alt+m", button[0].lower())

        code.open(f"{by}.mlf")
        code.go_to(f"{by}.mlf", "?proof")
        code.sees(code.panel.locator("h1"), "in swap")
        act("Introduce")
        code.on_goal("nd (B and A)")
        act("Refine…")
        code.pick("andI", "andI")
        code.on_goal("nd B")

        act("Fill…")
        code.answer("andL u")
        code.sees(code.picker.locator(".quick-input-message"), "does not fit", "nd (A and B)")
        code.answer("andR u")
        code.on_goal("nd A")

        act("Extract")
        code.expect(code.panel.locator("h1")).not_to_contain_text(re.compile("in swap$"))
        code.on_goal("nd A")
        act("Search")
        code.sees(code.panel, "No goals and no errors")
        code.save()
        assert list(statuses(code.folder / f"{by}.mlf").values()) == ["ok", "ok"]

    def test_transitivity_is_proved_by_steps(self, code):
        code.open("steps.elf")
        code.go_to("steps.elf", "trans :")
        code.sees(code.panel.locator("#theorem"), "trans failed", "Missing case")
        code.chord("Alt+m", "a")
        code.on_goal("N ≤ K")
        code.expect(code.panel.locator(".given .entry:visible")).to_have_text(["D1 : N ≤ M", "D2 : M ≤ K"])
        code.chord("Alt+m", "d")
        code.choose("Split D1")
        code.on_goal("z ≤ K")
        code.chord("Alt+m", "s")
        code.sees(code.status, "1 goal,")
        code.press("Alt+n")
        code.on_goal("s N ≤ K")
        code.chord("Alt+m", "d")
        code.choose("Split D2")
        code.on_goal("s N ≤ s K")
        code.chord("Alt+m", "h")
        code.choose("trans D1 D2 D3")
        code.sees(code.panel.locator(".given"), "D3 : N ≤ K")
        code.page.screenshot(path="/tmp/w/editors-shot.png")
        code.chord("Alt+m", "s")
        code.sees(code.status, "0 goals, 0 errors, 1/1 proved")
        code.save()
        assert BASE_CASE + STEP_CASE in (code.folder / "steps.elf").read_text()

    def test_transitivity_is_proved_by_prove(self, code):
        code.open("prove.mlf")
        code.go_to("prove.mlf", "trans :")
        code.sees(code.status, "0/1 proved")
        code.chord("Alt+m", "p")
        code.sees(code.panel.locator("#theorem"), "trans proved")
        code.sees(code.editor.locator(".codelens-decoration"), "✓ proved")
        code.page.screenshot(path="/tmp/w/editors-shot2.png")

    def test_search_offers_its_answers_and_a_term_is_evaluated(self, code):
        code.open("answers.elf")
        code.go_to("answers.elf", "?h")
        code.chord("Alt+m", "v")
        code.answer("wrong")
        code.sees(code.picker.locator(".quick-input-message"), "`wrong`")
        code.answer("same left")
        code.sees(code.panel.locator("#output"), "same left", ": t", "= left")
        code.chord("Alt+m", "s")
        code.pick("right", "right")
        code.sees(code.source, "c : t = right.")

    def test_fill_writes_in_a_solution(self, code):
        code.open("holes.mlf")
        code.go_to("holes.mlf", "?Y")
        code.button("Fill with solution").click()
        code.sees(code.status, "6 goals, 0 errors")

    def test_symbols_are_offered_and_keep_out_of_the_way(self, code):
        code.open("symbols.mlf")
        for name, symbol in {"lam": "λ", "Pi": "Π", "to": "→", "Psi": "Ψ", "^2": "²"}.items():
            code.type(f"\\{name}")
            code.sees(code.suggestions.locator(".focused"), f"\\{name}", symbol)
            code.press("Tab")
            code.sees(code.source, symbol)
            code.type(" ")
        code.type("\\x. \\to. \\la\n")
        code.save()
        assert (code.folder / "symbols.mlf").read_text().split() == ["λ", "Π", "→", "Ψ", "²", "\\x.", "\\to.", "\\la"]

    def test_what_a_user_wrote_stays_text(self, code):
        code.open("markup.mlf")
        code.go_to("markup.mlf", "?h")
        code.on_goal(MARKUP)
        code.go_to("markup.mlf", MARKUP)
        code.chord("Control+k", "Control+i")
        code.sees(code.hover, MARKUP, "<i>a</i> [b](c) **d**")

    def test_twelf_files_are_told_from_others(self, code):
        code.open("firmware.elf")
        code.sees(code.language, "Plain Text")
        code.open("all.cfg")
        code.sees(code.language, "Twelf Project")
        code.expect(code.squiggles).to_have_count(1)
        code.open("arithmetic.elf")
        code.go_to("arithmetic.elf", "%query")
        code.sees(code.status, "0 goals, 0 errors")
        code.editor.locator(".codelens-decoration a", has_text="Run query").click()
        code.sees(code.panel.locator("#output"), "M = z")

    def test_deleting_a_case_shows_it_missing(self, code):
        lens = code.editor.locator(".codelens-decoration a")
        code.open("safety.elf")
        code.go_to("safety.elf", "- : preservation (of/if _ _ D2)")
        code.sees(code.status, "0 goals, 0 errors, 4/4 proved")
        code.press("Control+Shift+K")
        code.sees(code.panel.locator("#theorem"), "preservation failed", "Missing case", "step/no")
        code.sees(code.status, "1 error, 3/4 proved")
        code.expect(lens.filter(has_text="✗ failed")).to_have_count(1)
        code.press("Control+z")
        code.sees(code.panel.locator("#theorem"), "preservation proved")
        code.expect(lens.filter(has_text="✗ failed")).to_have_count(0)

    def test_long_answers_are_shown_whole(self, code):
        code.open("query.elf")
        code.go_to("query.elf", "%query")
        code.chord("Alt+m", "q")
        code.sees(code.panel.locator("#output"), "X = z", "X = " + "s (" * 38 + "s z", "40 solutions")
        code.type(" ")
        code.expect(code.panel.locator("#output")).to_have_count(0)

    def test_comment_keys_leave_directives_whole(self, code):
        code.open("comments.elf")
        code.go_to("comments.elf", "%mode")
        for _ in range(3):
            code.press("Control+/")
            code.press("ArrowDown")
        code.save()
        assert (code.folder / "comments.elf").read_text() == "% %mode r.\ntext\n%total {} (r).\n"

    def test_it_goes_on_after_a_restart(self, code):
        code.open("holes.mlf")
        code.run("mlctt: Restart Server")
        code.go_to("holes.mlf", "always :")
        code.type("again : o = ?. ")
        code.sees(code.status, "8 goals, 0 errors")


def test_a_missing_server_a_busy_one_and_settings_that_change(vscode, examples, busy_server):
    with vscode.window(examples / "holes.mlf", {"mlctt.server.path": "/nowhere/mlctt"}) as code:
        code.sees(code.panel, "/nowhere/mlctt", "Correct it")
        code.sees(code.status, "no server")

        code.set_for_workspace({"mlctt.server.path": str(busy_server)}, panel_shows="Checking…")
        bars = code.editor.locator('.glyph-margin-widgets [class*="TextEditorDecorationType"]')
        code.expect(bars).to_have_count(3)
        code.focus_editor()
        code.type(" ")
        code.expect(bars).to_have_count(0)

        code.set_for_workspace({"mlctt.server.path": "mlctt"}, panel_shows="{T^2 :")
        code.set_for_workspace({"mlctt.server.path": "mlctt", "mlctt.unicode": True}, panel_shows="{T² :")


def test_an_untrusted_workspace_cannot_choose_the_server(vscode, examples):
    own = examples / ".venv/bin/mlctt"
    own.parent.mkdir(parents=True)
    own.write_text(f'#!/bin/sh\ntouch "{examples}/ran"\n')
    own.chmod(0o755)
    (examples / ".vscode").mkdir()
    (examples / ".vscode/settings.json").write_text(json.dumps({"mlctt.server.path": str(own)}))
    settings = {"security.workspace.trust.enabled": True, "security.workspace.trust.startupPrompt": "never"}
    with vscode.window(examples / "holes.mlf", settings) as code:
        code.sees(code.page.locator(".statusbar"), "Restricted Mode")
        code.sees(code.status, "7 goals, 0 errors")
    assert not (examples / "ran").exists()
