import re

from tests.editors import proofs
from tests.editors.neovim import on_both_versions, run_neovim
from tests.editors.tools import eventually


def test_an_error_comes_and_goes(nvim, examples):
    nvim.open(examples / "logic.mlf")
    nvim.sees(nvim.goal_window, "No goals and no errors")
    nvim.keys("Gobad : nd i.<Esc>")
    [error] = eventually(nvim.errors, lambda errors: [error["code"] for error in errors] == ["type-mismatch"])
    assert (error["col"], error["end_col"]) == (9, 10)
    nvim.sees(nvim.goal_window, error["message"])
    nvim.sees(nvim.status, "0 goals, 1 error")
    nvim.keys("hs(p T T)<Esc>")
    nvim.sees(nvim.goal_window, "No goals and no errors")
    assert nvim.errors() == []


def test_hover_on_a_hole_shows_its_context(holes):
    holes.go_to("?rest")
    holes.keys("K")
    shown = holes.sees(holes.hover, "?rest^2", "F^1 : (nd (p y x))[x : i, y : i]\n", "\ny : i\n⊢ nd (p x y)")
    assert "\\" not in shown


def test_the_goal_window_follows_the_cursor(holes):
    holes.keys("]h")
    holes.on_hole("nd (q a a and p a a)")
    holes.keys("]h")
    holes.on_hole("nd (p x y)")
    holes.sees(
        holes.goal_window,
        "?rest  level 2  in both-ways",
        "level 1\n  F : (nd (p y x))[x : i, y : i]\nlevel 0\n  x : i\n  y : i\n⊢",
        "7 goals in this file",
    )
    holes.keys("2[h")
    holes.sees(holes.goal_window, "?proof  level")
    holes.go_to("?closed")
    holes.sees(holes.goal_window, "Hidden by a chop\n  u : nd A\n")
    holes.keys("gg")
    holes.sees(holes.goal_window, "No goal at the cursor.")


def test_each_goal_is_a_link_and_a_quickfix_entry(holes):
    holes.keys("<C-w>l/: nd (p x y)<CR><CR>")
    eventually(holes.after_cursor, lambda text: text == "?rest.")
    holes.keys("\\l")
    entries = eventually(holes.session.funcs.getqflist)
    assert len(entries) == 7
    assert entries[1]["text"] == "?rest : nd (p x y)"


def test_columns_are_right_after_astral_characters(nvim, tmp_path):
    (tmp_path / "a.mlf").write_text("𝔸 : type. 𝕒 : 𝔸. 𝕗 : 𝔸 → 𝔸 → 𝔸. 𝕓 : 𝔸 = 𝕗 ?one ?two.\n")
    nvim.open(tmp_path / "a.mlf")
    nvim.sees(nvim.status, "2 goals")
    nvim.keys("2]h")
    nvim.sees(nvim.goal_window, "?two  level 1")
    assert nvim.after_cursor() == "?two."


@on_both_versions
def test_a_proof_is_finished_through_the_hole_actions(nvim, examples, statuses):
    path = examples / "proof.mlf"
    path.write_text('%import "logic.mlf".\n\nswap : {A : o} {B : o} nd (A and B) -> nd (B and A)\n  = ?proof.\n')
    nvim.open(path)
    nvim.sees(nvim.status, "1 goal,")
    nvim.keys("]h")
    nvim.sees(nvim.goal_window, "?proof  level")
    nvim.keys("\\i")
    nvim.on_hole("nd (B and A)")

    nvim.keys("\\r")
    nvim.choose("andI")
    nvim.on_hole("nd B")

    nvim.keys("\\f")
    nvim.prompt()
    nvim.keys("andL u<CR>")
    nvim.sees(nvim.notices, "does not fit", "nd (A and B)")
    nvim.prompt()
    assert nvim.session.funcs.getcmdline() == "andL u"
    nvim.keys("<C-u>andR u<CR>")
    nvim.on_hole("nd A")

    nvim.keys("\\e")
    eventually(nvim.text, lambda text: len(re.findall(r"^\S+ :", text, re.MULTILINE)) == 2)
    nvim.on_hole("nd A")
    nvim.keys("\\s")
    nvim.sees(nvim.goal_window, "No goals and no errors")
    nvim.command("write")
    assert list(statuses(path).values()) == ["ok", "ok"]


@on_both_versions
def test_transitivity_is_proved_by_steps(nvim, tmp_path):
    (tmp_path / "a.elf").write_text(proofs.TRANSITIVITY)
    nvim.open(tmp_path / "a.elf")
    nvim.keys("/^trans<CR>")
    nvim.sees(nvim.goal_window, "trans  failed", "Missing case\n  - : trans ")
    nvim.keys("\\a")
    nvim.on_hole(proofs.ANY_GOAL)
    nvim.sees(nvim.goal_window, "  in a case of trans", "given\n  D1 : N ≤ M\n  D2 : M ≤ K\n  also N, M, K\nto make\n")
    nvim.keys("\\d")
    nvim.choose("Split D1")
    nvim.on_hole(proofs.BASE_GOAL)
    nvim.keys("\\s")
    nvim.sees(nvim.status, "1 goal,")
    nvim.keys("]h")
    nvim.on_hole(proofs.HALF_SPLIT_GOAL)
    nvim.keys("\\d")
    nvim.choose("Split D2")
    nvim.on_hole(proofs.STEP_GOAL)
    nvim.keys("\\h")
    nvim.choose("trans D1 D2")
    eventually(nvim.goal_window, re.compile(r"given\n(  \S+ : .*\n){3}  also").search)
    nvim.keys("\\s")
    nvim.sees(nvim.status, "0 goals, 0 errors, 1/1 proved")
    assert proofs.BOTH_CASES.search(nvim.text())


def test_transitivity_is_proved_by_prove(nvim, tmp_path):
    (tmp_path / "a.mlf").write_text(proofs.TRANSITIVITY)
    nvim.open(tmp_path / "a.mlf")
    nvim.sees(nvim.status, "0/1 proved")
    nvim.keys("\\p")
    nvim.sees(nvim.notices, "There is no theorem here")
    nvim.keys("/^trans<CR>\\p")
    nvim.sees(nvim.status, "0 goals, 0 errors, 1/1 proved")
    nvim.sees(nvim.goal_window, "Prove wrote 2 clauses.", "trans  proved")
    assert proofs.BOTH_CASES.search(nvim.text())
    nvim.keys("\\a")
    nvim.sees(nvim.notices, "No missing case was found")


@on_both_versions
def test_an_action_that_declines_says_why(nvim, tmp_path):
    (tmp_path / "a.elf").write_text(proofs.BROKEN_CONSTRUCTOR)
    nvim.open(tmp_path / "a.elf")
    nvim.sees(nvim.status, "0/2 proved")
    for needle, key, reason in proofs.DECLINED:
        nvim.lua("_G.notices = {}")
        nvim.go_to(needle)
        nvim.keys(f"\\{key}")
        nvim.sees(nvim.notices, reason)
    nvim.go_to("?out")
    nvim.keys("\\p")
    nvim.sees(nvim.goal_window, "Prove\nMend `s`")
    assert nvim.text() + "\n" == proofs.BROKEN_CONSTRUCTOR


@on_both_versions
def test_a_status_follows_another_file_and_a_directive_is_written_out(nvim, tmp_path):
    (tmp_path / "lemma.elf").write_text(proofs.LEMMA)
    (tmp_path / "uses.mlf").write_text(proofs.USES_LEMMA)
    nvim.open(tmp_path / "uses.mlf")
    nvim.sees(nvim.status, "1/1 proved")
    nvim.sees(nvim.screen, "✓ proved")
    (tmp_path / "lemma.elf").write_text(proofs.BROKEN_LEMMA)
    nvim.sees(nvim.status, "0 errors, 0/1 proved")
    nvim.sees(nvim.screen, "uses  incomplete", "○ incomplete")

    nvim.keys("Gor : {N : t} {M : t} type.<CR>%mod<C-x><C-o>")
    eventually(nvim.session.funcs.pumvisible)
    nvim.keys("<C-y>")
    eventually(nvim.text, lambda text: text.endswith("\n%mode r +N -M."))


def test_search_offers_its_answers_and_a_term_is_evaluated(nvim, tmp_path):
    (tmp_path / "a.elf").write_text(proofs.TWO_ANSWERS)
    nvim.open(tmp_path / "a.elf")
    nvim.sees(nvim.status, "1 goal,")
    nvim.keys("j\\v")
    nvim.sees(nvim.session.funcs.getcmdprompt, "Evaluate")
    nvim.keys("wrong<CR>")
    nvim.sees(nvim.notices, "`wrong`")
    nvim.sees(nvim.session.funcs.getcmdline, "wrong")
    nvim.keys("<C-u>same left<CR>")
    nvim.sees(nvim.goal_window, "same left\n: t\n= left")
    nvim.keys("\\s")
    nvim.choose("right")
    nvim.sees(nvim.text, "c : t = right.")
    eventually(nvim.goal_window, lambda text: text.startswith("No goals"))


def test_fill_writes_in_a_solution(holes):
    holes.go_to("?Y")
    holes.sees(holes.goal_window, "solved: a")
    holes.keys("\\f")
    holes.sees(holes.text, "someI a (impI \\u. andI")
    holes.sees(holes.status, "6 goals, 0 errors")


@on_both_versions
def test_a_twelf_file_has_goals_and_queries(nvim, examples):
    nvim.open(examples / "arithmetic.elf")
    nvim.sees(nvim.status, "0 goals, 0 errors")
    nvim.go_to("%query")
    nvim.sees(nvim.screen, "Run query")
    nvim.keys("\\q")
    nvim.sees(nvim.goal_window, "N = s (s z)")
    nvim.go_to("plus/z).")
    nvim.keys("cw?h<Esc>")
    nvim.sees(nvim.goal_window, "?h  level 1  in two-and-two", "⊢ plus z")


@on_both_versions
def test_deleting_a_case_shows_it_missing(nvim, examples):
    nvim.open(examples / "safety.elf")
    nvim.sees(nvim.status, "0 goals, 0 errors, 4/4 proved")
    nvim.go_to("- : preservation (of/if _ _ D2)")
    nvim.sees(nvim.screen, "✓ proved")
    nvim.keys("dd")
    nvim.sees(nvim.goal_window, "preservation  failed", "Missing case\n  - : preservation", "step/no", "4 theorems")
    nvim.sees(nvim.status, "1 error, 3/4 proved")
    nvim.sees(nvim.screen, "✗ failed: a case is missing")
    nvim.go_to("preservation :")
    nvim.keys("K")
    nvim.sees(nvim.hover, "This theorem has failed", "step/no")
    nvim.keys("u")
    nvim.sees(nvim.goal_window, "preservation  proved")


def test_settings_reach_the_server(tmp_path, examples):
    settings = "{ mlctt = { unicode = true, metatheory = false } }"
    with run_neovim(tmp_path, f'vim.lsp.config("mlctt", {{ settings = {settings} }})') as nvim:
        nvim.open(examples / "holes.mlf")
        nvim.go_to("?proof")
        nvim.sees(nvim.goal_window, "⊢ {T² :")
        (examples / "wrong.elf").write_text("n : type. z : n. r : n -> type. %mode r +N. %total {} (r _).")
        nvim.open(examples / "wrong.elf")
        eventually(nvim.status, lambda text: text == "0 goals, 0 errors")


@on_both_versions
def test_restart_just_after_an_edit_and_health(holes):
    clients = "return vim.tbl_map(function(client) return client.id end, vim.lsp.get_clients({ bufnr = 0 }))"
    holes.keys("Go<Esc>:Mlctt restart<CR>")
    eventually(lambda: holes.lua(clients), lambda ids: ids == [2])
    holes.keys("Goagain : o = ?.<Esc>")
    holes.sees(holes.status, "8 goals, 0 errors")
    assert holes.notices() + holes.session.funcs.execute("messages").strip() == ""
    holes.command("checkhealth mlctt")
    assert not re.search("ERROR|WARNING", holes.sees(holes.text, "OK mlctt ", "OK Running"))


def test_with_no_server_it_says_how_to_install_one(tmp_path, examples):
    configuration = 'vim.lsp.config("mlctt", { cmd = { "/nowhere/mlctt", "lsp" } }); vim.g.mlctt = { width = "wide" }'
    with run_neovim(tmp_path, configuration) as nvim:
        nvim.open(examples / "holes.mlf")
        nvim.sees(nvim.notices, "`pipx install .` or `uv tool install .`")
        nvim.command("Mlctt goals")
        nvim.sees(nvim.goal_window, "`/nowhere/mlctt` was not found")
        nvim.command("checkhealth mlctt")
        nvim.sees(nvim.text, "ERROR The server", "width must be a positive whole number")


def test_a_busy_server_shows_its_progress_and_no_old_status(tmp_path, examples, busy_server):
    with run_neovim(tmp_path, f'vim.lsp.config("mlctt", {{ cmd = {{ "{busy_server}" }} }})') as nvim:
        nvim.open(examples / "holes.mlf")
        eventually(nvim.first_column, lambda column: column.startswith(" ▎▎▎ "))
        nvim.sees(nvim.status, "1/1 proved")
        nvim.keys("x")
        eventually(nvim.first_column, lambda column: "▎" not in column)
        nvim.sees(nvim.status, "verifying…")
        assert "proved" not in nvim.goal_window()


def test_filetypes_go_by_content_where_a_suffix_is_shared(tmp_path):
    files = {
        "a.mlf": (b"", "mlf"),
        "a.bel": (b"", "beluga"),
        "programs.cfg": (b"a.bel\n", "twelfcfg"),
        "a.elf": (b"nat : type.\n", "twelf"),
        "firmware.elf": (b"\x7fELF\x02\x01\x01\0\0\n", ""),
        "a.thm": (b"%theorem t : exists {N : nat} true.\n", "twelf"),
        "paper.thm": (b"\\contentsline {theorem}{1}{2}\n", "tex"),
        "sources.cfg": (b"", "twelfcfg"),
        "all.cfg": (b"% in order\na.elf % numbers\n", "twelfcfg"),
        "words.cfg": (b"b%c.elf the base [old]\n", "twelfcfg"),
        "build.cfg": (b"[build]\ntarget=firmware.elf\n", "cfg"),
    }
    with run_neovim(tmp_path, 'vim.lsp.enable("mlctt", false)') as nvim:
        for name, (content, filetype) in files.items():
            (tmp_path / name).write_bytes(content)
            nvim.open(tmp_path / name)
            assert nvim.session.eval("&filetype") == filetype, name


def test_syntax_symbols_and_help_need_no_server(tmp_path):
    (tmp_path / "a.mlf").write_text(
        "%mode le +N -1M *{K : n}.\n%block b : some {A : o} block {y : i}.\n%trustme %total N (le N _).\nc : e +Z.\n"
        "%{ a %{ b }% c }%\nboth : {F^1 : i} G² \\/ type = \\x. f? ?rest. % d\n"
    )
    with run_neovim(tmp_path, 'vim.lsp.enable("mlctt", false)') as nvim:
        nvim.open(tmp_path / "a.mlf")
        expected = {
            **dict.fromkeys(["%mode", "%block", "%trustme", "%total"], "mlcttDirective"),
            **dict.fromkeys(["+N", "-1M", "*{"], "mlcttMode"),
            **dict.fromkeys(["some", "block {"], "mlcttQuantifier"),
            "+Z": "",
            "c }%": "mlcttBlockComment",
            "both": "mlcttDeclared",
            "^1": "mlfLevel",
            "²": "mlfLevel",
            "\\/": "",
            "type": "mlcttType",
            "\\x": "mlfBinder",
            "? ": "",
            "?rest": "MlcttHole",
            "% d": "mlcttComment",
        }
        for needle, group in expected.items():
            nvim.go_to(needle)
            assert nvim.session.eval("synIDattr(synID(line('.'), col('.'), 1), 'name')") == group, needle
        nvim.keys("o\\Psi<C-x><C-u> \\^2<C-x><C-u><Esc>")
        nvim.sees(nvim.text, "Ψ ²")
        nvim.command(f"helptags {tmp_path / 'plugin/doc'}")
        nvim.command("help :Mlctt")
        assert nvim.session.current.buffer.name.endswith("mlctt.txt")
        manual = nvim.text()
        keys = nvim.lua("return vim.tbl_map(function(c) return c.key or '' end, require('mlctt.commands').ALL)")
        for name, key in keys.items():
            assert re.search(rf"^:Mlctt {name}\b.*{re.escape(key)}", manual, re.MULTILINE)
