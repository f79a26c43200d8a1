"""Families, their constants, and schemas. All are LF, and reconstructed as in the other notations."""

from mlctt.check.beluga.attempts import attempt
from mlctt.check.beluga.group import DeclarationGroup
from mlctt.check.declaration import Checked, no_more_constants, run
from mlctt.core.budget import Budget
from mlctt.core.programs.checker import declare_schema
from mlctt.programs.canonical import ProgramTranslator
from mlctt.programs.constants import classifier
from mlctt.programs.entries import FamilyEntry, SchemaEntry
from mlctt.programs.expressions import Expressions
from mlctt.programs.levels import level_of
from mlctt.programs.names import ungrouped
from mlctt.programs.schemas import as_alternative
from mlctt.programs.scopes import MEMBER
from mlctt.programs.state import failure
from mlctt.raised.terms import Entry
from mlctt.report.declarations import ERROR
from mlctt.signature.entries import BrokenEntry
from mlctt.signature.scope import Symbol
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga
from mlctt.syntax.beluga.levels import shared, writes_levels
from mlctt.syntax.beluga.notation import BELUGA_WITH_LEVELS
from mlctt.syntax.notation import Parsed


def checked(declaration: tree.Declaration, group: DeclarationGroup) -> Checked:
    """A declaration that the notations share. Its diagnostics and goals go to the group."""
    notation = group.notation
    problems: list[tree.SyntaxProblem] = []
    if isinstance(declaration, tree.Constant) and declaration.type is not None and writes_levels(declaration.type):
        notation, type = BELUGA_WITH_LEVELS, shared(declaration.type, problems)
        declaration = tree.Constant(declaration.start, declaration.end, "", declaration.name, type, None)
        if len(problems) > 0:
            declaration = tree.Unparsed(declaration.start, declaration.end, [declaration.name], None)
    result = run(Parsed(notation, declaration, problems), group.new_outcome(declaration, notation))
    group.diagnostics.extend(result.report.diagnostics)
    group.goals.extend(result.report.goals)
    group.answers.extend(result.report.answers)
    return result


def lone_constant(declaration: tree.Constant, group: DeclarationGroup) -> None:
    entry = constant(declaration, group)
    if isinstance(entry, BrokenEntry) and entry.is_clause:
        for family in () if entry.is_orphan else entry.may_belong:
            stand_in = Entry(entry.name, None, {})
            stand_in.family = family
            group.export(MEMBER, Symbol(stand_in))


def constant(declaration: tree.Constant, group: DeclarationGroup, is_closed: bool = False, owner: str = "") -> Entry:
    """A family that `is_closed` is followed by all its constants, which have it as their `owner`."""
    result = checked(declaration, group)
    entry = result.exports[0][1].entry
    has_error = result.report.declared[0].status == ERROR
    family = entry.family
    if isinstance(entry, BrokenEntry) and owner != "":
        entry.is_orphan, entry.may_belong = False, ()  # It is its owner's, which is incomplete for that.
    if family is not None and family.is_closed():
        if owner == "":
            group.refuse(declaration.name, "frozen", no_more_constants(family))
        else:
            group.refuse(declaration.name, "type-mismatch", f"The type of `{entry.name}` must end in `{owner}`")
        entry, has_error = Entry(entry.name, None, {}), True
    elif is_closed and entry.is_family:
        entry = FamilyEntry(entry)
    elif is_closed and entry.constant is not None:
        group.refuse(declaration.name, "type-mismatch", f"The kind of `{entry.name}` must end in `type`")
        entry, has_error = Entry(entry.name, None, {}), True
    group.declare(declaration.name, entry)
    group.list_row(declaration, entry.name, entry, has_error)
    return entry


def families(declaration: beluga.FamilyGroup, group: DeclarationGroup) -> None:
    heads = [constant(member.head, group, True) for member in declaration.members]
    entries = list(heads)
    for member in declaration.members:
        for each in member.constants:
            entries.append(constant(each, group, False, member.head.name.text))
            if entries[-1].constant is not None and entries[-1].family not in heads:
                message = f"The type of `{each.name.text}` must end in `{member.head.name.text}`"
                group.refuse(each.name, "type-mismatch", message)
                entries[-1].complete = False
    for head in heads:
        if isinstance(head, FamilyEntry):
            head.constants = group.scope.own_clauses.get(head, [])
    group.settle_together(entries)


def schema(declaration: beluga.Schema, group: DeclarationGroup) -> None:
    """An alternative is read as the kind that its binders make."""
    name, budget = declaration.name, Budget(group.poll)
    if any(_has_levels(each, group) for each in declaration.alternatives):
        _schema_with_levels(declaration, group)
        return
    errors = len(group.diagnostics)
    kinds = [checked(_as_family(each, name), group).exports[0][1].entry for each in declaration.alternatives]
    entry = SchemaEntry(name.text, None, [])
    if all(kind.constant is not None for kind in kinds):
        names = [[binder.name.text for binder in _fields(each)] for each in declaration.alternatives]
        entry.alternatives = [
            as_alternative(classifier(kind), names[number], budget) for number, kind in enumerate(kinds)
        ]
        _declare_schema(entry, name, budget)
        entry.complete = all(kind.complete for kind in kinds)
    group.declare(name, entry)
    group.list_row(declaration, entry.name, entry, entry.constant is None and len(group.diagnostics) > errors)


def _has_levels(node: beluga.Alternative, group: DeclarationGroup) -> bool:
    types = [binder.type for binder in node.some]
    named = [group.scope.lookup(type.text) for type in types if isinstance(type, tree.Name)]
    return writes_levels(node) or any(each is not None and isinstance(each.entry, SchemaEntry) for each in named)


def _schema_with_levels(declaration: beluga.Schema, group: DeclarationGroup) -> None:
    """Its `some` variables may be contexts, which LF does not have."""
    name = declaration.name
    entry = SchemaEntry(name.text, None, [])

    def elaborate(work: Expressions) -> None:
        alternatives = [work.types.alternative(each) for each in declaration.alternatives]
        entry.level = level_of(alternatives[0].entry())
        for node, alternative in zip(declaration.alternatives, alternatives, strict=True):
            if level_of(alternative.entry()) != entry.level:
                message = f"This has level {level_of(alternative.entry())}, and the first alternative {entry.level}"
                raise failure(node, "level", f"{message}: a schema has one level")
        entry.alternatives = alternatives
        _declare_schema(entry, name, work.budget)

    is_sound = attempt(entry, name, elaborate, group)
    if entry.constant is None:
        entry.alternatives, entry.complete = [], False
    group.declare(name, entry)
    group.list_row(declaration, entry.name, entry, not is_sound)


def _declare_schema(entry: SchemaEntry, name: tree.Name, budget: Budget) -> None:
    alternatives = [ProgramTranslator(name, budget).alternative(each, entry.level) for each in entry.alternatives]
    entry.constant = declare_schema(name.text, entry.level, alternatives, budget)


def _fields(node: beluga.Alternative) -> list[tree.Binder]:
    block = ungrouped(node.type)
    if isinstance(block, beluga.BlockType):
        return block.fields
    return [
        tree.Binder(block.start, block.end, tree.Name(block.start, block.start, "_", tree.NO_LEVEL, block.start), block)
    ]


def _as_family(node: beluga.Alternative, name: tree.Name) -> tree.Constant:
    kind: tree.Term = tree.TypeKeyword(node.end, node.end)
    for binder in reversed([*node.some, *_fields(node)]):
        kind = tree.Pi(binder.start, node.end, [binder], kind)
    return tree.Constant(node.start, node.end, "", name, kind, None)
