"""Why a theorem is not proved. A declaration is described as it is now, which may change while its meaning stays."""

import os

from mlctt.metatheory.history.keys import Key
from mlctt.metatheory.history.status import Status
from mlctt.workspace.engine.findings import errors_of
from mlctt.workspace.engine.runs import owner_of
from mlctt.workspace.engine.units import Item, Unit

_ANONYMOUS = ("-", "_", "")


def reason_of(status: Status, family: Key, unit: Unit) -> str:
    """For a theorem about `family` in `unit`."""
    culprit = status.culprit
    if culprit is None:
        return status.reason
    item = owner_of(culprit)
    origin, name = _origin(item, culprit.name)
    flaw = flaw_of(origin) or "is not ok"
    facts = None if item.result is None else item.result.facts
    if culprit is family:
        own = "its declaration"
    elif facts is not None and facts.families == (family,):
        own = f"its clause {_place(item, unit)}" if culprit.name in _ANONYMOUS else f"its clause `{culprit.name}`"
    else:
        return f"it rests on {_named(origin, name, unit)}, which {flaw}"
    return f"{own} {flaw}" if origin is item else f"{own} rests on {_named(origin, name, unit)}, which {flaw}"


def _origin(item: Item, name: str) -> tuple[Item, str]:
    """The declaration beneath it that has a flaw of its own."""
    while flaw_of(item) == "":
        flawed = [it for it in item.lookups.values() if it is not None and _is_flawed_before(it.item, item)]
        if len(flawed) == 0:
            break
        item, name = flawed[0].item, flawed[0].name
    return item, name


def _is_flawed_before(item: Item, user: Item) -> bool:
    return item.result is not None and not item.result.is_clean() and item.precedes(user.unit.rank, user.index)


def flaw_of(item: Item) -> str:
    report = item.report
    if errors_of(report):
        return "has an error"
    return "has a hole" if len(report.goals) > 0 else ""


def _named(item: Item, name: str, unit: Unit) -> str:
    return f"the declaration {_place(item, unit)}" if name in _ANONYMOUS else f"`{name}`"


def _place(item: Item, unit: Unit) -> str:
    line = f"on line {item.unit.text.line_of(item.start) + 1}"
    return line if item.unit is unit else f"{line} of {os.path.basename(item.unit.key)}"
