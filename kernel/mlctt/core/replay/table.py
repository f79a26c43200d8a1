"""The rows of an export: all that the reader may build, each with the sorts of its fields. The writer reads them too.

A sort is a class or a union of classes, a range of numbers, a set of words, or a list, tuple or dict of sorts.
"""

from collections.abc import Callable
from typing import Final

from mlctt.core import terms as lf
from mlctt.core.budget import Budget
from mlctt.core.clauses import certificates as s
from mlctt.core.goals.terms import GoalVariable, Split, Step
from mlctt.core.programs import terms as p
from mlctt.core.programs.coverage import Match
from mlctt.core.programs.termination import ARGUMENT, CONSTANT, DEPTH
from mlctt.core.programs.totality import TotalDefinition
from mlctt.core.raising import raised
from mlctt.core.replay.entries import Replay
from mlctt.core.terms import Constant, Declaration, Term

FORMAT: Final = "mlctt proofs"
VERSION: Final = 2
"""Version 1 has the same rows, but for those of programs."""

# What a node may mention beside the constants of LF. A checker takes a constant that it does not know on trust.
LF: Final = 0
RAISED: Final = 1
PROGRAMS: Final = 3
ANY: Final = 7

NATURAL: Final = range(1 << 30)
TERMS: Final = (Term, ...)
CASES: Final = [[s.Relation]]
PATHS: Final = [[range(-(1 << 30), 1 << 30)]]
MEASURE: Final = [({ARGUMENT, CONSTANT, DEPTH}, NATURAL)]
PROOF: Final = {"variables": [GoalVariable], "steps": [Step]}
EVIDENCE: Final = {"instances": [[s.BlockInstance]], "paths": PATHS}
STYLES: Final = {p.INDUCTIVE, p.STRATIFIED, p.COINDUCTIVE}
SORTS: Final = {each.name: each for each in (lf.TYPE, p.CTYPE)}
FORMERS: Final = {each.name: each for each in vars(p).values() if isinstance(each, p.Former)}


class Row:
    """A node is of its own `language`, and of those of its fields."""

    def __init__(self, build: Callable[..., object], language: int = LF, /, **fields: object) -> None:
        self.build = build
        self.language = language
        self.fields = fields


class EntryRow(Row):
    """It is a method of `Replay`, and takes no field of another language."""


def _floored(name: str, type: Term, floor: int) -> Declaration:
    return Declaration(name, 0, type, (), floor)


ROWS: Final = {
    "Constant": EntryRow(Replay.constant, LF, name=str, classifier=Term, definition=Term | None),
    "Sort": Row(SORTS.get, name=set(SORTS)),
    "Declaration": Row(Declaration, name=str, level=NATURAL, type=Term, context=(Declaration, ...)),
    "Pi": Row(lf.Pi, declaration=Declaration, body=Term),
    "Lambda": Row(lf.Lambda, name=str, level=NATURAL, body=Term),
    "Apply": Row(lf.Apply, constant=Constant, spine=TERMS),
    "Variable": Row(lf.Variable, level=NATURAL, index=NATURAL, substitution=TERMS, spine=TERMS),
    "Hat": Row(lf.Hat, level=NATURAL, names=(str, ...), levels=(NATURAL, ...), body=Term),
    "Renaming": Row(lf.Renaming, level=NATURAL, index=NATURAL),
    # Proofs of both kinds
    "raised": Row(lambda constant: raised(constant, Budget()), RAISED, constant=Constant),
    "floored": Row(_floored, RAISED, name=str, type=Term, floor=NATURAL),
    "GoalVariable": Row(GoalVariable, RAISED),
    "Split": Row(Split, variable=GoalVariable | None),
    "assume": EntryRow(Replay.assume, ANY, theorem=p.Global | s.Statement),
    "theorem": EntryRow(Replay.theorem, ANY, theorem=p.Global | s.Statement),
    # Programs
    "Schema": EntryRow(Replay.schema, PROGRAMS, name=str, level=NATURAL, alternatives=[Term]),
    "Datatype": EntryRow(Replay.datatype, PROGRAMS, name=str, classifier=Term, style=STYLES),
    "Global": EntryRow(Replay.program, PROGRAMS, name=str, classifier=Term, datatype=p.Datatype | None),
    "close": EntryRow(Replay.close, PROGRAMS, group=[p.Datatype], indices={p.Datatype: NATURAL}),
    "total": EntryRow(Replay.total, PROGRAMS, group=[TotalDefinition]),
    "Former": Row(FORMERS.get, PROGRAMS, name=set(FORMERS)),
    "Fun": Row(p.Fun, PROGRAMS, classifier=Term, branches=[p.Branch]),
    "Branch": Row(p.Branch, variables=[GoalVariable], binders=[Declaration], patterns=TERMS, body=Term),
    "TotalDefinition": Row(TotalDefinition, function=p.Global, body=Term, measure=MEASURE, **PROOF),
    "Match": Row(Match, number=NATURAL, values=[TERMS]),
    # Theorems with clauses
    "Statement": EntryRow(
        Replay.statement, RAISED, name=str, world=[s.Block], kind=Term, inputs=NATURAL, alternatives=CASES
    ),
    "Induction": EntryRow(Replay.induction, RAISED, statements=[s.Statement], measures=[[NATURAL]], **PROOF),
    "Block": Row(s.Block, name=str, kind=Term, some=NATURAL),
    "Relation": Row(s.Relation, left=NATURAL, sign={s.LESS, s.AT_MOST, s.EQUAL}, right=NATURAL),
    "BlockInstance": Row(s.BlockInstance, block=NATURAL, positions=[NATURAL], values=[Term]),
    "Call": Row(s.Call, lemma=s.Statement, floor=NATURAL, assumptions=[Declaration], inputs=[Term], **EVIDENCE),
    "Descend": Row(s.Descend, fact=NATURAL),
    "Conclude": Row(s.Conclude, outputs=[Term], alternative=NATURAL, paths=PATHS),
}
