"""The facts of some declarations and the runs of their checks, as nested lists.

They refer to declarations by names that their writer and their reader agree on. Whatever refers to one that has no
name, or that the reader lacks, is left out and will be worked out again. So is any run that found a fault or a doubt,
and so are facts with members.
"""

from collections.abc import Callable
from typing import Any, Final, final

from mlctt.metatheory.history.history import CONSTANTS, GAP, LABEL, Question
from mlctt.metatheory.history.keys import NO_FACTS, Assertion, Facts, Key
from mlctt.metatheory.history.status import Need, VerdictSummary
from mlctt.workspace.engine.index import Index
from mlctt.workspace.engine.runs import NOBODY, Run, owner_of
from mlctt.workspace.engine.units import Item

Packed = list[Any]
_ABSENT: Final = -1
_ITS_CLAIM: Final = -1


@final
class Writer:
    """`name_of` gives None for a declaration that cannot be referred to."""

    def __init__(self, name_of: Callable[[Item], object]) -> None:
        self._name_of = name_of
        self._numbers: dict[object, int] = {}
        self._owners: list[object] = []
        self._positions: list[int] = []
        self._facts: list[list[object]] = []
        self._questions: dict[tuple[str, int, int, object], int] = {}
        self._needs: dict[tuple[int, str, int], int] = {}
        self._runs: list[list[object]] = []

    def packed(self) -> Packed:
        return [self._owners, self._positions, self._facts, list(self._questions), list(self._needs), self._runs]

    def add_facts(self, item: Item) -> None:
        facts = _facts_of(item)
        if facts is None or len(facts.members) > 0:
            return
        row: list[object] = [self._name_of(item)]
        if facts is not NO_FACTS:
            constant = _ABSENT if facts.constant is None else self._key(facts.constant)
            families = [self._key(key) for key in facts.families]
            row += [facts.flags, constant, families, [self._key(key) for key in facts.edges], facts.labels]
            claim = facts.assertion
            if claim is not None:
                row += [claim.keyword, [self._key(key) for key in claim.families]]
                row += [[self._key(key) for key in claim.blocks], claim.senses, claim.names, claim.spans]
                row += [claim.trusted, claim.broken]
        self._facts.append(row)

    def add_run(self, item: Item, with_questions: bool = True) -> None:
        """It must be the one in force. Without its questions it always holds, which suits a text that stays."""
        facts = _facts_of(item)
        run = None if facts is None else facts.run
        if isinstance(run, Run) and run.complaints is None:
            questions = [self._question(question) for question in run.questions] if with_questions else []
            self._runs.append([self._name_of(item), questions, [self._need(need) for need in run.summary.needs]])

    def _question(self, question: Question) -> int:
        given = question.answer
        answer: object = given
        if isinstance(given, list):
            answer = tuple([self._key(key) for key in given])
        elif isinstance(given, Assertion):
            answer = self._number(given, given.owner, _ITS_CLAIM)
        if question.kind == GAP:
            return self._questions.setdefault((GAP, _ABSENT, _ABSENT, answer), len(self._questions))
        row = (question.kind, self._key(question.family), self._key(question.upper), answer)
        return self._questions.setdefault(row, len(self._questions))

    def _need(self, need: Need) -> int:
        return self._needs.setdefault((self._key(need.user), need.kind, self._key(need.family)), len(self._needs))

    def _key(self, key: Key) -> int:
        return self._number(key, owner_of(key), key.position)

    def _number(self, thing: object, owner: object, position: int) -> int:
        number = self._numbers.get(thing)
        if number is None:
            assert isinstance(owner, Item)
            number = len(self._owners)
            self._numbers[thing] = number
            self._owners.append(self._name_of(owner))
            self._positions.append(position)
        return number


@final
class _Unpacker:
    """What it lacks is None."""

    def __init__(self, packed: Packed, items: dict[Any, Item]) -> None:
        owners: list[object] = packed[0]
        positions: list[int] = packed[1]
        self._owners = [items.get(name) for name in owners]
        self._keys = [_key_of(self._owners[number], positions[number]) for number in range(len(owners))]

    def keys(self, numbers: Any) -> list[Key] | None:
        found: list[Key] = []
        for number in numbers:
            position: int = number
            key = self._keys[position]
            if key is None:
                return None
            found.append(key)
        return found

    def facts(self, item: Item, row: list[Any]) -> Facts | None:
        if len(row) == 1:
            return NO_FACTS
        facts = Facts()
        families, edges = self.keys(row[3]), self.keys(row[4])
        if families is None or edges is None:
            return None
        facts.flags, facts.families, facts.edges, facts.labels = row[1], tuple(families), tuple(edges), tuple(row[5])
        constant: int = row[2]
        if constant != _ABSENT:
            facts.constant = self._keys[constant]
        if len(row) > 6:
            subjects, blocks = self.keys(row[7]), self.keys(row[8])
            if subjects is None or blocks is None:
                return None
            claim = Assertion(row[6], item, subjects, blocks, row[9], row[10])
            claim.spans, claim.trusted, claim.broken = row[11], row[12], row[13]
            facts.assertion = claim
        return facts

    def question(self, row: Any) -> Question | None:
        kind: str = row[0]
        if kind == GAP:
            return Question(GAP, NOBODY, NOBODY, row[3])
        first: int = row[1]
        second: int = row[2]
        family, upper = self._keys[first], self._keys[second]
        if family is None or upper is None:
            return None
        if kind == LABEL or row[3] is None:
            return Question(kind, family, upper, row[3])
        answer: object = self.keys(row[3]) if kind == CONSTANTS else self._claim(row[3])
        return None if answer is None else Question(kind, family, upper, answer)

    def need(self, row: Any) -> Need | None:
        first: int = row[0]
        second: int = row[2]
        user, family = self._keys[first], self._keys[second]
        return None if user is None or family is None else Need(user, row[1], family)

    def _claim(self, number: int) -> Assertion | None:
        facts = _facts_of(self._owners[number])
        return None if facts is None else facts.assertion


def names_in(packed: Packed) -> list[Any]:
    names: list[Any] = packed[0] + [row[0] for row in packed[2]] + [row[0] for row in packed[5]]
    return names


def read(packed: Packed, items: dict[Any, Item], index: Index) -> None:
    """`items` are by name, and have their results."""
    reader = _Unpacker(packed, items)
    rows: list[list[Any]] = packed[2]
    for row in rows:
        item = items.get(row[0])
        result = None if item is None else item.result
        if item is not None and result is not None and result.facts is None:
            facts = reader.facts(item, row)
            if facts is not None:
                index.set_facts(item, result, facts)
    questions = [reader.question(question) for question in packed[3]]
    needs = [reader.need(need) for need in packed[4]]
    runs: list[list[Any]] = packed[5]
    for row in runs:
        checked = _facts_of(items.get(row[0]))
        if checked is not None and checked.run is None:
            checked.run = _run(row[1], row[2], questions, needs)


def _run(asked: list[int], needed: list[int], questions: list[Question | None], needs: list[Need | None]) -> Run | None:
    run = Run([], VerdictSummary([], None), None)
    for number in asked:
        question = questions[number]
        if question is None:
            return None
        run.questions.append(question)
    for number in needed:
        need = needs[number]
        if need is None:
            return None
        run.summary.needs.append(need)
    return run


def _facts_of(item: Item | None) -> Facts | None:
    result = None if item is None else item.result
    return None if result is None else result.facts


def _key_of(item: Item | None, position: int) -> Key | None:
    result = None if item is None else item.result
    return None if result is None or position == _ITS_CLAIM else result.bindings[position].key()
