"""The orders that totality annotations state, and the calls that go against them."""

from itertools import product

from mlctt.core.programs.terms import Global
from mlctt.core.totality.sizes import AT_MOST, UNRELATED
from mlctt.core.totality.termination import ARGUMENT, RecursiveCall
from mlctt.programs.entries import ProgramEntry
from mlctt.programs.terms import ARROW, CONTEXT, domain_of, is_form, is_implicit, part
from mlctt.programs.totality.measures import cycles
from mlctt.raised.terms import Pi, Term
from mlctt.syntax.beluga.tree import TotalityAnnotation

Claims = dict[Global, tuple[ProgramEntry, TotalityAnnotation | None]]


def has_order(claim: TotalityAnnotation | None) -> bool:
    return claim is not None and len(claim.order) > 0


def calls_against_orders(calls: list[RecursiveCall], claims: Claims) -> list[tuple[RecursiveCall, str]]:
    """Those that Beluga refuses, each with a message. Whether the functions end is for the kernel to say."""
    faults: list[tuple[RecursiveCall, str]] = []
    level: list[RecursiveCall] = []
    unrelated: list[RecursiveCall] = []
    for call in calls:
        (caller, mine), (callee, theirs) = claims[call.caller], claims[call.callee]
        if mine is None or theirs is None:
            continue
        orderless = [
            entry for entry, claim in ((caller, mine), (callee, theirs)) if not claim.order and not claim.is_trusted
        ]
        if orderless:
            advice = "write `/ total 1 /`, with the number of the argument that shrinks"
            faults.append((call, f"`{orderless[0].name}` names no order, so it cannot be recursive: {advice}"))
        elif not mine.is_trusted and not theirs.is_trusted and not _is_vague(caller, mine):
            pairs = list(product(_positions(caller, mine), _positions(callee, theirs)))
            if len(pairs) == 1 and _is_index_against_value(caller, pairs[0][0], callee, pairs[0][1]):
                continue
            best = max([call.compare((ARGUMENT, i), (ARGUMENT, j)) for i, j in pairs], default=UNRELATED)
            (level if best == AT_MOST else unrelated if best == UNRELATED else []).append(call)
    together = cycles(list(claims), level)
    for call in unrelated + [each for each in level if any(each.caller in c and each.callee in c for c in together)]:
        claim = claims[call.caller][1]
        order = " ".join([name.text for name in ([] if claim is None else claim.order)])
        faults.append((call, f"This call is not smaller in `{order}`, the order of `{call.caller.name}`"))
    return faults


def _is_vague(entry: ProgramEntry, claim: TotalityAnnotation) -> bool:
    """Beluga accepts nearly any call if the annotation leaves the implicit arguments out."""
    return (
        len(claim.call) > 0
        and len(claim.call) - 1 <= entry.implicit
        and any(_binds_context(type) for type in _binders(entry)[: len(claim.call) - 1] if is_implicit(type))
    )


def _is_index_against_value(caller: ProgramEntry, mine: int, callee: ProgramEntry, theirs: int) -> bool:
    """Beluga lets an induction on a meta-object call one on a value that the meta-object only indexes."""
    return isinstance(_binders(caller)[mine], Pi) and not isinstance(_binders(callee)[theirs], Pi)


def _binds_context(type: Term) -> bool:
    return isinstance(type, Pi) and is_form(domain_of(type), CONTEXT)


def _binders(entry: ProgramEntry) -> list[Term]:
    """The type before each argument."""
    found: list[Term] = []
    type = entry.type
    while isinstance(type, Pi) or is_form(type, ARROW):
        found.append(type)
        type = type.body if isinstance(type, Pi) else part(type, 1)
    return found


def _positions(entry: ProgramEntry, claim: TotalityAnnotation) -> list[int]:
    """The arguments that the order may mean. A number counts the explicit ones, from 1, and a name has its place
    among all. Beluga puts the implicit ones where it will, and an order on a context lets any argument shrink.
    """
    binders = _binders(entry)
    explicit = [position for position, type in enumerate(binders) if not is_implicit(type)]
    arguments = [name.text for name in claim.call[1:]]
    everything = list(range(len(binders)))
    countings = [everything]
    if explicit != everything[len(everything) - len(explicit) :]:
        countings += [[position for position in everything if position not in explicit] + explicit, explicit]
    positions: list[int] = []
    for name in claim.order:
        if name.text in arguments:
            place = arguments.index(name.text)
            positions.extend([listed[place] for listed in countings if place < len(listed)])
        elif name.text.isascii() and name.text.isdigit():
            positions.extend(explicit[max(int(name.text[:9]) - 1, 0) : int(name.text[:9])])
    if len(positions) == 0 or any(_binds_context(binders[position]) for position in positions):
        return everything
    if any(position not in explicit for position in positions):
        positions.extend([position for position in range(len(binders)) if position not in explicit])
    return list(dict.fromkeys(positions))
