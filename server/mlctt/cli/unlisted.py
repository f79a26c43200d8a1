"""Files that no `.cfg` lists fail by the hundred when checked alone, so each gets one line of the report."""

from collections.abc import Iterator
from typing import Final

from mlctt.cli.terminal import Palette, one_line, shown_path
from mlctt.report.declarations import ERROR
from mlctt.workspace.batch import FileReport
from mlctt.workspace.files.text import Encoding

_HEADLINE_WIDTH: Final = 80


def is_folded(report: FileReport) -> bool:
    return report.unlisted and report.errors > 0


def folded_blocks(reports: list[FileReport], style: Palette) -> list[Iterator[str]]:
    folded = [report for report in reports if is_folded(report)]
    return [_block(folded, style)] if folded else []


def _block(reports: list[FileReport], style: Palette) -> Iterator[str]:
    yield f"{style('yellow', 'Not listed in any .cfg')}, so checked alone, as files of a folder that you named:"
    for report in reports:
        first = next(it for it in report.diagnostics if it.severity == ERROR)
        line, column = report.text.position(first.start, Encoding.UTF32)
        place = style("bold", f"{one_line(shown_path(report.key))}:{line + 1}:{column + 1}:")
        headline = one_line(first.message.partition("\n")[0])
        if len(headline) > _HEADLINE_WIDTH:
            headline = f"{headline[:_HEADLINE_WIDTH]}..."
        more = f" (and {report.errors - 1:,} more)" if report.errors > 1 else ""
        yield f"{place} {style('red', f'error[{first.code}]:')} {headline}{more}"
    yield "Name a file to see all its errors. Leave these out with --listed-only or --exclude GLOB."
