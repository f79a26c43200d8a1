"""The load order of a project: which files, what each one sees, and which could not be loaded."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final

from mlctt.report.declarations import ERROR, Diagnostic
from mlctt.workspace.files.documents import MAX_REFERENCES, Document, Documents, Reference
from mlctt.workspace.runtime import Poll

_CYCLE_NAMES: Final = 6


@dataclass
class Load:
    """`views` is as in `Unit`. A gap stands for a file that is missing, unreadable or part of a cycle."""

    document: Document
    views: list[int]
    is_gap: bool = False


@dataclass
class Plan:
    """`problems` has, by the key of a document and the number of a reference in it, an error code and message."""

    loads: list[Load] = field(default_factory=list)
    documents: dict[str, Document] = field(default_factory=dict)
    problems: dict[str, dict[int, tuple[str, str]]] = field(default_factory=dict)

    def diagnostics(self, document: Document) -> list[Diagnostic]:
        problems = self.problems.get(document.key)
        if not problems:
            return []
        return [
            Diagnostic(reference.start, reference.end, ERROR, *problems[number])
            for number, reference in enumerate(document.references())
            if number in problems
        ]


@dataclass
class _Visit:
    """`inherited` is what a file sees with no import, and `offered` what it hands to one that imports it."""

    document: Document
    references: Iterator[tuple[int, Reference]]
    inherited: int
    offered: int = 0
    views: list[int] = field(default_factory=list)

    def receive(self, offered: int) -> None:
        self.offered |= offered
        self.views.append(self.inherited | self.offered)


def make_plan(root: Document, documents: Documents, poll: Poll, until: frozenset[str]) -> Plan:
    """Stops once the files of `until`, if any, are loaded. Its own stack lets a chain of imports have any length."""
    plan = Plan()
    wanted = set(until)
    offers: dict[str, int] = {}
    stack: list[_Visit] = []

    def enter(document: Document, folder: str, inherits: bool) -> None:
        poll()
        plan.documents[document.key] = document
        inherited = (1 << len(plan.loads)) - 1 if inherits else 0
        stack.append(_Visit(document, enumerate(document.references_from(folder)), inherited, views=[inherited]))

    def add(load: Load) -> int:
        plan.loads.append(load)
        return 1 << (len(plan.loads) - 1)

    def fail(visit: _Visit, number: int, code: str, message: str) -> None:
        plan.problems.setdefault(visit.document.key, {})[number] = code, message
        visit.receive(add(Load(visit.document, [], is_gap=True)))

    enter(root, os.path.dirname(root.key), True)
    while stack:
        visit = stack[-1]
        number, reference = next(visit.references, (0, None))
        if reference is None:
            stack.pop()
            document = visit.document
            if document.refusal is not None:
                visit.offered |= add(Load(document, [], is_gap=True))
            elif not document.is_config:
                sees_all = visit.inherited == (1 << len(plan.loads)) - 1
                visit.offered |= add(Load(document, [] if sees_all else visit.views))
            offers[document.key] = visit.offered
            wanted.discard(document.key)
            if until and not wanted and all(outer.document.is_config for outer in stack):
                break
            if stack:
                stack[-1].receive(visit.offered)
            continue
        if number == MAX_REFERENCES:
            fail(visit, number, "limit", f"a file may load at most {MAX_REFERENCES:,} others")
            continue
        target = documents.get(reference.key)
        if target.key in offers:
            visit.receive(offers[target.key])
        elif target.unreadable:
            plan.documents[target.key] = target
            fail(visit, number, "import", f"cannot read `{reference.path}`: {target.unreadable}")
        elif target.key in plan.documents and target.is_config and visit.document.is_config:
            visit.receive(0)  # As in Twelf, a `.cfg` that is met again is skipped.
        elif target.key in plan.documents:
            fail(visit, number, "import", _describe_cycle(stack, target))
        else:
            enter(target, reference.folder, visit.document.is_config or not target.notation.has_imports)
    return plan


def _describe_cycle(stack: list[_Visit], target: Document) -> str:
    keys = [visit.document.key for visit in stack]
    names = [os.path.basename(key) for key in [*keys[keys.index(target.key) :], target.key]]
    if len(names) > _CYCLE_NAMES:
        names[_CYCLE_NAMES // 2 : -_CYCLE_NAMES // 2] = ["…"]
    return f"these files load each other in a cycle: {' -> '.join(names)}"
