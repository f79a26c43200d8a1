"""Terms during reconstruction: β-normal, perhaps η-short, with named variables and unification variables.

Levels are seen *raised*. A variable of type `A[Ψ]` has the type `ΠΨ.A` and remembers its level and the length of Ψ,
so a hat is a λ, a substitution is the start of a spine, and one unifier serves every level. `canonical` turns the
result into the kernel's terms.

Each term has a `mask`, a Bloom filter of the variables in it, so that a traversal skips what cannot concern it.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.core import terms as core
from mlctt.core.budget import Budget
from mlctt.raised.literal import same_constant
from mlctt.syntax.tree import Node

# A mask has three flags, then the bits of the signature's binders, then those of a declaration's own. All 61 fit in a
# machine word beside mypyc's tag and sign, which keeps masks unboxed.
HAS_META: Final = 1
HAS_FREE: Final = 2
FLOATING: Final = 3
HAS_ENVIRONMENT: Final = 4
"""The `bit` of one variable alone, the environment of a program's box. So a λ over it can clear the bit."""
_FLAG_BITS: Final = 3
_SIGNATURE_BITS: Final = 35
_LOCAL_BITS: Final = 23

NEVER_OCCURS: Final = 0
"""The `bit` of a variable that stands in no term, such as an arrow's."""

# When two unification variables meet, the one of higher rank stays.
IN_BODY: Final = 0
WRITTEN_IN_BODY: Final = 1
IN_TYPE: Final = 2
HOLE: Final = 3

NOWHERE: Final = Node(0, 0)


def signature_bit(serial: int) -> int:
    """The signature's binders and a declaration's own take bits from different ranges, so they never collide."""
    return 1 << (_FLAG_BITS + serial % _SIGNATURE_BITS)


def local_bit(serial: int) -> int:
    return 1 << (_FLAG_BITS + _SIGNATURE_BITS + serial % _LOCAL_BITS)


class Term:
    mask: int


class Head:
    name: str
    bit: int


@final
class Var(Head):
    """xⁿ, with a context of `arity` entries. Identity is the object's. `bit` stands for it in masks."""

    def __init__(self, name: str, level: int, arity: int, bit: int) -> None:
        self.name = name
        self.level = level
        self.arity = arity
        self.bit = bit


@final
class Sort(Term):
    def __init__(self, name: str) -> None:
        self.name = name
        self.mask = 0


TYPE: Final = Sort("type")
KIND: Final = Sort("kind")
# What stands for a wrong subterm. It equals everything, so one mistake gives one error.
UNKNOWN: Final = Sort("_")


@final
class Root(Term):
    """h M₁ … Mₙ. Build it with `root`, unless the mask is at hand."""

    def __init__(self, head: Head, args: list[Term], mask: int) -> None:
        self.head = head
        self.args = args
        self.mask = mask


@final
class Lam(Term):
    def __init__(self, var: Var, body: Term) -> None:
        self.var = var
        self.body = body
        self.mask = body.mask & ~HAS_ENVIRONMENT if var.bit == HAS_ENVIRONMENT else body.mask


@final
class Pi(Term):
    def __init__(self, var: Var, domain: Term, body: Term) -> None:
        self.var = var
        self.domain = domain
        self.body = body
        self.mask = domain.mask | body.mask


@final
class Former(Head):
    """A head that programs have built in. It is no constant of the signature."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.bit = 0


@final
class Projection(Head):
    """Its first argument, a record, without the last `drop` fields. If it `is_field`, the last one of those left.

    With a `height`, its field is the level `drop` of a record that has that many.
    """

    def __init__(self, drop: int, is_field: bool, height: int = 0) -> None:
        self.height = height
        self.name = ""
        self.bit = 0
        self.drop = drop
        self.is_field = is_field


PAIR: Final = Former("pair")
"""⟨r, M⟩: a record with one more field."""
LEVELS: Final = Former("levels")
"""A record for each level, lowest first."""

NO_ARGS: Final[list[Term]] = []
NO_CHOPS: Final[tuple[object, ...]] = ()
ANONYMOUS: Final = Var("", 0, 0, NEVER_OCCURS)


def root(head: Head, args: list[Term]) -> Root:
    mask = head.bit
    for arg in args:
        mask |= arg.mask
    return Root(head, args, mask)


def bare(head: Head) -> Root:
    return Root(head, NO_ARGS, head.bit)


def conclusion_of(type: Term) -> Term:
    """What stands under its Πs, as written."""
    while isinstance(type, Pi):
        type = type.body
    return type


@final
class Context:
    """The variables in scope with their raised types, in the order of binding. It ends in `EMPTY`."""

    def __init__(self, var: Var, type: Term, rest: Context | None) -> None:
        self.var = var
        self.type = type
        self.rest = rest
        self.size: int = 0 if rest is None else rest.size + 1
        self.mask: int = 0 if rest is None else rest.mask | var.bit
        self.term = bare(var)
        self._arguments: list[Term] | None = NO_ARGS if rest is None else None

    def entries(self) -> list[Context]:
        """Outermost first."""
        found: list[Context] = []
        entry = self
        while entry.rest is not None:
            found.append(entry)
            entry = entry.rest
        found.reverse()
        return found

    def find(self, head: Head) -> Context:
        """The entry that binds it, or else `EMPTY`, whose type is `UNKNOWN`."""
        entry = self
        while entry.rest is not None and entry.var is not head:
            entry = entry.rest
        return entry

    def arguments(self) -> list[Term]:
        """The identity substitution. It is always the same list, so `is` recognises it."""
        arguments = self._arguments
        if arguments is None:
            arguments = self._arguments = [entry.term for entry in self.entries()]
        return arguments

    def chop(self, level: int) -> Context:
        """Ψ|n"""
        if level == 0:
            return self
        kept = EMPTY
        for entry in self.entries():
            if entry.var.level >= level:
                kept = entry if entry.rest is kept else Context(entry.var, entry.type, kept)
        return kept

    def sorted(self) -> Context:
        """Merged as in the paper: higher levels first, and otherwise in order."""
        entries = self.entries()
        entries.sort(key=lambda entry: -entry.var.level)
        merged = EMPTY
        for entry in entries:
            merged = entry if entry.rest is merged else Context(entry.var, entry.type, merged)
        return merged

    def pis(self, body: Term) -> Term:
        entry = self
        while entry.rest is not None:
            body = Pi(entry.var, entry.type, body)
            entry = entry.rest
        return body

    def lambdas(self, body: Term, outer: Context | None = None) -> Term:
        """Over the variables bound since `outer`, or over all."""
        entry = self
        while entry is not outer and entry.rest is not None:
            body = Lam(entry.var, body)
            entry = entry.rest
        return body


EMPTY: Final = Context(ANONYMOUS, UNKNOWN, None)


def without_last(context: Context, count: int) -> Context:
    for _ in range(count):
        context = context.rest or EMPTY
    return context


class Entry(Head):
    """A constant of the signature. `constant` is what the kernel accepted; without it, the type is broken.

    `complete`: it and all it rests on are `ok`. `unfinished`: a definition that is usable by its type only.
    `strict`: its arguments can be read off its value, as only a definition's may not. `leveled`: levels above 0 may
    occur in it. `family`: the family that an object constant concludes in. `is_clause`: logic programs may use it, as
    they do any constant but a plain definition. `uses` finds the entries of the constants it mentions.
    `module` is the path of the modules that declare it, with a dot after each.

    Other kinds of declaration are subclasses, which extend `same_as` by their own fields.
    """

    def __init__(self, name: str, constant: core.Constant | None, uses: dict[core.Constant, Entry]) -> None:
        self.name = name
        self.bit = 0
        self.constant = constant
        self.uses = uses
        self.defined = constant is not None and constant.definition is not None
        self.implicit = 0
        self.complete = False
        self.unfinished = False
        self.strict = True
        self.leveled = False
        self.is_family = False
        self.is_clause = False
        self.family: Entry | None = None
        self.module = ""
        # Its type and its simple type, filled on first use. Most clauses of a Twelf proof are never used.
        self.lifted_type: Term | None = None
        self.simple: object = None
        self.program_type: Term | None = None

    def is_lf(self) -> bool:
        """Whether a notation without programs may mention it."""
        return True

    def is_closed(self) -> bool:
        """Whether it is a family that was declared with all its constants."""
        return False

    def runs(self) -> object:
        """What is run when a program uses it. No type depends on that, so `same_as` ignores it."""
        return None

    def drop_body(self) -> None:
        """Frees what it runs."""

    def renew(self, new: Entry) -> bool:
        """Takes over what `new` runs, which it is the same as. Says whether that was something else."""
        return False

    def same_as(self, old: Entry, budget: Budget) -> bool:
        """Whether no user could tell it from `old`, which an earlier check of the declaration gave."""
        return (
            type(self) is type(old)
            and (self.name, self.implicit, self.leveled) == (old.name, old.implicit, old.leveled)
            and (self.complete, self.unfinished, self.strict) == (old.complete, old.unfinished, old.strict)
            and (self.family, self.is_clause, self.uses) == (old.family, old.is_clause, old.uses)
            and same_constant(self.constant, old.constant, budget)
        )


@final
class DefinedEntry(Entry):
    """`is_opaque`: a family that logic programs do not unfold, as Twelf does not. `is_abbreviation`: by `%abbrev`."""

    def __init__(self, constant: core.Constant, uses: dict[core.Constant, Entry]) -> None:
        super().__init__(constant.name, constant, uses)
        self.is_opaque = False
        self.is_abbreviation = False
        self.lifted_definition: Term | None = None
        self.erased_definition: object = None

    def same_as(self, old: Entry, budget: Budget) -> bool:
        return (
            isinstance(old, DefinedEntry)
            and (self.is_opaque, self.is_abbreviation) == (old.is_opaque, old.is_abbreviation)
            and super().same_as(old, budget)
        )


class Floating(Head):
    """A variable that no binder of the text binds. `level` is the highest chop it is known to stand under.

    For a `Meta` that is its *floor*: its solution mentions no variable of a lower level from outside its context.
    """

    type: Term
    level: int
    origin: Node
    visitor: object


@final
class Free(Floating):
    """An implicit variable that the user named. It is rigid, and its raised type is closed.

    The level of one that is `fixed` is never raised. Its first `hidden` arguments only tell it from others of its
    name, as the instance of a block does for a world's parameter: they are closed, and levels ask nothing of them.
    """

    def __init__(self, name: str, type: Term, arity: int, origin: Node) -> None:
        self.name = name
        self.bit = HAS_FREE
        self.type = type
        self.arity = arity
        self.level = 0
        self.least_level = 0
        self.fixed = False
        self.hidden = 0
        self.origin = origin
        self.visitor = None


class Meta(Floating):
    """A unification variable of atomic type, always applied to one argument for each variable of `context`.

    Its type and solution mention those variables only. The last `lowered` of them came from a function type.
    When pruning replaces it, `heir` takes its place, also as a hole. For messages only, `chops` are those
    that made its context as small as it is.
    """

    def __init__(self, name: str, context: Context, type: Term, rank: int, origin: Node) -> None:
        self.name = name
        self.bit = HAS_META
        self.context = context
        self.identity = context.arguments()
        self.type = type
        self.rank = rank
        self.origin = origin
        self.level = 0
        self.lowered = 0
        self.solution: Term | None = None
        self.heir: Meta | None = None
        self.chops = NO_CHOPS
        self.visitor = None

    def occurrence(self) -> Root:
        return Root(self, self.identity, self.context.mask | HAS_META)


def raised_type(head: Floating) -> Term:
    return head.context.pis(head.type) if isinstance(head, Meta) else head.type
