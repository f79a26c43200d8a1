"""Random functions over terms with holes. Most branches are right, and each may have a slip."""

from dataclasses import dataclass
from itertools import count

from tests.programs.oracle.worlds import Name, World, extended, opened, random_kind, written

SLIP = 0.08


@dataclass(frozen=True)
class Statement:
    """From a term in `scope` to a number, or to a term in the same scope."""

    world: World
    scope: tuple
    counts: bool

    def result(self, scope):
        return "[|- nat]" if self.counts else f"[{written(scope)} |- tm]"

    @property
    def type(self):
        quantifiers = " ".join(f"({name.text} : of-{name.text})" for name in self.world.variables)
        return f"{quantifiers} [{written(self.scope)} |- tm] -> {self.result(self.scope)}"

    def inputs(self, size):
        for scope in self.world.instances(self.scope):
            for heads in range(1, size + 1):
                for term in self.world.terms(scope, "tm", heads):
                    yield f"[{written(scope)} |- {term}]", self.result(scope)


def random_statement(random, level):
    world = World(random, level)
    listed = [random_kind(random, random.randint(0, level))] if random.random() < 0.3 else []
    return Statement(world, extended(world.variables, listed)[0], random.random() < 0.4)


class Generator:
    """A branch is a pattern, and its meta-variables, each with its scope and family."""

    def __init__(self, random, statement):
        self.random = random
        self.statement = statement
        self.world = statement.world
        self.serial = count()
        cases = self._cases(statement.scope, "tm", 2)
        self.branches = [case for case in cases if random.random() > SLIP / 2] or cases
        self.bodies = [self._body(variables) for _, variables in self.branches]

    def text(self):
        context = written(self.statement.scope)
        order = "_ " * len(self.world.variables)
        lines = [f"| [{context} |- {case[0]}] => {body}" for case, body in zip(self.branches, self.bodies, strict=True)]
        return "\n".join([f"rec f : {self.statement.type} = / total m (f {order}m) / fn m => case m of", *lines, ";"])

    def revise(self, offsets):
        """Draws again the bodies that were refused. Says whether there were any."""
        text = self.text()
        numbers = {text.count("\n", 0, offset) - 1 for offset in offsets} & set(range(len(self.bodies)))
        for number in sorted(numbers):
            self.bodies[number] = self._body(self.branches[number][1])
        return bool(numbers)

    def _heads(self, scope, family):
        """Each as a format with a place for every argument, and those arguments."""
        for name, (of, arguments) in self.world.constants.items():
            if of == family:
                yield name + " {}" * len(arguments), arguments
        for name in scope:
            for kind in [kind for kind in name.kinds if kind.family == family]:
                head = f"#p{next(self.serial)}[{name.text}]" if name.is_context else name.text
                entries = f"$S{next(self.serial)}" if kind.is_open else ", ".join(["{}"] * len(kind.context))
                yield head + f"[{entries}]" * bool(kind.level), [((), each) for each in kind.context]

    def _cases(self, scope, family, depth):
        """One argument of a head may be split again."""
        cases = []
        for head, arguments in self._heads(scope, family):
            places = [(*opened(scope, *each), each[1].family) for each in arguments]
            options = [[self._variable(inner, of)] for inner, _, of in places]
            if places and depth > 1 and self.random.random() < 0.25:
                split = self.random.randrange(len(places))
                options[split] = self._cases(places[split][0], places[split][2], depth - 1)
            for number in range(max(map(len, options), default=1)):
                chosen = [each[number % len(each)] for each in options]
                texts = [around.format(text) for (_, around, _), (text, _) in zip(places, chosen, strict=True)]
                cases.append((head.format(*texts), [variable for _, found in chosen for variable in found]))
        return cases

    def _variable(self, scope, family):
        """A slip leaves out a variable, which loses a case unless nothing can mention it."""
        name = f"M{next(self.serial)}"
        if scope and self.random.random() < SLIP:
            lost = self.random.choice(scope)
            scope = tuple(each for each in scope if each is not lost)
        elif self.random.random() < 0.5:
            return name, [(name, scope, family)]
        return f"{name}[{', '.join(each.text for each in scope)}]", [(name, scope, family)]

    def _body(self, variables):
        statement, calls, variables = self.statement, [], list(variables)
        for variable in [each for each in variables if each[2] == "tm" and self.random.random() < 0.7]:
            scope = variable[1] if self._is_instance(variable[1]) else statement.scope
            argument = variable[0] if scope is variable[1] else self._use(variable, scope, variables, 1)
            if argument is not None and "(" in argument and self.random.random() < 0.7:
                continue  # It puts a term for a variable, so it is seldom smaller.
            if argument is None or self.random.random() < SLIP:
                argument = self._term(scope, "tm", variables, 2)
            result = (
                (f"R{next(self.serial)}", (), "nat") if statement.counts else (f"R{next(self.serial)}", scope, "tm")
            )
            calls.append(f"let [{written(result[1])} |- {result[0]}] = f [{written(scope)} |- {argument}] in ")
            variables.append(result)
        scope, family = ((), "nat") if statement.counts else (statement.scope, "tm")
        return f"{''.join(calls)}[{written(scope)} |- {self._term(scope, family, variables, 2)}]"

    def _is_instance(self, scope):
        """Of a statement that lists no entry."""
        allowed = {kind for name in self.statement.scope for kind in name.kinds}
        is_general = all(name.is_context for name in self.statement.scope)
        return is_general and all(name.is_context or name.kinds[0] in allowed for name in scope)

    def _term(self, scope, family, variables, depth):
        usable = [each for each in variables if each[2] == family]
        if usable and depth > 0 and self.random.random() < 0.6:
            term = self._use(self.random.choice(usable), scope, variables, depth - 1)
            if term is not None:
                return term
        heads = self._heads([name for name in scope if not name.is_context], family)
        head, arguments = self.random.choice([each for each in heads if depth > 0 or not each[1]])
        return head.format(*[self._argument(scope, each, variables, depth - 1) for each in arguments])

    def _argument(self, scope, argument, variables, depth):
        inner, around = opened(scope, *argument)
        return around.format(self._term(inner, argument[1].family, variables, depth))

    def _use(self, variable, scope, variables, depth):
        """Under a random substitution. A slip passes a context variable that is chopped."""
        name, own, _ = variable
        if any(each.is_context and each not in scope for each in own) and self.random.random() > SLIP:
            return None
        return f"{name}[{', '.join(self._entry(each, scope, variables, depth) for each in own)}]"

    def _entry(self, name: Name, scope, variables, depth):
        twins = [each.text for each in scope if not each.is_context and each.kinds == name.kinds]
        if name.is_context or (twins and self.random.random() < 0.7):
            return name.text if name.is_context else self.random.choice(twins)
        return self._argument(scope, ((), name.kinds[0]), variables, depth)
