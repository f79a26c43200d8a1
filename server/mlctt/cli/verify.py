"""`mlctt verify`. It rests on `core` alone, and all that it prints of the file is visible ASCII."""

import gc
import re
import sys
from collections import Counter
from json import JSONDecodeError
from typing import Final

from mlctt.cli.exits import USAGE_ERROR
from mlctt.core.errors import KernelError, LimitError
from mlctt.core.replay.development import Development
from mlctt.core.replay.reader import Reader
from mlctt.core.replay.statements import Printer
from mlctt.core.terms import Constant

REFUSED: Final = 1
_LONGEST_MESSAGE: Final = 400


def run(path: str, shows_signature: bool) -> int:
    """Standard output gets all the theorems, or nothing."""
    gc.disable()  # Every node lives to the end.
    reader = Reader()
    try:
        with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as file:
            reader.read(file)
    except OSError as error:
        return _fail(USAGE_ERROR, f"cannot read {path}: {error.strerror}")
    except Exception as error:
        return _fail(REFUSED, f"{path}:{reader.line}: refused: {_reason(error)}")
    try:
        lines = report(reader.development, shows_signature)
    except LimitError as error:
        return _fail(REFUSED, f"{path}: refused: {error}")
    sys.stdout.writelines(f"{line}\n" for line in lines)
    return 0


def report(development: Development, shows_signature: bool) -> list[str]:
    lines = [_signature_line(development, each) for each in development.constants if shows_signature]
    statuses: Counter[str] = Counter()
    for theorem in development.theorems:
        status = "trusted" if theorem.trusts else "proved"
        statuses[status] += 1
        try:
            lines.append(f"{status:7} {Printer(development.names).constant(theorem)}")
        except LimitError:
            raise LimitError(f"the statement of `{theorem.name}` is too large to print") from None
        if theorem.trusts:
            lines.append(f"        trusts: {', '.join(sorted(theorem.trusts))}")
        for family, count in theorem.rests_on.items():
            if (later := development.declared(family)[count:]) != []:
                lines.append(f"        only without the constants of `{family.name}` from `{later[0].name}` on")
    counts = f"{statuses['proved']:,} proved, {statuses['trusted']:,} trusted"
    return [*lines, f"Verified. Constants: {len(development.constants):,}. Theorems: {counts}."]


def _signature_line(development: Development, constant: Constant) -> str:
    try:
        return Printer(development.names).constant(constant)
    except LimitError:
        return f"{constant.name} is too large to print"


def _reason(error: Exception) -> str:
    if isinstance(error, (KernelError, LimitError)):
        return str(error)[:_LONGEST_MESSAGE]
    if isinstance(error, (RecursionError, MemoryError)):
        return "this line is too deep or too large"
    if isinstance(error, (JSONDecodeError, UnicodeDecodeError)):
        return "this line is not JSON in UTF-8"
    return f"this line is ill-formed ({type(error).__name__})"


def _fail(status: int, message: str) -> int:
    shown = re.sub("[^ -~]", lambda found: ascii(found[0])[1:-1], message)
    print(f"mlctt: {shown}", file=sys.stderr)
    return status
