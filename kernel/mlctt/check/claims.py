"""From a directive of the metatheory to its claim. Here it is only made sure of that the claim is well formed."""

from typing import Final

from mlctt.check import orders
from mlctt.check.arguments import note_variables
from mlctt.check.binders import blocks_named, variable_name
from mlctt.check.outcome import Outcome
from mlctt.metatheory.claims import ESTABLISHES, UNIQUE_OUTPUT, Claim, Subject
from mlctt.metatheory.signs import full_signs
from mlctt.raised.lifting import family_of, type_of
from mlctt.raised.reduction import as_variable, head_normal
from mlctt.raised.terms import DefinedEntry, Entry, Pi, Root, Term, Var, bare
from mlctt.report.declarations import counted
from mlctt.signature.entries import BlockEntry
from mlctt.syntax import tree
from mlctt.syntax.notation import Parsed

_MODED: Final = ("%mode", "%unique", "%covers")
_OF_NAMES: Final = ("%freeze", "%thaw", "%subord")
_UNCHECKED: Final = ("%assert", "%prove", "%establish")
_CLAIMS: Final = frozenset([*ESTABLISHES, *_MODED, *_OF_NAMES])
# Each of their subjects is checked by itself. Of the others, a family that is listed twice counts as its last.
_REPEATABLE: Final = ("%covers", "%unique", "%subord")


def begin(parsed: Parsed) -> Claim | None:
    """The claim of a declaration that makes one, still without subjects."""
    keyword = parsed.keyword
    if parsed.misspelt in ESTABLISHES and parsed.misspelt != "%theorem":
        return Claim(parsed.misspelt, parsed.problems[0].start, parsed.problems[0].end)
    if keyword not in _CLAIMS:
        return None
    claim = Claim(keyword, parsed.keyword_start, parsed.keyword_start + len(keyword))
    claim.trusted = parsed.trusted or keyword in _UNCHECKED
    return claim


def directive(directive: tree.Metatheory, outcome: Outcome) -> None:
    claim = outcome.claim
    if claim is None:
        for call in directive.calls:
            outcome.work.resolver.reference(call.family)
        return
    note_variables(directive, outcome)
    if directive.full is not None:
        _full_mode(directive.full, directive.signs, claim, outcome)
    elif claim.keyword in _MODED:
        for call in directive.calls:
            _short_mode(call, claim, outcome)
    elif claim.keyword in _OF_NAMES:
        _families(directive.calls, claim, outcome)
    else:
        _call_patterns(directive, claim, outcome)
    if len(claim.subjects) > 1 and claim.keyword not in _REPEATABLE:
        claim.subjects = list({subject.family: subject for subject in claim.subjects}.values())


def salvage(names: list[tree.Name], outcome: Outcome) -> None:
    """Of a directive that does not parse: the families among `names`."""
    claim = outcome.claim
    if claim is None or claim.keyword == "%theorem":
        return
    seen: set[Entry] = set()
    for name in names:
        symbol = outcome.work.resolver.symbol(name.text)
        if symbol is not None and symbol.entry.is_family and symbol.entry not in seen:
            seen.add(symbol.entry)
            claim.add(symbol.entry, name.start, name.end)


def _family(name: tree.Name, outcome: Outcome) -> Entry | None:
    """A family, or a broken declaration that may have been one."""
    resolver = outcome.work.resolver
    symbol = resolver.reference(name)
    if symbol is None:
        return None
    entry = symbol.entry
    if isinstance(entry, BlockEntry) or (entry.constant is not None and not entry.is_family):
        sort = "a block" if isinstance(entry, BlockEntry) else "an object"
        outcome.refuse(name, "type-mismatch", f"`{name.text}` is {sort}, not a type family")
        return None
    if not entry.complete:
        resolver.complete = False
    return entry


def _subject(call: tree.Call, claim: Claim, outcome: Outcome) -> Subject | None:
    """Adds the subject if it can, and returns it if `call` has its arguments right."""
    name = call.family
    family = _family(name, outcome)
    if family is None:
        claim.is_stray = True
        return None
    if isinstance(family, DefinedEntry) and not (family.is_opaque and claim.keyword in _MODED):
        target = family_of(bare(family))
        instead = "" if target is None else f"; name `{target.name}` instead"
        outcome.refuse(name, "type-mismatch", f"`{name.text}` is a definition, and has no clauses of its own{instead}")
        return None
    subject = claim.add(family, name.start, name.end)
    if family.constant is None:
        return None
    needed, given = _arity(family) - family.implicit, len(call.arguments)
    if needed != given:
        outcome.refuse(call, "arity", f"`{name.text}` takes {counted(needed, 'explicit argument')}, not {given}")
        return None
    return subject


def _arity(family: Entry) -> int:
    count = 0
    kind = type_of(family)
    while isinstance(kind, Pi):
        count += 1
        kind = kind.body
    return count


def _check_variables(names: list[tree.Name], outcome: Outcome) -> None:
    """One error serves for all, since they have one cause."""
    for name in names:
        if not outcome.work.notation.is_implicit(name.text):
            outcome.refuse(name, "syntax", f"`{name.text}` must be a variable, which starts with an upper-case letter")
            return


def _check_sign(sign: str, where: tree.Node, claim: Claim, outcome: Outcome) -> None:
    if sign == UNIQUE_OUTPUT and claim.keyword != "%unique":
        outcome.refuse(where, "syntax", f"The mode `-1` belongs to %unique; in {claim.keyword}, write `-`")


def _repeated(names: list[str], outcome: Outcome) -> int:
    """The position of a name that may not stand again, or -1. Twelf minds only a repetition of the first."""
    if outcome.work.notation.has_twelf_directives:
        return names.index(names[0], 1) if len(names) > 1 and names.count(names[0]) > 1 else -1
    seen: set[str] = set()
    for position, name in enumerate(names):
        if name in seen and name not in ("", "_"):
            return position
        seen.add(name)
    return -1


def _short_mode(call: tree.Call, claim: Claim, outcome: Outcome) -> None:
    subject = _subject(call, claim, outcome)
    _check_variables(call.arguments, outcome)
    for position, sign in enumerate(call.signs):
        if sign == UNIQUE_OUTPUT:
            name = call.arguments[position]
            _check_sign(sign, tree.Node(name.start - len(sign), name.end), claim, outcome)
    again = _repeated([name.text for name in call.arguments], outcome)
    if again >= 0:
        outcome.refuse(call.arguments[again], "syntax", f"`{call.arguments[again].text}` names two arguments")
    if subject is not None:
        subject.signs = full_signs(subject.family, call.signs, outcome.work.budget)
        subject.names = [""] * subject.family.implicit + [variable_name(name) for name in call.arguments]


def _full_mode(type: tree.Pi, signs: list[tree.Name], claim: Claim, outcome: Outcome) -> None:
    work = outcome.work
    work.elaborate(type, None)
    entry = work.conclude("", type.body, False)
    for sign in signs:
        _check_sign(sign.text, sign, claim, outcome)
    names = _names_in(type.body)
    if entry.constant is None:
        claim.broken = True
        salvage(names, outcome)
        return
    bound: dict[Var | None, int] = {}
    result = type_of(entry)
    for position in range(-entry.implicit, len(signs)):
        assert isinstance(result, Pi)
        if position >= 0:
            bound[result.var] = position
        result = result.body
    result = head_normal(result, work.budget, True)
    family = result.head if isinstance(result, Root) else None
    if not isinstance(result, Root) or not isinstance(family, Entry):
        outcome.refuse(type.body, "type-mismatch", "A mode must end in a type family with its arguments")
        return
    where: tree.Node = type.body
    for name in reversed(names):
        if name.text == family.name:
            where = name
    subject = claim.add(family, where.start, where.end)
    positions = _positions(result.args, bound, family, type.body, outcome)
    subject.signs = [signs[position].text for position in positions]
    subject.names = [variable_name(type.binders[position].name) for position in positions]
    again = _repeated(subject.names, outcome)
    if again >= 0:
        outcome.refuse(type.body, "syntax", f"`{subject.names[again]}` stands for two arguments")


def _positions(
    arguments: list[Term], bound: dict[Var | None, int], family: Entry, where: tree.Node, outcome: Outcome
) -> list[int]:
    """The binder of a full mode that each argument is."""
    positions: list[int] = []
    for index, argument in enumerate(arguments):
        position = bound.get(as_variable(argument, outcome.work.budget), -1)
        if position < 0:
            which = "An implicit argument" if index < family.implicit else f"Argument {index + 1 - family.implicit}"
            message = f"{which} of `{family.name}` has no mode: each must be a variable bound as in `+{{X : A}}`"
            outcome.refuse(where, "type-mismatch", message)
            return []
        positions.append(position)
    return positions


def _names_in(term: tree.Term) -> list[tree.Name]:
    """Those of an application, among which is its head."""
    while isinstance(term, tree.Group):
        term = term.inner
    items = term.items if isinstance(term, tree.Sequence) else [term]
    return [item for item in items if isinstance(item, tree.Name)]


def _families(calls: list[tree.Call], claim: Claim, outcome: Outcome) -> None:
    """A defined family stands for the one that it unfolds to."""
    step = 2 if claim.keyword == "%subord" else 1
    for first in range(0, len(calls), step):
        names = [call.family for call in calls[first : first + step]]
        if step == 2 and outcome.work.notation.has_twelf_directives and outcome.passes_over(names, "%subord"):
            continue
        families = [_family(name, outcome) for name in names]
        for name, family in zip(names, families, strict=True):
            if family is not None and None not in families:
                claim.add(family_of(bare(family)) or family, name.start, name.end)


def _call_patterns(directive: tree.Metatheory, claim: Claim, outcome: Outcome) -> None:
    problems = outcome.work.problems
    if len(directive.blocks) > 0:
        claim.blocks = blocks_named(directive.blocks, outcome)
    claim.relation = directive.relation
    subjects = [_subject(call, claim, outcome) for call in directive.calls]
    before = len(problems)
    for call in directive.calls:
        _check_variables(call.arguments, outcome)
    if len(directive.orders) == 0 or len(problems) > before:
        return
    patterns = orders.Patterns(directive.calls, outcome)
    for order in directive.orders:
        if len(problems) == 0:
            patterns.check(order)
    if len(directive.orders) == 2 and len(problems) == 0:
        orders.check_same_shape(directive.orders[0], directive.orders[1], outcome)
    for index, subject in enumerate(subjects):
        if subject is not None and len(problems) == 0:
            subject.order = patterns.of_call(directive.orders[0], index, subject.family.implicit)
            if len(directive.orders) == 2:
                subject.bound = patterns.of_call(directive.orders[1], index, subject.family.implicit)
