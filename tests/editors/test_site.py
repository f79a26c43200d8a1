"""An exported site in Chromium, read from the disk."""

import subprocess

import pytest

from tests.editors.tools import PATIENCE_SECONDS, ROOT, SCRIPTS, driver, environment, program

OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
TEXT_HEIGHTS = """all => all.map(pre => {
  const range = new Range();
  range.selectNodeContents(pre);
  return range.getBoundingClientRect().height;
})"""


@pytest.fixture(scope="module")
def visit(tmp_path_factory):
    """Opens a page of the examples' site. No visit may log anything, or ask for more than the site's files."""
    playwright, folder = driver("playwright.sync_api"), tmp_path_factory.mktemp("site")
    playwright.expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    subprocess.run([SCRIPTS / "mlctt", "export", "--html", folder / "site", ROOT / "examples"], check=True)
    address = (folder / "site").as_uri()
    options = {"executable_path": program("chromium"), "env": environment(folder / "home"), "args": OFFLINE}
    with playwright.sync_playwright() as session, session.chromium.launch(**options) as browser:

        def open_page(name, **settings):
            page, faults = browser.new_page(**settings), []
            page.on("console", lambda message: faults.append(message.text))
            page.on("pageerror", faults.append)
            page.on("requestfailed", faults.append)
            page.on("request", lambda request: request.url.startswith(address) or faults.append(request.url))
            page.goto(f"{address}/{name}")
            return page, playwright.expect, faults

        yield open_page


def test_search_follow_a_link_and_hover(visit):
    page, expect, faults = visit("index.html")
    page.keyboard.press("/")
    page.keyboard.type("of/lam safety.elf")
    expect(page.locator(".found h4").first).to_contain_text("of/lam")
    page.keyboard.press("Enter")
    expect(page.locator(".code :target")).to_have_text("of/lam")

    page.locator(".code a", has_text="of/lam").last.hover()
    expect(page.locator(".hover")).to_contain_text("Here:")
    expect(page.locator(".hover .rule .assumed")).to_have_text("[x : exp] [of x T1]")

    page.goto(page.url.replace("safety.elf.html#of/lam", "holes.mlf.html"))
    page.locator(".hole", has_text="?rest").focus()
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Tab")
    expect(page.locator(".hover")).to_contain_text("⊢ nd (p x y)")
    page.keyboard.press("Escape")
    expect(page.locator(".hover")).to_be_hidden()
    use = page.locator(".code a", has_text="allI").first
    use.hover()
    expect(page.locator(".hover .label")).to_have_text("allI")
    use.click()
    expect(page).to_have_title("logic.mlf · examples")
    expect(page.locator(".code :target")).to_have_text("allI")
    assert faults == []


def test_on_a_phone_a_tap_hovers_and_a_status_leads_to_the_lemmas(visit):
    phone = {"viewport": {"width": 360, "height": 700}, "has_touch": True, "is_mobile": True, "color_scheme": "dark"}
    page, expect, faults = visit("safety.elf.html#progress", **phone)
    page.locator(".code :target + a").tap()
    expect(page.locator(".hover")).to_contain_text("of : exp -> tp -> type")
    assert page.url.endswith("#progress")
    heights = page.locator(".code > pre").evaluate_all(TEXT_HEIGHTS)
    assert all(abs(numbers - code) < 5 for numbers, code in zip(heights[::2], heights[1::2], strict=True))
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    page.keyboard.press("Escape")
    page.locator("a.status").last.tap()
    nodes = page.locator(".theorem:target .picture .node.proved a")
    expect(nodes.first).to_have_text("progress")
    assert {"progress-if", "progress-app"} <= set(nodes.all_inner_texts())
    page.locator(".theorem:target .node button").first.tap()
    expect(nodes).to_have_count(1)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert faults == []
