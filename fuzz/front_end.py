"""Coverage-guided fuzzing: `python -m fuzz.front_end {mlf,twelf,cfg} [libFuzzer's options]`."""

import sys
from functools import partial

import atheris

# The loops over the tables take the same branches on any input, so tracing them would only cost time.
with atheris.instrument_imports(include=["mlctt"], exclude=["mlctt.syntax.lalr.tables"]):
    from fuzz.properties import FRAGMENTS, check_config, check_edit, check_source
    from mlctt.syntax.notation import Notation
    from mlctt.syntax.notations import MLF, NOTATIONS, TWELF


def text_of(data: bytes) -> str:
    """ASCII stands for itself, and each other byte for a fragment: coverage gives no hint of what a regex wants."""
    return "".join(chr(byte) if byte < 0x80 else FRAGMENTS[(byte - 0x80) % len(FRAGMENTS)] for byte in data)


def fuzz_source(notation: Notation, data: bytes) -> None:
    """The first two bytes choose a piece to cut out, and to put back, as edits."""
    text = text_of(data[2:])
    check_source(text, notation)
    if text:
        start = data[0] * len(text) // 256
        shorter = text[:start] + text[start + data[1] % 8 :]
        check_edit(text, shorter, notation)
        check_edit(shorter, text, notation)


def main() -> None:
    targets = {
        "mlf": partial(fuzz_source, MLF),
        "twelf": partial(fuzz_source, TWELF),
        "cfg": check_config,
    }
    if len(sys.argv) < 2 or sys.argv[1] not in targets:
        sys.exit(__doc__)
    for notation in NOTATIONS:
        notation.prepare()
    atheris.Setup([sys.argv[0], *sys.argv[2:]], targets[sys.argv[1]])
    atheris.Fuzz()


if __name__ == "__main__":
    main()
