"""Prints what was verified, with every argument. No two variables or constants in one statement have one name."""

import re
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.clauses.certificates import Statement
from mlctt.core.goals.terms import Schema, telescope
from mlctt.core.programs import terms as p
from mlctt.core.raising import raised
from mlctt.core.terms import Apply, Constant, Declaration, Lambda, Pi, Renaming, Sort, Term, Variable

MAX_STEPS: Final = 1_000_000


@final
class Printer:
    """For one statement, whose terms are raised. `taken` has the names of all constants."""

    def __init__(self, taken: set[str]) -> None:
        self.taken = taken
        self.budget = Budget(None, MAX_STEPS)
        self._bound: dict[str, int] = {}  # Each name, with the last number that was put after it.
        self._used: set[str] = set()

    def constant(self, constant: Constant) -> str:
        if isinstance(constant, Schema):
            parts = [self.show(it, ("..",), True) for it in constant.alternatives]
            return f"{constant.name} : #schema^{constant.level} {' '.join(parts)}"
        style = f"#{constant.style} " if isinstance(constant, p.Datatype) else ""
        style = f"#{constant.role} " if isinstance(constant, p.Global) and constant.datatype is not None else style
        constant = raised(constant, self.budget)
        terms = [constant.classifier] if constant.definition is None else [constant.classifier, constant.definition]
        return f"{style}{constant.name} : {' := '.join([self.show(each, ()) for each in terms])}"

    def statement(self, statement: Statement) -> str:
        text, names = self._binders(statement.kind, statement.inputs, "forall", "exists", ())
        cases = [[f"{names[it.left]} {it.sign} {names[it.right]}" for it in each] for each in statement.alternatives]
        if cases != [[]]:
            text += f" where {' or '.join(['(' + ', '.join(each) + ')' for each in cases]) or 'false'}"
        blocks = [f"({self._binders(each.kind, each.some, 'some', 'block', ())[0]})" for each in statement.world]
        return f"{statement.name} : {text}{' in ' * (len(blocks) > 0)}{' '.join(blocks)}"

    def _binders(
        self, kind: Term, count: int, first: str, second: str, scope: tuple[str, ...]
    ) -> tuple[str, list[str]]:
        """The word `first` and `count` binders, then `second` and the others."""
        binders = telescope(kind, self.budget)[0]
        names = [self._fresh(binder.name) for binder in binders]
        words = [self._binder(names[at], binder, (*scope, *names[:at])) for at, binder in enumerate(binders)]
        return " ".join([first] * (count > 0) + words[:count] + [second] + words[count:]), names

    def _binder(self, name: str, binder: Declaration, scope: tuple[str, ...]) -> str:
        return f"{{{name}{f'^{binder.floor}' * (binder.floor > 0)} : {self.show(binder.type, scope)}}}"

    def show(self, term: Term, scope: tuple[str, ...], is_argument: bool = False) -> str:
        self.budget.enter()
        words = self._words(term.spine[1] if isinstance(term, Apply) and p.is_object(term) else term, scope)
        self.budget.leave()
        self.budget.spend((sum([len(word) for word in words]) + len(scope)) // 64)
        return f"({' '.join(words)})" if is_argument and len(words) > 1 else " ".join(words)

    def _words(self, term: Term, scope: tuple[str, ...]) -> list[str]:
        if isinstance(term, Pi):
            binder, name = term.declaration, self._fresh(term.declaration.name)
            text, body = self._binder(name, binder, scope), self.show(term.body, (*scope, name))
            if name in self._used or binder.floor > 0 or binder.name not in ("", "_"):
                return [text, body]
            domain = text.partition(" : ")[2][:-1]
            return [f"({domain})" if isinstance(binder.type, Pi) else domain, "->", body]
        if isinstance(term, Lambda):
            return [f"\\{(name := self._fresh(term.name))}.", self.show(term.body, (*scope, name))]
        if isinstance(term, Apply) and term.constant is p.SIGMA:
            text, names = self._binders(term.spine[0], 0, "", "", scope)
            return [f"[{text.partition(' : ')[2][:-1] if len(names) == 1 else text.strip()}]"]
        if isinstance(term, Apply):
            name = f"#{term.constant.name}" if isinstance(term.constant, p.Former) else term.constant.name
            return [name, *[self.show(each, scope, True) for each in term.spine]]
        if not isinstance(term, (Variable, Renaming)):
            return [term.name if isinstance(term, Sort) else ""]
        self._used.add(scope[-1 - term.index])
        spine = term.spine if isinstance(term, Variable) else ()
        return [scope[-1 - term.index], *[self.show(each, scope, True) for each in spine]]

    def _fresh(self, hint: str) -> str:
        name = stem = re.sub("[^A-Za-z0-9']", "", hint[:20]) or "x"
        while name in self.taken or name in self._bound:
            self.budget.spend(1)
            self._bound[stem] = self._bound.get(stem, 0) + 1
            name = f"{stem}{self._bound[stem]}"
        self._bound[name] = 0
        return name
