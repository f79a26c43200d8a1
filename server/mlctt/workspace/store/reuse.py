"""Saves clean results in the disk cache, and takes them back where the same declaration rests on the same things.

A declaration's digest is a hash of its text and of the digests of what its names resolved to (a Merkle key), so it
covers everything that the result is a function of. Two declarations of one project never share a digest, since
`a : type.` written twice declares two different types. The cache has one entry for each load of a file in a project.

An entry also has packed facts and runs, which name declarations by their digests. A run is taken back with the
answers that it got, and is tested against today's like any other.
"""

from collections.abc import Iterator
from hashlib import blake2b
from typing import Any, Final, final

from mlctt.workspace.engine.project import Project, project_of
from mlctt.workspace.engine.units import Binding, Item, Unit
from mlctt.workspace.store import packing, records
from mlctt.workspace.store.cache import DiskCache

_UNKNOWN: Final = b""
_UNBOUND: Final = b"\0" * 20


@final
class _Digests:
    """Gives out digests, to the declarations of a project in load order."""

    def __init__(self, project: Project) -> None:
        self.units = project.checker.units
        self.given: set[bytes] = set()
        # By rank, a hash of all the constants so far: a search may use any of them.
        self.chains: list[bytes] = []

    def start(self, unit: Unit) -> None:
        self.chains.append(_UNKNOWN if unit.is_gap else _UNBOUND)

    def compute(self, item: Item, text: bytes, lookups: dict[str, Binding | None], searched: bool) -> bytes:
        parts = [text]
        for binding in lookups.values():
            parts.append(_UNBOUND if binding is None else binding.item.digest)
        if searched:
            for unit in self.units[: item.unit.rank + 1]:
                if unit is item.unit or 0 <= item.unit.visible_from(unit) <= item.index:
                    parts.append(self.chains[unit.rank])
        if _UNKNOWN in parts:
            return _UNKNOWN
        return _hash(b"".join(parts))

    def give(self, item: Item, digest: bytes) -> None:
        if digest:
            if digest in self.given:
                digest = _hash(b"%s again at %d %d" % (digest, item.unit.rank, item.index))
            self.given.add(digest)
        item.digest = digest
        if item.may_be_clause():
            chain = self.chains[-1]
            self.chains[-1] = _hash(chain + digest) if chain and digest else _UNKNOWN


def restore(project: Project, cache: DiskCache) -> None:
    """For a project in which nothing is checked yet."""
    digests = _Digests(project)
    named: dict[object, Item] = {}
    for unit in project.checker.units:
        digests.start(unit)
        entry = None if unit.is_gap else cache.read(_entry_name(unit))
        if not isinstance(entry, dict):
            entry = {}
        results: dict[str, Any] = entry.get("results", {})
        restored = []
        for item in unit.items:
            digest = _restore_item(project, item, results, digests) if results else _UNKNOWN
            digests.give(item, digest)
            if digest:
                restored.append(digest)
                named[_name(item)] = item
        if restored:
            packing.read(entry["packed"], named, project.checker.index)
        unit.cached = _hash(b"".join(restored))


def _restore_item(project: Project, item: Item, entry: dict[str, Any], digests: _Digests) -> bytes:
    text = _hash_text(item)
    candidates = entry.get(text.hex())
    if candidates is not None:
        for stored, record in candidates.items():
            lookups = _resolve_among_restored(project, item, records.names_looked_up(record))
            if lookups is not None:
                digest = digests.compute(item, text, lookups, records.has_searched(record))
                if digest and digest.hex() == stored:
                    project.checker.adopt(item, records.decode(item, record, lookups))
                    return digest
    return _UNKNOWN


def _resolve_among_restored(project: Project, item: Item, names: list[str]) -> dict[str, Binding | None] | None:
    index = project.checker.index
    lookups: dict[str, Binding | None] = {}
    for name in names:
        binding = None
        declarer = index.latest(item.unit, item.index, name, None)
        while declarer is not None:
            result = declarer.result
            if result is None:
                return None
            binding = result.binding(name, item.unit)
            if binding is not None:
                break
            declarer = index.latest(item.unit, item.index, name, declarer)
        lookups[name] = binding
    return lookups


def save(project: Project, cache: DiskCache) -> None:
    for _ in save_by_files(project, cache):
        pass


def save_by_files(project: Project, cache: DiskCache) -> Iterator[Unit]:
    """Writes the entries that would differ. A file that is only partly checked keeps the entry that it has.

    It yields each file before it turns to it, and can be resumed for as long as the checker's revision is the same.
    """
    checker = project.checker
    digests = _Digests(project)
    wrote = False
    for unit in checker.units:
        yield unit
        checker.first_dirty()
        digests.start(unit)
        clean: list[tuple[bytes, bytes, Item]] = []
        for item in unit.items:
            result = item.result
            digest = _UNKNOWN
            if result is not None and not unit.is_gap and checker.is_settled(item) and result.is_clean():
                text = _hash_text(item)
                digest = digests.compute(item, text, result.lookups, result.searched)
                if digest:
                    clean.append((text, digest, item))
            digests.give(item, digest)
        summary = _hash(b"".join([digest for _, digest, _ in clean]))
        if clean and (summary != unit.cached or unit.has_news) and _is_done(project, unit):
            cache.write(_entry_name(unit), _entry(clean))
            unit.cached, unit.has_news = summary, False
            checker.headway += 1
            wrote = True
    if wrote:
        cache.trim()


def _is_done(project: Project, unit: Unit) -> bool:
    verifier = project.verifier
    is_judged = not verifier.is_needed() or verifier.judged_in(unit) == len(unit.items)
    return is_judged and project.checker.first_unsettled(unit) is None


def _entry(clean: list[tuple[bytes, bytes, Item]]) -> dict[str, object]:
    results: dict[str, dict[str, records.Record]] = {}
    writer = packing.Writer(_name)
    for text, digest, item in clean:
        assert item.result is not None
        results.setdefault(text.hex(), {})[digest.hex()] = records.encode(item.result)
        writer.add_facts(item)
        writer.add_run(item)
    return {"results": results, "packed": writer.packed()}


def _name(item: Item) -> str | None:
    return item.digest.hex() if item.digest else None


def _entry_name(unit: Unit) -> str:
    return f"{project_of(unit).options}\0{project_of(unit).root}\0{unit.key}\0{unit.loads.index(unit)}"


def _hash_text(item: Item) -> bytes:
    return _hash(f"{item.unit.notation.name} {item.text}".encode("utf-8", "surrogatepass"))


def _hash(data: bytes) -> bytes:
    return blake2b(data, digest_size=20).digest()
