"""A random group of functions of one type. Bodies follow sorts, and take no care of indices, coverage or descent."""

from dataclasses import dataclass, replace

from tests.programs.oracle.language import CONSTANTS, CONSTRUCTORS, EMPTY, Context, applied
from tests.programs.oracle.patterns import Patterns, combined, occurrence
from tests.programs.oracle.statements import Variable

THEOREM = "theorem"
"""Without annotations, the group is called by a theorem of this name, and its order is for the checker to find."""


@dataclass(eq=False)
class Branch:
    """`start`, `arrow` and `end` are its offsets when it was last written. `draw` gives another body."""

    pattern: str
    draw: object
    body: list
    start: int = 0
    arrow: int = 0
    end: int = 0


@dataclass
class Cases:
    opening: str
    branches: list
    when_empty: str


def _refined(scope, goal, subject, bound):
    """The scope and the goal in a branch. A context's pattern takes the place of its variable."""
    if subject.kind != "context":
        return scope + bound, goal
    pattern = bound[0].context

    def moved(each):
        is_moved = each.context.base == subject.name
        return replace(each, context=pattern.extend(*each.context.entries)) if is_moved else each

    rest = [Variable("context", pattern.base, subject.sort)] if pattern.base else []
    return [moved(each) for each in scope if each != subject] + rest, moved(goal)


class Generator(Patterns):
    """An expression is a list of texts and `Cases`."""

    def __init__(self, random, statement):
        super().__init__(random, statement.schema)
        self.statement = statement
        self.names = ["f", "f'"] if self.chance(0.2) else ["f"]
        self.is_annotated = statement.result.sort != "Stream" and self.chance(0.6)
        self.written = []
        self.pieces = []
        binders = "".join(f"{'fn' if p.kind == 'program' else 'mlam'} {p.name} => " for p in statement.parameters)
        for name in self.names:
            keyword = "rec" if name == "f" else "\nand rec"
            self.pieces += [f"{keyword} {name} : {statement.type} = {self.annotation(name)}\n{binders}"]
            self.pieces += self.cases(list(statement.parameters), statement.result, 2)
        self.pieces += [";\n" if self.is_annotated else f";\nrec {THEOREM} : {statement.type} = / total / f;\n"]

    def annotation(self, name):
        positions = range(len(self.statement.parameters))
        if not self.is_annotated:
            return ""
        if len(positions) == 1 or self.chance(0.5):
            return "/ total /" if self.chance(0.1) else f"/ total {self.random.choice(positions) + 1} /"
        order = " ".join(f"o{k}" for k in self.random.sample(positions, 2))
        return f"/ total {{{order}}} ({name} {'_ ' * self.statement.implicit}{' '.join(f'o{k}' for k in positions)}) /"

    def text(self):
        self.written = []
        return self._write(self.pieces, "")

    def _write(self, pieces, text):
        for piece in pieces:
            if isinstance(piece, str):
                text += piece
                continue
            text += "(" + (piece.opening if piece.branches else piece.when_empty)
            for branch in piece.branches:
                branch.start = len(text)
                text += f"\n| {branch.pattern} "
                branch.arrow = len(text)
                text = self._write(branch.body, text + "=> ")
                branch.end = len(text)
                self.written.append((piece, branch))
            text += ")"
        return text

    def revise(self, offsets):
        """Drops the branch whose pattern is refused, or draws its body again. False if nothing has changed.

        Where no error is given, as in a function that claims nothing, any branch is drawn again.
        """
        changed = False
        if not offsets and self.written:
            offsets = [self.random.choice(self.written)[1].arrow]
        for offset in offsets:
            for cases, branch in [each for each in self.written if each[1].start <= offset < each[1].end][:1]:
                changed = True
                if offset < branch.arrow or self.chance(0.1):
                    cases.branches = [each for each in cases.branches if each is not branch]
                else:
                    branch.body = branch.draw()
        return changed

    def recent(self, candidates):
        """The latest is most often the smallest."""
        return candidates[-1 - min(int(self.random.expovariate(0.9)), len(candidates) - 1)]

    def branch(self, pattern, scope, goal, depth):
        def draw():
            return self.expression(scope, goal, depth)

        return Branch(pattern, draw, draw())

    def cases(self, scope, goal, depth):
        if goal.sort == "Stream" and self.chance(0.8):
            rows = [each for each in self.observations(self.deeper()) if self.chance(0.95)]
            branches = [self.branch(text, scope, replace(goal, sort=sort), depth - 1) for text, sort in rows]
            return [Cases("fun", branches, "from [|- z]")]
        subjects = [each for each in scope if each.sort not in ("Stream", "Branches") and each.name != "h"]
        if not subjects:
            return self.expression(scope, goal, 0)
        chosen = [self.random.choice(subjects[-3:])]
        if chosen[0].kind == "program" and self.chance(0.3):
            chosen += [each for each in subjects if each.kind == "program" and each != chosen[0]][-1:]

        def join(texts):
            return f"({', '.join(texts)})" if len(texts) > 1 else texts[0]

        scrutinee = join([self.scrutinee(each, scope) for each in chosen])
        rows = self.spoiled(lambda own: combined([self.split(each, own) for each in chosen], join), scope)
        branches = [self.branch(text, *_refined(scope, goal, chosen[0], bound), depth - 1) for text, bound in rows]
        return [Cases(f"case {scrutinee} of", [] if self.chance(0.04) else branches, f"impossible {scrutinee}")]

    def scrutinee(self, variable, scope):
        if variable.kind == "program":
            return variable.name
        if variable.kind == "context":
            return f"[{variable.name}]"
        if variable.kind == "substitution":
            return "$" + variable.context.box(variable.name)
        return variable.context.box(self.instance(variable, scope, variable.context, 1))

    def split(self, variable, depth):
        if variable.kind == "context":
            return self.context(variable.sort, depth)
        if variable.kind == "substitution":
            return self.substitution(variable.context, depth)
        return self.value(variable.sort, variable.context, depth)

    def expression(self, scope, goal, depth):
        result = self.statement.result
        if depth > 0 and self.chance(0.15 if goal.sort in ("nat", "tm") else 0.4):
            return self.cases(scope, goal, depth)
        if goal.sort == "false":
            subject = self.scrutinee(self.random.choice(scope), scope)
            return [self.call(scope)[0] if self.chance(0.5) else f"impossible {subject}"]
        is_nested = len(scope) > len(self.statement.parameters) or result.sort == "Stream"
        if depth >= 0 and self.chance((0.6 if depth > 0 else 0.35) if is_nested else 0.1):
            call, context = self.call(scope)
            if (result.sort, context) == (goal.sort, goal.context) and self.chance(0.4):
                return [call]
            [(pattern, bound)] = self.value(result.sort, context, 0)
            return [f"let {pattern} = {call} in ", *self.expression(scope + bound, goal, depth - 1)]
        return [self.argument(goal.sort, goal.context, scope)]

    def call(self, scope):
        """With the context of its result. The contexts are chosen to suit a recent variable."""
        statement, given, spine = self.statement, {"": EMPTY}, []
        if statement.schema:
            guides = [each for each in scope if each.kind == "context" or each.context.base not in ("", "h")]
            guide = self.recent(guides or [Variable("context", "", statement.schema)])
            count = sum(family == "tm" for _, family in guide.context.hypotheses())
            count -= len(statement.parameters[-1].context.entries)
            entries = [self.random.choice(self.elements) for _ in range(count + self.chance(0.08))]
            given["g"] = Context(guide.name if guide.kind == "context" else guide.context.base, tuple(entries))
            given["h"] = Context("h")
        images = [each for each in scope if each.kind == "substitution"]
        if images:
            substitution = self.recent(images)
            entries = given["g"].entries if substitution.sort == "g" else ()
            given["g"] = Context(substitution.sort, entries)
            images = [substitution.name, *[self.term_of("tm", given["h"], scope, 1) for _ in entries]]
        for each in statement.parameters:
            context = given[each.context.base].extend(*each.context.entries)
            if each.kind == "context":
                spine.append(f"[{given[each.name]}]")
            elif each.kind == "substitution":
                spine.append("$" + context.box(", ".join(images)))
            elif each.kind == "parameter":
                names = [v.name + "[..]" for v in scope if v.kind == "parameter"] + [n for n, _ in context.hypotheses()]
                spine.append(context.box(self.recent(names)))
            elif each.kind == "meta":
                spine.append(context.box(self.term_of(each.sort, context, scope, 1)))
            else:
                spine.append(f"({self.argument(each.sort, context, scope)})")
        return " ".join([self.random.choice(self.names), *spine]), given[statement.result.context.base]

    def argument(self, sort, context, scope, depth=2):
        programs = [each for each in scope if each.kind == "program"]
        known = [each.name for each in programs if (each.sort, each.context) == (sort, context)]
        streams = [each.name for each in programs if each.sort == "Stream"]
        if sort == "nat" and streams and self.chance(0.5):
            return self.recent(streams) + " .Tl" * self.random.randrange(3) + " .Hd"
        if sort in CONSTANTS:
            is_known = known and self.chance(0.2)
            return self.recent(known) if is_known else context.box(self.term_of(sort, context, scope, depth))
        if sort == "Stream":
            return self.recent(known) + " .Tl" * self.chance(0.4) if known else "from [|- z]"
        if sort == "Ord":
            known += [
                f"{each.name} {self.random.choice(['Yes', 'No'])}" for each in programs if each.sort == "Branches"
            ]
        if known and (depth <= 0 or self.chance(0.7)):
            return self.recent(known)
        if sort == "Branches":
            return f"fn {self.fresh('b')} => {self.argument('Ord', context, scope, depth - 1)}"
        name, sorts = self.random.choice(list(CONSTRUCTORS[sort].items())[: 1 if depth <= 0 else None])
        return applied(name, [self.argument(each, context, scope, depth - 1) for each in sorts])

    def term_of(self, family, context, scope, depth):
        known = [
            each
            for each in scope
            if each.kind in ("meta", "parameter")
            and each.sort == family
            and (each.context.base in ("", context.base) or (each.context, context.base) == (Context("g"), "h"))
        ]
        if known and depth >= 0 and self.chance(0.75):
            return self.instance(self.recent(known), scope, context, depth)
        bound = [name for name, own in context.hypotheses() if own == family]
        if bound and self.chance(0.5):
            return self.random.choice(bound)
        constants = list(CONSTANTS[family].items())[: 1 if depth <= 0 else None]
        name, arguments = self.random.choice(constants)
        texts = []
        for argument in arguments:
            *binders, own = argument.split()
            inner, text = context.bind(binders)
            texts.append(text + self.term_of(own, inner, scope, depth - 1))
        return applied(name, texts)

    def instance(self, variable, scope, context, depth):
        """Mostly under a renaming, which keeps its size, and at times under terms, which do not."""
        if variable.context.base not in ("", context.base):
            return f"{variable.name}[$S]"
        waiting, entries = context.hypotheses(), []
        for _, family in variable.context.hypotheses():
            found = next((each for each in waiting if each[1] == family), None)
            if found is None or self.chance(0.15):
                entries.append(self.term_of(family, context, scope, depth - 1))
            else:
                waiting.remove(found)
                entries.append(found[0])
        return occurrence(variable.name, variable.context.base, entries)
