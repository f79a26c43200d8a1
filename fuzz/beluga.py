"""Coverage-guided fuzzing of Beluga's notation: `python -m fuzz.beluga [libFuzzer's options]`."""

import sys

import atheris

with atheris.instrument_imports(include=["mlctt"]):
    from fuzz.beluga_properties import FRAGMENTS, check_edit, check_source


def text_of(data: bytes) -> str:
    """ASCII stands for itself, and each other byte for a fragment: coverage gives no hint of what a regex wants."""
    return "".join(chr(byte) if byte < 0x80 else FRAGMENTS[(byte - 0x80) % len(FRAGMENTS)] for byte in data)


def fuzz_source(data: bytes) -> None:
    """The first two bytes choose a piece to cut out, and to put back, as edits."""
    text = text_of(data[2:])
    check_source(text)
    if text:
        start = data[0] * len(text) // 256
        shorter = text[:start] + text[start + data[1] % 8 :]
        check_edit(text, shorter)
        check_edit(shorter, text)


if __name__ == "__main__":
    atheris.Setup(sys.argv, fuzz_source)
    atheris.Fuzz()
