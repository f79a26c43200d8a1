"""What the printer writes reads back as an equal type: for generated types and objects, and for real projects."""

import json

import pytest

from mlctt.core.budget import Budget
from mlctt.core.programs.equality import BranchEquations
from mlctt.core.programs.terms import ENV, NIL, PAIR, SNOC, UNIT, MetaVariable, Projection, is_form
from mlctt.core.terms import Lambda, Pi, Variable
from mlctt.programs.entries import CONSTRUCTOR, FUNCTION, ProgramEntry
from mlctt.programs.printer import ProgramPrinter
from mlctt.programs.scopes import ModuleScope
from mlctt.report.declarations import Options
from mlctt.syntax.beluga.scanner import split
from mlctt.workspace.runtime import run_deep
from tests.core.programs.building import SAME, TM, ap, box
from tests.core.programs.generating import Generator
from tests.programs.checking import Checked
from tests.programs.test_cases import CASES, marked_errors

SIGNATURE = """
LF nat : type = | z : nat | s : nat -> nat;
LF tm : type = | lam : (tm -> tm) -> tm | app : tm -> tm -> tm;
LF same : tm -> tm -> type = | alike : {M : tm} same M M;
schema ctx = tm + block (x : tm, y : tm);
"""
QUANTIFIERS = "{g : ctx} {h : ctx} {$S : $[h |- g]} {#p : #[g |- block (x : tm, y : tm)]}"


class Writer:
    """A generated type as text. A record is the list of its base and its fields, and a block variable is its name."""

    def __init__(self):
        self.count = 0

    def box(self, type):
        entries, variables = self._context(type.spine[0], ())
        return f"[{', '.join(entries)} |- {self._text(type.spine[1].body, (variables,))}]"

    def _fresh(self):
        self.count += 1
        return f"x{self.count}"

    def _context(self, psi, values):
        if not is_form(psi, SNOC):
            return ([], [""]) if is_form(psi, NIL) else ([psi.constant.name], [".."])
        entries, variables = self._context(psi.spine[0], values)
        name, type, inner = self._fresh(), psi.spine[1].body, (variables, *values)
        if not is_form(type, ENV):
            return [*entries, f"{name} : {self._text(type, inner)}"], [*variables, name]
        fields = self._context(type.spine[0], inner)[0]
        return [*entries, f"{name} : block ({', '.join(fields)})"], [*variables, _block(name, len(fields))]

    def _text(self, term, values):
        value = self._value(term, values)
        return value if isinstance(value, str) else _tuple(value)

    def _value(self, term, values):
        if isinstance(term, Pi):
            return "(tm -> tm)"
        if isinstance(term, Lambda):
            name = self._fresh()
            return f"(\\{name}. {self._text(term.body, (name, *values))})"
        if isinstance(term, Variable):
            return values[term.index]
        head, spine = term.constant, [self._value(part, values) for part in term.spine]
        if head is UNIT or head is PAIR:
            return [*spine[0], spine[1]] if spine else [""]
        if isinstance(head, Projection):
            left = spine[0][: len(spine[0]) - head.drop]
            return left if not head.is_field else f"({left[-1]} {spine[1]})" if spine[1:] else left[-1]
        if isinstance(head, MetaVariable):
            entries = ", ".join([each if isinstance(each, str) else _tuple(each) for each in spine[0] if each])
            if head.name == "#p":
                return _block("#p", 2, f"[{entries}]")
            return [f"$S[{entries}]"] if head.name == "$S" else f"{head.name}[{entries}]"
        return f"({' '.join([head.name, *spine])})"


def _block(name, length, suffix=""):
    return ["", *[f"{name}.{number}{suffix}" for number in range(1, length + 1)]]


def _tuple(fields):
    return f"<{'; '.join(fields[1:])}>"


def failure_to_read_back(checked, entry, unicode=False, as_declared=False):
    printer = ProgramPrinter(ModuleScope(checked.signature), Options(unicode=unicode), size=1_000_000)
    text = run_deep(lambda: printer.signature(entry) if as_declared else printer.program_type(entry.type))
    checked.errors.clear()
    checked.add(f"rec read_back : {text} = ?;")
    if checked.errors:
        return entry.name, text, checked.errors
    again = checked.signature.lookup("read_back").entry.constant
    is_equal = run_deep(lambda: BranchEquations(Budget()).equal(again.classifier, entry.constant.classifier))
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
    generator, writer = Generator(seed), Writer()
    metas = [f"{{{meta.name} : {writer.box(meta.classifier)}}}" for meta in generator.metas]
    type = box(generator.psi, ap(SAME, *[generator.term(generator.gamma, TM, 3) for _ in range(2)]))
    text = f"rec f : {QUANTIFIERS} {' '.join(metas)} {writer.box(type)} = ?;"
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
