"""Completion in Beluga's notation. The syntax tells what is in scope, and a hole at the cursor what types it has."""

import heapq
import re
from typing import Final

from mlctt.ide.candidates import MAX_CANDIDATES, PROBE, Candidate, Completions, Nature
from mlctt.ide.matching import matcher
from mlctt.ide.source.comments import comment_at, without_comments
from mlctt.ide.source.constants import declared_in, written_type
from mlctt.ide.source.cursor import Cursor
from mlctt.ide.source.programs import LF_CONSTANTS, Position, Surroundings, surroundings_at
from mlctt.ide.source.uses import Category, Member, NameKind
from mlctt.report.declarations import Goal
from mlctt.syntax.beluga.characters import DECLARING, FIXITIES, FLAGS
from mlctt.workspace.runtime import Poll

_MAX_TYPE: Final = 300
_PRAGMAS: Final = ("--name", *FIXITIES, "--assoc", "--open", "--abbrev", "--query", "--not", *FLAGS)
_STARTERS: Final = (*DECLARING, "let", *_PRAGMAS)
_ASSOCIATIVITIES: Final = ("left", "right", "none")
_AFTER: Final = [
    (re.compile(r"\A\s*\Z"), _STARTERS),
    (re.compile(r"\Amodule\s.*(?:\sstruct\s|;|\s\.\s|\w\.\s)\s*\Z", re.DOTALL), (*_STARTERS, "end")),
    (re.compile(r"\s=\s*/\s*\Z"), ("total", "trust")),
    (re.compile(r"(?:--assoc|--infix\s+\S+(?:\s+\d+)?)\s+\Z"), _ASSOCIATIVITIES),
    (re.compile(r"\sand\s+\Z"), ("rec", "proof", "inductive", "stratified", "coinductive", "LF")),
    (re.compile(r"(?:\A|\s)module\s+\S+\s*=\s+\Z"), ("struct",)),
]
"""Where only keywords stand, by the text before them."""
_KEYWORDS: Final = {
    Position.EXPRESSION: ("case", "of", "let", "in", "fn", "mlam", "fun", "impossible"),
    Position.LF: ("type", "block", "some"),
    Position.TYPE: ("ctype",),
}
_VARIABLES: Final = {
    Position.EXPRESSION: (NameKind.PROGRAM,),
    Position.LF: (NameKind.LOCAL, NameKind.FIELD, NameKind.META, NameKind.IMPLICIT),
    Position.CONTEXT: (NameKind.META,),
}
_CONSTANTS: Final = {
    Position.EXPRESSION: (Category.FUNCTION, Category.VALUE, Category.CONSTRUCTOR, Category.MODULE),
    Position.LF: (*LF_CONSTANTS, Category.MODULE),
    Position.TYPE: (Category.DATATYPE, Category.SCHEMA, Category.MODULE),
    Position.PATTERN: (Category.CONSTRUCTOR, Category.MODULE),
    Position.OBSERVATION: (Category.OBSERVATION,),
    Position.PRAGMA: tuple(Category),
}
_NATURES: Final = {
    **dict.fromkeys([Category.FAMILY, Category.SCHEMA, Category.DATATYPE], Nature.FAMILY),
    **dict.fromkeys([Category.CONSTRUCTOR, Category.OBSERVATION], Nature.CONSTRUCTOR),
    Category.MODULE: Nature.MODULE,
}


def program_completions(cursor: Cursor, poll: Poll) -> Completions | None:
    start, end, typed = cursor.word_start, cursor.word_start + len(cursor.word), cursor.word[: cursor.typed]
    before = without_comments(cursor.before, cursor.unit.notation)
    for pattern, words in _AFTER:
        if pattern.search(before):
            return Completions(start, end, [Candidate(it, Nature.KEYWORD) for it in words if it.startswith(typed)])
    for parsed in cursor.trees(PROBE):
        around = surroundings_at(cursor.unit.items[cursor.index], cursor.index, parsed, len(cursor.before))
        if around is not None:
            at_hole = cursor.word.startswith("?")
            found = _ranked(cursor, around, "" if at_hole else typed, poll)
            return Completions(start, end, found[:MAX_CANDIDATES], len(found) > MAX_CANDIDATES, at_hole)
    return None


def _ranked(cursor: Cursor, around: Surroundings, typed: str, poll: Poll) -> list[Candidate]:
    """Of those that match as well, the variables come first, then the constants from the last, then the keywords."""
    rank_of, position = matcher(typed), around.position
    variables = [name for name, use in around.variables.items() if use.sort in _VARIABLES.get(position, ())]
    goal = _goal(cursor, poll) if variables else None
    types = {} if goal is None else {entry.name: entry.type for entry in goal.context}
    ranked: list[tuple[tuple[int, ...], Candidate | Member]] = []
    for age, name in enumerate(variables):
        if (rank := rank_of(name)) is not None:
            fits = goal is not None and types.get(name) == goal.type
            type = f" : {types[name]}" if name in types else ""
            ranked.append(((rank, 0, not fits, age), Candidate(name, Nature.VARIABLE, type, "", fits)))
    for name, member in around.constants.items():
        if member.category in _CONSTANTS.get(position, ()) and (rank := rank_of(name)) is not None and name != PROBE:
            ranked.append(((rank, 1, -member.item.unit.rank, -member.item.index, -member.start), member))
    for word in () if cursor.before.endswith(".") else _KEYWORDS.get(position, ()):
        if word.startswith(typed):
            ranked.append(((int(word != typed), 2), Candidate(word, Nature.KEYWORD)))
    best = heapq.nsmallest(MAX_CANDIDATES + 1, ranked, key=lambda entry: entry[0])
    return [it if isinstance(it, Candidate) else _constant(it, poll) for _, it in best]


def _goal(cursor: Cursor, poll: Poll) -> Goal | None:
    for parsed in cursor.trees("?" + PROBE):
        for goal in cursor.inspect(parsed, poll).report.goals:
            if goal.start == len(cursor.before):
                return goal
    return None


def _constant(member: Member, poll: Poll) -> Candidate:
    """One of the declaration that is being typed comes from a tree with the probe, whose offsets are not the text's."""
    poll()
    own = next((it for it in declared_in(member.item) if it.name.start == member.name.start), None)
    is_same = own is not None and own.name.text == member.name.text
    type, comment = (written_type(own, _MAX_TYPE), comment_at(own)) if own and is_same else ("", "")
    return Candidate(member.name.text, _NATURES.get(member.category, Nature.OBJECT), type and f" : {type}", comment)
