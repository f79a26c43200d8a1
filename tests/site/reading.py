"""An exported site, read back with the standard library's parser."""

import json
from html.parser import HTMLParser
from urllib.parse import unquote

from mlctt.site.export import export_site
from mlctt.site.folder import Folder
from mlctt.workspace.runtime import run_deep

MAX_PAGE_BYTES = 2_000_000


class Page(HTMLParser):
    """`lines` has the text of each numbered line, and `names` the line, column, text and attributes of each mark."""

    def __init__(self, path):
        super().__init__()
        self.elements, self.ids, self.names, self.lines, self.text = [], [], [], {}, ""
        self._numbers, self._inside, self._mark = [], "", None
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.elements.append((tag, attributes))
        self.ids += [attributes["id"]] if "id" in attributes else []
        if attributes.get("class") == "lines":
            self._inside = "numbers"
        elif tag == "code" and self._numbers:
            self._inside = "code"
        elif self._inside == "code" and tag in ("a", "span"):
            self._mark = attributes

    def handle_endtag(self, tag):
        self._mark = None
        if tag == "pre":
            assert self._inside != "code" or len(self._numbers) == 1, "the numbers do not match the lines"
            self._numbers, self._inside = self._numbers if self._inside == "numbers" else [], ""

    def handle_data(self, data):
        self.text += data
        if self._inside == "numbers":
            self._numbers = [int(number) - 1 for number in data.split()]
        for position, piece in enumerate(data.split("\n") if self._inside == "code" else []):
            del self._numbers[: position > 0]
            line = self._numbers[0]
            if self._mark is not None:
                self.names.append((line, len(self.lines.get(line, "")), piece, self._mark))
            self.lines[line] = self.lines.get(line, "") + piece


class Site:
    def __init__(self, folder):
        self.folder = folder
        self.pages = {path.name: Page(path) for path in folder.glob("*.html")}

    def data(self, name):
        text = (self.folder / f"{name}.js").read_text(encoding="utf-8")
        return json.loads(f"[{text[text.index('(') + 1 : text.rindex(')')]}]")[2]

    def faults(self):
        """Links with no target, anchors that stand twice, and pages that are too large."""
        links = [("index.html", row[at]) for row in self.data("search") for at in (1, 5) if row[at]]
        links += [("index.html", row[2]) for row in self.data("theorems")]
        for name, page in self.pages.items():
            links += [(name, it[key]) for _, it in page.elements for key in ("href", "src") if key in it]
        ids = {name: set(page.ids) for name, page in self.pages.items()}
        sizes = {path.name: path.stat().st_size for path in self.folder.iterdir()}
        found = [f"{name} repeats an anchor" for name, page in self.pages.items() if len(page.ids) > len(ids[name])]
        found += [f"{name} has {size} bytes" for name, size in sizes.items() if size > MAX_PAGE_BYTES]
        for name, link in set(links):
            file, _, anchor = link.partition("#")
            if link.startswith(("http://", "https://", "mailto:", "data:")):
                continue
            if (file or name) not in sizes or (anchor and unquote(anchor) not in ids[file or name]):
                found.append(f"{name} links to {link}")
        return found


def export(folder, path, jobs=1):
    with Folder(str(folder)) as destination:
        run_deep(lambda: export_site(destination, str(path), jobs, lambda *_: None))
    return Site(folder)
