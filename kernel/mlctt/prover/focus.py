"""One hole, made ready to be worked on: what may be used there, and how a term is written in its place."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.elab.reconstruction import Reconstruction
from mlctt.elab.resolved import Blank
from mlctt.elab.site import HoleSite, Site
from mlctt.printing.naming import bound_name, hints, unused
from mlctt.printing.printer import Printer
from mlctt.prover.clause import OpenClause
from mlctt.prover.induction.aliases import is_visible
from mlctt.prover.induction.copying import Contractor
from mlctt.prover.shapes import implicit_count
from mlctt.raised.lifting import family_of
from mlctt.raised.terms import EMPTY, HOLE, IN_BODY, NOWHERE, UNKNOWN, Entry, Free, Head, Meta, Root, Term, Var, root
from mlctt.raised.unify import Unifier
from mlctt.signature.resolution import Clause, Resolution
from mlctt.syntax.tree import Node

MAX_WRITTEN: Final = 20_000
"""Nodes of a term that an action writes."""


@final
class Focus:
    """It solves and renames variables of `work`, which is of no other use afterwards.

    `hat` has the variables of a hat that the text leaves out, and `shown_hat` their names in the goal.
    """

    def __init__(self, work: Reconstruction, hole: HoleSite, poll: Callable[[], None], max_steps: int) -> None:
        self.work = work
        self.hole = hole
        self.site = site = hole.site
        self.scope = work.scope
        self.budget = Budget(poll, max_steps)
        self.unifier = Unifier(self.budget)
        self.unifier.lenient = False
        self.unifier.pending = work.state.unifier.pending
        self.resolution = Resolution(work.scope, self.unifier, IN_BODY, Node(site.start, site.end))
        entries = site.context.entries()
        written = len(entries) - hole.unwritten
        self.hat = [entry.var for entry in entries[written:]]
        shown = work.printer(site.context).names
        self.shown_hat = [shown.of(var) for var in self.hat]
        self.bound_names = {entry.var.name for entry in entries[:written]}
        self.bound_names.update([entry.var.name for entry, _ in site.hidden()])
        self.frees = [free for free in work.state.frees if free.name not in self.bound_names]
        self.taken = self.bound_names | {free.name for free in self.frees}
        for entry in entries[written:]:
            base = (
                entry.var.name
                if entry.var.name not in ("", "_")
                else bound_name(self.scope, entry.type, entry.var.level)
            )
            entry.var.name = unused(base, self.taken, self.scope)
            self.taken.add(entry.var.name)
        self._nameless = _shadowed(site)
        self._clause: OpenClause | None = None
        self._later: list[Head] = []
        self._constants: dict[Entry, list[Clause]] = {}

    def keep_statement(self) -> None:
        """Makes rigid what reconstruction quantified, or a proof could pass by proving only an instance."""
        for variable in self.work.telescope.implicit:
            if isinstance(variable, Meta) and not isinstance(variable.origin, Blank):
                self.work.state.unifier.freeze(variable)

    def keep_case(self, clause: OpenClause) -> None:
        """The same for a hole in a clause, which must stay as general as it is, and may use only what is given."""
        self._later = clause.not_yet_given(clause.line_of(self.hole))
        self._clause = clause
        clause.make_rigid()

    def is_well_moded(self) -> bool:
        """Of what the hole is solved by so far."""
        return self._clause is None or self._clause.is_determined(self._clause.line_of(self.hole))

    def is_nameable(self, head: Head) -> bool:
        if isinstance(head, Entry):
            return head.name not in self.taken and is_visible(head, self.scope)
        return head in self.frees if isinstance(head, Free) else head not in self._nameless

    def clauses(self, goal: Meta, family: Entry, floor: int) -> list[Clause]:
        """What can be named under a chop at `floor`: the bound variables, the implicit ones, then the constants."""
        local = [
            clause for clause in self.resolution.assumptions(goal.context, family) if self.is_nameable(clause.head)
        ]
        for free in self.frees:
            if free.level >= floor and family_of(free.type) is family:
                local.append(Clause(free, free.type, self.budget))
        if len(self._later) > 0:
            local = [clause for clause in local if clause.head not in self._later]
        constants = self._constants.get(family)
        if constants is None:
            constants = [clause for clause in self.resolution.constants(family) if self.is_nameable(clause.head)]
            self._constants[family] = constants
        return local + constants

    def write(self, opens_holes: bool) -> str | None:
        """What the hole is solved by so far, as text for its place. Parts that cannot be named are `_`.

        With `opens_holes`, each variable that resolution left unsolved is a new hole.
        """
        term = _Writable(self, opens_holes).term(self.site.term)
        printer = self.printer()
        text = printer.term(term, self.site.type)
        if printer.left < 0 or text in ("_", "…"):
            return None
        return self.under_hat([printer.names.of(var) for var in self.hat], text)

    def under_hat(self, names: list[str], text: str) -> str:
        return f"{' '.join(names)}. {text}" if names else text

    def printer(self) -> Printer:
        printer = self.work.printer(self.site.context, MAX_WRITTEN)
        printer.names.taken.update(self.taken)
        printer.names.may_shadow = False  # A new hole may need any variable.
        return printer

    def name_of(self, head: Head) -> str:
        if isinstance(head, Var) and head.name in ("", "_"):
            return "_"
        return self.work.notation.write(head.name)


def _shadowed(site: Site) -> set[Head]:
    """The variables that no name reaches. A binder that a chop removed still hides those before it."""
    contexts = [site.context]
    chop = site.chop
    while chop is not None:
        contexts.append(chop.outer)
        chop = chop.rest
    hidden: set[Head] = set()
    for context in contexts:
        seen = {"", "_"}
        for entry in reversed(context.entries()):
            if entry.var.name in seen:
                hidden.add(entry.var)
            seen.add(entry.var.name)
    return hidden


@final
class _Writable(Contractor):
    """Copies the part of a term that is written, with what the printer shows as `_` and as new holes."""

    def __init__(self, focus: Focus, opens_holes: bool) -> None:
        super().__init__(focus.budget)
        self.focus = focus
        self.opens_holes = opens_holes
        self.blank = Meta("", EMPTY, UNKNOWN, IN_BODY, NOWHERE).occurrence()
        self.opened: set[Meta] = set()
        self.hole_names = {hole.name for hole in focus.work.state.holes}

    def at_root(self, term: Root) -> Term:
        head = term.head
        if isinstance(head, Meta):
            return self._unsolved(head)
        if not self.focus.is_nameable(head):
            return self.blank
        hidden = implicit_count(head)
        return root(head, [arg if i < hidden else self.term(arg) for i, arg in enumerate(term.args)])

    def _unsolved(self, meta: Meta) -> Term:
        focus = self.focus
        is_own = meta is focus.hole.unknown()
        if not self.opens_holes or meta in self.opened or not (is_own or meta.origin is focus.resolution.origin):
            return self.blank
        self.opened.add(meta)
        name = focus.hole.name if is_own and focus.hole.name else self._hole_name(meta)
        return Meta(name, EMPTY, UNKNOWN, HOLE, NOWHERE).occurrence()

    def _hole_name(self, meta: Meta) -> str:
        scope, notation = self.focus.scope, self.focus.work.notation
        symbol = hints(scope, meta.type)
        base = meta.name if meta.name not in ("", "_") else "" if symbol is None else symbol.implicit_name
        name = base if notation.is_legal(base) else "h"
        stem, number = name.rstrip("0123456789") or "h", 0
        while name in self.hole_names or (notation.holes_are_names and self._is_taken("?" + name)):
            number += 1
            name = f"{stem}{number}"
        self.hole_names.add(name)
        return name

    def _is_taken(self, name: str) -> bool:
        return name in self.focus.taken or self.focus.scope.lookup(name) is not None
