"""Random signatures, worlds and proofs at levels 0 to 3, one declaration a line.

Terms respect their simple types and their chops, and nothing else: the checker is left to sort out the rest.
"""

from dataclasses import dataclass, replace
from functools import partial
from itertools import count

ODD = "a spare clause, whose input is no plain pattern"


@dataclass(frozen=True)
class Slot:
    """The type of a binder: `{x^level : (arguments -> base)[context]}`."""

    base: str
    level: int = 0
    context: tuple = ()
    arguments: tuple = ()

    def written(self, name):
        names = (f"v{number}" for number in count())
        type = "".join(f"{{{slot.written(next(names))}}} " for slot in self.arguments) + self.base
        if self.context:
            type = f"({type})[{', '.join(slot.written(next(names)) for slot in self.context)}]"
        return f"{name}{f'^{self.level}' if self.level else ''} : {type}"


@dataclass(frozen=True)
class Family:
    name: str
    inputs: tuple
    outputs: tuple


class Clause:
    """What one clause has bound so far. A variable is a name with its slot."""

    def __init__(self, generator):
        self.generator = generator
        self.random = generator.random
        self.variables = []
        self.parts = []

    def argument(self, slot, scope, floor, make):
        """`make(base, scope, floor)` gives the body, under the chop and the binders of `slot`."""
        scope = [variable for variable in scope if variable[1].level >= slot.level]
        hats = [(self.generator.name("x"), entry) for entry in slot.context]
        lambdas = [(self.generator.name("y"), entry) for entry in slot.arguments]
        body = make(slot.base, scope + hats + lambdas, max(floor, slot.level))
        if lambdas:
            body = f"\\{' '.join(name for name, _ in lambdas)}. {body}"
        return f"({' '.join(name for name, _ in hats)}. {body})" if hats else f"({body})"

    def applied(self, head, scope, floor, make):
        name, slot = head
        entries = [self.argument(entry, scope, floor, make)[1:-1] for entry in slot.context]
        arguments = [self.argument(entry, scope, floor, make) for entry in slot.arguments]
        return " ".join([name + (f"[{', '.join(entries)}]" if entries else ""), *arguments])

    def variable(self, base, scope, floor):
        """A new one, most often as general as it can be."""
        random = self.random
        scope = [variable for variable in scope if random.random() > 0.04]
        level = min(3, floor + (random.random() < 0.12))
        name = self.generator.name("M")
        ordered = sorted(scope, key=lambda variable: -variable[1].level)
        if ordered and level > ordered[0][1].level and random.random() < 0.7:
            self.variables.append((name, Slot(base, level, tuple(slot for _, slot in ordered))))
            return f"{name}[{', '.join(bound for bound, _ in ordered)}]"
        slots = [replace(slot, level=0) if not slot.context and random.random() < 0.05 else slot for _, slot in scope]
        self.variables.append((name, Slot(base, level, (), tuple(slots))))
        return " ".join([name, *(bound for bound, _ in scope)])

    def pattern(self, base, scope, floor, oddness=0):
        """Most often a variable; else any term, a variable applied to one, or a constant applied to variables."""
        chance = self.random.uniform(oddness, 1)
        if chance < 0.88:
            return self.variable(base, scope, floor)
        if chance < 0.9:
            return self.term(base, scope, floor, 1)
        if chance < 0.96:
            self.variables.append((self.generator.name("M"), Slot(base, floor, (), (Slot(base),))))
            return f"{self.variables[-1][0]} ({self.term(base, scope, floor, 0, self.variables[:-1])})"
        return self.applied(self.random.choice(self.generator.heads(base)), scope, floor, self.variable)

    def term(self, base, scope, floor, depth=2, variables=None):
        """Most often the newest variables, applied to what is bound."""
        variables = self.variables if variables is None else variables
        own = [it for it in variables if it[1].base == base and it[1].level >= floor]
        bound = [it for it in scope if it[1].base == base]
        constants = self.generator.heads(base)
        if depth <= 0:
            atoms = [it for it in bound if _is_atom(it)] * 6 + [it for it in own + constants if _is_atom(it)]
            return self.random.choice(atoms)[0]
        head = self.random.choice(own * 4 + own[-1:] * 4 + bound + constants)
        inner = 0 if head in own and self.random.random() < 0.7 else depth - 1
        return self.applied(head, scope, floor, lambda *place: self.term(*place, inner, variables))

    def premise(self, family, level):
        generator = self.generator
        binders, scope = [], []
        if generator.blocks and self.random.random() < 0.45:
            binders, scope = generator.instance(self.random.choice(generator.blocks), True)
        inputs = [self.argument(slot, scope, level, self.term) for slot in family.inputs]
        outputs = [self.argument(slot, scope, level, self.pattern) for slot in family.outputs]
        goal = " ".join([*binders, family.name, *inputs, *outputs])
        self.parts.append(f"{{_^{level} : {goal}}}" if level else f"({goal}) ->")

    def written(self, family, inputs):
        outputs = [self.argument(slot, [], 0, self.term) for slot in family.outputs]
        return " ".join(
            [*self.generator.binders(self.variables), *reversed(self.parts), family.name, *inputs, *outputs]
        )


def _is_atom(variable):
    return not variable[1].context and not variable[1].arguments


class Generator:
    """Its signatures are simply typed."""

    def __init__(self, random):
        self.random = random
        self.top = random.choice([0, 1, 1, 1, 2, 2, 3])
        self._numbers = count()
        self.draw_constants()
        self.families = [self.family(name) for name in ["lemma", "theorem"][random.randint(0, 1) :]]
        self.blocks = []
        self.blocks = [self._block() for _ in range(random.choice([0, 1, 1, 2]))]

    def draw_constants(self):
        random = self.random
        self.bases = ["tm", "tp"][: random.choice([1, 1, 2])]
        self.constants = [(f"{base}0", Slot(base)) for base in self.bases]
        for _ in range(random.randint(1, 3)):
            arguments = tuple(self.slot(self.top) for _ in range(random.choice([1, 1, 2])))
            self.constants.append((self.name("c"), Slot(random.choice(self.bases), 0, (), arguments)))

    def name(self, stem):
        return f"{stem}{next(self._numbers)}"

    def heads(self, base):
        return [constant for constant in self.constants if constant[1].base == base]

    def slot(self, top, may_bind=True):
        random = self.random
        level = random.choice([0, random.randint(0, top)])
        context = (self.slot(level - 1, False),) if level and random.random() < 0.4 else ()
        arguments = (self.slot(top, False),) if may_bind and not context and random.random() < 0.35 else ()
        return Slot(random.choice(["tm", *self.bases]), level, context, arguments)

    def family(self, name):
        inputs = [self.slot(self.top, self.random.random() < 0.3) for _ in range(self.random.choice([1, 1, 1, 2]))]
        return Family(name, tuple(inputs), tuple(self.slot(self.top, False) for _ in range(self.random.randint(0, 1))))

    def _block(self):
        """A parameter, and for most families a hypothesis about it, each as a level and a text with `@` for it."""
        parameter = self.slot(self.top, False)
        hypotheses = []
        for family in self.families:
            first = family.inputs[0]
            if first.base == parameter.base and first.level <= parameter.level and self.random.random() < 0.9:
                level = self.random.choice([0, parameter.level, parameter.level])
                clause = Clause(self)
                inputs = self._inputs(clause, family, ("@", parameter), level)
                if parameter.context and self.random.random() < 0.5:
                    clause.premise(family, level)
                hypotheses.append((level, clause.written(family, inputs)))
        return parameter, hypotheses

    def instance(self, block, may_slip):
        parameter, hypotheses = block
        name = self.name("p")
        if may_slip and not parameter.context and self.random.random() < 0.25:
            parameter = replace(parameter, level=self.random.randint(0, self.top))
        binders = [f"{{{parameter.written(name)}}}"]
        for level, text in hypotheses:
            if not (may_slip and self.random.random() < 0.05):
                binders.append(f"{{{self.name('h')}^{level} : {text.replace('@', name)}}}")
        return binders, [(name, parameter)]

    def _inputs(self, clause, family, head, floor=0):
        """The first begins with `head`: a constant, a parameter, the position of a bound variable, or anything."""

        def first(base, scope, floor):
            if head is None or head is ODD:
                return clause.pattern(base, scope, floor, 0.88 if head is ODD else 0)
            return clause.applied(scope[head] if isinstance(head, int) else head, scope, floor, clause.pattern)

        others = [clause.argument(slot, [], floor, clause.pattern) for slot in family.inputs[1:]]
        return [clause.argument(family.inputs[0], [], floor, first), *others]

    def cases(self, family):
        first = family.inputs[0]
        if self.random.random() < 0.2:
            return [None]
        spare = [ODD] if self.random.random() < 0.3 else []
        own = [at for at, slot in enumerate(first.context + first.arguments) if slot.base == first.base]
        return spare + [head for head in [*self.heads(first.base), *own] if self.random.random() > 0.04]

    def callees(self, family, count):
        return (self.random.choice(self.families[: self.families.index(family) + 1]) for _ in range(count))

    def clause(self, family, head, premises):
        clause = Clause(self)
        inputs = self._inputs(clause, family, head)
        for callee in self.callees(family, premises):
            clause.premise(callee, self.random.randint(0, self.top) if self.random.random() < 0.25 else 0)
        return f"- : {clause.written(family, inputs)}."

    def binders(self, variables):
        return [f"{{{slot.written(name)}}}" for name, slot in variables]

    def signature(self):
        yield from (f"{base} : type." for base in self.bases)
        yield from (f"{slot.written(name)}." for name, slot in self.constants)

    def kind(self, family):
        return " ".join([*self.binders(("_", slot) for slot in family.inputs + family.outputs), "type"])

    def block(self, block):
        return " ".join(["block", *self.instance(block, False)[0]])

    def reductions(self, family):
        return []

    def lines(self):
        """A clause comes with a function that draws it again, given a number of premises."""
        for line in self.signature():
            yield line, None
        for family in self.families:
            yield f"{family.name} : {self.kind(family)}.", None
            signs = ["+"] * len(family.inputs) + ["-"] * len(family.outputs)
            yield f"%mode {family.name} {' '.join(f'{sign}A{at}' for at, sign in enumerate(signs))}.", None
        for number, block in enumerate(self.blocks):
            yield f"%block b{number} : {self.block(block)}.", None
        for family in self.families:
            for head in self.cases(family):
                yield self.clause(family, head, self.random.choice([1, 1, 2])), partial(self.clause, family, head)
        for family in self.families:
            names = [f"A{at}" for at in range(len(family.inputs + family.outputs))]
            world = [f"b{number}" for number in range(len(self.blocks)) if self.random.random() < 0.7]
            order = self.random.choice(["A0", "A0", f"{{{' '.join(names[: len(family.inputs)])}}}"])
            yield f"%worlds ({' | '.join(world)}) ({family.name} {' '.join(names)}).", None
            for relation in self.reductions(family):
                yield f"%reduces {relation} ({family.name} {' '.join(names)}).", None
            yield f"%total {order} ({family.name} {' '.join(names)}).", None
