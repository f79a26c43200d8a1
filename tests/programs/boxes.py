"""The text of random well-typed types, with blocks and with context, substitution and parameter variables.

A term is a function from the values of its context to its text, so a substitution leaves no redex. The values are
a list for each entry, with a text for each field, or a function for one of the type `tm -> tm`. The type `same M M` is
the term M.
"""

from random import Random

SIGNATURE = """
LF nat : type = | z : nat | s : nat -> nat;
LF tm : type = | lam : (tm -> tm) -> tm | app : tm -> tm -> tm;
LF same : tm -> tm -> type = | alike : {M : tm} same M M;
schema ctx = tm + block (x : tm, y : tm);
"""
QUANTIFIERS = "{g : ctx} {h : ctx} {$S : $[h |- g]} {#p : #[g |- block (x : tm, y : tm)]}"
TM, NAT, FUNCTION = "tm", "nat", "(tm -> tm)"
SUBSTITUTIONS = {"g": ["$S[..]"], "h": [".."], "": []}
"""For the start of a context, in one that starts with `h`."""


class Generator:
    def __init__(self, seed):
        self.random, self.count, self.metas = Random(seed), 0, []

    def type(self):
        """Some meta-variables, and a box over `h` that may use them, `$S` and `#p`."""
        metas = [
            (f"X{number}", base, self._context(), self.random.choice([TM, TM, NAT]))
            for number, base in enumerate(["g", "g", "h", ""])
        ]
        binders = [f"{{{name} : [{self._declared(base, psi)[0]} |- {type}]}}" for name, base, psi, type in metas]
        self.metas = [*metas, ("#p.1", "g", [], TM), ("#p.2", "g", [], TM)]
        psi = self._context()
        text, values = self._declared("h", psi)
        left, right = [self._term(psi, TM, 3)(values) for _ in range(2)]
        return f"{QUANTIFIERS} {' '.join(binders)} [{text} |- same {left} {right}]"

    def _fresh(self):
        self.count += 1
        return f"x{self.count}"

    def _context(self):
        """An entry is the list of the types of its fields."""
        psi = []
        for _ in range(self.random.randint(0, 3)):
            fields = []
            for _ in range(self.random.randint(2, 3) if self.random.random() < 0.3 else 1):
                is_dependent = self.random.random() < 0.35
                simple = self.random.choice([TM, TM, NAT, FUNCTION])
                fields.append(self._term([*psi, fields], TM, 1) if is_dependent else simple)
            psi.append(fields)
        return psi

    def _declared(self, base, psi):
        """Its text, and its variables as values."""
        texts, values = [base] if base else [], []
        for types in psi:
            name, fields, own = self._fresh(), [], []
            for type in types:
                field = self._fresh() if len(types) > 1 else name
                shown = "same {0} {0}".format(type([*values, own])) if callable(type) else type
                fields.append(f"{field} : {shown}")
                own.append(_variable(field, type))
            texts.append(f"{name} : block ({', '.join(fields)})" if len(types) > 1 else fields[0])
            projections = [_variable(f"{name}.{number}", type) for number, type in enumerate(types, 1)]
            values.append(projections if len(types) > 1 else own)
        return ", ".join(texts), values

    def _term(self, psi, type, size):
        """Of a simple type."""
        random, depth = self.random, len(psi)
        if type == FUNCTION:
            body = self._term([*psi, [TM]], TM, size)
            return lambda values: lambda argument: body([*values[:depth], [argument]])
        places = [(i, j, own) for i, types in enumerate(psi) for j, own in enumerate(types)]
        ready = [(i, j) for i, j, own in places if own == type]
        if ready and random.random() < (0.4 if size > 0 else 0.9):
            i, j = random.choice(ready)
            return lambda values: values[i][j]
        if size <= 0:
            return lambda _: "z" if type == NAT else r"(lam \x. x)"
        options = [each for each in self.metas if each[3] == type]
        options += ["s"] if type == NAT else ["app", "lam", *[(i, j) for i, j, own in places if own == FUNCTION]]
        head = random.choice(options)
        if isinstance(head, str):
            parts = [self._term(psi, own, size - 1) for own in {"s": [NAT], "app": [TM, TM], "lam": [FUNCTION]}[head]]
            return lambda values: f"({head} {' '.join(self._text(part(values)) for part in parts)})"
        if len(head) == 2:
            argument = self._term(psi, TM, size - 1)
            return lambda values: values[head[0]][head[1]](argument(values))
        return self._closure(psi, *head[:3], size - 1)

    def _closure(self, psi, name, base, phi, size):
        """X[σ], where σ has a proof by `alike` for each type that is `same`."""
        terms = [[None if callable(type) else self._term(psi, type, size) for type in types] for types in phi]

        def text(values):
            given = []
            for types, own in zip(phi, terms, strict=True):
                given.append([])
                for type, term in zip(types, own, strict=True):
                    given[-1].append(term(values) if term else f"(alike {type(given)})")
            entries = ["; ".join(map(self._text, each)) for each in given]
            entries = [f"<{it}>" if len(each) > 1 else it for it, each in zip(entries, given, strict=True)]
            return f"{name}[{', '.join(SUBSTITUTIONS[base] + entries)}]"

        return text

    def _text(self, value):
        return f"(\\{(name := self._fresh())}. {value(name)})" if callable(value) else value


def _variable(name, type):
    return (lambda argument: f"({name} {argument})") if type == FUNCTION else name
