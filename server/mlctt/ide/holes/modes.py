"""The directives about a family, found by their text, so that nothing else need be checked first."""

from collections.abc import Iterator

from mlctt.check.analysis import Analysis
from mlctt.core.budget import Budget
from mlctt.metatheory.claims import ESTABLISHES, MODE, Subject
from mlctt.prover.clause import OpenClause
from mlctt.raised.lifting import family_of
from mlctt.signature.scope import Entry
from mlctt.syntax import tree
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll


def latest(kind: str, family: Entry, near: Unit, poll: Poll) -> tuple[Item, Subject] | None:
    """The project's last sound directive that establishes `kind`. It may stand after the clauses."""
    return next((found for found in directives(kind, family, near, poll) if not found[1].claim.broken), None)


def open_clause(analysis: Analysis, unit: Unit, budget: Budget, poll: Poll) -> OpenClause | None:
    """`None` for a definition, a family or a directive."""

    def signs(family: Entry) -> list[str] | None:
        found = latest(MODE, family, unit, poll)
        return None if found is None else found[1].signs

    declaration, family = analysis.parsed.declaration, family_of(analysis.work.type)
    is_clause = isinstance(declaration, tree.Constant) and declaration.body is None and family is not None
    return OpenClause(analysis.work, signs, budget) if is_clause else None


def directives(kind: str, family: Entry, near: Unit, poll: Poll) -> Iterator[tuple[Item, Subject]]:
    """The last first, and broken ones too."""
    project = project_of(near)
    keywords = {keyword for keyword, kinds in ESTABLISHES.items() if kind in kinds}
    declaration = project.declaration_of(family)
    for unit in reversed(project.files):
        if declaration is not None and unit.rank < declaration.unit.rank:
            return
        for item in reversed(unit.items if family.name in unit.text.string else []):
            claim = project.claim(item, poll) if item.keyword in keywords and family.name in item.text else None
            if claim is not None:
                yield from ((item, subject) for subject in claim.subjects if subject.family is family)
