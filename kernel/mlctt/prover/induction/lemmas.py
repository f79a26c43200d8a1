"""The theorems that a proof may call, indexed by the families of their inputs and outputs, the likeliest first."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.inductive.blocks import WorldBlock
from mlctt.inductive.inspection import parameters
from mlctt.metatheory.claims import ANY, ARGUMENT, INPUT, MODE, REDUCES, WORLDS, InductionOrder, Subject
from mlctt.metatheory.clauses.worlds import Worlds
from mlctt.metatheory.theory import Theory
from mlctt.metatheory.verification import Verification
from mlctt.prover.forward import LIKELY
from mlctt.prover.induction.aliases import Aliases
from mlctt.prover.induction.precedents import Precedents
from mlctt.prover.shapes import Shape
from mlctt.raised.lifting import family_of, type_of
from mlctt.raised.reduction import occurs
from mlctt.raised.terms import NEVER_OCCURS, Entry, Head, Pi, bare
from mlctt.signature.entries import BlockEntry
from mlctt.signature.resolution import Clause

_UNLIKELY: Final = LIKELY + 3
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
        self.blocks = [it for it in ([] if worlds is None else worlds.claim.blocks) if isinstance(it, BlockEntry)]
        self.reduces = theory.known(REDUCES, mode.family)
        self.weight = LIKELY
        self.order: InductionOrder | None = None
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
        self.takes_derivation = any(len(port.shape.indices) > 0 for port in self.premises)

    def _occurs_in_input(self, position: int, budget: Budget) -> bool:
        var = self.binders[position].var
        later = [at for at in range(position + 1, len(self.binders)) if self.is_input[at]]
        return any(occurs(var, self.binders[at].domain, budget) for at in later)


def measured(order: InductionOrder | None) -> list[int]:
    """The positions of the arguments that an order compares."""
    if order is None:
        return []
    if len(order.parts) == 0:
        return [order.position] if order.kind == ARGUMENT else []
    return [position for part in order.parts for position in measured(part)]


@final
class Catalogue:
    """`theorems`, oldest first, by the families of their arguments. It serves one library after another."""

    def __init__(self) -> None:
        self.theorems: list[Entry] = []
        self.lemmas: dict[Entry, Lemma] = {}
        self.consumers: dict[Entry, list[Port]] = {}
        self.producers: dict[Entry, list[Port]] = {}
        self._weighed: list[Lemma] = []

    def update(self, theorems: list[Entry], theory: Theory, budget: Budget) -> None:
        """It takes what it knows of a theorem to hold still."""
        if theorems[: len(self.theorems)] != self.theorems:
            self.theorems, self.lemmas, self.consumers, self.producers = [], {}, {}, {}
        for family in theorems[len(self.theorems) :]:
            lemma = _lemma_of(family, theory, budget)
            if lemma is not None:
                lemma.weight = _UNLIKELY
                _file(_triggers(lemma, budget), self.consumers)
                _file(lemma.derivations, self.producers)
                self.lemmas[family] = lemma
            self.theorems.append(family)

    def weigh(self, weights: dict[Entry, int]) -> None:
        """All the others are unlikely."""
        for lemma in self._weighed:
            lemma.weight = _UNLIKELY
        self._weighed = [self.lemmas[family] for family in weights if family in self.lemmas]
        for lemma in self._weighed:
            lemma.weight = weights[lemma.family]


@final
class Library:
    """What a clause of `subject`, which is of a `%total`, may use. The `catalogue` has the earlier theorems.

    `theory` holds at that directive. Only what has a name where the clause will stand is used.
    """

    def __init__(
        self, subject: Subject, catalogue: Catalogue, theory: Theory, aliases: Aliases, budget: Budget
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
        check = self.check = Verification(theory, subject.family, budget)
        self.world: list[WorldBlock] = [] if worlds is None else check.world(worlds)
        self._worlds = Worlds(check, self.world)
        self._constructors: dict[Entry, list[Clause]] = {}
        self._is_callable: dict[Entry, bool] = {}
        self._consumers: dict[Entry, list[Port]] = {}
        self._producers: dict[Entry, list[Port]] = {}
        self.precedents: Precedents | None = None
        self._catalogue = catalogue
        self._own = {other.family for other in subject.claim.subjects}
        self._hypotheses = self._hypotheses_of(subject)
        catalogue.weigh(self._weights(catalogue.theorems))

    def follow_precedents(self) -> None:
        """Call it before any search. It reads many clauses, so it is for a case that has resisted."""
        own = [self.theorem.family, *[lemma.family for lemma in self._hypotheses if lemma is not self.theorem]]
        self.precedents = Precedents(own, self._catalogue.theorems, self.theory, self.budget)

    def is_guided(self) -> bool:
        return self.precedents is not None

    def weight(self, lemma: Lemma) -> int:
        precedents = self.precedents
        if precedents is None or lemma.weight == LIKELY:
            return lemma.weight
        return precedents.weights.get(lemma.family, _UNLIKELY + 1)

    def backward_weight(self, lemma: Lemma) -> int:
        """One that takes only terms, or a contradiction, leaves little to search for, however old it is."""
        return self.weight(lemma) if lemma.takes_derivation else LIKELY

    def lemma(self, family: Entry) -> Lemma | None:
        if family in self._own:
            return next((lemma for lemma in self._hypotheses if lemma.family is family), None)
        return self._catalogue.lemmas.get(family)

    def consumers(self, family: Entry) -> list[Port]:
        """The inputs of this family from which a call is worth starting. Ask `may_call` before making it."""
        ports = self._consumers.get(family)
        if ports is None:
            own = [port for lemma in self._hypotheses for port in _triggers(lemma, self.budget)]
            ports = self._consumers[family] = self._by_weight(family, own, self._catalogue.consumers)
        return ports

    def producers(self, family: Entry) -> list[Port]:
        ports = self._producers.get(family)
        if ports is None:
            own = [port for lemma in self._hypotheses for port in lemma.derivations]
            ports = self._producers[family] = self._by_weight(family, own, self._catalogue.producers)
            ports.sort(key=lambda port: self.backward_weight(port.lemma))
        return ports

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

    def may_call(self, lemma: Lemma) -> bool:
        """It is asked last, since most lemmas fail a cheaper test."""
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

    def _hypotheses_of(self, subject: Subject) -> list[Lemma]:
        found: list[Lemma] = []
        comes_first = True
        for other in subject.claim.subjects:
            comes_first = comes_first and other is not subject
            lemma = self.theorem if other is subject else _lemma_of(other.family, self.theory, self.budget)
            if lemma is not None and (comes_first or len(measured(other.order)) > 0):
                lemma.order = other.order
                lemma.comes_first = comes_first
                found.insert(0 if other is subject else len(found), lemma)
        return found

    def _by_weight(self, family: Entry, own: list[Port], index: dict[Entry, list[Port]]) -> list[Port]:
        """Of one weight, the induction hypotheses and then the newest come first."""
        ports = [port for port in own if port.shape.family is family]
        ports.extend([port for port in reversed(index.get(family, [])) if port.lemma.family not in self._own])
        ports.sort(key=lambda port: self.weight(port.lemma))
        return ports

    def _weights(self, theorems: list[Entry]) -> dict[Entry, int]:
        """People state a lemma just before they need it, and a theorem's cases use the same ones."""
        called_lately = self._called_by(theorems[-_RECENT:])
        weights = dict.fromkeys(called_lately, LIKELY + 1)
        for age, family in enumerate(reversed(theorems[-_NEARBY:])):
            if age < 2 or (age < _RECENT and family not in called_lately):
                weights[family] = LIKELY
            elif family not in called_lately:
                weights[family] = LIKELY + 2
        for family in self._called_by(list(self._own)):
            weights[family] = LIKELY
        return weights

    def _called_by(self, families: list[Entry]) -> set[Entry]:
        called: set[Entry] = set()
        for family in families:
            for clause in self.theory.constants(family):
                for binder in Shape(type_of(clause), self.budget).binders[clause.implicit :]:
                    callee = family_of(binder.domain)
                    if callee is not None and callee is not family:
                        called.add(callee)
        return called


def _lemma_of(family: Entry, theory: Theory, budget: Budget) -> Lemma | None:
    mode = theory.known(MODE, family)
    if mode is None or mode.claim.broken or ANY in mode.signs or family_of(bare(family)) is not family:
        return None
    return Lemma(mode, theory, budget)


def _triggers(lemma: Lemma, budget: Budget) -> list[Port]:
    """The derivations among its premises; or else, if it finds something new, the first term."""
    ports = [port for port in lemma.premises if len(port.shape.indices) > 0]
    taken = [port.position for port in ports]
    ports.extend([Port(lemma, position, budget) for position in measured(lemma.order) if position not in taken])
    if len(ports) == 0 and len(lemma.witnesses) > 0:
        return lemma.premises[:1]
    return ports


def _file(ports: list[Port], index: dict[Entry, list[Port]]) -> None:
    """An index is read from its end."""
    for port in reversed(ports):
        family = port.shape.family
        if family is not None:
            index.setdefault(family, []).append(port)
