"""What the editor is to show, before it is known whether that can be Markdown."""

from dataclasses import dataclass, field

from mlctt.report.figures import Figure


@dataclass(frozen=True)
class Passage:
    """A paragraph of plain text, or lines in the file's notation. Lines that draw a `figure` come with it."""

    text: str
    is_code: bool = False
    figure: Figure | None = field(default=None, compare=False)


def code(*lines: str) -> Passage:
    return Passage("\n".join(lines), is_code=True)
