"""Real Neovim with the plugin installed, driven by keys."""

import re
import shutil
import socket
import subprocess
from contextlib import contextmanager

import pytest

from tests.editors.tools import ROOT, driver, environment, eventually, from_conda_forge, place_of

INIT = """
vim.opt.runtimepath:append("{plugin}")
vim.lsp.enable("mlctt")

vim.o.columns, vim.o.lines = 160, 50
_G.notices = {{}}
vim.notify = function(message) table.insert(_G.notices, message) end
vim.deprecate = function(name) vim.v.errmsg = name .. " is deprecated" end
local input = vim.ui.input
vim.ui.input = function(options, on_answer)
  vim.notify(options.prompt)
  input(options, on_answer)
end
local select = vim.ui.select
vim.ui.select = function(items, options, on_choice)
  _G.choices = vim.tbl_map(options.format_item, items)
  select(items, options, on_choice)
end
"""
WINDOW_TEXT = """
for _, win in ipairs(vim.api.nvim_list_wins()) do
  local buf = vim.api.nvim_win_get_buf(win)
  if vim.bo[buf].filetype == ... or vim.w[win][...] then
    return table.concat(vim.api.nvim_buf_get_lines(buf, 0, -1, false), "\\n")
  end
end
return ""
"""
SCREEN = """
local characters = {}
for row = 1, vim.o.lines do
  for column = 1, vim.o.columns do
    table.insert(characters, vim.fn.screenstring(row, column))
  end
  table.insert(characters, "\\n")
end
return table.concat(characters)
"""

on_both_versions = pytest.mark.parametrize("nvim", ["neovim", "oldest-neovim"], indirect=True)


class Neovim:
    def __init__(self, session):
        self.session = session
        self.command = session.command
        self.lua = session.exec_lua

    def keys(self, keys):
        self.session.input(keys)

    def open(self, path):
        self.command(f"edit {self.session.funcs.fnameescape(str(path))}")

    def text(self):
        return "\n".join(self.session.current.buffer)

    def go_to(self, needle):
        line, column = place_of(self.text(), needle)
        self.session.funcs.setcursorcharpos(line, column)

    def after_cursor(self):
        return self.lua("return vim.api.nvim_get_current_line():sub(vim.fn.col('.'))")

    def goal_window(self):
        return self.lua(WINDOW_TEXT, "mlcttgoals")

    def hover(self):
        return self.lua(WINDOW_TEXT, "textDocument/hover")

    def layout(self):
        """The filetype of each window of the tab page."""
        return [window.buffer.options["filetype"] for window in self.session.current.tabpage.windows]

    def screen(self):
        self.command("redraw!")
        return self.lua(SCREEN)

    def first_column(self):
        """Of the screen."""
        self.command("redraw")
        return "".join(self.session.funcs.screenstring(row, 1) for row in range(1, 10))

    def status(self):
        return self.lua("return require('mlctt').status()")

    def errors(self):
        return self.lua("return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })")

    def notices(self):
        return "\n".join(self.lua("return _G.notices"))

    def prompt(self):
        """Waits for a question on the command line."""
        self.sees(self.session.funcs.getcmdprompt, " = ")

    def choose(self, label):
        """In Neovim's own list, types the number of the first entry that has `label`."""
        self.sees(self.session.funcs.getcmdprompt, "Type number")
        choices = self.lua("return _G.choices")
        numbers = [number for number, choice in enumerate(choices, 1) if label in choice]
        assert numbers, choices
        self.keys(f"{numbers[0]}<CR>")

    def sees(self, read, *parts):
        return eventually(read, lambda text: all(part in text for part in parts))

    def on_hole(self, goal):
        """Waits until the cursor is on a hole whose goal is `goal`, a text or a pattern."""
        pattern = re.escape(goal) if isinstance(goal, str) else goal.pattern
        eventually(self.goal_window, re.compile(f"(?:⊢|goal:) {pattern}\n").search)
        eventually(self.after_cursor, lambda text: text.startswith("?"))


def is_listening(address):
    with socket.socket(socket.AF_UNIX) as probe:
        return probe.connect_ex(str(address)) == 0


@contextmanager
def run_neovim(folder, configuration="", part="neovim", arguments=()):
    pynvim = driver("pynvim")
    plugin = shutil.copytree(ROOT / "neovim-plugin", folder / "plugin", dirs_exist_ok=True)
    init = folder / "init.lua"
    init.write_text(INIT.format(plugin=plugin) + configuration)
    address = folder / "socket"
    command = [from_conda_forge(part, "nvim"), "--headless", "-n", "-i", "NONE", "-u", init, "--listen", "./socket"]
    command += arguments
    variables = environment(folder / "home")
    with subprocess.Popen(command, cwd=folder, env=variables, stdin=subprocess.DEVNULL) as process:
        try:
            eventually(lambda: is_listening(address))
            with pynvim.attach("socket", path=str(address)) as session:
                eventually(lambda: session.vvars["vim_did_enter"])
                yield Neovim(session)
                assert session.vvars["errmsg"] == ""
        finally:
            process.terminate()
