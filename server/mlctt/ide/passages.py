"""What the editor is to show, before it is known whether that can be Markdown."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Passage:
    """A paragraph of plain text, or lines in the file's notation."""

    text: str
    is_code: bool = False


def code(*lines: str) -> Passage:
    return Passage("\n".join(lines), is_code=True)
