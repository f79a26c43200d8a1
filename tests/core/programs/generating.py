"""Well-typed contextual objects over context, substitution and parameter variables, and instances of those three."""

import random

from mlctt.core.context import insert
from mlctt.core.programs.terms import (
    ENV,
    PARAMETER,
    SNOC,
    SUBSTITUTION,
    MetaVariable,
    instantiate,
    is_form,
)
from mlctt.core.terms import Apply, Lambda, Pi, Variable
from tests.core.programs.building import (
    ALIKE,
    ANY_CONTEXT,
    APP,
    EMPTY,
    LAM,
    NAT,
    NOTHING,
    SAME,
    TM,
    S,
    Z,
    ap,
    box,
    checker,
    context,
    env,
    field,
    front,
    lam,
    pi,
    record,
)

G, H = MetaVariable("g", ANY_CONTEXT), MetaVariable("h", ANY_CONTEXT)
BLOCK = env(context(TM, TM))
SIGMA = MetaVariable("$S", box(ap(H), env(ap(G)), SUBSTITUTION))
P = MetaVariable("#p", box(ap(G), BLOCK, PARAMETER))


def base_and_length(psi):
    length = 0
    while is_form(psi, SNOC):
        psi, length = psi.spine[0], length + 1
    return psi, length


class Generator:
    """Objects stand in a context over `h`, from which `$S` leads to `g`. `metas` are the ordinary meta-variables."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.objects = checker(G, H, SIGMA, P)
        self.metas, self.is_open = [], False
        g, h = self.context(None, context(BLOCK)), self.context(None, EMPTY)
        self.instance = {G: g, H: h, P: lam(field(base_and_length(g)[1] - 1))}
        self.instance[SIGMA] = lam(self.term(self.objects.inside(None, h), env(g), 2))
        bases = [ap(G), ap(G), ap(H), EMPTY]
        types = [box(self.context(None, base), self.random.choice([TM, TM, NAT])) for base in bases]
        self.metas = [MetaVariable(f"X{number}", type) for number, type in enumerate(types)]
        self.objects.scope.update(self.metas)
        self.is_open = True
        self.psi = self.context(None, ap(H))
        self.gamma = self.objects.inside(None, self.psi)

    def context(self, gamma, psi, is_block=False):
        for _ in range(self.random.randint(2, 3) if is_block else self.random.randint(0, 3)):
            inside = self.objects.inside(gamma, psi)
            wants_block = not is_block and self.random.random() < 0.3
            psi = context(env(self.context(inside, EMPTY, True)) if wants_block else self.type(inside, 1), base=psi)
        return psi

    def type(self, gamma, size):
        if self.random.random() < 0.35:
            term = self.term(gamma, TM, size)
            return ap(SAME, term, term)
        return self.random.choice([TM, TM, NAT, pi(TM, TM)])

    def term(self, gamma, type, size):
        if isinstance(type, Pi):
            return lam(self.term(insert(gamma, type.declaration, self.objects.budget), type.body, size))
        heads = list(self._heads(gamma))
        ready = [head for head, found in heads if self.objects.equal(found, type)]
        if ready and self.random.random() < (0.4 if size > 0 else 0.9):
            return self.random.choice(ready)
        if is_form(type, ENV):
            return self._record(gamma, type.spine[0], ready, size)
        if type.constant is SAME:
            return ap(ALIKE, self.normal(type.spine[0]))
        if size <= 0:
            return Z if type.constant is NAT.constant else ap(LAM, lam(ap(0)))
        return self.random.choice(self._compounds(gamma, type, heads, size - 1))()

    def _compounds(self, gamma, type, heads, size):
        def part(type):
            return self.term(gamma, type, size)

        def applied(function):
            return Apply(function.constant, (*function.spine, part(TM)))

        metas = [each for each in self.metas if each.classifier.spine[1].body.constant is type.constant]
        options = [lambda each=each: ap(each, part(env(each.classifier.spine[0]))) for each in metas]
        if type.constant is NAT.constant:
            return [*options, lambda: ap(S, part(NAT))]
        options += [lambda head=head: applied(head) for head, found in heads if isinstance(found, Pi)]
        if self.is_open:
            options.append(lambda: field(self.random.randrange(2), ap(P, part(env(ap(G))))))
        return [*options, lambda: ap(APP, part(TM), part(TM)), lambda: ap(LAM, part(pi(TM, TM)))]

    def _record(self, gamma, phi, ready, size):
        if is_form(phi, SNOC):
            before = self.term(gamma, env(phi.spine[0]), size)
            type = instantiate(phi.spine[1], before, self.objects.budget)
            return record(self.term(gamma, type, size - 1), base=before)
        if phi.constant is G and not ready:
            return ap(SIGMA, self.term(gamma, env(ap(H)), 0))
        return NOTHING if phi.constant is EMPTY.constant else ready[0]

    def _heads(self, gamma):
        link, index = gamma, 0
        while link is not None:
            yield from self._paths(gamma, ap(index))
            link, index = link.rest, index + 1

    def _paths(self, gamma, path):
        """A whole environment is a substitution, but only a block is also an entry of one."""
        type = self.objects.synthesize(gamma, path)
        if not is_form(type, ENV):
            yield path, type
            return
        base, length = base_and_length(type.spine[0])
        if base is not EMPTY:
            for drop in range(length + 1):
                yield front(drop, path), self.objects.synthesize(gamma, front(drop, path))
        elif not isinstance(path, Variable):
            yield path, type
        for drop in range(length):
            yield from self._paths(gamma, field(drop, path))

    def normal(self, term):
        """Without projections from pairs, which the kernel compares but does not check."""
        term = self.objects.refinement.head_normal(term)
        if isinstance(term, Lambda):
            return lam(self.normal(term.body))
        head = term.constant if isinstance(term, Apply) else term.index
        return ap(head, *[self.normal(part) for part in term.spine])
