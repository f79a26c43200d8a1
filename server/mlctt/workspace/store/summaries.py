"""The whole report on a project, for a command that finds every file as it was."""

from hashlib import blake2b
from typing import Any

from mlctt.report.declarations import Options
from mlctt.workspace.files.plan import Plan
from mlctt.workspace.files.targets import Target
from mlctt.workspace.store.cache import DiskCache


class Summary:
    def __init__(self, cache: DiskCache, target: Target, options: Options, plan: Plan) -> None:
        self._cache = cache
        self._name = f"{options}\0{target.root}\0summary up to {sorted(target.until)}"
        loads = [
            (load.document.key, load.is_gap, load.listed_by, [hex(view) for view in load.views]) for load in plan.loads
        ]
        digest = blake2b(ascii((loads, plan.problems)).encode())
        for document in plan.documents.values():
            text = document.text.string.encode("utf-8", "surrogatepass")
            digest.update(ascii((document.key, document.notation, document.diagnostics(), len(text))).encode())
            digest.update(text)
        self._digest = digest.hexdigest()

    def read(self) -> list[Any] | None:
        entry = self._cache.read(self._name)
        return entry[1:] if isinstance(entry, list) and entry[0] == self._digest else None

    def write(self, files: list[Any]) -> None:
        self._cache.write(self._name, [self._digest, *files])
