"""Extract: the statement of a lemma that takes what is known at a hole, and gives its goal."""

from __future__ import annotations

from mlctt.programs.terms import BOX, CONTEXT, PARAMETER, MetaVariable, is_form
from mlctt.programs.tree import LocalVariable
from mlctt.prover.programs.lemmas import is_function
from mlctt.prover.programs.phrases import Phrases
from mlctt.prover.programs.sequents import KnownFact, Sequent
from mlctt.prover.programs.steps import ProgramSteps
from mlctt.prover.shapes import floating_in
from mlctt.raised.reduction import force
from mlctt.raised.terms import Floating


def extracted(sequent: Sequent, steps: ProgramSteps) -> tuple[str, list[str]]:
    """The type, and the arguments of its call. What was taken apart is left out, and what it gave is taken.

    A variable that the premises determine stays implicit. One that only the goal mentions is an argument.
    """
    budget, here = steps.budget, steps.phrases(sequent)
    premises = [fact for fact in sequent.boxes + sequent.facts if _is_premise(fact, sequent, steps)]
    determined = floating_in([fact.type for fact in premises], budget)
    mentioned = floating_in([sequent.goal, *[fact.type for fact in premises]], budget)
    variables = [each for each in mentioned if isinstance(each, MetaVariable)]
    variables.sort(key=lambda each: each.sort is not CONTEXT)
    there = Phrases(here.scope, None, here.unifier)
    for variable in variables:
        there.name(variable, here.printer.labels.get(variable, ""))
    parts: list[str] = []
    arguments: list[str] = []
    explicit: list[Floating] = []
    for variable in variables:
        binder = f"{there.printer.labels[variable]} : {there.type(variable.meta_type())}"
        needs_binder = variable.sort is not BOX or any(it in explicit for it in floating_in([variable.type], budget))
        if variable.sort is CONTEXT:
            parts.append(f"({binder})")
        elif needs_binder or (variable not in determined and here.is_named(variable)):
            explicit.append(variable)
            parts.append(f"{{{binder}}}")
            arguments.append(here.box(variable.as_object(), variable.meta_type(), 0))
    for fact in premises:
        text, own = there.type(fact.type), fact.variable
        parts.append(f"({text}) ->" if is_function(fact.type) else f"{text} ->")
        arguments.append(fact.name if isinstance(own, LocalVariable) else here.box(own.as_object(), fact.type, 0))
    return " ".join([*parts, there.type(sequent.goal)]), arguments


def _is_premise(fact: KnownFact, sequent: Sequent, steps: ProgramSteps) -> bool:
    variable, history = fact.variable, sequent.history
    if variable in history.split or variable in history.opened:
        return False
    if isinstance(variable, LocalVariable):
        return True
    is_term = is_form(fact.type, BOX) or is_form(fact.type, PARAMETER)
    own = floating_in([force(variable.occurrence(), steps.budget)], steps.budget)[-1:]
    return is_term and not any(isinstance(it, MetaVariable) and sequent.is_mentioned(it, steps.budget) for it in own)
