"""Inductive, stratified and coinductive types, and abbreviations of types."""

from typing import Final

from mlctt.check.beluga.attempts import attempt, declare, give_type
from mlctt.check.beluga.group import DeclarationGroup
from mlctt.check.beluga.positivity import judge_datatypes
from mlctt.core.programs.checker import declare_datatype, declare_global
from mlctt.core.programs.terms import Datatype
from mlctt.programs.canonical import ProgramTranslator
from mlctt.programs.entries import CODATATYPE, CONSTRUCTOR, DATATYPE, OBSERVATION, TYPEDEF, ProgramEntry
from mlctt.programs.expressions import Expressions
from mlctt.programs.state import Failure, failure
from mlctt.programs.terms import ARROW, is_form, part
from mlctt.raised.terms import Entry, Lam, Pi, Term
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga

_UNSOUND: Final = "Not known to be strictly positive or stratified."


def datatypes(declaration: beluga.Datatypes, group: DeclarationGroup) -> None:
    members = declaration.members
    heads = [_datatype(member, group) for member in members]
    entries: list[Entry] = list(heads)
    for member, head in zip(members, heads, strict=True):
        group.declare(member.name, head)
    for member, head in zip(members, heads, strict=True):
        head.constructors = [_constructor(each, head, group) for each in member.constructors]
        entries.extend(head.constructors)
    for member, head in zip(members, heads, strict=True):
        for each, entry in zip(member.constructors, head.constructors, strict=True):
            group.declare(each.name, entry)
    group.settle_together(entries)
    if group.options.metatheory and all(entry.complete for entry in entries):
        judge_datatypes(members, [head.constant for head in heads if isinstance(head.constant, Datatype)], group)
    for head in heads if group.options.metatheory else []:
        head.totality = None if isinstance(head.constant, Datatype) and head.constant.is_sound else _UNSOUND


def _datatype(node: beluga.Datatype, group: DeclarationGroup) -> ProgramEntry:
    entry = ProgramEntry(node.name.text, CODATATYPE if node.keyword == "coinductive" else DATATYPE)

    def elaborate(work: Expressions) -> None:
        kind = work.types.signature(node.kind, True)
        classifier = ProgramTranslator(node.name, work.budget).program_type(kind)
        entry.constant = declare_datatype(entry.name, classifier, node.keyword, work.budget)
        give_type(entry, kind)

    group.list_row(node, entry.name, entry, not attempt(entry, node.name, elaborate, group))
    return entry


def _constructor(node: beluga.Constructor, head: ProgramEntry, group: DeclarationGroup) -> ProgramEntry:
    source = node.source
    entry = ProgramEntry(node.name.text, CONSTRUCTOR if source is None else OBSERVATION)

    def elaborate(work: Expressions) -> None:
        type = work.types.signature(
            node.type if source is None else tree.Arrow(source.start, node.end, source, node.type)
        )
        datatype = head.constant
        if not isinstance(datatype, Datatype):
            raise Failure(None)
        if (head.role == CODATATYPE) != (source is not None) or not is_form(_subject(type, source is not None), head):
            form = f"{head.name} … :: T" if head.role == CODATATYPE else f"… -> {head.name} …"
            message = f"`{entry.name}` must belong to `{head.name}`, as in `{entry.name} : {form}`"
            raise failure(node.name, "type-mismatch", message)
        declare(entry, type, datatype, node.name, work.state)

    group.list_row(node, entry.name, entry, not attempt(entry, node.name, elaborate, group))
    return entry


def _subject(type: Term, is_observation: bool) -> Term:
    while isinstance(type, Pi) or (is_form(type, ARROW) and not is_observation):
        type = type.body if isinstance(type, Pi) else part(type, 1)
    return part(type, 0) if is_observation else type


def abbreviation(declaration: beluga.Typedef, group: DeclarationGroup) -> None:
    """It is expanded wherever it is used. The kernel checks the expansion once, under the binders of its kind."""
    entry = ProgramEntry(declaration.name.text, TYPEDEF)

    def elaborate(work: Expressions) -> None:
        kind, expansion = work.types.abbreviation(declaration.kind, declaration.body)
        whole = ProgramTranslator(declaration.name, work.budget).program_type(_quantified(kind, expansion))
        entry.constant, entry.expansion = declare_global(entry.name, whole, None, work.budget), expansion
        give_type(entry, kind)

    is_sound = attempt(entry, declaration.name, elaborate, group)
    group.declare(declaration.name, entry)
    group.list_row(declaration, entry.name, entry, not is_sound)


def _quantified(kind: Term, expansion: Term) -> Term:
    if isinstance(kind, Pi) and isinstance(expansion, Lam):
        return Pi(kind.var, kind.domain, _quantified(kind.body, expansion.body))
    return expansion
