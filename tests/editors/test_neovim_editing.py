"""Neovim's own commands keep working beside the plugin."""

import subprocess

import pytest

from tests.editors.neovim import on_both_versions, run_neovim
from tests.editors.tools import SCRIPTS, eventually

BESIDE_GOALS = ["mlf", "mlcttgoals"]
COMMENT_KEYS = [
    ("%mode r +X.", "gcc", "% %mode r +X."),
    ("%mode r +X.", "gcc.", "%mode r +X."),
    ("%%mode r +X.", "gcc", "%mode r +X."),
    ("% text\n%\n  %% more", "gc2j", "text\n\n  more"),
    ("% text\n\n%total X (r X).", "VGgc", "% % text\n\n% %total X (r X)."),
    ("  %{ a }%", "gcc", "  % %{ a }%"),
    ("% a\n% b\n%mode r +X.", "gcgc", "a\nb\n%mode r +X."),
    ("%mode r +X.\n%total X (r X).", "J", "%mode r +X. %total X (r X)."),
    ("%mode r +X.\n%total X (r X).", "gwj", "%mode r +X. %total X (r X)."),
    ("% text\n%mode r +X.", "gwj", "% text\n%mode r +X."),
    ("% a\n% b", "J", "% a b"),
    ("%mode r +X.", ":set formatoptions+=o\roa", "%mode r +X.\na"),
]

TYPED = [
    ("a.elf", "c : p X\r<- q X\rY\r<- r.\rd : p.", "c : p X\n  <- q X\n      Y\n  <- r.\nd : p."),
    ("a.elf", "c\r: t\r= f (g\rx\r). % one.\rd", "c\n  : t\n  = f (g\n      x\n  ). % one.\nd"),
    ("a.elf", "c : p % no end.\rX.\r% text\rd", "c : p % no end.\n    X.\n% text\nd"),
    ("a.elf", "%{ some\rprose\rhere }%\rc : p.", "%{ some\nprose\nhere }%\nc : p."),
    ("a.elf", "c : p\r<- q\x1bI \x1bo<- r.", "c : p\n   <- q\n   <- r."),
    ("a.elf", "c : p \\x.\rd", "c : p \\x.\nd"),
    ("a.mlf", "c : t = \\x.\rf (y.\ry).\rd", "c : t = \\x.\n    f (y.\n      y).\nd"),
    ("a.mlf", "c : t\r→ t = λx.\rx.\rd", "c : t\n  → t = λx.\n      x.\nd"),
]


@pytest.mark.parametrize("part", ["neovim", "oldest-neovim"])
def test_enter_indents(tmp_path, part):
    with run_neovim(tmp_path, 'vim.lsp.enable("mlctt", false)', part) as nvim:
        for name, keys, text in TYPED:
            nvim.command(f"edit! {name} | set formatoptions-=r")
            nvim.session.current.buffer[:] = []
            nvim.session.feedkeys(f"i{keys}\x1b", "tx")
            assert nvim.text() == text


def test_indenting_agrees_with_the_formatter(tmp_path, examples):
    subprocess.run([SCRIPTS / "mlctt", "format", examples], check=True)
    with run_neovim(tmp_path, 'vim.lsp.enable("mlctt", false)') as nvim:
        for path in examples.glob("*.[em]lf"):
            nvim.open(path)
            formatted = nvim.text()
            nvim.command("normal! gg=G")
            assert nvim.text() == formatted, path.name


@on_both_versions
def test_a_lone_completion_swallows_no_key(nvim, tmp_path):
    (tmp_path / "a.elf").write_text("t : type.\nr : {N : t} type.\n")
    nvim.open(tmp_path / "a.elf")
    nvim.sees(nvim.status, "0 errors")
    nvim.keys("Go%mod<C-x><C-o>")
    nvim.sees(nvim.text, "%mode")
    nvim.keys(" r -N.<Esc>")
    eventually(nvim.text, lambda text: text.endswith("type.\n%mode r -N."))
    assert "menuone" not in nvim.session.eval("&g:completeopt")


@pytest.mark.parametrize("part", ["neovim", "oldest-neovim"])
def test_comment_keys_leave_directives_whole(tmp_path, part):
    with run_neovim(tmp_path, 'vim.lsp.enable("mlctt", false)', part) as nvim:
        for name in ("a.elf", "a.mlf"):
            nvim.command(f"edit! {name}")
            for before, keys, after in COMMENT_KEYS:
                nvim.session.current.buffer[:] = before.split("\n")
                nvim.session.feedkeys("gg" + keys, "tx")
                assert nvim.text() == after, keys


def test_a_users_own_comment_keys_are_kept(tmp_path):
    own = 'vim.lsp.enable("mlctt", false); vim.keymap.set("n", "gcc", "Iown<Esc>")'
    with run_neovim(tmp_path, own) as nvim:
        nvim.open("a.elf")
        nvim.session.feedkeys("gcc", "tx")
        assert nvim.text() == "own"


@on_both_versions
def test_the_goal_window_is_never_left_alone(holes, examples):
    def settles(layout, name):
        eventually(lambda: (holes.layout(), holes.session.funcs.expand("%:t")), lambda seen: seen == (layout, name))

    holes.open(examples / "logic.mlf")
    holes.command("bdelete")
    settles(BESIDE_GOALS, "holes.mlf")
    holes.sees(holes.goal_window, "7 goals")
    holes.command("close")
    settles(BESIDE_GOALS, "holes.mlf")
    holes.command(f"bdelete | edit {examples / 'logic.mlf'}")
    settles(BESIDE_GOALS, "logic.mlf")
    assert holes.session.eval("[&winfixwidth, &winfixbuf, &linebreak, &signcolumn]") == [0, 0, 0, "auto"]
    for closing in ("quit", "close"):
        holes.command(f"tabedit {examples / 'staged.mlf'} | Mlctt goals")
        assert holes.layout() == BESIDE_GOALS
        holes.command(closing)
        eventually(lambda: len(holes.session.tabpages) == 1)
    holes.command("%bdelete")
    settles([""], "")


@on_both_versions
def test_a_session_brings_the_goal_windows_back(holes, examples, tmp_path):
    holes.command(f"tabedit {examples / 'logic.mlf'} | Mlctt goals")
    holes.command(f"tabfirst | mksession {tmp_path / 'session.vim'}")
    (tmp_path / "later").mkdir()
    with run_neovim(tmp_path / "later", arguments=["-S", tmp_path / "session.vim"]) as later:
        holes.command(f"source {tmp_path / 'session.vim'}")
        for nvim in (later, holes):
            nvim.sees(nvim.goal_window, "7 goals in this file")
            assert nvim.layout() == BESIDE_GOALS
            nvim.command("tabnext")
            nvim.sees(nvim.goal_window, "No goals and no errors")
            assert nvim.layout() == BESIDE_GOALS
            assert "goals" not in nvim.session.funcs.execute("ls")


@on_both_versions
def test_a_buffer_is_still_checked_under_a_new_name(holes, examples):
    for number, command in enumerate(["file", "saveas"], 8):
        holes.command(f"{command} {examples / command}.mlf")
        holes.keys(f"Go{command} : o = ?.<Esc>")
        holes.sees(holes.status, f"{number} goals, 0 errors")
    holes.keys("Gobad : nd i.<Esc>")
    holes.sees(holes.status, "9 goals, 1 error")


@on_both_versions
def test_edits_count_again_after_the_server_was_away(holes):
    holes.lua("vim.lsp.get_clients()[1]:stop(true)")
    holes.sees(holes.goal_window, "The server is not running")
    holes.keys("Goone : o = ?.<Esc>:Mlctt restart<CR>")
    holes.sees(holes.status, "8 goals, 0 errors")
    holes.keys("Gotwo : o = ?.<Esc>")
    holes.sees(holes.status, "9 goals, 0 errors")


def test_an_untested_neovim_that_misses_an_edit_gives_no_verdict(holes):
    holes.lua("""local has = vim.fn.has
        vim.fn.has = function(feature) return feature == "nvim-0.13" and 1 or has(feature) end
        vim.lsp.get_clients()[1]:stop(true)""")
    holes.sees(holes.goal_window, "The server is not running")
    holes.keys("Goone : o = ?.<Esc>:Mlctt restart<CR>")
    holes.sees(holes.status, "8 goals, 0 errors")
    holes.keys("Gotwo : o = ?.<Esc>")
    holes.sees(holes.goal_window, "no longer reports this buffer's edits")
    assert holes.status() == ""
    holes.command("write | let path = expand('%:p') | bwipeout | execute 'edit' path")
    holes.keys("Gothree : o = ?.<Esc>")
    holes.sees(holes.status, "10 goals, 0 errors")
    holes.command("checkhealth mlctt")
    holes.sees(holes.text, "tested only with Neovim 0.11 or 0.12")


def test_a_neovim_without_document_versions_is_refused_clearly(tmp_path, examples):
    with run_neovim(tmp_path, "vim.lsp.util.buf_versions = nil") as nvim:
        nvim.open(examples / "holes.mlf")
        nvim.sees(nvim.notices, "use Neovim 0.11 or 0.12")
        assert nvim.lua("return #require('mlctt.internals').clients(0)") == 0


@pytest.mark.parametrize(("importer", "path"), [("main.mlf", "lib/a.mlf"), ("uses/main.mlf", "../lib/a.mlf")])
def test_rename_reaches_importers_outside_a_git_checkout(nvim, tmp_path, importer, path):
    project = tmp_path / "project"
    for name, text in {"lib/a.mlf": "old : type.\n", importer: f'%import "{path}".\nc : old.\n'}.items():
        (project / name).parent.mkdir(parents=True, exist_ok=True)
        (project / name).write_text(text)
    if importer.startswith("uses"):
        nvim.command(f"cd {project}")
    nvim.open(project / "lib/a.mlf")
    nvim.sees(nvim.status, "0 goals")
    nvim.lua("vim.lsp.buf.rename('new')")
    nvim.sees(nvim.text, "new : type.")
    nvim.command("wall")
    assert (project / importer).read_text().endswith("c : new.\n")
