"""One reconstruction of a type or a body, from its text to the kernel's terms, and what it has to report."""

from collections.abc import Callable

from mlctt.check.beluga.group import DeclarationGroup
from mlctt.core.errors import KernelError
from mlctt.core.programs import expressions as kernel
from mlctt.core.programs.checker import check_body, declare_global
from mlctt.core.programs.terms import Datatype, Global
from mlctt.programs.canonical import ProgramTranslator
from mlctt.programs.entries import ProgramEntry
from mlctt.programs.expressions import Expressions
from mlctt.programs.goals import goal
from mlctt.programs.scripts import Scripts
from mlctt.programs.state import Failure, ProgramState, failure
from mlctt.programs.terms import ARROW, is_form, is_implicit, part
from mlctt.programs.tree import Expression
from mlctt.raised.terms import Pi, Term
from mlctt.report.declarations import INFORMATION, Diagnostic
from mlctt.syntax import tree


def attempt(entry: ProgramEntry, name: tree.Name, work: Callable[[Expressions], None], group: DeclarationGroup) -> bool:
    """Runs one reconstruction, reports what it found, and tells whether it had no error."""
    state = group.new_state()
    try:
        work(Scripts(state))
    except Failure as fault:
        state.recover(fault)
    except KernelError as error:
        state.recover(rejection(name, error))
    state.leave(None)
    entry.complete = state.complete and not state.broken and len(state.holes) == 0
    group.diagnostics.extend(state.errors)
    for label, site in state.holes:
        found = goal(state, label, site, entry.name)
        group.goals.append(found)
        message = f"?{label} : {found.type}" + ("" if found.solution is None else f"\nsolved by {found.solution}")
        group.diagnostics.append(Diagnostic(site.start, site.end, INFORMATION, "hole", message))
    return len(state.errors) == 0


def rejection(name: tree.Name, error: KernelError) -> Failure:
    return failure(name, "internal", f"The kernel rejects what reconstruction made of this declaration: {error}")


def classify(entry: ProgramEntry, name: tree.Name, node: tree.Term, group: DeclarationGroup) -> bool:
    """Gives a function or a value its written type."""
    return attempt(entry, name, lambda work: declare(entry, work.types.signature(node), None, name, work.state), group)


def declare(entry: ProgramEntry, type: Term, datatype: Datatype | None, name: tree.Name, state: ProgramState) -> None:
    classifier = ProgramTranslator(name, state.budget).closed_term(type)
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


def translate(body: Expression, translator: ProgramTranslator, state: ProgramState) -> kernel.Expression | None:
    """Around a hole, something may be left to infer, and then there is nothing for the kernel to check yet."""
    if state.broken or state.unifier.pending is not None:
        return None
    try:
        return translator.expression(body)
    except Failure:
        if len(state.holes) > 0:
            return None
        raise


def verify(entry: ProgramEntry, body: Expression, name: tree.Name, state: ProgramState) -> None:
    constant, translated = entry.constant, translate(body, ProgramTranslator(name, state.budget), state)
    assert isinstance(constant, Global)
    if translated is not None:
        check_body(constant, translated, len(state.holes) > 0, state.budget)
        entry.body = body
