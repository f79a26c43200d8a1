"""The use of a lemma on a premise: which statement, under which assumptions, and why its world allows those."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from mlctt.core.clauses.certificates import BlockInstance, Call, Induction
from mlctt.core.clauses.checker import Proof
from mlctt.core.errors import KernelError
from mlctt.core.goals.terms import CHOPPED, chopped, family_of, telescope
from mlctt.core.terms import Apply, Declaration, Renaming, Term
from mlctt.metatheory.certifying.instances import Reading
from mlctt.metatheory.certifying.matching import OPEN, Values
from mlctt.metatheory.certifying.statements import Lemma, Restriction, Statements, Unstated
from mlctt.metatheory.claims import UNIQUE, Subject
from mlctt.metatheory.verification import Verification
from mlctt.raised.terms import Entry


@final
class Premise:
    """The type of the binder at `position` of a clause: ΠΦ. a `args`, with Φ as `binders`."""

    def __init__(self, values: Values, position: int) -> None:
        self.position = position
        self.floor = values.binders[position].floor
        self.binders, target = telescope(values.binders[position].type, values.budget)
        assert isinstance(target, Apply)
        self.family = target.constant
        self.args = target.spine


@final
class Assumptions:
    """Those of a premise that a call `kept`. Terms move between all the premise's binders and these."""

    def __init__(self, proof: Proof, count: int, kept: list[int]) -> None:
        self.goal = proof.goal
        self.count = count
        self.kept = kept
        self.context: list[Declaration] = []

    def strengthened(self, term: Term, depth: int) -> Term:
        """From under the first `depth` binders."""
        if len(self.kept) == self.count:
            return term
        kept = [at for at in self.kept if at < depth]
        images = [len(kept) - 1 - kept.index(at) if at in kept else -1 for at in range(depth - 1, -1, -1)]
        renamed = self.goal.rename(term, images, 0, None, False)
        if renamed is None:
            raise KernelError("an assumption that cannot matter occurs")
        return renamed

    def weakened(self, term: Term) -> Term:
        if len(self.kept) == self.count:
            return term
        return self.goal.rename(term, [self.count - 1 - at for at in reversed(self.kept)], 0, None, False) or OPEN


@final
class Calls:
    """For the proofs of one `group` of lemmas. `used` collects the others. Those are taken as they are claimed, unless
    the statements have them established: whoever asked for the proof must see to that.

    `prove` proves another group. `guessed` names a variable of an assumption that had no value yet at its call.
    Only an export `keeps_steps` in the `inductions`: a live check needs no more than the kernel's answer.
    """

    def __init__(
        self,
        check: Verification,
        statements: Statements,
        group: list[Lemma],
        prove: Callable[[Calls], None],
        keeps_steps: bool,
    ) -> None:
        self.check = check
        self.prove = prove
        self.keeps_steps = keeps_steps
        self.guessed = ""
        self.inductions: list[Induction] = []
        self.statements = statements
        self.budget = statements.budget
        self.group = group
        self.used: list[Lemma] = []
        self.assumed: list[Lemma] = []
        self._lemmas: dict[tuple[str, Subject], Lemma] = {(it.kind, it.subject): it for it in group}

    def lemma(self, kind: str, family: Entry) -> Lemma:
        subject = self.check.theory.known(kind, family)
        if subject is None or subject.claim.broken:
            raise Unstated(f"`{family.name}` has no {kind}")
        lemma = self._lemmas.get((kind, subject))
        if lemma is None:
            lemma = self.statements.established.get((kind, subject))
            if lemma is None:
                lemma = self.statements.lemma(kind, subject)
                lemma.assume()
                self.assumed.append(lemma)
            self.statements.note_lemma(lemma)
            self._lemmas[kind, subject] = lemma
            self.used.append(lemma)
        return lemma

    def unique(self, proof: Proof, world: list[Restriction], family: Entry) -> Lemma:
        """`%unique` holds among other parameters too, but must then be proved again."""
        lemma = self.lemma(UNIQUE, family)
        more = tuple([it for it in world if it not in lemma.world and not self._serves(proof, lemma, it)])
        if len(more) > 0:
            group = [self.statements.lemma(UNIQUE, subject, more) for subject in lemma.subject.claim.subjects]
            calls = Calls(self.check, self.statements, group, self.prove, self.keeps_steps)
            self.prove(calls)
            self.inductions.extend(calls.inductions)
            self.assumed.extend(calls.assumed)
            self._lemmas.update({(UNIQUE, it.subject): it for it in group})
        return self.lemma(UNIQUE, family)

    def _serves(self, proof: Proof, lemma: Lemma, block: Restriction) -> bool:
        try:
            self._read(proof, lemma, telescope(block.block.kind, self.budget)[0], block.block.some)
        except KernelError:
            return False
        return True

    def kept(self, proof: Proof, premise: Premise, lemma: Lemma) -> Assumptions:
        """Those that can matter to the lemma, and those that their types mention."""
        count = len(premise.binders)
        kept: list[int] = []
        for at in range(count - 1, -1, -1):
            if self._matters(premise.binders[at], lemma) or any(self._mentions(proof, premise, it, at) for it in kept):
                kept.insert(0, at)
        return Assumptions(proof, count, kept)

    def _mentions(self, proof: Proof, premise: Premise, later: int, earlier: int) -> bool:
        type = premise.binders[later].type
        images = [-1 if index == later - 1 - earlier else index for index in range(type.reach)]
        return proof.goal.rename(type, images, 0, None, False) is None

    def _matters(self, binder: Declaration, lemma: Lemma) -> bool:
        if binder.floor == CHOPPED:
            return False
        family = self.statements.entry_of(family_of(binder.type, self.budget))
        return self.check.theory.least_level(family, lemma.family) <= binder.floor

    def call(
        self,
        proof: Proof,
        world: list[Restriction],
        lemma: Lemma,
        floor: int,
        context: list[Declaration],
        inputs: list[Term],
    ) -> Call:
        """From a proof in `world`. Its paths are left to the caller."""
        instances = [self._read(proof, lemma, context, 0)]
        is_served = (lemma.statement, floor) in proof.served
        for it in world:
            if is_served or (floor == 0 and it in lemma.world):
                instances.append([])
            else:
                binders = chopped(telescope(it.block.kind, self.budget)[0], floor)
                instances.append(_as_itself(it, binders, lemma) or self._read(proof, lemma, binders, it.block.some))
        return Call(lemma.statement, floor, context, inputs, instances, [])

    def _read(self, proof: Proof, lemma: Lemma, context: list[Declaration], first: int) -> list[BlockInstance]:
        if len(context) == 0:
            return []
        matters = [at >= first and self._matters(context[at], lemma) for at in range(len(context))]
        return Reading(self.check, proof.goal, lemma, context, matters).instances(first)


def _as_itself(block: Restriction, binders: list[Declaration], lemma: Lemma) -> list[BlockInstance]:
    """Where the lemma has less of the same block. Matching could not tell a `some` variable that stands as `F z`."""
    for number, other in enumerate(lemma.world):
        if other.entry is block.entry and all(at in block.kept for at in other.kept):
            places, some = [block.kept.index(at) for at in other.kept], other.block.some
            if all(binders[place].floor != CHOPPED for place in places):
                return [
                    BlockInstance(number, places[some:], [Renaming(0, places[some] - 1 - it) for it in places[:some]])
                ]
    return []
