"""What the goal window and the sign column say, and what is left of a small screen."""

import pytest

from tests.editors import proofs
from tests.editors.neovim import on_both_versions, run_neovim
from tests.editors.tools import eventually

BOTH_CASES = proofs.BASE_CASE + "- : trans (le/s D1) (le/s D2) (le/s D3)\n  <- trans D1 D2 D3.\n"
PROVED = proofs.ORDER + proofs.STATEMENT + BOTH_CASES + proofs.CLAIM
FALSE = """all : {N} {M} N ≤ M -> type.
%mode all +N +M -D.
- : all z _ le/z.
%worlds () (all _ _ _).
%total N (all N _ _).
"""


def show(nvim, path, text, status):
    path.write_text(text)
    nvim.open(path)
    nvim.sees(nvim.status, status)


@on_both_versions
@pytest.mark.parametrize(
    ("clause", "message"), [("trans le/z D le/z", "`-` cannot be added"), ("trans z D le/z", "Type mismatch")]
)
def test_each_line_of_a_broken_clause_has_its_error_and_no_proof(nvim, tmp_path, clause, message):
    show(nvim, tmp_path / "a.elf", f"{PROVED}- : {clause}\n  <- trans le/z D _.\n", "1/1 proved")
    nvim.go_to("%total")
    eventually(nvim.goal_window, lambda text: text.startswith("trans  proved"))
    nvim.keys("G")
    shown = eventually(nvim.goal_window, lambda text: text.startswith(message))
    assert "proved" not in shown.partition("theorem in this file")[0]


def test_each_error_is_a_link(nvim, tmp_path):
    show(nvim, tmp_path / "a.mlf", "𝔸 : type.\n\n𝕒 : 𝔸. 𝕓 : wrong.\nc : 𝔸 = 𝕒 𝕒.\n", "2 errors")
    nvim.sees(nvim.goal_window, "2 errors in this file\n  3 `wrong` is not declared\n  4 ")
    nvim.keys("<C-w>l/wrong<CR><CR>")
    eventually(nvim.after_cursor, lambda text: text == "wrong.")


def test_a_missing_case_is_shown_once(nvim, tmp_path):
    show(nvim, tmp_path / "a.elf", proofs.ORDER + FALSE, "1 error")
    nvim.keys("G")
    assert nvim.sees(nvim.goal_window, "Missing case\n").count("- : all (s ") == 1
    nvim.keys("\\p")
    shown = nvim.sees(nvim.goal_window, "Prove\n", "Missing case\n")
    assert shown.count("- : all (s N)") == 1
    assert "It is false. For this input there is no output:\n- : all (s z) z ?" in shown
    assert shown.split("\n")[1].endswith("see below.")


@on_both_versions
def test_an_errors_sign_is_over_a_holes(nvim, tmp_path):
    show(nvim, tmp_path / "a.elf", "t : type.\na : t = ?. b : no. c : t = ?.\nd : t = ?.\n", "3 goals, 1 error")
    eventually(nvim.first_column, lambda column: column.startswith(" EI"))
    assert nvim.lua("return vim.diagnostic.config().severity_sort") is False


@pytest.mark.parametrize(("options", "heights"), [("{}", [14, 7]), ("{ height = 12 }", [9, 12])])
def test_a_small_screen_is_mostly_source_and_still_has_the_goal(tmp_path, options, heights):
    binders = " ".join(f"[x{number} : t]" for number in range(15))
    with run_neovim(tmp_path, f"vim.o.columns, vim.o.lines = 80, 24; vim.g.mlctt = {options}") as nvim:
        show(nvim, tmp_path / "a.elf", f"t : type.\n%abbrev c : {'t -> ' * 15}t = {binders} ?.\n", "1 goal")
        nvim.keys("]h")
        nvim.sees(nvim.screen, "x14 : t", "⊢ t")
        assert [window.height for window in nvim.session.current.tabpage.windows] == heights
