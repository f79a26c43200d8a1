"""A result without its terms, as nested lists: what the disk cache stores and what worker processes send."""

from typing import Any

from mlctt.report.declarations import Assumption, Declared, Diagnostic, Goal, Related, Report, ValueRow
from mlctt.report.theorems import TheoremRow
from mlctt.workspace.engine.units import Binding, Item, Result

Record = list[Any]


def encode(result: Result, with_lookups: bool = True) -> Record:
    bindings = [[binding.name, binding.family, binding.is_lf] for binding in result.bindings]
    names = list(result.lookups) if with_lookups else []
    return [names, result.searched, bindings, result.summaries, result.ran, *encode_report(result.report)]


def encode_report(report: Report) -> Record:
    return [
        [[row.start, row.end, row.name, row.status, row.implicit] for row in report.declared],
        [_encode_diagnostic(diagnostic) for diagnostic in report.diagnostics],
        [_encode_goal(goal) for goal in report.goals],
        list(report.answers),
        [
            [it.start, it.end, it.name, it.type, it.value, [_encode_goal(goal) for goal in it.goals]]
            for it in report.values
        ],
        [
            [it.start, it.end, it.name, it.status, list(it.trusts), list(it.missing), it.reason]
            for it in report.theorems
        ],
    ]


def names_looked_up(record: Record) -> list[str]:
    names: list[str] = record[0]
    return names


def has_searched(record: Record) -> bool:
    return bool(record[1])


def decode(item: Item, record: Record, lookups: dict[str, Binding | None]) -> Result:
    result = Result(item.text, decode_report(record[5:]), lookups)
    result.searched, result.summaries, result.ran = record[1], record[3], record[4]
    result.bindings = [Binding(item, name, family, is_lf, None) for name, family, is_lf in record[2]]
    return result


def decode_report(record: Record) -> Report:
    declared, diagnostics, goals, answers, values, theorems = record
    return Report(
        tuple([Declared(row[0], row[1], row[2], row[3], row[4]) for row in declared]),
        tuple([_decode_diagnostic(diagnostic) for diagnostic in diagnostics]),
        tuple([_decode_goal(goal) for goal in goals]),
        tuple(answers),
        tuple(
            [
                ValueRow(it[0], it[1], it[2], it[3], it[4], tuple([_decode_goal(goal) for goal in it[5]]))
                for it in values
            ]
        ),
        tuple([TheoremRow(it[0], it[1], it[2], it[3], tuple(it[4]), tuple(it[5]), it[6]) for it in theorems]),
    )


def _encode_diagnostic(it: Diagnostic) -> Record:
    related = None if it.related is None else [it.related.start, it.related.end, it.related.message]
    return [it.start, it.end, it.severity, it.code, it.message, related, it.level, list(it.names)]


def _decode_diagnostic(record: Record) -> Diagnostic:
    start, end, severity, code, message, related, level, names = record
    return Diagnostic(start, end, severity, code, message, related and Related(*related), level, tuple(names))


def _encode_goal(it: Goal) -> Record:
    context, hidden = _encode_context(it.context), _encode_context(it.hidden)
    constraints = list(it.constraints)
    return [it.start, it.end, it.name, it.level, it.type, context, hidden, it.solution, constraints, it.declaration]


def _decode_goal(record: Record) -> Goal:
    start, end, name, level, printed, context, hidden, solution, constraints, declaration = record
    context, hidden = _decode_context(context), _decode_context(hidden)
    return Goal(start, end, name, level, printed, context, hidden, solution, tuple(constraints), declaration)


def _encode_context(context: tuple[Assumption, ...]) -> Record:
    return [[it.name, it.level, it.type, it.reason] for it in context]


def _decode_context(record: Record) -> tuple[Assumption, ...]:
    return tuple([Assumption(*fields) for fields in record])
