"""A program that is being written: its `let`s, and then a value or a `case`. It knows names, and no terms."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Final, final

from mlctt.syntax.beluga.characters import LETTER

_WORD: Final = re.compile(f"{LETTER}+")
_BINDERS: Final = re.compile(r"(?:(?:fn|mlam) [^\n]*? =>\s)+")
_WIDTH: Final = 100


@final
class Binding:
    """`let pattern = subject in`; without a `subject`, the `fn`s and `mlam`s in `pattern`, or that of a branch.

    It is the first to bind `names`, and binds `contexts` again. If it `refines`, it matters even if they are not used.
    """

    def __init__(self, pattern: str, subject: str) -> None:
        self.pattern = pattern
        self.subject = subject
        self.names: list[str] = []
        self.contexts: list[str] = []
        self.refines = False


@final
class Draft:
    """`last` is a value; or with `branches`, what they take apart."""

    def __init__(self, bindings: list[Binding], last: str, branches: list[tuple[Binding, Draft]] | None = None) -> None:
        self.bindings = bindings
        self.last = last
        self.branches = branches

    def parts(self) -> list[Draft]:
        """Itself, and all below."""
        return [self, *[part for _, branch in self.branches or [] for part in branch.parts()]]

    def uses(self, start: int) -> set[str]:
        """The words of its expressions, from the binding at `start` on."""
        texts = [binding.subject for binding in self.bindings[start:]]
        for part in self.parts():
            texts.append(part.last)
            texts.extend([] if part is self else [binding.subject for binding in part.bindings])
        return words_of(" ".join(texts))


def words_of(text: str) -> set[str]:
    return set(_WORD.findall(text))


def _renamed(text: str, names: dict[str, str]) -> str:
    return _WORD.sub(lambda word: names.get(word.group(), word.group()), text) if names else text


def contracted(function: str, recursive: list[str]) -> str:
    """`fn x => f a x` as `f a`, and so for `mlam`. A call of one that is `recursive` keeps its arguments."""
    binders = _BINDERS.match(function)
    body = "" if binders is None else function[binders.end() :]
    if binders is None or body.partition(" ")[0].lstrip("(") in {"let", "case"}.union(recursive):
        return function
    names: list[str] = [word for word in _WORD.findall(binders.group().replace("=>", "")) if word not in ("fn", "mlam")]
    for name in reversed(names):
        own = re.escape(name)
        last = re.search(rf" (?:{own}|\$?\[(?:[^\[\]]*\|- )?{own}\])$", body)
        if last is None or name in words_of(body[: last.start()]):
            return function
        body = body[: last.start()]
    return body


def trim(draft: Draft, fits: Callable[[], bool]) -> None:
    """Drops each `let` that it can do without. `fits` checks the draft as it then stands."""
    whole = [(part, part.bindings.copy()) for part in draft.parts()]
    for keeps_refining in (False, True):
        for part, bindings in whole:
            part.bindings = bindings.copy()
        _drop_unused(draft, keeps_refining)
        if not keeps_refining and fits():
            return
    for part in reversed(draft.parts()):
        for binding in part.bindings[::-1]:
            position = part.bindings.index(binding)
            if _is_unused(part, position):
                del part.bindings[position]
                if binding.refines and not fits():
                    part.bindings.insert(position, binding)


def drop_idle_splits(draft: Draft, fits: Callable[[], bool]) -> None:
    """A `case` gives way to a branch that holds without it."""
    for part in reversed(draft.parts()):
        bindings, last, branches = part.bindings, part.last, part.branches
        for pattern, branch in branches or []:
            alone = Draft(branch.bindings.copy(), branch.last, branch.branches)
            if alone.branches is None:
                _drop_unused(alone, False)
            if alone.uses(0).isdisjoint(pattern.names):
                part.bindings, part.last, part.branches = bindings + alone.bindings, alone.last, alone.branches
                if fits():
                    break
                part.bindings, part.last, part.branches = bindings, last, branches


def nest_patterns(draft: Draft, fits: Callable[[], bool]) -> None:
    """A `let` on a variable of an earlier pattern moves into it: one for each, and rather one that refines."""
    for part in draft.parts():
        for outer in [each for each in part.bindings if each.subject != "" and " " in each.pattern]:
            before = part.bindings
            for inner in sorted(before, key=lambda each: not each.refines) if outer in before else []:
                name, rest = inner.subject, [each for each in before if each is not inner]
                is_box = name in outer.names and inner.pattern.startswith("[") and "] : " not in inner.pattern
                if is_box and name not in Draft(rest, part.last, part.branches).uses(0):
                    both = Binding(_renamed(outer.pattern, {name: inner.pattern}), outer.subject)
                    both.names = [each for each in outer.names + inner.names if each != name]
                    both.contexts, both.refines = outer.contexts + inner.contexts, outer.refines or inner.refines
                    part.bindings = [both if each is outer else each for each in rest]
                    part.bindings = part.bindings if fits() else before
                    break


def inline_values(draft: Draft, fits: Callable[[], bool]) -> None:
    """`let x = e in f x` as `f (e)`, from the last `let` back."""
    while draft.branches is None and len(draft.bindings) > 0:
        bindings, last, binding = draft.bindings, draft.last, draft.bindings[-1]
        if (
            binding.subject == ""
            or binding.names != [binding.pattern]
            or _WORD.findall(last).count(binding.pattern) != 1
        ):
            return
        draft.bindings, draft.last = bindings[:-1], _renamed(last, {binding.pattern: f"({binding.subject})"})
        if not fits():
            draft.bindings, draft.last = bindings, last
            return


def _drop_unused(draft: Draft, keeps_refining: bool) -> None:
    for part in reversed(draft.parts()):
        for position in range(len(part.bindings) - 1, -1, -1):
            if not (keeps_refining and part.bindings[position].refines) and _is_unused(part, position):
                del part.bindings[position]


def _is_unused(draft: Draft, position: int) -> bool:
    binding = draft.bindings[position]
    return binding.subject != "" and draft.uses(position + 1).isdisjoint(binding.names)


@final
class DraftLayout:
    """`bound` are the names around the hole. With `fresh`, the names that are left are numbered anew.

    A context whose pattern was dropped is written `_`, as all are if it `hides_contexts`.
    """

    def __init__(self, draft: Draft, bound: set[str], fresh: Callable[[str, set[str]], str] | None = None) -> None:
        self.draft = draft
        self.bound = bound
        self.fresh = fresh
        self.hides_contexts = False

    def text(self, contexts: set[str]) -> str:
        """`contexts` are all the names that steps gave to contexts."""
        return "\n".join(self._lines(self.draft, dict.fromkeys(contexts - self.bound, "_"), self.bound, False))

    def _lines(self, draft: Draft, names: dict[str, str], taken: set[str], is_nested: bool) -> list[str]:
        names, taken = names.copy(), taken.copy()
        lines: list[str] = []
        for binding in draft.bindings:
            subject = _renamed(binding.subject, names)
            pattern = self._bind(binding, names, taken)
            if subject == "":
                lines.append(pattern)
            elif len(pattern) + len(subject) < _WIDTH - 16 and "\n" not in subject:
                lines.append(f"let {pattern} = {subject} in")
            else:
                lines.extend([f"let {pattern} =", *["  " + line for line in f"{subject} in".split("\n")]])
        last = _renamed(draft.last, names)
        if draft.branches is None:
            rest = last.split("\n")
        elif len(draft.branches) == 0:
            rest = [f"impossible {last}"]
        else:
            rest = [f"case {last} of"]
            for binding, branch in draft.branches:
                inner, hidden = names.copy(), taken.copy()
                start = f"| {self._bind(binding, inner, hidden)} =>"
                body = self._lines(branch, inner, hidden, True)
                is_short = len(body) == 1 and len(start) + len(body[0]) < _WIDTH - 8
                rest.extend([f"{start} {body[0]}"] if is_short else [start, *["  " + line for line in body]])
            rest = enclosed(rest) if is_nested else rest
        if len(lines) == 1 and draft.bindings[0].subject == "" and not rest[0].startswith("("):
            return [f"{lines[0]} {rest[0]}", *rest[1:]]
        return lines + rest

    def _bind(self, binding: Binding, names: dict[str, str], taken: set[str]) -> str:
        for context in [] if self.hides_contexts else binding.contexts:
            names.pop(context, None)
        taken.update(binding.contexts)
        for name in binding.names:
            if self.fresh is not None:
                names[name] = self.fresh(name, taken)
            taken.add(names.get(name, name))
        return _renamed(binding.pattern, names)


def enclosed(lines: list[str]) -> list[str]:
    shifted = ["(" + lines[0], *[" " + line for line in lines[1:]]]
    return [*shifted[:-1], shifted[-1] + ")"]
