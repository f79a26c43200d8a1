"""Real Helix in tmux, set up as the manual says."""

import re
import subprocess

import pytest

from tests.editors.programs import PROGRAM
from tests.editors.tools import environment, eventually, from_conda_forge, program, set_up_in_manual


class Helix:
    def __init__(self, folder):
        self.folder = folder
        self.variables = environment(folder / "home")

    def tmux(self, *arguments):
        command = [program("tmux"), "-S", "tmux.socket", "-f", "/dev/null", *arguments]
        return subprocess.run(command, cwd=self.folder, env=self.variables, capture_output=True, text=True).stdout

    def open(self, path):
        self.tmux(
            "new-session", "-d", "-x", "160", "-y", "60", "-c", path.parent, from_conda_forge("helix", "hx"), path
        )
        self.sees("NOR")

    def keys(self, *keys):
        self.tmux("send-keys", *keys)

    def sees(self, pattern):
        return eventually(lambda: self.tmux("capture-pane", "-p"), lambda screen: re.search(pattern, screen))


@pytest.fixture
def helix(tmp_path):
    editor = Helix(tmp_path)
    settings = tmp_path / "home/.config/helix"
    settings.mkdir(parents=True)
    (settings / "languages.toml").write_text(set_up_in_manual("toml"))
    yield editor
    editor.tmux("kill-server")


@pytest.mark.parametrize("name", ["a.elf", "a.mlf"])
def test_comment_keys_leave_directives_whole(helix, tmp_path, name):
    path = tmp_path / name
    path.write_text("%mode a.\n% text\n%mode b.\n%mode c.\n%mode d.\n")
    helix.open(path)
    helix.keys("C-c", "j", "C-c", "j", "J", "j", "o", "(")
    helix.sees("INS")
    helix.keys("Escape")
    helix.sees("NOR")
    helix.keys(":w", "Enter")
    helix.sees("written")
    assert path.read_text() == "%  %mode a.\ntext\n%mode b. %mode c.\n%mode d.\n()\n"


def test_goals_actions_and_queries(helix, examples):
    path = examples / "arithmetic.elf"
    path.write_text(path.read_text().replace("(plus/s plus/z).", "(plus/s ?rest)."))
    helix.open(path)
    helix.sees("●")
    helix.keys("/\\?rest", "Enter", "Space", "k")
    helix.sees("⊢ plus z")
    helix.keys("/^%query", "Enter", "Space", "a")
    helix.sees("Run query")
    helix.keys("Enter")
    helix.sees(r"N = s \(s z\)  \|  M = s z.*3 solutions")


def test_a_beluga_file_has_goals_and_comments(helix, tmp_path):
    (tmp_path / "depth.bel").write_text(PROGRAM)
    helix.open(tmp_path / "depth.bel")
    helix.sees("●")
    helix.keys("/\\?deeper", "Enter", "Space", "k")
    helix.sees(r"t : \[g \|- tm\]")
    helix.keys("g", "g", "C-c")
    helix.sees("% LF nat")
