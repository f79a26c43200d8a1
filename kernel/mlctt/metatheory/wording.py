"""Cases and assumptions in the user's names and notation."""

from typing import Final

from mlctt.metatheory.cases import Case
from mlctt.metatheory.theory import Theory
from mlctt.printing.naming import hints, unused
from mlctt.printing.printer import Printer
from mlctt.raised.lifting import family_of
from mlctt.raised.terms import (
    EMPTY,
    HOLE,
    NEVER_OCCURS,
    NOWHERE,
    UNKNOWN,
    Entry,
    Floating,
    Free,
    Lam,
    Meta,
    Pi,
    Root,
    Term,
    root,
)

SHOWN_CASES: Final = 8
_CLAUSE_SIZE: Final = 20_000


def show_binders(printer: Printer, binders: list[Pi]) -> str:
    """The printer's context has those that occur."""
    shown: list[str] = []
    for binder in binders:
        var = binder.var
        name = printer.names.of(var) if var.bit != NEVER_OCCURS else var.name or "_"
        shown.append(f"{{{printer.variable(name, var.level)} : {printer.contextual(binder.domain, var.arity)}}}")
    return f"`{' '.join(shown)}`"


def case_printer(case: Case, theory: Theory) -> Printer:
    """Names the case's variables, as `%name` prefers, or else as the constructors do."""
    scope = theory.printer(EMPTY, []).scope
    taken = {entry.var.name for entry in case.context.entries()}
    written = _written_variables(case)
    for variable in [*written, *[other for other in case.variables if other not in written]]:
        symbol = hints(scope, variable.type)
        base = variable.name
        if variable in case.blocks:
            base = base if base not in ("", "_") else "x"
        elif symbol is not None and symbol.implicit_name:
            base = symbol.implicit_name
        elif not (base[:1].isascii() and base[:1].isupper()):
            base = _initial(variable)
        variable.name = unused(base, taken, scope)
        taken.add(variable.name)
    implicit: list[Floating] = list(case.variables)
    printer = theory.printer(case.context, implicit)
    printer.size = _CLAUSE_SIZE
    printer.show_implicit = False
    return printer


def as_clause(case: Case, theory: Theory) -> str:
    """With a hole for each output. A parameter has its case in its block and not in a clause, so that is a comment."""
    printer = case_printer(case, theory)
    args = case.args.copy()
    outputs = [at for at in range(case.family.implicit, len(args)) if at not in case.positions]
    for number, position in enumerate(outputs):
        hole = Meta("out" + (str(number + 1) if len(outputs) > 1 else ""), EMPTY, UNKNOWN, HOLE, NOWHERE)
        args[position] = hole.occurrence()
    text = printer.type(root(case.family, args))
    if len(case.blocks) == 0:
        return f"- : {text}."
    return f"%% {text}, where {_parameters(case, printer)}"


def describe_inputs(cases: list[Case], clauses: list[str]) -> str:
    name = cases[0].family.name
    count = "a case" if len(cases) == 1 else f"{len(cases)} cases"
    lines = [f"`{name}` is missing {count}:", *clauses[:SHOWN_CASES]]
    if len(cases) > SHOWN_CASES:
        lines.append(f"and {len(cases) - SHOWN_CASES} more")
    return "\n".join(lines + _level_causes(cases))


def describe_outputs(cases: list[Case], theory: Theory) -> str:
    lines = [f"This pattern does not cover every output of `{cases[0].family.name}`, which may also answer:"]
    for case in cases[:SHOWN_CASES]:
        printer = case_printer(case, theory)
        text = printer.type(root(case.family, case.args))
        if all(_is_variable(case.args[position]) for position in case.positions if position >= case.family.implicit):
            printer.show_implicit = case.too_high is None and case.context.size == 0
            text = printer.type(root(case.family, case.args))
        lines.append(text + (f", where {_parameters(case, printer)}" if len(case.blocks) > 0 else ""))
    if len(cases) > SHOWN_CASES:
        lines.append(f"and {len(cases) - SHOWN_CASES} more")
    return "\n".join(lines + _level_causes(cases))


def _level_causes(cases: list[Case]) -> list[str]:
    causes: list[str] = []
    for case in cases:
        variable = case.too_high
        if variable is not None and variable.level > 0:
            level = variable.level
            causes.append(
                f"`{variable.name}` has level {level}, so it matches no term with a variable below level {level}"
            )
        elif variable is not None:
            causes.append(f"`{variable.name}` is applied to a variable of a higher level than its argument has")
        causes.extend([f"The case for a variable of level {it.level} is missing" for it in case.blocks if it.level > 0])
    return list(dict.fromkeys(causes))


def _parameters(case: Case, printer: Printer) -> str:
    return " and ".join(
        [
            f"{printer.names.of(variable)} is a parameter of the block {block.name}"
            for variable, block in case.blocks.items()
        ]
    )


def _initial(variable: Free) -> str:
    """D for a derivation, and the family's initial for a piece of syntax."""
    family = family_of(variable.type)
    conclusion = variable.type
    while isinstance(conclusion, Pi):
        conclusion = conclusion.body
    if isinstance(conclusion, Root) and len(conclusion.args) > 0:
        return "D"
    letter = "" if family is None else family.name[:1].upper()
    return letter if letter.isascii() and letter.isalpha() else "X"


def _written_variables(case: Case) -> list[Free]:
    """Those that show, from left to right. They get the plainest names."""
    found: list[Free] = []
    waiting = [case.args[at] for at in reversed(case.positions) if at >= case.family.implicit]
    while len(waiting) > 0:
        term = waiting.pop()
        if isinstance(term, Lam):
            waiting.append(term.body)
        elif isinstance(term, Root):
            head = term.head
            if isinstance(head, Free) and head not in found:
                found.append(head)
            waiting.extend(reversed(term.args[head.implicit if isinstance(head, Entry) else 0 :]))
    return found


def _is_variable(term: Term) -> bool:
    while isinstance(term, Lam):
        term = term.body
    return isinstance(term, Root) and isinstance(term.head, Free)
