"""What the parts of reconstruction inside a box share: `contexts`, `substitutions`, `variables` and `objects`."""

from mlctt.programs.frames import Binders
from mlctt.programs.levels import context_level, level_of
from mlctt.programs.names import ungrouped
from mlctt.programs.state import IN_EXPRESSION, IN_PATTERN, Failure, ProgramState, TypeEquation, failure
from mlctt.programs.terms import BOX, CONTEXT, NAMED, STACK, MetaVariable, contextual, is_form, snoc
from mlctt.programs.tree import LocalVariable
from mlctt.raised.reduction import force
from mlctt.raised.terms import TYPE, UNKNOWN, Term
from mlctt.syntax import tree


class BoxReader:
    def __init__(self, state: ProgramState) -> None:
        self.state = state
        self.budget = state.budget
        self.unifier = state.unifier
        self.unknowns = state.unknowns

    def type(self, node: tree.Term, binders: Binders) -> Term:
        """Ψ ⊢ A type"""
        raise NotImplementedError

    def variable_type(self, node: tree.Term, binders: Binders, level: int = 0) -> Term:
        """The same, or a contextual type, which has this `level` unless it says otherwise."""
        raise NotImplementedError

    def check(self, node: tree.Term, binders: Binders, expected: Term) -> Term:
        """Ψ ⊢ M ⇐ A"""
        raise NotImplementedError

    def unknown_type(self, psi: Term, origin: tree.Node) -> Term:
        return self.unifier.unknown("", BOX, psi, TYPE, origin)

    def bind(self, binders: Binders, name: tree.Name, type: Term) -> Binders:
        inner = binders.extended(snoc(binders.psi, name.text, type), name)
        inner.is_plain = binders.is_plain and level_of(force(type, self.budget)) == 0
        self.state.note(name, inner)
        self.state.record(name, binders, None, type)
        return inner

    def is_plain(self, binders: Binders) -> bool:
        """Whether all in scope is of level 0. What was not written may have been inferred since."""
        if not binders.is_plain or not binders.has_variable:
            return binders.is_plain
        base = force(binders.base, self.budget)
        return not is_form(base, STACK) and context_level(base, self.budget) == 0

    def lookup(self, name: tree.Name) -> MetaVariable | None:
        """A pattern sees only its own variables. `None` if the name is yet to be declared there, or in a type."""
        state = self.state
        meaning = self._meaning(name)
        if isinstance(meaning, LocalVariable):
            message = f"`{name.text}` is a variable of the program; to use it in a box, unbox it with `let`"
            raise failure(name, "type-mismatch", message)
        if meaning is not None:
            state.note(name, meaning)
        elif state.mode == IN_EXPRESSION:
            raise state.unbound(name)
        return meaning

    def context_variable(self, node: tree.Term, binders: Binders | None) -> MetaVariable | None:
        """The one that this is the name of, if any."""
        node = ungrouped(node)
        if not isinstance(node, tree.Name):
            return None
        meaning = self._meaning(node)
        if not isinstance(meaning, MetaVariable) or meaning.sort is not CONTEXT:
            return None
        return meaning if binders is None or binders.find(node.text)[0] is None else None

    def _meaning(self, name: tree.Name) -> LocalVariable | MetaVariable | None:
        state = self.state
        if state.mode == IN_PATTERN:
            return state.free.get(name.text)
        return state.names.get(name.text) or state.free.get(name.text) or state.implicit_contexts.get(name.text)

    def declare(self, name: tree.Name, variable: MetaVariable) -> MetaVariable:
        if name.text not in ("_", "#_", "$_"):
            if self.state.mode == IN_PATTERN:
                variable.rank = NAMED
                variable.rigid = self.unknowns.protects
            else:
                variable.bind()
            self.state.free[name.text] = variable
            self.state.note(name, variable)
        return variable


def context_cause(where: tree.Node, found: Term, expected: Term) -> TypeEquation:
    return TypeEquation(where, None, contextual(BOX, found, UNKNOWN), contextual(BOX, expected, UNKNOWN))


def chopped(where: tree.Node, subject: str, level: int, floor: int) -> Failure:
    message = f"{subject} has level {level}, but only level {floor} and above is in scope here"
    return failure(where, "chopped", f"{message}, inside a term or a type of level {floor}")
