"""Reconstruction of the types and kinds of programs, and their implicit quantifiers."""

from typing import final

from mlctt.programs.boxes import Boxes
from mlctt.programs.entries import CODATATYPE, DATATYPE, TYPEDEF, ProgramEntry, SchemaAlternative, SchemaEntry
from mlctt.programs.frames import Binders
from mlctt.programs.names import application, constant_named, not_a, ungrouped, use_constant
from mlctt.programs.state import IN_EXPRESSION, IN_PATTERN, IN_TYPE, Failure, ProgramState, failure
from mlctt.programs.terms import (
    ARROW,
    CONTEXT,
    CTYPE,
    IDENTITY,
    IMPLICIT,
    NIL,
    PARAMETER,
    PRODUCT,
    MetaVariable,
    abstract,
    domain_of,
    fields_of,
    is_form,
    is_implicit,
    normal,
    part,
    stands_for_type,
)
from mlctt.raised.generalise import Collector
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import Subst, apply, substitute
from mlctt.raised.terms import (
    HOLE,
    NO_ARGS,
    UNKNOWN,
    Lam,
    Pi,
    Root,
    Term,
    Var,
    raised_type,
    root,
    signature_bit,
)
from mlctt.report.declarations import counted
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga


@final
class Types:
    """While a type is read, the variable of a Π is a rigid meta-variable. `_bound` has the `Var` that it becomes."""

    def __init__(self, state: ProgramState, boxes: Boxes) -> None:
        self.state = state
        self.budget = state.budget
        self.boxes = boxes
        self._bound: dict[MetaVariable, Var] = {}

    def signature(self, node: tree.Term, is_kind: bool = False) -> Term:
        """The closed type or kind of a constant, quantified over its free variables and unknowns."""
        self._begin()
        return self._generalise(self._kind(node, None) if is_kind else self._type(node), node)

    def abbreviation(self, kind: tree.Term, body: tree.Term) -> tuple[Term, Term]:
        """ΠX:U… ctype, and the expansion λX… T, which may mention the variables of the kind."""
        self._begin()
        type = self._generalise(self._kind(kind, body), kind)
        binders: list[Pi] = []
        while isinstance(type, Pi):
            binders.append(type)
            type = type.body
        classifier: Term = CTYPE
        expansion = part(type, 0)
        for binder in reversed(binders):
            classifier, expansion = Pi(binder.var, binder.domain, classifier), Lam(binder.var, expansion)
        return classifier, expansion

    def annotation(self, node: tree.Term) -> Term:
        """A type inside a program."""
        outer, self._bound = self._bound, {}
        type = self._type(node)
        if len(self._bound) > 0:
            self.boxes.objects.finish()
            type = self._close(type)
        self._bound = outer
        return type

    def alternative(self, node: beluga.Alternative) -> SchemaAlternative:
        """Of a schema. Its contexts come first, and every other `some` variable has at least the level of the entry."""
        state, objects, outer = self.state, self.boxes.objects, self.state.frame
        self._bound = {}
        contexts = [each for each in node.some if self._is_schema(each.type)]
        bound = [self._bind(beluga.Quantifier(each.start, each.end, each, False, node.type)) for each in contexts]
        own = objects.written_level(node.type)
        binders = Binders(NIL, None, None, False)
        domains: list[tuple[str, Term]] = []
        for binder in [each for each in node.some if each not in contexts]:
            written = ungrouped(binder.type or tree.Omitted(binder.start, binder.end))
            if own > 0 and not isinstance(written, beluga.Box):
                nothing = beluga.Elements(written.start, written.start, None, [])
                body = beluga.Elements(
                    written.start, written.end, None, [beluga.Element(written.start, written.end, None, written)]
                )
                written = beluga.Box(written.start, written.end, "", nothing, body, False)
            type = objects.variable_type(written, binders, max(own, objects.written_level(written)))
            domains.append((binder.name.text, type))
            binders = objects.bind(binders, binder.name, type)
        type = objects.variable_type(node.type, binders)
        objects.finish()
        state.check_schemas()
        state.refuse_waiting()
        families = [family_of(normal(each, self.budget)) for _, each in fields_of(type, self.budget)]
        for name, domain in reversed(domains):
            function = abstract(name, type, self.budget)
            type = Pi(function.var, domain, function.body)
        for var, domain in reversed(bound):
            type = Pi(var, domain, type)
        state.leave(outer)
        return SchemaAlternative(self._close(type), len(node.some), families)

    def _is_schema(self, node: tree.Term | None) -> bool:
        symbol = None if node is None else constant_named(ungrouped(node), None, self.state)
        return symbol is not None and isinstance(symbol.entry, SchemaEntry)

    def variable(self, binder: tree.Binder) -> MetaVariable:
        """X : U. The sigil of a name says which U it may have."""
        name = binder.name
        if binder.type is None:
            raise failure(name, "ambiguous", f"`{name.text}` needs a type here")
        variable = self.state.unifier.omitted_object(name.text, self.boxes.meta_type(binder.type), name)
        check_sigil(name, variable)
        return variable

    def _begin(self) -> None:
        self.state.mode, self.state.free, self._bound = IN_TYPE, {}, {}

    def _kind(self, node: tree.Term, expansion: tree.Term | None) -> Term:
        node = ungrouped(node)
        if isinstance(node, tree.TypeKeyword):
            return CTYPE if expansion is None else root(PRODUCT, [self._type(expansion)])
        self.budget.enter()
        if isinstance(node, tree.Arrow):
            domain = self.boxes.meta_type(node.domain)
            kind: Term = Pi(Var("", 0, 0, 0), domain, self._kind(node.codomain, expansion))
        elif isinstance(node, beluga.Quantifier):
            outer = self.state.frame
            var, domain = self._bind(node)
            kind = Pi(var, domain, self._kind(node.body, expansion))
            self.state.leave(outer)
        else:
            raise failure(node, "type-mismatch", "The kind of a datatype ends in `ctype`")
        self.budget.leave()
        return kind

    def _type(self, node: tree.Term) -> Term:
        node = ungrouped(node)
        self.budget.enter()
        if isinstance(node, beluga.Box):
            type = self.boxes.meta_type(node)
        elif isinstance(node, tree.Arrow):
            type = root(ARROW, [self._type(node.domain), self._type(node.codomain)])
        elif isinstance(node, beluga.Product):
            type = root(PRODUCT, [self._type(item) for item in node.items])
        elif isinstance(node, beluga.Quantifier):
            state = self.state
            outer, free = state.frame, state.free.get(node.binder.name.text)
            var, domain = self._bind(node)
            type = Pi(var, domain, self._type(node.body))
            state.leave(outer)
            if state.mode == IN_PATTERN:
                state.free.pop(node.binder.name.text, None)
                state.free.update({} if free is None else {node.binder.name.text: free})
        else:
            type = self._datatype(node)
        self.budget.leave()
        return type

    def _bind(self, node: beluga.Quantifier) -> tuple[Var, Term]:
        state, name = self.state, node.binder.name
        variable = self.variable(node.binder)
        variable.bind()
        state.bind(name.text, variable)
        state.note(name, variable)
        if state.mode == IN_PATTERN:
            state.free[name.text] = variable
        domain = variable.meta_type()
        return self._var_for(variable), root(IMPLICIT, [domain]) if node.is_implicit else domain

    def _var_for(self, variable: MetaVariable) -> Var:
        var = self._bound[variable] = Var(variable.name or "_", 0, 0, signature_bit(len(self._bound)))
        return var

    def _datatype(self, node: tree.Term) -> Term:
        state, budget = self.state, self.budget
        head, arguments = application(node, None, state)
        symbol = constant_named(head, None, state)
        if symbol is None and isinstance(head, tree.Name) and state.names.get(head.text) is None:
            raise state.unbound(head)
        entry = None if symbol is None else symbol.entry
        if symbol is None or not isinstance(entry, ProgramEntry) or entry.role not in (DATATYPE, CODATATYPE, TYPEDEF):
            advice = "; a type of LF stands in a box, as in `[|- A]`" if entry is not None and entry.is_family else ""
            raise not_a(head, symbol, "A type of programs is needed here" + advice)
        use_constant(head, symbol, state)
        kind = entry.type
        if kind is UNKNOWN:
            raise Failure(None)
        indices: list[Term] = []
        sigma: Subst | None = None
        given = 0
        while isinstance(kind, Pi) and (is_implicit(kind) or given < len(arguments)):
            domain = substitute(domain_of(kind), sigma, budget)
            if is_implicit(kind):
                indices.append(state.unifier.omitted_object(kind.var.name, domain, head).as_object())
            else:
                indices.append(self.boxes.check(arguments[given], domain))
                given += 1
            sigma = Subst(kind.var, indices[-1], sigma)
            kind = kind.body
        if given < len(arguments) or isinstance(kind, Pi):
            message = f"`{entry.name}` takes {counted(_explicit(entry.type), 'index', 'indices')}, not {len(arguments)}"
            raise failure(node, "arity", message)
        return apply(entry.expansion, indices, budget) if entry.role == TYPEDEF else root(entry, indices)

    def _generalise(self, type: Term, where: tree.Node) -> Term:
        """Each implicit variable stands as far left as its type allows, but after the contexts that lead."""
        state = self.state
        self.boxes.objects.finish()
        state.check_schemas()
        state.refuse_waiting()
        state.check_levels()
        state.mode, state.free = IN_EXPRESSION, {}
        spine: list[Term] = []
        while isinstance(type, Pi) or (isinstance(type, Root) and type.head is ARROW):
            spine.append(type)
            type = type.body if isinstance(type, Pi) else type.args[1]
        places = {item.var: place + 1 for place, item in enumerate(spine) if isinstance(item, Pi)}
        leading = 0
        while leading < len(spine) and _binds_context(spine[leading]):
            leading += 1
        before: list[list[MetaVariable]] = [[] for _ in range(len(spine) + 1)]
        for variable in self._mentioned(spine[0] if spine else type):
            if variable not in self._bound:
                _refuse_unknown(variable)
                place = 0 if variable.sort is CONTEXT else leading
                for other in self._mentioned(raised_type(variable)) if len(places) > leading else []:
                    if other in self._bound and self._bound[other] not in places:
                        message = (
                            f"The type of `{variable.name or '_'}` mentions `{other.name}`, which is bound further in"
                        )
                        raise failure(variable.origin, "ambiguous", message + ": quantify it there")
                    place = max(place, places[self._bound[other]]) if other in self._bound else place
                places[self._var_for(variable)] = place
                before[place].append(variable)
        for place in range(len(spine), -1, -1):
            for variable in reversed(before[place]):
                type = Pi(self._bound[variable], root(IMPLICIT, [variable.meta_type()]), type)
            if place > 0:
                item = spine[place - 1]
                type = Pi(item.var, item.domain, type) if isinstance(item, Pi) else root(ARROW, [part(item, 0), type])
        return self._close(type)

    def _mentioned(self, term: Term) -> list[MetaVariable]:
        collector = Collector(False, self.budget)
        collector.visit(term)
        if collector.cycle is not None:
            message = f"The type of `{collector.cycle.name or '_'}` would have to mention itself"
            raise failure(collector.cycle.origin, "type-mismatch", message)
        return [variable for variable in collector.found if isinstance(variable, MetaVariable)]

    def _close(self, type: Term) -> Term:
        for variable, var in self._bound.items():
            variable.solution = root(var, NO_ARGS if variable.sort is CONTEXT else IDENTITY)
        type = normal(type, self.budget)
        for variable in self._bound:
            variable.solution = None
            variable.bind()
        return type


def check_sigil(name: tree.Name, variable: MetaVariable) -> None:
    wanted = "#" if variable.sort is PARAMETER else "$" if variable.is_record() else ""
    written = name.text[0] if name.text[0] in "#$" else ""
    if written != wanted and name.text != "_":
        what = {"#": "a parameter, of a type `#[g |- A]`", "$": "a substitution, of a type `$[h |- g]`"}
        message = f"A name with `{wanted or written}`, and only such a name, stands for {what[wanted or written]}"
        raise failure(name, "type-mismatch", message)


def _refuse_unknown(variable: MetaVariable) -> None:
    name = variable.name or "_"
    if variable.rank == HOLE:
        raise Failure(None)
    if stands_for_type(variable):
        raise failure(variable.origin, "ambiguous", "A type here cannot be inferred: write it")
    if variable.sort is CONTEXT and variable.schema is None:
        message = f"The schema of the context `{name}` cannot be inferred: start the type with `({name} : SCHEMA)`"
        raise failure(variable.origin, "ambiguous", message)


def _binds_context(type: Term) -> bool:
    return isinstance(type, Pi) and is_form(domain_of(type), CONTEXT)


def _explicit(kind: Term) -> int:
    count = 0
    while isinstance(kind, Pi):
        count += int(not is_implicit(kind))
        kind = kind.body
    return count
