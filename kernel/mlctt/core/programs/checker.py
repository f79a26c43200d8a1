"""The typing of programs. It says nothing of coverage or termination, nor of whether a context is of its schema."""

from mlctt.core.budget import Budget
from mlctt.core.context import Context, insert
from mlctt.core.errors import KernelError
from mlctt.core.programs.expressions import (
    Annotated,
    Binder,
    Boxed,
    Branch,
    Case,
    Elimination,
    Expression,
    Fun,
    Hole,
    Instance,
    Observe,
    Tuple,
    Use,
)
from mlctt.core.programs.objects import ObjectChecker, occurrence, refuse_empty_block
from mlctt.core.programs.terms import (
    ARROW,
    CONSTRUCTOR,
    CTYPE,
    OBSERVATION,
    PRODUCT,
    Alternative,
    Datatype,
    Global,
    MetaVariable,
    Schema,
    extend,
    is_form,
    level_of,
    parts,
    schema_of,
    subterms,
)
from mlctt.core.substitution import Substitution, substitute
from mlctt.core.terms import Apply, Pi, Term


def declare_schema(name: str, alternatives: list[Alternative], budget: Budget) -> Schema:
    for alternative in alternatives:
        objects, type = ObjectChecker(budget), alternative.type
        gamma: Context | None = None
        refuse_empty_block(alternative.entry())
        for _ in range(alternative.some):
            assert isinstance(type, Pi)
            declaration, type = type.declaration, type.body
            if gamma is None and declaration.level == 0 and schema_of(declaration.type) is not None:
                variable = MetaVariable(declaration.name, declaration.type)
                objects.scope.add(variable)
                type = substitute(type, extend(None, Apply(variable)), budget)
            else:
                objects.check_declaration(gamma, declaration)
                gamma = insert(gamma, declaration, budget)
        objects.check_variable_type(gamma, type)
    if len({level_of(alternative.entry()) for alternative in alternatives}) > 1:
        raise KernelError("the alternatives of a schema have one level")
    return Schema(name, alternatives)


def declare_datatype(name: str, kind: Term, style: str, budget: Budget) -> Datatype:
    """Σ, a : ΠX:U… ctype"""
    if ProgramChecker(budget, False).open(kind) is not CTYPE:
        raise KernelError("the kind of a datatype ends in `ctype`")
    return Datatype(name, kind, style)


def declare_global(name: str, type: Term, datatype: Datatype | None, budget: Budget) -> Global:
    """Σ, c : T. A function is declared before its body is checked, since that may call it."""
    ProgramChecker(budget, False).check_type(type)
    constant = Global(name, type, datatype)
    if datatype is not None:
        while isinstance(type, Pi) or (is_form(type, ARROW) and constant.role == CONSTRUCTOR):
            type = subterms(type)[1]
        own = type if constant.role == CONSTRUCTOR else parts(type, ARROW, 2)[0]
        if datatype.is_sound or not isinstance(own, Apply) or own.constant is not datatype:
            raise KernelError(
                "a constructor ends in its datatype, which is not closed yet; an observation starts in it"
            )
        datatype.constructors.append(constant)
    return constant


def check_body(function: Global, body: Expression, admits_holes: bool, budget: Budget) -> None:
    """·; · ⊢ e ⇐ T"""
    ProgramChecker(budget, admits_holes).check(body, function.classifier)


class ProgramChecker:
    """Δ is in `objects`, and Γ is `locals`. While a pattern is checked, `bound` collects its binders."""

    def __init__(self, budget: Budget, admits_holes: bool) -> None:
        self.budget = budget
        self.admits_holes = admits_holes
        self.objects = ObjectChecker(budget)
        self.locals: dict[Binder, Term] = {}
        self.bound: list[Binder] | None = None

    def at_global(self, constant: Global) -> None:
        """Where totality asks for more than typing, it overrides this and the next two."""

    def at_object(self, instance: Instance, type: Term) -> None:
        pass

    def at_branches(self, expression: Fun | Case, type: Term) -> None:
        """The type of a `case` is the arrow from that of its scrutinee."""

    def open(self, type: Term, opened: list[MetaVariable] | None = None) -> Term:
        """ΠX₁:U₁…Xₙ:Uₙ.T as T, with each Uᵢ checked and Xᵢ in Δ."""
        sigma: Substitution | None = None
        while isinstance(type, Pi):
            if type.declaration.level != 0:
                raise KernelError("a program's Π has no level")
            variable = MetaVariable(type.declaration.name, substitute(type.declaration.type, sigma, self.budget))
            self.objects.check_meta_type(variable.classifier)
            self.objects.scope.add(variable)
            if opened is not None:
                opened.append(variable)
            sigma = extend(sigma, occurrence(variable))
            type = type.body
        return substitute(type, sigma, self.budget)

    def check_type(self, type: Term) -> None:
        """Δ ⊢ T"""
        self.budget.enter()
        opened: list[MetaVariable] = []
        type = self.open(type, opened)
        if is_form(type, ARROW):
            parts(type, ARROW, 2)
        if isinstance(type, Apply) and (type.constant is ARROW or type.constant is PRODUCT):
            for part in type.spine:
                self.check_type(part)
        elif isinstance(type, Apply) and isinstance(type.constant, Datatype):
            kind = type.constant.classifier
            sigma: Substitution | None = None
            for index in type.spine:
                if not isinstance(kind, Pi):
                    raise KernelError("a datatype has an index too many")
                self.objects.check_meta_object(index, substitute(kind.declaration.type, sigma, self.budget))
                sigma, kind = extend(sigma, index), kind.body
            if kind is not CTYPE:
                raise KernelError("a datatype has all its indices")
        else:
            self.objects.check_meta_type(type)
        self._forget(opened)
        self.budget.leave()

    def check(self, expression: Expression, type: Term) -> None:
        """Δ; Γ ⊢ e ⇐ T"""
        self.budget.enter()
        if isinstance(expression, Use):
            if not self.objects.equal(self.synthesize(expression), type):
                raise KernelError("the synthesized type is not the expected one")
        elif isinstance(expression, Boxed):
            self.objects.check_meta_object(expression.term, type)
            self.at_object(Instance(expression.term), type)
        elif isinstance(expression, Tuple):
            for position, part in enumerate(parts(type, PRODUCT, len(expression.items))):
                self.check(expression.items[position], part)
        elif self.bound is not None:
            if not isinstance(expression, Binder) or expression in self.locals:
                raise KernelError("a pattern has constructors, tuples and boxes, and binds each variable once")
            self.locals[expression] = type
            self.bound.append(expression)
        elif isinstance(expression, Fun):
            for branch in expression.branches:
                self._branch(branch, type)
            self.at_branches(expression, type)
        elif isinstance(expression, Case):
            arrow = Apply(ARROW, (self._scrutinee(expression), type))
            for branch in expression.branches:
                if len(branch.patterns) != 1:
                    raise KernelError("a branch of a `case` has one pattern")
                self._branch(branch, arrow)
            self.at_branches(expression, arrow)
        elif not (isinstance(expression, Hole) and self.admits_holes):
            raise KernelError("only a pattern binds, and a finished program has no hole")
        self.budget.leave()

    def synthesize(self, use: Use) -> Term:
        """Δ; Γ ⊢ h S ⇒ T"""
        head = use.head
        if self.bound is not None:
            is_constructor = isinstance(head, Global) and head.role == CONSTRUCTOR
            if not is_constructor or any(isinstance(item, Observe) for item in use.spine):
                raise KernelError("the head of a pattern is a constructor")
        if isinstance(head, Annotated):
            self.check_type(head.type)
            self.check(head.expression, head.type)
            return self._spine(head.type, use.spine)
        if isinstance(head, Global) and head.role != OBSERVATION:
            self.at_global(head)
            return self._spine(head.classifier, use.spine)
        if not isinstance(head, Binder) or head not in self.locals:
            raise KernelError(f"`{head.name}` is not in scope as a program")
        return self._spine(self.locals[head], use.spine)

    def _scrutinee(self, case: Case) -> Term:
        scrutinee, type = case.scrutinee, case.type
        if type is not None:
            return self.synthesize(Use(Annotated(scrutinee, type), []))
        if not isinstance(scrutinee, Use):
            raise KernelError("only the use of a head synthesizes")
        return self.synthesize(scrutinee)

    def _spine(self, type: Term, spine: list[Elimination]) -> Term:
        """Δ; Γ ⊢ S : T ⇒ T′. Each C/X is merged into σ, so that T is traversed once."""
        sigma: Substitution | None = None
        for item in spine:
            if isinstance(item, Instance):
                if not isinstance(type, Pi):
                    raise KernelError("a meta-object is the argument of a Π")
                domain = substitute(type.declaration.type, sigma, self.budget)
                self.objects.check_meta_object(item.term, domain)
                self.at_object(item, domain)
                sigma = extend(sigma, item.term)
                type = type.body
            elif isinstance(item, Observe):
                observation = item.observation
                arrow = self._spine(observation.classifier, list(item.arguments))
                self.at_global(observation)
                source, result = parts(arrow, ARROW, 2)
                observed = substitute(type, sigma, self.budget)
                if observation.role != OBSERVATION or not self.objects.equal(source, observed):
                    raise KernelError("an observation is made of its own type")
                type, sigma = result, None
            else:
                assert isinstance(item, Expression)
                domain, type = parts(type, ARROW, 2)
                self.check(item, substitute(domain, sigma, self.budget))
        return substitute(type, sigma, self.budget)

    def _branch(self, branch: Branch, type: Term) -> None:
        """Δ; Γ ⊢ (Δ′; X = C, … ⊢ S ⇒ e) ⇐ T  if, with Δ′ and the equations,  S : T ⇒ T′  and  e ⇐ T′.

        Everything is checked under all the equations. That is checking in turn, in an order in which each variable
        follows what its type and its solution mention; there is one, since none of them rests on itself.
        """
        objects, solutions = self.objects, self.objects.refinement.solutions
        for variable in branch.variables:
            if variable in objects.scope:
                raise KernelError("the variables of a branch are new")
            objects.scope.add(variable)
        for variable, solution in branch.equations:
            if variable not in objects.scope or variable in solutions:
                raise KernelError("an equation is for a variable in scope that has none")
            solutions[variable] = solution
        # A cycle among new variables passes through no old one, unless that has a new equation.
        finished: dict[MetaVariable, bool] = {}
        seen: set[Term] = set()
        for variable in [*branch.variables, *[variable for variable, _ in branch.equations]]:
            self._refuse_cycle(Apply(variable), finished, seen)
        for variable in branch.variables:
            objects.check_meta_type(variable.classifier)
        for variable, solution in branch.equations:
            objects.check_meta_object(solution, variable.classifier)
        bound: list[Binder] = []
        self.bound = bound
        result = self._spine(type, branch.patterns)
        self.bound = None
        self.check(branch.body, result)
        for binder in bound:
            del self.locals[binder]
        for variable, _ in branch.equations:
            del solutions[variable]
        self._forget(branch.variables)

    def _refuse_cycle(self, term: Term, finished: dict[MetaVariable, bool], seen: set[Term]) -> None:
        if term in seen:
            return
        self.budget.enter()
        head = term.constant if isinstance(term, Apply) else None
        if isinstance(head, MetaVariable) and not finished.get(head, False):
            if head in finished:
                raise KernelError(f"the meta-variable `{head.name}` rests on itself")
            finished[head] = False
            self._refuse_cycle(head.classifier, finished, seen)
            self._refuse_cycle(self.objects.refinement.solutions.get(head, CTYPE), finished, seen)
            finished[head] = True
        for part in subterms(term):
            self._refuse_cycle(part, finished, seen)
        seen.add(term)
        self.budget.leave()

    def _forget(self, variables: list[MetaVariable]) -> None:
        """What was found of closed terms may have rested on these, or on equations."""
        self.objects.scope.difference_update(variables)
        self.objects.closed.clear()
