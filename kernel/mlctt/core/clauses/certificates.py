"""Statements, and the steps of their proofs. Steps come in the order in which the checker meets their goals."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.goals.terms import GoalVariable
from mlctt.core.terms import Constant, Declaration, Term

LESS: Final = "<"
AT_MOST: Final = "<="
EQUAL: Final = "="


@final
class Block:
    """some Φ block Ψ, as the kind ΠΦ.ΠΨ.type. Φ has `some` variables."""

    def __init__(self, name: str, kind: Term, some: int) -> None:
        self.name = name
        self.kind = kind
        self.some = some


@final
class Relation:
    """Of two variables of a statement, by position: they are equal, or the left is a subterm of the right."""

    def __init__(self, left: int, sign: str, right: int) -> None:
        self.left = left
        self.sign = sign
        self.right = right


@final
class Statement:
    """In every context of the `world`, for all values of the first `inputs` variables of `kind`, the others have
    values, and all the relations of one of the `alternatives` hold.

    One that holds has what it `trusts`. It `rests_on` some families, while each has that many constants.
    """

    def __init__(
        self, name: str, world: list[Block], kind: Term, inputs: int, alternatives: list[list[Relation]]
    ) -> None:
        self.name = name
        self.world = world
        self.kind = kind
        self.inputs = inputs
        self.alternatives = alternatives
        self.trusts: frozenset[str] | None = None
        self.rests_on: dict[Constant, int] = {}


class Step:
    pass


@final
class Split(Step):
    """A goal follows for each head of the variable that unification does not refute."""

    def __init__(self, variable: GoalVariable) -> None:
        self.variable = variable


@final
class BlockInstance:
    """The entries of a context at `positions` are the lemma's `block`, for these `values` of its `some` variables."""

    def __init__(self, block: int, positions: list[int], values: list[Term]) -> None:
        self.block = block
        self.positions = positions
        self.values = values


@final
class Call(Step):
    """A `lemma` is used on `inputs`, under a chop at `floor` and then `assumptions`. A goal follows for each
    alternative.

    `instances` has those of the lemma's blocks in the assumptions, and then in each block of the caller's world. A
    call within the group has `paths` to its measure, from each component of the caller's until one is smaller.
    """

    def __init__(
        self,
        lemma: Statement,
        floor: int,
        assumptions: list[Declaration],
        inputs: list[Term],
        instances: list[list[BlockInstance]],
        paths: list[list[int]],
    ) -> None:
        self.lemma = lemma
        self.floor = floor
        self.assumptions = assumptions
        self.inputs = inputs
        self.instances = instances
        self.paths = paths


@final
class Descend(Step):
    """From the `fact` M < h N₁…Nₖ, a goal follows with M ≤ Nᵢ, for each Nᵢ in which M can occur."""

    def __init__(self, fact: int) -> None:
        self.fact = fact


@final
class Conclude(Step):
    """The `outputs`, and a path to a subterm for each relation of the `alternative`."""

    def __init__(self, outputs: list[Term], alternative: int, paths: list[list[int]]) -> None:
        self.outputs = outputs
        self.alternative = alternative
        self.paths = paths


@final
class Induction:
    """A mutual induction. A statement's measure lists some of its inputs, in lexicographic order. Each goal takes its
    variables from `variables`, in order.
    """

    def __init__(
        self, statements: list[Statement], measures: list[list[int]], variables: list[GoalVariable], steps: list[Step]
    ) -> None:
        self.statements = statements
        self.measures = measures
        self.variables = variables
        self.steps = steps
