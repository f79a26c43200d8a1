"""Random `.mlf` declarations that are mostly well typed, and careless about levels."""

PRELUDE = r"""
tm : type.
z : tm.
app : tm -> tm -> tm.
lam : (tm -> tm) -> tm.
box : tm[] -> tm.
high : {U^2 : tm} tm.
open : tm[x : tm] -> tm.
let : (tm[] -> tm) -> tm.
bind : (tm[x : tm] -> tm) -> tm.
deep : {U^3 : tm[F : tm[x : tm]]} tm.
first : tm -> tm[] -> tm = \x U. x.
step : tm -> tm -> type.
refl : step M M.
trans : step L M -> step M N -> step L N.
beta : step (app (lam \x. M[x]) N) M[N].
boxed : step M N -> step (box M) (box N).
under : ({x : tm} step (M x) (N x)) -> step (lam M) (lam N).
apart : ({U^1 : tm} step (K U) (J U)) -> step (let \U. K U) (let \U. J U).
"""
PLAIN, FUNCTION, CONTEXTUAL, SECOND = "tm", "tm -> tm", "tm[x : tm]", "tm[G : tm[x : tm]]"
IMPLICIT = {"M": PLAIN, "N": PLAIN, "K": FUNCTION, "F": CONTEXTUAL, "H": SECOND}


class Writer:
    def __init__(self, random):
        self.random = random
        self.count = 0

    def sometimes(self, chance):
        return self.random.random() < chance

    def level(self, chance):
        return f"^{self.random.randint(0, 3)}" if self.sometimes(chance) else ""

    def name(self):
        self.count += 1
        return f"v{self.count}"

    def binders(self):
        """Their text, and the scope that they make."""
        text, scope = "", {}
        for _ in range(self.random.randint(0, 3)):
            name, type = self.name(), self.random.choice([PLAIN, PLAIN, PLAIN, FUNCTION, CONTEXTUAL, SECOND])
            written = self.random.choice([*[f" : {type}"] * 6, " : " + type.replace(" : tm]", "]"), ""])
            text += f"{{{name}{self.level(0.5)}{written}}} "
            scope[name] = type
        return text, scope

    def under(self, type, scope, depth, opening):
        name = self.name()
        return f"({opening}{name}{self.level(0.03)}. {self.term({**scope, name: type}, depth)})"

    def bare(self, type, scope, depth):
        names = [name for name, own in {**IMPLICIT, **scope}.items() if own == type]
        if self.sometimes(0.4):
            return self.random.choice(names)
        return self.under(CONTEXTUAL if type == SECOND else PLAIN, scope, depth, "\\" * (type == FUNCTION))

    def variable(self, scope, depth):
        name, type = self.random.choice(list((scope if scope and self.sometimes(0.65) else IMPLICIT).items()))
        name += self.level(0.04)
        if type == PLAIN or depth < -1:
            return name if type == PLAIN else "z"
        if type == FUNCTION:
            return f"({name} {self.term(scope, depth - 1)})"
        entry = self.bare(CONTEXTUAL, scope, depth - 1) if type == SECOND else self.term(scope, depth - 1)
        return f"{name}[{entry}]"

    def term(self, scope, depth):
        if self.sometimes(0.1):
            return self.random.choice(["_", "_", "z", "z", "?"])
        if depth <= 0 or self.sometimes(0.4):
            return self.variable(scope, depth)
        depth -= 1
        forms = [
            lambda: f"app {self.term(scope, depth)} {self.term(scope, depth)}",
            lambda: f"first {self.term(scope, depth)} {self.term(scope, depth)}",
            lambda: f"{self.random.choice(['box', 'box', 'high'])} {self.term(scope, depth)}",
            lambda: f"lam {self.bare(FUNCTION, scope, depth)}",
            lambda: f"open {self.bare(CONTEXTUAL, scope, depth)}",
            lambda: f"deep {self.bare(SECOND, scope, depth)}",
            lambda: "let " + self.under(PLAIN, scope, depth, "\\"),
            lambda: "bind " + self.under(CONTEXTUAL, scope, depth, "\\"),
            lambda: self.redex(scope, depth),
            lambda: f"J {self.bare(self.random.choice([FUNCTION, CONTEXTUAL, SECOND]), scope, depth)}",
            lambda: f"L[{self.term(scope, depth)}, {self.term(scope, depth)}]",
        ]
        return f"({self.random.choice(forms)()})"

    def redex(self, scope, depth):
        name, type = self.name(), self.random.choice([PLAIN, CONTEXTUAL, SECOND])
        binder = name + self.level(0.4)
        binder = f"({binder} : {self.random.choice([type, PLAIN])})" if self.sometimes(0.3) else binder
        argument = self.term(scope, depth) if type == PLAIN else self.bare(type, scope, depth)
        return f"(\\{binder}. {self.term({**scope, name: type}, depth)}) {argument}"

    def proof(self, depth):
        if depth == 0 or self.sometimes(0.5):
            return self.random.choice(["refl", "refl", "refl", "beta", "_", "?"])
        inner = self.proof(depth - 1)
        forms = [f"boxed {inner}", f"under \\y. {inner}", f"apart \\Y. {inner}", f"trans {inner} refl"]
        return f"({self.random.choice(forms)})"

    def sides(self):
        binders, scope = self.binders()
        return binders, self.term(scope, 2), self.term(scope, 2)

    def declaration(self):
        binders, scope = self.binders()
        left = self.term(scope, 2)
        if self.sometimes(0.3):
            return f"c : {binders}step {left} {self.term(scope, 2)}."
        right = self.random.choice([left, "_", "_", "(box _)", "(lam _)", "(let _)", self.term(scope, 1)])
        if self.sometimes(0.15):
            return f"%solve c : {binders}({{W^2 : tm}} step W W) -> step {left} {right}."
        lambdas = "".join(f"\\{name}. " for name in scope)
        return f"c : {binders}step {left} {right} = {lambdas}{self.proof(2)}."
