"""A new user, who has VS Code and the extension, and nothing else."""

import json
import os
import sys

from tests.editors.tools import eventually, installed
from tests.editors.vscode import run_vscode, write_json


def test_the_extension_installs_its_server_when_asked_and_an_untrusted_workspace_has_no_say(
    tmp_path, extension, examples
):
    programs = tmp_path / "programs"
    programs.mkdir()
    for name in ("mlctt", "python3"):
        planted = examples / ".venv/bin" / name
        planted.parent.mkdir(parents=True, exist_ok=True)
        planted.write_text(f'#!/bin/sh\necho >"{examples}/ran"\n')
        planted.chmod(0o755)
    write_json(examples / ".vscode/settings.json", {"mlctt.server.path": str(examples / ".venv/bin/mlctt")})
    untrusted = {"security.workspace.trust.enabled": True, "security.workspace.trust.startupPrompt": "never"}
    variables = {"PATH": str(programs), "PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(installed("wheels"))}
    variables["PIP_USER"] = "1"
    storage = tmp_path / "data/User/globalStorage/mlctt.mlctt"

    with run_vscode(tmp_path, extension, examples / "holes.mlf", untrusted, variables) as code:

        def answer(message, button):
            toast = code.notifications.locator(".notification-toast", has_text=message)
            toast.get_by_role("button", name=button).click()

        code.sees(code.page.locator(".statusbar"), "Restricted Mode")
        code.sees(code.panel, "The mlctt server was not found.", "Install Server")
        assert not storage.exists()
        code.button("Install Server").click()
        code.sees(code.notifications, "needs Python 3.11 or later, and none was found")

        (programs / "python3").symlink_to(os.path.realpath(sys.executable))
        answer("needs Python", "Try Again")
        code.sees(code.notifications, "Installing the mlctt server")
        code.sees(code.status, "7 goals, 0 errors")

        answer("you can work meanwhile", "Cancel")
        eventually(lambda: len(list(storage.glob("server-*"))) == 1)
        code.go_to("holes.mlf", "always :")
        code.type("again : o = ?. ")
        code.sees(code.status, "8 goals, 0 errors")

        assert len(list(storage.glob("server-*/window-*"))) == 1

        code.run("mlctt: Install Server")
        code.sees(code.notifications, "The server works, but runs uncompiled", "C compiler", "was not found")
        assert code.notifications.locator(".codicon-error").count() == 0

        record = storage / "current.json"
        record.write_text(json.dumps(json.loads(record.read_text()) | {"digest": "of another version"}))
        code.run("mlctt: Restart Server")
        code.sees(code.notifications, "not of this version", "Update Server")
        code.sees(code.status, "8 goals, 0 errors")
    assert not (examples / "ran").exists()
