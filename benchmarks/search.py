"""The share of holes that Search closes within a second of processor time, by the size of the term that was cut out.

python -m benchmarks.search [--shared ../shared] [--seed 1] [--show open|closed]
"""

import argparse
import time
from collections import Counter
from pathlib import Path
from random import Random

from benchmarks.cuts import Cut, checked_project, random_cuts, sources
from benchmarks.generality import is_as_general
from mlctt.check.declaration import check_declaration
from mlctt.ide.holes.actions import search
from mlctt.ide.holes.modes import latest
from mlctt.ide.holes.open_hole import OpenHole
from mlctt.metatheory.claims import MODE
from mlctt.prover.shapes import Shape
from mlctt.raised.lifting import type_of
from mlctt.raised.terms import Entry
from mlctt.report.declarations import ERROR, OK, Options
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.runtime import is_compiled, never, run_deep, tune_gc

SECONDS = 1.0
SIZES = {"1": 1, "2–3": 3, "4–5": 5, "6–10": 10, "over 10": float("inf")}
ANY = "Any"
BODIES, OUTPUTS, TERMS, PATTERNS, NO_GOAL = COLUMNS = (
    "Derivation in a definition",
    "Derivation in a clause",
    "Plain term",
    "Pattern or statement",
    "No open goal",
)


def closed_by(cut: Cut) -> str | None:
    """The term, if it makes the declaration `ok` and leaves it just as general as it was before the cut.

    The time includes elaborating the declaration and checking what is found.
    """
    started = time.thread_time()
    action = search(cut.span, never, SECONDS)
    if not action.edits or time.thread_time() - started > SECONDS:
        return None
    item, term = cut.span.item, action.edits[0].text
    project = project_of(item.unit)
    scope = project.scope(item.unit, item.index, never)
    new, old = (
        check_declaration(item.unit.notation.parse(text), scope, Options(), never)
        for text in (cut.span.holding(term), item.text)
    )
    if [row.status for row in new.report.declared] != [OK]:
        return None

    def signs(family: Entry) -> list[str] | None:
        found = None if project.parsed(item).declaration.body else latest(MODE, family, item.unit, never)
        return None if found is None else found[1].signs

    types = [[type_of(symbol.entry) for _, symbol in checked.exports] for checked in (new, old)]
    pairs = zip(*types, strict=True)
    return term if all(is_as_general(a, b, signs) and is_as_general(b, a, signs) for a, b in pairs) else None


def column_of(cut: Cut) -> str:
    """A cut makes no open goal if unification puts the term back, or if no type can be inferred without it."""
    hole = OpenHole.at(cut.span, never)
    if hole is None or hole.is_solved or any(found.severity == ERROR for found in hole.report.diagnostics):
        return NO_GOAL
    clause, focus = hole.clause(), hole.focus
    is_moded = clause is not None and clause.conclusion.has_mode and clause.line_of(focus.hole).has_mode
    if not cut.in_body and (not is_moded or clause.is_in_pattern(focus.hole)):
        return PATTERNS
    return TERMS if not Shape(focus.site.type, focus.budget).indices else BODIES if cut.in_body else OUTPUTS


def measure(options: argparse.Namespace) -> None:
    tried: Counter[tuple[str, str]] = Counter()
    closed: Counter[tuple[str, str]] = Counter()
    same: Counter[str] = Counter()
    for path in sources(options.shared, options.max_lines):
        if options.only not in str(path):
            continue
        project = checked_project(path)
        random = Random(f"{options.seed} {path.relative_to(options.shared).as_posix()}")
        count = options.cuts * (10 if path.suffix == ".mlf" else 1)
        for cut in random_cuts(project, random, count, True) + random_cuts(project, random, count, False):
            if cut.size > options.max_size:
                continue
            column, term = column_of(cut), closed_by(cut)
            cells = [(next(row for row in SIZES if cut.size <= SIZES[row]), column), (ANY, column)]
            tried.update(cells)
            closed.update(cells if term is not None else [])
            same[column] += term is not None and _words(term) == _words(cut.term)
            if options.show == ("open" if term is None else "closed"):
                print(f"{cut.span.item.unit.key}: {column}: was {cut.term}, is {term}\n{cut.span.text}\n", flush=True)
    print(f"mlctt is {'compiled' if is_compiled() else 'not compiled'}\n")
    print(f"| Nodes cut | {' | '.join(COLUMNS)} |\n|{' --- |' * (len(COLUMNS) + 1)}")
    for row in [*SIZES, ANY]:
        print(f"| {row} | {' | '.join(_share(closed[row, column], tried[row, column]) for column in COLUMNS)} |")
    print(f"| As it was written | {' | '.join(_share(same[column], tried[ANY, column]) for column in COLUMNS)} |")


def _words(term: str) -> list[str]:
    return term.replace("(", " ").replace(")", " ").split()


def _share(part: int, whole: int) -> str:
    return f"{part / whole:.0%} of {whole}" if whole else "none"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--shared", type=Path, default=Path(__file__).resolve().parents[2] / "shared")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cuts", type=int, default=10, help="from bodies, and from types, of each project")
    parser.add_argument("--max-lines", type=int, default=3000, help="leave out larger projects")
    parser.add_argument("--max-size", type=float, default=float("inf"), help="leave out larger cuts")
    parser.add_argument("--only", default="", help="projects whose path contains this text")
    parser.add_argument("--show", choices=["open", "closed"], help="print each hole that ends so")
    options = parser.parse_args()
    tune_gc()
    run_deep(lambda: measure(options))


if __name__ == "__main__":
    main()
