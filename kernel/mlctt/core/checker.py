"""The judgments of Figure 1. They take canonical forms only, and raise `KernelError` where no rule applies."""

from mlctt.core.budget import Budget
from mlctt.core.context import Context, chop, insert, lookup, merge
from mlctt.core.equality import equal, equal_declarations, head_normal
from mlctt.core.errors import KernelError
from mlctt.core.substitution import Substitution, merge_entry, substitute, substitute_declaration, weakening
from mlctt.core.terms import KIND, TYPE, Apply, Constant, Declaration, Hat, Lambda, Pi, Renaming, Sort, Term, Variable


def declare(name: str, classifier: Term, budget: Budget) -> Constant:
    """Σ, c : A  or  Σ, a : K"""
    checker = Checker(budget)
    checker.sort_of(None, classifier)
    return Constant(name, classifier, None, 0, checker.has_levels)


def define(name: str, classifier: Term, definition: Term, budget: Budget) -> Constant:
    """Σ, c : A = M  or  Σ, a : K = λx….A. The constant does not exist until now, so it cannot be recursive."""
    checker = Checker(budget)
    checker.sort_of(None, classifier)
    checker.check(None, definition, classifier)
    return Constant(name, classifier, definition, checker.height + 1, checker.has_levels)


class Checker:
    """Each judgment assumes that its context, and the type that it checks against, are well-formed."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.height = 0
        self.has_levels = False
        # A closed term has one type in every context, so a shared one is checked once.
        self.closed: dict[Term, Term] = {}

    def sort_of(self, psi: Context | None, term: Term) -> Sort:
        """Ψ ⊢ A ⇐ s, for the one s that fits."""
        while isinstance(term, Pi):
            self.check_declaration(psi, term.declaration)
            psi = insert(psi, term.declaration, self.budget)
            term = term.body
        if term is TYPE:
            return KIND
        if self.synthesize(psi, term) is not TYPE:
            raise KernelError("an atomic type must have the kind `type`")
        return TYPE

    def check_type(self, psi: Context | None, term: Term) -> None:
        """Ψ ⊢ A ⇐ type"""
        if self.sort_of(psi, term) is not TYPE:
            raise KernelError("a kind stands where a type must")

    def check_declaration(self, psi: Context | None, declaration: Declaration) -> None:
        """Ψ ⊢ Φⁿ ctx  and  Ψ|n ++ Φⁿ ⊢ A ⇐ type: what Π and context formation ask of xⁿ : A[Φⁿ]."""
        if declaration.level < 0:
            raise KernelError("a level is a natural number")
        self.has_levels = self.has_levels or declaration.level > 0 or declaration.floor != 0
        self.budget.enter()
        self.check_type(self.check_context(psi, declaration.context, declaration.level), declaration.type)
        self.budget.leave()

    def check_context(self, psi: Context | None, phi: tuple[Declaration, ...], level: int) -> Context | None:
        """Ψ ⊢ Φⁿ ctx. Returns Ψ|n ++ Φⁿ."""
        psi = chop(psi, level)
        highest = level - 1
        for declaration in phi:
            if declaration.level > highest:
                raise KernelError("the levels of a context must descend, and lie below its own")
            highest = declaration.level
            self.check_declaration(psi, declaration)
            psi = insert(psi, declaration, self.budget)
        return psi

    def check(self, psi: Context | None, term: Term, expected: Term) -> None:
        """Ψ ⊢ M ⇐ A. Against a kind, M is the definition of a family: λs around a type."""
        budget = self.budget
        budget.enter()
        while isinstance(term, Lambda):
            arrow = head_normal(expected, budget)
            if not isinstance(arrow, Pi) or arrow.declaration.level != term.level:
                raise KernelError("λxⁿ checks only against Πxⁿ")
            budget.spend(1)
            psi = insert(psi, arrow.declaration, budget)
            term = term.body
            expected = arrow.body
        if expected is TYPE:
            self.check_type(psi, term)
        elif not self.equal(self.synthesize(psi, term), expected):
            raise KernelError("the synthesized type is not the expected one")
        elif isinstance(head_normal(expected, budget), Pi):
            raise KernelError("an atomic term of a function type is not η-long")
        budget.leave()

    def equal(self, left: Term, right: Term) -> bool:
        """A = B"""
        return equal(left, right, self.budget)

    def synthesize(self, psi: Context | None, term: Term) -> Term:
        """Ψ ⊢ R ⇒ A  and  Ψ ⊢ P ⇒ K"""
        if isinstance(term, Variable):
            declaration = lookup(psi, term.level, term.index, self.budget)
            ambient = weakening(term.level, term.index + 1) if declaration.reach > 0 else None
            sigma = self.check_substitution(psi, term.substitution, declaration.context, ambient)
            return self.check_spine(psi, term.spine, declaration.type, sigma)
        if not isinstance(term, Apply):
            raise KernelError("only an atomic term or type synthesizes")
        self.height = max(self.height, term.constant.height)
        self.has_levels = self.has_levels or term.constant.has_levels
        if term.reach > 0 or len(term.spine) == 0:
            return self.check_spine(psi, term.spine, term.constant.classifier, None)
        if term not in self.closed:
            self.closed[term] = self.check_spine(None, term.spine, term.constant.classifier, None)
        return self.closed[term]

    def check_substitution(
        self,
        psi: Context | None,
        entries: tuple[Term, ...],
        phi: tuple[Declaration, ...],
        ambient: Substitution | None = None,
    ) -> Substitution | None:
        """Ψ ⊢ σ ⇐ Φ, where `ambient` brings Φ to Ψ. Returns [σ]_Φ merged into it."""
        if len(entries) != len(phi):
            raise KernelError("a substitution has one entry for each variable of its domain")
        sigma = ambient
        for position in range(len(phi)):
            entry, declaration = entries[position], phi[position]
            if isinstance(entry, Renaming):
                self._check_renaming(psi, entry, substitute_declaration(declaration, sigma, self.budget))
            else:
                self.check_argument(psi, entry, declaration, sigma)
            sigma = merge_entry(sigma, entry, declaration)
        return sigma

    def check_argument(
        self, psi: Context | None, argument: Term, declaration: Declaration, sigma: Substitution | None = None
    ) -> None:
        """Ψ|n ++ [σ]Φⁿ ⊢ N ⇐ [σ|n ++ id]A: what application and substitution ask of Φ̂ⁿ.N for xⁿ : A[Φⁿ]."""
        if declaration.level == 0:
            self.check(psi, argument, substitute(declaration.type, sigma, self.budget))
            return
        levels = tuple([entry.level for entry in declaration.context])
        if not isinstance(argument, Hat) or argument.level != declaration.level or argument.levels != levels:
            raise KernelError("the hat of an argument must list the context of its variable")
        expected = substitute_declaration(declaration, sigma, self.budget)
        self.check(merge(chop(psi, expected.level), expected.context, self.budget), argument.body, expected.type)

    def _check_renaming(self, psi: Context | None, renaming: Renaming, expected: Declaration) -> None:
        """Ψ(yᵏ) = [σ](A[Γᵏ])"""
        declared = lookup(psi, renaming.level, renaming.index, self.budget)
        found = substitute_declaration(declared, weakening(renaming.level, renaming.index + 1), self.budget)
        if not equal_declarations(found, expected, self.budget):
            raise KernelError("▷y must have the level, context and type of the variable that it replaces")

    def check_spine(self, psi: Context | None, spine: tuple[Term, ...], type: Term, sigma: Substitution | None) -> Term:
        """The application rule, once for each argument of a head of type [σ]A.

        Each [Φ̂.N/x] is merged into σ, and σ applied only where needed, so that A is traversed once.
        """
        for argument in spine:
            if not isinstance(type, Pi):
                type = head_normal(substitute(type, sigma, self.budget), self.budget)
                sigma = None
                if not isinstance(type, Pi):
                    raise KernelError("an argument is given to something that is not a function")
            self.check_argument(psi, argument, type.declaration, sigma)
            sigma = merge_entry(sigma, argument, type.declaration)
            type = type.body
        return substitute(type, sigma, self.budget)
