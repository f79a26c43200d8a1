"""Random mutual inductions on higher-order terms, over a family `lo` that lies below `hi`.

Each family has a few terms, and a clause from each of these to each other. The checker keeps the calls that it takes
to descend, and a last clause covers the rest. If the order is not well founded, some input loops.
"""

from itertools import product

BASES = ("lo", "hi")
ARITIES = [(1, 0)] * 5 + [(1,), (1,), (0,), (), (0, 1), (0, 0), (1, 1, 0), (2, 0)]
"""How many arguments each bound variable of a type takes."""


class Type:
    """`binders` are the bound variables, each as its arguments and then its base. The first `hats` are a context."""

    def __init__(self, random, arities, has_hats):
        self.base = random.choice(["lo", "hi", "hi"])
        below = BASES[: BASES.index(self.base) + 1]
        self.binders = []
        for arity in arities:
            wanted = [base for binder in self.binders for base in binder[:-1]] * 3
            base = random.choice([*below, *([self.base] * 3 if arity else wanted)])
            self.binders.append((*(random.choice(BASES[: BASES.index(base) + 1]) for _ in range(arity)), base))
        self.names = [f"x{at}" for at in range(len(arities))]
        self.hats = len(arities) if has_hats else 0

    def declared(self, name):
        types = [" -> ".join(binder) for binder in self.binders]
        if self.hats:
            context = ", ".join(f"{variable} : {type}" for variable, type in zip(self.names, types, strict=True))
            return f"{{{name}^1 : {self.base}[{context}]}}"
        return f"{{{name} : {''.join(f'({type}) -> ' for type in types)}{self.base}}}"

    def closed(self, body):
        binder = "" if self.hats else "\\"
        return f"({binder}{' '.join(self.names)}. {body})" if self.names else f"({body})"

    def variable(self, name):
        return self.closed(f"{name}[{', '.join(self.names)}]" if self.hats else " ".join([name, *self.names]))

    def body(self, random, base, leaves, depth=1):
        """Bound variables down to `depth`, and there one of the `leaves` of its base, or else a variable."""
        heads = [at for at, binder in enumerate(self.binders) if binder[-1] == base]
        functions = [at for at in heads if len(self.binders[at]) > 1]
        if depth > 0 and functions and random.random() < 0.9:
            at = random.choice(functions)
            deeper = depth - (random.random() < 0.85)
            arguments = [f"({self.body(random, it, leaves, deeper)})" for it in self.binders[at][:-1]]
            return " ".join([self.names[at], *arguments])
        return random.choice(
            leaves.get(base) or [self.names[at] for at in heads if at not in functions] or [f"{base}0"]
        )


class MutualGenerator:
    def __init__(self, random):
        self.random = random
        self.top = random.randint(0, 1)
        arities = random.choice(ARITIES)
        self.types = [
            Type(random, arities if random.random() < 0.7 else random.choice(ARITIES), self.top)
            for _ in range(random.choice([1, 2, 2, 2, 2, 3]))
        ]
        self.wrappers = [(at, base) for at, it in enumerate(self.types) for base in BASES[BASES.index(it.base) :]]
        self.plain = [self._terms(type, {}) for type in self.types]
        leaves = {}
        for at, base in self.wrappers:
            leaves.setdefault(base, []).extend(f"{base}{at + 1} {term}" for term in self.plain[at])
        self.terms = [
            (at, term)
            for at, type in enumerate(self.types)
            for term in dict.fromkeys(self.plain[at] + self._terms(type, leaves))
        ]

    def _terms(self, type, leaves):
        return list(dict.fromkeys(type.closed(type.body(self.random, type.base, leaves)) for _ in range(2)))

    def _clause(self, caller, callee, lemma=""):
        """At times a higher-order variable stands for a term wherever that occurs."""
        text = f"p{caller[0]} {caller[1]}{lemma} <- p{callee[0]} {callee[1]}"
        at, term = callee
        if not lemma and f"{at + 1} {term}" in caller[1] and self.random.random() < 0.5:
            text = f"{self.types[at].declared('F')} {text.replace(term, self.types[at].variable('F'))}"
        return f"- : {text}.", self

    def _lemma(self):
        """Its `%reduces` relates two terms, most often alike, and its clauses that break it go with their evidence."""
        random = self.random
        upper, lower = random.sample(range(len(self.types)), 2) if len(self.types) > 1 else (0, 0)
        pairs = [(one, other) for one, other in product(self.terms, repeat=2) if (one[0], other[0]) == (upper, lower)]
        random.shuffle(pairs)
        pairs = sorted(pairs, key=lambda pair: pair[0][1] != pair[1][1])[:3]
        binders = f"{self.types[upper].declared('A')} {self.types[lower].declared('B')}"
        yield f"pair : {binders} type.", None
        yield (
            f"lemma : {binders} pair {self.types[upper].variable('A')} {self.types[lower].variable('B')} -> type.",
            None,
        )
        yield "%mode lemma +A +B +D.", None
        for number, (one, other) in enumerate(pairs):
            yield f"w{number} : pair {one[1]} {other[1]}.  - : lemma _ _ w{number}.", self
        yield "%worlds () (lemma _ _ _).", None
        yield f"%reduces B {random.choice(['=', '=', '<=', '<'])} A (lemma A B _).  %total {{}} (lemma _ _ _).", None
        for number, pair in enumerate(pairs):
            for caller, callee in product(pair, self.terms):
                if caller[0] != callee[0] or upper == lower:
                    yield self._clause(caller, callee, f" <- lemma _ _ w{number}")

    def lines(self):
        """A line that comes with anything may be left out."""
        yield from ((f"{base} : type.  {base}0 : {base}.", None) for base in BASES)
        for at, base in self.wrappers:
            yield f"{base}{at + 1} : {self.types[at].declared('_')} {base}.", None
        families = list(range(len(self.types)))
        for at in families:
            yield f"p{at} : {self.types[at].declared('_')} type.  %mode p{at} +A.", None
        if self.random.random() < 0.5:
            yield from self._lemma()
        yield from (self._clause(caller, callee) for caller, callee in product(self.terms, repeat=2))
        for at in families:
            yield f"- : {self.types[at].declared('F')} p{at} {self.types[at].variable('F')}.", None
        self.random.shuffle(families)
        calls = " ".join(f"(p{at} A{at})" for at in families)
        yield f"%worlds () {calls}.", None
        yield f"%total ({' '.join(f'A{at}' for at in families)}) {calls}.", None
