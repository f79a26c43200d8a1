"""Takes docs/images/vscode.png from the real editor: python -m tests.editors.screenshot [THEME OUTPUT]"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.editors.proofs import BASE_CASE, CLAIM, ORDER, STATEMENT
from tests.editors.tools import ROOT
from tests.editors.vscode import package_extension, run_vscode

SETTINGS = {
    "breadcrumbs.enabled": False,
    "editor.fontFamily": "DejaVu Sans Mono",
    "editor.lightbulb.enabled": "off",
    "editor.lineHeight": 23,
    "editor.scrollBeyondLastLine": False,
    "editor.scrollbar.horizontal": "hidden",
    "editor.stickyScroll.enabled": False,
    "workbench.activityBar.location": "hidden",
}


def take(theme="Dark Modern", output=ROOT / "docs/images/vscode.png"):
    with TemporaryDirectory() as name:
        folder = Path(name)
        path = folder / "proofs/order.elf"
        path.parent.mkdir()
        path.write_text(ORDER + STATEMENT + BASE_CASE + "\n" + CLAIM)
        settings = SETTINGS | {"workbench.colorTheme": theme}
        with (
            run_vscode(folder, package_extension(folder)) as vscode,
            vscode.window(path, settings, size=(1180, 620), scale=1.5) as code,
        ):
            code.sees(code.status, "0/1 proved")
            code.run("View: Toggle Primary Side Bar Visibility")
            code.go_to("order.elf", "trans D _")
            code.sees(code.panel, "Missing case")
            code.sees(code.editor.locator(".codelens-decoration"), "failed")
            code.press("Control+.")
            code.sees(code.page.locator(".action-widget"), "Add missing cases")
            code.page.wait_for_timeout(2000)  # for the colours to settle
            code.page.screenshot(path=output)


if __name__ == "__main__":
    take(*sys.argv[1:])
