"""What the README shows is what happens, and the manual's links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

from tests.cli.shell import Shell

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "fuzz/README.md"]


def prose(page):
    return re.sub(r"(?ms)^```.*?^```$", "", page.read_text(encoding="utf-8"))


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def readme_blocks(heading):
    section = (ROOT / "README.md").read_text(encoding="utf-8").split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.findall(r"(?ms)^```\w*\n(.*?)^```$", section)


def test_the_readme_shows_a_tactic_and_its_result(tmp_path):
    program, session = readme_blocks("A tactic")
    command, output = session.split("\n", 1)
    shell = Shell(tmp_path)
    shell.write({"intros.bel": program})
    assert shell.run("check", "intros.bel").stdout.endswith("1 theorem: 1 proved.\n")
    assert shell.run(*shlex.split(command)[2:]).stdout == output


def test_the_readme_shows_a_missing_case_and_its_proof(tmp_path):
    proof, error, case = readme_blocks("A proof")
    shell = Shell(tmp_path)
    shell.write({"le.mlf": proof})
    assert error in shell.run("check", "le.mlf").stdout
    assert shell.run("prove", "le.mlf").stdout.endswith("1 theorem: 1 proved.\n")
    assert (shell.folder / "le.mlf").read_text() == proof.replace("%worlds", case + "%worlds")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_has_its_file_and_its_heading(page):
    links = re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", re.sub(r"`[^`\n]*`", "", prose(page)))
    for path, anchor in links:
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{path}#{anchor}"
