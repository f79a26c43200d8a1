"""A proof as the text of a clause, with as few types as its `detail` allows."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.metatheory.signs import parameters
from mlctt.printing.naming import hints, unused
from mlctt.printing.printer import Printer
from mlctt.prover.induction.aliases import Aliases
from mlctt.prover.induction.proof import Premise, Proof
from mlctt.prover.induction.shapes import Shape, gather, variables_of
from mlctt.raised.generalise import Collector
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import Subst, as_variable, force, occurs, substitute
from mlctt.raised.signature import Scope
from mlctt.raised.terms import EMPTY, NOWHERE, TYPE, Context, Entry, Floating, Free, Lam, Pi, Root, Term, bare, root
from mlctt.report.declarations import Options
from mlctt.syntax.names import is_implicit, is_legal
from mlctt.syntax.tree import Notation

# Which arguments get their types. Each adds to those before it.
PLAIN: Final = 0
OUTPUTS_UNDER_BINDERS: Final = 1
PATTERNS: Final = 2
ALL_ARGUMENTS: Final = 3
QUANTIFIED: Final = 4

_LARGEST: Final = 20_000
_STAND_IN: Final = "Argument-of-the-clause-"


@final
class Wording:
    """The parts of a clause. `premises` are in the order in which they run, each ready to stand beside an arrow."""

    def __init__(self, quantifiers: list[str], conclusion: str, premises: list[str]) -> None:
        self.quantifiers = quantifiers
        self.conclusion = conclusion
        self.premises = premises
        self.fillings: list[str] = []


def word(proof: Proof, scope: Scope, notation: Notation, detail: int, kept: dict[Free, str] | None = None) -> Wording:
    """It renames the proof's variables, but for those that have a name there or in `kept`."""
    return _Writer(scope, notation, detail, proof.names | (kept or {})).clause(proof)


@final
class _Line:
    """A conclusion or a premise, with `types` for the arguments that are ascribed."""

    def __init__(self, premise: Premise, context: Context, args: list[Term], types: dict[int, Term]) -> None:
        self.premise = premise
        self.context = context
        self.args = args
        self.types = types

    def written(self) -> list[Term]:
        terms = [entry.type for entry in self.context.entries()]
        return terms + self.args[self.premise.family.implicit :] + list(self.types.values())


@final
class _Writer:
    def __init__(self, scope: Scope, notation: Notation, detail: int, kept: dict[Free, str]) -> None:
        self.scope = scope
        self.notation = notation
        self.detail = detail
        self.kept = kept
        self.budget = Budget()
        self.aliases: Aliases | None = None
        self.named: list[Floating] = []
        self.taken = set(kept.values())

    def clause(self, proof: Proof) -> Wording:
        self.aliases = proof.aliases
        lines = [self._line(premise, premise is proof.conclusion) for premise in [proof.conclusion, *proof.premises]]
        counts: dict[Free, int] = {}
        for line in lines:
            for term in line.written():
                gather(term, counts, False, self.budget)
        quantified = self._all_variables(lines) if self.detail == QUANTIFIED else []
        for variable in quantified:
            counts[variable] = 2
        if proof.names_outputs:
            for variable in variables_of(_outputs(proof.premises[-1]), self.budget):
                if variable in counts:
                    counts[variable] = 2
        self.taken.update(proof.reserved)
        self._name(counts, lines)
        quantifiers = [self._quantifier(variable) for variable in quantified]
        wording = Wording(quantifiers, self._text(lines[0]), [self._text(line) for line in lines[1:]])
        for filling in proof.fillings:
            wording.fillings.append(self._printer(filling.context).term(self._written(filling.term), filling.type))
        return wording

    def _line(self, premise: Premise, is_conclusion: bool) -> _Line:
        context = EMPTY
        for entry in premise.context.entries():
            context = Context(entry.var, self._written(entry.type), context)
        types: dict[int, Term] = {}
        sigma: Subst | None = None
        for position, binder in enumerate(parameters(premise.family, self.budget)):
            is_pattern = premise.is_input[position] == is_conclusion
            needed = ALL_ARGUMENTS if not is_pattern else OUTPUTS_UNDER_BINDERS if context.size > 0 else PATTERNS
            says_something = len(Shape(binder.domain, self.budget).indices) > 0 and binder.var.arity == 0
            if self.detail >= needed and position >= premise.family.implicit and says_something:
                types[position] = self._written(substitute(binder.domain, sigma, self.budget))
            sigma = Subst(binder.var, premise.args[position], sigma)
        args = [self._written(arg) for arg in premise.args]
        return _Line(premise, context, args, types)

    def _written(self, term: Term) -> Term:
        short = self._short(term)
        return short if self.aliases is None else self.aliases.term(short)

    def _short(self, term: Term) -> Term:
        """λx. F x reads better as F, unless x belongs in F's brackets."""
        budget = self.budget
        term = force(term, budget)
        budget.enter()
        if isinstance(term, Root):
            term = root(term.head, [self._short(arg) for arg in term.args])
        elif isinstance(term, Pi):
            term = Pi(term.var, self._short(term.domain), self._short(term.body))
        elif isinstance(term, Lam):
            var, body = term.var, self._short(term.body)
            term = Lam(var, body)
            if isinstance(body, Root) and len(body.args) > 0 and as_variable(body.args[-1], budget) is var:
                head = body.head
                shorter = root(head, body.args[:-1])
                if isinstance(head, Free) and len(body.args) > head.arity and not occurs(var, shorter, budget):
                    term = shorter
        budget.leave()
        return term

    def _all_variables(self, lines: list[_Line]) -> list[Free]:
        collector = Collector(False, self.budget)
        for line in lines:
            collector.visit(line.context.pis(root(line.premise.family, line.args)))
        return [variable for variable in collector.found if isinstance(variable, Free)]

    def _name(self, counts: dict[Free, int], lines: list[_Line]) -> None:
        """One that is written once is `_`, unless it has arguments, or `_` would take some from the binders above."""
        applied: set[Free] = set()
        for line in lines:
            for term in line.written():
                _gather_applied(term, line.context.size > 0, applied)
        stems: dict[str, list[Free]] = {}
        for variable, count in counts.items():
            if variable in self.kept:
                variable.name = self.kept[variable]
                self.named.extend([] if variable.name == "_" else [variable])
            elif count == 1 and variable not in applied:
                variable.name = "_"
            else:
                stems.setdefault(self._stem(variable), []).append(variable)
        for stem, variables in stems.items():
            for variable in variables:
                variable.name = unused(stem if len(variables) == 1 else stem + "1", self.taken, self.scope)
                self.taken.add(variable.name)
                self.named.append(variable)

    def _stem(self, variable: Free) -> str:
        symbol = hints(self.scope, variable.type)
        shape = Shape(variable.type, self.budget)
        family = shape.family
        choices = ["" if symbol is None else symbol.implicit_name]
        if len(shape.indices) == 0:
            choices.extend([variable.name[:1], "" if family is None else family.name[:1].upper(), "X"])
        for choice in choices:
            stem = choice.rstrip("0123456789'")
            if stem[:1].isupper() and is_implicit(stem, self.notation) and is_legal(stem, self.notation):
                return stem
        return "D"

    def _printer(self, context: Context) -> Printer:
        return Printer(self.scope, self.notation, Options(), context, self.named, _LARGEST)

    def _quantifier(self, variable: Free) -> str:
        printer = self._printer(EMPTY)
        name = printer.variable(variable.name, variable.level)
        return self._binder(name, printer.contextual(self._written(variable.type), variable.arity))

    def _binder(self, name: str, type: str) -> str:
        return f"{{{name}:{type}}}" if self.notation is Notation.TWELF else f"{{{name} : {type}}}"

    def _text(self, line: _Line) -> str:
        taken = self.taken.copy()
        entries = line.context.entries()
        for entry in entries:
            entry.var.name = unused(self._bound_name(entry), taken, self.scope)
            taken.add(entry.var.name)
        parts: list[str] = []
        written = line.written()
        for entry in entries:
            printer = self._printer(entry.rest or EMPTY)
            var = entry.var
            type = printer.contextual(entry.type, var.arity)
            if _is_shadowed(entry.type, self.scope):
                parts.append(f"{{{printer.variable(var.name, var.level)}}}")
            elif var.level > 0 or any(occurs(var, term, self.budget) for term in written) or len(parts) == 0:
                parts.append(self._binder(printer.variable(var.name, var.level), type))
            else:
                parts.append(f"({type}) ->" if isinstance(entry.type, Pi) else f"{type} ->")
        text = " ".join([*parts, self._atom(line)])
        level = line.premise.level
        return f"({text})[]" if level > 0 else f"({text})" if len(parts) > 0 else text

    def _bound_name(self, entry: Context) -> str:
        name = entry.var.name
        if name not in ("", "_") and is_legal(name, self.notation):
            return name
        symbol = hints(self.scope, entry.type)
        if symbol is not None and (symbol.bound_name or symbol.implicit_name):
            return symbol.bound_name or symbol.implicit_name.lower()
        return "d" if len(Shape(entry.type, self.budget).indices) > 0 else "x"

    def _atom(self, line: _Line) -> str:
        """The printer knows no ascription, and leaves a last λ open. So such arguments are put in afterwards."""
        family: Entry = line.premise.family
        printer = self._printer(line.context)
        args = line.args.copy()
        texts: dict[str, str] = {}
        for position, binder in enumerate(parameters(family, self.budget)):
            arg, type = args[position], line.types.get(position)
            if position < family.implicit or binder.var.arity > 0 or (type is None and not isinstance(arg, Lam)):
                continue
            text = printer.term(arg, binder.domain)
            if type is not None:
                text = f"{f'({text})' if _may_be_open(text) else text} : {printer.type(type)}"
            name = f"{_STAND_IN}{position}-"
            texts[name] = f"({text})"
            args[position] = bare(Free(name, TYPE, 0, NOWHERE))
        if self.aliases is not None:
            family, args = self.aliases.head(family, args)
        text = printer.type(root(family, args))
        for name, replacement in texts.items():
            text = text.replace(name, replacement)
        return text


def _is_shadowed(type: Term, scope: Scope) -> bool:
    family = family_of(type)
    symbol = None if family is None else scope.lookup(family.name)
    return symbol is None or symbol.entry is not family


def _outputs(premise: Premise) -> list[Term]:
    return [arg for position, arg in enumerate(premise.args) if not premise.is_input[position]]


def _may_be_open(text: str) -> bool:
    """Whether a λ stands outside all parentheses."""
    depth = 0
    for position, letter in enumerate(text):
        depth += int(letter == "(") - int(letter == ")")
        if depth == 0 and letter in "[\\" and (position == 0 or text[position - 1] == " "):
            return True
    return False


def _gather_applied(term: Term, is_inside: bool, found: set[Free]) -> None:
    """The budget has bounded the depth of these terms already."""
    if isinstance(term, Root):
        head = term.head
        if isinstance(head, Free) and (is_inside or len(term.args) > 0 or head.arity > 0):
            found.add(head)
        for arg in term.args[head.implicit if isinstance(head, Entry) else 0 :]:
            _gather_applied(arg, is_inside, found)
    elif isinstance(term, Lam):
        _gather_applied(term.body, True, found)
    elif isinstance(term, Pi):
        _gather_applied(term.domain, is_inside, found)
        _gather_applied(term.body, True, found)
