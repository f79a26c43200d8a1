"""Random signatures and schemas of levels 1 to 3, and all the small terms of one. They use nothing of mlctt."""

from dataclasses import dataclass
from itertools import product


@dataclass(frozen=True)
class Kind:
    """`(context |-^level family)`, or at level 0 just the family. One that `is_open` has any context of terms."""

    level: int
    family: str = "tm"
    context: tuple = ()
    is_open: bool = False

    def __str__(self):
        entries = ["h"] * self.is_open + [f"y{self.level}{k} : {each}" for k, each in enumerate(self.context)]
        return f"({', '.join(entries)} |-^{self.level} {self.family})" if self.level else self.family


TERM, NUMBER = Kind(0), Kind(0, "nat")


@dataclass(frozen=True)
class Name:
    """A variable of one kind, or a context variable whose schema has several."""

    text: str
    kinds: tuple
    is_context: bool = False

    @property
    def level(self):
        return self.kinds[0].level

    def __str__(self):
        return self.text if self.is_context else f"{self.text} : {self.kinds[0]}"


def extended(scope, kinds, chop=0):
    """The scope after a chop and some new variables, sorted; and the names of those."""
    fresh = 1 + max([int(name.text[1:]) for name in scope if not name.is_context], default=0)
    new = [Name(f"x{fresh + k}", (kind,)) for k, kind in enumerate(kinds)]
    kept = [name for name in scope if name.level >= chop]
    return tuple(sorted(kept + new, key=lambda name: -name.level)), [name.text for name in new]


def opened(scope, bound, kind):
    """The scope of an argument of this kind under λs, and the text around it."""
    scope, names = extended(scope, bound)
    before = "".join(f"\\{name}. " for name in names)
    if kind.level:
        scope, names = extended(scope, kind.context, kind.level)
        before += f"{', '.join(names)} |- "
    return scope, f"({before}{{}})"


def written(scope):
    return ", ".join(map(str, scope))


def random_kind(random, level):
    levels = sorted([random.randrange(level) for _ in range(random.choice([0, 1, 1, 2]) if level else 0)], reverse=True)
    return Kind(level, "nat" if random.random() < 0.15 else "tm", tuple(random_kind(random, each) for each in levels))


class World:
    """`constants` has the family and the arguments of each. An argument is the kinds of its λs, and its own."""

    def __init__(self, random, level):
        self.constants = {"z": ("nat", []), "s": ("nat", [((), NUMBER)]), "c": ("tm", [])}
        lower = sorted(random.sample(range(level), random.choice([0, 1, 1])))
        self.variables = [self._variable(random, "d", level), *[self._variable(random, "g", each) for each in lower]]
        bindable = [kind for name in self.variables for kind in name.kinds if not kind.is_open] or [Kind(level)]
        offered = {
            "num": [((), NUMBER)],
            "app": [((), TERM), ((), TERM)],
            "lam": [((TERM,), TERM)],
            "box": [((), random_kind(random, random.randint(1, level)))],
            "bind": [((random.choice(bindable),), TERM)],
        }
        self.constants |= {name: ("tm", offered[name]) for name in random.sample(sorted(offered), random.randint(2, 3))}

    def _variable(self, random, text, level):
        """The alternatives of a schema differ in family or in length, which is how a pattern tells them apart."""
        if level == 1 and random.random() < 0.25:
            return Name(text, (Kind(1, is_open=True),), True)
        kinds = [random_kind(random, level) for _ in range(random.choice([1, 1, 2]))]
        return Name(text, tuple({(kind.family, len(kind.context)): kind for kind in kinds}.values()), True)

    def prelude(self):
        lines = []
        for family in ("nat", "tm"):
            own = [(name, arguments) for name, (of, arguments) in self.constants.items() if of == family]
            types = [f"| {name} : {''.join(map(_domain, arguments))}{family}" for name, arguments in own]
            lines.append(f"LF {family} : type = {' '.join(types)};")
        lines.append("schema terms = tm;")
        for name in self.variables:
            kinds = [f"{'some [h : terms] ' * kind.is_open}{kind}" for kind in name.kinds]
            lines.append(f"schema of-{name.text} = {' + '.join(kinds)};")
        return "\n".join(lines) + "\n"

    def instances(self, scope):
        """With up to one entry for each context variable, and two for the last."""
        last = [name for name in scope if name.is_context][-1]
        choices = []
        for name in scope:
            kinds = [each for kind in name.kinds for each in _closed(kind)]
            counts = [1] if not name.is_context else [0, 1, 2] if name is last else [0, 1]
            choices.append([each for count in counts for each in product(kinds, repeat=count)])
        return [extended((), [kind for kinds in chosen for kind in kinds])[0] for chosen in product(*choices)]

    def terms(self, scope, family, size):
        """Those of exactly this many heads, in a scope with no context variable."""
        for name, (of, arguments) in self.constants.items() if size > 0 else ():
            for spine in self._spines(scope, arguments, size - 1) if of == family else ():
                yield " ".join([name, *spine])
        for name in scope if size > 0 else ():
            [kind] = name.kinds
            arguments = [((), each) for each in kind.context]
            for spine in self._spines(scope, arguments, size - 1) if kind.family == family else ():
                yield f"{name.text}[{', '.join(spine)}]" if kind.level else name.text

    def _spines(self, scope, arguments, size):
        if not arguments:
            yield from [()] if size == 0 else []
            return
        inner, around = opened(scope, *arguments[0])
        for first in range(1, size + 1):
            for term in self.terms(inner, arguments[0][1].family, first):
                yield from ((around.format(term), *rest) for rest in self._spines(scope, arguments[1:], size - first))


def _domain(argument):
    bound, kind = argument
    return f"({''.join(f'{each} -> ' for each in bound)}{kind}) -> "


def _closed(kind):
    return [Kind(1, context=(TERM,) * count) for count in range(3)] if kind.is_open else [kind]
