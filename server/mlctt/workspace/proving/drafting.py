"""Conjectures as theorems that are in no file yet. One that is proved joins the lemmas that the next proof may call."""

from dataclasses import dataclass, field, replace
from itertools import count
from typing import Final

from mlctt.check.declaration import Checked, check_declaration
from mlctt.core.budget import Budget
from mlctt.inductive.families import NEVER
from mlctt.metatheory.claims import Claim, Subject
from mlctt.metatheory.verify import verify_claim
from mlctt.prover.amended import new_dependency
from mlctt.prover.conjectures.sequent import Free, Sequent
from mlctt.prover.conjectures.statement import Statement, state
from mlctt.prover.drafts import DraftScope, DraftTheory
from mlctt.prover.forward import LIKELY
from mlctt.prover.induction.lemmas import Catalogue, Library
from mlctt.prover.stubs import block_without
from mlctt.report.declarations import Options
from mlctt.signature.scope import Entry
from mlctt.workspace.proving.cases import CaseProver, Written
from mlctt.workspace.proving.judge import Setting, errors_in
from mlctt.workspace.runtime import Poll

STAND_IN: Final = "lemma-of-the-prover-"
"""With a number and a dash, it names a lemma or its block until that is written."""


@dataclass(eq=False)
class Draft:
    """`sequent` as a theorem, by induction on the input `measure` if it has one. `blocks` are those of its world, each
    with its definition if it is the lemma's own.
    """

    name: str
    sequent: Sequent
    statement: Statement
    measure: str
    blocks: dict[str, str]
    prover: CaseProver
    clauses: list[Written] = field(default_factory=list)
    is_absurd: bool = False

    @property
    def family(self) -> Entry:
        return self.prover.setting.subject.family


def opening(name: str, statement: Statement) -> list[str]:
    modes = [f"+{it}" for it in statement.inputs] + [f"-{it}" for it in statement.outputs]
    return [f"{name} : {statement.kind}.", f"%mode {name} {' '.join(modes)}."]


def closing(name: str, statement: Statement, measure: str, blocks: dict[str, str]) -> list[str]:
    arguments = statement.inputs + statement.outputs
    return [
        *(f"%block {block} : {definition}." for block, definition in blocks.items() if definition),
        f"%worlds ({' | '.join(blocks)}) ({name}{' _' * len(arguments)}).",
        f"%total {measure or '{}'} ({name} {' '.join(it if it == measure else '_' for it in arguments)}).",
    ]


class Drafts:
    """For the theorem of `owner`, whose clauses it lets call the lemmas that are `proved`."""

    def __init__(self, owner: CaseProver, poll: Poll) -> None:
        self._owner = owner
        self._poll = poll
        self._numbers = count()
        self.proved: list[Draft] = []
        self.scope, self.theory = DraftScope(owner.setting.scope), DraftTheory(owner.setting.theory)
        known = owner.setting.catalogue
        self._catalogue = Catalogue()
        self._catalogue.lemmas = known.lemmas.copy()
        self._catalogue.consumers, self._catalogue.producers = known.consumers.copy(), known.producers.copy()
        owner.library.aliases.scope = self.scope
        owner.move_to(replace(owner.setting, scope=self.scope, theory=self.theory), owner.library)

    def library(self, subject: Subject) -> Library:
        """With all that is proved by now. Its catalogue lists no theorems, so the weights stay the owner's."""
        view = Catalogue()
        known = self._catalogue
        view.lemmas, view.consumers, view.producers = known.lemmas, known.consumers, known.producers
        return Library(subject, view, self.theory, self._owner.library.aliases, self._owner.budget)

    def declare(self, sequent: Sequent, measure: Free | None) -> Draft | None:
        """`None` if it cannot be stated here."""
        owner, name = self._owner, f"{STAND_IN}{next(self._numbers)}-"
        for is_explicit in (False, True):
            statement = state(sequent, owner.library.aliases, owner.setting.notation, is_explicit)
            checked = None if statement is None else self._check(opening(name, statement)[0])
            if statement is not None and checked is not None:
                family = checked.exports[0][1].entry
                if not family.complete or new_dependency(family, [family], self._theory_with(family)):
                    return None
                order = "" if measure is None else statement.inputs[statement.subjects.index(measure)]
                blocks = self._blocks(name, family)
                claims = self._claims(opening(name, statement)[1:] + closing(name, statement, order, blocks))
                if claims:
                    return Draft(name, sequent, statement, order, blocks, self._prover(claims))
        return None

    def admit(self, draft: Draft) -> bool:
        """Says whether its clauses pass every check."""
        entries = [clause.entry for clause in draft.clauses]
        if any(verdict.faults or verdict.doubtful for verdict in draft.prover.judge.verdicts(entries)):
            return False
        for entry in entries:
            self.theory.declare(entry)
        draft.prover.judge.removed = entries
        own, known = Catalogue(), self._catalogue
        own.update([draft.family], self.theory, self._owner.budget)
        for lemma in own.lemmas.values():
            lemma.weight = LIKELY
            if not lemma.witnesses and any(port.is_index for port in lemma.premises):
                own.consumers = {}  # Only a goal can tell what such an input should be.
        known.lemmas.update(own.lemmas)
        for index, more in ((known.consumers, own.consumers), (known.producers, own.producers)):
            for family, ports in more.items():
                index[family] = index.get(family, []) + ports
        self.proved.append(draft)
        return True

    def called_by(self, clauses: list[Written]) -> list[Draft]:
        """Directly or not, each after those that it calls."""
        called = {premise.family for clause in clauses for premise in clause.proof.premises}
        for draft in reversed(self.proved):
            if draft.family in called:
                called.update(premise.family for clause in draft.clauses for premise in clause.proof.premises)
        return [draft for draft in self.proved if draft.family in called]

    def _theory_with(self, family: Entry) -> DraftTheory:
        self.theory.declare(family)
        return self.theory

    def _check(self, text: str) -> Checked | None:
        checked = check_declaration(self._owner.setting.notation.parse(text), self.scope, Options(), self._poll)
        if errors_in(checked):
            return None
        self.scope.declare(checked.exports)
        return checked

    def _claims(self, directives: list[str]) -> list[Claim]:
        """Nothing if one has an error, or if the mode does not suit the statement."""
        claims = []
        for text in directives:
            checked = self._check(text)
            if checked is None:
                return []
            if checked.claim is not None:
                self.theory.claim(checked.claim)
                claims.append(checked.claim)
        return [] if verify_claim(claims[0], self.theory, Budget(self._poll)).faults else claims

    def _blocks(self, name: str, family: Entry) -> dict[str, str]:
        """The theorem's, unless none can matter. One that has a case of the theorem is declared anew without it."""
        library, setting = self._owner.library, self._owner.setting
        own = [subject.family for subject in setting.subject.claim.subjects]
        parameters = [it for block in library.world for it in block.families]
        if all(self.theory.least_level(it, family) == NEVER for it in parameters):
            return {}
        blocks = {}
        for block in library.world:
            if set(own).isdisjoint(block.families) and library.has_name(block.entry):
                blocks[block.entry.name] = ""
            elif not set(block.families) <= set(own):
                blocks[f"{name}-{block.entry.name}"] = block_without(block, own, self.scope, setting.notation)
        return blocks

    def _prover(self, claims: list[Claim]) -> CaseProver:
        subject = claims[-1].subjects[0]
        setting: Setting = replace(self._owner.setting, subject=subject, claims=claims, earlier=())
        return self._owner.beside(setting, self.library(subject))
