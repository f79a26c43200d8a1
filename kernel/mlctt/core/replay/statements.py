"""Prints what was verified, with every argument. No two variables or constants in one statement have one name."""

import re
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.clauses.certificates import Statement
from mlctt.core.goals.terms import telescope
from mlctt.core.programs import terms as p
from mlctt.core.terms import Apply, Constant, Declaration, Hat, Lambda, Pi, Renaming, Sort, Term, Variable

MAX_STEPS: Final = 1_000_000
_BOXES: Final[dict[Constant, str]] = {p.BOX: "", p.PARAMETER: "#", p.SUBSTITUTION: "$", p.RENAMING: "$#"}

Scope = tuple[tuple[int, str | list[str]], ...]
"""Each variable's level and name. An environment has the names of its entries, after `..` for a context variable.
In that of a stack, a `;` stands between two levels.
"""


@final
class Printer:
    """For one statement. `taken` has the names of all constants."""

    def __init__(self, taken: set[str]) -> None:
        self.taken = taken
        self.budget = Budget(None, MAX_STEPS)
        self._bound: dict[str, int] = {}  # Each name, with the last number that was put after it.
        self._used: set[str] = set()

    def constant(self, constant: Constant) -> str:
        if isinstance(constant, p.Schema):
            parts = [f"(some {each.some} of {self.show(each.type, ())})" for each in constant.alternatives]
            return f"{constant.name} : #schema {' '.join(parts)}"
        style = f"#{constant.style} " if isinstance(constant, p.Datatype) else ""
        style = f"#{constant.role} " if isinstance(constant, p.Global) and constant.datatype is not None else style
        terms = [constant.classifier] if constant.definition is None else [constant.classifier, constant.definition]
        return f"{style}{constant.name} : {' := '.join([self.show(each, ()) for each in terms])}"

    def statement(self, statement: Statement) -> str:
        text, names = self._binders(statement.kind, statement.inputs, "forall", "exists")
        cases = [[f"{names[it.left]} {it.sign} {names[it.right]}" for it in each] for each in statement.alternatives]
        if cases != [[]]:
            text += f" where {' or '.join(['(' + ', '.join(each) + ')' for each in cases]) or 'false'}"
        blocks = [f"({self._binders(each.kind, each.some, 'some', 'block')[0]})" for each in statement.world]
        return f"{statement.name} : {text}{' in ' * (len(blocks) > 0)}{' '.join(blocks)}"

    def _binders(self, kind: Term, count: int, first: str, second: str) -> tuple[str, list[str]]:
        """The word `first` and `count` binders, then `second` and the others."""
        binders = telescope(kind, self.budget)[0]
        names = [self._fresh(binder.name) for binder in binders]
        scope = tuple([(0, name) for name in names])
        words = [f"{{{names[at]}{self._type(binder, scope[:at])}}}" for at, binder in enumerate(binders)]
        return " ".join([first] * (count > 0) + words[:count] + [second] + words[count:]), names

    def show(self, term: Term, scope: Scope, is_argument: bool = False) -> str:
        self.budget.enter()
        words = self._words(term, scope)
        self.budget.leave()
        self.budget.spend((sum([len(word) for word in words]) + len(scope)) // 64)
        return f"({' '.join(words)})" if is_argument and len(words) > 1 else " ".join(words)

    def _words(self, term: Term, scope: Scope) -> list[str]:
        if isinstance(term, Pi) and p.height_of(term.declaration.type) > 0:
            context, bound_entries = self._context(p.subterms(term.declaration.type)[0], scope)
            return [f"({context} |- {self.show(term.body, (*scope, (0, bound_entries)))})"]
        if isinstance(term, Pi):
            binder, name = term.declaration, self._fresh(term.declaration.name)
            type, body = self._type(binder, scope), self.show(term.body, (*scope, (binder.level, name)))
            if name in self._used or binder.level + binder.floor > 0 or binder.name not in ("", "_"):
                return [f"{{{name}{type}}}", body]
            return [f"({type[3:]})" if isinstance(binder.type, Pi) else type[3:], "->", body]
        if isinstance(term, (Lambda, Hat)):
            bound = [(term.level, term.name)] if isinstance(term, Lambda) else [(level, "") for level in term.levels]
            bound = [(level, self._fresh(name)) for level, name in bound]
            names = " ".join([name for _, name in bound])
            return [f"\\{names}." if isinstance(term, Lambda) else f"{names}.", self.show(term.body, (*scope, *bound))]
        entries = self._entries(term, scope)
        if entries is not None:
            return [f"[{', '.join(entries).replace(', ;,', ';')}]"]
        if isinstance(term, (Variable, Renaming)):
            name = str(self._lookup(term, scope))
            if isinstance(term, Variable) and len(term.substitution) > 0:
                name += f"[{', '.join([self.show(each, scope) for each in term.substitution])}]"
            words = [self.show(each, scope, True) for each in p.subterms(term)]
            return [name + words[0], *words[1:]] if len(words) > 0 and words[0][0] == "[" else [name, *words]
        return self._applied(term, scope) if isinstance(term, Apply) else [term.name if isinstance(term, Sort) else ""]

    def _applied(self, term: Apply, scope: Scope) -> list[str]:
        head, spine = term.constant, term.spine
        name = f"#{head.name}" if isinstance(head, p.Former) else head.name
        if head in _BOXES:
            context, entries = self._context(spine[0], scope)
            return [f"{_BOXES[head]}[{context} |- {self.show(p.contextual(term)[2], (*scope, (0, entries)))}]"]
        if head is p.SNOC or head is p.NIL:
            return [f"[{self._context(term, scope)[0]}]"]
        if head is p.ARROW:
            is_function = isinstance(spine[0], Pi) or p.is_form(spine[0], p.ARROW)
            return [self.show(spine[0], scope, is_function), "->", self.show(spine[1], scope)]
        if isinstance(head, p.Projection):
            kept = self._entries(p.rest(spine[0], head.drop), scope) if head.is_field else None
            if kept is not None and len(kept) > 0 and not kept[-1].startswith(".."):
                name = f"({kept[-1]})" if " " in kept[-1] else kept[-1]
            else:
                part = "field" if head.is_field else "level" if head.height > 0 else "rest"
                name = f"{self.show(spine[0], scope, True)}.{part}{head.drop}"
            spine = spine[1:]
        return [name, *[self.show(each, scope, True) for each in spine]]

    def _context(self, psi: Term, scope: Scope) -> tuple[str, list[str]]:
        """Its text, and its environment. The `..` has a prime for each that is in scope."""
        dots = ".." + "'" * sum([isinstance(it, list) and any(name[:2] == ".." for name in it) for _, it in scope])
        if p.is_form(psi, p.STACK):
            texts: list[str] = []
            higher: list[str] = []
            for number in range(len(p.layers(psi)) - 1, -1, -1):
                text, own = self._context(p.subterms(p.layers(psi)[number])[0], (*scope, (0, higher + [";"] * number)))
                texts.append(text)
                higher += [dots + text.split(",")[0] if each.startswith("..") else each for each in own]
                higher += [";"] if number > 0 else []
            return "; ".join(texts), higher
        types: list[Term] = []
        while isinstance(psi, Apply) and psi.constant is p.SNOC:
            types.extend(p.subterms(psi.spine[1]))
            psi = psi.spine[0]
        words, entries = ([], []) if p.is_form(psi, p.NIL) else ([self.show(psi, scope)], [dots])
        for type in reversed(types):
            self.budget.spend(len(entries) // 64)
            name = self._fresh("")
            words.append(f"{name} : {self.show(type, (*scope, (0, entries)))}")
            entries = [*entries, name]
        return ", ".join(words), entries

    def _entries(self, term: Term, scope: Scope) -> list[str] | None:
        """Those of a record, if they are known. What comes before them stands after `..`."""
        if isinstance(term, (Variable, Renaming)):
            value = self._lookup(term, scope)
            return value if isinstance(value, list) else None
        head, spine = term.constant if isinstance(term, Apply) else None, p.subterms(term)
        drop = head.drop if isinstance(head, p.Projection) and not head.is_field else -1
        if head is p.LEVELS:
            parts = [self._entries(each, scope) for each in spine]
            listed = [[f"..{self.show(spine[k], scope, True)}"] if it is None else it for k, it in enumerate(parts)]
            return [each for level in reversed(listed) for each in [";", *level]][1:]
        if head is not p.PAIR and drop < 0:
            return [] if head is p.UNIT else None
        self.budget.spend(1)
        entries = self._entries(spine[0], scope)
        if head is p.PAIR:
            before = [f"..{self.show(spine[0], scope, True)}"] if entries is None else entries
            return [*before, self.show(spine[1], scope)]
        if entries is not None and isinstance(head, p.Projection) and head.height > 0:
            ends = [-1, *[at for at, each in enumerate(entries) if each == ";"], len(entries)]
            return entries[ends[-2 - drop] + 1 : ends[-1 - drop]] if len(ends) == head.height + 1 else None
        is_listed = entries is not None and drop <= len([each for each in entries if not each.startswith("..")])
        return entries[: len(entries) - drop] if entries is not None and is_listed else None

    def _type(self, binder: Declaration, scope: Scope) -> str:
        """What follows the name of xⁿ : A[Φ]."""
        words: list[str] = []
        for entry in binder.context:
            name = self._fresh(entry.name)
            words.append(name + self._type(entry, scope))
            scope = (*scope, (entry.level, name))
        type = self.show(binder.type, scope, binder.level > 0)
        if binder.level > 0:
            return f"^{binder.level} : {type}[{', '.join(words)}]"
        return f"^{binder.floor} : {type}" if binder.floor > 0 else f" : {type}"

    def _lookup(self, variable: Variable | Renaming, scope: Scope) -> str | list[str]:
        value = [value for level, value in scope if level == variable.level][-1 - variable.index]
        self._used.add(value if isinstance(value, str) else "")
        return value

    def _fresh(self, hint: str) -> str:
        name = stem = re.sub("[^A-Za-z0-9']", "", hint[:20]) or "x"
        while name in self.taken or name in self._bound:
            self.budget.spend(1)
            self._bound[stem] = self._bound.get(stem, 0) + 1
            name = f"{stem}{self._bound[stem]}"
        self._bound[name] = 0
        return name
