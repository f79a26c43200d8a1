"""The front page, and what each theorem rests on."""

from mlctt.site import theorems
from tests.ide.sources import NAT
from tests.site.reading import export


def theorem(name, clause, trust=""):
    claims = f"%worlds () ({name} _).\n{trust}%total {{}} ({name} _).\n"
    return f"{name} : nat -> type. %mode {name} +N.\n- : {clause}.\n{claims}"


CLAUSES = NAT + "".join(
    [
        theorem("base", "base N"),
        theorem("assumed", "assumed z", "%trustme "),
        theorem("partial", "partial z"),
        theorem("middle", "middle N <- base N <- assumed N"),
        theorem("top", "top N <- middle N <- partial N"),
    ]
)
PROGRAMS = """LF nat : type = | z : nat | s : nat -> nat;
rec assumed : [|- nat] -> [|- nat] = / trust / fn n => assumed n;
rec helper : [|- nat] -> [|- nat] = fn n => assumed n;
rec top : [|- nat] -> % a comment
  [|- nat] = / total / fn n => helper n;
"""


def site_of(folder, name, text):
    (folder / name).write_text(text)
    site = export(folder / "site", folder / name)
    assert site.faults() == []
    return site


def graph(site):
    nodes = site.data("theorems")
    return {name: (status, cone, {nodes[it][0] for it in lemmas}) for name, status, _, cone, lemmas in nodes}


def test_theorems_with_clauses(tmp_path):
    site = site_of(tmp_path, "a.elf", CLAUSES)
    assert graph(site) == {
        "base": ("proved", 0, set()),
        "assumed": ("trusted", 0, set()),
        "partial": ("failed", 0, set()),
        "middle": ("trusted", 2, {"base", "assumed"}),
        "top": ("incomplete", 4, {"middle", "partial"}),
    }
    text = site.pages["index.html"].text
    assert (
        "middle trustedmiddle : nat -> type.\n%mode middle +N.\n%worlds () (middle _).Taken on trust: assumed" in text
    )
    assert "This theorem has failed: a case is missing.- : partial (s " in text
    badges = [it["class"] for tag, it in site.pages["a.elf.html"].elements if "status" in it.get("class", "")]
    assert badges == [f"status {status}" for status, _, _ in graph(site).values()]


def test_programs_rest_on_functions_that_claim_nothing_too(tmp_path):
    site = site_of(tmp_path, "a.bel", PROGRAMS)
    assert graph(site) == {
        "assumed": ("trusted", 0, set()),
        "helper": ("unclaimed", 1, {"assumed"}),
        "top": ("trusted", 2, {"helper"}),
    }
    assert "top : [|- nat] ->\n  [|- nat]Taken on trust: assumed" in site.pages["index.html"].text
    assert "helper : [|- nat] -> [|- nat]" in site.pages["index.html"].text.partition("that claim nothing")[2]


def test_a_long_list_goes_on_in_further_pages(tmp_path, monkeypatch):
    monkeypatch.setattr(theorems, "_FRONT_BYTES", 1000)
    site = site_of(tmp_path, "a.elf", CLAUSES)
    fronts = [page for name, page in site.pages.items() if name.startswith("index.")]
    assert len(fronts) > 1 and sum(tag == "article" for page in fronts for tag, _ in page.elements) == 5


def test_a_fault_of_the_cfg_is_listed(tmp_path):
    (tmp_path / "a.elf").write_text(CLAUSES)
    site = site_of(tmp_path, "sources.cfg", "gone.elf\na.elf\n")
    assert "sources.cfg:1 " in site.pages["index.html"].text
    assert "proved" not in {status for status, _, _ in graph(site).values()}
