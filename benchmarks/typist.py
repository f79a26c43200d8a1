"""Times edits and requests through the real server process, as an editor sees them."""

import itertools
import random
import re
import time
from pathlib import Path

from benchmarks.wire import Message, Wire
from mlctt.syntax.results import Kind
from mlctt.workspace.engine.project import Project, project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.files.text import Encoding
from mlctt.workspace.runtime import never, run_deep

SLIP = " no-such-name"
_WORD = re.compile(r"[^\s:.()\[\]{}%]+")


def percentile(samples: list[float], share: float) -> float:
    return sorted(samples)[min(int(share * len(samples)), len(samples) - 1)]


def constants(unit: Unit) -> list[Item]:
    return [item for item in unit.items if item.kind is Kind.DECLARATION and not item.keyword]


def clauses(unit: Unit) -> list[Item]:
    """Those of the families that have a `%total` in the file."""
    project = project_of(unit)
    run_deep(lambda: project.check_unit(unit))
    totals = {name for item in unit.items if item.keyword == "%total" for name in item.lookups}
    return [item for item in constants(unit) if item.result and item.result.bindings[0].family in totals]


def most_used(project: Project) -> tuple[Item, int]:
    """The constant on which the most declarations rest, directly or not, and how many do."""
    items = [item for unit in project.files for item in unit.items]
    results = run_deep(lambda: [project.checker.settle(item, never) for item in items])
    users = dict.fromkeys(items, 0)  # Sets of positions, as bits.
    for position in reversed(range(len(items))):
        for binding in filter(None, results[position].lookups.values()):
            users[binding.item] |= users[items[position]] | 1 << position
    item = max((item for unit in project.files for item in constants(unit)), key=lambda item: users[item].bit_count())
    return item, users[item].bit_count()


class Typist:
    """Every edit is undone before the next, so the offsets of the files on disk stay valid."""

    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        self._versions = itertools.count(2)
        self._open: set[str] = set()
        self._random = random.Random(0)

    def open(self, unit: Unit) -> float:
        """Seconds until the file is checked. The rest of its project is checked too before this returns."""
        start = time.perf_counter()
        if unit.key not in self._open:
            self._open.add(unit.key)
            self._wire.open(_uri(unit), unit.text.string)
        self.await_file(unit)
        seconds = time.perf_counter() - start
        self._wire.settle()
        return seconds

    def slip(self, item: Item, pause: float = 0.0, offset: int | None = None, text: str = SLIP) -> float:
        """Types an unbound name, by default before the final dot, and undoes it. Seconds until its error is out."""
        uri, at = _uri(item.unit), _position(item.unit, item.end - 1 if offset is None else offset)
        lines = range(_position(item.unit, item.start)["line"], at["line"] + 1)
        version = next(self._versions)

        def is_shown() -> bool:
            published = self._wire.published.get(uri, {})
            return published.get("version") == version and any(
                it["severity"] == 1 and it["range"]["start"]["line"] in lines for it in published["diagnostics"]
            )

        start = time.perf_counter()
        self._wire.change(uri, version, {"range": {"start": at, "end": at}, "text": text})
        self._wire.until(is_shown)
        seconds = time.perf_counter() - start
        time.sleep(pause)
        end = at | {"character": at["character"] + len(text)}
        undone = next(self._versions)
        self._wire.change(uri, undone, {"range": {"start": at, "end": end}, "text": ""})
        self._wire.until(lambda: self._wire.published[uri].get("version") == undone)
        return seconds

    def slips(self, unit: Unit, count: int) -> list[float]:
        """In constants drawn at random, each as soon as the file is checked again."""
        samples = []
        for item in self._random.choices(constants(unit), k=count):
            samples.append(self.slip(item))
            self.await_file(unit)
        return samples

    def verdicts(self, unit: Unit, count: int) -> list[float]:
        """Deletes clauses drawn at random and types them again. Seconds from each edit until the file is verified."""
        samples = []
        for item in self._random.choices(clauses(unit), k=(count + 1) // 2):
            at, end = _position(unit, item.start), _position(unit, item.end)
            for span, text in ((end, ""), (at, item.text)):
                start = time.perf_counter()
                self._wire.change(_uri(unit), next(self._versions), {"range": {"start": at, "end": span}, "text": text})
                self.await_file(unit)
                samples.append(time.perf_counter() - start)
            if self._wire.published[_uri(unit)]["diagnostics"]:
                raise SystemExit(f"{unit.key} is as it was, but has errors")
        return samples

    def await_file(self, unit: Unit) -> None:
        self._wire.request("mlctt/goals", {"textDocument": {"uri": _uri(unit)}})

    def requests(self, unit: Unit, method: str, count: int) -> list[float]:
        """At names drawn at random, so that nearly each one is in a declaration that was not asked about before."""
        samples = []
        for item in self._random.choices(constants(unit), k=count):
            offset = item.start + self._random.choice(list(_WORD.finditer(item.text))).start()
            params = {"textDocument": {"uri": _uri(unit)}, "position": _position(unit, offset)}
            start = time.perf_counter()
            self._wire.request(method, params)
            samples.append(time.perf_counter() - start)
        return samples


def _uri(unit: Unit) -> str:
    return Path(unit.key).as_uri()


def _position(unit: Unit, offset: int) -> Message:
    line, character = unit.text.position(offset, Encoding.UTF16)
    return {"line": line, "character": character}
