"""Random proofs over dependent types: `tm` is indexed by `tp`, whose terms have binders and levels too.

Declarations get random indices. Clauses leave theirs to reconstruction, which refuses those that have none.
"""

import re
from dataclasses import replace

from tests.metatheory.oracle.generating import Clause, Family, Generator, Slot

IMPLICIT = [("I", Slot("tp", 3)), ("J", Slot("tp", 3)), ("F", Slot("tp", 3, (), (Slot("tp"),)))]
"""Free in a declaration. Their real levels are inferred."""
_SUBJECT = re.compile(r"\btm\b")


class IndexedGenerator(Generator):
    def draw_constants(self):
        random = self.random
        self.index_level = random.choice([0, random.randint(0, self.top)])
        self.bases = ["tm", "tp"]
        self.reduced = self.slot(self.top) if random.random() < 0.3 else None
        self.constants = [("tp0", Slot("tp"))]
        for _ in range(random.randint(1, 2)):
            arguments = tuple(_of_indices(self.slot(self.top)) for _ in range(random.choice([0, 1, 1, 2])))
            self.constants.append((self.name("t"), Slot("tp", 0, (), arguments)))
        self.constants.append(("tm0", Slot("tm")))
        for _ in range(random.randint(1, 3)):
            arguments = tuple(self.slot(self.top) for _ in range(random.choice([1, 1, 2])))
            self.constants.append((self.name("c"), Slot("tm", 0, (), arguments)))

    def binders(self, variables):
        """Most often none, since the index of a written variable may depend on the variables before it."""
        return super().binders(variables) if self.random.random() < 0.3 else []

    def signature(self):
        yield "tp : type."
        yield f"tm : {{_^{self.index_level} : tp}} type."
        for name, slot in self.constants:
            yield f"{name} : {self._type(slot, [])}."

    def kind(self, family):
        return " ".join([*self._telescope(family.inputs + family.outputs, [], "{%s}")[0], "type"])

    def block(self, block):
        """The parameter has any index, or a certain one, or one that is a parameter too."""
        parameter, *hypotheses = self.instance(block, False)[0]
        index = f"{{i^{max(self.index_level, block[0].level)} : tp}}"
        start, written = self.random.choice(
            [(f"some {index} block", "i")] * 3 + [("block", "tp0"), (f"block {index}", "i")]
        )
        if not _SUBJECT.search(parameter):
            start, written = "block", "tp0"
        hypotheses = [_indexed(text, self.random.choice([written, written, "_"])) for text in hypotheses]
        return " ".join([start, _indexed(parameter, written), *hypotheses])

    def family(self, name):
        """Where the lemma reduces, it maps the theorem's input to another, on which the theorem may recur."""
        if self.reduced is None:
            return super().family(name)
        return Family(name, (self.reduced,), (self.reduced,) if name == "lemma" else ())

    def reductions(self, family):
        return ["A1 <= A0"] if self.reduced is not None and family.name == "lemma" else []

    def callees(self, family, count):
        if self.reduced is not None and count and family is not self.families[0]:
            return self.families
        return super().callees(family, count)

    def clause(self, family, head, premises):
        return _indexed(super().clause(family, head, premises), "_")

    def _telescope(self, slots, scope, form):
        """Each binder in `form`, and the scope after the last."""
        binders = []
        for slot in slots:
            name = self.name("v")
            binders.append(form % f"{name}^{slot.level} : {self._type(slot, scope)}")
            scope = [*scope, (name, slot)]
        return binders, scope

    def _type(self, slot, scope):
        scope = [variable for variable in scope if variable[1].level >= slot.level]
        context, scope = self._telescope(slot.context, scope, "%s")
        arguments, scope = self._telescope(slot.arguments, scope, "{%s}")
        type = " ".join([*arguments, "tp" if slot.base == "tp" else f"tm ({self._index(scope)})"])
        return f"({type})[{', '.join(context)}]" if context else type

    def _index(self, scope):
        scope = [variable for variable in scope if variable[1].level >= self.index_level] * 4
        chance = self.random.random()
        if chance < 0.5:
            return self.random.choice("IIIJ")
        return Clause(self).term("tp", scope, 0, int(chance > 0.65), IMPLICIT[: 2 + (self.random.random() < 0.3)])


def _of_indices(slot):
    context, arguments = tuple(map(_of_indices, slot.context)), tuple(map(_of_indices, slot.arguments))
    return replace(slot, base="tp", context=context, arguments=arguments)


def _indexed(text, index):
    return _SUBJECT.sub(f"tm {index}", text)
