"""Opening a window is slow, so these tests share one."""

import re
import shutil

import pytest

from tests.editors import programs, proofs
from tests.editors.tools import ROOT
from tests.editors.vscode import run_vscode

SWAP = '%import "logic.mlf".\n\nswap : {A : o} {B : o} nd (A and B) -> nd (B and A)\n  = ?proof.\n'
MARKUP = "<b>bold</b>*x*"
FILES = {
    "buttons.mlf": SWAP,
    "keys.mlf": SWAP,
    "markup.mlf": f"% <i>a</i> [b](c) **d**\n{MARKUP} : type.\nx : {MARKUP} = ?h.\n",
    "symbols.mlf": "",
    "answers.elf": proofs.TWO_ANSWERS,
    "steps.elf": proofs.TRANSITIVITY,
    "prove.mlf": proofs.TRANSITIVITY,
    "declines.elf": proofs.BROKEN_CONSTRUCTOR,
    "depth.bel": programs.PROGRAM,
    "steps.bel": programs.TRANSITIVITY,
    "prove.bel": programs.TRANSITIVITY,
    "typing.bel": "",
    "lemma.elf": proofs.LEMMA,
    "uses.mlf": proofs.USES_LEMMA,
    "directives.mlf": "n : type.\nr : {N : n} {M : n} type.\n%%\n",
    "comments.elf": "%mode r.\n% text\n% %total {} (r).\n",
    "query.elf": "n : type. z : n. s : n -> n.\nr : n -> type. - : r z. - : r (s N) <- r N.\n%query * 40 r X.",
    "firmware.elf": "\x7fELF and so on\n",
    "all.cfg": "% In order.\nmissing.elf\n",
}


@pytest.fixture(scope="module")
def window(tmp_path_factory, extension):
    folder = shutil.copytree(ROOT / "examples", tmp_path_factory.mktemp("workspace") / "examples")
    for name, text in FILES.items():
        (folder / name).write_text(text)
    with run_vscode(tmp_path_factory.mktemp("vscode"), extension, folder / "logic.mlf") as opened:
        opened.sees(opened.panel, "No goals and no errors")
        yield opened


@pytest.fixture
def code(window):
    yield window
    window.revert()


def test_an_error_comes_and_goes(code):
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


def test_hover_on_a_hole_shows_its_context(code):
    code.open("holes.mlf")
    code.sees(code.status, "7 goals, 0 errors")
    code.go_to("holes.mlf", "?rest")
    code.chord("Control+k", "Control+i")
    code.sees(code.hover, "?rest^2", "nd (p x y)", "(nd (p y x))[x : i, y : i]")
    code.sees(code.source, "‹level")


def test_the_goal_panel_follows_the_cursor(code):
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


def test_the_panel_works_from_the_keyboard(code):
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


def test_no_file_opens_over_the_panel_and_its_room_is_given_back(code):
    code.open("holes.mlf")
    code.chord("Alt+m", "m")
    code.expect(code.groups.last).to_have_class(re.compile(r"\bactive\b"))
    code.open("logic.mlf")
    code.sees(code.panel, "No goals and no errors")
    code.press("Control+Shift+Enter")
    code.expect(code.groups).to_have_count(1)
    code.press("Control+Shift+Enter")
    code.sees(code.panel, "No goals and no errors")


@pytest.mark.parametrize("by", ["buttons", "keys"])
def test_a_proof_is_finished_through_the_hole_actions(code, statuses, by):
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
    code.choose("andI")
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


def test_transitivity_is_proved_by_steps(code):
    code.open("steps.elf")
    code.go_to("steps.elf", "trans :")
    code.sees(code.panel.locator("#theorem"), "trans failed", "Missing case")
    code.chord("Alt+m", "a")
    code.on_goal(proofs.ANY_GOAL)
    given = code.panel.locator(".given .entry:visible")
    code.expect(given).to_have_text(["D1 : N ≤ M", "D2 : M ≤ K"])
    code.chord("Alt+m", "d")
    code.choose("Split D1")
    code.on_goal(proofs.BASE_GOAL)
    code.chord("Alt+m", "s")
    code.sees(code.status, "1 goal,")
    code.press("Alt+n")
    code.on_goal(proofs.HALF_SPLIT_GOAL)
    code.chord("Alt+m", "d")
    code.choose("Split D2")
    code.on_goal(proofs.STEP_GOAL)
    code.chord("Alt+m", "h")
    code.choose("trans D1 D2")
    code.expect(given).to_have_count(3)
    code.chord("Alt+m", "s")
    code.sees(code.status, "0 goals, 0 errors, 1/1 proved")
    code.save()
    assert proofs.BOTH_CASES.search((code.folder / "steps.elf").read_text())


def test_transitivity_is_proved_by_prove(code):
    code.open("prove.mlf")
    code.go_to("prove.mlf", "trans :")
    code.sees(code.status, "0/1 proved")
    code.chord("Alt+m", "p")
    code.sees(code.panel.locator("#theorem"), "trans proved")
    code.sees(code.lenses, "✓ proved")
    code.save()
    assert proofs.BOTH_CASES.search((code.folder / "prove.mlf").read_text())


def test_an_action_that_declines_says_why(code):
    code.open("declines.elf")
    code.sees(code.status, "0/2 proved")
    for needle, key, reason in proofs.DECLINED:
        code.go_to("declines.elf", needle)
        code.chord("Alt+m", key)
        code.sees(code.notifications, reason)
        code.run("Notifications: Clear All Notifications")
        code.expect(code.notifications.get_by_text(reason)).to_have_count(0)
    code.go_to("declines.elf", "?out")
    code.chord("Alt+m", "p")
    code.sees(code.panel.locator("#output"), "Mend `s`")
    code.expect(code.page.locator(".tab.dirty")).to_have_count(0)


def test_a_status_follows_a_lemma_in_another_file(code):
    code.open("uses.mlf")
    code.sees(code.status, "1/1 proved")
    (code.folder / "lemma.elf").write_text(proofs.BROKEN_LEMMA)
    code.sees(code.status, "0 errors, 0/1 proved")
    code.sees(code.panel.locator("#theorems"), "incomplete")
    code.sees(code.lenses, "○ incomplete")


def test_a_directive_is_written_out(code):
    code.open("directives.mlf")
    code.go_to("directives.mlf", "%%")
    code.press("Shift+End")
    code.type("%mod")
    code.sees(code.suggestions.locator(".focused"), "%mode")
    code.press("Tab")
    code.sees(code.source, "%mode r +N -M.")


def test_search_offers_its_answers_and_a_term_is_evaluated(code):
    code.open("answers.elf")
    code.go_to("answers.elf", "?h")
    code.chord("Alt+m", "v")
    code.answer("wrong")
    code.sees(code.picker.locator(".quick-input-message"), "`wrong`")
    code.answer("same left")
    code.sees(code.panel.locator("#output"), "same left", ": t", "= left")
    code.chord("Alt+m", "s")
    code.choose("right")
    code.sees(code.source, "c : t = right.")


def test_fill_writes_in_a_solution(code):
    code.open("holes.mlf")
    code.go_to("holes.mlf", "?Y")
    code.button("Fill with solution").click()
    code.sees(code.status, "6 goals, 0 errors")


def test_symbols_are_offered_and_keep_out_of_the_way(code):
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


def test_what_a_user_wrote_stays_text(code):
    code.open("markup.mlf")
    code.go_to("markup.mlf", "?h")
    code.on_goal(MARKUP)
    code.go_to("markup.mlf", MARKUP)
    code.chord("Control+k", "Control+i")
    code.sees(code.hover, MARKUP, "<i>a</i> [b](c) **d**")


def test_twelf_files_are_told_from_others(code):
    code.open("firmware.elf")
    code.sees(code.language, "Plain Text")
    code.open("all.cfg")
    code.sees(code.language, "Twelf Project")
    code.expect(code.squiggles).to_have_count(1)
    code.open("arithmetic.elf")
    code.go_to("arithmetic.elf", "%query")
    code.sees(code.status, "0 goals, 0 errors")
    code.lenses.filter(has_text="Run query").click()
    code.sees(code.panel.locator("#output"), "M = z")


def test_deleting_a_case_shows_it_missing(code):
    code.open("safety.elf")
    code.go_to("safety.elf", "- : preservation (of/if _ _ D2)")
    code.sees(code.status, "0 goals, 0 errors, 4/4 proved")
    code.press("Control+Shift+K")
    code.sees(code.panel.locator("#theorem"), "preservation failed", "Missing case", "step/no")
    code.sees(code.status, "1 error, 3/4 proved")
    code.expect(code.lenses.filter(has_text="✗ failed")).to_have_count(1)
    code.press("Control+z")
    code.sees(code.panel.locator("#theorem"), "preservation proved")
    code.expect(code.lenses.filter(has_text="✗ failed")).to_have_count(0)


def test_long_answers_are_shown_whole(code):
    code.open("query.elf")
    code.go_to("query.elf", "%query")
    code.chord("Alt+m", "q")
    code.sees(code.panel.locator("#output"), "X = z", "X = " + "s (" * 38 + "s z", "40 solutions")
    code.type(" ")
    code.expect(code.panel.locator("#output")).to_have_count(0)


def test_comment_keys_leave_directives_whole(code):
    code.open("comments.elf")
    code.go_to("comments.elf", "%mode")
    for _ in range(3):
        code.press("Control+/")
        code.press("ArrowDown")
    code.save()
    assert (code.folder / "comments.elf").read_text() == "% %mode r.\ntext\n%total {} (r).\n"


@pytest.mark.parametrize(("by", "steps"), [("steps", programs.STEPS), ("prove", [("p", None, "[⊢ le_s D2]")])])
def test_a_beluga_theorem_is_proved_by_keys(code, by, steps):
    code.open(f"{by}.bel")
    code.sees(code.status, "1 goal, 0 errors, 0/1 proved")
    code.press("Alt+n")
    code.sees(code.position, "Ln 8,")
    for key, choice, written in steps:
        code.expect(code.panel).to_have_attribute("aria-busy", "false")
        code.chord("Alt+m", key)
        if choice:
            code.choose(choice)
        code.sees(code.source, written)
    code.sees(code.status, "0 goals, 0 errors, 1/1 proved")
    code.sees(code.lenses, "✓ proved")
    code.save()
    assert (code.folder / f"{by}.bel").read_text() == programs.PROVED


def test_a_beluga_goal_is_read_and_an_error_is_made_and_mended(code):
    code.open("depth.bel")
    code.sees(code.language, "Beluga")
    code.sees(code.status, "2 goals, 0 errors")
    code.press("Alt+n")
    code.on_goal("[|- nat]")
    code.sees(code.panel.get_by_role("group", name="meta-context"), "g : ctx", "N : [|- nat]")
    variables = code.panel.get_by_role("group", name="computation context").locator(".entry")
    code.expect(variables).to_have_text(["t : [g |- tm]"])
    code.expect(code.panel).not_to_contain_text("level")
    code.chord("Alt+m", "s")
    code.sees(code.notifications, "does not apply to Beluga files")
    code.run("Notifications: Clear All Notifications")

    code.press("Shift+End")
    code.press("Delete")
    code.type("[|- s M]")
    code.sees(code.status, "1 error")
    code.expect(code.squiggles).to_have_count(1)
    code.sees(code.panel.locator("pre.message"), "M")
    for key in ("ArrowLeft", "Backspace", "N"):
        code.press(key)
    code.sees(code.status, "1 goal, 0 errors, 1/1 proved")
    code.sees(code.panel.locator("#theorem"), "depth proved")
    code.sees(code.lenses, "✓ proved")
    code.expect(code.squiggles).to_have_count(0)

    code.press("Alt+n")
    code.on_goal("tm")
    code.sees(code.panel.get_by_role("group", name="LF context"), "y : tm")
    code.sees(code.source, "‹is [|- s (s z)]›")


def test_beluga_is_indented_as_it_is_typed_and_has_its_symbols(code):
    code.open("typing.bel")
    for line in programs.LAID_OUT.splitlines():
        code.type(line.lstrip() + "\n")
        code.page.wait_for_timeout(
            500
        )  # VS Code indents only below lines that it has coloured, and nothing tells when.
    for name, symbol in {"vdash": "⊢", "=>": "⇒", "to": "→", "|-": "⊢"}.items():
        code.type(f"\\{name}")
        code.sees(code.suggestions.locator(".focused"), f"\\{name}", symbol)
        code.press("Tab")
        code.type(" ")
    code.press("Control+/")
    code.save()
    assert (code.folder / "typing.bel").read_text() == programs.LAID_OUT + "% ⊢ ⇒ → ⊢ "


def test_it_goes_on_after_a_restart(code):
    code.open("holes.mlf")
    code.run("mlctt: Restart Server")
    code.go_to("holes.mlf", "always :")
    code.type("again : o = ?. ")
    code.sees(code.status, "8 goals, 0 errors")


def test_a_missing_server_a_busy_one_and_settings_that_change(code, busy_server):
    code.open("holes.mlf")
    code.set_for_machine({"mlctt.server.path": "/nowhere/mlctt"}, panel_shows="/nowhere/mlctt")
    code.sees(code.panel, "Correct it")
    code.sees(code.status, "no server")

    code.set_for_workspace({"mlctt.server.path": str(busy_server)}, panel_shows="1 theorem")
    code.sees(code.status, "1/1 proved")
    code.go_to("holes.mlf", "%import")
    bars = code.editor.locator('.glyph-margin-widgets [class*="TextEditorDecorationType"]')
    code.expect(bars).to_have_count(3)
    code.type(" ")
    code.expect(bars).to_have_count(0)
    code.sees(code.status, "verifying…")
    code.expect(code.panel).not_to_contain_text("proved")

    code.set_for_workspace({"mlctt.server.path": "mlctt", "mlctt.unicode": True}, panel_shows="{T² :")
    code.set_for_workspace({"mlctt.server.path": "mlctt"}, panel_shows="{T^2 :")
