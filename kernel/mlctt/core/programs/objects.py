"""Contexts, records, meta-types and meta-objects. The rest of LF is the paper's `Checker`."""

from typing import final

from mlctt.core.budget import Budget
from mlctt.core.checker import Checker
from mlctt.core.context import Context, insert
from mlctt.core.errors import KernelError
from mlctt.core.programs.equality import BranchEquations
from mlctt.core.programs.paths import as_path, is_variable
from mlctt.core.programs.terms import (
    BOX,
    CONTEXT,
    ENV,
    ENVIRONMENT,
    NIL,
    PAIR,
    PARAMETER,
    RENAMING,
    SNOC,
    UNIT,
    Datatype,
    Former,
    Global,
    MetaVariable,
    Projection,
    Schema,
    contextual,
    instantiate,
    is_environment,
    is_form,
    parts,
    rest,
    schema_of,
)
from mlctt.core.substitution import Substitution
from mlctt.core.terms import TYPE, Apply, Declaration, Lambda, Pi, Term


@final
class ObjectChecker(Checker):
    """Δ is `scope`, with the equations of `refinement`. Γ is the paper's context: an environment, then LF's binders."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self.scope: set[MetaVariable] = set()
        self.refinement = BranchEquations(budget)

    def equal(self, left: Term, right: Term) -> bool:
        return self.refinement.equal(left, right)

    def check_meta_type(self, type: Term) -> None:
        """Δ ⊢ U"""
        if is_form(type, CONTEXT):
            schema_of(type)
            return
        former, psi, body = contextual(type)
        self.check_context_term(None, psi)
        self.check_type(self.inside(None, psi), body)
        if former is not BOX and former is not PARAMETER:
            parts(body, ENV, 1)
        elif former is PARAMETER:
            refuse_empty_block(body)

    def check_meta_object(self, term: Term, type: Term) -> None:
        """Δ ⊢ C ⇐ U"""
        if is_form(type, CONTEXT):
            self.check_context_term(None, term)
            return
        former, psi, body = contextual(type)
        if not isinstance(term, Lambda) or term.level != 0:
            raise KernelError("a contextual object binds its environment")
        self._check_field(self.inside(None, psi), term.body, body)
        if (former is PARAMETER or former is RENAMING) and not self._is_variable(term.body, former is RENAMING):
            raise KernelError("a parameter is a variable, and a renaming has only variables")

    def check_context_term(self, gamma: Context | None, psi: Term) -> None:
        """Δ; Γ ⊢ Ψ context. Only a block's context mentions Γ."""
        while is_form(psi, SNOC):
            psi, entry = parts(psi, SNOC, 2)
            if not isinstance(entry, Lambda) or entry.level != 0:
                raise KernelError("the type of an entry binds the environment before it")
            self.budget.spend(1)
            self.check_type(self.inside(gamma, psi), entry.body)
            refuse_empty_block(entry.body)
        if not isinstance(psi, Apply) or len(psi.spine) > 0:
            raise KernelError("a context starts from nothing, or from a variable")
        head = psi.constant
        if head is not NIL and not (isinstance(head, MetaVariable) and is_form(self._declared(head), CONTEXT)):
            raise KernelError("a context starts from nothing, or from a variable")

    def check_declaration(self, psi: Context | None, declaration: Declaration) -> None:
        """A variable that LF binds has the level 0, and is no record."""
        if declaration.level != 0 or is_form(declaration.type, ENV):
            raise KernelError("inside a box, Π binds neither a block nor a variable of a higher level")
        super().check_declaration(psi, declaration)

    def check_argument(
        self, psi: Context | None, argument: Term, declaration: Declaration, sigma: Substitution | None = None
    ) -> None:
        if declaration.level != 0:
            raise KernelError("inside a box, every argument has the level 0")
        super().check_argument(psi, argument, declaration, sigma)

    def check(self, psi: Context | None, term: Term, expected: Term) -> None:
        """Γ ⊢ unit ⇐ Env nil,  and  Γ ⊢ ⟨r, M⟩ ⇐ Env (snoc Ψ λe.A)  if  r ⇐ Env Ψ  and  M ⇐ [r/e]A."""
        if not is_form(term, PAIR) and not is_form(term, UNIT):
            super().check(psi, term, expected)
            return
        phi = self.refinement.head_normal(parts(expected, ENV, 1)[0])
        if is_form(term, UNIT):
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
