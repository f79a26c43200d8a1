"""Random well-levelled unification problems at levels 0 to 3, their small solutions, and the kernel as their judge."""

import itertools

from mlctt.core.budget import Budget
from mlctt.core.checker import define
from mlctt.core.equality import equal
from mlctt.raised.canonical import Translator
from mlctt.raised.generalise import Collector
from mlctt.raised.lifting import type_of
from mlctt.raised.reduction import head_normal, identical
from mlctt.raised.telescope import Telescope
from mlctt.raised.terms import (
    EMPTY,
    IN_TYPE,
    NOWHERE,
    Context,
    Free,
    Lam,
    Meta,
    Pi,
    Var,
    bare,
    local_bit,
    raised_type,
    root,
)
from tests.elab.source import signature_of

SIGNATURE = signature_of(r"""
tm : type.
z : tm.
s : tm -> tm.
pair : tm -> tm -> tm.
lam : (tm -> tm) -> tm.
box1 : tm[] -> tm.
box2 : {U^2 : tm} tm.
box3 : {U^3 : tm} tm.
open : tm[x : tm] -> tm.
let1 : (tm[] -> tm) -> tm.
deep : tm[F : tm[x : tm]] -> tm.
first : tm -> tm[] -> tm = \x U. x.
""")
TM = bare(SIGNATURE.lookup("tm").entry)
CONSTANTS = [symbol.entry for name, symbol in SIGNATURE.symbols.items() if name != "tm"]
SERIALS = itertools.count()


def variable(level, arity=0):
    return Var("x", level, arity, local_bit(next(SERIALS)))


def extended(context, level, type, arity=0):
    return Context(variable(level, arity), type, context)


def arrows(type):
    while isinstance(type, Pi):
        yield type
        type = type.body


class Problem:
    """`equations` over `context`, between terms with the unknowns `metas` and the fixed `parameters`."""

    def __init__(self, random, count=1):
        self.random = random
        self.context = self._context(random.randint(1, 3))
        self.parameters = [self._parameter() for _ in range(random.randint(0, 2))]
        self.metas = [self._meta() for _ in range(random.randint(1, 2) + count // 2)]
        self.equations = [self._pair(self.context, 0, 2) for _ in range(count)]

    def _level(self):
        return self.random.choice([0, 0, 0, 1, 1, 1, 2, 3])

    def _context(self, size):
        context = EMPTY
        for _ in range(size):
            level = self._level()
            if self.random.random() < 0.75:
                context = extended(context, level, TM)
            else:
                inner = self.random.choice([0, 0, 1])
                arity = int(inner < level and self.random.random() < 0.5)
                context = extended(context, level, Pi(variable(inner), TM, TM), arity)
        return context

    def _parameter(self):
        parameter = Free("p", TM, 0, NOWHERE)
        parameter.level, parameter.fixed = self._level(), True
        return parameter

    def _meta(self):
        meta = Meta("M", self._context(self.random.randint(0, 2)), TM, IN_TYPE, NOWHERE)
        meta.level = self._level()
        return meta

    def _rigid_heads(self, context, floor):
        heads = [(entry.var, entry.type) for entry in context.entries()]
        return heads + [(parameter, TM) for parameter in self.parameters if parameter.level >= floor]

    def _head(self, context, floor, depth):
        heads = self._rigid_heads(context, floor)
        if depth <= 0:
            heads = [head for head in heads if not isinstance(head[1], Pi)]
        if heads and self.random.random() < (0.4 if depth > 0 else 0.85):
            return self.random.choice(heads)
        constant = self.random.choice(CONSTANTS) if depth > 0 else CONSTANTS[0]
        return constant, type_of(constant)

    def _pair(self, context, floor, depth):
        """Two terms that are alike down to where an unknown stands."""
        if depth == 0 or self.random.random() < 0.7:
            sides = [self._flexible(context, floor, 1), self._atom(context, floor, 2)]
            self.random.shuffle(sides)
            return sides
        head, type = self._head(context, floor, 1)
        lefts, rights = [], []
        for arrow in arrows(type):
            outer = context.chop(arrow.var.level)
            inner = under(arrow.domain, outer)
            left, right = self._pair(inner, max(floor, arrow.var.level), depth - 1)
            lefts.append(inner.lambdas(left, outer))
            rights.append(inner.lambdas(right, outer))
        return [root(head, lefts), root(head, rights)]

    def _atom(self, context, floor, depth):
        if depth >= 0 and self.random.random() < 0.35:
            return self._flexible(context, floor, depth)
        head, type = self._head(context, floor, depth)
        return root(head, [self._argument(arrow, context, floor, depth - 1) for arrow in arrows(type)])

    def _argument(self, arrow, context, floor, depth):
        outer = context.chop(arrow.var.level)
        inner = under(arrow.domain, outer)
        return inner.lambdas(self._atom(inner, max(floor, arrow.var.level), depth), outer)

    def _flexible(self, context, floor, depth):
        """Mostly a pattern, whose variables may be of higher levels than those that they stand for."""
        metas = [meta for meta in self.metas if meta.level >= floor]
        if not metas:
            return self._atom(context, floor, -1)
        meta = self.random.choice(metas)
        args, unused = [], context.entries()
        for arrow in arrows(raised_type(meta)):
            fitting = [entry for entry in unused if entry.var.level >= arrow.var.level and fits(entry, arrow.domain)]
            if fitting and self.random.random() < 0.9:
                entry = self.random.choice(fitting)
                unused.remove(entry)
                inner = under(arrow.domain, EMPTY)
                args.append(inner.lambdas(root(entry.var, inner.arguments())))
            else:
                args.append(self._argument(arrow, context, floor, depth - 1))
        return root(meta, args)

    def small_terms(self, context, floor, size):
        """All that are well levelled and have no unknowns, along one branch of at most `size` heads."""
        heads = self._rigid_heads(context, floor) + [(it, type_of(it)) for it in CONSTANTS if not it.defined]
        for head, type in heads:
            choices = []
            for arrow in arrows(type):
                outer = context.chop(arrow.var.level)
                inner = under(arrow.domain, outer)
                bodies = self.small_terms(inner, max(floor, arrow.var.level), size - 1) if size > 1 else []
                choices.append([inner.lambdas(body, outer) for body in bodies])
            yield from (root(head, list(args)) for args in itertools.product(*choices))

    def small_solutions(self):
        """By trying them all. It leaves no unknown solved."""
        collector = Collector(False, Budget())
        for side in itertools.chain(*self.equations):
            collector.visit(side)
        metas = [meta for meta in self.metas if meta in collector.found]
        found = []
        for values in itertools.product(*[list(self.small_terms(it.context, it.level, 2)) for it in metas]):
            for meta, value in zip(metas, values, strict=True):
                meta.solution = value
            if all(identical(unfolded(left), unfolded(right), Budget()) for left, right in self.equations):
                found.append(list(zip(metas, values, strict=True)))
        for meta in metas:
            meta.solution = None
        return found


def under(type, context):
    for arrow in arrows(type):
        context = extended(context, arrow.var.level, arrow.domain, arrow.var.arity)
    return context


def fits(entry, type):
    """Whether the η-expansion of a variable has a type."""
    own, wanted = list(arrows(entry.type)), list(arrows(type))
    return len(own) == len(wanted) and all(a.var.level <= b.var.level for a, b in zip(own, wanted, strict=True))


def unfolded(term):
    term = head_normal(term, Budget())
    if isinstance(term, Lam):
        return Lam(term.var, unfolded(term.body))
    return root(term.head, [unfolded(arg) for arg in term.args])


def in_kernel(terms, type):
    """Closed terms of a type, as the kernel accepts them, with each unknown a variable whose level is its floor."""
    collector = Collector(False, Budget())
    for term in terms:
        collector.visit(term)
    translator = Translator(Telescope(collector.found, set(), False, Budget()), False, NOWHERE, Budget())
    translated = [translator.definition(term, type) for term in terms]
    for term in translated:
        define("judged", translator.classifier(type), term, Budget())
    return translated


def judge_value(meta, floor):
    """Raises unless the value of an unknown may stand as an argument whose level is `floor`."""
    user = extended(EMPTY, 0, Pi(variable(floor), raised_type(meta), TM))
    in_kernel([user.lambdas(root(user.var, [meta.context.lambdas(meta.occurrence())]))], user.pis(TM))


def kernel_equates(context, left, right):
    return equal(*in_kernel([context.lambdas(left), context.lambdas(right)], context.pis(TM)), Budget())
