"""Random relations that claim to be `%unique`, and a theorem about two derivations that may need that."""

SIGNATURE = """\
nat : type.  z : nat.  s : nat -> nat.  void : type.
eq : nat -> nat -> type.  refl : eq N N."""


class UniqueGenerator:
    top = 0

    def __init__(self, random):
        self.random = random

    def _term(self, variables):
        term = self.random.choice([*variables * 3, "z"])
        while self.random.random() < 0.25:
            term = f"(s {term})"
        return term

    def _rule(self, name, callees):
        """The output of each premise is a new variable."""
        random = self.random

        def draw(premises):
            first = random.choice(["z", "(s A)", "(s A)", "A", "(s z)", "(s (s A))"])
            known, parts = ["A"] * ("A" in first), []
            for output in "BC"[: min(premises, random.randint(0, 2))]:
                parts.append(f" <- {random.choice(callees)} {self._term(known)} {output}")
                known.append(output)
            return f"- : {name} {first} {self._term(known[-1:])}{''.join(parts)}."

        return draw(2), draw

    def _case(self, _):
        return f"- : theorem D E {self.random.choice(['refl', 'D', 'E'])}."

    def lines(self):
        random = self.random
        yield from ((line, None) for line in SIGNATURE.splitlines())
        names = ["f", "g"][: random.randint(1, 2)]
        for at, name in enumerate(names):
            yield f"{name} : nat -> nat -> type.", None
            yield from (self._rule(name, names[: at + 1]) for _ in range(random.randint(1, 3)))
            yield f"%worlds () ({name} _ _).  %unique {name} +A -1B.", None
        name = names[-1]
        first, second = (f"{name} {self._term([random.choice('AAAD')])} {self._term([it])}" for it in "BC")
        outputs = [f"eq {self._term(['B'])} {self._term(['C'])}", f"{name} A {self._term(['B', 'C', 'O'])}", "void"]
        yield f"theorem : {first} -> {second} -> {random.choices(outputs, [3, 3, 1])[0]} -> type.", None
        yield "%mode theorem +D +E -Q.", None
        yield from ((self._case(0), self._case) for _ in range(random.choice([0, 1, 1, 1, 2])))
        yield "%worlds () (theorem _ _ _).  %total {} (theorem _ _ _).", None
