"""Names for printing: each variable gets one that captures nothing, as near to the user's own as can be."""

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import force
from mlctt.raised.terms import Context, Entry, Floating, Free, Head, Meta, Root, Term, Var
from mlctt.raised.traversal import subterms
from mlctt.signature.scope import Scope, Symbol
from mlctt.syntax.notation import Notation
from mlctt.syntax.tree import Fixity

_SEARCHED: Final = 1000


def hints(scope: Scope, type: Term) -> Symbol | None:
    """The symbol that carries the `%name` preferences for variables of a type."""
    family = family_of(type)
    symbol = None if family is None else scope.lookup(family.name)
    return symbol if symbol is not None and symbol.entry is family else None


def bound_name(scope: Scope, type: Term, level: int) -> str:
    symbol = hints(scope, type)
    if symbol is not None and level > 0 and symbol.implicit_name:
        return symbol.implicit_name
    if symbol is not None and (symbol.bound_name or symbol.implicit_name):
        return symbol.bound_name or symbol.implicit_name.lower()
    return "x" if level == 0 else "F"


def unused(base: str, taken: set[str], scope: Scope) -> str:
    """`base`, or it with a number, so that it is neither taken nor a constant."""
    name, number = base, 0
    stem = base.rstrip("0123456789") or "x"
    while name in taken or scope.lookup(name) is not None:
        number += 1
        name = f"{stem}{number}"
    return name


def name_implicit(variables: list[Floating], notation: Notation) -> None:
    """Give each unification variable about to be quantified an upper-case name of its own.

    The scope is not asked, or a constant would depend on names that it never mentions.
    """
    taken = {variable.name for variable in variables if isinstance(variable, Free)}
    numbers: dict[str, int] = {}
    for variable in variables:
        if isinstance(variable, Meta):
            name = variable.name if variable.name != "_" and notation.is_implicit(variable.name or "x") else "X"
            stem = name.rstrip("0123456789")
            while name in taken:
                numbers[stem] = numbers.get(stem, 0) + 1
                name = f"{stem}{numbers[stem]}"
            taken.add(name)
            variable.name = name


@final
class Names:
    def __init__(self, scope: Scope, notation: Notation, implicit: list[Floating], context: Context) -> None:
        self.scope = scope
        self.notation = notation
        self.given: dict[Head, list[str]] = {}
        self.taken: set[str] = set()
        self.shadowing: dict[str, int] = {}
        self.may_shadow = True
        self._numbers: dict[str, int] = {}
        entries = context.entries()
        # What the user can refer to keeps its name: the innermost binder first, and then the implicit variables.
        for entry in reversed(entries):
            if entry.var.name not in ("", "_") and entry.var.name not in self.taken:
                self._give(entry.var, entry.var.name)
        for variable in implicit:
            self._give(
                variable, unused(variable.name, self.taken, scope) if variable.name in self.taken else variable.name
            )
        for entry in entries:
            if entry.var not in self.given:
                self.bind(entry.var, entry.type)

    def bind(self, var: Var, type: Term, body: Term | None = None) -> str:
        """The user's own name may shadow another, if the `body` that it binds in has no need of that."""
        if var.name in ("", "_"):
            name = self._unused(bound_name(self.scope, type, var.level))
        else:
            name = self._unused(var.name)
            if name != var.name and self.may_shadow and body is not None and self._is_free(var, body):
                name = var.name
        if name in self.taken:
            self.shadowing[name] = self.shadowing.get(name, 0) + 1
        self._give(var, name)
        return self.of(var)

    def unbind(self, var: Var) -> None:
        name = self.given[var].pop()
        if self.shadowing.get(name, 0) > 0:
            self.shadowing[name] -= 1
        else:
            self.taken.discard(name)
            stem = name.rstrip("0123456789")
            if stem != name and stem in self._numbers:
                self._numbers[stem] = max(1, min(self._numbers[stem], int(name[len(stem) :][-9:])))

    def _unused(self, base: str) -> str:
        """`unused`, which goes on from the last number, so that thousands of binders of one name take linear time."""
        if base not in self.taken and self.scope.lookup(base) is None:
            return base
        stem = base.rstrip("0123456789") or "x"
        number = self._numbers.get(stem, 1)
        while f"{stem}{number}" in self.taken or self.scope.lookup(f"{stem}{number}") is not None:
            number += 1
        self._numbers[stem] = number
        return f"{stem}{number}"

    def _is_free(self, var: Var, body: Term) -> bool:
        """Twelf's notation cannot bind the name of an operator."""
        symbol = None if self.notation.binds_operators else self.scope.lookup(var.name)
        return (symbol is None or symbol.fixity is None) and not self._needs(var, body)

    def _needs(self, var: Var, body: Term) -> bool:
        """Whether something else of this name may occur in `body`."""
        budget = Budget()
        waiting = [body]
        for _ in range(_SEARCHED):
            if len(waiting) == 0:
                return False
            term = force(waiting.pop(), budget)
            if isinstance(term, Root):
                head = term.head
                if (
                    head is not var
                    and (isinstance(head, Entry) or self.given.get(head))
                    and self.plain(head) == var.name
                ):
                    return True
            waiting.extend(subterms(term))
        return True

    def is_named(self, head: Head) -> bool:
        return head in self.given

    def plain(self, head: Head) -> str:
        """Without quotes."""
        given = self.given.get(head)
        return given[-1] if given else head.name or "_"

    def of(self, head: Head) -> str:
        """A constant that a later declaration or a binder shadows has no name here, and shows as `%c%`."""
        name = self._path(head) if isinstance(head, Entry) else self.plain(head)
        if name is None:
            return f"%{head.name}%"
        return name if name == "_" else self.notation.write(name)

    def fixity(self, entry: Entry) -> Fixity | None:
        name = self._path(entry)
        symbol = None if name is None else self.scope.lookup(name)
        return None if symbol is None else symbol.fixity

    def _path(self, entry: Entry) -> str | None:
        """Its name, after as few of its modules as reach it from here."""
        name, modules = entry.name, entry.module.split(".")[:-1]
        while True:
            symbol = None if name in self.taken or name == "_" else self.scope.lookup(name)
            if symbol is not None and symbol.entry is entry:
                return name
            if len(modules) == 0:
                return None
            name = f"{modules.pop()}.{name}"

    def _give(self, head: Head, name: str) -> None:
        self.given.setdefault(head, []).append(name)
        self.taken.add(name)
