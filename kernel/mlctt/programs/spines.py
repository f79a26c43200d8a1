"""Reconstruction of applications, which expressions and patterns share."""

from mlctt.core.budget import Budget
from mlctt.programs.boxes import Boxes
from mlctt.programs.entries import OBSERVATION, ModuleEntry, ProgramEntry
from mlctt.programs.frames import ProgramSite
from mlctt.programs.levels import context_level
from mlctt.programs.names import not_a
from mlctt.programs.state import IN_EXPRESSION, Failure, ProgramState, TypeEquation, failure
from mlctt.programs.terms import ARROW, PRODUCT, SUBSTITUTION, domain_of, inside, is_form, is_implicit, part, sort_of
from mlctt.programs.tree import Boxed, Elimination, Expression, Instance, Observe, Tuple
from mlctt.programs.types import Types
from mlctt.raised.reduction import Subst, occurs, substitute
from mlctt.raised.terms import UNKNOWN, Pi, Root, Term, Var
from mlctt.signature.scope import Symbol
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga


class Spines:
    def __init__(self, state: ProgramState, boxes: Boxes, types: Types) -> None:
        self.state = state
        self.budget = state.budget
        self.boxes = boxes
        self.types = types
        self.expects_early = True

    def check(self, node: tree.Term, type: Term) -> Expression:
        raise NotImplementedError

    def meta_argument(self, node: tree.Term, type: Term) -> Term:
        return self.boxes.check(node, type)

    def expect_result(self, node: tree.Node, found: Term, expected: Term) -> None:
        self.state.expect(node, None, found, expected)

    def box(self, node: tree.Term, type: Term) -> Expression:
        if sort_of(type) is None:
            raise self.unexpected(node, type, "a box")
        return Boxed(self.boxes.check(node, type), type)

    def product(self, node: beluga.Tuple, type: Term) -> Expression:
        if not isinstance(type, Root) or type.head is not PRODUCT or len(type.args) != len(node.items):
            raise self.unexpected(node, type, f"a tuple of {len(node.items)}")
        return Tuple([self.check(item, type.args[position]) for position, item in enumerate(node.items)])

    def unexpected(self, node: tree.Node, type: Term, found: str, advice: str = "") -> Failure:
        expected = self.state.printer().program_type(type)
        return failure(node, "type-mismatch", f"Type mismatch{advice}\nexpected: {expected}\nfound:    {found}")

    def apply(
        self,
        node: tree.Node,
        type: Term,
        arguments: list[tree.Term],
        spine: list[Elimination],
        expected: Term | None,
        site: ProgramSite | None = None,
    ) -> Term:
        """Appends the arguments of a head of this type, implicit ones too, and returns the type of the result.

        If it `expects_early`, that is unified with the `expected` one as soon as it is known, which is after the last
        meta-object.
        """
        state, budget = self.state, self.budget
        sigma: Subst | None = None
        deferred: list[tuple[int, tree.Term, Term]] = []
        given = 0
        while given < len(arguments) or is_implicit(type):
            if isinstance(type, Pi):
                domain = substitute(domain_of(type), sigma, budget)
                if is_implicit(type):
                    term = state.unifier.omitted_object(type.var.name, domain, node).as_object()
                    if site is not None:
                        site.implicit.append((type.var.name, term, domain))
                else:
                    self._catch_up(deferred, spine)
                    if expected is not None and _replaces_higher_level(domain, budget):
                        self._look_ahead(node, type, sigma, len(arguments) - given, expected)
                    term = self.meta_argument(arguments[given], domain)
                    given += 1
                spine.append(Instance(term, domain))
                sigma = Subst(type.var, term, sigma)
                type = type.body
            elif is_form(type, ARROW):
                deferred.append((len(spine), arguments[given], substitute(part(type, 0), sigma, budget)))
                spine.append(Instance(UNKNOWN, UNKNOWN))
                given += 1
                type = part(type, 1)
            else:
                shown = state.printer().program_type(substitute(type, sigma, budget))
                message = f"This is one argument too many: without it, the type is already {shown}"
                raise failure(arguments[given], "type-mismatch", message)
        type = substitute(type, sigma, budget)
        if not self.expects_early:
            self._catch_up(deferred, spine)
        if expected is not None:
            self.expect_result(node, type, expected)
        self._catch_up(deferred, spine)
        return type

    def _look_ahead(self, node: tree.Node, type: Term, sigma: Subst | None, count: int, expected: Term) -> None:
        """Unifies the result now, if the `count` arguments that are left have no bearing on it."""
        later: list[Var] = []
        while (count > 0 or is_implicit(type)) and (isinstance(type, Pi) or is_form(type, ARROW)):
            count -= int(not is_implicit(type))
            later.extend([type.var] if isinstance(type, Pi) else [])
            type = type.body if isinstance(type, Pi) else part(type, 1)
        if self.state.mode == IN_EXPRESSION and not any(occurs(var, type, self.budget) for var in later):
            type = substitute(type, sigma, self.budget)
            self.state.attempt(TypeEquation(node, None, type, expected), type, expected)

    def _catch_up(self, deferred: list[tuple[int, tree.Term, Term]], spine: list[Elimination]) -> None:
        for position, argument, domain in deferred:
            spine[position] = self.check(argument, domain)
        deferred.clear()

    def observe(self, names: list[tree.Name], type: Term, spine: list[Elimination]) -> Term:
        """Appends each `.d` or `.M.d`, and returns the type of what the last gives."""
        path = ""
        for name in names:
            symbol = self.state.scope.lookup(path + name.text)
            if symbol is None:
                raise self.state.unbound(name)
            if isinstance(symbol.entry, ModuleEntry) and name is not names[-1]:
                self.state.note(name, symbol)
                path += name.text + "."
            else:
                type, path = self._observe(name, symbol, self.apply(name, type, [], spine, None), spine), ""
        return type

    def _observe(self, name: tree.Name, symbol: Symbol, type: Term, spine: list[Elimination]) -> Term:
        state = self.state
        entry = symbol.entry
        if not isinstance(entry, ProgramEntry) or entry.role != OBSERVATION:
            raise not_a(name, symbol, f"`{name.text}` is no observation")
        state.use(name, symbol)
        if entry.type is UNKNOWN:
            raise Failure(None)
        instances: list[Elimination] = []
        arrow = self.apply(name, entry.type, [], instances, None)
        state.expect(name, None, type, part(arrow, 0))
        spine.append(Observe(entry, [item for item in instances if isinstance(item, Instance)]))
        return part(arrow, 1)


def _replaces_higher_level(type: Term, budget: Budget) -> bool:
    """The entries of such a substitution cannot be read without their types."""
    return is_form(type, SUBSTITUTION) and context_level(part(inside(part(type, 1), budget), 0), budget) > 0
