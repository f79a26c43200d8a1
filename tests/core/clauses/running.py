"""Has the oracle run a statement: it is written out as a family with one clause, after the raised signature.

Search finds the outputs that no other mentions, and so the others. Relations are not run.
"""

from random import Random

from mlctt.core.budget import Budget
from mlctt.core.clauses.terms import telescope
from mlctt.core.terms import Apply, Lambda, Pi, Renaming, Variable
from tests.metatheory.oracle.running import Trial
from tests.metatheory.source import Source


class Writer:
    """The oracle takes a block's entry for a hypothesis if its family is total, so the `theorems` are said to be."""

    def __init__(self, constants, theorems):
        self.names = {constant: f"c{number}" for number, constant in enumerate(constants)}
        self.signature = ""
        for constant, name in self.names.items():
            definition = "" if constant.definition is None else f" = {self.term(constant.definition, 0)}"
            self.signature += f"{name} : {self.term(constant.classifier, 0)}{definition}.\n"
        for family in [each for each in constants if each.name in theorems]:
            self.signature += (
                f"%trustme %total {{}} ({self.names[family]}{' _' * len(telescope(family.classifier, Budget())[0])}).\n"
            )

    def term(self, term, depth):
        if isinstance(term, Pi):
            return f"({self.binders([term.declaration], depth)} {self.term(term.body, depth + 1)})"
        if isinstance(term, Lambda):
            return f"(\\x{depth}. {self.term(term.body, depth + 1)})"
        if isinstance(term, Renaming):
            return f"x{depth - 1 - term.index}"
        if not isinstance(term, Apply | Variable):
            return "type"
        head = self.names[term.constant] if isinstance(term, Apply) else f"x{depth - 1 - term.index}"
        return f"({' '.join([head, *[self.term(each, depth) for each in term.spine]])})"

    def binders(self, binders, depth=0):
        return " ".join(f"{{x{at}^{it.floor} : {self.term(it.type, at)}}}" for at, it in enumerate(binders, depth))

    def claim(self, statement):
        text, binders = "", telescope(statement.kind, Budget())[0]
        for number, block in enumerate(statement.world):
            own = telescope(block.kind, Budget())[0]
            some = f"some {self.binders(own[: block.some])}" if block.some > 0 else ""
            text += f"%block b{number} : {some} block {self.binders(own[block.some :], block.some)}.\n"
        inputs, count = [f"x{at}" for at in range(statement.inputs)], len(statement.world)
        return f"""{text}claim : {self.binders(binders[: statement.inputs])} type.
            proof : {self.binders(binders)} claim {" ".join(inputs)}.
            %trustme %mode claim {" ".join(f"+X{each}" for each in inputs)}.
            %trustme %worlds ({" | ".join(f"b{number}" for number in range(count))}) (claim {"_ " * len(inputs)})."""


class Oracle:
    """Of one signature. `runs` counts the inputs tried."""

    def __init__(self, constants, theorems):
        self.writer = Writer(constants, theorems)
        self.failures = {}
        self.source = None
        self.runs = 0

    def failure(self, statement):
        """A counterexample, if it finds one."""
        claim = self.writer.claim(statement)
        if claim not in self.failures:
            self.source = self.source or Source("")
            self.source.change(self.writer.signature + claim)
            assert self.source.found == [], claim
            trial = Trial(self.source, "claim", Random(claim))
            self.runs += trial.runs
            self.failures[claim] = trial.failure and f"{trial.failure}\n{self.source.text}"
        return self.failures[claim]
