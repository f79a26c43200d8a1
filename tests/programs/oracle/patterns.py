"""Random lists of patterns, which start as a full split and are then spoiled. Each comes with what it binds."""

from itertools import count, product

from tests.programs.oracle.language import CONSTANTS, CONSTRUCTORS, EMPTY, SCHEMAS, Context, applied
from tests.programs.oracle.statements import Variable

MAX_BRANCHES = 9


def combined(lists, join):
    return [(join([text for text, _ in row]), [v for _, bound in row for v in bound]) for row in product(*lists)]


def occurrence(name, base, entries):
    return f"{name}[{', '.join(['..'] * bool(base) + entries)}]"


class Patterns:
    def __init__(self, random, schema):
        self.random = random
        self.elements = SCHEMAS.get(schema, [])
        self.numbers = count()
        self.holes = []

    def chance(self, probability):
        return self.random.random() < probability

    def fresh(self, prefix):
        return f"{prefix}{next(self.numbers)}"

    def spoiled(self, draw, scope):
        """`draw(depth)` is a split. Its holes may repeat a variable of the `scope`, or one another."""
        self.holes = [each for each in scope if each.kind == "meta"]
        rows = draw(1)
        if len(rows) > MAX_BRANCHES:
            rows = self.random.sample(rows, 2) + draw(0)
        if self.chance(0.2) and rows:
            rows += [self.random.choice(draw(1) or rows)]
            self.random.shuffle(rows)
        if self.chance(0.2) and rows:
            del rows[self.random.randrange(len(rows))]
        return rows + draw(0) if self.chance(0.12) else rows

    def deeper(self):
        return int(self.chance(0.15))

    def value(self, sort, context, depth):
        if sort in CONSTANTS:
            return [(context.box(text), bound) for text, bound in self.term(sort, context, depth)]
        if depth == 0 or sort not in CONSTRUCTORS:
            name = self.fresh("v")
            return [(name, [Variable("program", name, sort)])]
        return [
            row
            for name, sorts in CONSTRUCTORS[sort].items()
            for row in combined(
                [self.value(each, context, self.deeper()) for each in sorts],
                lambda texts, name=name: applied(name, texts),
            )
        ]

    def term(self, family, context, depth):
        if depth == 0:
            return [self.hole(family, context)]
        rows = self.variables(family, context)
        for name, arguments in CONSTANTS[family].items():
            parts = [self.abstraction(each, context) for each in arguments]
            rows += combined(parts, lambda texts, name=name: applied(name, texts))
        return rows

    def abstraction(self, argument, context):
        *binders, family = argument.split()
        inner, text = context.bind(binders)
        return [(text + body, bound) for body, bound in self.term(family, inner, self.deeper())]

    def variables(self, family, context):
        rows = [(name, []) for name, own in context.hypotheses() if own == family]
        for element in self.elements if context.base else []:
            for field in [field for field, own in enumerate(element) if own == family]:
                name = self.fresh("#p") + (f".{field + 1}" if len(element) > 1 else "")
                rows.append((name + "[..]", [Variable("parameter", name, family, Context(context.base))]))
        return rows

    def hole(self, family, context):
        """Now and then strengthened, or nonlinear."""
        hypotheses = context.hypotheses()
        known = [each for each in self.holes if (each.sort, each.context) == (family, context)]
        if known and self.chance(0.1):
            variable = self.random.choice(known[-2:])
        else:
            if self.chance(0.4 if family == "nat" else 0.08):
                hypotheses = [each for each in hypotheses if self.chance(0.4)]
                context = Context(self.random.choice(["", context.base]))
            own = Context(context.base, tuple((each,) for _, each in hypotheses))
            variable = Variable("meta", self.fresh("X"), family, own)
            self.holes.append(variable)
        return occurrence(variable.name, context.base, [name for name, _ in hypotheses]), [variable]

    def context(self, schema, depth):
        """The variable that a pattern binds has the whole pattern for its `context`."""
        name = self.fresh("g")
        if depth == 0:
            return [(f"[{name}]", [Variable("context", name, schema, Context(name))])]
        longer = [Context(name, (each,)) for each in self.elements]
        if self.chance(0.15):
            longer = [Context("", each.entries) for each in longer] + [
                each.extend(element) for each in longer for element in self.elements
            ]
        return [(f"[{each}]", [Variable("context", name, schema, each)]) for each in [EMPTY, *longer]]

    def substitution(self, context, depth):
        name = self.fresh("$T")
        rest = Variable("substitution", name, "_", context)
        if depth == 0:
            return [("$" + context.box(name), [rest])]
        images = self.term("tm", context, self.deeper())
        longer = [("$" + context.box(f"{name}, {text}"), [rest, *bound]) for text, bound in images]
        return [("$" + context.box("^"), []), *longer]

    def observations(self, depth):
        """Each with the sort that it leads to."""
        if depth == 0:
            return [(".Hd", "nat"), (".Tl", "Stream")]
        return [(".Hd", "nat"), *[(f".Tl {text}", sort) for text, sort in self.observations(self.deeper())]]
