"""Random blocks whose `some` variables are functions, which may drop their arguments, and a theorem that assumes one.

Hypotheses have variables of their own, which may be undetermined. Types may be empty, at all indices or some.
"""

VALUES = {"nat": ["z", "(s z)", "(s (s z))"], "void": [], "stream": []}
SIGNATURE = """\
nat : type.  z : nat.  s : nat -> nat.  void : type.  stream : type.  next : stream -> stream.
is : nat -> type.  of : nat -> type.
true : type.  %mode true.  - : true."""


class BlockGenerator:
    top = 0

    def __init__(self, random):
        self.random = random
        self.domain = random.choice(["nat", "nat", "nat", "void", "void", "stream"])
        self.has_argument = self.domain != "nat" or random.random() < 0.4
        self.inputs = random.choice([["of"], ["of"], ["of", "fun"]])
        self.output = random.choice(["", "", "nat", "void"])
        self.index = self._term(["v"] * 3 * self.has_argument + VALUES[self.domain])
        self.parameters = [f"{{d : of {self.index}}}"]
        if "fun" in self.inputs or random.random() < 0.4:
            self.parameters.insert(0, "{e : fun (\\x. <x>)}")
        self.parameters += [f"{{h{at} : {self._hypothesis()}}}" for at in range(random.choice([0, 1, 1, 2]))]

    def _term(self, arguments):
        """`<a>` is the block's function at `a`."""
        argument = self.random.choice(arguments)
        term = f"<{argument}>" if self.domain != "nat" or self.random.random() < 0.8 else argument
        return f"(s {term})" if self.random.random() < 0.15 else term

    def _goal(self, evidence, function, output):
        return " ".join(["lemma", evidence, *[function] * ("fun" in self.inputs), *[output] * bool(self.output)])

    def _hypothesis(self):
        """About the block's parameter, or about any with an index of some form."""
        random = self.random
        if random.random() < 0.3:
            return self._goal("d", "e", "z" if self.output == "nat" else "v")
        index = self._term(["X"] * 3 + VALUES[self.domain])
        binders, premise = [f"{{X : {self.domain}}}"], ""
        if random.random() < 0.7:
            binders.append(f"{{D : is {self._term(['X']) if random.random() < 0.3 or self.domain != 'nat' else 'X'}}}")
            premise = "(seen D -> true) ->"
        goal = self._goal("E", "e", "z" if self.output == "nat" else "X")
        return " ".join([*binders, f"{{E : of {index}}}", premise, goal])

    def _instance(self, function, argument):
        """`function` has `@` for its argument."""
        text = " ".join(self.parameters).replace("<v>", f"<{argument}>")
        while "<" in text:
            before, rest = text.split("<", 1)
            inner, after = rest.split(">", 1)
            text = before + function.replace("@", inner) + after
        return text.replace(" v}", f" {argument}}}").replace(" v)", f" {argument})")

    def _caller(self, _):
        functions = ["z", "(s z)", *["@", "(s @)"] * (self.domain == "nat")]
        instance = self._instance(self.random.choice(functions), self.random.choice(VALUES[self.domain] or ["v"]))
        return f"- : theorem{' V' * bool(self.output)} <- ({instance} {self._goal('d', 'e', 'V')})."

    def lines(self):
        random = self.random
        yield from ((line, None) for line in SIGNATURE.splitlines())
        yield f"fun : ({self.domain} -> nat) -> type.", None
        for at, index in enumerate(random.sample(["z", "(s z)", "(s N)", "N"], random.randint(1, 2))):
            yield f"is{at} : is {index}.", None
        yield "seen : is N -> type.  %mode seen +D.  %subord (seen true).", None
        yield "%block aside : some {N : nat} {D : is N} block {u : seen D}.", None
        yield "%worlds (aside) (true).  %total {} (true).", None
        inputs = "".join({"of": "of N -> ", "fun": "fun F -> "}[name] for name in self.inputs)
        output = f"{self.output} -> " * bool(self.output)
        yield f"lemma : {inputs}{output}type.  %mode {self._goal('+D', '+E', '-V')}.", None
        some = f"{{F : {self.domain} -> nat}}" + f" {{v : {self.domain}}}" * self.has_argument
        yield f"%block b : some {some} block {self._instance('(F @)', 'v')}.", None
        if self.output != "void" and random.random() < 0.3:
            index = random.choice([*VALUES["nat"], "N", "(s N)"])
            yield f"- : {self._goal(f'(D : of {index})', 'E', 'z')}.", None
        yield f"%worlds (b) ({self._goal('_', '_', '_')}).  %total {{}} ({self._goal('_', '_', '_')}).", None
        yield f"theorem : {output}type.  %mode theorem{' -V' * bool(self.output)}.", None
        yield self._caller(0), self._caller
        yield f"%worlds () (theorem{' _' * bool(self.output)}).  %total {{}} (theorem{' _' * bool(self.output)}).", None
