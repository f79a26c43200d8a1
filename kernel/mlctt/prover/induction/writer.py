"""A proof as the text of a clause, with as few types as its `detail` allows."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.inductive.inspection import argument_types, parameters
from mlctt.printing.naming import hints, unused
from mlctt.printing.printer import Printer
from mlctt.prover.induction.aliases import Aliases
from mlctt.prover.induction.annotations import ASCRIBED, TYPED, Annotator
from mlctt.prover.induction.proof import ASSUMPTIONS, Premise, Proof
from mlctt.prover.shapes import Shape, implicit_count, rigid_in, variables_of
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import occurs
from mlctt.raised.terms import (
    EMPTY,
    NOWHERE,
    TYPE,
    UNKNOWN,
    Context,
    Entry,
    Floating,
    Free,
    Lam,
    Pi,
    Root,
    Term,
    Var,
    bare,
    root,
)
from mlctt.report.declarations import Options
from mlctt.signature.scope import Scope
from mlctt.syntax.notation import Notation

# What gets its type. The patterns are the inputs of the conclusion and the outputs of the premises.
PLAIN: Final = 0
OUTPUTS_UNDER_BINDERS: Final = 1
PATTERNS: Final = 2
INSIDE_PATTERNS: Final = 3
ALL_ARGUMENTS: Final = 4
SUBTERMS: Final = 5
QUANTIFIED: Final = 6

_LARGEST: Final = 20_000
_STAND_IN: Final = "Part-of-the-clause-"


@final
class Wording:
    """The parts of a clause. `premises` are in the order in which they run, each ready to stand beside an arrow."""

    def __init__(self, quantifiers: list[str], conclusion: str, premises: list[str]) -> None:
        self.quantifiers = quantifiers
        self.conclusion = conclusion
        self.premises = premises
        self.fillings: list[str] = []


def is_variable_name(name: str, notation: Notation) -> bool:
    """Whether it is upper case, and reads as an implicit variable."""
    return name[:1].isupper() and notation.is_implicit(name) and notation.is_legal(name)


def word(proof: Proof, scope: Scope, notation: Notation, detail: int, kept: dict[Free, str] | None = None) -> Wording:
    """It renames the proof's variables, but for those that have a name there or in `kept`."""
    return _ClauseWriter(proof, scope, notation, detail, proof.names | (kept or {})).clause()


@final
class _Line:
    """A conclusion or a premise, annotated."""

    def __init__(self, context: Context, atom: Root, level: int) -> None:
        self.context = context
        self.level = level
        self.whole = context.pis(atom)


@final
class _ClauseWriter:
    def __init__(self, proof: Proof, scope: Scope, notation: Notation, detail: int, kept: dict[Free, str]) -> None:
        self.proof = proof
        self.scope = scope
        self.notation = notation
        self.detail = detail
        self.kept = kept
        self.budget = Budget()
        self.annotator = Annotator(proof.aliases, detail >= SUBTERMS, self.budget)
        self.annotator.drops_hats = detail == PLAIN and notation.has_levels
        self.named: list[Floating] = []
        self.taken = {*kept.values(), *proof.reserved}
        self._stand_ins = 0

    def clause(self) -> Wording:
        proof = self.proof
        lines = [self._line(premise, number) for number, premise in enumerate([proof.conclusion, *proof.premises])]
        counts = variables_of([line.whole for line in lines], self.budget, implicit=False)
        needs_name: set[Free] = set()
        for line in lines:
            _gather_applied(line.whole, line.context.size > 0, needs_name)
        quantified = rigid_in([line.whole for line in lines], self.budget) if self.detail == QUANTIFIED else []
        for variable in quantified:
            counts[variable] = 2
        if proof.names_outputs:
            needs_name.update(variables_of(_outputs(proof.premises[-1]), self.budget))
        self._name(counts, needs_name)
        quantifiers = [self._quantifier(variable) for variable in quantified]
        wording = Wording(quantifiers, self._text(lines[0]), [self._text(line) for line in lines[1:]])
        for filling in proof.fillings:
            printer = self._printer(filling.context)
            wording.fillings.append(printer.term(self.annotator.term(filling.term), filling.type))
        return wording

    def _line(self, premise: Premise, number: int) -> _Line:
        annotator, spared = self.annotator, self.proof.spared
        context = EMPTY
        for entry in premise.context.entries():
            is_marked = self.detail >= SUBTERMS and entry.var.level == 0 and (number, ASSUMPTIONS) not in spared
            type = annotator.inside_type(entry.type, entry.rest or EMPTY) if is_marked else annotator.term(entry.type)
            context = Context(entry.var, type, context)
        args: list[Term] = []
        binders = parameters(premise.family, self.budget)
        for position, type in enumerate(argument_types(binders, premise.args, self.budget)):
            arg = premise.args[position]
            detail = PLAIN if (number, position) in spared else self.detail
            is_pattern = premise.is_input[position] == (number == 0)
            needed = ALL_ARGUMENTS if not is_pattern else OUTPUTS_UNDER_BINDERS if context.size > 0 else PATTERNS
            if position < premise.family.implicit or binders[position].var.arity > 0 or detail < needed:
                args.append(annotator.term(arg))
            elif detail >= SUBTERMS or detail == INSIDE_PATTERNS:
                args.append(annotator.inside(arg, type, premise.context))
            else:
                args.append(annotator.ascribed(annotator.term(arg), type))
        return _Line(context, annotator.applied(premise.family, args), premise.level)

    def _name(self, counts: dict[Free, int], needs_name: set[Free]) -> None:
        stems: dict[str, list[Free]] = {}
        for variable, count in counts.items():
            if variable in self.kept:
                variable.name = self.kept[variable]
                self.named.extend([] if variable.name == "_" else [variable])
            elif count == 1 and variable not in needs_name:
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
        if family is None or len(parameters(family, self.budget)) == 0:
            choices.extend([variable.name[:1], "" if family is None else family.name[:1].upper(), "X"])
        for choice in choices:
            stem = choice.rstrip("0123456789'")
            if is_variable_name(stem, self.notation):
                return stem
        return "D"

    def _printer(self, context: Context) -> Printer:
        return Printer(self.scope, self.notation, Options(), context, self.named, _LARGEST)

    def _quantifier(self, variable: Free) -> str:
        printer = self._printer(EMPTY)
        name = printer.variable(variable.name, variable.level)
        return self.notation.pi(name, printer.contextual(self.annotator.term(variable.type), variable.arity))

    def _text(self, line: _Line) -> str:
        text = self._product(line.whole, EMPTY, True)
        return f"({text})[]" if line.level > 0 else f"({text})" if line.context.size > 0 else text

    def _product(self, type: Term, context: Context, is_premise: bool) -> str:
        if not isinstance(type, Pi):
            return self._term(type, TYPE, context)
        var, domain = type.var, type.domain
        inner = self._bind(var, domain, context)
        name = self._printer(inner).variable(var.name, var.level)
        shown = (
            self._printer(context).contextual(domain, var.arity) if var.level > 0 else self._term(domain, TYPE, context)
        )
        if is_premise and not self._is_visible(family_of(_unmarked(domain))):
            binder = f"{{{name}}}"
        elif var.level > 0 or context.size == 0 or occurs(var, type.body, self.budget):
            binder = self.notation.pi(name, shown)
        else:
            binder = f"({shown}) ->" if isinstance(_unmarked(domain), Pi) or _may_be_open(shown) else f"{shown} ->"
        return f"{binder} {self._product(type.body, inner, is_premise)}"

    def _bind(self, var: Var, type: Term, context: Context) -> Context:
        """Its name hides nothing, so that every printer agrees on it."""
        name, type = var.name, _unmarked(type)
        if name in ("", "_") or not self.notation.is_legal(name):
            symbol = hints(self.scope, type)
            name = "d" if len(Shape(type, self.budget).indices) > 0 else "x"
            if symbol is not None and (symbol.bound_name or symbol.implicit_name):
                name = symbol.bound_name or symbol.implicit_name.lower()
        var.name = unused(name, self.taken | {entry.var.name for entry in context.entries()}, self.scope)
        return Context(var, type, context)

    def _term(self, term: Term, shape: Term, context: Context) -> str:
        """The printer knows no marks, and leaves a last λ open. So those parts are put in afterwards."""
        if isinstance(term, Root) and term.head is ASCRIBED:
            text = self._term(term.args[0], term.args[1], context)
            return f"{f'({text})' if _may_be_open(text) else text} : {self._printer(context).type(term.args[1])}"
        if isinstance(term, Root) and term.head is TYPED:
            function = term.args[0]
            if not isinstance(function, Lam):
                return self._product(function, context, False)
            inner = self._bind(function.var, term.args[1], context)
            name, type = function.var.name, self._printer(context).type(term.args[1])
            binder = f"\\{name}." if function.var.level > 0 else self.notation.typed_lambda(name, type)
            body = self._term(function.body, UNKNOWN, inner)
            is_ascribed = isinstance(function.body, Root) and function.body.head is ASCRIBED
            return (
                f"{binder} ({body})"
                if is_ascribed and not self.notation.lambdas_take_ascriptions
                else f"{binder} {body}"
            )
        texts: dict[str, str] = {}
        if isinstance(term, Root):
            term = self._with_stand_ins(term, shape is TYPE, context, texts)
        text = self._printer(context).term(term, shape)
        for name, replacement in texts.items():
            text = text.replace(name, replacement)
        return text

    def _with_stand_ins(self, term: Root, is_atom: bool, context: Context, texts: dict[str, str]) -> Root:
        head = term.head
        binders = parameters(head, self.budget) if is_atom and isinstance(head, Entry) else []
        args = term.args.copy()
        for position in range(implicit_count(head), len(args)):
            arg = args[position]
            is_function = isinstance(arg, Lam) and position < len(binders) and binders[position].var.arity == 0
            if is_function or (isinstance(arg, Root) and (arg.head is ASCRIBED or arg.head is TYPED)):
                self._stand_ins += 1
                name = f"{_STAND_IN}{self._stand_ins}-"
                texts[name] = f"({self._term(arg, binders[position].domain if is_function else UNKNOWN, context)})"
                args[position] = bare(Free(name, TYPE, 0, NOWHERE))
            elif isinstance(arg, Root):
                args[position] = self._with_stand_ins(arg, False, context, texts)
        return root(head, args)

    def _is_visible(self, family: Entry | None) -> bool:
        return family is not None and (self.proof.aliases or Aliases(self.scope, [], [], self.budget)).has_name(family)


def _unmarked(type: Term) -> Term:
    """Enough to read its Πs and its family."""
    if isinstance(type, Root) and type.head is TYPED:
        return _unmarked(type.args[0])
    return Pi(type.var, _unmarked(type.domain), _unmarked(type.body)) if isinstance(type, Pi) else type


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
    """The variables that cannot be `_`: those with arguments, and those under binders, of which `_` would take some.

    The budget has bounded the depth of these terms already.
    """
    if isinstance(term, Root):
        head = term.head
        if isinstance(head, Free) and (is_inside or len(term.args) > 0 or head.arity > 0):
            found.add(head)
        for arg in term.args[implicit_count(head) :]:
            _gather_applied(arg, is_inside, found)
    elif isinstance(term, Lam):
        _gather_applied(term.body, True, found)
    elif isinstance(term, Pi):
        _gather_applied(term.domain, is_inside, found)
        _gather_applied(term.body, True, found)
