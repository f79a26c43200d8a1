"""One reconstruction of a type or a body, from its text to the kernel's terms, and what it has to report."""

from collections.abc import Callable
from contextlib import suppress
from typing import final

from mlctt.check.beluga.group import DeclarationGroup
from mlctt.core import terms as core
from mlctt.core.errors import KernelError
from mlctt.core.programs.checker import declare_global
from mlctt.core.programs.terms import Datatype
from mlctt.programs.canonical import ProgramTranslator
from mlctt.programs.entries import ProgramEntry
from mlctt.programs.expressions import Expressions
from mlctt.programs.goals import goal
from mlctt.programs.scripts import Scripts
from mlctt.programs.state import Failure, ProgramState
from mlctt.programs.terms import ARROW, is_form, is_implicit, part
from mlctt.programs.tree import Expression
from mlctt.raised.terms import Entry, Pi, Term
from mlctt.report.declarations import ERROR, INFORMATION, Diagnostic
from mlctt.syntax import tree


def attempt(entry: Entry, name: tree.Name, work: Callable[[Expressions], None], group: DeclarationGroup) -> bool:
    """Runs one reconstruction, reports what it found, and tells whether it had no error."""
    state = group.new_state()
    try:
        work(Scripts(state))
    except Failure as fault:
        state.recover(fault)
    except KernelError as error:
        state.recover(Failure(rejection(name, error)))
    state.leave(None)
    entry.complete = state.complete and not state.broken and len(state.holes) == 0
    group.diagnostics.extend(state.errors)
    for label, site in state.holes:
        found = goal(state, label, site, entry.name)
        group.goals.append(found)
        message = f"?{label} : {found.type}" + ("" if found.solution is None else f"\nsolved by {found.solution}")
        group.diagnostics.append(Diagnostic(site.start, site.end, INFORMATION, "hole", message))
    return len(state.errors) == 0


def rejection(name: tree.Name, error: KernelError) -> Diagnostic:
    message = f"The kernel rejects what reconstruction made of this declaration: {error}"
    return Diagnostic(name.start, name.end, ERROR, "internal", message)


def classify(entry: ProgramEntry, name: tree.Name, node: tree.Term, group: DeclarationGroup) -> bool:
    """Gives a function or a value its written type."""
    return attempt(entry, name, lambda work: declare(entry, work.types.signature(node), None, name, work.state), group)


def declare(entry: ProgramEntry, type: Term, datatype: Datatype | None, name: tree.Name, state: ProgramState) -> None:
    classifier = ProgramTranslator(name, state.budget).program_type(type)
    entry.constant = declare_global(entry.name, classifier, datatype, state.budget)
    give_type(entry, type)


def give_type(entry: ProgramEntry, type: Term) -> None:
    entry.type = type
    while isinstance(type, Pi) or is_form(type, ARROW):
        entry.implicit += int(is_implicit(type))
        type = type.body if isinstance(type, Pi) else part(type, 1)


def conclude(state: ProgramState) -> None:
    """After a body. An equation that waits for a hole is no error."""
    state.settle()
    state.check_schemas()
    if len(state.holes) == 0 and not state.broken:
        state.refuse_waiting()


@final
class Body:
    """A reconstructed body. It is `translated` unless it is broken, or something around a hole is left to infer.

    Then it may still have a `draft`, in which that stands as a variable. It is good for finding the calls.
    """

    def __init__(self, expression: Expression, name: tree.Name, state: ProgramState) -> None:
        self.expression = expression
        self.state = state
        self.translator = ProgramTranslator(name, state.budget)
        self.translated: core.Term | None = None
        self.draft: core.Term | None = None
        self.is_checked = False
        try:
            if not state.broken and state.unifier.pending is None:
                self.translated = self.translator.expression(expression)
        except Failure:
            if len(state.holes) == 0:
                raise
            self.translator = ProgramTranslator(name, state.budget, keeps_unknowns=True)
            with suppress(Failure):
                self.draft = self.translator.expression(expression)
