"""The theorems that a proof may call, indexed by the families of their inputs and outputs, the likeliest first."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.metatheory.blocks import Block
from mlctt.metatheory.claims import ANY, ARGUMENT, INPUT, MODE, REDUCES, WORLDS, Order, Subject
from mlctt.metatheory.inquiry import Inquiry
from mlctt.metatheory.signs import parameters
from mlctt.metatheory.theory import Theory
from mlctt.metatheory.worlds import Worlds
from mlctt.prover.induction.aliases import Aliases
from mlctt.prover.induction.shapes import Shape
from mlctt.raised.lifting import family_of, type_of
from mlctt.raised.reduction import occurs
from mlctt.raised.resolution import Clause
from mlctt.raised.terms import NEVER_OCCURS, Entry, Head, Pi, bare

LIKELY: Final = 2
"""The weight of the induction hypothesis, and of a lemma that looks made for this theorem."""
_RECENT: Final = 12
_NEARBY: Final = 60


@final
class Port:
    """One argument of a lemma. It `is_index` if it is a plain term that an output's type mentions."""

    def __init__(self, lemma: Lemma, position: int, budget: Budget) -> None:
        self.lemma = lemma
        self.position = position
        self.shape = Shape(lemma.binders[position].domain, budget)
        self.is_index = lemma.binders[position].var.bit != NEVER_OCCURS and len(self.shape.indices) == 0


@final
class Lemma:
    """`premises` are the inputs that no other argument determines, and `results` are such outputs.

    `witnesses` are the variables of the other outputs, and `derivations` are the results and those of them that
    have indices. A lemma with an `order` is an induction hypothesis, and if it
    `comes_first` among mutual theorems, its measure need not shrink.
    """

    def __init__(self, mode: Subject, theory: Theory, budget: Budget) -> None:
        self.family = mode.family
        self.binders: list[Pi] = parameters(mode.family, budget)
        self.is_input = [sign == INPUT for sign in mode.signs]
        worlds = theory.known(WORLDS, mode.family)
        self.blocks: list[Entry] = [] if worlds is None else worlds.claim.blocks
        self.reduces = theory.known(REDUCES, mode.family)
        self.weight = LIKELY
        self.order: Order | None = None
        self.comes_first = False
        self.premises: list[Port] = []
        self.results: list[Port] = []
        self.derivations: list[Port] = []
        self.witnesses: set[Head] = set()
        for position, binder in enumerate(self.binders):
            if self.is_input[position]:
                if not self._occurs_in_input(position, budget):
                    self.premises.append(Port(self, position, budget))
            elif binder.var.bit == NEVER_OCCURS:
                self.results.append(Port(self, position, budget))
            else:
                self.witnesses.add(binder.var)
                if len(Shape(binder.domain, budget).indices) > 0:
                    self.derivations.append(Port(self, position, budget))
        self.derivations.extend(self.results)
        self._takes_derivation = any(len(port.shape.indices) > 0 for port in self.premises)

    def backward_weight(self) -> int:
        """One that takes only terms, or a contradiction, leaves little to search for, however old it is."""
        return self.weight if self._takes_derivation else LIKELY

    def _occurs_in_input(self, position: int, budget: Budget) -> bool:
        var = self.binders[position].var
        for later in range(position + 1, len(self.binders)):
            if self.is_input[later] and occurs(var, self.binders[later].domain, budget):
                return True
        return False


def measured(order: Order | None) -> list[int]:
    """The positions of the arguments that an order compares."""
    if order is None:
        return []
    if len(order.parts) == 0:
        return [order.position] if order.kind == ARGUMENT else []
    return [position for part in order.parts for position in measured(part)]


@final
class Library:
    """What a clause of `subject`, which is of a `%total`, may use. `theorems` are the earlier ones, oldest first.

    `theory` holds at that directive. Only what has a name where the clause will stand is used.
    """

    def __init__(
        self, subject: Subject, theorems: list[Entry], theory: Theory, aliases: Aliases, budget: Budget
    ) -> None:
        self.theory = theory
        self.aliases = aliases
        self.scope = aliases.scope
        self.budget = budget
        mode = theory.known(MODE, subject.family)
        assert mode is not None
        self.theorem = Lemma(mode, theory, budget)
        self.theorem.order = subject.order
        worlds = theory.known(WORLDS, subject.family)
        inquiry = self.inquiry = Inquiry(theory, subject.family, budget)
        self.world: list[Block] = [] if worlds is None else inquiry.world(worlds)
        self._worlds = Worlds(inquiry, self.world)
        self._consumers: dict[Entry, list[Port]] = {}
        self._producers: dict[Entry, list[Port]] = {}
        self._constructors: dict[Entry, list[Clause]] = {}
        self._is_callable: dict[Entry, bool] = {}
        self._checked_consumers: dict[Entry, list[Port]] = {}
        self._checked_producers: dict[Entry, list[Port]] = {}
        lemmas = self._hypotheses(subject) + self._lemmas(subject, theorems)
        lemmas.sort(key=lambda lemma: lemma.weight)
        self._by_family = {lemma.family: lemma for lemma in lemmas}
        for lemma in lemmas:
            for port in self._triggers(lemma):
                _file(port, self._consumers)
        lemmas.sort(key=lambda lemma: lemma.backward_weight())
        for lemma in lemmas:
            for port in lemma.derivations:
                _file(port, self._producers)

    def lemma(self, family: Entry) -> Lemma | None:
        return self._by_family.get(family)

    def consumers(self, family: Entry) -> list[Port]:
        """The inputs of this family from which a call is worth starting."""
        return self._callable(family, self._consumers, self._checked_consumers)

    def producers(self, family: Entry) -> list[Port]:
        return self._callable(family, self._producers, self._checked_producers)

    def constructors(self, family: Entry) -> list[Clause]:
        """Definitions too, and those with the fewest premises first."""
        clauses = self._constructors.get(family)
        if clauses is None:
            entries = [entry for entry in self.scope.clauses(family) if entry.complete and self.has_name(entry)]
            clauses = [Clause(entry, type_of(entry), self.budget) for entry in entries]
            clauses.sort(key=lambda clause: len(clause.premises))
            self._constructors[family] = clauses
        return clauses

    def has_name(self, entry: Entry) -> bool:
        return self.aliases.has_name(entry) and not self.aliases.is_alias(entry)

    def _callable(self, family: Entry, index: dict[Entry, list[Port]], checked: dict[Entry, list[Port]]) -> list[Port]:
        ports = checked.get(family)
        if ports is None:
            ports = checked[family] = [port for port in index.get(family, []) if self._may_call(port.lemma)]
        return ports

    def _may_call(self, lemma: Lemma) -> bool:
        may_call = self._is_callable.get(lemma.family)
        if may_call is None:
            has_name = self.has_name(lemma.family) or self.aliases.had_name(lemma.family)
            may_call = has_name and self._holds_here(lemma)
            self._is_callable[lemma.family] = may_call
        return may_call

    def _holds_here(self, lemma: Lemma) -> bool:
        """Whether its world allows every context of the theorem's."""
        worlds = self.theory.known(WORLDS, lemma.family)
        return worlds is not None and self._worlds.unserved(worlds, 0) is None

    def _hypotheses(self, subject: Subject) -> list[Lemma]:
        found: list[Lemma] = []
        comes_first = True
        for other in subject.claim.subjects:
            comes_first = comes_first and other is not subject
            lemma = self.theorem if other is subject else self._lemma(other.family)
            if lemma is not None and (comes_first or len(measured(other.order)) > 0):
                lemma.order = other.order
                lemma.comes_first = comes_first
                found.insert(0 if other is subject else len(found), lemma)
        return found

    def _lemmas(self, subject: Subject, theorems: list[Entry]) -> list[Lemma]:
        """Newest first. People state a lemma just before they need it, and a theorem's cases use the same ones."""
        own = [other.family for other in subject.claim.subjects]
        called_here = self._called_by(own)
        called_lately = self._called_by(theorems[-_RECENT:])
        found: list[Lemma] = []
        for age, family in enumerate(reversed(theorems)):
            lemma = None if family in own else self._lemma(family)
            if lemma is None:
                continue
            if family in called_here or age < 2 or (age < _RECENT and family not in called_lately):
                lemma.weight = LIKELY
            elif age < _RECENT or family in called_lately:
                lemma.weight = LIKELY + 1
            else:
                lemma.weight = LIKELY + (2 if age < _NEARBY else 3)
            found.append(lemma)
        return found

    def _called_by(self, families: list[Entry]) -> set[Entry]:
        called: set[Entry] = set()
        for family in families:
            for clause in self.theory.constants(family):
                for binder in Shape(type_of(clause), self.budget).binders[clause.implicit :]:
                    callee = family_of(binder.domain)
                    if callee is not None and callee is not family:
                        called.add(callee)
        return called

    def _lemma(self, family: Entry) -> Lemma | None:
        mode = self.theory.known(MODE, family)
        if mode is None or mode.claim.broken or ANY in mode.signs or family_of(bare(family)) is not family:
            return None
        return Lemma(mode, self.theory, self.budget)

    def _triggers(self, lemma: Lemma) -> list[Port]:
        """The derivations among its premises; or else, if it finds something new, the first term."""
        ports = [port for port in lemma.premises if len(port.shape.indices) > 0]
        taken = [port.position for port in ports]
        ports.extend(
            [Port(lemma, position, self.budget) for position in measured(lemma.order) if position not in taken]
        )
        if len(ports) == 0 and len(lemma.witnesses) > 0:
            return lemma.premises[:1]
        return ports


def _file(port: Port, index: dict[Entry, list[Port]]) -> None:
    family = port.shape.family
    if family is not None:
        index.setdefault(family, []).append(port)
