"""The load order of a project: which files, what each one sees, and which could not be loaded."""

import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final

from mlctt.report.declarations import ERROR, Diagnostic
from mlctt.syntax.notations import notation_of
from mlctt.workspace.files.discovery import Discovery
from mlctt.workspace.files.documents import MAX_DECLARATIONS, MAX_REFERENCES, Document, Documents, Reference
from mlctt.workspace.runtime import Poll

_CYCLE_NAMES: Final = 6
_NO_MIXING: Final = "only an import joins Beluga's notation with another, and a file is read in one of them"
_TOO_MANY_REPEATS: Final = (
    f"a project may load files again at most {MAX_REFERENCES:,} times, with {MAX_DECLARATIONS:,} declarations in all. "
    "Nothing is loaded from here on"
)


@dataclass
class Load:
    """`views` is as in `Unit`. A gap stands for a file that is missing, unreadable or part of a cycle.

    `listed_by` names the `.cfg` files through which a project of Beluga's got to it.
    """

    document: Document
    views: list[int]
    is_gap: bool = False
    listed_by: str = ""


@dataclass
class Plan:
    """`problems` has, by the key of a document and the number of a reference in it, an error code and message.

    A project that `has_programs` is Beluga's: all that it lists is in that notation, and loaded as often as it is
    listed. A file that it imports keeps its own notation. `causes` are the keys of the files that make it so.
    """

    loads: list[Load] = field(default_factory=list)
    documents: dict[str, Document] = field(default_factory=dict)
    problems: dict[str, dict[int, tuple[str, str]]] = field(default_factory=dict)
    has_programs: bool = False
    causes: frozenset[str] = frozenset()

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
    """`inherited` is what a file sees with no import, and `offered` what it hands to one that imports it.

    It `has_programs` if it is a file or a `.cfg` of Beluga's.
    """

    document: Document
    references: Iterator[tuple[int, Reference]]
    inherited: int
    has_programs: bool
    offered: int = 0
    views: list[int] = field(default_factory=list)

    def receive(self, offered: int) -> None:
        self.offered |= offered
        self.views.append(self.inherited | self.offered)


def make_plan(root: Document, documents: Documents, poll: Poll, until: frozenset[str]) -> Plan:
    """Stops once the files of `until`, if any, are loaded for the last time."""
    plan = _follow(root, documents, poll, Counter(until), False)
    listed = Discovery(documents, ()).reach(root.key) if root.is_config else {root.key}
    causes = frozenset(
        key
        for key in listed
        if (plan.documents[key].has_programs() if key in plan.documents else notation_of(key).has_programs)
    )
    if causes:
        plan = _follow(root.with_programs(), documents, poll, Counter(), True)
        if until:
            wanted = Counter(load.document.key for load in plan.loads if load.document.key in until)
            plan = _follow(root.with_programs(), documents, poll, wanted, True)
        plan.causes = causes
    return plan


def _follow(root: Document, documents: Documents, poll: Poll, wanted: Counter[str], has_programs: bool) -> Plan:
    """`wanted` counts the loads to wait for. Its own stack lets a chain of imports have any length."""
    plan = Plan(has_programs=has_programs)
    stops_early = bool(wanted)
    offers: dict[str, int] = {}
    stack: list[_Visit] = []
    repeats = repeated_declarations = 0

    def enter(document: Document, folder: str, inherits: bool, is_beluga: bool) -> None:
        poll()
        plan.documents[document.key] = document
        inherited = (1 << len(plan.loads)) - 1 if inherits else 0
        references = enumerate(document.references_from(folder))
        stack.append(_Visit(document, references, inherited, is_beluga, views=[inherited]))

    def add(load: Load) -> int:
        plan.loads.append(load)
        return 1 << (len(plan.loads) - 1)

    def fail(visit: _Visit, number: int, code: str, message: str) -> None:
        plan.problems.setdefault(visit.document.key, {})[number] = code, message
        visit.receive(add(Load(visit.document, [], is_gap=True)))

    enter(root, os.path.dirname(root.key), True, has_programs)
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
                listed_by = _describe_listing(stack) if has_programs else ""
                visit.offered |= add(Load(document, [] if sees_all else visit.views, listed_by=listed_by))
            offers[document.key] = visit.offered
            if wanted[document.key] > 1:
                wanted[document.key] -= 1
            else:
                wanted.pop(document.key, None)
            if stops_early and not wanted and all(outer.document.is_config for outer in stack):
                break
            if stack:
                stack[-1].receive(visit.offered)
            continue
        if number == MAX_REFERENCES:
            fail(visit, number, "limit", f"a file may load at most {MAX_REFERENCES:,} others")
            continue
        target = documents.get(reference.key)
        is_listed = visit.has_programs and visit.document.is_config
        is_beluga = is_listed or (visit.has_programs and target.has_programs())
        is_beluga = is_beluga or (target.notation.has_programs and not visit.document.is_config)
        target = target.with_programs() if is_beluga else target
        is_open = is_beluga and any(outer.document is target for outer in stack)
        is_foreign = not (target.is_config or target.unreadable) and target.notation.has_programs != is_beluga
        if is_foreign or plan.documents.get(target.key, target) is not target:
            plan.documents.setdefault(target.key, target)
            fail(visit, number, "unsupported", f"`{reference.path}` cannot be loaded here: {_NO_MIXING}")
        elif is_open:
            fail(visit, number, "import", _describe_cycle(stack, target))
        elif target.key in offers and is_listed:
            repeats += 1
            repeated_declarations += len(target.chunks)
            if repeats > MAX_REFERENCES or repeated_declarations > MAX_DECLARATIONS:
                fail(visit, number, "limit", _TOO_MANY_REPEATS)
                break
            enter(target, reference.folder, True, True)
        elif target.key in offers:
            visit.receive(offers[target.key])
        elif target.unreadable:
            plan.documents[target.key] = target
            fail(visit, number, "import", f"cannot read `{reference.path}`: {target.unreadable}")
        elif target.key in plan.documents and target.is_config and visit.document.is_config:
            visit.receive(0)  # As in Twelf, a `.cfg` that is met again is skipped.
        elif target.key in plan.documents:
            fail(visit, number, "import", _describe_cycle(stack, target))
        else:
            enter(target, reference.folder, visit.document.is_config or not target.notation.has_imports, is_beluga)
    return plan


def _describe_listing(stack: list[_Visit]) -> str:
    """The root is left out, unless it lists the file itself."""
    return " -> ".join(os.path.basename(visit.document.key) for visit in stack[1:_CYCLE_NAMES] or stack[:1])


def _describe_cycle(stack: list[_Visit], target: Document) -> str:
    keys = [visit.document.key for visit in stack]
    names = [os.path.basename(key) for key in [*keys[keys.index(target.key) :], target.key]]
    if len(names) > _CYCLE_NAMES:
        names[_CYCLE_NAMES // 2 : -_CYCLE_NAMES // 2] = ["…"]
    return f"these files load each other in a cycle: {' -> '.join(names)}"
