"""Takes the pictures in docs/images from the real editor: python -m tests.editors.screenshot [THEME FOLDER]"""

import sys
from base64 import b64encode
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.editors.programs import PROGRAM
from tests.editors.proofs import BASE_CASE, CLAIM, ORDER, STATEMENT
from tests.editors.tools import ROOT, SCRIPTS
from tests.editors.vscode import package_extension, run_quietly, run_vscode

WIDTH = 1040
SETTINGS = {
    "editor.fontFamily": "DejaVu Sans Mono",
    "editor.lightbulb.enabled": "off",
    "editor.lineHeight": 21,
    "editor.occurrencesHighlight": "off",
    "editor.renderWhitespace": "none",
    "editor.scrollBeyondLastLine": False,
    "editor.scrollbar.horizontal": "hidden",
    "window.commandCenter": False,
    "workbench.activityBar.location": "hidden",
    "workbench.layoutControl.enabled": False,
}
PAGE = """<body style="margin: 0; background: #0b62c4; color: white; font: 16px/38px DejaVu Sans">
<style>img {{ display: block; width: 100% }} div {{ padding: 0 16px }}</style>
<div>A case is missing.</div><img src="data:image/png;base64,{}">
<div><b>Prove</b> writes it.</div><img src="data:image/png;base64,{}">
"""
SIDE_BY_SIDE = """<body style="margin: 0; display: flex; gap: 4px; background: #888">
<img width="740" src="data:image/png;base64,{}"><img width="740" src="data:image/png;base64,{}">
"""


def frame(code):
    """The window without its title bar."""
    code.page.wait_for_timeout(3000)  # Nothing tells when the colours have settled.
    top = code.page.locator(".part.editor").bounding_box()["y"]
    clip = {"x": 0, "y": top, "width": WIDTH, "height": code.page.viewport_size["height"] - top}
    return code.page.screenshot(clip=clip)


def take(theme="Dark Modern", output=ROOT / "docs/images"):
    with TemporaryDirectory() as name:
        folder = Path(name)
        path = folder / "proofs/order.elf"
        path.parent.mkdir()
        path.write_text(ORDER + STATEMENT + BASE_CASE + "\n" + CLAIM)
        path.with_name("depth.bel").write_text(PROGRAM)
        settings = SETTINGS | {"workbench.colorTheme": theme}
        extension = package_extension(folder)
        with run_vscode(folder, extension, path, settings, size=(WIDTH, 450), scale=1.5, plain=False) as code:
            code.sees(code.status, "0/1 proved")
            code.run("View: Toggle Primary Side Bar Visibility")
            code.go_to("order.elf", "\n- :")
            code.sees(code.panel, "Missing case")
            code.sees(code.lenses, "failed")
            before = frame(code)
            (Path(output) / "missing.png").write_bytes(before)

            code.chord("Alt+m", "p")
            code.sees(code.lenses, "✓ proved")
            code.save()
            code.page.set_viewport_size({"width": WIDTH, "height": 330})
            code.go_to("order.elf", "- : trans (le/s")
            code.press("Shift+ArrowDown")
            code.press("Shift+End")
            after = frame(code)

            code.page.set_viewport_size({"width": WIDTH, "height": 600})
            code.press("Control+p")
            code.choose("depth.bel")
            code.sees(code.status, "2 goals")
            code.go_to("depth.bel", "let two")
            code.go_to("depth.bel", "?deeper")
            code.on_goal("[|- nat]")
            (Path(output) / "beluga.png").write_bytes(frame(code))

            code.page.set_viewport_size({"width": WIDTH, "height": 330})
            code.page.goto("about:blank")
            code.page.set_content(PAGE.format(b64encode(before).decode(), b64encode(after).decode()))
            code.page.screenshot(path=Path(output) / "vscode.png", full_page=True)
            take_site(code.page.context.browser, folder / "site", Path(output))


def take_site(browser, folder, output):
    run_quietly([SCRIPTS / "mlctt", "export", "--html", folder, ROOT / "examples"])
    page = browser.new_page(viewport={"width": 740, "height": 500}, device_scale_factor=1.5)
    page.goto((folder / "safety.elf.html").as_uri() + "#of")
    source = page.screenshot()
    page.goto((folder / "index.html").as_uri() + "#normalise")
    page.locator(".picture").wait_for()
    theorem = page.screenshot()
    page.goto("about:blank")
    page.set_viewport_size({"width": 1484, "height": 500})
    page.set_content(SIDE_BY_SIDE.format(b64encode(source).decode(), b64encode(theorem).decode()))
    page.screenshot(path=output / "site.png")


if __name__ == "__main__":
    take(*sys.argv[1:])
