"""Seeded equations that have a solution, at levels 0 to 2. The goal keeps it, and so is not closed.

Both sides are one ground term, with variables of the goal put for subterms. A term is a head and its arguments, each of
which is its binders and its body. A type is the floor and the type of each argument, and ends in `tm`.
"""

import os
from itertools import count
from random import Random

from tests.core.clauses.scripts import refuses

SEEDS = 300 * int(os.environ.get("MLCTT_EFFORT", "1"))
SIGNATURE = """leaf : tm; bind : ({u^1 : tm} tm) -> tm; deep : {U^2 : tm} tm;
    low : type; high : type; of_low : low -> tm; of_high : high -> tm;"""
UNARY = ((0, ()),)
HEADS = {
    "leaf": (2, ()),
    "of_low p": (0, ()),
    "of_high q": (1, ()),
    "app": (2, UNARY * 2),
    "lam": (2, ((0, UNARY),)),
    "bind": (2, ((0, ((1, ()),)),)),
    "box": (2, ((1, ()),)),
    "deep": (2, ((2, ()),)),
}
SHAPES = [(), (), (), UNARY, UNARY, UNARY * 2, ((0, UNARY),)]


def chopped(heads, floor):
    return {name: head for name, head in heads.items() if head[0] >= floor}


def is_leveled(argument, floor, type, heads):
    names, (head, arguments) = argument
    heads = chopped(heads, floor) | dict(zip(names, type, strict=True))
    return head in heads and all(
        is_leveled(it, *part, heads) for it, part in zip(arguments, heads[head][1], strict=True)
    )


def mentions(term, name):
    return term[0] == name or any(mentions(body, name) for _, body in term[1])


def written(argument):
    names, (head, arguments) = argument
    return f"({''.join(f'{chr(92)}{name}. ' for name in names)}{head} {' '.join(map(written, arguments))})"


def written_type(type):
    return "".join(f"{{a^{floor} : {written_type(each)}}} " for floor, each in type) + "tm"


class Problem:
    """`variables` has the floor, the type and the value of each."""

    def __init__(self, random):
        self.random, self.numbers = random, count()
        self.variables, self.earlier = {}, {}
        self.type = self.floored([(0, random.choice(SHAPES)) for _ in range(random.randint(0, 3))])
        ground = self.ground(0, self.type, HEADS, 3)
        self.sides = [self.opened(ground, 0, self.type, HEADS, 0) for _ in range(3)]

    def floored(self, type):
        return tuple((self.random.choice([0, 0, 1, 1, 2]), self.floored(each)) for _, each in type)

    def names(self, type):
        return [f"x{next(self.numbers)}" for _ in type]

    def expanded(self, name, type):
        names = self.names(type)
        return names, (name, [self.expanded(it, each) for it, (_, each) in zip(names, type, strict=True)])

    def ground(self, floor, type, heads, depth):
        names = self.names(type)
        heads = chopped(heads, floor) | dict(zip(names, type, strict=True))
        choices = [name for name, (_, parts) in heads.items() if depth > 0 or not parts]
        head = self.random.choices(choices, [1 if name in HEADS else 3 for name in choices])[0]
        return names, (head, [self.ground(*part, heads, depth - 1) for part in heads[head][1]])

    def opened(self, argument, floor, type, heads, highest):
        names, term = argument
        heads, highest = chopped(heads, floor) | dict(zip(names, type, strict=True)), max(highest, floor)
        for _ in range(20 if self.random.random() < 0.4 else 0):
            if occurrence := self.occurrence(term, heads, highest):
                return names, occurrence
        parts = zip(term[1], heads[term[0]][1], strict=True)
        return names, (term[0], [self.opened(it, *part, heads, highest) for it, part in parts])

    def occurrence(self, term, heads, highest):
        """Of a variable whose value gives the term. Its binders have any floors that both value and arguments allow."""
        random, bound = self.random, {name: head for name, head in heads.items() if name not in HEADS}
        if id(term) in self.earlier and random.random() < 0.3:
            name = self.earlier[id(term)]
            floor, type, value = self.variables[name]
        else:
            names = [name for name in bound if mentions(term, name) or random.random() < 0.5]
            random.shuffle(names)
            shapes, body = [(0, bound[name][1]) for name in names], term
            if term[1] and not term[1][-1][0] and random.random() < 0.3:  # Its last argument is passed to it.
                names, shapes = [*names, "last"], [*shapes, (0, ())]
                body = term[0], [*term[1][:-1], ([], ("last", []))]
            floor, type, value = random.randint(highest, 2), self.floored(shapes), (names, body)
            name = f"X{next(self.numbers)}"
        arguments = []
        for binder, part in zip(value[0], type, strict=True):
            if binder == "last":
                arguments.append(term[1][-1])
            elif mentions(value[1], binder) or random.random() < 0.7:
                arguments.append(self.expanded(binder, part[1]))
            else:
                arguments.append(self.ground(*part, heads, 1))
        is_typed = all(is_leveled(it, *part, heads) for it, part in zip(arguments, type, strict=True))
        if not is_typed or not is_leveled(value, floor, type, HEADS):
            return None
        self.variables[name], self.earlier[id(term)] = (floor, type, value), name
        return name, arguments

    def script(self):
        """The equations, and then one for the value of each variable. `p` and `q` are split into parameters."""
        names = self.random.sample(list(self.variables), len(self.variables))
        equations = [(0, self.type, self.sides[0], side) for side in self.sides[1:]]
        for name in self.random.sample(names, len(names)):
            floor, type, value = self.variables[name]
            equations.append((floor, type, self.expanded(name, type), value))
        sides = [
            f"{{{it}{at}^{each[0]} : {written_type(each[1])}}}" for at, each in enumerate(equations) for it in "lr"
        ]
        binders = [f"{{{it}^{self.variables[it][0]} : {written_type(self.variables[it][1])}}}" for it in names]
        relations = ", ".join(f"l{at} = r{at}" for at in range(len(equations)))
        return f"""block b has {{x : low}} {{y^1 : high}}
            assume equal in b forall {" ".join(sides)} where {relations}
            claim c in b forall {{p : low}} {{q^1 : high}} {" ".join(binders)} where false
              split p
              split q
              call equal on {" ".join(written(side) for each in equations for side in each[2:])}"""


def test_no_solution_is_lost():
    problems = [Problem(Random(seed)) for seed in range(SEEDS)]
    assert sum(len(problem.variables) >= 2 for problem in problems) > SEEDS // 2
    for problem in problems:
        refuses("left without a step", problem.script(), SIGNATURE)
