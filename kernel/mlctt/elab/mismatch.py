"""Words a mismatch so that its cause shows: which subterm differs, and what keeps an unknown from mending that."""

from __future__ import annotations

from collections import Counter
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.elab.difference import Place, first_clash, leaves, singled_out
from mlctt.elab.problems import Expectation, Problem
from mlctt.elab.reconstruction import Reconstruction
from mlctt.elab.resolved import Blank
from mlctt.elab.site import Chop
from mlctt.elab.state import ImplicitArgument
from mlctt.printing.naming import unused
from mlctt.printing.printer import MARK_END, MARK_START, Printer
from mlctt.raised.generalise import Levels
from mlctt.raised.lifting import type_of
from mlctt.raised.reduction import head_normal, instantiate, occurs
from mlctt.raised.terms import (
    EMPTY,
    HOLE,
    NOWHERE,
    UNKNOWN,
    Context,
    Entry,
    Free,
    Head,
    Meta,
    Pi,
    Root,
    Term,
    Var,
    bare,
)
from mlctt.raised.unify import Unifier
from mlctt.report.declarations import ERROR, Diagnostic, Related, counted
from mlctt.syntax.tree import Name

_STEPS: Final = 100_000
"""Of looking for the cause. Past them, the two types are shown as they are."""
_FOUND: Final = "found:    "
_WIDEST_MARKED: Final = 110
"""A longer line will be wrapped, and a mark under it would point elsewhere."""
_PART_SIZE: Final = 60


@final
class Mismatch:
    """`fault` is the same for all the errors that one variable's level causes in one unknown."""

    def __init__(self, work: Reconstruction, problem: Problem, expectation: Expectation) -> None:
        self.work = work
        self.problem = problem
        self.expectation = expectation
        self.budget = Budget(None, _STEPS)
        self.unknowns: dict[Meta, str] = {}
        self.fault: tuple[Head, object] | None = None
        self._headline = problem.parts[0]
        self._code = problem.code
        self._related: Related | None = None
        self._level = 0

    def diagnostic(self) -> Diagnostic:
        unifier = Unifier(self.budget)
        unifier.lenient, unifier.keeps_floors = True, False
        try:
            lines = self._explained(unifier)
        except LimitError:
            unifier.undo(0, None)
            lines = self._types(self.expectation.expected, self.expectation.found, [])
        message = "\n".join([str(self._headline), *lines])
        return Diagnostic(self.problem.start, self.problem.end, ERROR, self._code, message, self._related, self._level)

    def _explained(self, unifier: Unifier) -> list[str]:
        expected, found, budget = self.expectation.expected, self.expectation.found, self.budget
        self._name_repeated_unknowns(expected, found)
        places = leaves(expected, found, self.expectation.context, budget) if self._code == "type-mismatch" else []
        metas = {place: (_meta_at(place.found), _meta_at(place.expected)) for place in places}
        place = first_clash(places, unifier)
        cause = "" if place is None else self._cause(place, metas[place], unifier)
        unifier.undo(0, None)
        if place is None:
            return self._types(expected, found, [])
        if not cause and place.parent is not None and self._code != "chopped":
            cause = f"{self._part(place.expected, place)} is expected where {self._part(place.found, place)} is found"
        wanted, given = singled_out(expected, place.path(), budget), singled_out(found, place.path(), budget)
        revealed = [] if place.owner is None else wanted[:-1] + given[:-1]
        lines = self._types(wanted[0], given[0], revealed, None if place.parent is None else given[-1])
        if place.owner is not None:
            lines.append(f"They differ only in an implicit argument of `{place.owner.name}`, which is shown here")
        return lines + ([cause] if cause else []) + self._definitions(place)

    def _types(self, expected: Term, found: Term, revealed: list[Term], marked: Term | None = None) -> list[str]:
        printer = self._printer(self.expectation.context)
        printer.revealed = set(revealed)
        lines = ["expected: " + printer.type(expected)]
        printer.marked = marked
        before, _, rest = (_FOUND + printer.type(found)).partition(MARK_START)
        inside, _, after = rest.partition(MARK_END)
        lines.append(before + inside + after)
        if inside and len(lines[-1]) <= _WIDEST_MARKED:
            lines.append(" " * len(before) + "^" * len(inside))
        return lines

    def _cause(self, place: Place, metas: tuple[Meta | None, Meta | None], unifier: Unifier) -> str:
        """While the unknowns still have the values that led to the clash."""
        refuser, offender = unifier.refuser, unifier.offender
        if refuser is not None and isinstance(offender, Var) and self._blame_chop(refuser, offender):
            return ""
        if refuser is not None and isinstance(offender, Var) and _binds(refuser.context, offender):
            taken = f"`{self._name(refuser)}` takes an argument of level {offender.level}"
            return taken + ", and cannot put it where a higher level is needed" + self._introduced(refuser)
        for meta, own, other in ((metas[0], place.found, place.expected), (metas[1], place.expected, place.found)):
            if meta is None:
                continue
            if offender is not None and offender is refuser:
                return f"`{self._name(meta)}` would have to contain itself" + self._introduced(meta)
            if isinstance(offender, Var):
                return self._dependence(meta, offender, place)
            if meta.solution is not None:
                both = f"{self._part(own, place)} and {self._part(other, place)}"
                return f"`{self._name(meta)}` cannot be both {both}" + self._introduced(meta)
        if isinstance(place.expected, Pi) and isinstance(place.found, Pi):
            wanted, given = _level_and_arity(place.expected.var), _level_and_arity(place.found.var)
            return f"The expected function takes an argument of {wanted}, and this one of {given}"
        for own, other in ((place.found, place.expected), (place.expected, place.found)):
            if isinstance(own, Root) and isinstance(own.head, Free):
                part = self._part(other, place)
                return f"`{own.head.name}` is an implicit variable, and stands for any term: it need not be {part}"
        return ""

    def _dependence(self, meta: Meta, var: Var, place: Place) -> str:
        """A name that the declaration does not bind is explained, and one that the types do not show is left out."""
        subject = f"`{self._name(meta)}` cannot depend on "
        if not _binds(place.context, var):
            return subject + "a variable that is bound outside its scope" + self._introduced(meta)
        name = self._printer(place.context).names.of(var)
        cause = f"{subject}`{name}`" + self._introduced(meta)
        if not _binds(self.expectation.context, var):
            return f"{cause}\n`{name}` stands for a variable that these types bind"
        return cause if var.name not in ("", "_") else f"{cause}\n`{name}` stands for a bound variable that has no name"

    def _introduced(self, meta: Meta) -> str:
        """A line that says what an unknown stands for, unless the text names it."""
        origin, name = meta.origin, self._name(meta)
        if meta.rank == HOLE or not isinstance(origin, (Name, Blank)):
            return ""
        if isinstance(origin, Blank):
            return f"\n`{name}` stands for what a `_` leaves out"
        implicit = self.work.resolver.implicits.get(origin.text)
        if implicit is not None and implicit.name is origin:
            if implicit.value is not None and meta.name == origin.text:
                return ""
        elif not any(local.name is origin for local in self.work.state.locals):
            return f"\n`{name}` stands for an implicit argument of `{origin.text}`"
        return f"\n`{name}` stands for a part of the type of `{origin.text}`, which is not written"

    def _definitions(self, place: Place) -> list[str]:
        lines: list[str] = []
        for term in (place.expected, place.found):
            if isinstance(term, Root) and isinstance(term.head, Entry) and term.head.defined:
                lines.append(f"{self._part(term, place)} is {self._part(head_normal(term, self.budget), place)}")
        return lines

    def _blame_chop(self, meta: Meta, var: Var) -> bool:
        """Makes this a `chopped` error, if only its level keeps `var` from being in scope of `meta`."""
        for chop in meta.chops:
            level, reason = 0, ""
            if isinstance(chop, ImplicitArgument) and _hides(chop.outer, chop.var.level, var):
                level, reason = chop.var.level, self._implicit_reason(chop)
            link = chop if isinstance(chop, Chop) else None
            while link is not None:
                if link.level > level and _hides(link.outer, link.level, var):
                    level, reason = link.level, "it would be part of " + link.reason.removeprefix("this is ")
                link = link.rest
            if level > 0:
                mark = self._printer(self.expectation.context).variable(var.name, level)
                self._headline = f"`{var.name}` has level {var.level}, but level {level} is needed here: {reason}"
                self._headline += f". It would have to be bound as `{mark}`" if self.work.notation.has_levels else ""
                self._code, self._level, self.fault = "chopped", level, (var, chop)
                self._related = self.work.state.binder_of(var)
                return True
        return False

    def _implicit_reason(self, argument: ImplicitArgument) -> str:
        var, name = argument.var, argument.entry.name
        reason = f"it would be part of the implicit argument `{var.name}` of `{name}`, which has level {var.level}"
        if var.arity > 0:
            return reason + " because it takes a substitution"
        type = type_of(argument.entry)
        while isinstance(type, Pi) and type.var is not var:
            type = type.body
        rest = type.body if isinstance(type, Pi) else UNKNOWN
        owner = _binder_above(var, rest, self.budget)
        if owner is not None:
            return f"{reason} because it occurs in the type of {f'`{owner}`' if owner else 'a variable'}, of that level"
        stand_in = Free(var.name, type.domain if isinstance(type, Pi) else UNKNOWN, 0, NOWHERE)
        Levels(False, self.budget).term(instantiate(var, rest, bare(stand_in), self.budget), UNKNOWN, EMPTY, 0)
        return reason + (" because it occurs in an argument of that level" if stand_in.level == var.level else "")

    def _name_repeated_unknowns(self, expected: Term, found: Term) -> None:
        """An unknown that shows in two places gets a name, since `_` and `_` read as two."""
        printer = self._printer(self.expectation.context)
        named = -1
        while named < len(self.unknowns):  # A name shows arguments that `_` hides.
            named = len(self.unknowns)
            printer.blanks = []
            printer.type(expected)
            printer.type(found)
            for meta, count in Counter(printer.blanks).items():
                if count > 1:
                    self._name(meta)

    def _name(self, meta: Meta) -> str:
        names = self._printer(self.expectation.context).names
        if names.is_named(meta):
            return names.of(meta)
        if meta.rank == HOLE and meta.name:
            return "?" + meta.name
        if meta not in self.unknowns:
            base = "_" + meta.name.lstrip("_")
            base = base if base != "_" and self.work.notation.is_legal(base) else "_X"
            self.unknowns[meta] = unused(base, names.taken | set(self.unknowns.values()), self.work.scope)
        return self.unknowns[meta]

    def _part(self, term: Term, place: Place) -> str:
        printer = self._printer(place.context)
        printer.size = _PART_SIZE
        return f"`{printer.term(term, UNKNOWN)}`"

    def _printer(self, context: Context) -> Printer:
        printer = self.work.printer(context)
        printer.unknowns = self.unknowns
        return printer


def _meta_at(term: Term) -> Meta | None:
    return term.head if isinstance(term, Root) and isinstance(term.head, Meta) else None


def _hides(outer: Context, level: int, var: Var) -> bool:
    return var.level < level and _binds(outer, var)


def _binds(context: Context, var: Var) -> bool:
    return any(entry.var is var for entry in context.entries())


def _level_and_arity(var: Var) -> str:
    return f"level {var.level}" + (f" with a context of {counted(var.arity, 'variable')}" if var.arity else "")


def _binder_above(var: Var, type: Term, budget: Budget) -> str | None:
    """The name of a binder of `var`'s level whose type mentions it."""
    waiting = [type]
    while waiting:
        budget.spend(1)
        type = waiting.pop()
        if isinstance(type, Pi):
            if type.var.level == var.level and occurs(var, type.domain, budget):
                return type.var.name
            waiting += [type.body, type.domain]
    return None
