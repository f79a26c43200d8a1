"""The names that programs and key maps rest on: the kernel's functions, and what the VS Code extension contributes."""

import ast
import json
from pathlib import Path

from tests.compatibility.promises import RELEASES, of

ROOT = Path(__file__).parents[2]


def parameters(dotted):
    """Read from the source, since a compiled function has no signature. With how many of them are required."""
    module, *path = dotted.split(".")
    node = ast.parse((ROOT / f"kernel/mlctt/core/{module}.py").read_text(encoding="utf-8"))
    for name in path:
        [node] = [part for part in node.body if getattr(part, "name", "") == name]
    names = [argument.arg for argument in node.args.args if argument.arg != "self"]
    return names, len(names) - len(node.args.defaults)


@of(*RELEASES)
def test_the_kernels_functions_take_the_same_arguments(release):
    for dotted, old in release.recorded("core.json").items():
        names, required = parameters(dotted)
        assert (names[: len(old)], required <= len(old)) == (old, True), dotted


@of(*RELEASES)
def test_the_extension_keeps_its_commands_keys_and_settings(release):
    new = json.loads((ROOT / "vscode-extension/package.json").read_text(encoding="utf-8"))["contributes"]
    found = {
        "commands": [it["command"] for it in new["commands"]],
        "keys": [f"{it['command']} {it['key']} {it.get('mac', '')}".strip() for it in new["keybindings"]],
        "settings": new["configuration"]["properties"],
        "languages": [it["id"] for it in new["languages"]],
        "colours": [it["id"] for it in new["colors"]],
    }
    assert [
        name for kind, names in release.recorded("vscode.json").items() for name in names if name not in found[kind]
    ] == []
