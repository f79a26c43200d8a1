"""What the printer writes reads back as an equal type: for generated types and objects, and for real projects."""

import json

import pytest

from mlctt.core.budget import Budget
from mlctt.core.equality import equal
from mlctt.programs.entries import CONSTRUCTOR, FUNCTION, ProgramEntry
from mlctt.programs.printer import ProgramPrinter
from mlctt.programs.scopes import ModuleScope
from mlctt.report.declarations import Options
from mlctt.syntax.beluga.scanner import split
from mlctt.workspace.runtime import run_deep
from tests.programs.boxes import SIGNATURE, Generator
from tests.programs.checking import Checked
from tests.programs.test_cases import CASES, marked_errors


def failure_to_read_back(checked, entry, unicode=False, as_declared=False):
    printer = ProgramPrinter(ModuleScope(checked.signature), Options(unicode=unicode), size=1_000_000)
    text = run_deep(lambda: printer.signature(entry) if as_declared else printer.program_type(entry.type))
    checked.errors.clear()
    checked.add(f"rec read_back : {text} = ?;")
    if checked.errors:
        return entry.name, text, checked.errors
    again = checked.signature.lookup("read_back").entry.constant
    is_equal = run_deep(lambda: equal(again.classifier, entry.constant.classifier, Budget()))
    return None if is_equal else (entry.name, text)


def failures_to_read_back(text, seen):
    """Each type is read back right after its declaration, before another can hide one of its names.

    LF's implicit arguments cannot be written. So a type that quantifies over one of them reads back only as declared.
    """
    checked, found = Checked(), []
    for chunk in split(text):
        checked.statuses.clear()
        names = list(checked.add(chunk.text).statuses)
        for name in [] if chunk.text in seen else names:
            symbol = checked.signature.lookup(name)
            entry = symbol and symbol.entry
            if isinstance(entry, ProgramEntry) and entry.role in (FUNCTION, CONSTRUCTOR):
                failure = failure_to_read_back(checked, entry)
                found.append(failure and failure_to_read_back(checked, entry, as_declared=True))
        seen.add(chunk.text)
    return found


@pytest.mark.parametrize("seed", range(80))
def test_a_generated_type_with_objects_reads_back(seed):
    text = f"rec f : {Generator(seed).type()} = ?;"
    checked = Checked(SIGNATURE + text)
    assert checked.errors == [], text
    assert failure_to_read_back(checked, checked.signature.lookup("f").entry, unicode=seed % 2 == 1) is None


def test_the_types_of_the_cases_read_back():
    accepted = [text for text in CASES.values() if not marked_errors(text)]
    seen = set()
    found = [each for text in accepted[::2] for each in failures_to_read_back(text, seen)]
    assert len(found) > 100 and [each for each in found if each] == []


def test_the_types_of_real_projects_read_back(shared):
    projects = json.loads((shared / "corpus/beluga.json").read_text(encoding="utf-8"))
    small = [each["entry"] for each in projects if each["verdict"] == "ok" and each["lines"] < 300]
    texts = [(shared / "corpus/beluga" / path).read_text(encoding="utf-8") for path in small if path.endswith(".bel")]
    found = [each for text in texts[::8] for each in failures_to_read_back(text, set())]
    assert len(found) > 100 and [each for each in found if each] == []
