"""The case of a parameter of the world. No clause can name one, so its proof is a hypothesis of the block."""

from mlctt.core.budget import Budget
from mlctt.ide.clauses.proposal import change_in, fits
from mlctt.ide.proving.site import Change
from mlctt.metatheory.blocks import Block
from mlctt.metatheory.cases import Case
from mlctt.metatheory.claims import WORLDS
from mlctt.metatheory.theory import Theory
from mlctt.metatheory.wording import as_clause
from mlctt.prover.stubs import hypothesis
from mlctt.syntax import tree
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll


def parameter_cases(cases: list[Case], theory: Theory, near: Unit, poll: Poll) -> tuple[list[Change], list[str]]:
    """A hypothesis with holes for each case whose block can take one, and a comment that states each other case."""
    added: dict[Item, str] = {}
    comments = []
    for number, case in enumerate(cases):
        item = _own_block(case, near, poll)
        binder = None if item is None else _binder(case, item, f"case{number or ''}", poll)
        if item is not None and binder is not None and fits(item, _extended(item, added.get(item, "") + binder), poll):
            added[item] = added.get(item, "") + binder
        else:
            comments.append(as_clause(case, theory))
    return [change_in(item, _end_of(item), _end_of(item), text) for item, text in added.items()], comments


def _own_block(case: Case, near: Unit, poll: Poll) -> Item | None:
    """That of the case's only parameter, unless another theorem's world has it, which would change too."""
    project = project_of(near)
    block = next(iter(case.blocks.values()))
    item = project.declaration_of(block) if len(case.blocks) == 1 else None
    for reader in [] if item is None else project.readers(block.name, poll):
        claim = project.claim(reader, poll) if reader.keyword == WORLDS else None
        if claim is not None and all(subject.family is not case.family for subject in claim.subjects):
            return None
    return item


def _binder(case: Case, item: Item, hole: str, poll: Poll) -> str | None:
    entry, notation, budget = next(iter(case.blocks.values())), item.unit.notation, Budget(poll)
    scope = project_of(item.unit).scope(item.unit, item.index, poll)
    assert entry.schema is not None
    type = hypothesis(case, Block(entry, entry.schema, budget), hole, scope, notation, budget)
    return None if type is None else f" {{_:{type}}}" if notation is tree.Notation.TWELF else f" {{_ : {type}}}"


def _extended(block: Item, binders: str) -> str:
    return block.text[: _end_of(block)] + binders + block.text[_end_of(block) :]


def _end_of(block: Item) -> int:
    return len(block.text.removesuffix(".").rstrip())
