"""The extension's manifest agrees with the manual, and its lock file suits any registry."""

import json
import re

from tests.editors.tools import ROOT

EXTENSION = ROOT / "vscode-extension"
MANUAL = (ROOT / "docs/editors.md").read_text()
CONTRIBUTED = json.loads((EXTENSION / "package.json").read_text())["contributes"]


def test_each_setting_stands_once_in_the_manual_with_its_default():
    pages = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    for name, setting in CONTRIBUTED["configuration"]["properties"].items():
        row = rf"^\| `(?:mlctt\.)?{re.escape(name.removeprefix('mlctt.'))}` \| `(.*?)` \|"
        assert re.findall(row, pages, re.MULTILINE) == [json.dumps(setting["default"])], name


def test_each_key_is_in_the_manual():
    for binding in CONTRIBUTED["keybindings"]:
        assert f"`{binding['key'].title()}`" in MANUAL


def test_the_lock_file_names_no_registry():
    packages = json.loads((EXTENSION / "package-lock.json").read_text())["packages"]
    assert [name for name, package in packages.items() if "resolved" in package] == []
