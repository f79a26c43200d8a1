"""Splitting: the ways in which a ground term of a given type can begin, in the contexts of a world.

An unknown is a `Meta`, whose `level` is its floor. It stands for any term that mentions only the variables of its own
context, and the world's parameters of at least that level. A split solves it on the unifier's trail, one case at a
time, and every ground instance of what the unknown stood in is an instance of one of the cases.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.inductive.blocks import WorldBlock
from mlctt.inductive.families import NEVER, Families
from mlctt.inductive.inspection import part_of_context
from mlctt.raised.lifting import family_of, type_of
from mlctt.raised.reduction import Subst, substitute
from mlctt.raised.terms import EMPTY, IN_TYPE, NOWHERE, Context, Entry, Free, Meta, Pi, Term, root
from mlctt.raised.unify import CLASH, SOLVED, STUCK, Unifier
from mlctt.signature.entries import BlockEntry
from mlctt.signature.resolution import Clause, Resolution, target_of
from mlctt.signature.scope import Scope

_NO_SCOPE: Final = Scope()


@final
class Instance:
    """A block of the context, as a link in a list. `arguments` are the hidden ones of its parameters."""

    def __init__(self, block: WorldBlock, arguments: list[Term], rest: Instance | None) -> None:
        self.block = block
        self.arguments = arguments
        self.rest = rest
        self.types = [block.type_at(parameter, arguments) for parameter in block.parameters()]


@final
class Alternative:
    """A head to try: a `clause` for a constant or a bound variable, or else a `parameter` of a new `block`."""

    def __init__(self, clause: Clause | None, block: WorldBlock | None, parameter: Free | None) -> None:
        self.clause = clause
        self.block = block
        self.parameter = parameter


@final
class Splitter(Resolution):
    """If a family was split that has `unfinished` constants, the cases are in doubt.

    `instances` lists the blocks that splits have brought in. `named` are the unknowns whose names a case should keep.
    """

    def __init__(self, signature: Families, unifier: Unifier, world: list[WorldBlock]) -> None:
        super().__init__(_NO_SCOPE, unifier, IN_TYPE, NOWHERE)
        self.signature = signature
        self.world = world
        self.unfinished: list[Entry] = []
        self.instances: Instance | None = None
        self.named: list[Meta] = []
        self._constructors: dict[Entry, list[Alternative]] = {}

    def alternatives(self, unknown: Meta) -> list[Alternative] | None:
        """`None` if there is nothing to split: the unknown is an instance of a block."""
        family = target_of(unknown, self.budget)[0]
        if family is None or isinstance(family, BlockEntry):
            return None
        found = self._constants_of(family)
        if unknown.context.size > 0:
            found = [Alternative(clause, None, None) for clause in self.assumptions(unknown.context, family)] + found
        for block in self.world:
            for position in range(len(block.families)):
                if block.families[position] is family and block.parameters()[position].level >= unknown.level:
                    found = [*found, Alternative(None, block, block.parameters()[position])]
        return found

    def choose(self, unknown: Meta, alternative: Alternative) -> int:
        """`SOLVED`, `CLASH` if the case is impossible, or `STUCK`. In each case the caller undoes it afterwards."""
        clause, block, parameter = alternative.clause, alternative.block, alternative.parameter
        if clause is not None:
            if self.resolve(clause, unknown, target_of(unknown, self.budget)[1]) is None:
                return CLASH
            return SOLVED if self.unifier.pending is None else STUCK
        assert block is not None and parameter is not None
        instance = self.instances = self.instance_of(block)
        hypothesis = Clause(parameter, block.type_at(parameter, instance.arguments), self.budget)
        args = instance.arguments.copy()
        sigma: Subst | None = None
        for binder in hypothesis.binders:
            args.append(self.unknown(binder, sigma, unknown))
            sigma = Subst(binder.var, args[-1], sigma)
        indices = target_of(unknown, self.budget)[1]
        for position in range(len(indices)):
            if not self.unifier.unify(substitute(hypothesis.indices[position], sigma, self.budget), indices[position]):
                return CLASH
        return self.unifier.decide(unknown.occurrence(), root(parameter, args))

    def undo(self, mark: int, instances: Instance | None) -> None:
        """Back to that length of the trail, with the `instances` that there were then."""
        self.unifier.undo(mark, None)
        self.instances = instances

    def instance_of(self, block: WorldBlock) -> Instance:
        """One of which nothing is known."""
        binders: list[Pi] = []
        type = block.parameters()[0].type
        while isinstance(type, Pi) and len(binders) <= block.some:
            binders.append(type)
            type = type.body
        return Instance(block, self.variables(binders), self.instances)

    def variables(self, binders: list[Pi]) -> list[Term]:
        """An unknown for each binder of a telescope."""
        args: list[Term] = []
        sigma: Subst | None = None
        for binder in binders:
            args.append(self.variable(binder, sigma, EMPTY, 0))
            sigma = Subst(binder.var, args[-1], sigma)
        return args

    def variable(self, binder: Pi, sigma: Subst | None, context: Context, floor: int) -> Term:
        """An unknown for the argument of `binder`, under `floor`."""
        var = binder.var
        type = substitute(binder.domain, sigma, self.budget)
        context = self.visible(context, binder)
        return self.unifier.new_meta(var.name, context, type, IN_TYPE, NOWHERE, max(floor, var.level))

    def visible(self, context: Context, binder: Pi) -> Context:
        """Beside the chop, subordination hides the variables that cannot occur."""
        if context.size == 0:
            return context
        family = family_of(binder.domain)
        above = context.chop(binder.var.level).entries()
        kept = [it for it in above if self.signature.least_level(family_of(it.type), family) <= it.var.level]
        return part_of_context(kept)

    def is_recursive(self, family: Entry, part: Meta) -> bool:
        """Whether a term of `family` can occur in a `part` of one."""
        inner = family_of(part.type)
        return inner is not None and not isinstance(inner, BlockEntry) and self.signature.label(family, inner) != NEVER

    def _constants_of(self, family: Entry) -> list[Alternative]:
        found = self._constructors.get(family)
        if found is None:
            found = self._constructors[family] = []
            for entry in self.signature.constants(family):
                if not entry.complete:
                    self.unfinished.append(entry)
                if entry.constant is not None and not entry.defined:
                    found.append(Alternative(Clause(entry, type_of(entry), self.budget), None, None))
        return found
