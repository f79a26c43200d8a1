"""The theorems of a site, and the graph of what rests on what."""

from dataclasses import dataclass, field
from typing import Any, Final

from mlctt.ide.dependencies import calls_of, lemmas_of, statement_of
from mlctt.ide.source.uses import NameUse
from mlctt.ide.theorems import Stated, stated_in
from mlctt.report.theorems import TRUSTED, TheoremRow
from mlctt.site.markup import with_keywords
from mlctt.site.pages import FRONT, Pages, fragment
from mlctt.workspace.engine.units import Unit

UNCLAIMED: Final = "unclaimed"
"""In place of a status, for a lemma that is no theorem: a function with no annotation, or a family with no `%total`."""
MAX_STATEMENT: Final = 4_000
_FRONT_BYTES: Final = 1_700_000
_ENTRY_BYTES: Final = 220
_UNBROKEN_ARROW: Final = "<span>-&gt;</span>"
Place = tuple[str, int]


@dataclass(eq=False)
class Node:
    """A theorem has a `row`, and an entry with this `anchor` on front page `front`, counted from 1."""

    number: int
    name: str
    status: str
    path: str
    address: str
    row: TheoremRow | None = None
    statement: str = ""
    statement_html: str = ""
    anchor: str = ""
    front: int = 1
    lemmas: list["Node"] = field(default_factory=list)

    @property
    def entry(self) -> str:
        return front_name(self.front) + fragment(self.anchor) if self.row else ""


def front_name(number: int) -> str:
    return f"{FRONT}.html" if number == 1 else f"{FRONT}.{number}.html"


def place_key(place: NameUse) -> Place:
    return place.item.unit.key, place.item.start + place.name.start


class Theorems:
    """`at` has each node, and `rows` each theorem, by where its family or function is declared.

    Of several directives the last counts.
    """

    def __init__(self, pages: Pages) -> None:
        self.nodes: list[Node] = []
        self.at: dict[Place, Node] = {}
        self.rows: dict[Place, TheoremRow] = {}
        self._pages = pages
        self._counts: dict[str, int] = {}
        self._bytes = 0

    @property
    def stated(self) -> list[Node]:
        return [node for node in self.nodes if node.row]

    def add(self, files: list[Unit]) -> None:
        """Of a project that is verified."""
        found = [(self._theorem(stated), stated) for unit in files for stated in stated_in(unit)]
        waiting = [(node, lemmas_of(stated), stated.theorem.trusts) for node, stated in found]
        for node, lemmas, trusts in waiting:
            for place in lemmas:
                if place_key(place) not in self.at:
                    status = TRUSTED if place.name.text in trusts else UNCLAIMED
                    waiting.append((self._node(place, place.name.text, status), calls_of(place), trusts))
                node.lemmas.append(self.at[place_key(place)])

    def _node(self, place: NameUse, name: str, status: str) -> Node:
        path = self._pages.path_of(place.item.unit.key)
        node = self.at[place_key(place)] = Node(len(self.nodes), name, status, path, self._pages.address(place))
        self.nodes.append(node)
        return node

    def _theorem(self, stated: Stated) -> Node:
        row = stated.theorem
        if stated.family is not None:
            node = self._node(stated.family, row.name, row.status)
            self.rows[place_key(stated.family)] = row
        else:
            page = self._pages.page_at(stated.unit, row.start)
            node = Node(len(self.nodes), row.name, row.status, page.path, page.name)
            self.nodes.append(node)
        statement = statement_of(stated)
        node.row, node.statement = row, statement[:MAX_STATEMENT] + "…" * (len(statement) > MAX_STATEMENT)
        node.statement_html = with_keywords(node.statement, stated.unit.notation).replace("-&gt;", _UNBROKEN_ARROW)
        count = self._counts[row.name] = self._counts.get(row.name, 0) + 1
        node.anchor = row.name if count == 1 else f"{row.name}.{count}"
        self._bytes += _ENTRY_BYTES + len(f"{node.statement_html}{node.anchor}{node.address}{row}".encode())
        node.front = self._bytes // _FRONT_BYTES + 1
        return node

    def cones(self) -> list[int]:
        """For each node, how many others it rests on. Lemmas mostly come first, so few passes are needed."""
        cones = [1 << node.number for node in self.nodes]
        is_growing = True
        while is_growing:
            before = cones.copy()
            for node in self.nodes:
                for lemma in node.lemmas:
                    cones[node.number] |= cones[lemma.number]
            is_growing = cones != before
        return [cone.bit_count() - 1 for cone in cones]

    def graph(self, cones: list[int]) -> list[Any]:
        return [
            [it.name, it.status, it.entry or it.address, cones[it.number], [lemma.number for lemma in it.lemmas]]
            for it in self.nodes
        ]
