"""Unification with records, contexts and parameters. Decomposition and postponement are `raised.unify`'s."""

from __future__ import annotations

from mlctt.core.budget import Budget
from mlctt.programs.constants import classifier
from mlctt.programs.inversion import Inverse, as_path, is_field_of_block, start_of
from mlctt.programs.levels import Layer, View, by_level, context_level, layer_at, layers_of, shape
from mlctt.programs.subordination import Subordination
from mlctt.programs.terms import (
    BOX,
    CONTEXT,
    ENV,
    ENVIRONMENT,
    NIL,
    PARAMETER,
    RENAMING,
    SNOC,
    STACK,
    SUBSTITUTION,
    UNIT,
    Entries,
    MetaVariable,
    abstract,
    enter,
    field,
    inside,
    is_form,
    level,
    part,
    rest,
    schema_of,
    sort_of,
    stands_for_type,
    type_of_path,
    variable_in,
)
from mlctt.programs.unknowns import MetaVariables
from mlctt.raised.reduction import Subst, apply, force, substitute
from mlctt.raised.terms import (
    LEVELS,
    NEVER_OCCURS,
    PAIR,
    UNKNOWN,
    Entry,
    Former,
    Pi,
    Projection,
    Root,
    Term,
    root,
)
from mlctt.raised.unify import CLASH, SOLVED, STUCK, Unifier
from mlctt.syntax.tree import Node


class RecordUnifier(Unifier):
    """`contexts` lists the context variables that were solved, with the cause, until their schemas are checked.

    With a `subordination`, an unknown term is made without the entries that it cannot mention.
    """

    def __init__(self, budget: Budget, subordination: Subordination | None) -> None:
        super().__init__(budget)
        self.unknowns = MetaVariables(self.trail, budget)
        self.subordination = subordination
        self.contexts: list[tuple[MetaVariable, object]] = []

    def omitted(self, name: str, psi: Term, type: Term, origin: Node) -> Term:
        """An unknown of any LF type in Ψ: λs around a meta-variable, or a tuple of such for a block."""
        budget = self.budget
        type = force(type, budget)
        if isinstance(type, Pi):
            inner, codomain = enter(psi, type.var.name, type, budget)
            return abstract(type.var.name, self.omitted(name, inner, codomain, origin), budget, type.var.arity)
        if is_form(type, ENV):
            return self._omitted_record(name, psi, force(part(type, 0), budget), origin)
        return self.unknown(name, BOX, psi, type, origin, isinstance(type, Root) and isinstance(type.head, Entry))

    def _omitted_record(self, name: str, psi: Term, phi: Term, origin: Node) -> Term:
        budget = self.budget
        records: list[Term] = [UNIT for _ in layers_of(phi)]
        for number in range(len(records) - 1, -1, -1):
            inner = layer_at(phi, root(LEVELS, records.copy()), number, budget)
            records[number] = self._omitted_record("", psi, inner, origin)
        if len(records) > 0:
            return root(LEVELS, records)
        block = Entries(phi, budget)
        record = UNIT if block.base is NIL else self.unknown("$S", SUBSTITUTION, psi, root(ENV, [block.base]), origin)
        for entry in reversed(block.entries):
            record = root(PAIR, [record, self.omitted(name, psi, apply(entry, [record], budget), origin)])
        return record

    def unknown(self, name: str, sort: Former, psi: Term, type: Term, origin: Node, strengthens: bool = False) -> Term:
        """A new meta-variable over what is in view in Ψ. If it `strengthens`, over what its family can mention."""
        found: Term | None = None
        if psi is not NIL:
            view = View(psi, self.budget)
            if strengthens and self.subordination is not None:
                relevant = self.subordination.relevant(type, view.layers, self.unknowns.is_exact)
                found = None if relevant is None else self._within(name, sort, psi, type, relevant, origin)
            if found is None and not view.is_sorted:
                found = self._within(name, sort, psi, type, view.layers, origin)
        return found or self.unknowns.new(name, sort, psi, type, origin).occurrence()

    def _within(self, name: str, sort: Former, psi: Term, type: Term, kept: list[Layer], origin: Node) -> Term | None:
        mark, pending = len(self.trail), self.pending
        inverse = Inverse(self.unknowns, None)
        phi, sigma = inverse.subcontext(psi, kept)
        inverse.psi = phi
        strengthened = (
            inverse.admit(type, not self.unknowns.is_exact) if phi is not UNKNOWN and inverse.invert(sigma) else None
        )
        if strengthened is None:
            self.undo(mark, pending)
            return None
        return self.unknowns.new(name, sort, phi, strengthened, origin).at(sigma)

    def saturated(self, head: Entry, psi: Term, origin: Node) -> tuple[Term, Term]:
        """A constant of LF applied to unknowns in Ψ, and the type of that."""
        args: list[Term] = []
        sigma: Subst | None = None
        type = classifier(head)
        while isinstance(type, Pi):
            args.append(self.omitted(type.var.name, psi, substitute(type.domain, sigma, self.budget), origin))
            if type.var.bit != NEVER_OCCURS:
                sigma = Subst(type.var, args[-1], sigma)
            type = type.body
        return root(head, args), substitute(type, sigma, self.budget)

    def omitted_object(self, name: str, type: Term, origin: Node) -> MetaVariable:
        """An unknown of a meta-type."""
        sort = sort_of(type)
        assert sort is not None
        if sort is CONTEXT:
            return self.unknowns.context(name, schema_of(type), origin)
        return self.unknowns.new(name, sort, part(type, 0), inside(part(type, 1), self.budget), origin)

    def unify(self, left: Term, right: Term) -> bool:
        budget = self.budget
        left, right = force(left, budget), force(right, budget)
        if left is right:
            return True
        budget.enter()
        variable, other = self._flexible(left), self._flexible(right)
        if self._is_empty(left) or self._is_empty(right):
            result = True
        elif variable is not None and other is not None:
            result = self._unify_flexible(variable, left, other, right)
        elif variable is not None:
            result = self._unify_with_rigid(variable, left, right)
        elif other is not None:
            result = self._unify_with_rigid(other, right, left)
        elif isinstance(left, Root) and isinstance(right, Root):
            result = self._unify_neutral(left, right)
        else:
            result = self._unify_binders(left, right)
        budget.leave()
        return result

    def _flexible(self, term: Term) -> MetaVariable | None:
        variable = variable_in(term)
        is_applied = isinstance(term, Root) and len(term.args) > 1
        return variable if variable is not None and not is_applied and self.unknowns.is_flexible(variable) else None

    def _is_empty(self, term: Term) -> bool:
        """All records of the empty context are equal."""
        variable = variable_in(term)
        if variable is None or not variable.is_record():
            return term is UNIT
        return force(part(variable.type, 0), self.budget) is NIL

    def _unify_neutral(self, left: Root, right: Root) -> bool:
        budget = self.budget
        head, other = left.head, right.head
        if head is PAIR or other is PAIR:
            return self.unify(rest(left, 1, budget), rest(right, 1, budget)) and self.unify(
                field(left, 0, budget), field(right, 0, budget)
            )
        if head is LEVELS or other is LEVELS:
            height = len(left.args if head is LEVELS else right.args)
            if head is other and len(right.args) != height:
                return False
            numbers = range(height - 1, -1, -1)
            return all(self.unify(level(left, k, height, budget), level(right, k, height, budget)) for k in numbers)
        if any(isinstance(term.head, MetaVariable) and len(term.args) > 1 for term in (left, right)):
            return self._unify_applied(left, right)
        if isinstance(head, Projection) or isinstance(other, Projection):
            return self._unify_projections(left, right)
        if isinstance(head, MetaVariable) or isinstance(other, MetaVariable):
            if head is not other or not isinstance(head, MetaVariable):
                return False
            return head.sort is CONTEXT or self._unify_records(left.args[0], right.args[0], head.psi)
        if head is SNOC and other is SNOC:
            return self.unify(left.args[0], right.args[0]) and self.unify(left.args[1], right.args[1])
        if head is CONTEXT and other is CONTEXT:
            return schema_of(left) is schema_of(right) or len(left.args) != len(right.args)
        return self._unify_roots(left, right)

    def _unify_applied(self, left: Root, right: Root) -> bool:
        """A meta-variable of a function type has arguments. Unless it is a variable, it may yet take them away."""
        heads: list[Term] = []
        spines: list[list[Term]] = []
        for term in (left, right):
            own = int(isinstance(term.head, (MetaVariable, Projection)))
            heads.append(root(term.head, term.args[:own]))
            spines.append(term.args[own:])
            variable = self._flexible(heads[-1])
            if variable is not None and not (variable.sort is PARAMETER and self._is_renaming(term.args[0])):
                return self._conclude(STUCK, left, right)
        if len(spines[0]) != len(spines[1]) or isinstance(left.head, Entry) or isinstance(right.head, Entry):
            return False
        return self.unify(heads[0], heads[1]) and all(self.unify(a, b) for a, b in zip(*spines, strict=True))

    def _unify_projections(self, left: Root, right: Root) -> bool:
        """A parameter is neutral, so a projection from one is as rigid as its substitution is."""
        waits = False
        for start in (start_of(left), start_of(right)):
            variable = self._flexible(start)
            if variable is not None and variable.is_record() and self._expand(variable):
                return self.unify(left, right)
            if variable is not None and (variable.sort is not PARAMETER or not self._is_renaming(start.args[0])):
                waits = True
        head, other = left.head, right.head
        if isinstance(head, Projection) and isinstance(other, Projection) and len(left.args) == len(right.args):
            mark, pending = len(self.trail), self.pending
            is_same = head.drop == other.drop and head.is_field == other.is_field
            if is_same and all(self.unify(left.args[i], right.args[i]) for i in range(len(left.args))):
                return True
            if waits:
                self.undo(mark, pending)
        return waits and self._conclude(STUCK, left, right)

    def _unify_records(self, left: Term, right: Term, psi: Term) -> bool:
        """σ = τ : Env Ψ"""
        budget = self.budget
        if left is right:
            return True
        layers = layers_of(force(psi, budget))
        for k in range(len(layers) - 1, -1, -1):
            mine, theirs = level(left, k, len(layers), budget), level(right, k, len(layers), budget)
            if not self._unify_records(mine, theirs, shape(layers[k])):
                return False
        if len(layers) > 0:
            return True
        listed = Entries(psi, budget)
        count = len(listed.entries)
        if listed.base is not NIL and not self.unify(rest(left, count, budget), rest(right, count, budget)):
            return False
        return all(self.unify(field(left, k, budget), field(right, k, budget)) for k in range(count - 1, -1, -1))

    def _expand(self, variable: MetaVariable) -> bool:
        """$S := ⟨$S′, M⟩, if its range ends in an entry."""
        budget = self.budget
        phi = force(part(variable.type, 0), budget)
        if is_form(phi, STACK) and not self.unknowns.is_exact:
            self.unknowns.assign(variable, self._omitted_record("", variable.psi, phi, variable.origin))
            return True
        if not is_form(phi, SNOC):
            return False
        before = self.unknowns.heir(variable, variable.sort, variable.psi, root(ENV, [part(phi, 0)])).occurrence()
        type = apply(part(phi, 1), [before], budget)
        last: Term
        if variable.sort is RENAMING:
            last = self.unknowns.new("#p", PARAMETER, variable.psi, type, variable.origin).occurrence()
        else:
            last = self.omitted("M", variable.psi, type, variable.origin)
        self.unknowns.assign(variable, root(PAIR, [before, last]))
        return True

    def _unify_with_rigid(self, variable: MetaVariable, flexible: Term, rigid: Term) -> bool:
        budget = self.budget
        if variable.sort is CONTEXT:
            return self._solve_context(variable, rigid)
        if is_form(rigid, PAIR) and (variable.sort is PARAMETER or (variable.is_record() and self._expand(variable))):
            return self.unify(rest(flexible, 1, budget), rest(rigid, 1, budget)) and self.unify(
                field(flexible, 0, budget), field(rigid, 0, budget)
            )
        outcome = self._invert_into(variable, part(flexible, 0), rigid)
        head = rigid.head if isinstance(rigid, Root) else None
        if outcome != STUCK or variable.solution is not None or not isinstance(head, Entry):
            return self._conclude(outcome, flexible, rigid)
        if stands_for_type(variable) or self._is_renaming(part(flexible, 0)):  # No entry can supply the head.
            if variable.sort is not BOX:
                return False
            if not self.unknowns.is_exact:
                return self._imitate(variable, head) and self.unify(flexible, rigid)
        return self._conclude(STUCK, flexible, rigid)

    def _imitate(self, variable: MetaVariable, head: Entry) -> bool:
        term, type = self.saturated(head, variable.psi, variable.origin)
        self.unknowns.assign(variable, term)
        return self.unify(type, variable.type)

    def _unify_flexible(self, variable: MetaVariable, left: Term, other: MetaVariable, right: Term) -> bool:
        if variable is other:
            return variable.sort is CONTEXT or self._unify_with_itself(variable, left, right)
        if _stays(variable, other):
            variable, left, other, right = other, right, variable, left
        if variable.sort is CONTEXT:
            return self._solve_context(variable, right)
        mark = len(self.trail)
        outcome = self._invert_into(variable, part(left, 0), right)
        if outcome == STUCK and len(self.trail) == mark:
            outcome = self._invert_into(other, part(right, 0), left)
        return self._conclude(outcome, left, right)

    def _unify_with_itself(self, variable: MetaVariable, left: Term, right: Term) -> bool:
        """X[σ] = X[τ] for two patterns holds exactly when X ignores the variables in which they differ."""
        budget = self.budget
        sigma, tau = part(left, 0), part(right, 0)
        if self._is_equal(sigma, tau, variable.psi):
            return True
        are_patterns = Inverse(self.unknowns, None).invert(sigma) and Inverse(self.unknowns, None).invert(tau)
        if not are_patterns or self.unknowns.is_exact:
            return self._conclude(STUCK, left, right)
        kept: list[Layer] = []
        sides = [by_level(variable.psi, record, budget) for record in (ENVIRONMENT, sigma, tau)]
        for own, mine, theirs in zip(sides[0], sides[1], sides[2], strict=True):
            agree = [self._is_equal(a.path, b.path, None) for a, b in zip(mine.places, theirs.places, strict=True)]
            places = [place for position, place in enumerate(own.places) if agree[position]]
            kept.append(own.keeping(self._is_equal(mine.tail, theirs.tail, own.base), places))
        return Inverse(self.unknowns, None).restrict(variable, kept)

    def _is_equal(self, left: Term, right: Term, psi: Term | None) -> bool:
        """With nothing solved to make them so. Records come with their context."""
        mark, pending = len(self.trail), self.pending
        same = self.unify(left, right) if psi is None else self._unify_records(left, right, psi)
        same = same and len(self.trail) == mark and self.pending is pending
        self.undo(mark, pending)
        return same

    def is_identity(self, sigma: Term, psi: Term, phi: Term, record: Term = ENVIRONMENT) -> bool:
        """Whether σ : Φ is just the record of Ψ."""
        return self._is_equal(psi, phi, None) and self._is_equal(sigma, record, phi)

    def settle_by_arguments(self) -> bool:
        """The last resort for X[σ] = X[τ] is σ = τ, which is a solution but need not be the most general."""
        for equation in self.equations():
            left, right = force(equation.left, self.budget), force(equation.right, self.budget)
            variable = variable_in(left)
            if variable is not None and variable is variable_in(right):
                mark, pending = len(self.trail), self.pending
                if self._unify_records(part(left, 0), part(right, 0), variable.psi) and len(self.trail) > mark:
                    return True
                self.undo(mark, pending)
        return False

    def _solve_context(self, variable: MetaVariable, psi: Term) -> bool:
        is_of_one_level = variable.schema is not None or variable.name != ""
        if (is_of_one_level and is_form(psi, STACK)) or Inverse(self.unknowns, variable).admit(psi, True) is None:
            return False
        self.unknowns.assign(variable, psi)
        if variable.schema is not None:
            base = variable_in(Entries(psi, self.budget).base)
            if base is not None and base.schema is None:
                base.schema = variable.schema
            if base is None or base.schema is not variable.schema or is_form(psi, SNOC):
                self.contexts.append((variable, self.cause))
        return True

    def _invert_into(self, variable: MetaVariable, sigma: Term, term: Term) -> int:
        """X[σ] = M gives X := [σ⁻¹]M."""
        inverse = Inverse(self.unknowns, variable)
        inverse.psi = variable.psi
        if force(variable.psi, self.budget) is not NIL and not inverse.invert(sigma):
            return STUCK
        is_variable = variable.sort is PARAMETER or variable.sort is RENAMING
        if is_variable and not self.make_renaming(term):
            forced = force(term, self.budget)
            other = variable_in(start_of(forced)) if isinstance(forced, Root) else None
            return STUCK if other is not None and self.unknowns.is_flexible(other) else CLASH
        solution = inverse.admit(term, True)
        if solution is None and variable.is_record():  # σ may list the fields of what the term has as a whole.
            solution = inverse.admit_record(term, part(variable.type, 0), True)
        if solution is None:
            return STUCK if inverse.stuck else CLASH
        if is_variable and self.unknowns.is_exact and is_field_of_block(solution, self.budget):
            return CLASH
        if variable.solution is not None:  # Pruning has reached it through a type.
            return SOLVED if self.unify(variable.at(sigma), term) else CLASH
        self.unknowns.assign(variable, solution)
        if variable.sort is PARAMETER and context_level(variable.psi, self.budget) > 0:
            # Nor do equal substitutions make equal contexts.
            type = type_of_path(as_path(solution, self.budget) or solution, variable.psi, self.budget)
            return SOLVED if type is None or self.unify(variable.type, type) else CLASH
        if variable.sort is PARAMETER and is_form(force(variable.type, self.budget), ENV):
            # Equal fields do not make equal blocks.
            type = type_of_path(solution, variable.psi, self.budget)
            is_entry = type is not None and (as_path(solution, self.budget) is None or _is_field(solution))
            return SOLVED if type is not None and is_entry and self.unify(variable.type, type) else CLASH
        return SOLVED

    def _is_renaming(self, term: Term) -> bool:
        mark, pending = len(self.trail), self.pending
        is_renaming = self.make_renaming(term) and len(self.trail) == mark
        self.undo(mark, pending)
        return is_renaming

    def make_renaming(self, term: Term) -> bool:
        """Whether a term is a variable, or a record of variables, once its flexible parts are restricted to such."""
        budget = self.budget
        term = force(term, budget)
        if term is UNIT or as_path(term, budget) is not None:
            return True
        if not isinstance(term, Root) or (isinstance(term.head, MetaVariable) and len(term.args) > 1):
            return False
        head = term.head
        if isinstance(head, MetaVariable) and (head.sort is BOX or head.sort is SUBSTITUTION):
            if self._is_empty(term):
                return True
            if not self.unknowns.is_flexible(head) or self.unknowns.is_exact:
                return False
            sort = PARAMETER if head.sort is BOX else RENAMING
            self.unknowns.assign(head, self.unknowns.heir(head, sort, head.psi, head.type).occurrence())
        elif not (
            isinstance(head, MetaVariable)
            or head is PAIR
            or head is LEVELS
            or (isinstance(head, Projection) and len(term.args) == 1)
        ):
            return False
        return all(self.make_renaming(arg) for arg in term.args)


def _is_field(term: Term) -> bool:
    head = term.head if isinstance(term, Root) else None
    return isinstance(head, Projection) and head.is_field


def _stays(variable: MetaVariable, other: MetaVariable) -> bool:
    """Of two flexible variables: the more restricted, the higher in rank, or the older."""
    if variable.sort is not other.sort:
        return variable.sort is PARAMETER or variable.sort is RENAMING
    if variable.rank != other.rank:
        return variable.rank > other.rank
    return variable.serial < other.serial
