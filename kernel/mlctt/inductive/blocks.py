"""The blocks of a world, and their parameters as terms."""

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.inductive.inspection import parameters
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import Subst, fresh, substitute
from mlctt.raised.terms import EMPTY, NEVER_OCCURS, NOWHERE, TYPE, Context, Entry, Free, Pi, Term, Var, bare, root
from mlctt.signature.entries import BlockEntry

_INSTANCE: Final = Var("", 0, 0, NEVER_OCCURS)


@final
class WorldBlock:
    """some Φ block Ψ, with the `binders` of both in turn.

    A parameter x of Ψ is written `x φ i`, for the values φ of Φ and an instance i. So it is a rigid head, and yet two
    unknown instances may turn out to be one. `parameters` are those heads, and `families` the families of their types.
    """

    def __init__(self, entry: Entry, schema: Entry, budget: Budget) -> None:
        assert isinstance(entry, BlockEntry)
        self.entry = entry
        self.some = entry.some
        self.binders = parameters(schema, budget)
        self.families = [family_of(binder.domain) for binder in self.binders[self.some :]]
        self.budget = budget
        self._renamed: list[Pi] = []
        self._parameters: list[Free] = []

    def parameters(self) -> list[Free]:
        if len(self._parameters) < len(self.families):
            self._parameters = self._project()
        return self._parameters

    def chopped(self, level: int) -> list[Pi]:
        """The binders of the parameters that a chop keeps."""
        return [binder for binder in self.binders[self.some :] if binder.var.level >= level]

    def renamed(self) -> list[Pi]:
        """The binders with variables of their own, to be matched against terms that may mention the block's."""
        if len(self._renamed) == 0:
            sigma: Subst | None = None
            renamed: list[Pi] = []
            for binder in self.binders:
                renamed.append(Pi(fresh(binder.var, self.budget), substitute(binder.domain, sigma, self.budget), TYPE))
                sigma = Subst(binder.var, bare(renamed[-1].var), sigma)
            self._renamed = renamed
        return self._renamed

    def type_at(self, parameter: Free, instance: list[Term]) -> Term:
        """For φ and i."""
        type = parameter.type
        sigma: Subst | None = None
        for value in instance:
            assert isinstance(type, Pi)
            sigma = Subst(type.var, value, sigma)
            type = type.body
        return substitute(type, sigma, self.budget)

    def _project(self) -> list[Free]:
        budget = self.budget
        context = EMPTY
        sigma: Subst | None = None
        for binder in self.binders[: self.some]:
            context = Context(fresh(binder.var, budget), substitute(binder.domain, sigma, budget), context)
            sigma = Subst(binder.var, context.term, sigma)
        context = Context(fresh(_INSTANCE, budget), bare(self.entry), context)
        heads: list[Free] = []
        for binder in self.binders[self.some :]:
            var = binder.var
            parameter = Free(var.name, context.pis(substitute(binder.domain, sigma, budget)), var.arity, NOWHERE)
            parameter.level = var.level
            parameter.fixed = True
            parameter.hidden = context.size
            heads.append(parameter)
            sigma = Subst(var, root(parameter, context.arguments()), sigma)
        return heads
