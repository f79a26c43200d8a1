"""Beluga's notation in real Neovim."""

from textwrap import dedent

import pytest

from tests.editors.neovim import on_both_versions, run_neovim
from tests.editors.programs import LAID_OUT, PROGRAM, PROVED, STEPS, TRANSITIVITY
from tests.editors.tools import ROOT, eventually

NO_SERVER = 'vim.lsp.enable("mlctt", false)'
NESTED = dedent("""\
    module M = struct
      rec f : T =
      fn x => case x of
      | A =>
        (case g x
           y of
         | B => let z = y
           in z)
      | C => x
      and rec g : T
        = f;
    end;
    """)


@pytest.fixture
def program(nvim, tmp_path):
    (tmp_path / "depth.bel").write_text(PROGRAM)
    nvim.open(tmp_path / "depth.bel")
    nvim.sees(nvim.status, "2 goals, 0 errors")
    return nvim


def test_a_value_with_holes_is_shown_as_a_proof_state(nvim, tmp_path):
    (tmp_path / "state.bel").write_text("tm : type.\nlet v = [F : (x : tm |- tm), G : (|- tm) |- F[G]];\n")
    nvim.open(tmp_path / "state.bel")
    nvim.sees(nvim.status, "0 goals, 0 errors")
    nvim.keys("j")
    nvim.sees(nvim.goal_window, "2 open goals  in v", "F\nLF context\n  x : tm\ngoal: tm", "G\ngoal: tm")


@on_both_versions
def test_a_goal_is_read_and_an_error_is_made_and_mended(program):
    program.keys("]h")
    program.on_hole("[|- nat]")
    window = program.sees(program.goal_window, "?deeper  in depth", "meta-context\n  g : ctx", "  N : ")
    assert "computation context\n  t : [g |- tm]\ngoal:" in window
    assert "level" not in window

    program.keys("C[⊢ s M]<Esc>")
    program.sees(program.status, "1 error")
    [error] = program.errors()
    assert program.text().splitlines()[error["lnum"]] == "  [⊢ s M]"
    program.sees(program.goal_window, error["message"].splitlines()[0])
    program.keys("FMrN")
    program.sees(program.status, "1 goal, 0 errors")

    program.keys("]h")
    program.on_hole("tm")
    program.sees(program.goal_window, "?body", "LF context\n  y : tm")


def test_a_total_function_has_a_status(program):
    program.go_to("?deeper")
    program.sees(program.goal_window, "depth  incomplete")
    program.keys("C[⊢ s N]<Esc>")
    program.sees(program.status, "1/1 proved")
    program.go_to("| [g ⊢ #p]")
    program.keys("dd")
    program.sees(program.goal_window, "depth  failed", "Missing case", "#")


def test_values_are_shown_and_a_term_and_a_query_are_run(program):
    program.sees(program.screen, "let two = next [⊢ s z]; ‹is [|- s (s z)]›")
    program.keys("Go--query 1 1 N : nat.<Esc>\\q")
    program.sees(program.goal_window, "Query", "N = z")
    program.command("Mlctt evaluate next two")
    program.sees(program.goal_window, ": [|- nat]\n= [|- s (s (s z))]")


@pytest.fixture
def statement(nvim, tmp_path):
    (tmp_path / "trans.bel").write_text(TRANSITIVITY)
    nvim.open(tmp_path / "trans.bel")
    nvim.sees(nvim.status, "1 goal, 0 errors, 0/1 proved")
    nvim.keys("]h")
    eventually(nvim.after_cursor, lambda text: text.startswith("?"))
    return nvim


def test_a_theorem_is_proved_by_steps(statement):
    for key, choice, written in STEPS:
        statement.keys(f"\\{key}")
        if choice:
            statement.choose(choice)
        statement.sees(statement.text, written)
    statement.sees(statement.status, "0 goals, 0 errors, 1/1 proved")
    assert statement.text() + "\n" == PROVED


def test_a_theorem_is_proved_by_prove(statement):
    statement.keys("\\p")
    statement.sees(statement.status, "0 goals, 0 errors, 1/1 proved")
    statement.sees(statement.goal_window, "Prove filled 1 hole.")
    assert statement.text() + "\n" == PROVED


def test_a_command_that_does_not_apply_says_so(program):
    program.go_to("?deeper")
    program.keys("\\s")
    program.sees(program.notices, ":Mlctt search does not apply to Beluga files.")
    assert program.text() + "\n" == PROGRAM


@pytest.mark.parametrize("part", ["neovim", "oldest-neovim"])
def test_indenting_agrees_with_the_formatter(tmp_path, part):
    sample = (ROOT / "tests/syntax/beluga/sample.bel").read_text()
    with run_neovim(tmp_path, NO_SERVER, part) as nvim:
        nvim.open("a.bel")
        for text in (LAID_OUT, NESTED):
            nvim.session.current.buffer[:] = []
            nvim.session.feedkeys("i" + "\r".join(map(str.lstrip, text.splitlines())) + "\x1b", "tx")
            assert nvim.text() + "\n" == text
        nvim.session.current.buffer[:] = [line.lstrip() for line in sample.splitlines()]
        nvim.command("normal! gg=G")
        assert nvim.text() + "\n" == sample


def test_syntax_comments_and_symbols_need_no_server(tmp_path):
    (tmp_path / "a.bel").write_text(
        "%{ a %{ b }% c }% --open M. %name t T.\n%{{ d }% e }}%\nLF t : type =\n| a→b : t → t;\n"
        "rec in-f : [g ⊢ t] = fn x ⇒ f? ?h #p let'\nand rec last\n  solve x\n"
    )
    expected = {
        "c }%": "mlcttBlockComment",
        "--open": "mlcttDirective",
        "name t": "mlcttComment",
        "e }}%": "belugaDocumentation",
        **dict.fromkeys(["LF", "fn", "and", "solve"], "belugaKeyword"),
        "type": "mlcttType",
        "→b": "mlcttDeclared",
        **dict.fromkeys(["in-f", "last"], "belugaDeclared"),
        **dict.fromkeys(["→ t", "⊢", "⇒", "| a"], "mlcttOperator"),
        **dict.fromkeys(["? ", "let'"], "belugaName"),
        "?h": "MlcttHole",
        "#p": "mlcttVariable",
    }
    with run_neovim(tmp_path, NO_SERVER) as nvim:
        nvim.open(tmp_path / "a.bel")
        for needle, group in expected.items():
            nvim.go_to(needle)
            assert nvim.session.eval("synIDattr(synID(line('.'), col('.'), 1), 'name')") == group, needle
        for before, keys, after in [
            ("--name t T.", "gcc", "% --name t T."),
            ("%name t T.", "gcc", "name t T."),
            ("%{ a }%", "gcc", "% %{ a }%"),
            ("", "i\\vdash\x18\x15 \\=>\x18\x15 \\to\x18\x15 \\|-\x18\x15 \x1b", "⊢ ⇒ → ⊢ "),
        ]:
            nvim.session.current.buffer[:] = [before]
            nvim.session.feedkeys(keys, "tx")
            assert nvim.text() == after, keys
