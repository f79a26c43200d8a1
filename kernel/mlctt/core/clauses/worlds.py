"""A context of the caller's world, with a call's assumptions, is one of the lemma's, less what cannot matter."""

from mlctt.core.clauses.certificates import Block, BlockInstance, Statement
from mlctt.core.errors import KernelError
from mlctt.core.goals.levels import GoalChecker
from mlctt.core.goals.terms import CHOPPED, applied, quantified, telescope
from mlctt.core.goals.variables import Goal
from mlctt.core.substitution import Substitution, merge_entry, substitute, weakening
from mlctt.core.terms import TYPE, Apply, Declaration, Renaming


def add_parameters(goal: Goal, block: Block) -> None:
    """The parameter x of `some Φ block Ψ` is the rigid head `x φ i`, where i names an instance of the block at φ."""
    budget = goal.budget
    binders = telescope(block.kind, budget)[0]
    some = binders[: block.some]
    identity = [Renaming(0, block.some - position) for position in range(block.some + 1)]
    family = goal.add(block.name, quantified(some, TYPE), 0, block.some)
    instance = Declaration("", 0, Apply(family, tuple([Renaming(0, it.index - 1) for it in identity[:-1]])))
    sigma: Substitution | None = weakening(0, 1)
    for binder in binders[block.some :]:
        type = substitute(binder.type, sigma, budget)
        parameter = goal.add(binder.name, quantified([*some, instance], type), binder.floor, block.some + 1)
        goal.parameters.append(parameter)
        count = len(telescope(type, budget)[0])
        spine = tuple([Renaming(0, it.index + count) for it in identity])
        sigma = merge_entry(sigma, applied(parameter, spine, count), binder)


def check_instances(
    checker: GoalChecker,
    context: list[Declaration],
    first: int,
    floor: int,
    lemma: Statement,
    instances: list[BlockInstance],
) -> None:
    """Each entry of `context` from the `first` on is in one of the `instances`, or cannot occur in what the lemma is
    given: its inputs, and the values of `some` variables. Its outputs only need weakening.
    """
    budget = checker.budget
    left = set(range(first, len(context)))
    for instance in instances:
        if not 0 <= instance.block < len(lemma.world):
            raise KernelError("an instance is of a block of the lemma")
        if not left.issuperset(instance.positions) or len(set(instance.positions)) < len(instance.positions):
            raise KernelError("an entry is in one instance at most")
        left.difference_update(instance.positions)
        _check_instance(checker, context, floor, lemma.world[instance.block], instance)
    dropped = [context[position] for position in left if context[position].floor != CHOPPED]
    if len(dropped) == 0:
        return
    given = telescope(lemma.kind, budget)[0][: lemma.inputs]
    types = [binder.type for binder in context[first:]]
    for block in lemma.world:
        binders = telescope(block.kind, budget)[0]
        given.extend(binders[: block.some])
        types.extend([binder.type for binder in binders[block.some :]])
    for entry in dropped:
        for binder in given:
            is_visible = binder.floor <= entry.floor
            if is_visible and checker.goal.subordination.can_occur(entry.type, entry.floor, binder.type, types):
                raise KernelError(f"`{entry.name}` is in no block of the world of `{lemma.name}`")


def _check_instance(
    checker: GoalChecker, context: list[Declaration], floor: int, block: Block, instance: BlockInstance
) -> None:
    """Its values mention only what comes before it."""
    budget, positions = checker.budget, instance.positions
    binders = telescope(block.kind, budget)[0]
    if len(instance.values) != block.some or block.some + len(positions) != len(binders):
        raise KernelError("an instance has a value for each `some` variable, and all the parameters")
    start = min(positions)
    checker.check_arguments(context[:start], instance.values, block.kind, floor)
    sigma: Substitution | None = None
    for value, binder in zip(instance.values, binders, strict=False):
        sigma = merge_entry(sigma, substitute(value, weakening(0, len(context) - start), budget), binder)
    for position, binder in zip(positions, binders[block.some :], strict=True):
        type = substitute(context[position].type, weakening(0, len(context) - position), budget)
        if context[position].floor != binder.floor or not checker.equal(type, substitute(binder.type, sigma, budget)):
            raise KernelError(f"an entry has not the level and type of its place in the block `{block.name}`")
        sigma = merge_entry(sigma, Renaming(0, len(context) - 1 - position), binder)
