"""The types and objects of programs, as raised terms. `core.programs.terms` has their grammar.

Every box binds the one variable `E`, its environment, and every meta-variable is applied to one record. A
meta-object is closed, so nothing captures `E`, and most occurrences share `IDENTITY`, which needs no substitution.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.raised.reduction import apply, force, fresh, instantiate, project, project_level
from mlctt.raised.terms import (
    EMPTY,
    HAS_ENVIRONMENT,
    HAS_META,
    LEVELS,
    NEVER_OCCURS,
    NO_ARGS,
    PAIR,
    TYPE,
    Context,
    Entry,
    Former,
    Head,
    Lam,
    Meta,
    Pi,
    Projection,
    Root,
    Sort,
    Term,
    Var,
    bare,
    root,
)
from mlctt.raised.traversal import Copier
from mlctt.syntax.tree import Node

CTYPE: Final = Sort("ctype")
SNOC: Final = Former("snoc")
STACK: Final = Former("stack")
ENV: Final = Former("Env")
BOX: Final = Former("box")
PARAMETER: Final = Former("parameter")
SUBSTITUTION: Final = Former("substitution")
RENAMING: Final = Former("renaming")
CONTEXT: Final = Former("context")
"""The type of a context. Its argument, if it has one, is the schema."""
ARROW: Final = Former("arrow")
PRODUCT: Final = Former("product")
IMPLICIT: Final = Former("implicit")
"""Around the domain of a Π whose argument is not written."""
NIL: Final = bare(Former("nil"))
UNIT: Final = bare(Former("unit"))

E: Final = Var("", 0, 0, HAS_ENVIRONMENT)
ENVIRONMENT: Final = bare(E)
IDENTITY: Final[list[Term]] = [ENVIRONMENT]
_CLOSED: Final[list[Term]] = [UNIT]

# When two flexible variables meet, the one of higher rank stays. `raised.terms.HOLE` is above these.
OMITTED: Final = 0
NAMED: Final = 1
BOUND: Final = 2


@final
class Label(Term):
    """The name of a context's entry, as the third argument of `SNOC`. Equality ignores it."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.mask = 0


@final
class MetaVariable(Meta):
    """X : U, where `sort` is the former of U. A context variable has a `schema`, once that is known.

    One that is `rigid` is bound, or free in a type: only a pattern may solve it, and only for the length of its
    branch. Any other is an unknown; of the sort `BOX` and the type `TYPE`, it stands for a type.
    """

    def __init__(self, name: str, sort: Former, psi: Term, type: Term, origin: Node, serial: int) -> None:
        context = EMPTY if sort is CONTEXT else Context(E, root(ENV, [psi]), EMPTY)
        super().__init__(name, context, type, OMITTED, origin)
        self.identity = NO_ARGS if sort is CONTEXT else IDENTITY
        self.sort = sort
        self.psi = psi
        self.serial = serial
        self.rigid = False
        self.schema: Entry | None = None
        self.written_at = -1  # The level at which a context variable stood before it had a schema.

    def at(self, record: Term) -> Root:
        """X[σ]. A closed one never mentions `E`, so substitution passes it by."""
        if self.psi is NIL:
            return Root(self, NO_ARGS if self.sort is CONTEXT else _CLOSED, HAS_META)
        return Root(self, IDENTITY if record is ENVIRONMENT else [record], record.mask | HAS_META)

    def occurrence(self) -> Root:
        return self.at(ENVIRONMENT)

    def as_object(self) -> Term:
        return self.occurrence() if self.sort is CONTEXT else Lam(E, self.occurrence())

    def meta_type(self) -> Term:
        schema = self.schema
        if self.sort is CONTEXT:
            return root(CONTEXT, NO_ARGS if schema is None else [bare(schema)])
        return contextual(self.sort, self.psi, self.type)

    def bind(self) -> None:
        self.rigid = True
        self.rank = BOUND

    def is_record(self) -> bool:
        return self.sort is SUBSTITUTION or self.sort is RENAMING


def contextual(sort: Former, psi: Term, type: Term) -> Root:
    return root(sort, [psi, Lam(E, type)])


def is_form(term: Term, former: Head) -> bool:
    return isinstance(term, Root) and term.head is former


def part(term: Term, position: int) -> Term:
    assert isinstance(term, Root)
    return term.args[position]


def sort_of(type: Term) -> Former | None:
    """The former of a meta-type."""
    head = type.head if isinstance(type, Root) else None
    is_meta = head is BOX or head is PARAMETER or head is SUBSTITUTION or head is RENAMING or head is CONTEXT
    return head if is_meta and isinstance(head, Former) else None


def inside(function: Term, budget: Budget) -> Term:
    """The body of λe.M, over `E`."""
    return apply(function, IDENTITY, budget)


def at(term: Term, record: Term, budget: Budget) -> Term:
    """[σ/E]M"""
    return term if record is ENVIRONMENT else instantiate(E, term, record, budget)


def snoc(psi: Term, name: str, type: Term) -> Root:
    """Ψ, x : A for a closed Ψ, where A is over `E`."""
    return root(SNOC, [psi, Lam(E, type), Label(name)])


def schema_of(type: Term) -> Entry | None:
    head = part(type, 0) if isinstance(type, Root) and len(type.args) == 1 else None
    entry = head.head if isinstance(head, Root) else None
    return entry if isinstance(entry, Entry) else None


def variable_in(term: Term) -> MetaVariable | None:
    """The head of a forced term, if it is a meta-variable."""
    if isinstance(term, Root):
        head = term.head
        if isinstance(head, MetaVariable):
            return head
    return None


def rest(record: Term, drop: int, budget: Budget) -> Term:
    return project(record, drop, False, budget)


def field(record: Term, drop: int, budget: Budget) -> Term:
    return project(record, drop, True, budget)


def level(record: Term, number: int, height: int, budget: Budget) -> Term:
    return project_level(record, number, height, budget)


def above(record: Term, number: int, height: int, budget: Budget) -> Root:
    """What the context of one level sees of the record of its stack."""
    return root(LEVELS, [level(record, k, height, budget) if k > number else UNIT for k in range(height)])


def levels(records: list[Term]) -> Term:
    """The record of a stack, η-contracted."""
    whole: Term | None = None
    for number, record in enumerate(records):
        head = record.head if isinstance(record, Root) else None
        if not isinstance(head, Projection) or head.height != len(records) or head.drop != number:
            return root(LEVELS, records)
        inner = part(record, 0)
        if whole is not None and not _is_same_variable(whole, inner):
            return root(LEVELS, records)
        whole = inner
    return whole or root(LEVELS, records)


def _is_same_variable(left: Term, right: Term) -> bool:
    if left is right or not isinstance(left, Root) or not isinstance(right, Root):
        return left is right
    return left.head is right.head and len(left.args) == 0


def pair(record: Term, last: Term, budget: Budget) -> Term:
    """⟨r, M⟩, η-contracted, so that an identity that is written out is `ENVIRONMENT` again."""
    if isinstance(record, Root) and isinstance(last, Root) and len(last.args) == 1:
        head, other = record.head, last.head
        if isinstance(head, Projection) and isinstance(other, Projection) and other.is_field and not head.is_field:
            is_expansion = head.drop == other.drop + 1 and record.args[0] is last.args[0] and other.height == 0
            return rest(last.args[0], other.drop, budget) if is_expansion else root(PAIR, [record, last])
    return root(PAIR, [record, last])


@final
class Entries:
    """A context taken apart: its `base`, which is `NIL` or a variable, and the λ of each entry, last first.

    `prefixes[k]` is the context without its last k entries.
    """

    def __init__(self, psi: Term, budget: Budget) -> None:
        psi = force(psi, budget)
        self.entries: list[Term] = []
        self.prefixes: list[Term] = [psi]
        while isinstance(psi, Root) and psi.head is SNOC:
            self.entries.append(psi.args[1])
            psi = force(psi.args[0], budget)
            self.prefixes.append(psi)
        budget.spend(len(self.entries))
        self.base = psi

    def type_of(self, record: Term, drop: int, budget: Budget) -> Term:
        """The type of a field of a record of this context."""
        return force(apply(self.entries[drop], [rest(record, drop + 1, budget)], budget), budget)

    def name_of(self, drop: int) -> str:
        label = part(self.prefixes[drop], 2)
        return label.name if isinstance(label, Label) else ""

    def find(self, name: str) -> int:
        """How many entries follow the last of this name, or -1."""
        for drop in range(len(self.entries)):
            if self.name_of(drop) == name:
                return drop
        return -1


def enter(psi: Term, name: str, function: Pi, budget: Budget) -> tuple[Term, Term]:
    """For Ψ ⊢ Πx:A.B, the context Ψ, x : A and B in it."""
    body = at(function.body, rest(ENVIRONMENT, 1, budget), budget)
    return snoc(psi, name, function.domain), instantiate(function.var, body, field(ENVIRONMENT, 0, budget), budget)


def abstract(name: str, body: Term, budget: Budget, height: int = 0) -> Lam:
    """For Ψ, x : A ⊢ M, the term λx.M in Ψ. The variable of a hat has the `height` of its stack as its arity."""
    var = fresh(Var(name, 0, height, NEVER_OCCURS), budget)
    return Lam(var, instantiate(E, body, pair(ENVIRONMENT, bare(var), budget), budget))


def fields_of(type: Term, budget: Budget) -> list[tuple[int, Term]]:
    """The shapes of the types in a block, with their positions from the last; or a type that is no block, at -1."""
    type = force(type, budget)
    if not is_form(type, ENV):
        return [(-1, type)]
    entries = Entries(part(type, 0), budget).entries
    return [(position, force(entry.body, budget)) for position, entry in enumerate(entries) if isinstance(entry, Lam)]


def type_of_path(path: Term, psi: Term, budget: Budget) -> Term | None:
    """The type in Ψ of `E` or of a meta-variable, under projections; if the contexts are known far enough."""
    path = force(path, budget)
    if not isinstance(path, Root):
        return None
    head = path.head
    if isinstance(head, MetaVariable):
        return force(at(head.type, path.args[0], budget), budget)
    if not isinstance(head, Projection):
        return root(ENV, [force(psi, budget)]) if head is E else None
    record = path.args[0]
    type = type_of_path(record, psi, budget)
    if type is None or not is_form(type, ENV):
        return None
    phi = force(part(type, 0), budget)
    if head.height > 0:
        if not isinstance(phi, Root) or phi.head is not STACK or len(phi.args) != head.height:
            return None
        higher = above(record, head.drop, head.height, budget)
        return root(ENV, [force(apply(phi.args[head.drop], [higher], budget), budget)])
    for _ in range(head.drop):
        if not is_form(phi, SNOC):
            return None
        phi = force(part(phi, 0), budget)
    if not head.is_field:
        return root(ENV, [phi])
    if not is_form(phi, SNOC):
        return None
    return force(apply(part(phi, 1), [rest(record, head.drop + 1, budget)], budget), budget)


def is_implicit(type: Term) -> bool:
    return isinstance(type, Pi) and is_form(type.domain, IMPLICIT)


def domain_of(type: Pi) -> Term:
    return part(type.domain, 0) if is_form(type.domain, IMPLICIT) else type.domain


def stands_for_type(variable: MetaVariable) -> bool:
    return variable.type is TYPE and variable.sort is BOX


def normal(term: Term, budget: Budget) -> Term:
    """With every solved variable replaced."""
    return Copier(budget, HAS_META).term(term)
