"""An argument without its hat, and a contextual variable without its substitution."""

from collections.abc import Iterator

from mlctt.check.occurrences import LOCAL, UNBOUND
from mlctt.ide.fixes.slips import Remedy, Slip
from mlctt.ide.source.spans import Edit
from mlctt.printing.naming import unused
from mlctt.syntax import tree
from mlctt.syntax.tree import Name, Node


def mend_arity(slip: Slip) -> Iterator[Remedy]:
    """The error names the variables of the context. Which of the two slips it was, checking the result will tell."""
    error = slip.error
    path = slip.path(error.start, error.end)
    if error.names and slip.item.unit.notation.has_levels and len(path) > 1:
        yield from _substitutions(slip, path[-1], path[-2])
        yield from _hats(slip, path[-1], path[-2])


def _hats(slip: Slip, argument: Node, parent: Node) -> Iterator[Remedy]:
    count = len(slip.error.names)
    is_enclosed = isinstance(parent, tree.Group | tree.Closure)
    opening, closing = ("", []) if is_enclosed else ("(", [Edit(argument.end, argument.end, ")")])
    if isinstance(argument, tree.Hat):
        missing = count - len(argument.binders)
        if missing > 0:
            added = " ".join(_hat_names(slip, argument, slip.error.names[-missing:]))
            end = argument.binders[-1].end
            end = slip.item.text.index(")", end) + 1 if argument.binders[-1].type is not None else end
            yield Remedy(f"Add `{added}` to the hat", [Edit(end, end, " " + added)])
        return
    if isinstance(argument, tree.Lambda) and len(argument.binders) == count:
        yield Remedy("Turn the λ into a hat", [Edit(argument.start, argument.start + 1, opening), *closing])
    hat = " ".join(_hat_names(slip, argument, slip.error.names)) + "."
    yield Remedy(f"Add the hat `{hat}`", [Edit(argument.start, argument.start, f"{opening}{hat} "), *closing])


def _hat_names(slip: Slip, argument: Node, parameters: tuple[str, ...]) -> list[str]:
    """The names in the argument that mean nothing there are what the hat is to bind. It captures no other."""
    chopped = {error.start for error in slip.analysis.report.diagnostics if error.code == "chopped"}
    inside = [found for found in slip.analysis.occurrences if argument.start <= found.start < argument.end]
    loose = list(dict.fromkeys(it.name.text for it in inside if it.kind == UNBOUND or it.start in chopped))
    taken = {found.name.text for found in inside}
    spare = [name for name in loose if name not in parameters]
    chosen: list[str] = []
    for parameter in parameters:
        if parameter in loose and parameter not in chosen:
            chosen.append(parameter)
        elif spare:
            chosen.append(spare.pop(0))
        else:
            chosen.append(unused(parameter if parameter != "_" else "x", {*taken, *chosen}, slip.analysis.work.scope))
    return [slip.item.unit.notation.write(name) for name in chosen]


def _substitutions(slip: Slip, variable: Node, parent: Node) -> Iterator[Remedy]:
    parameters = slip.error.names
    count = len(parameters)
    if isinstance(variable, tree.Closure) and len(variable.entries) < count:
        holes = ", ".join(["?"] * (count - len(variable.entries)))
        end = variable.entries[-1].end if variable.entries else variable.end - 1
        yield Remedy("Add holes for the missing entries", [Edit(end, end, ", " * bool(variable.entries) + holes)])
    occurrence = slip.occurrence(variable.start)
    if not isinstance(variable, Name) or occurrence is None or occurrence.variable is None:
        return
    if isinstance(parent, tree.Apply) and parent.head is variable and len(parent.arguments) >= count:
        yield Remedy("Turn the arguments into a substitution", _bracketed(slip, variable, parent.arguments[:count]))
    own = occurrence.variable if occurrence.kind == LOCAL else None
    in_scope = [found.name.text for found in slip.locals_at(variable) if found.variable is not own]
    guesses = [tuple(in_scope[-count:])] if len(in_scope) >= count else []
    if set(parameters) <= set(in_scope):
        guesses.insert(0, parameters)
    for entries in [
        *(", ".join(slip.item.unit.notation.write(name) for name in it) for it in guesses),
        ", ".join("?" * count),
    ]:
        yield Remedy(f"Add the substitution `[{entries}]`", [Edit(variable.end, variable.end, f"[{entries}]")])


def _bracketed(slip: Slip, head: Node, arguments: list[tree.Term]) -> list[Edit]:
    """Comments between the arguments stay, and parentheses around an entry go."""
    edits = []
    previous = head
    for argument in arguments:
        gap = slip.item.text[previous.end : argument.start]
        edits.append(
            Edit(previous.end, argument.start, "[" + gap.lstrip(" ") if previous is head else "," + (gap or " "))
        )
        if isinstance(argument, tree.Group) and not isinstance(argument.inner, tree.Ascription):
            edits += [Edit(argument.start, argument.start + 1, ""), Edit(argument.end - 1, argument.end, "")]
        previous = argument
    return [*edits, Edit(previous.end, previous.end, "]")]
