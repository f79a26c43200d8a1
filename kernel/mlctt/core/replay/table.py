"""The rows of an export: all that the reader may build, each with the sorts of its fields. The writer reads them too.

A sort is a class or a union of classes, a range of numbers, a set of words, or a list, tuple or dict of sorts.
"""

from collections.abc import Callable
from typing import Final

from mlctt.core import terms as lf
from mlctt.core.budget import Budget
from mlctt.core.clauses import certificates as s
from mlctt.core.goals.terms import GoalVariable
from mlctt.core.programs import expressions as e
from mlctt.core.programs import terms as p
from mlctt.core.raising import raised
from mlctt.core.replay.entries import Replay
from mlctt.core.terms import Constant, Declaration, Term
from mlctt.core.totality import certificates as c
from mlctt.core.totality.checker import TotalDefinition
from mlctt.core.totality.termination import ARGUMENT, CONSTANT, DEPTH

FORMAT: Final = "mlctt proofs"
VERSION: Final = 1

# What a node may mention beside the constants of LF. A checker takes a constant that it does not know on trust.
LF: Final = 0
PROGRAMS: Final = 1
CLAUSES: Final = 2

NATURAL: Final = range(1 << 30)
INTEGER: Final = range(-(1 << 30), 1 << 30)
TERMS: Final = (Term, ...)
CASES: Final = [[s.Relation]]
PATHS: Final = [[INTEGER]]
EQUATIONS: Final = [(p.MetaVariable, Term)]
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
    # Programs
    "Schema": EntryRow(Replay.schema, PROGRAMS, name=str, alternatives=[p.Alternative]),
    "Datatype": EntryRow(Replay.datatype, PROGRAMS, name=str, classifier=Term, style=STYLES),
    "Global": EntryRow(Replay.program, PROGRAMS, name=str, classifier=Term, datatype=p.Datatype | None),
    "Former": Row(FORMERS.get, PROGRAMS, name=set(FORMERS)),
    "Projection": Row(p.Projection, PROGRAMS, drop=NATURAL, is_field=bool),
    "level": Row(lambda drop, height: p.Projection(drop, False, height), PROGRAMS, drop=NATURAL, height=NATURAL),
    "MetaVariable": Row(p.MetaVariable, PROGRAMS, name=str, classifier=Term),
    "Alternative": Row(p.Alternative, type=Term, some=NATURAL),
    "Instance": Row(e.Instance, term=Term, entries=[(NATURAL, [Term])]),
    "Observe": Row(e.Observe, observation=p.Global, arguments=[e.Instance]),
    "Binder": Row(e.Binder, name=str),
    "Annotated": Row(e.Annotated, expression=e.Expression, type=Term),
    "Use": Row(e.Use, head=e.Binder | p.Global | e.Annotated, spine=[e.Elimination]),
    "Boxed": Row(e.Boxed, term=Term),
    "Tuple": Row(e.Tuple, items=[e.Expression]),
    "Branch": Row(
        e.Branch, variables=[p.MetaVariable], equations=EQUATIONS, patterns=[e.Elimination], body=e.Expression
    ),
    "Fun": Row(e.Fun, branches=[e.Branch]),
    "Case": Row(e.Case, scrutinee=e.Expression, type=Term | None, branches=[e.Branch]),
    # Their totality
    "close": EntryRow(Replay.close, PROGRAMS, group=[p.Datatype], indices={p.Datatype: NATURAL}),
    "total": EntryRow(Replay.total, PROGRAMS, group=[TotalDefinition]),
    "TotalDefinition": Row(
        TotalDefinition,
        function=p.Global,
        body=e.Expression,
        measure=[({ARGUMENT, CONSTANT, DEPTH}, NATURAL)],
        trees={e.Expression: (e.Binder, c.Tree)},
    ),
    "Leaf": Row(c.Leaf, branch=NATURAL, instances=[e.Instance]),
    "SplitNode": Row(c.SplitNode, subject=p.MetaVariable | e.Binder | None, cases={Constant | str | tuple: c.Subcase}),
    "tuple": Row(lambda *place: place, entry=INTEGER, field=INTEGER),
    "triple": Row(lambda *place: place, entry=INTEGER, field=INTEGER, level=NATURAL),
    "Subcase": Row(
        c.Subcase,
        parts=[p.MetaVariable | e.Binder],
        arguments=[Term],
        variable=p.MetaVariable | None,
        some=[Term],
        steps=EQUATIONS,
        tree=c.Tree | None,
    ),
    # Theorems with clauses
    "Statement": EntryRow(
        Replay.statement, CLAUSES, name=str, world=[s.Block], kind=Term, inputs=NATURAL, alternatives=CASES
    ),
    "Induction": EntryRow(
        Replay.induction,
        CLAUSES,
        statements=[s.Statement],
        measures=[[NATURAL]],
        variables=[GoalVariable],
        steps=[s.Step],
    ),
    "raised": Row(lambda constant: raised(constant, Budget()), CLAUSES, constant=Constant),
    "floored": Row(
        lambda name, type, floor: Declaration(name, 0, type, (), floor), CLAUSES, name=str, type=Term, floor=NATURAL
    ),
    "GoalVariable": Row(GoalVariable, CLAUSES),
    "Block": Row(s.Block, name=str, kind=Term, some=NATURAL),
    "Relation": Row(s.Relation, left=NATURAL, sign={s.LESS, s.AT_MOST, s.EQUAL}, right=NATURAL),
    "Split": Row(s.Split, variable=GoalVariable),
    "BlockInstance": Row(s.BlockInstance, block=NATURAL, positions=[NATURAL], values=[Term]),
    "Call": Row(
        s.Call,
        lemma=s.Statement,
        floor=NATURAL,
        assumptions=[Declaration],
        inputs=[Term],
        instances=[[s.BlockInstance]],
        paths=PATHS,
    ),
    "Descend": Row(s.Descend, fact=NATURAL),
    "Conclude": Row(s.Conclude, outputs=[Term], alternative=NATURAL, paths=PATHS),
    # Theorems of both kinds
    "assume": EntryRow(Replay.assume, PROGRAMS | CLAUSES, theorem=p.Global | s.Statement),
    "theorem": EntryRow(Replay.theorem, PROGRAMS | CLAUSES, theorem=p.Global | s.Statement),
}
