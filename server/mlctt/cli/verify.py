"""`mlctt verify`. It rests on `core` alone, and all that it prints of the file is visible ASCII."""

import gc
import re
import sys
from json import JSONDecodeError
from typing import Final

from mlctt.cli.exits import USAGE_ERROR
from mlctt.core.clauses.certificates import Statement
from mlctt.core.errors import KernelError, LimitError
from mlctt.core.programs.terms import Global
from mlctt.core.replay.entries import Replay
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
        lines = report(reader.replay, shows_signature)
    except LimitError as error:
        return _fail(REFUSED, f"{path}: refused: {error}")
    sys.stdout.writelines(f"{line}\n" for line in lines)
    return 0


def report(replay: Replay, shows_signature: bool) -> list[str]:
    lines = [_signature_line(replay, each) for each in replay.constants if shows_signature]
    for theorem in replay.theorems:
        lines += _theorem_lines(replay, theorem)
    trusted = sum(bool(theorem.trusts) for theorem in replay.theorems)
    counts = f"{len(replay.theorems) - trusted:,} proved, {trusted:,} trusted"
    return [*lines, f"Verified. Constants: {len(replay.constants):,}. Theorems: {counts}."]


def _theorem_lines(replay: Replay, theorem: Global | Statement) -> list[str]:
    printer = Printer(replay.names)
    try:
        text = printer.constant(theorem) if isinstance(theorem, Global) else printer.statement(theorem)
    except LimitError:
        raise LimitError(f"the statement of `{theorem.name}` is too large to print") from None
    lines = (
        [f"trusted {text}", f"        trusts: {', '.join(sorted(theorem.trusts))}"]
        if theorem.trusts
        else [f"proved  {text}"]
    )
    for family, count in theorem.rests_on.items():
        if added := replay.declared(family)[count:]:
            lines.append(f"        only without the constants of `{family.name}` from `{added[0].name}` on")
    return lines


def _signature_line(replay: Replay, constant: Constant) -> str:
    try:
        return Printer(replay.names).constant(constant)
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
