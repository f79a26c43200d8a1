"""The pages of source say what the file and the editor say."""

from pathlib import Path
from urllib.parse import unquote

import pytest

from mlctt.ide.definition import definition_at
from mlctt.ide.hover import hover_at
from mlctt.ide.source.meanings import uses_in
from mlctt.ide.theorems import theorem_of
from mlctt.site import export as exporting
from mlctt.site import pages
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.runtime import never
from tests.ide.desk import Desk, on_deep_stack
from tests.ide.sources import NAT
from tests.site.reading import export

ROOT = Path(__file__).parents[2]
SAMPLES = ["examples/safety.elf", "examples/holes.mlf", "examples/normalise.bel", "tests/ide/programs/sample.bel"]
SAMPLES += ["examples/paper.bel"]


def site_of(folder, name, text):
    (folder / name).write_bytes(text.encode())
    site = export(folder / "site", folder / name)
    assert site.faults() == []
    return site


def hover_lines(site, page, attributes):
    """As the page's script puts them together."""
    blocks = site.data(page)[1][int(attributes["data-h"])] if "data-h" in attributes else []
    if "href" in attributes and attributes["class"][0] in "tcf":
        file, _, anchor = attributes["href"].partition("#")
        blocks = blocks + dict(site.data(file.removesuffix(".html") or page)[0])[unquote(anchor)]
    return {line for block in blocks for line in (block if isinstance(block, str) else block[0]).splitlines()}


@pytest.mark.parametrize("sample", SAMPLES)
@on_deep_stack
def test_each_name_has_the_editors_target_and_hover(tmp_path, sample):
    path = ROOT / sample
    site, unit = export(tmp_path, path), Desk(path, path.read_text(encoding="utf-8")).unit
    assert site.faults() == []
    project_of(unit).verify_all()
    page, text = site.pages[f"{path.name}.html"], unit.text
    marks = {text.line_start(line) + column: mark for line, column, _, mark in page.names if mark.get("class") != "s"}
    named = {item.start + use.name.start for item in unit.items for use in uses_in(item) if use.meaning is not None}
    assert len(named) > 40 and named <= set(marks)
    for offset in named:
        mark, hover = marks[offset], hover_at(unit, offset, never)
        if mark["class"] != "hole":
            target = definition_at(unit, offset).target
            file, _, anchor = mark["href"].partition("#")
            [place] = [
                it[:2] for it in site.pages[file or f"{path.name}.html"].names if it[3].get("id") == unquote(anchor)
            ]
            line = target.item.unit.text.line_of(target.span[0])
            assert place == (line, target.span[0] - target.item.unit.text.line_start(line))
        if hover is not None and hover.start == offset and hover.end <= offset + len(text.string[offset:].split()[0]):
            stated = hover.family and theorem_of(hover.family)
            blocks = hover.with_status(stated.theorem) if stated else hover.blocks
            if mark["class"] in ("t", "c", "f"):  # Its type is printed once, in the scope of its declaration.
                blocks = blocks[1:] + hover_at(target.item.unit, target.span[0], never).blocks[:1]
            said = {line for block in blocks if not block.figure for line in block.text.splitlines()}
            assert said <= hover_lines(site, path.name, mark), text.string[offset - 30 : offset + 10]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_the_code_is_the_files_own_at_its_line_numbers(tmp_path, line_end):
    lines = [
        "",
        '%{ <b>&amp; "a"',
        "\tb }% <&> : type. % <i>",
        "  le : <&> -> type.",
        "r : le X. q : le",
        " X.",
        "%. <x>",
    ]
    shown = site_of(tmp_path, "a.elf", line_end.join(lines)).pages["a.elf.html"].lines
    assert {number: line for number, line in shown.items() if line} == {n: it for n, it in enumerate(lines) if it}


def test_literate_comments_are_markdown_and_stay_text(tmp_path):
    prose = """# A *title*
<script>alert(1)</script> <img src=x onerror=alert(1)> ![i](https://example.org/i.png) <javascript:alert(1)>
[a](javascript:alert(1)) [b](JAVASCRIPT&#58;alert(1)) [c](data:text/html,x) [d](//host/x) [e](file:///x) [f](other.bel)
[paper](https://example.org/a "\\" onclick=\\"x")

| left | right |
| --- | ---: |
| 1 | 2 |
"""
    for name, comment in [("a.bel", "%{{" + prose + "}}%"), ("b.elf", "%{!" + prose + "!}%")]:
        page = site_of(tmp_path, name, f"{comment}\n{NAT}").pages[f"{name}.html"]
        tags = [tag for tag, _ in page.elements]
        assert {"h1", "em", "table"} <= set(tags) and "img" not in tags and tags.count("script") == 1
        links = {it["href"] for tag, it in page.elements if tag == "a" and not it["href"].startswith(("#", "index."))}
        assert links == {"https://example.org/a", "https://example.org/i.png"}
        assert not any(key.startswith("on") or key == "style" for _, it in page.elements for key in it)
        assert "<script>alert(1)</script>" in page.text


def test_a_figure_waits_for_the_prose_that_starts_on_its_line(tmp_path):
    page = site_of(tmp_path, "a.elf", NAT + "p : nat -> type. r : p z. %{{ one\ntwo }}% q : type.").pages["a.elf.html"]
    assert page.text.index("two") < page.text.index("A rule of p") < page.text.index("q : type.")


def test_names_and_paths_stay_text(tmp_path):
    name = "<img/src=x/onerror=alert&#40;1&#41;>"
    source = f"{name} : type. % \u202e</script>\nr' : {name} -> type. %mode r' +X. <b>c : r' X. %worlds () (r' _)."
    site = site_of(tmp_path, "<i> & 'é'.elf", source + " %total {} (r' _). bad : <u>.")
    for page in site.pages.values():
        assert not {"img", "u"} & {tag for tag, _ in page.elements} and "\u202e" not in page.text
        assert name in page.text
    assert not any(str(tmp_path) in path.read_text(encoding="utf-8") for path in site.folder.iterdir())


def test_a_name_that_is_declared_again_has_an_anchor_of_its_own(tmp_path):
    page = site_of(tmp_path, "a.elf", "t : type. a : t. t : type. b : t.").pages["a.elf.html"]
    assert [mark["href"] for _, _, text, mark in page.names if text == "t"] == ["#t", "#t", "#t.2", "#t.2"]


def test_the_rules_of_a_family_make_one_panel(tmp_path):
    rules = "le : nat -> nat -> type. le/z : le z N.\nle/s : ({x} le x x -> le N M) -> le (s N) (s M)."
    page = site_of(tmp_path, "a.elf", NAT + rules).pages["a.elf.html"]
    assert "2 rules of lele z Nle/z[x : nat] [le x x]⋮le N Mle (s N) (s M)le/s" in page.text


@pytest.mark.parametrize("suffix", ["elf", "mlf", "bel"])
def test_errors_and_goals_are_shown_and_listed(tmp_path, suffix):
    hole = "rec f : [|- nat] = ?rest;" if suffix == "bel" else "f : nat = ?rest."
    site = site_of(tmp_path, f"a.{suffix}", f"{NAT}\nbad : s.\nopen : nat -> (nat.\n{hole}\nlast : bad -> nat.")
    text = site.pages[f"a.{suffix}.html"].text
    assert "error[type-mismatch]" in text and "error[syntax]" in text and "goal?rest : " in text
    assert "2 errors and 1 hole" in site.pages["index.html"].text


def test_a_page_shows_only_so_many_errors(tmp_path):
    site = site_of(tmp_path, "a.elf", NAT + "bad : s.\n" * 203)
    text = site.pages["a.elf.html"].text
    assert text.count("error[") == 200 and "more from here on" in text and "and 3 more" in site.pages["index.html"].text


@pytest.mark.parametrize("sample", SAMPLES[:3:2])
def test_a_long_file_is_cut_into_pages(tmp_path, monkeypatch, sample):
    whole = export(tmp_path / "whole", ROOT / sample).pages[f"{Path(sample).name}.html"]
    monkeypatch.setattr(pages, "PAGE_CHARACTERS", 400)
    site = export(tmp_path / "cut", ROOT / sample)
    assert len(site.pages) > 8 and site.faults() == []
    lines = {number: line for page in site.pages.values() for number, line in page.lines.items() if line}
    assert lines == {number: line for number, line in whole.lines.items() if line}
    assert sum(len(page.names) for page in site.pages.values()) == len(whole.names)


def test_workers_write_the_same_site(tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "PAGE_CHARACTERS", 400)
    monkeypatch.setattr(exporting, "MIN_CHARACTERS_PER_WORKER", 100)
    sites = [export(tmp_path / str(jobs), ROOT / SAMPLES[0], jobs).folder for jobs in (1, 3)]
    alone, shared = ({path.name: path.read_bytes() for path in folder.iterdir()} for folder in sites)
    assert alone == shared


def test_a_program_links_into_the_files_that_it_imports(tmp_path):
    (tmp_path / "nat.elf").write_text(NAT)
    (tmp_path / "le.mlf").write_text('%import "nat.elf". le : nat -> nat -> type. le_s : le (s N) (s M) <- le N M.')
    program = '--import "le.mlf".\nrec up : [|- le M N] -> [|- le (s M) (s N)] = / total /'
    program += " fn d => let [|- D] = d in [|- le_s D];"
    site = site_of(tmp_path, "a.bel", program)
    marks = {text: mark for _, _, text, mark in site.pages["a.bel.html"].names}
    assert (marks["s"]["href"], marks["le_s"]["href"]) == ("nat.elf.html#s", "le.mlf.html#le_s")
    assert {"le_s : le (s N) (s M)", "Here:"} <= hover_lines(site, "a.bel", marks["le_s"])
    assert "le.mlf.html" in [mark.get("href") for mark in marks.values()]
    assert "up proved" in site.pages["index.html"].text


def test_clauses_link_into_a_file_of_programs(tmp_path):
    (tmp_path / "nat.bel").write_text("LF nat : type = | z : nat | s : nat -> nat;")
    theorem = "f : nat -> type. %mode f +N. - : f z. - : f (s N) <- f N. %worlds () (f _). %total N (f N)."
    site = site_of(tmp_path, "a.mlf", f'%import "nat.bel". {theorem}')
    assert {mark["href"] for _, _, text, mark in site.pages["a.mlf.html"].names if text == "s"} == {"nat.bel.html#s"}
    assert "f proved" in site.pages["index.html"].text
