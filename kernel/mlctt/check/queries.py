"""`%solve`, `%define` and `%query`. The kernel checks each solution like a definition that the user wrote."""

from typing import Final

from mlctt.check.outcome import Outcome
from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.elab.problems import Problem
from mlctt.elab.reconstruction import Reconstruction
from mlctt.elab.resolved import Expr
from mlctt.elab.simple import Simple, Undetermined
from mlctt.logic.depth_first import DepthFirst
from mlctt.logic.goals import as_goal
from mlctt.printing.naming import unused
from mlctt.printing.printer import Printer
from mlctt.raised.generalise import Collector
from mlctt.raised.reduction import goal_in
from mlctt.raised.terms import EMPTY, IN_TYPE, UNKNOWN, Entry, Floating, Term
from mlctt.raised.unify import Unifier
from mlctt.report.declarations import INFORMATION, WARNING, Diagnostic, counted
from mlctt.signature.entries import BrokenEntry
from mlctt.signature.resolution import Resolution
from mlctt.signature.scope import OPEN_SCOPE
from mlctt.syntax import tree

MAX_SEARCH_STEPS: Final = 10_000_000
MAX_ANSWERS: Final = 100
"""How many of a query's solutions are checked and shown. The others are only counted."""
_ANSWER_SIZE: Final = 5_000


def solve(directive: tree.Solve, outcome: Outcome) -> None:
    work = outcome.work
    work.unknowns.flexible = True
    # The definitions share the goal's variables, so the first pass sees them all before the second starts.
    resolved = [_resolve_definition(work, define) for define in directive.defines]
    goal = work.goal(directive.goal)
    definitions = [_definition(work, type, body) for type, body in resolved]
    proof = _first_solution(outcome, goal, directive.goal) if _can_run(work) else None
    if proof is None:
        for name in [*[define.name for define in directive.defines], directive.name]:
            outcome.declare(name, BrokenEntry(name.text))
        return
    solved = _define(work, directive.name, proof, goal)
    for define, (body, type) in zip(directive.defines, definitions, strict=True):
        entry = _define(work, define.name, body, type)
        entry.complete = entry.complete and solved.complete
        outcome.declare(define.name, entry)
    outcome.declare(directive.name, solved)


def query(directive: tree.Query, outcome: Outcome) -> None:
    work = outcome.work
    work.unknowns.flexible = True
    goal = work.goal(directive.goal)
    proof = directive.proof
    if proof is not None and proof.text in work.resolver.implicits:
        _refuse_in_twelf(
            outcome, proof, "type-mismatch", f"`{proof.text}` names the proof, so it cannot occur in the goal"
        )
    can_run = _can_run(work)
    if directive.tabled:
        message = "This query is type-checked but not run: mlctt has neither tabling nor forward chaining"
        outcome.notes.append(Diagnostic(directive.start, directive.goal.start, INFORMATION, "not-run", message))
    elif work.options.run_queries and not can_run:
        outcome.answers.append("Not run: the query, or what it rests on, is unfinished")
    elif work.options.run_queries:
        _run_query(directive, outcome, goal)


def _resolve_definition(work: Reconstruction, define: tree.Constant) -> tuple[Expr | None, Expr]:
    assert define.body is not None
    type = None if define.type is None else work.resolver.classifier(define.type)
    simple: Simple = Undetermined() if type is None else work.resolver.erasure(type)
    return type, work.resolver.term(define.body, simple)


def _definition(work: Reconstruction, type: Expr | None, body: Expr) -> tuple[Term, Term]:
    return work.elaborator.answer(body, None if type is None else work.elaborator.classifier(type)[0])


def _can_run(work: Reconstruction) -> bool:
    """After `%use` or a failed import, clauses may be missing, and search would go astray."""
    return work.is_sound() and len(work.state.holes) == 0 and work.resolver.symbol(OPEN_SCOPE) is None


def _machine(work: Reconstruction, goal: Term, where: tree.Node) -> DepthFirst:
    """It has a budget of its own, which leaves the declaration's to the kernel.

    Its variables rank with those of a type, so that what stays open is quantified and is no goal.
    """
    unifier = Unifier(Budget(work.budget.poll, MAX_SEARCH_STEPS))
    unifier.keeps_floors = False
    unifier.pending, work.state.unifier.pending = work.state.unifier.pending, None
    return DepthFirst(Resolution(work.scope, unifier, IN_TYPE, where, program=True), as_goal(goal, work.budget))


def _next_solution(work: Reconstruction, machine: DepthFirst, where: tree.Node) -> bool:
    try:
        found = machine.next_solution()
    except LimitError:
        machine.unifier.undo(0, None)
        message = f"Search was stopped at its limit of {MAX_SEARCH_STEPS:,} steps: the program may not end on this goal"
        work.problems.append(Problem(where, "limit", [message]))
        return False
    if not found:
        machine.unifier.undo(0, None)
    work.resolver.leveled = work.resolver.leveled or machine.is_leveled
    return found


def _first_solution(outcome: Outcome, goal: Term, where: tree.Node) -> Term | None:
    work = outcome.work
    machine = _machine(work, goal, where)
    if not _next_solution(work, machine, where):
        if len(work.problems) == 0:
            _disappoint(outcome, machine, where, "Search finds no solution to this goal")
        return None
    if machine.unifier.pending is not None:
        printer = _printer(work, _left_open(work, machine, goal))
        message = "The solution found holds only if " + _constraints(printer, machine)
        work.problems.append(Problem(where, "ambiguous", [message]))
        return None
    return machine.proof


def _disappoint(outcome: Outcome, machine: DepthFirst, where: tree.Node, message: str, is_firm: bool = True) -> None:
    """What rests on something unfinished is no error of its own."""
    if machine.is_doubtful or not outcome.work.resolver.complete:
        message += ", but its program is unfinished"
        outcome.notes.append(Diagnostic(where.start, where.end, WARNING, "solutions", message))
    elif is_firm:
        outcome.work.problems.append(Problem(where, "solutions", [message]))
    else:
        _refuse_in_twelf(outcome, where, "solutions", message)


def _refuse_in_twelf(outcome: Outcome, where: tree.Node, code: str, message: str) -> None:
    """What Twelf refuses and `.mlf` accepts, with a warning."""
    if outcome.work.notation.has_twelf_directives:
        outcome.work.problems.append(Problem(where, code, [message]))
    else:
        outcome.notes.append(Diagnostic(where.start, where.end, WARNING, code, message))


def _define(work: Reconstruction, name: tree.Name, body: Term, type: Term) -> Entry:
    work.type, work.body = type, body
    entry = work.conclude(name.text, name, True)
    entry.complete = entry.complete and all(used.complete for used in entry.uses.values())
    return entry


def _run_query(directive: tree.Query, outcome: Outcome, goal: Term) -> None:
    """As in Twelf, search stops after `tries` solutions, and must find as many as the lesser of the two bounds.

    `*` is infinity, so a search for `%query * *` that ends has found too few.
    """
    work, where, tries = outcome.work, directive.goal, directive.tries
    machine = _machine(work, goal, where)
    count = 0
    while (tries is None or count < tries) and len(work.problems) == 0 and _next_solution(work, machine, where):
        count += 1
        if count <= MAX_ANSWERS:
            try:
                outcome.answers.append(_answer(directive, work, machine, goal))
            except LimitError as error:
                machine.unifier.undo(0, None)
                work.problems.append(Problem(where, "limit", [f"Too much work to check solution {count}: {error}"]))
                count -= 1
    unshown = f", of which the first {MAX_ANSWERS} are shown" if count > MAX_ANSWERS else ""
    outcome.answers.append(counted(count, "solution") + unshown)
    bounds = [bound for bound in (directive.expected, tries) if bound is not None]
    if len(work.problems) == 0 and (len(bounds) == 0 or count != min(bounds)):
        wanted = counted(min(bounds), "solution") if len(bounds) > 0 else "infinitely many solutions, as `* *` says"
        message = f"Expected {wanted}, but search finds {count}"
        _disappoint(outcome, machine, where, message, directive.expected is not None)


def _answer(directive: tree.Query, work: Reconstruction, machine: DepthFirst, goal: Term) -> str:
    """The kernel cannot assume an equation, so an answer that leaves one is marked instead of checked."""
    open = _left_open(work, machine, goal)
    printer = _printer(work, open)
    parts: list[str] = []
    for name, variable in work.resolver.implicits.items():
        if variable.value is not None and variable.free is not None:
            parts.append(f"{name} = {printer.term(variable.value, variable.free.type)}")
    if directive.proof is not None:
        parts.append(f"{directive.proof.text} = {printer.term(machine.proof, goal)}")
    answer = "; ".join(parts) or "yes"
    if machine.unifier.pending is not None:
        return f"{answer} (unchecked: only if {_constraints(printer, machine)})"
    _define(work, tree.Name(directive.goal.start, directive.goal.end, "_", tree.NO_LEVEL, 0), machine.proof, goal)
    return answer


def _left_open(work: Reconstruction, machine: DepthFirst, goal: Term) -> list[Floating]:
    collector = Collector(False, work.budget)
    collector.visit(goal)
    collector.visit(machine.proof)
    for equation in machine.unifier.equations():
        collector.visit(equation.left)
        collector.visit(equation.right)
    return collector.found


def _printer(work: Reconstruction, open: list[Floating]) -> Printer:
    """A variable of the goal that is still open keeps its name, and no other variable gets one of those."""
    own: dict[Floating, str] = {}
    for name, variable in work.resolver.implicits.items():
        meta = None if variable.value is None else goal_in(variable.value, work.budget)
        if meta is not None and meta.lowered == meta.context.size:
            own.setdefault(meta, name)
    taken = set(work.resolver.implicits)
    for unknown in open:
        base = unknown.name if work.notation.is_implicit(unknown.name) else "X"
        unknown.name = own.get(unknown) or unused(base, taken, work.scope)
        taken.add(unknown.name)
    printer = Printer(work.scope, work.notation, work.options, EMPTY, open, _ANSWER_SIZE)
    printer.names.may_shadow = False
    return printer


def _constraints(printer: Printer, machine: DepthFirst) -> str:
    equations = machine.unifier.equations()
    return " and ".join([f"{printer.term(it.left, UNKNOWN)} = {printer.term(it.right, UNKNOWN)}" for it in equations])
