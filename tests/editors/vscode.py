"""Real VS Code (code-server, in Chromium) with the packaged extension installed, driven by keys and clicks."""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
from contextlib import contextmanager, suppress
from itertools import cycle
from urllib.parse import urlencode

from tests.editors.tools import (
    PATIENCE_SECONDS,
    ROOT,
    driver,
    environment,
    eventually,
    from_conda_forge,
    installed,
    place_of,
    program,
    unavailable,
)

# In a network namespace of its own, so any port is free.
ADDRESS = "127.0.0.1:8080"
SETTINGS = {
    "breadcrumbs.enabled": False,
    "chat.disableAIFeatures": True,
    "editor.cursorBlinking": "solid",
    "editor.minimap.enabled": False,
    "editor.stickyScroll.enabled": False,
    "extensions.autoCheckUpdates": False,
    "extensions.autoUpdate": False,
    "files.autoSave": "off",
    "files.hotExit": "off",
    "git.enabled": False,
    "security.workspace.trust.enabled": False,
    "telemetry.telemetryLevel": "off",
    "workbench.enableExperiments": False,
    "workbench.reduceMotion": "on",
    "workbench.secondarySideBar.defaultVisibility": "hidden",
    "workbench.startupEditor": "none",
}
# Chromium draws in software, where these are dear.
EFFECTS_OFF = ["animation: none", "backdrop-filter: none", "border-radius: 0", "box-shadow: none"]


def run_quietly(command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr


def package_extension(folder):
    """Builds the .vsix from a copy, which leaves the checkout alone."""
    built = shutil.ignore_patterns("node_modules", "dist", "out", "*.vsix", "__pycache__")
    for name in ("vscode-extension", "neovim-plugin", "grammar", "kernel", "server"):
        shutil.copytree(ROOT / name, folder / name, ignore=built)
    for name in ("README.md", "pyproject.toml", "setup.py"):
        shutil.copy(ROOT / name, folder)
    source = folder / "vscode-extension"
    (source / "node_modules").symlink_to(installed("extension") / "node_modules")
    npm = from_conda_forge("node", "npm")
    run_quietly([npm, "run", "package"], cwd=source, env=os.environ | {"PATH": f"{npm.parent}:{os.environ['PATH']}"})
    return source / "mlctt.vsix"


@contextmanager
def serve(folder, extension, variables):
    """Runs code-server where there is no network but loopback, and yields the command prefix that leads there."""
    tools = installed("vscode")
    user = [] if os.geteuid() == 0 else ["--map-root-user"]
    isolated = [program("unshare"), *user, "--net"]
    if subprocess.run([*isolated, "true"]).returncode != 0:
        unavailable("needs the right to make a network namespace")
    code = [from_conda_forge("node", "node"), tools / "node_modules/code-server/out/node/entry.js"]
    code += ["--user-data-dir", folder / "data", "--extensions-dir", folder / "extensions"]
    code += ["--disable-telemetry", "--disable-update-check"]
    # As when started from a terminal, VSCODE_CLI keeps a login shell from replacing PATH.
    variables = environment(folder / "home") | {"EXTENSIONS_GALLERY": "{}", "VSCODE_CLI": "1"} | variables
    run_quietly([*isolated, *code, "--install-extension", extension], env=variables)

    code += ["--bind-addr", ADDRESS, "--auth", "none", "--disable-proxy"]
    command = [*isolated, "/bin/sh", "-c", f'{program("ip")} link set lo up && exec "$@"', "sh", *code]
    log = folder / "code-server.log"
    with log.open("w") as output:
        process = subprocess.Popen(command, env=variables, stdout=output, stderr=output, start_new_session=True)
    try:
        eventually(log.read_text, lambda text: "HTTP server listening" in text)
        yield [program("nsenter"), f"--target={process.pid}", "--net", *(user and ["--user", "--preserve-credentials"])]
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@contextmanager
def run_vscode(folder, extension, path, settings=None, variables=None, size=(1200, 800), scale=1, plain=True):
    """A window with a new profile in `folder`, on the folder of `path` and with that file open."""
    playwright = driver("playwright.sync_api")
    playwright.expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    write_json(folder / "data/User/settings.json", SETTINGS | (settings or {}))
    write_json(folder / "data/User/keybindings.json", [{"key": "f4", "command": "workbench.action.files.revert"}])
    write_json(folder / "data/Machine/settings.json", {})
    with serve(folder, extension, variables or {}) as enter, playwright.sync_playwright() as session:
        launcher = folder / "chromium"
        launcher.write_text(f'#!/bin/sh\nexec {shlex.join([*enter, program("chromium")])} "$@"\n')
        launcher.chmod(0o755)
        options = {"executable_path": launcher, "env": environment(folder / "home"), "args": ["--disable-gpu"]}
        with session.chromium.launch(**options) as browser:
            page = browser.new_page(viewport={"width": size[0], "height": size[1]}, device_scale_factor=scale)
            page.set_default_timeout(PATIENCE_SECONDS * 1000)
            payload = json.dumps([["openFile", f"vscode-remote://{ADDRESS}{path}"]])
            page.goto(f"http://{ADDRESS}/?{urlencode({'folder': path.parent, 'payload': payload})}")
            if plain:
                rules = "".join(f"{effect} !important;" for effect in EFFECTS_OFF)
                page.add_style_tag(content=f"*, ::before, ::after {{ {rules} }}")
            yield Window(page, path.parent, folder / "data", playwright.expect)


def write_json(path, value):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(value))


class Window:
    def __init__(self, page, folder, data, expect):
        self.page = page
        self.folder = folder
        self.data = data
        self.expect = expect
        self.press = page.keyboard.press
        self.type = page.keyboard.type
        self.groups = page.locator(".editor-group-container")
        self.editor = page.locator(".editor-instance .monaco-editor").first
        self.source = self.editor.locator(".view-lines")
        self.squiggles = self.editor.locator(".squiggly-error")
        self.hover = page.locator(".monaco-resizable-hover .monaco-hover:visible")
        self.suggestions = page.locator(".suggest-widget.visible")
        self.picker = page.locator(".quick-input-widget")
        self.box = self.picker.locator("input[type=text]")
        self.lenses = self.editor.locator(".codelens-decoration a")
        self.status = page.locator('[id="mlctt.mlctt.status"]')
        self.language = page.locator('[id="status.editor.mode"]')
        self.position = page.locator('[id="status.editor.selection"]')
        self.notifications = page.locator(".notifications-toasts")
        self.panel = page.frame_locator("iframe.webview.ready").frame_locator("#active-frame").locator("main")

    def sees(self, locator, *parts):
        for part in parts:
            self.expect(locator).to_contain_text(part)

    def choose(self, typed, label=None):
        """In the quick pick that is about to open, types until the entry with `label` comes first, and takes it."""
        self.expect(self.box).to_be_focused()
        self.page.keyboard.insert_text(typed)
        self.sees(self.picker.locator(".monaco-list-row.focused"), label or typed)
        self.press("Enter")

    def run(self, title):
        self.press("F1")
        self.choose(title, re.compile(f"^{re.escape(title)}"))

    def open(self, name):
        row = self.page.locator(f'.explorer-folders-view [role=treeitem][aria-label="{name}"]')
        keys = cycle(("Home", "PageDown", "PageDown", "PageDown", "PageDown"))

        def is_drawn():  # The explorer draws only the rows in view, and a new file a little late.
            if row.count() == 0:
                self.page.locator(".explorer-folders-view [role=tree]").press(next(keys))
                self.page.wait_for_timeout(500)
            return row.count()

        eventually(is_drawn)
        row.click()
        self.expect(self.editor).to_have_attribute("data-uri", f"vscode-remote://{ADDRESS}{self.folder / name}")
        self.focus_editor()

    def focus_editor(self):
        self.editor.locator(".native-edit-context, textarea.inputarea").first.focus()
        # The panel reports its focus late, which can leave its group the active one.
        self.press("Control+1")
        self.expect(self.groups.first).to_have_class(re.compile(r"\bactive\b"))

    def answer(self, text):
        self.box.fill(text)
        self.press("Enter")

    def go_to(self, name, needle):
        """Puts the cursor at the last `needle` of the open file `name`, as it is on disk."""
        line, column = place_of((self.folder / name).read_text(), needle)
        self.focus_editor()
        self.press("Control+g")
        self.choose(f"{line}:{column}", f"line {line}")
        self.sees(self.position, f"Ln {line}, Col {column}")

    def set_for_workspace(self, settings, panel_shows):
        self._set(self.folder / ".vscode/settings.json", settings, panel_shows)

    def set_for_machine(self, settings, panel_shows):
        """code-server is a remote window, which takes a machine's setting from that machine and not from the user."""
        self._set(self.data / "Machine/settings.json", settings, panel_shows)

    def _set(self, path, settings, panel_shows):
        """Saves the settings until they show, since the folder may not be watched yet."""

        def save():
            write_json(path, settings)
            self.page.wait_for_timeout(1000)
            return self.panel.text_content()

        eventually(save, lambda text: panel_shows in text)

    def chord(self, first, second):
        self.press(first)
        self.press(second)

    def button(self, name):
        return self.panel.get_by_role("button", name=name, exact=True)

    def on_goal(self, goal):
        """`goal` is a text or a pattern."""
        whole = goal if isinstance(goal, str) else re.compile(f"^{goal.pattern}$")
        self.expect(self.panel.locator(".target code")).to_have_text(whole)
        self.expect(self.panel).to_have_attribute("aria-busy", "false")

    def save(self):
        self.press("Control+s")
        self.expect(self.page.locator(".tab.dirty")).to_have_count(0)

    def revert(self):
        self.focus_editor()
        self.press("F4")
        self.expect(self.page.locator(".tab.active.dirty")).to_have_count(0)
