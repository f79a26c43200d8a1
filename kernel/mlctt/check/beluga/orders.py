"""The orders that totality annotations state, and the calls that go against them."""

from itertools import product
from typing import final

from mlctt.check.beluga.hypotheses import Hypotheses
from mlctt.core import terms as core
from mlctt.core.budget import Budget
from mlctt.core.programs.sizes import AT_MOST, LESS, UNRELATED
from mlctt.core.programs.termination import ARGUMENT, RecursiveCall
from mlctt.core.programs.terms import Global
from mlctt.programs.entries import ProgramEntry
from mlctt.programs.levels import shape
from mlctt.programs.terms import ARROW, CONTEXT, RENAMING, SUBSTITUTION, Entries, domain_of, is_form, is_implicit, part
from mlctt.programs.totality.measures import cycles
from mlctt.programs.tree import Expression, Use
from mlctt.raised.terms import Head, Pi, Root, Term
from mlctt.syntax.beluga.tree import TotalityAnnotation


def has_order(claim: TotalityAnnotation | None) -> bool:
    return claim is not None and len(claim.order) > 0


@final
class StatedOrders:
    """Those of one group. They only decide what is an error: whether the functions end is for the kernel to say."""

    def __init__(self, claims: dict[Global, tuple[ProgramEntry, TotalityAnnotation | None]]) -> None:
        self.claims = claims
        self.positions = {function: _positions(entry, claim) for function, (entry, claim) in claims.items()}
        self.allowed: set[core.Term] = set()
        self.splitting: set[Global] = set()

    def read(self, function: Global, body: Expression, calls: dict[core.Term, Use], budget: Budget) -> None:
        entry, claim = self.claims[function]
        if has_order(claim):
            positions = {self.claims[each][0]: own for each, own in self.positions.items()}
            hypotheses = Hypotheses(entry, body, positions, budget)
            self.allowed.update([call for call, use in calls.items() if use in hypotheses.allowed])
            if hypotheses.has_split:
                self.splitting.add(function)

    def calls_against(self, calls: list[RecursiveCall]) -> list[tuple[RecursiveCall, str]]:
        """Those that Beluga refuses, unless they are smaller in an argument that is explicit or taken apart."""
        faults: list[tuple[RecursiveCall, str]] = []
        level: list[RecursiveCall] = []
        unrelated: list[RecursiveCall] = []
        for call in calls:
            (caller, mine), (callee, theirs) = self.claims[call.caller], self.claims[call.callee]
            if mine is None or theirs is None:
                continue
            orderless = [
                entry for entry, claim in ((caller, mine), (callee, theirs)) if not claim.order and not claim.is_trusted
            ]
            if orderless:
                advice = "write `/ total 1 /`, with the number of the argument that shrinks"
                faults.append((call, f"`{orderless[0].name}` names no order, so it cannot be recursive: {advice}"))
            elif not mine.is_trusted and not theirs.is_trusted and call.use not in self.allowed:
                pairs = product(
                    _counted(caller, self.positions[call.caller]), _counted(callee, self.positions[call.callee])
                )
                best = max([call.compare((ARGUMENT, i), (ARGUMENT, j)) for i, j in pairs], default=UNRELATED)
                if best == LESS and self._is_on_index(call.caller):
                    faults.append((call, self._miscount(call)))
                (level if best == AT_MOST else unrelated if best == UNRELATED else []).append(call)
        together = cycles(list(self.claims), level)
        for call in unrelated + [it for it in level if any(it.caller in c and it.callee in c for c in together)]:
            is_miscounted = self._is_on_index(call.caller)
            message = f"This call is not smaller in `{self._text(call.caller)}`, the order of `{call.caller.name}`"
            faults.append((call, f"{message}. {self._miscount(call)}" if is_miscounted else message))
        return faults

    def _text(self, function: Global) -> str:
        claim = self.claims[function][1]
        return " ".join([name.text for name in ([] if claim is None else claim.order)])

    def _is_on_index(self, function: Global) -> bool:
        """The order names one implicit term, which no `case` takes apart. Most likely a `_` is missing."""
        positions = self.positions[function]
        if len(positions) != 1 or function in self.splitting:
            return False
        binder = _binders(self.claims[function][0])[positions[0]]
        return isinstance(binder, Pi) and is_implicit(binder) and not is_form(domain_of(binder), CONTEXT)

    def _miscount(self, call: RecursiveCall) -> str:
        entry = self.claims[call.caller][0]
        binder = _binders(entry)[self.positions[call.caller][0]]
        name = binder.var.name if isinstance(binder, Pi) else "_"
        return (
            f"`{self._text(call.caller)}` stands for the implicit argument `{name}`, which no `case` takes apart. "
            f"The annotation counts implicit arguments too, and `{entry.name}` has {entry.implicit}"
        )


def measured_positions(entry: ProgramEntry, claim: TotalityAnnotation | None) -> list[int]:
    """Those that the claim's order names. Without a claim, any explicit argument may be the one that shrinks."""
    explicit = [position for position, type in enumerate(_binders(entry)) if not is_implicit(type)]
    return explicit if claim is None else _positions(entry, claim)


def is_idle(entry: ProgramEntry, claim: TotalityAnnotation | None) -> bool:
    """The order names only implicit contexts. Beluga then allows any call inside a `case`, and the kernel decides."""
    named = [_binders(entry)[position] for position in _positions(entry, claim)] if has_order(claim) else []
    return len(named) > 0 and all(
        isinstance(each, Pi) and is_implicit(each) and is_form(domain_of(each), CONTEXT) for each in named
    )


def _binders(entry: ProgramEntry) -> list[Term]:
    """The type before each argument."""
    found: list[Term] = []
    type = entry.type
    while isinstance(type, Pi) or is_form(type, ARROW):
        found.append(type)
        type = type.body if isinstance(type, Pi) else part(type, 1)
    return found


def _counted(entry: ProgramEntry, positions: list[int]) -> list[int]:
    """As the kernel counts them. To it a substitution has no size, but the context variable that it is for has."""
    binders, counted, contexts = _binders(entry), list[int](), list[Head]()
    for position, type in enumerate(binders):
        domain = domain_of(type) if isinstance(type, Pi) else part(type, 0)
        is_substitution = is_form(domain, SUBSTITUTION) or is_form(domain, RENAMING)
        counted.extend([] if is_substitution and isinstance(type, Pi) else [position])
        if is_substitution and position in positions:
            base = Entries(part(shape(part(domain, 1)), 0), Budget()).base
            contexts.extend([base.head] if isinstance(base, Root) else [])
    named = [
        at for at, type in enumerate(binders) if at in positions or (isinstance(type, Pi) and type.var in contexts)
    ]
    return [number for number, position in enumerate(counted) if position in named]


def _positions(entry: ProgramEntry, claim: TotalityAnnotation | None) -> list[int]:
    """The arguments that the order means. A number counts the explicit ones, from 1. A name has its place among all."""
    if claim is None:
        return []
    binders = _binders(entry)
    explicit = [position for position, type in enumerate(binders) if not is_implicit(type)]
    arguments = [name.text for name in claim.call[1:]]
    everything = list(range(len(binders)))
    positions: list[int] = []
    for name in claim.order:
        if name.text in arguments:
            place = arguments.index(name.text)
            positions.extend(everything[place : place + 1])
        elif name.text.isascii() and name.text.isdigit():
            positions.extend(explicit[max(int(name.text[:9]) - 1, 0) : int(name.text[:9])])
    return positions or everything
