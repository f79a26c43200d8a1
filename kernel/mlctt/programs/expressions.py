"""Bidirectional reconstruction of expressions. An error ends its branch, and the other branches go on."""

from mlctt.programs.boxes import Boxes
from mlctt.programs.entries import CONSTRUCTOR, FUNCTION, VALUE, ProgramEntry, is_lf
from mlctt.programs.frames import ProgramSite
from mlctt.programs.heights import differ_in_height, padded, reboxed
from mlctt.programs.names import application, constant_named, not_a, ungrouped, use_constant
from mlctt.programs.patterns import PatternElaborator
from mlctt.programs.spines import Spines
from mlctt.programs.state import Failure, ProgramState, failure
from mlctt.programs.terms import ARROW, CONTEXT, PRODUCT, MetaVariable, domain_of, is_form, is_implicit, part
from mlctt.programs.tree import (
    Annotated,
    Boxed,
    Branch,
    Case,
    Elimination,
    Expression,
    Fun,
    Hole,
    Instance,
    LocalVariable,
    Tuple,
    Use,
)
from mlctt.programs.types import Types, check_sigil
from mlctt.raised.reduction import Subst, substitute
from mlctt.raised.terms import UNKNOWN, Pi, Term, root
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga


class Expressions(Spines):
    def __init__(self, state: ProgramState) -> None:
        boxes = Boxes(state)
        super().__init__(state, boxes, Types(state, boxes))
        self.patterns = PatternElaborator(state, boxes, self.types)

    def check(self, node: tree.Term, type: Term) -> Expression:
        """Δ; Γ ⊢ e ⇐ T"""
        state = self.state
        node = ungrouped(node)
        self.budget.enter()
        expression: Expression
        if isinstance(node, beluga.Abstraction) or is_implicit(type):
            expression = self._function(node, type)
        elif isinstance(node, (beluga.Box, tree.Omitted)):
            expression = self.box(node, type)
        elif isinstance(node, beluga.Case):
            expression = self._case(node, type)
        elif isinstance(node, beluga.Fun):
            expression = Fun(node, type, [self._branch(branch, type, None, UNKNOWN) for branch in node.branches])
        elif isinstance(node, beluga.Tuple):
            expression = self.product(node, type)
        elif isinstance(node, tree.Hole):
            state.holes.append((node.name, ProgramSite(node, state.frame, None, None, type)))
            expression = Hole(node)
        else:
            expression, found = self._use(node, type)
            if differ_in_height(found, type, self.budget):
                expression = reboxed(expression, found, type, node, state)
        self.budget.leave()
        if not isinstance(expression, Boxed):
            state.record(node, None, None, type)
        return expression

    def expect_result(self, node: tree.Node, found: Term, expected: Term) -> None:
        if differ_in_height(found, expected, self.budget):
            found, expected = padded(found, expected, self.budget), padded(expected, found, self.budget)
        self.state.expect(node, None, found, expected)

    def synthesize(self, node: tree.Term) -> tuple[Expression, Term]:
        """Δ; Γ ⊢ e ⇒ T"""
        node = ungrouped(node)
        if isinstance(node, beluga.Box):
            term, type = self.boxes.synthesize(node)
            return Boxed(term, type), type
        self.budget.enter()
        expression: Expression
        if isinstance(node, beluga.Tuple):
            items = [self.synthesize(item) for item in node.items]
            expression, type = Tuple([item[0] for item in items]), root(PRODUCT, [item[1] for item in items])
        else:
            expression, type = self._use(node, None)
        self.budget.leave()
        self.state.record(node, None, None, type)
        return expression, type

    def _function(self, node: tree.Term, type: Term) -> Expression:
        """All the `fn`s and `mlam`s in a row, and the implicit ones among them, as one branch."""
        state, budget = self.state, self.budget
        outer, contexts = state.frame, state.implicit_contexts
        branch = Branch(node, [], [], [], Hole(node))
        function = Fun(node, type, [branch])
        sigma: Subst | None = None
        body, position = node, 0
        while isinstance(body, beluga.Abstraction) or is_implicit(type):
            name: tree.Name | None = None
            if not is_implicit(type) and isinstance(body, beluga.Abstraction):
                name = body.names[position]
                self._refuse_other_binder(body, name, type, sigma)
                position += 1
                if position == len(body.names):
                    body, position = ungrouped(body.body), 0
            if isinstance(type, Pi):
                variable = self.introduce(name, type, sigma, branch)
                sigma, type = Subst(type.var, variable.as_object(), sigma), type.body
            else:
                assert name is not None
                self.introduce_local(name, substitute(part(type, 0), sigma, budget), branch)
                type = part(type, 1)
        branch.body = self.check(body, substitute(type, sigma, budget))
        state.leave(outer)
        state.implicit_contexts = contexts
        return function

    def introduce(self, name: tree.Name | None, type: Pi, sigma: Subst | None, branch: Branch) -> MetaVariable:
        state = self.state
        domain = substitute(domain_of(type), sigma, self.budget)
        variable = state.unifier.omitted_object(name.text if name else type.var.name, domain, name or branch.where)
        variable.bind()
        if name is not None:
            check_sigil(name, variable)
            state.bind(name.text, variable)
            state.note(name, variable)
            state.record(name, None, None, domain)
        elif variable.sort is CONTEXT:
            state.implicit_contexts = {**state.implicit_contexts, variable.name: variable}
        branch.only_binds = True
        branch.variables.append(variable)
        branch.patterns.append(Instance(variable.as_object(), domain))
        return variable

    def introduce_local(self, name: tree.Name, type: Term, branch: Branch) -> None:
        local = LocalVariable(name.text, type, name)
        self.state.bind(name.text, local)
        self.state.note(name, local)
        self.state.record(name, None, None, type)
        branch.patterns.append(local)
        branch.only_binds = True

    def _refuse_other_binder(self, node: beluga.Abstraction, name: tree.Name, type: Term, sigma: Subst | None) -> None:
        if isinstance(type, Pi) if node.is_meta else is_form(type, ARROW):
            return
        found, other = ("mlam", "fn") if node.is_meta else ("fn", "mlam")
        advice = f": `{name.text}` needs `{other}` here" if isinstance(type, Pi) or is_form(type, ARROW) else ""
        raise self.unexpected(name, substitute(type, sigma, self.budget), f"a function, `{found} {name.text}`", advice)

    def _case(self, node: beluga.Case, type: Term) -> Expression:
        scrutinee, found = self.synthesize(node.scrutinee)
        branches = [self._branch(branch, type, scrutinee, found) for branch in node.branches]
        return Case(node, scrutinee, found, type, branches)

    def _branch(self, node: beluga.Branch, type: Term, scrutinee: Expression | None, found: Term) -> Branch:
        state, patterns = self.state, self.patterns
        outer, depth, contexts = state.frame, self.budget.depth, state.implicit_contexts
        branch = Branch(node, [], [], [], Hole(node))
        try:
            if scrutinee is not None and self._is_variable(node.patterns[0]):
                name = node.patterns[0]
                assert isinstance(name, tree.Name)
                self.introduce_local(name, found, branch)
            else:
                spine: list[Elimination] = []
                patterns.begin()
                if scrutinee is None:
                    type = patterns.copattern(node, node.patterns, type, spine)
                else:
                    spine.append(patterns.scrutinize(node.patterns[0], found, scrutinee))
                branch = patterns.end(node, spine)
            branch.body = self.check(node.body, type)
            self.conclude(branch)
        except Failure as fault:
            self.recover(fault, depth)
            state.implicit_contexts = contexts
        patterns.end_branch()
        state.leave(outer)
        return branch

    def conclude(self, branch: Branch) -> None:
        """What is to be checked under the equations of a branch, before it is left."""
        state = self.state
        state.settle()
        state.check_schemas()
        if len(branch.equations) > 0:
            while state.unifier.pending is not None and state.unifier.settle_by_arguments():
                state.settle()

    def recover(self, fault: Failure, depth: int) -> None:
        self.budget.depth = depth
        self.patterns.abandon()
        self.state.unifier.pending = None
        self.state.unifier.contexts.clear()
        self.state.recover(fault)

    def _is_variable(self, node: tree.Term) -> bool:
        return isinstance(node, tree.Name) and constant_named(node, None, self.state) is None

    def _use(self, node: tree.Term, expected: Term | None) -> tuple[Use, Term]:
        head, arguments = application(node, None, self.state)
        use, type = self._head(head)
        use.where = node
        site = self.state.record(head, None, None, type)
        return use, self.apply(node, type, arguments, use.spine, expected, site)

    def _head(self, node: tree.Term) -> tuple[Use, Term]:
        state = self.state
        symbol = constant_named(node, None, state)
        if symbol is not None:
            entry = symbol.entry
            if not isinstance(entry, ProgramEntry) or entry.role not in (CONSTRUCTOR, FUNCTION, VALUE):
                advice = f"; a term of LF stands in a box, as in `[|- {entry.name}]`" if is_lf(entry) else ""
                raise not_a(node, symbol, f"`{entry.name}` is no function, value or constructor{advice}")
            use_constant(node, symbol, state)
            if entry.type is UNKNOWN:
                raise Failure(None)
            return Use(entry, []), entry.type
        if isinstance(node, tree.Name):
            local = state.names.get(node.text)
            if local is None:
                raise state.unbound(node)
            state.note(node, local)
            if not isinstance(local, LocalVariable):
                box = f"[{node.text}]" if local.sort is CONTEXT else f"[_ |- {node.text}]"
                raise failure(node, "type-mismatch", f"`{node.text}` is a meta-variable, and stands in a box: `{box}`")
            return Use(local, []), local.type
        if isinstance(node, tree.Ascription):
            type = self.types.annotation(node.type)
            return Use(Annotated(self.check(node.term, type), type), []), type
        if isinstance(node, beluga.FieldSelection):
            names, subject = [node.field], node.term
            while isinstance(subject, beluga.FieldSelection) and constant_named(subject, None, state) is None:
                names.append(subject.field)
                subject = subject.term
            self.budget.enter()
            use, type = self._use(subject, None)
            self.budget.leave()
            return use, self.observe(names[::-1], type, use.spine)
        if isinstance(node, (beluga.Box, beluga.Tuple)):
            expression, type = self.synthesize(node)
            return Use(Annotated(expression, type), []), type
        raise failure(node, "ambiguous", "The type of this expression cannot be inferred: write `(e : T)`")
