"""Has the oracle run a statement: it is written out as a family with one clause, after the raised signature.

Search finds the outputs that no other mentions, and so the others. Relations are not run.
"""

from random import Random

from mlctt.core.budget import Budget
from mlctt.core.goals.terms import body_of, quantified, telescope
from mlctt.core.terms import TYPE, Apply, Pi
from tests.metatheory.oracle.running import Trial
from tests.metatheory.source import Source


class Writer:
    """The oracle takes a block's entry for a hypothesis if its family is total, so the `theorems` are said to be."""

    def __init__(self, constants, theorems):
        self.names = {constant: f"c{number}" for number, constant in enumerate(constants)}
        self.signature = ""
        for constant, name in self.names.items():
            definition = (
                "" if constant.definition is None else f" = {self.term(constant.definition, [], constant.classifier)}"
            )
            self.signature += f"{name} : {self.term(constant.classifier, [])}{definition}.\n"
        for family in [each for each in constants if each.name in theorems]:
            self.signature += (
                f"%trustme %total {{}} ({self.names[family]}{' _' * len(telescope(family.classifier, Budget())[0])}).\n"
            )

    def term(self, term, context, type=TYPE):
        """It expands each ▷, since the expansion may have other floors than the variable."""
        if isinstance(term, Pi):
            body = self.term(term.body, [*context, term.declaration])
            return f"({self.binders([term.declaration], context)} {body})"
        own = telescope(type, Budget())[0]
        if own:
            body = self.term(body_of(term, Budget()), [*context, own[0]], quantified(own[1:], TYPE))
            return f"(\\x{len(context)}. {body})"
        if term is TYPE:
            return "type"
        if isinstance(term, Apply):
            head, type = self.names[term.constant], term.constant.classifier
        else:
            head, type = f"x{len(context) - 1 - term.index}", context[-1 - term.index].type
        parts = zip(getattr(term, "spine", ()), telescope(type, Budget())[0], strict=True)
        return f"({' '.join([head, *[self.term(each, context, part.type) for each, part in parts]])})"

    def binders(self, binders, context=()):
        every = [*context, *binders]
        numbered = enumerate(binders, len(context))
        return " ".join(f"{{x{at}^{it.floor} : {self.term(it.type, every[:at])}}}" for at, it in numbered)

    def claim(self, statement):
        text, binders = "", telescope(statement.kind, Budget())[0]
        for number, block in enumerate(statement.world):
            own = telescope(block.kind, Budget())[0]
            some = f"some {self.binders(own[: block.some])}" if block.some > 0 else ""
            text += f"%block b{number} : {some} block {self.binders(own[block.some :], own[: block.some])}.\n"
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
