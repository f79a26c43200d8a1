"""Writes a tree of splits, and what else the kernel asks of a meta-object, in the kernel's terms."""

from __future__ import annotations

from typing import final

from mlctt.core import terms as core
from mlctt.core.programs import expressions as kernel
from mlctt.core.programs.terms import MetaVariable as KernelVariable
from mlctt.core.totality.certificates import Leaf, SplitNode, Subcase, Tree
from mlctt.programs.canonical import ProgramTranslator
from mlctt.programs.entries import SchemaEntry
from mlctt.programs.inversion import is_field_of_block
from mlctt.programs.schemas import instance
from mlctt.programs.terms import (
    CONTEXT,
    PARAMETER,
    RENAMING,
    Entries,
    MetaVariable,
    inside,
    is_form,
    normal,
    schema_of,
    variable_in,
)
from mlctt.programs.totality.goals import GoalCase, SplitTree, Subject
from mlctt.programs.totality.splitting import CaseSplitter
from mlctt.programs.tree import Branch, LocalVariable
from mlctt.programs.unify import RecordUnifier
from mlctt.raised.generalise import Collector
from mlctt.raised.terms import NOWHERE, Entry, Pi, Term
from mlctt.raised.unify import SOLVED


class NoEvidence(Exception):
    """Beluga accepts something here that coverage cannot rely on."""

    def __init__(self, reason: str) -> None:
        super().__init__()
        self.reason = reason


@final
class CertificateWriter:
    def __init__(self, translator: ProgramTranslator) -> None:
        self.translator = translator
        self.budget = translator.budget
        self._binders: dict[LocalVariable, kernel.Binder] = {}

    def binder(self, local: LocalVariable) -> kernel.Binder:
        known = self.translator.nodes.get(local)
        return known if isinstance(known, kernel.Binder) else self._binders.setdefault(local, kernel.Binder(""))

    def tree(self, tree: SplitTree, branches: list[Branch], splitter: CaseSplitter) -> Tree:
        translator, subject = self.translator, tree.subject
        if tree.branch >= 0:
            translator.forget_terms()
            return Leaf(tree.branch, self._instances(tree, translator.declared[branches[tree.branch]]))
        cases: dict[object, Subcase] = {}
        for case in tree.cases:
            key = case.key
            cases[key.constant if isinstance(key, Entry) else key] = self._case(subject, case, branches, splitter)
        return SplitNode(None if subject is None else self._part(subject), cases)

    def _instances(self, leaf: SplitTree, variables: list[MetaVariable]) -> list[kernel.Instance]:
        """The type of a variable matters here only for its former and schema."""
        instances = [kernel.Instance(self.translator.closed_term(leaf.values[variable])) for variable in variables]
        for variable, written in zip(variables, instances, strict=True):
            self.justify(written, leaf.values[variable], variable.meta_type())
        return instances

    def _part(self, part: MetaVariable | LocalVariable) -> KernelVariable | kernel.Binder:
        return self.translator.variable(part) if isinstance(part, MetaVariable) else self.binder(part)

    def _case(self, subject: Subject, case: GoalCase, branches: list[Branch], splitter: CaseSplitter) -> Subcase:
        """Each step is written under those before it."""
        translator = self.translator
        translator.scope.update(case.made)
        translator.forget_terms()
        written = Subcase([], [], None, [], [], None)
        written.some = [translator.boxed(term) for term in case.some]
        written.variable = None if case.variable is None else translator.variable(case.variable)
        written.arguments = [translator.boxed(term) for term in case.arguments]
        written.parts = [self._part(part) for part in case.parts]
        before = splitter.goal.result, splitter.unifier.pending
        splitter.assume(subject, case)
        try:
            for variable, solution in case.steps:
                translator.forget_terms()
                written.steps.append(translator.solution(variable, solution))
                variable.solution = solution
            if case.tree is not None:
                written.tree = self.tree(case.tree, branches, splitter)
        finally:
            splitter.leave(subject, case, before)
        return written

    def justify(self, written: kernel.Instance, term: Term, type: Term) -> None:
        """Gives a context the alternatives of its entries."""
        schema = schema_of(type) if is_form(type, CONTEXT) else None
        if (is_form(type, PARAMETER) or is_form(type, RENAMING)) and is_field_of_block(term, self.budget):
            raise NoEvidence("a field of a block stands for a parameter")
        if isinstance(schema, SchemaEntry):
            self.translator.forget_terms()
            written.entries = self._entries(term, schema)

    def _entries(self, term: Term, schema: SchemaEntry) -> list[tuple[int, list[core.Term]]]:
        """Last first, each before those of the contexts that are given for its `some` variables."""
        psi = Entries(term, self.budget)
        base = variable_in(psi.base)
        if base is not None and not self._is_within(base.schema, schema):
            raise NoEvidence(f"a context of another schema is given for one of `{schema.name}`")
        entries: list[tuple[int, list[core.Term]]] = []
        for drop in range(len(psi.entries)):
            number, some = self._alternative(psi, drop, schema)
            entries.append((number, [self.translator.boxed(each) for each in some]))
            type = schema.alternatives[number].type
            for each in some:
                assert isinstance(type, Pi)
                inner, type = schema_of(type.domain) if is_form(type.domain, CONTEXT) else None, type.body
                entries.extend(self._entries(each, inner) if isinstance(inner, SchemaEntry) else [])
        return entries

    def _is_within(self, own: Entry | None, schema: SchemaEntry) -> bool:
        if own is schema or not isinstance(own, SchemaEntry):
            return own is schema
        unifier = RecordUnifier(self.budget, None)
        return all(
            any(mine.some == other.some and unifier.unify(mine.type, other.type) for other in schema.alternatives)
            for mine in own.alternatives
        )

    def _alternative(self, psi: Entries, drop: int, schema: SchemaEntry) -> tuple[int, list[Term]]:
        for number, alternative in enumerate(schema.alternatives):
            unifier = RecordUnifier(self.budget, None)
            some: list[Term] = []
            type = instance(alternative, psi.prefixes[drop + 1], unifier, NOWHERE, some)
            if unifier.decide(type, inside(psi.entries[drop], self.budget)) == SOLVED:
                collector = Collector(False, self.budget)
                for term in some:
                    collector.visit(term)
                if all(isinstance(each, MetaVariable) and each.rigid for each in collector.found):
                    return number, [normal(term, self.budget) for term in some]
        raise NoEvidence(f"an entry of a context has no value for a `some` variable of `{schema.name}`")
