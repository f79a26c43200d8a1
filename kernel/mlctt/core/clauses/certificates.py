"""Statements, and the steps of their proofs beside `Split`."""

from dataclasses import dataclass
from typing import Final, final

from mlctt.core.goals.terms import GoalVariable, Step
from mlctt.core.terms import Constant, Declaration, Term

LESS: Final = "<"
AT_MOST: Final = "<="
EQUAL: Final = "="


@dataclass(eq=False)
class Block:
    """some Φ block Ψ, as the kind ΠΦ.ΠΨ.type. Φ has `some` variables."""

    name: str
    kind: Term
    some: int


@dataclass(eq=False)
class Relation:
    """Of two variables of a statement, by position: they are equal, or the left is a subterm of the right."""

    left: int
    sign: str
    right: int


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


@dataclass(eq=False)
class BlockInstance:
    """The entries of a context at `positions` are the lemma's `block`, for these `values` of its `some` variables."""

    block: int
    positions: list[int]
    values: list[Term]


@dataclass(eq=False)
class Call(Step):
    """A `lemma` is used on `inputs`, under a chop at `floor` and then `assumptions`. A goal follows for each
    alternative.

    `instances` has those of the lemma's blocks in the assumptions, and then in each block of the caller's world. A
    call within the group has `paths` to its measure, from each component of the caller's until one is smaller.
    """

    lemma: Statement
    floor: int
    assumptions: list[Declaration]
    inputs: list[Term]
    instances: list[list[BlockInstance]]
    paths: list[list[int]]


@dataclass(eq=False)
class Descend(Step):
    """From the `fact` M < h N₁…Nₖ, a goal follows with M ≤ Nᵢ, for each Nᵢ in which M can occur."""

    fact: int


@dataclass(eq=False)
class Conclude(Step):
    """The `outputs`, and a path to a subterm for each relation of the `alternative`."""

    outputs: list[Term]
    alternative: int
    paths: list[list[int]]


@dataclass(eq=False)
class Induction:
    """A mutual induction. A statement's measure lists some of its inputs, in lexicographic order. Each goal takes its
    variables from `variables`, in order.
    """

    statements: list[Statement]
    measures: list[list[int]]
    variables: list[GoalVariable]
    steps: list[Step]
