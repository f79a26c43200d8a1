"""Replays unification. Typing would show that a refinement is sound; this shows that it loses no instance.

Each equation and each solution is a fact about every instance of the goal, in which new variables have some value.
"""

from __future__ import annotations

from typing import final

from mlctt.core.errors import KernelError
from mlctt.core.programs.objects import ObjectChecker
from mlctt.core.programs.paths import (
    FLAT,
    WHOLE,
    VariablePath,
    arguments,
    as_path,
    head_path,
    is_entry,
    is_renaming,
    is_variable,
    listed_fields,
    mentioned,
    pattern,
)
from mlctt.core.programs.terms import (
    BOX,
    CONTEXT,
    ENV,
    LEVELS,
    NIL,
    PAIR,
    PARAMETER,
    RENAMING,
    SNOC,
    SUBSTITUTION,
    UNIT,
    Datatype,
    Former,
    MetaVariable,
    Projection,
    contextual,
    instantiate,
    is_form,
    last,
    level,
    parts,
    rest,
)
from mlctt.core.terms import Apply, Lambda, Pi, Term, Variable
from mlctt.core.totality.subordination import (
    DeclaredConstants,
    Hypothesis,
    by_level,
    entry_types,
    places,
    relevant,
)


@final
class Constraint:
    """Under binders, of which `records` tells the environments."""

    def __init__(self, left: Term, right: Term, records: int) -> None:
        self.left = left
        self.right = right
        self.records = records


@final
class Unification:
    """`equations` are those not yet used. `changes` lists the variables that were added or solved, to undo that."""

    def __init__(self, objects: ObjectChecker, signature: DeclaredConstants) -> None:
        self.objects = objects
        self.refinement = objects.refinement
        self.budget = objects.budget
        self.signature = signature
        self.equations: list[Constraint] = []
        self.has_clash = False
        self.changes: list[tuple[MetaVariable, bool]] = []

    def undo(self, count: int, equations: list[Constraint]) -> None:
        while len(self.changes) > count:
            variable, is_new = self.changes.pop()
            if is_new:
                self.objects.scope.remove(variable)
            else:
                del self.refinement.solutions[variable]
        self.objects.closed.clear()
        self.equations, self.has_clash = equations, False

    def add(self, variable: MetaVariable) -> None:
        if variable in self.objects.scope:
            raise KernelError("a case's variables are new")
        self.objects.check_meta_type(variable.classifier)
        self.objects.scope.add(variable)
        self.changes.append((variable, True))

    def solve(self, variable: MetaVariable, solution: Term) -> None:
        if variable not in self.objects.scope or variable in self.refinement.solutions:
            raise KernelError("only a variable in scope that has no solution gets one")
        self.refinement.solutions[variable] = solution
        self.changes.append((variable, False))

    def equate(self, left: Term, right: Term, records: int) -> None:
        self.equations = [*self.equations, Constraint(left, right, records)]

    def generalise(self, term: Term, psi: Term, type: Term, sort: Former = BOX) -> None:
        """Adds the variables of a most general term of a type in Ψ: λx…. Y w, or a tuple of such for a block.

        Y is new, and the pattern w leaves out only variables that no term of its family can mention, or that
        a hat chops. The caller checks the term's type, which fixes that of Y.
        """
        if is_form(term, LEVELS):
            contexts = by_level(parts(type, ENV, 1)[0])
            for record, (_, phi) in reversed(list(zip(parts(term, LEVELS, len(contexts)), contexts, strict=True))):
                self._generalise_record(record, psi, phi)
            return
        if is_form(term, PAIR) or is_form(term, UNIT):
            self._generalise_record(term, psi, parts(type, ENV, 1)[0])
            return
        locals: list[Term] = []
        while sort is BOX and isinstance(term, Lambda) and isinstance(type, Pi):
            locals.append(type.declaration.type)
            term, type = term.body, type.body
        if len(self._restricted(term, places(psi, locals, self.refinement), sort)) > 0:
            raise KernelError("a general term mentions every variable that it can")

    def _generalise_record(self, record: Term, psi: Term, phi: Term) -> None:
        """A field for each entry of Φ, after a substitution variable for its context variable."""
        types, base = entry_types(phi, self.refinement)
        if base is not None:
            self.generalise(self.refinement.head_normal(rest(record, len(types))), psi, Apply(base), SUBSTITUTION)
        for drop in range(len(types) - 1, -1, -1):
            self.generalise(self.refinement.head_normal(last(rest(record, drop))), psi, types[drop])

    def _restricted(self, term: Term, among: list[Hypothesis], sort: Former) -> list[Hypothesis]:
        """Adds the new Y of the term Y w. Returns the places that w leaves out although they may matter."""
        head = term.constant if isinstance(term, Apply) else None
        if not isinstance(term, Apply) or not isinstance(head, MetaVariable) or len(term.spine) != 1:
            raise KernelError("a new variable is needed")
        self.add(head)
        kept = pattern(term.spine[0], self.refinement)
        if kept is None or not is_form(head.classifier, sort):
            raise KernelError("a new variable has the sort of the old, and a pattern")
        if (sort is PARAMETER or sort is RENAMING) and not is_renaming(term.spine[0], 1, self.refinement):
            raise KernelError("a pattern that takes a block apart, or makes one, changes what a whole entry is")
        if all(any(path.covers(place.path) for path in kept) for place in among):
            return []
        if sort is BOX:
            among = relevant(contextual(head.classifier)[2], among, self.signature)
        return [place for place in among if not any(path.covers(place.path) for path in kept)]

    def step(self, variable: MetaVariable, solution: Term) -> None:
        """X := C, if that is forced: by an equation X σ = M, or because X can only be a new variable, or a pair."""
        body = solution.body if isinstance(solution, Lambda) else solution
        head = body.constant if isinstance(body, Apply) else None
        if isinstance(head, MetaVariable) and head not in self.objects.scope and body is not solution:
            self._prune(variable, body)
        elif isinstance(body, Apply) and head is PAIR and self._is_new(body.spine[0]):
            self._expand(variable, body)
        else:
            self._use_equation(variable, solution)
            return
        self.objects.check_meta_object(solution, variable.classifier)
        self.solve(variable, solution)

    def _is_new(self, term: Term) -> bool:
        head = term.constant if isinstance(term, Apply) else None
        return isinstance(head, MetaVariable) and head not in self.objects.scope

    def _use_equation(self, variable: MetaVariable, solution: Term) -> None:
        """X σ = [σ]M for a pattern σ gives X = λe.M. Equal parameters have equal types."""
        found = self._check_solution(solution, variable.classifier)
        if not self._take(variable, solution):
            self.simplify()
            if not self._take(variable, solution):
                raise KernelError(f"no equation gives this solution for `{variable.name}`")
        if found is not None:
            self.equate(contextual(variable.classifier)[2], found, 1)
        self.solve(variable, solution)

    def _check_solution(self, solution: Term, type: Term) -> Term | None:
        """Equality means nothing on ill-typed terms. A parameter's solution has its own type, which is returned."""
        if isinstance(solution, Lambda) and solution.level == 0 and is_form(type, PARAMETER):
            return self.objects.synthesize(self.objects.inside(None, contextual(type)[1]), solution.body)
        self.objects.check_meta_object(solution, type)
        return None

    def _take(self, variable: MetaVariable, solution: Term) -> bool:
        for equation in self.equations:
            for flexible, other in ((equation.left, equation.right), (equation.right, equation.left)):
                if isinstance(flexible, Apply) and flexible.constant is variable and len(flexible.spine) <= 1:
                    instance = solution
                    if len(flexible.spine) > 0 and self._is_injective(flexible):
                        instance = instantiate(solution, flexible.spine[0], self.budget)
                    if (instance is not solution or len(flexible.spine) == 0) and self.objects.equal(instance, other):
                        self.equations = [each for each in self.equations if each is not equation]
                        return True
        return False

    def _is_injective(self, occurrence: Apply) -> bool:
        psi = self.refinement.head_normal(contextual(occurrence.constant.classifier)[1])
        return is_form(psi, NIL) or pattern(occurrence.spine[0], self.refinement) is not None

    def _prune(self, variable: MetaVariable, body: Term) -> None:
        """X := X′ w. What w leaves out cannot matter to its family, or an equation keeps it out of X."""
        sort, psi, _ = contextual(variable.classifier)
        self.simplify()
        for place in self._restricted(body, places(psi, [], self.refinement), sort):
            if not any(self._keeps_out(variable, place.path, equation) for equation in self.equations):
                raise KernelError(f"no equation prunes `{variable.name}`")

    def _keeps_out(self, variable: MetaVariable, place: VariablePath, equation: Constraint) -> bool:
        """M = N, where X τ is rigid in N, and τ takes the place to a variable that M does not mention."""
        for side, other in ((equation.left, equation.right), (equation.right, equation.left)):
            for term, binders in self._rigid(side, 0, []):
                if isinstance(term, Apply) and self._is_renamed(term, variable):
                    path = as_path(place.of(term.spine[0]), self.refinement)
                    if path is not None and self._is_foreign(path.outside(binders), other):
                        return True
        return False

    def _is_renamed(self, term: Apply, variable: MetaVariable) -> bool:
        """X τ, where τ has only variables. With an argument, or a term in τ, a redex could drop a part of X."""
        return term.constant is variable and len(term.spine) == 1 and is_variable(term.spine[0], self.refinement)

    def _is_foreign(self, path: VariablePath, term: Term) -> bool:
        return path.index >= 0 and not path.overlaps(mentioned(term, self.refinement, 0, []))

    def _rigid(self, term: Term, binders: int, found: list[tuple[Term, int]]) -> list[tuple[Term, int]]:
        """Appends the atomic subterms that no instantiation removes, each with the count of binders above it."""
        self.budget.enter()
        term = self.refinement.head_normal(term)
        if isinstance(term, Lambda):
            self._rigid(term.body, binders + 1, found)
        elif isinstance(term, Pi):
            self._rigid(term.body, binders + 1, self._rigid(term.declaration.type, binders, found))
        elif is_form(term, LEVELS):
            for field in listed_fields(term, self.refinement):
                self._rigid(field, binders, found)
        elif isinstance(term, (Apply, Variable)):
            found.append((term, binders))
            if isinstance(term, Apply) and isinstance(term.constant, Projection):
                record = self.refinement.head_normal(term.spine[0])
                if isinstance(record, Apply) and is_form(record.constant.classifier, PARAMETER):
                    found.append((record, binders))
            if self._is_constant(term) or self._is_bound(term):
                for argument in _own_arguments(term):
                    self._rigid(argument, binders, found)
        self.budget.leave()
        return found

    def _expand(self, variable: MetaVariable, body: Apply) -> None:
        """$S := ⟨$S′, M⟩, by η."""
        sort, psi, type = contextual(variable.classifier)
        if sort is not SUBSTITUTION and sort is not RENAMING:
            raise KernelError("only a substitution is a pair")
        assert isinstance(type, Apply)
        types = entry_types(type.spine[0], self.refinement)[0]
        if len(types) == 0:
            raise KernelError("only a substitution for some entry is a pair")
        self.generalise(body.spine[0], psi, type, sort)
        self.generalise(body.spine[1], psi, types[0], PARAMETER if sort is RENAMING else BOX)

    def simplify(self) -> None:
        """Takes the equations apart as far as they are rigid. Dropping one would lose nothing."""
        waiting, self.equations = self.equations, []
        for equation in waiting:
            self._decompose(equation.left, equation.right, equation.records, False)

    def _decompose(self, left: Term, right: Term, records: int, binds_record: bool) -> None:
        left, right = self.refinement.head_normal(left), self.refinement.head_normal(right)
        head = left.constant if isinstance(left, Apply) else None
        other = right.constant if isinstance(right, Apply) else None
        if left is right or head is UNIT or other is UNIT:
            return
        self.budget.enter()
        if isinstance(left, Lambda) and isinstance(right, Lambda):
            self._decompose(left.body, right.body, records << 1 | int(binds_record), False)
        elif isinstance(left, Pi) and isinstance(right, Pi):
            self._decompose(left.declaration.type, right.declaration.type, records, False)
            self._decompose(left.body, right.body, records << 1, False)
        elif head is PAIR or other is PAIR:
            self._decompose(rest(left, 1), rest(right, 1), records, False)
            self._decompose(last(left), last(right), records, False)
        elif head is LEVELS or other is LEVELS:
            height = len(arguments(left if head is LEVELS else right))
            for number in range(height - 1, -1, -1):
                self._decompose(level(left, number, height), level(right, number, height), records, False)
        elif self._is_constant(left) and self._is_constant(right):
            if head is not None and head is other:
                self._decompose_all(left, right, records, isinstance(head, (Former, Datatype)))
            else:
                self.has_clash = True
        elif (self._is_constant(left) and self._is_bound(right)) or (self._is_bound(left) and self._is_constant(right)):
            self.has_clash = True
        elif not self._decompose_variables(left, right, records):
            self.equations.append(Constraint(left, right, records))
        self.budget.leave()

    def _decompose_all(self, left: Term, right: Term, records: int, binds_record: bool) -> None:
        for argument, other in zip(_own_arguments(left), _own_arguments(right), strict=False):
            self._decompose(argument, other, records, binds_record)

    def _decompose_variables(self, left: Term, right: Term, records: int) -> bool:
        """Fields of entries are equal if they are the same field of the same entry."""
        entry, field = self._entry(left, records)
        other, other_field = self._entry(right, records)
        if entry is None or other is None:
            return False
        path, other_path = as_path(entry, self.refinement), as_path(other, self.refinement)
        if field != other_field or (path is not None and other_path is not None and not path.overlaps([other_path])):
            self.has_clash = True
            return True  # Their arguments may be of different types.
        if path is None or other_path is None:
            self.equations.append(Constraint(entry, other, records))
        self._decompose_all(left, right, records, False)
        return True

    def _entry(self, term: Term, records: int) -> tuple[Term | None, int]:
        """The whole entry at the head, and the field that is taken of it."""
        if isinstance(term, Variable):
            return None if records >> term.index & 1 == 1 else Variable(0, term.index), WHOLE
        head = term.constant if isinstance(term, Apply) else None
        if isinstance(term, Apply) and isinstance(head, Projection) and head.is_field:
            record = self.refinement.head_normal(term.spine[0])
            if is_renaming(record, records, self.refinement):
                return Apply(head, (record,)), WHOLE
            return record if is_entry(record, records, self.refinement) else None, head.drop
        whole = Apply(head, arguments(term)[:1]) if isinstance(head, MetaVariable) else None
        return whole if whole is not None and is_entry(whole, records, self.refinement) else None, WHOLE

    def _is_constant(self, term: Term) -> bool:
        """Whether a constant or a former is at the head of every instance. A record has none, by η."""
        if not isinstance(term, Apply):
            return isinstance(term, Pi)
        head = term.constant
        is_record = head is PAIR or head is UNIT or head is LEVELS
        return not is_record and head.definition is None and not isinstance(head, (MetaVariable, Projection))

    def _is_bound(self, term: Term) -> bool:
        """Whether a bound variable is."""
        if isinstance(term, Apply) and isinstance(term.constant, (Projection, MetaVariable)):
            return len(term.spine) > 0 and is_variable(Apply(term.constant, term.spine[:1]), self.refinement)
        return isinstance(term, Variable)

    def is_refuted(self) -> bool:
        """By a clash of heads, by a variable that only one side can mention, or by the occurs check."""
        self.simplify()
        return self.has_clash or any(
            self._refutes(each.left, each.right, each.records) or self._refutes(each.right, each.left, each.records)
            for each in self.equations
        )

    def _refutes(self, flexible: Term, rigid: Term, records: int) -> bool:
        head = flexible.constant if isinstance(flexible, Apply) else None
        if not isinstance(flexible, Apply) or not isinstance(head, MetaVariable):
            return False
        if is_form(head.classifier, CONTEXT):
            return is_form(rigid, SNOC) and entry_types(rigid, self.refinement)[1] is head
        keeps_size = is_form(head.classifier, BOX) and self._is_renamed(flexible, head)
        for term, binders in self._rigid(rigid, 0, []):
            path = head_path(term, self.refinement)
            # What is left of an environment may be empty.
            is_one = path is not None and (
                not path.is_rest or (path.layer == FLAT and (records << binders) >> path.index & 1 == 0)
            )
            if path is not None and is_one and self._is_foreign(path.outside(binders), flexible):
                return True
            if keeps_size and term is not rigid and isinstance(term, Apply) and self._is_renamed(term, head):
                return True
        return False


def _own_arguments(term: Term) -> tuple[Term, ...]:
    """A parameter takes one entry of its substitution, and drops the others."""
    return arguments(term)[int(isinstance(term, Apply) and isinstance(term.constant, MetaVariable)) :]
