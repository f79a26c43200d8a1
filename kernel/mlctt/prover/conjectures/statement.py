"""A sequent as the statement of a theorem: its kind, its mode, the arguments that it may recur on, and its name."""

from __future__ import annotations

from typing import NamedTuple

from mlctt.core.budget import Budget
from mlctt.inductive.families import Families
from mlctt.printing.naming import hints, unused
from mlctt.printing.printer import Printer
from mlctt.prover.conjectures.sequent import Sequent
from mlctt.prover.families import is_equality, is_recursive
from mlctt.prover.focus import MAX_WRITTEN
from mlctt.prover.induction.aliases import Aliases
from mlctt.prover.induction.annotations import Annotator
from mlctt.prover.induction.copying import contracted
from mlctt.prover.induction.writer import is_variable_name
from mlctt.prover.shapes import Shape, head_of, rigid_in, variables_of
from mlctt.prover.stubs import quantify, with_arrows
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import identical
from mlctt.raised.terms import EMPTY, TYPE, Entry, Floating, Free, Root, Term
from mlctt.raised.traversal import Walk
from mlctt.report.declarations import Options
from mlctt.signature.scope import Scope
from mlctt.syntax.notation import Notation


class Statement(NamedTuple):
    """The names of its explicit arguments. `subjects` are the variables of the sequent that its `inputs` stand for."""

    kind: str
    inputs: list[str]
    outputs: list[str]
    subjects: list[Free]


def inductions(sequent: Sequent, signature: Families, budget: Budget) -> list[Free]:
    """What it may be proved by induction on: derivations, those under binders first, and then terms."""
    given = sorted(sequent.given, key=lambda fact: -len(Shape(fact.type, budget).binders))
    determined = rigid_in([fact.type for fact in given], budget)
    terms = [variable for variable in sequent.universal(budget) if variable not in determined]
    return [it for it in given + terms if is_recursive(family_of(it.type), signature, budget)]


def state(sequent: Sequent, aliases: Aliases, notation: Notation, is_explicit: bool) -> Statement | None:
    """Unless it `is_explicit`, a variable is implicit if what is given determines it, or if it is a witness."""
    budget, scope = aliases.budget, aliases.scope
    own = sequent.renewed(budget)
    universal = own.universal(budget)
    determined = rigid_in([fact.type for fact in own.given], budget)
    explicit: list[Free] = []
    for variable in universal + own.witnesses:
        is_input = variable in universal and variable not in determined
        if is_explicit or is_input or any(it in explicit for it in variables_of([variable.type], budget)):
            explicit.append(variable)
    taken: set[str] = set()
    for variable in universal + own.witnesses + own.given + own.wanted:
        variable.name = unused(_stem(variable, variable not in own.given + own.wanted, scope, notation), taken, scope)
        taken.add(variable.name)
    inputs = [variable for variable in explicit if variable in universal] + own.given
    outputs = [variable for variable in explicit if variable not in universal] + own.wanted
    implicit: list[Floating] = [variable for variable in universal + own.witnesses if variable not in explicit]
    printer = Printer(scope, notation, Options(), EMPTY, implicit, MAX_WRITTEN)
    kind = Annotator(aliases, False, budget).term(contracted(quantify(inputs + outputs, TYPE, budget), budget))
    text = printer.type(with_arrows(kind, budget))
    originals = dict(zip(universal + own.given, sequent.universal(budget) + sequent.given, strict=True))
    subjects = [originals[variable] for variable in inputs]
    names = [variable.name for variable in inputs + outputs]
    return None if printer.left < 0 else Statement(text, names[: len(inputs)], names[len(inputs) :], subjects)


def _stem(variable: Free, is_index: bool, scope: Scope, notation: Notation) -> str:
    symbol, family = hints(scope, variable.type), family_of(variable.type)
    choices = ["" if symbol is None else symbol.implicit_name]
    if is_index:
        choices += [variable.name[:1], _name(family)[:1].upper(), "X"]
    return next((choice for choice in choices if is_variable_name(choice, notation)), "D")


def title_of(sequent: Sequent, is_absurd: bool, signature: Families, budget: Budget) -> list[str]:
    """The words of a name that says what it is. It `is_absurd` if what is given is contradictory."""
    given = [Shape(fact.type, budget) for fact in sequent.given]
    goal = Shape(sequent.wanted[0].type, budget)
    name = _name(goal.family)
    families = list(dict.fromkeys([_name(shape.family) for shape in given]))
    known = _constructors([index for shape in given for index in shape.indices], budget)
    made = _constructors(goal.indices, budget)
    new = [it for it in made if made.count(it) > known.count(it)][:1]
    gone = [it for it in known if it not in made][:1]
    equations = [shape for shape in given if is_equality(shape.family, signature, budget)]
    others = list(dict.fromkeys([_name(shape.family) for shape in given if shape not in equations]))
    if is_absurd:
        return [*families[:2], "implies", name]
    if is_equality(goal.family, signature, budget) and len(given) > 0 and len(new + gone) > 0 and len(others) == 0:
        return [name, "cong", *new] if len(new) > 0 else [name, "inv", *gone]
    if is_equality(goal.family, signature, budget) and len(others) == 1 and len(given) - len(equations) == 2:
        return [others[0], "unique", *(new or gone)]
    if len(equations) > 0 and others == [name] and len(new + gone) == 0:
        return [name, "respects", _name(equations[0].family)]
    if len(new) > 0:
        return [name, *new]
    if len(given) == 0:
        return [name, "exists" if len(sequent.witnesses) > 0 else "refl" if _is_diagonal(goal, budget) else "holds"]
    if families != [name]:
        return [[it for it in families if it != name][-1], "preserves" if name in families else "implies", name]
    return [name, "inv", *gone] if len(gone) > 0 else [name, _law(given, goal, budget)]


def _law(given: list[Shape], goal: Shape, budget: Budget) -> str:
    """Of a sequent about one family, without constructors."""
    if any(len(shape.binders) > len(goal.binders) for shape in given):
        return "subst" if len(given) > 1 else "strengthen"
    if len(goal.indices) >= 2 and len(given) == 1 and identical(given[0].indices[-1], goal.indices[-2], budget):
        return "sym"
    if len(goal.indices) >= 2 and len(given) == 2:
        for first, second in (given, given[::-1]):
            is_chain = identical(first.indices[-1], second.indices[-2], budget)
            if is_chain and identical(second.indices[-1], goal.indices[-1], budget):
                return "trans"
    return "cong" if any(isinstance(it, Root) and len(it.args) > 0 for it in goal.indices) else "lemma"


def _is_diagonal(goal: Shape, budget: Budget) -> bool:
    heads = [head_of(index, budget) for index in goal.indices]
    return len(set(heads)) < len(heads)


def _constructors(indices: list[Term], budget: Budget) -> list[str]:
    heads = [part.head for part in Walk(indices, budget, explicit=True).roots()]
    return [head.name for head in heads if isinstance(head, Entry)]


def _name(family: Entry | None) -> str:
    return "" if family is None else family.name
