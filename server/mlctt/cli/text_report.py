"""The report of `mlctt check` for people: errors with excerpts, then goals, answers and values, then a summary."""

from collections import Counter
from collections.abc import Iterator
from typing import Final

from mlctt.cli.terminal import Palette, columns, one_line, printable, shown_path
from mlctt.cli.unlisted import folded_blocks, is_folded
from mlctt.report.declarations import ERROR, INCOMPLETE, NO_LEVEL, NOT_VERIFIED, OK, WARNING, Diagnostic, Goal, Related
from mlctt.report.theorems import FAILED, PROVED, STATUSES, TRUSTED
from mlctt.workspace.batch import Answered, FileReport
from mlctt.workspace.files.text import Encoding, Text

_COLOURS: Final = {ERROR: "red", WARNING: "yellow"}
_SHOWN_ELSEWHERE: Final = ("hole", NOT_VERIFIED)
_LISTED: Final = (INCOMPLETE, TRUSTED)
_LISTED_THEOREMS: Final = 10
_STATUS_COLOURS: Final = {PROVED: "green", FAILED: "red"}
_EXCERPT_LINES: Final = 4
_EXCERPT_WIDTH: Final = 110
_VALUE_WIDTH: Final = 400
_LEAD: Final = 40


def render(reports: list[FileReport], style: Palette) -> str:
    in_full = [report for report in reports if not is_folded(report)]
    blocks = [
        _diagnostic(report, diagnostic, style)
        for report in in_full
        for diagnostic in report.diagnostics
        if diagnostic.code not in _SHOWN_ELSEWHERE
    ]
    blocks += [_goal(report, goal, style) for report in in_full for goal in report.goals]
    blocks += [_answers(report, query, style) for report in in_full for query in report.queries]
    if any(value.value is not None for report in in_full for value in report.values):
        blocks.append(_values(in_full, style))
    if any(theorem.status in _LISTED for report in in_full for theorem in report.theorems):
        blocks.append(_theorems(in_full, style))
    blocks += folded_blocks(reports, style)
    return "\n\n".join("\n".join(block) for block in [*blocks, summary(reports, style)])


def render_diagnostics(found: list[tuple[FileReport, Diagnostic]], style: Palette) -> str:
    return "\n\n".join("\n".join(_diagnostic(report, diagnostic, style)) for report, diagnostic in found)


def _place(report: FileReport, offset: int, style: Palette) -> str:
    return _place_in(report.key, report.text, offset, style)


def _place_in(key: str, text: Text, offset: int, style: Palette) -> str:
    line, column = text.position(offset, Encoding.UTF32)
    return style("bold", f"{one_line(shown_path(key))}:{line + 1}:{column + 1}:")


def _diagnostic(report: FileReport, it: Diagnostic, style: Palette) -> Iterator[str]:
    colour = _COLOURS.get(it.severity, "blue")
    headline, *details = printable(it.message).split("\n")
    yield f"{_place(report, it.start, style)} {style(colour, f'{it.severity}[{it.code}]:')} {headline}"
    yield from (f"  {detail}" for detail in details)
    yield from _excerpt(report.text, it.start, it.end, colour, style)
    if it.related is not None and not _is_own_directive(report, it, it.related):
        key, text = report.file_of(it.related)
        place = _place_in(key, text, it.related.start, style)
        yield f"{place} {style('blue', 'note:')} {printable(it.related.message)}"
        yield from _excerpt(text, it.related.start, it.related.end, "blue", style)


def _is_own_directive(report: FileReport, it: Diagnostic, related: Related) -> bool:
    """An error in a directive needs no note that shows the same line again."""
    text = report.text
    on_same_line = not related.key and text.line_of(related.start) == text.line_of(it.start)
    return (
        on_same_line
        and related.start <= it.start
        and it.code != "frozen"
        and text.string.startswith("%", related.start)
    )


def _theorems(reports: list[FileReport], style: Palette) -> Iterator[str]:
    """Those that no error speaks of. One broken lemma may leave hundreds incomplete, so a few of each are enough."""
    for status in _LISTED:
        rows = [(report, it) for report in reports for it in report.theorems if it.status == status]
        for report, it in rows[:_LISTED_THEOREMS]:
            why = f"it trusts {', '.join(f'`{name}`' for name in it.trusts)}" if status == TRUSTED else it.reason
            line = one_line(f"theorem `{it.name}`: {why}")
            yield f"{_place(report, it.start, style)} {style('yellow', status)} {line}"
        if len(rows) > _LISTED_THEOREMS:
            yield f"... and {len(rows) - _LISTED_THEOREMS:,} more that are {status}, which --json lists"


def _excerpt(text: Text, start: int, end: int, colour: str, style: Palette) -> Iterator[str]:
    if not text.string:
        return
    first, last = text.line_of(start), text.line_of(max(start, end - 1))
    margin = max(len(str(last + 1)), 4)
    gutter = style("dim", f"{'':{margin}} |")
    for line in range(first, min(last + 1, first + _EXCERPT_LINES)):
        before, marked, after = _cut_line(text, line, start, end)
        if line > first:
            indent = len(marked) - len(marked.lstrip())
            before, marked = marked[:indent], marked[indent:]
        yield f"{style('dim', f'{line + 1:{margin}} |')} {before}{marked}{after}".rstrip()
        if marked or line == first:
            yield f"{gutter} {' ' * columns(before)}{style(colour, '^' * max(columns(marked), 1))}"
    if last >= first + _EXCERPT_LINES:
        yield f"{gutter} ..."


def _cut_line(text: Text, line: int, start: int, end: int) -> tuple[str, str, str]:
    """What stands before, in and after the range on this line. Of a long line, a window at the range's start."""
    line_start, line_end = text.line_start(line), text.line_end(line)
    start = min(max(start, line_start), line_end)
    left = line_start if line_end - line_start <= _EXCERPT_WIDTH else max(line_start, start - _LEAD)
    right = min(line_end, left + _EXCERPT_WIDTH)
    end = max(start, min(end, right))
    before = ("..." if left > line_start else "") + text.string[left:start]
    after = text.string[end:right] + ("..." if right < line_end else "")
    return printable(before), printable(text.string[start:end]), printable(after)


def _goal(report: FileReport, goal: Goal, style: Palette) -> Iterator[str]:
    name = printable(goal.name if goal.name == "_" else f"?{goal.name.removeprefix('?')}")
    owner = f" in {printable(goal.declaration)}" if goal.declaration else ""
    level = "" if goal.level == NO_LEVEL else f", at level {goal.level}"
    yield f"{_place(report, goal.start, style)} {style('blue', f'goal {name}')}{owner}{level}"
    yield from sequent(report, goal, style)


def sequent(report: FileReport, goal: Goal, style: Palette) -> Iterator[str]:
    for it in goal.context:
        yield printable(f"  {it.name}{f'^{it.level}' if it.level and not report.has_programs else ''} : {it.type}")
    yield style("dim", f"  {'-' * 40}")
    yield style("bold", printable(f"  {goal.type}"))
    if goal.solution is not None:
        yield printable(f"  solved: {goal.solution}")
    for constraint in goal.constraints:
        yield printable(f"  waiting: {constraint}")
    if goal.hidden:
        yield style("dim", printable(f"  out of reach at this level: {', '.join(it.name for it in goal.hidden)}"))


def _values(reports: list[FileReport], style: Palette) -> Iterator[str]:
    """A warning speaks of those that have none."""
    for report in reports:
        for it in report.values:
            if it.value is not None:
                value = it.value if len(it.value) <= _VALUE_WIDTH else f"{it.value[:_VALUE_WIDTH]}..."
                line = one_line(f"{it.name} : {it.type} = {value}")
                yield f"{_place(report, it.start, style)} {style('blue', 'value')} {line}"


def _answers(report: FileReport, query: Answered, style: Palette) -> Iterator[str]:
    yield f"{_place(report, query.start, style)} {style('blue', 'query')}"
    for answer in query.answers:
        yield from (f"  {line}" for line in printable(answer).split("\n"))


def summary(reports: list[FileReport], style: Palette) -> Iterator[str]:
    statuses = Counter(row.status for report in reports for row in report.declared)
    severities = Counter(diagnostic.severity for report in reports for diagnostic in report.diagnostics)
    holes = sum(len(report.goals) for report in reports)
    parts = [style("green", f"{statuses[OK]:,} ok")]
    if statuses[INCOMPLETE]:
        parts.append(style("yellow", f"{statuses[INCOMPLETE]:,} incomplete"))
    if statuses[ERROR]:
        parts.append(style("red", f"{statuses[ERROR]:,} wrong"))
    tallies = [(severities[ERROR], "error", "red"), (severities[WARNING], "warning", "yellow"), (holes, "hole", "blue")]
    found = ", ".join(style(colour, _count(number, noun)) for number, noun, colour in tallies if number)
    checked = f"{_count(statuses.total(), 'declaration')} in {_count(len(reports), 'file')}"
    yield f"Checked {checked}: {', '.join(parts)}." + (f" Found {found}." if found else "")
    theorems = Counter(theorem.status for report in reports for theorem in report.theorems)
    if theorems:
        counts = [style(_STATUS_COLOURS.get(it, "yellow"), f"{theorems[it]:,} {it}") for it in STATUSES if theorems[it]]
        yield f"{_count(theorems.total(), 'theorem')}: {', '.join(counts)}."
    for has_programs, noun in ((False, "metatheory directive"), (True, "totality annotation")):
        unverified = [it.unverified for it in reports if it.unverified and it.has_programs == has_programs]
        if unverified:
            claims = f"{_count(sum(unverified), noun)} in {_count(len(unverified), 'file')}"
            yield f"{style('yellow', 'Not verified:')} {claims}."


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
