"""Which families can occur in a term, from the types of all the heads that it can have."""

from collections.abc import Callable
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.context import LINKS_PER_STEP
from mlctt.core.equality import head_normal
from mlctt.core.goals.terms import Schema, family_of, head_of, telescope, with_floor
from mlctt.core.raising import MAX_FLOOR
from mlctt.core.substitution import merge_entry, single, substitute
from mlctt.core.terms import TYPE, Apply, Constant, Declaration, Pi, Renaming, Term

ANY_LEVEL: Final = MAX_FLOOR


@final
class Reach:
    """The `families` of subterms, each with its constants; the arguments under `chops`; and the types of the bound
    variables that are `functions`.
    """

    def __init__(self) -> None:
        self.families: dict[Constant, list[Constant]] = {}
        self.chops: list[Declaration] = []
        self.functions: list[Term] = []


Declared = Callable[[Constant], list[Constant]]
"""The raised constants, without a definition, that conclude in a raised family."""
Closures = dict[tuple[Constant, int], Reach]
"""What constants alone reach from a family, at a level. Proofs may share it, since an entry is checked before use."""


@final
class Subordination:
    """`asked` has how many constants each family had. `world` has the types of the parameters, and `schemas` the fields
    of each alternative. Of a type, only its Πs and families are read, so it may have free variables.
    """

    def __init__(self, declared: Declared, world: list[Term], budget: Budget, closures: Closures | None = None) -> None:
        self.declared = declared
        self.budget = budget
        self.world = self._functions(world)
        self.closures: Closures = {} if closures is None else closures
        self.asked: dict[Constant, int] = {}
        self._known: Closures = {}
        self._direct: dict[tuple[Constant, int, Constant], bool] = {}
        self.schemas: dict[Constant | None, list[list[Declaration]]] = {}

    def admit(self, schema: Schema) -> None:
        """A field of its alternatives is a head, and a term for that field is a part of a substitution."""
        is_new, fields = schema not in self.schemas, self.schemas.setdefault(schema, [])
        for type in schema.alternatives if is_new else []:
            sigma = single(Apply(schema), Declaration("", 0, TYPE))
            while isinstance(type, Pi):
                inner = head_of(type.declaration.type)
                if isinstance(inner, Schema):
                    self.budget.enter()
                    self.admit(inner)
                    self.budget.leave()
                value = Apply(inner) if isinstance(inner, Schema) else Renaming(0, 0)
                sigma, type = merge_entry(sigma, value, type.declaration), type.body
            assert isinstance(type, Apply)
            fields.append(telescope(substitute(type.spine[1], sigma, self.budget), self.budget)[0][1:])
            for field in fields[-1]:
                self.world += self._functions([field.type, Pi(with_floor(field, 0), Apply(schema))])
            self._known.clear()

    def constants(self, family: Constant) -> list[Constant]:
        if isinstance(family, Schema):
            return []
        found = self.declared(family)
        self.asked[family] = len(found)
        return found

    def can_occur(self, lower: Term, level: int, upper: Term, context: list[Term]) -> bool:
        """A variable of the type `lower` and this level, in a term of `upper` with variables of these types."""
        family, target = family_of(lower, self.budget), family_of(upper, self.budget)
        if isinstance(family, Schema):
            return any(self.can_occur(it.type, level, upper, context) for each in self.schemas[family] for it in each)
        if family is target or self._is_argument(family, level, target):
            return True
        known = self._known.get((target, level))
        if known is None:
            known = self._known[target, level] = self.reach([target], level, [])
        if family in known.families:
            return True
        types = self._functions([*context, *[binder.type for binder in telescope(upper, self.budget)[0]]])
        adds = any(family_of(type, self.budget) in known.families for type in types)
        return adds and family in self.reach([target], level, types).families

    def _is_argument(self, family: Constant, level: int, target: Constant) -> bool:
        """Of some constant. That is the usual answer, and spares a closure that may span the whole signature."""
        key = family, level, target
        if key not in self._direct:
            constants = [] if (target, level) in self.closures else self.constants(target)
            self._direct[key] = any(family in self._arguments(it.classifier, level, Reach()) for it in constants)
        return self._direct[key]

    def highest_chop(self, lower: Term, level: int, upper: Term, context: list[Term]) -> int:
        """Of those above such a variable."""
        reach = self.reach([family_of(upper, self.budget)], level, context)
        return max([0, *[it.floor for it in reach.chops if self.can_occur(lower, level, it.type, reach.functions)]])

    def reach(self, families: list[Constant], level: int, context: list[Term]) -> Reach:
        """A head is a constant, or else a parameter or a bound variable, which counts once its family is reached."""
        budget, reach, waiting = self.budget, Reach(), list(families)
        reach.functions = self.world + self._functions(context)
        used: set[Term] = set()
        while len(waiting) > 0:
            for family in waiting:
                if family not in reach.families:
                    closure = self._closure(family, level)
                    budget.spend(len(closure.families) // LINKS_PER_STEP)
                    reach.families.update(closure.families)
                    reach.chops.extend(closure.chops)
                    reach.functions.extend(closure.functions)
            budget.spend(len(reach.functions))
            heads = [it for it in reach.functions if it not in used and family_of(it, budget) in reach.families]
            used.update(heads)
            waiting = [family for head in heads for family in self._arguments(head, level, reach)]
        return reach

    def _closure(self, family: Constant, level: int) -> Reach:
        closure = self.closures.get((family, level))
        if closure is None or any(self.constants(it) != found for it, found in closure.families.items()):
            closure, waiting = Reach(), [family]
            while len(waiting) > 0:
                reached = waiting.pop()
                if reached not in closure.families:
                    closure.families[reached] = list(self.constants(reached))
                    for constant in closure.families[reached]:
                        waiting.extend(self._arguments(constant.classifier, level, closure))
            self.closures[family, level] = closure
        return closure

    def _arguments(self, head: Term, level: int, reach: Reach) -> list[Constant]:
        """The families of those that are not above the `level`. Their chops and bound functions go into `reach`."""
        found: list[Constant] = []
        for argument in telescope(head, self.budget)[0]:
            if argument.floor <= level:
                found.append(family_of(argument.type, self.budget))
                reach.chops.extend([argument] if argument.floor > 0 else [])
                reach.functions.extend(self._functions([it.type for it in telescope(argument.type, self.budget)[0]]))
        return found

    def _functions(self, types: list[Term]) -> list[Term]:
        self.budget.spend(len(types) // LINKS_PER_STEP)
        return [type for type in types if isinstance(head_normal(type, self.budget), Pi)]
