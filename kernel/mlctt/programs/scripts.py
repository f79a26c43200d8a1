"""Harpoon's scripts, as the programs that they stand for.

A script names no pattern. Each hypothetical lists what is in scope instead, so its names are found by their types.
"""

from typing import final

from mlctt.programs.entries import CONSTRUCTOR, ProgramEntry, SchemaEntry, is_lf
from mlctt.programs.expressions import Expressions
from mlctt.programs.names import not_a
from mlctt.programs.schemas import instance
from mlctt.programs.state import Failure, ProgramState, TypeEquation, failure
from mlctt.programs.terms import (
    ARROW,
    BOX,
    CONTEXT,
    ENV,
    ENVIRONMENT,
    NIL,
    PARAMETER,
    SNOC,
    E,
    Entries,
    MetaVariable,
    domain_of,
    field,
    inside,
    is_form,
    part,
    rest,
    schema_of,
    snoc,
    type_of_path,
    variable_in,
)
from mlctt.programs.tree import Boxed, Branch, Case, Elimination, Expression, Fun, Hole, Instance, LocalVariable, Use
from mlctt.raised.reduction import force, instantiate
from mlctt.raised.terms import UNKNOWN, Entry, Lam, Pi, Term
from mlctt.report.declarations import counted
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga


@final
class Scripts(Expressions):
    """`_variables` and `_locals` are what the script has brought into scope, in order."""

    def __init__(self, state: ProgramState) -> None:
        super().__init__(state)
        self._variables: list[MetaVariable] = []
        self._locals: list[LocalVariable] = []

    def check(self, node: tree.Term, type: Term) -> Expression:
        if not isinstance(node, (beluga.Intros, beluga.ScriptSplit, beluga.By, beluga.Suffices)):
            return super().check(node, type)
        self.budget.enter()
        outer = self._variables, self._locals
        if isinstance(node, beluga.Intros):
            expression = self._intros(node, type)
        elif isinstance(node, beluga.ScriptSplit):
            scrutinee, found = self.synthesize(node.scrutinee)
            branches = [self._split(case, scrutinee, found, type) for case in node.cases]
            expression = Case(node, scrutinee, found, type, branches)
        elif isinstance(node, beluga.By):
            expression = self._by(node, type)
        else:
            expression = self._suffices(node, type)
        self._variables, self._locals = outer
        self.budget.leave()
        return expression

    def _intros(self, node: beluga.Intros, type: Term) -> Expression:
        outer = self.state.frame
        branch = Branch(node, [], [], [], Hole(node))
        branch.only_binds = True
        function = Fun(node, type, [branch])
        locals: list[LocalVariable] = []
        while isinstance(type, Pi) or is_form(type, ARROW):
            if isinstance(type, Pi):
                type = instantiate(
                    type.var, type.body, self.introduce(None, type, None, branch).as_object(), self.budget
                )
            else:
                locals.append(LocalVariable("", part(type, 0), node))
                branch.patterns.append(locals[-1])
                type = part(type, 1)
        self._continue(node.hypothetical, branch, locals, type)
        self.state.leave(outer)
        return function

    def _split(self, node: beluga.SplitCase, scrutinee: Expression, found: Term, type: Term) -> Branch:
        state, patterns = self.state, self.patterns
        outer, depth, around = state.frame, self.budget.depth, (self._variables, self._locals)
        branch = Branch(node, [], [], [], Hole(node))
        try:
            patterns.begin()
            locals: list[LocalVariable] = []
            pattern = self._pattern(node.label, found, locals)
            patterns.equate(node.label, pattern, scrutinee, found)
            locals.reverse()  # As Beluga lists them.
            branch = patterns.end(node, [pattern])
            self._continue(node.hypothetical, branch, locals, type)
            self.conclude(branch)
        except Failure as fault:
            self.recover(fault, depth)
        self._variables, self._locals = around
        state.leave(outer)
        return branch

    def _pattern(self, label: tree.Name, type: Term, locals: list[LocalVariable]) -> Expression:
        """The most general pattern with this label."""
        state = self.state
        if is_form(type, CONTEXT):
            if label.text == "empty context":
                return Boxed(NIL, type)
            before = state.unknowns.context("", schema_of(type), label).occurrence()
            entry_type = self._alternative(label, label.text.removeprefix("extended by "), before)
            return Boxed(snoc(before, "x", entry_type), type)
        if (is_form(type, BOX) or is_form(type, PARAMETER)) and (label.text[0] == "#" or label.text == "head variable"):
            return Boxed(Lam(E, self._variable(label, part(type, 0), inside(part(type, 1), self.budget))), type)
        symbol = state.scope.lookup(label.text)
        if symbol is None:
            raise state.unbound(label)
        state.use(label, symbol)
        entry = symbol.entry
        if is_form(type, BOX) and is_lf(entry) and entry.constant is not None and not entry.is_family:
            term, found = state.unifier.saturated(entry, part(type, 0), label)
            state.expect(label, part(type, 0), found, inside(part(type, 1), self.budget))
            return Boxed(Lam(E, term), type)
        if not isinstance(entry, ProgramEntry) or entry.role != CONSTRUCTOR:
            raise not_a(label, symbol, f"`{label.text}` is no constructor of this type")
        spine: list[Elimination] = []
        for position, domain in self._saturate(label, entry.type, spine, type):
            locals.append(LocalVariable("", domain, label))
            spine[position] = locals[-1]
        return Use(entry, spine)

    def _variable(self, label: tree.Name, psi: Term, type: Term) -> Term:
        """`head variable`, `#k` or `#k.j`."""
        state, budget = self.state, self.budget
        number, _, projection = label.text[1:].partition(".")
        if label.text == "head variable":
            if not is_form(force(psi, budget), SNOC):
                raise failure(label, "type-mismatch", "This context has no last variable")
            term, projection = field(ENVIRONMENT, 0, budget), ""
        else:
            listed = Entries(psi, budget)
            base = listed.base
            variable = state.unknowns.new("#p", PARAMETER, base, self._alternative(label, number, base), label)
            term = variable.at(rest(ENVIRONMENT, len(listed.entries), budget))
        found = type_of_path(term, psi, budget)
        if found is not None and projection != "" and is_form(found, ENV):
            drop = len(Entries(part(found, 0), budget).entries) - int(projection[:9])
            term = field(term, max(drop, 0), budget)
            found = type_of_path(term, psi, budget) if drop >= 0 else None
        if found is None:
            raise failure(label, "type-mismatch", "The block has no such field")
        state.expect(label, psi, found, type)
        return term

    def _alternative(self, label: tree.Name, number: str, psi: Term) -> Term:
        base = variable_in(force(psi, self.budget))
        schema: Entry | None = None if base is None else base.schema
        alternatives = schema.alternatives if isinstance(schema, SchemaEntry) else []
        if not number.isdigit() or not 0 < int(number[:9]) <= len(alternatives):
            raise failure(label, "type-mismatch", f"`{label.text}` is no case of this context's schema")
        return instance(alternatives[int(number[:9]) - 1], psi, self.state.unifier, label, [])

    def _saturate(
        self, where: tree.Node, type: Term, spine: list[Elimination], expected: Term
    ) -> list[tuple[int, Term]]:
        """Appends an unknown for each meta-object, and returns the places and types of the other arguments."""
        if type is UNKNOWN:
            raise Failure(None)
        arguments: list[tuple[int, Term]] = []
        while isinstance(type, Pi) or is_form(type, ARROW):
            if isinstance(type, Pi):
                term = self.state.unifier.omitted_object(type.var.name, domain_of(type), where).as_object()
                spine.append(Instance(term, domain_of(type)))
                type = instantiate(type.var, type.body, term, self.budget)
            else:
                arguments.append((len(spine), part(type, 0)))
                spine.append(Instance(UNKNOWN, UNKNOWN))
                type = part(type, 1)
        self.state.expect(where, None, type, expected)
        return arguments

    def _by(self, node: beluga.By, type: Term) -> Expression:
        state, name = self.state, node.name
        outer = state.frame
        value, found = self.synthesize(node.value)
        if node.modifier == "boxed":
            branch = Branch(node, [], [], [], Hole(node))
            self.introduce_local(name, found, branch)
        elif is_form(found, BOX):
            self.patterns.begin()
            psi, inner = part(found, 0), inside(part(found, 1), self.budget)
            term: Term = state.unknowns.new(name.text, BOX, psi, inner, name).occurrence()
            if node.modifier == "strengthened":
                term = state.unifier.omitted(name.text, psi, inner, name)
            variable = variable_in(term)
            assert variable is not None
            self.boxes.objects.declare(name, variable)
            branch = self.patterns.end(node, [Boxed(Lam(E, term), found)])
            self.patterns.end_branch()
        else:
            raise failure(node.value, "type-mismatch", "Only a box can be unboxed")
        self._variables = [*self._variables, *branch.variables]
        self._locals = [*self._locals, *[each for each in branch.patterns if isinstance(each, LocalVariable)]]
        branch.body = self.check(node.body, type)
        self.conclude(branch)
        state.leave(outer)
        return Case(node, value, found, type, [branch])

    def _suffices(self, node: beluga.Suffices, type: Term) -> Expression:
        use, lemma = self.synthesize(node.lemma)
        if not isinstance(use, Use):
            raise failure(node.lemma, "type-mismatch", "A lemma is needed here")
        premises = self._saturate(node, lemma, use.spine, type)
        if len(premises) != len(node.premises):
            raise failure(node, "arity", f"The lemma leaves {len(premises)} to show, not {len(node.premises)}")
        for (position, domain), premise in zip(premises, node.premises, strict=True):
            use.spine[position] = self.check(premise, domain)
        return use

    def _continue(self, node: beluga.Hypothetical, branch: Branch, locals: list[LocalVariable], type: Term) -> None:
        """Gives the listed names their meanings, and checks the rest of the script."""
        state = self.state
        self._variables = [*self._variables, *branch.variables]
        listed: list[tuple[MetaVariable, LocalVariable | MetaVariable | None]] = []
        self._locals = [*self._locals, *locals]
        if len(node.variables) != len(self._locals):
            message = f"{counted(len(self._locals), 'variable')} of the program must be listed here, in order"
            raise failure(node, "arity", message)
        for binder in node.metas:
            listed.append((self.types.variable(binder), state.names.get(binder.name.text)))
            state.bind(binder.name.text, listed[-1][0])
            state.note(binder.name, listed[-1][0])
        for binder, local in zip(node.variables, self._locals, strict=True):
            if local.name == "":
                local.name, local.origin = binder.name.text, binder.name
            state.bind(binder.name.text, local)
            state.note(binder.name, local)
            if binder.type is not None:
                state.expect(binder.type, None, self.types.annotation(binder.type), local.type)
        self._identify(listed)
        branch.body = self.check(node.body, type)

    def _identify(self, listed: list[tuple[MetaVariable, LocalVariable | MetaVariable | None]]) -> None:
        """Each is the variable that had its name, or else the last one of its type that has no name yet."""
        for variable, namesake in reversed(listed):
            if variable.solution is None and isinstance(namesake, MetaVariable):
                other = variable_in(force(namesake.occurrence(), self.budget))
                if other is not None and other not in self._named(listed):
                    self._is(variable, other)
        for variable, _ in reversed(listed):
            named = self._named(listed)
            for other in reversed(self._variables):
                if variable.solution is None and other.solution is None and other not in named:
                    self._is(variable, other)

    def _named(
        self, listed: list[tuple[MetaVariable, LocalVariable | MetaVariable | None]]
    ) -> list[MetaVariable | None]:
        return [variable_in(force(variable.occurrence(), self.budget)) for variable, _ in listed]

    def _is(self, variable: MetaVariable, other: MetaVariable) -> None:
        mine, theirs = variable.meta_type(), other.meta_type()
        cause = TypeEquation(variable.origin, None, mine, theirs)
        if self.state.attempt(cause, mine, theirs):
            self.state.attempt(cause, variable.as_object(), other.as_object())
