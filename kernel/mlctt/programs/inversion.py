"""σ⁻¹ for a record of distinct variables and projections: the scope check, the occurs check, and pruning."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.programs.levels import Layer, Place, StackBuilder, by_level, hat_level, layer, layers_of, shape
from mlctt.programs.terms import (
    ENV,
    ENVIRONMENT,
    NIL,
    PARAMETER,
    RENAMING,
    SNOC,
    UNIT,
    MetaVariable,
    field,
    is_form,
    level,
    levels,
    pair,
    part,
    rest,
    snoc,
    type_of_path,
    variable_in,
)
from mlctt.programs.unknowns import MetaVariables
from mlctt.raised.pruning import Admission
from mlctt.raised.reduction import apply, as_variable, force
from mlctt.raised.terms import LEVELS, PAIR, UNKNOWN, Lam, Pi, Projection, Root, Term, Var, root

_FIELDS_BITS: Final = 32


def as_path(term: Term, budget: Budget) -> Root | None:
    """The bound variable under projections that a term is, up to η."""
    term = force(term, budget)
    binders: list[Var] = []
    while isinstance(term, Lam):
        binders.append(term.var)
        term = force(term.body, budget)
    if not isinstance(term, Root):
        return None
    own = 1 if isinstance(term.head, Projection) else 0
    if len(term.args) != own + len(binders):
        return None
    if any(_as_bound(term.args[own + i], budget) is not binders[i] for i in range(len(binders))):
        return None
    path = term if len(binders) == 0 else root(term.head, term.args[:own])
    head = start_of(path).head
    return path if isinstance(head, Var) and head not in binders else None


def _as_bound(term: Term, budget: Budget) -> Var | None:
    if isinstance(term, Root) and term.head is LEVELS:
        term = levels([force(record, budget) for record in term.args])
    if not isinstance(term, Lam) or term.var.arity == 0:
        return as_variable(term, budget)
    path = as_path(term, budget)
    head = None if path is None else path.head
    return head if isinstance(head, Var) else None


def has_only_paths(record: Term, budget: Budget) -> bool:
    record = force(record, budget)
    if isinstance(record, Root) and record.head is LEVELS:
        return all(has_only_paths(each, budget) for each in record.args)
    while is_form(record, PAIR):
        if not has_only_paths(part(record, 1), budget):
            return False
        record = force(part(record, 0), budget)
    return record is UNIT or as_path(record, budget) is not None


def keeps_size(term: Term, budget: Budget) -> bool:
    """Whether every instance is a path, or a record of paths. Substituting anything else may erase a part."""
    term = force(term, budget)
    if term is UNIT or as_path(term, budget) is not None:
        return True
    if not isinstance(term, Root):
        return False
    head = term.head
    renames = isinstance(head, MetaVariable) and (head.sort is PARAMETER or head.sort is RENAMING)
    selects = len(term.args) == 1 and (renames or isinstance(head, Projection))
    budget.enter()
    holds = (selects or head is PAIR or head is LEVELS) and all(keeps_size(arg, budget) for arg in term.args)
    budget.leave()
    return holds


def is_field_of_block(term: Term, budget: Budget) -> bool:
    """Whether a projection stands on a whole entry, or some field of a record is such."""
    term = force(term, budget)
    while isinstance(term, Lam):
        term = force(term.body, budget)
    if not isinstance(term, Root) or len(term.args) == 0:
        return False
    if isinstance(term.head, Projection):
        record = force(term.args[0], budget)
        inner = record.head if isinstance(record, Root) else None
        if isinstance(inner, Projection) or (isinstance(inner, MetaVariable) and inner.sort is PARAMETER):
            return True
    elif term.head is PAIR and is_form(force(term.args[1], budget), PAIR):
        return True
    return any(is_field_of_block(arg, budget) for arg in term.args)


def start_of(path: Root) -> Root:
    """What the projections of a forced term are taken from."""
    while isinstance(path.head, Projection):
        record = path.args[0]
        if not isinstance(record, Root):
            break
        path = record
    return path


def _key(path: Root) -> tuple[object, int]:
    """Of a variable or a field: the variable, and the positions that lead from it."""
    code = 0
    head = path.head
    while isinstance(head, Projection):
        code = code << _FIELDS_BITS | head.drop + 1
        record = path.args[0]
        assert isinstance(record, Root)
        path, head = record, record.head
    return head, code


@final
class Inverse(Admission):
    """Carries terms back along σ, into the context of `target`. `images` has, for a variable or a field r, a count k
    and where r without its last k fields goes. A refusal is `stuck` if an unknown may yet drop the offender.
    `psi` is the context of the images, if that is known.
    """

    def __init__(self, unknowns: MetaVariables, target: MetaVariable | None) -> None:
        super().__init__(unknowns.budget)
        self.unknowns = unknowns
        self.target = target
        self.images: dict[tuple[object, int], tuple[int, Term]] = {}
        self.psi: Term | None = None

    def invert(self, sigma: Term, image: Term = ENVIRONMENT) -> bool:
        """False if σ is no pattern."""
        budget = self.budget
        sigma = force(sigma, budget)
        if isinstance(sigma, Root) and sigma.head is LEVELS:
            height = len(sigma.args)
            return all(self.invert(each, level(image, k, height, budget)) for k, each in enumerate(sigma.args))
        fields: list[Term] = []
        while is_form(sigma, PAIR):
            fields.append(part(sigma, 1))
            sigma = force(part(sigma, 0), budget)
        if sigma is not UNIT and not self._add(sigma, rest(image, len(fields), budget)):
            return False
        for drop in range(len(fields)):
            value = force(fields[drop], budget)
            place = field(image, drop, budget)
            if not (self.invert(value, place) if is_form(value, PAIR) else self._add(value, place)):
                return False
        return True

    def _add(self, term: Term, image: Term) -> bool:
        path = as_path(term, self.budget)
        if path is None or self._image(path, 0) is not None:
            return False
        head = path.head
        if isinstance(head, Projection) and not head.is_field:
            self.images[_key(_record_of(path))] = head.drop, image
        else:
            self.images[_key(path)] = 0, image
        return True

    def _image(self, path: Root, drop: int) -> Term | None:
        """Where the path goes, without its last `drop` fields."""
        head = path.head
        if isinstance(head, Projection) and not head.is_field:
            return self._image(_record_of(path), head.drop + drop)
        known = self.images.get(_key(path))
        if known is not None and drop >= known[0]:
            return rest(known[1], drop - known[0], self.budget)
        if isinstance(head, Projection) and head.height > 0:
            whole = self._image(_record_of(path), 0)
            return None if whole is None else rest(level(whole, head.drop, head.height, self.budget), drop, self.budget)
        outer = self._image(_record_of(path), head.drop) if isinstance(head, Projection) else None
        return None if outer is None else rest(field(outer, 0, self.budget), drop, self.budget)

    def _admit_root(self, term: Root, rigid: bool) -> Term | None:
        head = term.head
        if isinstance(head, MetaVariable):
            return self._admit_variable(head, term, rigid)
        start = start_of(term).head
        if isinstance(head, Var) and head.arity > 0 and not self._is_inner(head):  # The record of a hat.
            return self.admit(root(LEVELS, [level(term, k, head.arity, self.budget) for k in range(head.arity)]), rigid)
        if not isinstance(start, Var) or self._is_inner(start):
            args = self._admit_all(term.args, rigid)
            if args is None and isinstance(start, MetaVariable) and len(term.args) > 1:  # A field with a context.
                function = self.admit(root(head, term.args[:1]), rigid)
                type = type_of_path(root(head, term.args[:1]), NIL, self.budget)
                spine = None if function is None else self._admit_contextual(type, term.args[1:], rigid)
                return None if function is None or spine is None else apply(function, spine, self.budget)
            if args is None and head is LEVELS:  # Its type is not at hand, and a context variable may be empty.
                self.stuck = self.stuck or any(
                    self.admit(_tail(each, self.budget), False) is None for each in term.args
                )
            return None if args is None else term if args is term.args else root(head, args)
        own = 0 if head is start else 1
        image = self._image(term, 0)
        if image is None:
            self.stuck = not rigid
            return None
        args = self._admit_all(term.args[own:], rigid)
        if args is None and self.psi is not None:
            args = self._admit_contextual(type_of_path(image, self.psi, self.budget), term.args[own:], rigid)
        return None if args is None else apply(image, args, self.budget)

    def _admit_contextual(self, type: Term | None, args: list[Term], rigid: bool) -> list[Term] | None:
        """The substitution of a variable of this type, and its arguments."""
        if not isinstance(type, Pi) or hat_level(type) == 0:
            return None
        self.stuck = False
        records = self._admit_levels(args[0], layers_of(part(type.domain, 0)), rigid)
        spine = None if records is None else self._admit_all(args[1:], rigid)
        return None if records is None or spine is None else [root(LEVELS, records), *spine]

    def _admit_levels(self, sigma: Term, layers: list[Term], rigid: bool) -> list[Term] | None:
        records: list[Term] = []
        for number, each in enumerate(layers):
            record = self.admit_record(level(sigma, number, len(layers), self.budget), shape(each), rigid)
            if record is None:
                return None
            records.append(record)
        return records

    def _admit_variable(self, variable: MetaVariable, term: Root, rigid: bool) -> Term | None:
        if variable is self.target:
            # M[f] = f M[λx. c] has the solution f c, in spite of the occurs check.
            may_shrink = self.unknowns.is_exact and len(term.args) > 0 and not keeps_size(term.args[0], self.budget)
            self.stuck = not rigid or may_shrink
            return None
        if len(term.args) > 1:
            function = self.admit(variable.at(term.args[0]), rigid)
            rigid = rigid and not self.unknowns.is_flexible(variable)
            args = self._admit_all(term.args[1:], rigid)
            if args is None and function is not None:
                args = self._admit_contextual(force(variable.type, self.budget), term.args[1:], rigid)
            return None if function is None or args is None else apply(function, args, self.budget)
        if len(term.args) == 0 or term.args[0] is UNIT:
            return term
        is_flexible = self.unknowns.is_flexible(variable)
        sigma = self.admit_record(term.args[0], variable.psi, rigid and not is_flexible)
        if sigma is not None:
            return term if sigma is term.args[0] else variable.at(sigma)
        if not is_flexible:
            self.unknowns.obstacle = variable
        if not rigid or not is_flexible or not self._prune(variable, term.args[0]):
            return None
        return self.admit(term, True)

    def admit_record(self, sigma: Term, psi: Term, rigid: bool) -> Term | None:
        """Field by field, if not as a whole."""
        budget = self.budget
        sigma, psi = force(sigma, budget), force(psi, budget)
        if psi is NIL:
            return UNIT
        if len(layers_of(psi)) > 0:
            records = self._admit_levels(sigma, layers_of(psi), rigid)
            return None if records is None else levels(records)
        whole = None if is_form(sigma, PAIR) and is_form(psi, SNOC) else self.admit(sigma, rigid)
        if whole is not None or not is_form(psi, SNOC):
            return whole
        budget.enter()
        before = self.admit_record(rest(sigma, 1, budget), part(psi, 0), rigid)
        last = None if before is None else self._admit_field(field(sigma, 0, budget), part(psi, 1), rigid)
        budget.leave()
        return None if before is None or last is None else pair(before, last, budget)

    def _admit_field(self, value: Term, entry: Term, rigid: bool) -> Term | None:
        block = _block_of(entry, self.budget)
        return self.admit(value, rigid) if block is None else self.admit_record(value, block, rigid)

    def _prune(self, variable: MetaVariable, sigma: Term) -> bool:
        """Drops the variables of σ that have no image. Anything else with none may vanish in another way."""
        budget = self.budget
        kept: list[Layer] = []
        dropped: list[Term] = []
        values = by_level(variable.psi, sigma, budget)
        for own, given in zip(by_level(variable.psi, ENVIRONMENT, budget), values, strict=True):
            places: list[Place] = []
            for place, value in zip(own.places, given.places, strict=True):
                self._sift(place, value.path, places, dropped)
            keeps_base = self.admit_record(given.tail, own.base, False) is not None
            if not keeps_base:
                dropped.append(given.tail)
            kept.append(own.keeping(keeps_base, places))
        if len(dropped) == 0 and self.admit_record(sigma, variable.psi, False) is not None:
            return True
        self.stuck = True
        if self.unknowns.is_exact and not has_only_paths(sigma, budget):
            return False
        return all(self._is_foreign(value) for value in dropped) and self.restrict(variable, kept)

    def _sift(self, place: Place, value: Term, kept: list[Place], dropped: list[Term]) -> None:
        """Of a block, it may keep some fields."""
        is_block = is_form(place.shape, ENV)
        # In a pattern, as in Beluga, an entry that is no variable is taken to matter, and is pruned in turn.
        matters = self.unknowns.refines and not self.unknowns.is_exact and not is_block and not self._is_foreign(value)
        if self._admit_field(value, place.shape, matters) is not None:
            kept.append(place)
        elif not is_block:
            dropped.append(value)
        else:
            fields = layer(part(place.shape, 0), place.path, self.budget).places
            for position, each in enumerate(fields):
                given = field(value, len(fields) - 1 - position, self.budget)
                if self.admit(given, False) is None:
                    dropped.append(given)
                else:
                    kept.append(each)

    def _is_foreign(self, value: Term) -> bool:
        """A variable with no image, or a bound substitution variable under such a substitution."""
        value = force(value, self.budget)
        variable = variable_in(value)
        if variable is not None and variable.rigid and (variable.is_record() or variable.sort is PARAMETER):
            return variable is not self.target and self._is_foreign(part(value, 0))
        return as_path(value, self.budget) is not None

    def restrict(self, variable: MetaVariable, kept: list[Layer]) -> bool:
        """X := X′[σ], where σ has the `kept` paths."""
        phi, sigma = self.subcontext(variable.psi, kept)
        inverse = Inverse(self.unknowns, self.target)
        type = (
            inverse.admit(variable.type, not self.unknowns.is_exact)
            if phi is not UNKNOWN and inverse.invert(sigma)
            else None
        )
        if type is None or (variable.sort is PARAMETER and phi is NIL and not self.unknowns.refines):
            self.stuck = inverse.stuck or self.unknowns.is_exact
            return False
        self.unknowns.assign(variable, self.unknowns.heir(variable, variable.sort, phi, type).at(sigma))
        return True

    def subcontext(self, psi: Term, kept: list[Layer]) -> tuple[Term, Term]:
        """Φ and Ψ ⊢ σ : Φ, for some layers of Ψ. Φ is `UNKNOWN` if their types cannot do without the rest."""
        budget = self.budget
        height = len(kept)
        while height > 1 and kept[height - 1].is_empty():
            height -= 1
        if height == 1:
            phi, sigma = kept[0].base, kept[0].tail
            for place in kept[0].places:
                type = self._type_within(place, psi, sigma)
                if type is None:
                    return UNKNOWN, sigma
                phi, sigma = snoc(phi, place.name, type), pair(sigma, place.path, budget)
            return phi, sigma
        stack = StackBuilder(height, budget)
        records: list[Term] = [UNIT for _ in range(height)]
        for number in range(height - 1, -1, -1):
            stack.contexts[number], records[number] = kept[number].base, kept[number].tail
            for place in kept[number].places:
                type = self._type_within(place, psi, root(LEVELS, records.copy()))
                if type is None:
                    return UNKNOWN, UNIT
                stack.add(number, place.name, type, None)
                records[number] = pair(records[number], place.path, budget)
        return stack.term(), levels(records)

    def _type_within(self, place: Place, psi: Term, sigma: Term) -> Term | None:
        type = type_of_path(place.path, psi, self.budget)
        if type is None or type.mask == 0:
            return type
        inverse = Inverse(self.unknowns, self.target)
        return inverse.admit(type, not self.unknowns.is_exact) if inverse.invert(sigma) else None


def _tail(record: Term, budget: Budget) -> Term:
    record = force(record, budget)
    while is_form(record, PAIR):
        record = force(part(record, 0), budget)
    return record


def _record_of(path: Root) -> Root:
    record = path.args[0]
    assert isinstance(record, Root)
    return record


def _block_of(entry: Term, budget: Budget) -> Term | None:
    """The shape of the block that an entry's type is."""
    type = force(entry.body, budget) if isinstance(entry, Lam) else entry
    return part(type, 0) if is_form(type, ENV) else None
