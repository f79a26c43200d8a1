"""What `%total`, `%reduces` and `%unique` state, in the kernel's terms."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.clauses.certificates import EQUAL, Block, Relation, Statement
from mlctt.core.errors import KernelError
from mlctt.core.goals.subordination import Subordination
from mlctt.core.goals.terms import have_one_shape, quantified, telescope
from mlctt.core.goals.variables import Goal
from mlctt.core.raising import raised
from mlctt.core.terms import TYPE, Apply, Constant, Declaration, Pi, Renaming, Term
from mlctt.inductive.inspection import parameters
from mlctt.metatheory.claims import INPUT, MODE, REDUCES, TOTAL, UNIQUE_OUTPUT, WORLDS, Subject
from mlctt.metatheory.clauses.orders import relations
from mlctt.metatheory.theory import Theory
from mlctt.raised.lifting import family_of
from mlctt.raised.terms import Entry
from mlctt.signature.entries import BlockEntry

_ABSENT: Final = -1


class Unstated(Exception):
    """A directive that a statement needs is missing or broken, which has its error elsewhere."""


@final
class Restriction:
    """A `block` with only the binders at the positions `kept` of its `entry`. `families` has those of all binders."""

    def __init__(self, entry: BlockEntry, block: Block, kept: list[int], families: list[Entry | None]) -> None:
        self.entry = entry
        self.block = block
        self.kept = kept
        self.families = families


@final
class Lemma:
    """The `statement` of one `kind` of claim about a `family`. `order` has the family's arguments as that binds them.

    Its world has only what is subordinate to the family, so that a call need not assume the rest.
    """

    def __init__(
        self, kind: str, subject: Subject, statement: Statement, world: list[Restriction], order: list[int]
    ) -> None:
        self.kind = kind
        self.subject = subject
        self.family = subject.family
        self.statement = statement
        self.world = world
        self.order = order

    def assume(self) -> None:
        self.statement.trusts = frozenset([self.statement.name])


Established = dict[tuple[str, Subject], Lemma]
"""By the kind of claim and its subject."""


def constant_of(entry: Entry, budget: Budget) -> Constant:
    if entry.constant is None:
        raise Unstated(f"`{entry.name}` is broken")
    return raised(entry.constant, budget)


@final
class Statements:
    """As they hold in a `theory`. Those that are `established` were proved before, and others are made anew."""

    def __init__(self, theory: Theory, established: Established, budget: Budget) -> None:
        self.theory = theory
        self.established = established
        self.budget = budget
        self.goal = Goal([], Subordination(lambda family: [], [], budget))
        self.families = theory.families()
        self._entries = self.families.entries
        self._declared: dict[Constant, list[Constant]] = {}

    def lemma(self, kind: str, subject: Subject, more: tuple[Restriction, ...] = ()) -> Lemma:
        """In its own world, and with `more` blocks."""
        family = subject.family
        worlds, signed = (
            self.theory.known(WORLDS, family),
            self.theory.known(MODE, family) if kind == TOTAL else subject,
        )
        if worlds is None or signed is None or worlds.claim.broken or signed.claim.broken:
            raise Unstated(f"the %mode or %worlds of `{family.name}` is missing or broken")
        own = telescope(constant_of(family, self.budget).classifier, self.budget)[0]
        signs, count = signed.signs, len(own)
        inputs = list(range(count)) if kind == REDUCES else [at for at in range(count) if signs[at] == INPUT]
        others = [] if kind == REDUCES else [at for at in range(count) if signs[at] != INPUT]
        alternatives: list[list[Relation]] = [[]]
        if kind == REDUCES:
            assert subject.order is not None and subject.bound is not None
            alternatives = relations(subject.order, subject.claim.relation, subject.bound)
            for it in [relation for alternative in alternatives for relation in alternative if relation.sign == EQUAL]:
                if not have_one_shape(own[it.left].type, own[it.right].type, False, self.budget):
                    raise Unstated(f"the %reduces of `{family.name}` equates terms of different types")
        elif kind != TOTAL:
            unique = [len(inputs) + others.index(at) for at in others if signs[at] == UNIQUE_OUTPUT]
            alternatives = [[Relation(at, EQUAL, at + len(others) + 1) for at in unique]]
        if signed.kind is None:
            signed.kind = self._kind(family, inputs, others, 1 if kind in (TOTAL, REDUCES) else 2)
        world = [*self.world(worlds, family), *more]
        given = len(inputs) if kind == TOTAL else signed.kind[1]
        name = family.name if kind == TOTAL else f"{kind} {family.name}"
        statement = Statement(name, [it.block for it in world], signed.kind[0], given, alternatives)
        return Lemma(kind, subject, statement, world, inputs + others)

    def _kind(self, family: Entry, inputs: list[int], others: list[int], copies: int) -> tuple[Term, int]:
        """The inputs, and then for each copy the other arguments and a derivation. With the count of all."""
        head = constant_of(family, self.budget)
        own = telescope(head.classifier, self.budget)[0]
        places = [_ABSENT] * len(own)
        binders: list[Declaration] = []
        for copy in range(copies):
            for at in others if copy > 0 else inputs + others:
                images = [_ABSENT if it < 0 else len(binders) - 1 - it for it in reversed(places[:at])]
                type = self.goal.rename(own[at].type, images, 0, None, False)
                if type is None:
                    raise KernelError(f"the type of an input of `{family.name}` has an output")
                places[at] = len(binders)
                binders.append(Declaration(own[at].name, 0, type, (), own[at].floor))
            spine: list[Term] = [Renaming(0, len(binders) - 1 - place) for place in places]
            binders.append(Declaration("", 0, Apply(head, tuple(spine))))
        return quantified(binders, TYPE), len(binders)

    def world(self, worlds: Subject, family: Entry | None) -> list[Restriction]:
        """Without a `family`, as it is declared."""
        found: list[Restriction] = []
        for entry in worlds.claim.blocks:
            assert isinstance(entry, BlockEntry)
            whole = self._restriction(entry, ())
            if whole is not None and family is not None:
                binders = telescope(whole.block.kind, self.budget)[0]
                places = range(entry.some, len(binders))
                matters = [self.theory.least_level(whole.families[at], family) <= binders[at].floor for at in places]
                whole = self._restriction(entry, (False,) * entry.some + tuple(matters))
            if whole is not None and whole not in found:
                found.append(whole)
        return found

    def _restriction(self, entry: BlockEntry, matters: tuple[bool, ...]) -> Restriction | None:
        """With the binders that matter, or all, and those that their types mention."""
        if matters not in entry.restrictions:
            if entry.schema is None:
                raise Unstated(f"`{entry.name}` is broken")
            binders = telescope(constant_of(entry.schema, self.budget).classifier, self.budget)[0]
            kind: Term = TYPE
            kept: list[int] = []
            for at in range(len(binders) - 1, -1, -1):
                is_dropped = len(matters) > 0 and not matters[at]
                rest = self.goal.rename(kind, [_ABSENT, *range(kind.reach)], 0, None, False) if is_dropped else None
                if rest is None:
                    kept.insert(0, at)
                kind = rest or Pi(binders[at], kind)
            some = len([at for at in kept if at < entry.some])
            families = [family_of(binder.domain) for binder in parameters(entry.schema, self.budget)]
            restriction = Restriction(entry, Block(entry.name, kind, some), kept, families)
            twins = [it for it in entry.restrictions.values() if isinstance(it, Restriction) and it.kept == kept]
            entry.restrictions[matters] = None if some == len(kept) else [*twins, restriction][0]
        found = entry.restrictions[matters]
        return found if isinstance(found, Restriction) else None

    def note_lemma(self, lemma: Lemma) -> None:
        self.note(lemma.family)
        self.note_world(lemma.world)

    def note_world(self, world: list[Restriction]) -> None:
        for it in world:
            assert it.entry.schema is not None
            self.note(it.entry.schema)

    def note(self, entry: Entry) -> None:
        """The kernel may ask for the constants of any family that it mentions."""
        for constant, used in entry.uses.items():
            if used.is_family:
                self._note_family(raised(constant, self.budget), used)
        if entry.is_family:
            self._note_family(constant_of(entry, self.budget), entry)

    def _note_family(self, constant: Constant, entry: Entry) -> None:
        if constant not in self._entries:
            self._entries[constant] = entry
            self.note(entry)

    def entry_of(self, family: Constant) -> Entry:
        if family not in self._entries:
            raise KernelError(f"the family `{family.name}` is not known")
        return self._entries[family]

    def declared(self, family: Constant) -> list[Constant]:
        found = self._declared.get(family)
        if found is None:
            entries, kept = self.theory.constructors(self.entry_of(family)), self.families.constants.get(family)
            if kept is None or kept[0] != entries:
                usable = [entry for entry in entries if entry.constant is not None and not entry.defined]
                for entry in usable:
                    self.note(entry)
                kept = self.families.constants[family] = entries, [constant_of(it, self.budget) for it in usable]
            found = self._declared[family] = kept[1]
        return found
