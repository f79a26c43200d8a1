"""Cases and assumptions in the user's names and notation."""

import re
from typing import Final

from mlctt.core.budget import Budget
from mlctt.inductive.cases import Case
from mlctt.inductive.inspection import argument_types, parameters, written_variables
from mlctt.inductive.matching import NearMiss
from mlctt.metatheory.theory import Theory
from mlctt.printing.naming import hints, unused
from mlctt.printing.printer import Printer
from mlctt.raised.lifting import family_of
from mlctt.raised.terms import EMPTY, NEVER_OCCURS, UNKNOWN, Floating, Free, Pi, Root, conclusion_of, root
from mlctt.report.declarations import counted

SHOWN_CASES: Final = 8
_CLAUSE_SIZE: Final = 20_000
_SHADOWED: Final = re.compile(r"%([^%\s][^%\n]*)%")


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
    written = written_variables([case.args[at] for at in case.positions if at >= case.family.implicit], Budget())
    # The first get the plainest names.
    for variable in dict.fromkeys([*case.named, *[it for it in written if isinstance(it, Free)], *case.variables]):
        symbol = hints(scope, variable.type)
        base = variable.name
        if variable in case.blocks or variable in case.named:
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
    holes = case.holes("out")
    text = printer.type(root(case.family, [holes.get(at, arg) for at, arg in enumerate(case.args)]))
    if len(case.blocks) == 0:
        return f"- : {text}."
    return f"%% {text}, where {_parameters(case, printer)}"


def describe_inputs(cases: list[Case], clauses: list[str], theory: Theory) -> str:
    """Cases that differ only in implicit arguments share one of the `clauses`."""
    name = cases[0].family.name
    count = "a case" if len(clauses) == 1 else f"{len(clauses)} cases"
    if cases[-1].cuts_list:
        count = f"at least {counted(len(clauses), 'case')}"
    return _message([f"`{name}` is missing {count}:", *_shortened(clauses), *_causes(cases, theory, "A clause")])


def describe_outputs(cases: list[Case], theory: Theory) -> str:
    answers: list[str] = []
    for case in cases:
        printer = case_printer(case, theory)
        text = printer.type(root(case.family, case.args))
        answers.append(text + (f", where {_parameters(case, printer)}" if len(case.blocks) > 0 else ""))
    heading = f"This pattern does not cover every output of `{cases[0].family.name}`, which may also answer:"
    return _message([heading, *_shortened(list(dict.fromkeys(answers))), *_causes(cases, theory, "The pattern")])


def _message(lines: list[str]) -> str:
    """No name holds a `%`, so only the printer writes `%c%`."""
    text = "\n".join(lines)
    found = _SHADOWED.search(text)
    if found is None:
        return text
    return f"{text}\n`{found[0]}` is a constant `{found[1]}` that has no name here, as when a later one shadows it"


def _shortened(lines: list[str]) -> list[str]:
    return lines if len(lines) <= SHOWN_CASES else [*lines[:SHOWN_CASES], f"and {len(lines) - SHOWN_CASES} more"]


def _causes(cases: list[Case], theory: Theory, pattern: str) -> list[str]:
    """For the cases that seem to be there already."""
    causes: list[str] = []
    for case in cases[:SHOWN_CASES]:
        printer = case_printer(case, theory)
        near_miss = case.near_miss
        if near_miss is not None:
            causes.append(_near_miss(near_miss, case, printer, pattern))
        elif case.hinges_on_implicit:
            causes.append(f"{pattern} fixes an implicit argument, and so misses {_in_full(case, printer)}")
        causes.extend([f"The case for a variable of level {it.level} is missing" for it in case.blocks if it.level > 0])
    return list(dict.fromkeys(causes))


def _near_miss(near_miss: NearMiss, case: Case, printer: Printer, pattern: str) -> str:
    name, level = near_miss.variable.name, near_miss.variable.level
    if near_miss.escapes is not None:
        bound = f"`{near_miss.escapes.name}`" if near_miss.escapes.name else "an assumption"
        return f"`{name}` is not applied to {bound}, so it matches no term that mentions it"
    if near_miss.is_applied:
        return f"`{name}` is applied to other terms than distinct bound variables, so matching cannot find it"
    if len(near_miss.equal) > 0:
        one, other = (printer.term(term, UNKNOWN) for term in near_miss.equal)
        return f"{pattern} covers {_in_full(case, printer)} only if `{one}` is `{other}`"
    if level > 0:
        return f"`{name}` has level {level}, so it matches no term with a variable below level {level}"
    return f"`{name}` is applied to a variable that has other levels than its argument"


def _in_full(case: Case, printer: Printer) -> str:
    """With the types of the arguments that have indices, which is where the implicit arguments show."""
    budget = Budget()
    shown: list[str] = []
    has_indices = False
    binders = parameters(case.family, budget)
    for position, type in enumerate(argument_types(binders, case.args, budget)):
        if position >= case.family.implicit and position in case.positions:
            ascription = "" if binders[position].domain.mask == 0 else f" : {printer.type(type)}"
            has_indices = has_indices or ascription != ""
            shown.append(f"`{printer.term(case.args[position], type)}{ascription}`")
    return ", ".join(shown) if has_indices else f"`{printer.type(root(case.family, case.args))}`"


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
    conclusion = conclusion_of(variable.type)
    if isinstance(conclusion, Root) and len(conclusion.args) > 0:
        return "D"
    letter = "" if family is None else family.name[:1].upper()
    return letter if letter.isascii() and letter.isalpha() else "X"
