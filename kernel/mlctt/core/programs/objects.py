"""Contexts, records, meta-types and meta-objects. The rest of LF is the paper's `Checker`."""

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.checker import Checker
from mlctt.core.context import Context, insert
from mlctt.core.errors import KernelError
from mlctt.core.programs.equality import BranchEquations
from mlctt.core.programs.paths import as_path, is_variable, mentioned
from mlctt.core.programs.signature import classifier_of
from mlctt.core.programs.terms import (
    BOX,
    CONTEXT,
    ENV,
    ENVIRONMENT,
    LEVELS,
    NIL,
    PAIR,
    PARAMETER,
    RENAMING,
    SNOC,
    STACK,
    UNIT,
    Datatype,
    Former,
    Global,
    MetaVariable,
    Projection,
    Schema,
    above,
    context_level,
    contextual,
    height_of,
    instantiate,
    is_environment,
    is_form,
    layers,
    level_of,
    parts,
    rest,
    schema_of,
)
from mlctt.core.substitution import Substitution
from mlctt.core.terms import TYPE, Apply, Constant, Declaration, Lambda, Pi, Term, Variable

EMPTY: Final = 1 << 30
"""The level of the empty context, which no chop changes."""


@final
class ObjectChecker(Checker):
    """Δ is `scope`, with the equations of `refinement`. Γ is the paper's context: an environment, then LF's binders."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self.scope: set[MetaVariable] = set()
        self.refinement = BranchEquations(budget)
        self._classifiers: dict[Constant, Term] = {}

    def equal(self, left: Term, right: Term) -> bool:
        return self.refinement.equal(left, right)

    def check_meta_type(self, type: Term) -> None:
        """Δ ⊢ U"""
        if is_form(type, CONTEXT):
            schema_of(type)
            return
        former, psi, body = contextual(type)
        self.check_context_term(None, psi)
        self.check_variable_type(self.inside(None, psi), body)
        if former is not BOX and former is not PARAMETER:
            parts(body, ENV, 1)
        elif former is PARAMETER:
            refuse_empty_block(body)
        if (former is PARAMETER or former is RENAMING) and (is_form(psi, STACK) or height_of(body) > 0):
            raise KernelError("the context of a parameter or a renaming has one level")

    def check_meta_object(self, term: Term, type: Term) -> None:
        """Δ ⊢ C ⇐ U"""
        if is_form(type, CONTEXT):
            schema = schema_of(type)
            self._check_layer(None, term, 0 if schema is None else schema.level)
            return
        former, psi, body = contextual(type)
        if not isinstance(term, Lambda) or term.level != 0:
            raise KernelError("a contextual object binds its environment")
        self._check_field(self.inside(None, psi), term.body, body)
        if (former is PARAMETER or former is RENAMING) and not self._is_variable(term.body, former is RENAMING):
            raise KernelError("a parameter is a variable, and a renaming has only variables")

    def check_context_term(self, gamma: Context | None, psi: Term) -> None:
        """Δ; Γ ⊢ Ψ context. Only that of a block or a contextual type mentions Γ."""
        contexts = layers(psi)
        if len(contexts) == 0:
            self._check_layer(gamma, psi, EMPTY)
        for number in range(len(contexts) - 1, -1, -1):
            higher = (Lambda("e", 0, Apply(NIL)),) * (number + 1) + contexts[number + 1 :]
            self._check_layer(self.inside(gamma, Apply(STACK, higher)), _under_environment(contexts[number]), number)

    def _check_layer(self, gamma: Context | None, psi: Term, level: int) -> None:
        """A context whose entries are all of this level; of any one, if that is `EMPTY`."""
        levels = set() if level == EMPTY else {level}
        while is_form(psi, SNOC):
            psi, entry = parts(psi, SNOC, 2)
            type = _under_environment(entry)
            self.budget.spend(1)
            self.check_variable_type(self.inside(gamma, psi), type)
            refuse_empty_block(type)
            levels.add(level_of(type))
        if not isinstance(psi, Apply) or len(psi.spine) > 0:
            raise KernelError("a context starts from nothing, or from a variable")
        head = psi.constant
        if head is not NIL:
            if not isinstance(head, MetaVariable) or not is_form(self._declared(head), CONTEXT):
                raise KernelError("a context starts from nothing, or from a variable")
            levels.add(context_level(head))
        if len(levels) > 1:
            raise KernelError("the entries of a context have the level of its place, or of its schema")

    def check_variable_type(self, gamma: Context | None, type: Term) -> None:
        """Γ ⊢ A type, or  Γ|n ⊢ Π(r : Env Φ).A  for a stack Φ of height n. Only a variable has the second."""
        body = type
        if isinstance(type, Pi) and is_form(type.declaration.type, ENV):
            phi, body = parts(type.declaration.type, ENV, 1)[0], type.body
            if type.declaration.level != 0 or len(layers(phi)) == 0:
                raise KernelError("inside a box, Π binds no block")
            self.budget.enter()
            self.check_context_term(gamma, phi)
            self.check_type(self.inside(gamma, phi), body)
            self.budget.leave()
            self._check_chop(gamma, type, len(layers(phi)))
        else:
            self.check_type(gamma, type)
        while isinstance(body, Pi):
            body = body.body
        if body is not type and is_form(body, ENV) and (height_of(body) > 0 or self._lowest(body) > 0):
            raise KernelError("a function gives no block of a higher level")

    def _check_chop(self, gamma: Context | None, term: Term, level: int) -> None:
        """A well-typed term mentions only Γ|n."""
        for path in mentioned(term, self.refinement, 0, []):
            if self._lowest(self.synthesize(gamma, path.of(Variable(0, path.index)))) < level:
                raise KernelError(f"only variables of level {level} and above are in scope here")

    def _lowest(self, type: Term) -> int:
        """The level of a variable of this type, or the lowest in a record of it."""
        if not is_form(type, ENV):
            return level_of(type)
        psi = self.refinement.head_normal(parts(type, ENV, 1)[0])
        assert isinstance(psi, Apply)
        if psi.constant is STACK:
            return min([self._lowest(Apply(ENV, (_under_environment(each),))) for each in psi.spine])
        if psi.constant is SNOC:
            return level_of(Apply(ENV, (psi,)))
        return EMPTY if psi.constant is NIL else context_level(psi.constant)

    def check_declaration(self, psi: Context | None, declaration: Declaration) -> None:
        """A variable that LF binds is no record, and its type tells its level."""
        if declaration.level != 0 or len(declaration.context) > 0 or is_form(declaration.type, ENV):
            raise KernelError("inside a box, Π binds no block, and only a type has a level")
        self.budget.enter()
        self.check_variable_type(psi, declaration.type)
        self.budget.leave()

    def check_argument(
        self, psi: Context | None, argument: Term, declaration: Declaration, sigma: Substitution | None = None
    ) -> None:
        """The substitution of a variable lists its levels, so that a record is never taken for a variable of LF."""
        if declaration.level != 0 or (height_of(declaration.type) > 0 and not is_form(argument, LEVELS)):
            raise KernelError("inside a box, an argument is a term, a λ for a hat, or the levels of a substitution")
        if is_form(declaration.type, CONTEXT):  # A `some` variable.
            self.check_meta_object(argument, declaration.type)
        else:
            super().check_argument(psi, argument, declaration, sigma)

    def check(self, psi: Context | None, term: Term, expected: Term) -> None:
        """Γ ⊢ unit ⇐ Env nil,  and  Γ ⊢ ⟨r, M⟩ ⇐ Env (snoc Ψ λe.A)  if  r ⇐ Env Ψ  and  M ⇐ [r/e]A.

        The record of a stack has one for each level. A hat mentions only what its chop keeps.
        """
        head = term.constant if isinstance(term, Apply) else None
        if head is LEVELS:
            contexts = layers(parts(expected, ENV, 1)[0])
            height = len(contexts)
            records = parts(term, LEVELS, height or -1)
            for number in range(height - 1, -1, -1):
                layer = instantiate(contexts[number], above(term, number, height), self.budget)
                self.check(psi, records[number], Apply(ENV, (layer,)))
            return
        if head is not PAIR and head is not UNIT:
            super().check(psi, term, expected)
            if isinstance(expected, Pi) and height_of(expected.declaration.type) > 0:
                self._check_chop(psi, term, level_of(expected))
            return
        phi = self.refinement.head_normal(parts(expected, ENV, 1)[0])
        if head is UNIT:
            parts(term, UNIT, 0)
            parts(phi, NIL, 0)
            return
        self.budget.enter()
        record, field = parts(term, PAIR, 2)
        before, entry = parts(phi, SNOC, 2)
        self.check(psi, record, Apply(ENV, (before,)))
        self._check_field(psi, field, instantiate(entry, record, self.budget))
        self.budget.leave()

    def synthesize(self, psi: Context | None, term: Term) -> Term:
        if not isinstance(term, Apply):
            return super().synthesize(psi, term)
        head = term.constant
        if isinstance(head, MetaVariable):
            return self._meta_variable(psi, head, term.spine)
        if isinstance(head, Projection):
            return self._projection(psi, head, term.spine)
        if head is ENV:
            self.check_context_term(psi, parts(term, ENV, 1)[0])
            return TYPE
        if isinstance(head, (Former, Datatype, Global, Schema)):
            raise KernelError(f"`{head.name}` is no constant of LF")
        if head.has_levels:
            if head.definition is not None:
                raise KernelError(f"the definition `{head.name}` has levels, and cannot stand inside a box")
            if head not in self._classifiers:
                self._classifiers[head] = classifier_of(head, self.budget)
            return self.check_spine(psi, term.spine, self._classifiers[head], None)
        return super().synthesize(psi, term)

    def _meta_variable(self, gamma: Context | None, head: MetaVariable, spine: tuple[Term, ...]) -> Term:
        """Γ ⊢ X r ⇒ [r/e]A  if  X : box Ψ λe.A  and  r ⇐ Env Ψ; likewise for the other three formers."""
        type = self._declared(head)
        if not isinstance(type, Apply) or len(type.spine) != 2 or len(spine) == 0:
            raise KernelError("a meta-variable of a contextual type has one substitution")
        phi, family = type.spine
        if gamma is None or not is_environment(spine[0]) or not self._is_environment_of(gamma, phi):
            self.check(gamma, spine[0], Apply(ENV, (phi,)))
        return self.check_spine(gamma, spine[1:], instantiate(family, spine[0], self.budget), None)

    def _is_environment_of(self, gamma: Context, phi: Term) -> bool:
        """The commonest case, the identity, with no look-up."""
        type = gamma.last.type
        return type.reach == 0 and isinstance(type, Apply) and type.constant is ENV and self.equal(type.spine[0], phi)

    def _projection(self, gamma: Context | None, head: Projection, spine: tuple[Term, ...]) -> Term:
        """Γ ⊢ r.rest(k) ⇒ Env Ψ  if r has k more fields than Ψ;  r.field(k) ⇒ [r.rest(k + 1)/e]A  if Ψ ends in λe.A."""
        if len(spine) == 0 or head.drop < 0 or (len(spine) > 1 and not head.is_field):
            raise KernelError("a projection has one record, and only a field has arguments")
        self.budget.enter()
        phi = parts(self.synthesize(gamma, spine[0]), ENV, 1)[0]
        self.budget.leave()
        if head.height != len(layers(phi)) or (head.height > 0 and (head.is_field or head.drop >= head.height)):
            raise KernelError("a stack has levels, and any other record has fields")
        if head.height > 0:
            higher = above(spine[0], head.drop, head.height)
            return Apply(ENV, (instantiate(layers(phi)[head.drop], higher, self.budget),))
        for _ in range(head.drop):
            phi = parts(self.refinement.head_normal(phi), SNOC, 2)[0]
        if not head.is_field:
            return Apply(ENV, (phi,))
        entry = parts(self.refinement.head_normal(phi), SNOC, 2)[1]
        return self.check_spine(gamma, spine[1:], instantiate(entry, rest(spine[0], head.drop + 1), self.budget), None)

    def _check_field(self, gamma: Context | None, term: Term, type: Term) -> None:
        """A field is never the head of a redex of the paper's, so it may be η-short."""
        if not isinstance(type, Pi) or isinstance(term, Lambda):
            self.check(gamma, term, type)
        elif not self.equal(self.synthesize(gamma, term), type):
            raise KernelError("the synthesized type is not the expected one")

    def _is_variable(self, term: Term, is_record: bool) -> bool:
        """An entry or a field of one; or a record of such. A parameter or renaming variable under one is as good."""
        term = self.refinement.head_normal(term)
        while is_record and isinstance(term, Apply) and term.constant is PAIR:
            if not self._is_variable(term.spine[1], False):
                return False
            term = self.refinement.head_normal(term.spine[0])
        path = as_path(term, self.refinement)
        is_whole = is_form(term, PAIR) or (path is not None and path.is_rest)
        return is_variable(term, self.refinement) and (is_record or not is_whole)

    def _declared(self, variable: MetaVariable) -> Term:
        if variable not in self.scope:
            raise KernelError(f"the meta-variable `{variable.name}` is not in scope")
        return variable.classifier

    def inside(self, gamma: Context | None, psi: Term) -> Context:
        """Γ, e : Env Ψ"""
        return insert(gamma, Declaration("e", 0, Apply(ENV, (psi,))), self.budget)


def _under_environment(entry: Term) -> Term:
    if not isinstance(entry, Lambda) or entry.level != 0:
        raise KernelError("an entry or a level of a context binds the environment before it")
    return entry.body


def refuse_empty_block(type: Term) -> None:
    """By η all variables of one would be equal, while coverage tells variables apart."""
    while isinstance(type, Pi):
        type = type.body
    if is_form(type, ENV) and not is_form(parts(type, ENV, 1)[0], SNOC):
        raise KernelError("a block has a field")


def occurrence(variable: MetaVariable) -> Term:
    """X as a meta-object."""
    if is_form(variable.classifier, CONTEXT):
        return Apply(variable)
    return Lambda("e", 0, Apply(variable, (ENVIRONMENT,)))
