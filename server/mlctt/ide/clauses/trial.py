"""Questions about a clause that is in no file yet: which case it is for, and whether its premises can run."""

from collections.abc import Iterator

from mlctt.check.analysis import Analysis
from mlctt.core.budget import Budget
from mlctt.metatheory.cases import Case
from mlctt.metatheory.claims import MODE
from mlctt.metatheory.covering import pattern_of
from mlctt.metatheory.theory import Theory
from mlctt.prover.clause import OpenClause
from mlctt.prover.induction.blocks import Layouts
from mlctt.prover.induction.copying import Copier
from mlctt.prover.induction.splits import Splits
from mlctt.prover.stubs import specificity
from mlctt.raised.lifting import type_of
from mlctt.raised.resolution import Clause
from mlctt.raised.terms import Context, Entry, Meta
from mlctt.workspace.runtime import Poll


def entry_of(analysis: Analysis) -> Entry | None:
    """The clause that it declares, if that is finished or lacks only what its holes stand for."""
    entry = next((it.entry for it in analysis.occurrences if it.binds and it.entry is not None), None)
    return entry if entry is not None and (entry.constant is not None or entry.draft is not None) else None


def covers(entry: Entry, case: Case, splits: Splits) -> bool:
    return splits.matches(pattern_of(Clause(entry, entry.draft or type_of(entry), splits.budget)), case)


def clause_in(analysis: Analysis, theory: Theory, budget: Budget) -> OpenClause:
    def signs(family: Entry) -> list[str] | None:
        mode = theory.known(MODE, family)
        return None if mode is None else mode.signs

    return OpenClause(analysis.work, signs, budget)


def count_undetermined(analysis: Analysis, theory: Theory, poll: Poll) -> int:
    """The premises that lack an input."""
    return clause_in(analysis, theory, Budget(poll)).count_undetermined()


def too_dependent(analysis: Analysis, theory: Theory, budget: Budget) -> Iterator[tuple[Meta, Context]]:
    """Each hidden index that may depend on a binder that cannot occur in it, with the binders that can.

    Reconstruction knows no subordination.
    """
    layouts = Layouts(theory, budget)
    for meta in analysis.work.telescope.implicit:
        if isinstance(meta, Meta) and (kept := layouts.strengthen(meta.context, meta.type)).size < meta.context.size:
            yield meta, kept


def says_just(analysis: Analysis, case: Case, budget: Budget) -> bool:
    """Reconstruction makes a hidden argument as general as it can, and lets it depend on every binder above it."""
    args = OpenClause(analysis.work, lambda _: None, budget).conclusion.args
    written = Copier(budget, freezes=True).terms([args[position] for position in case.positions])
    return specificity(written, budget) == specificity([case.args[position] for position in case.positions], budget)
