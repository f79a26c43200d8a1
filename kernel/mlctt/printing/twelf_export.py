"""Writes kernel constants as plain LF in Twelf's notation, with nothing left to reconstruct.

Levels are raised away: xⁿ:A[Φ] becomes x : ΠΦ.A, x[σ] becomes x applied to σ, Γ̂.N becomes λΓ.N, and ▷y becomes y.
Indices count each level apart, so raising moves none of them.
"""

from collections.abc import Iterable
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.context import Context, chop, insert, lookup
from mlctt.core.equality import head_normal
from mlctt.core.errors import LimitError
from mlctt.core.substitution import Substitution, merge_entry, substitute, substitute_declaration, weakening
from mlctt.core.terms import TYPE, Apply, Constant, Declaration, Hat, Lambda, Pi, Renaming, Term, Variable
from mlctt.syntax.notations import TWELF

MAX_LENGTH: Final = 10_000_000


def export(constants: Iterable[Constant]) -> list[str]:
    """A line for each constant, which must follow all that it mentions. Raises `LimitError` for one too large."""
    names = _Names()
    lines: list[str] = []
    for constant in constants:
        if constant not in names.constants:
            try:
                lines.append(_Writer(names).entry(constant))
            except LimitError as error:
                raise LimitError(f"`{constant.name}` is too large to write out in full") from error
    return lines


@final
class _Names:
    """No constant shares its name with another, and no variable with a constant or a variable in scope."""

    def __init__(self) -> None:
        self.constants: dict[Constant, str] = {}
        self.taken: set[str] = set()
        # How many of each stem are in use, so that the thousandth `-` does not try a thousand numbers.
        self.counts: dict[str, int] = {}

    def take(self, stem: str) -> str:
        count = self.counts.get(stem, 0)
        self.counts[stem] = count + 1
        name = f"{stem}_{count}" if count else stem
        while name in self.taken:
            name += "'"
        self.taken.add(name)
        return name

    def release(self, stem: str, name: str) -> None:
        self.counts[stem] -= 1
        self.taken.remove(name)


def _stem(name: str, fallback: str) -> str:
    if TWELF.is_legal(name):
        return name
    if name in ("", "_"):
        return fallback
    return "".join([letter if TWELF.is_legal(f"x{letter}") else "_" for letter in name]) + "'"


@final
class _Binder:
    def __init__(self, level: int, stem: str, name: str, start: int) -> None:
        self.level = level
        self.stem = stem
        self.name = name
        self.start = start
        self.end = start
        self.is_used = False
        self.is_function = False


@final
class _Writer:
    """Follows the checker's bidirectional rules, since a λ gets the type of its variable from the expected type."""

    def __init__(self, names: _Names) -> None:
        self.names = names
        self.budget = Budget()
        self.pieces: list[str] = []
        self.length = 0
        self.scope: dict[int, list[_Binder]] = {}

    def entry(self, constant: Constant) -> str:
        name = self.names.take(_stem(constant.name, "anonymous"))
        self.names.constants[constant] = name
        self._write(f"{name} : " if constant.definition is None else f"%abbrev {name} : ")
        self._type(None, constant.classifier)
        if constant.definition is not None:
            self._write(" = ")
            self._normal(None, constant.definition, constant.classifier)
        return "".join(self.pieces) + "."

    def _write(self, text: str) -> None:
        self.length += len(text)
        if self.length > MAX_LENGTH:
            raise LimitError
        self.pieces.append(text)

    def _type(self, psi: Context | None, type: Term) -> None:
        self.budget.enter()
        binders: list[_Binder] = []
        while isinstance(type, Pi):
            binders.append(self._bind(psi, type.declaration, type.declaration.name, "{", "} "))
            psi = insert(psi, type.declaration, self.budget)
            type = type.body
        if type is TYPE:
            self._write("type")
        else:
            self._atomic(psi, type)
        for binder in reversed(binders):
            self._unbind(binder)
            if not binder.is_used:
                self.pieces[binder.start] = "(" if binder.is_function else ""
                self.pieces[binder.end] = ") -> " if binder.is_function else " -> "
        self.budget.leave()

    def _normal(self, psi: Context | None, term: Term, type: Term) -> None:
        self.budget.enter()
        binders: list[_Binder] = []
        while isinstance(term, Lambda):
            arrow = head_normal(type, self.budget)
            assert isinstance(arrow, Pi)
            binders.append(self._bind(psi, arrow.declaration, term.name, "[", "] "))
            psi = insert(psi, arrow.declaration, self.budget)
            term, type = term.body, arrow.body
        if type is TYPE:
            self._type(psi, term)
        else:
            self._atomic(psi, term)
        for binder in reversed(binders):
            self._unbind(binder)
        self.budget.leave()

    def _bind(self, psi: Context | None, declaration: Declaration, hint: str, opening: str, closing: str) -> _Binder:
        stem = _stem(hint, "x")
        binder = _Binder(declaration.level, stem, self.names.take(stem), len(self.pieces))
        raised = _raised(declaration)
        self._write(f"{opening}{binder.name}:")
        self._type(chop(psi, declaration.level), raised)
        binder.end = len(self.pieces)
        binder.is_function = isinstance(raised, Pi)
        self._write(closing)
        self.scope.setdefault(declaration.level, []).append(binder)
        return binder

    def _unbind(self, binder: _Binder) -> None:
        self.scope[binder.level].pop()
        self.names.release(binder.stem, binder.name)

    def _variable(self, level: int, index: int) -> None:
        binder = self.scope[level][-1 - index]
        binder.is_used = True
        self._write(binder.name)

    def _atomic(self, psi: Context | None, term: Term) -> None:
        self.budget.enter()
        if isinstance(term, Apply):
            self._write(self.names.constants[term.constant])
            self._arguments(psi, term.spine, term.constant.classifier, None)
        elif isinstance(term, Variable):
            self._variable(term.level, term.index)
            if term.substitution or term.spine:
                type = _raised(lookup(psi, term.level, term.index, self.budget))
                self._arguments(psi, term.substitution + term.spine, type, weakening(term.level, term.index + 1))
        else:
            assert isinstance(term, Renaming)
            self._variable(term.level, term.index)
        self.budget.leave()

    def _arguments(
        self, psi: Context | None, arguments: tuple[Term, ...], type: Term, sigma: Substitution | None
    ) -> None:
        for argument in arguments:
            if not isinstance(type, Pi):
                type = head_normal(substitute(type, sigma, self.budget), self.budget)
                sigma = None
            assert isinstance(type, Pi)
            declaration, raised = type.declaration, _abstracted(argument)
            is_bare = _is_bare(raised)
            self._write(" " if is_bare else " (")
            if isinstance(raised, Lambda):
                expected = _raised(substitute_declaration(declaration, sigma, self.budget))
                self._normal(chop(psi, declaration.level), raised, expected)
            else:
                self._atomic(chop(psi, declaration.level), raised)
            if not is_bare:
                self._write(")")
            sigma = merge_entry(sigma, argument, declaration)
            type = type.body


def _raised(declaration: Declaration) -> Term:
    """ΠΦ.A for x : A[Φ]"""
    type = declaration.type
    for entry in reversed(declaration.context):
        type = Pi(entry, type)
    return type


def _abstracted(argument: Term) -> Term:
    """λΓ̂.N for Γ̂.N"""
    if not isinstance(argument, Hat):
        return argument
    body = argument.body
    for position in range(len(argument.levels) - 1, -1, -1):
        body = Lambda(argument.names[position], argument.levels[position], body)
    return body


def _is_bare(term: Term) -> bool:
    if isinstance(term, Variable):
        return not term.substitution and not term.spine
    return isinstance(term, Renaming) or (isinstance(term, Apply) and not term.spine)
