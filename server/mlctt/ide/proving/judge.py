"""Checks the text of clauses that are in no file yet, as the theorem's directives will once they are."""

from collections.abc import Callable
from dataclasses import dataclass, field

from mlctt.check.declaration import check_declaration
from mlctt.core.budget import Budget
from mlctt.ide.proving.twelf import TwelfCheck
from mlctt.metatheory.claims import MODE, TOTAL, WORLDS, Claim, Subject
from mlctt.metatheory.facts import edges_of
from mlctt.metatheory.inquiry import Formula, Inquiry
from mlctt.metatheory.modes import Flow
from mlctt.metatheory.outputs import Outputs
from mlctt.metatheory.termination import Termination
from mlctt.metatheory.theory import Theory
from mlctt.metatheory.verdict import Verdict
from mlctt.metatheory.verify import verify_claim
from mlctt.metatheory.worlds import Worlds
from mlctt.printing.printer import Printer
from mlctt.prover.induction.lemmas import Catalogue
from mlctt.raised.lifting import type_of
from mlctt.raised.signature import Scope
from mlctt.raised.terms import Context, Entry, Floating
from mlctt.report.declarations import ERROR, Options
from mlctt.syntax.parser import parse
from mlctt.syntax.tree import Notation
from mlctt.workspace.runtime import Poll


@dataclass(frozen=True)
class Setting:
    """A theorem, as the `subject` of its `%total`. `theory` holds just after that directive, and `scope` where the
    clauses will stand. `theorems` are those that they may call, oldest first. `claims` are all that speak of it.
    `abbreviations` may give a name to what is shadowed. A clause that calls a lemma which has none may stand in one of
    the `earlier` scopes.
    """

    subject: Subject
    theory: Theory
    scope: Scope
    notation: Notation
    theorems: list[Entry]
    claims: list[Claim]
    abbreviations: list[Entry]
    earlier: tuple[Scope, ...] = ()
    catalogue: Catalogue = field(default_factory=Catalogue)


class Amended(Theory):
    """A theory with some clauses of one family `added`, and some `removed`."""

    def __init__(self, base: Theory, family: Entry, added: list[Entry], removed: list[Entry]) -> None:
        self._base = base
        self._family = family
        self._clauses = [entry for entry in base.constants(family) if entry not in removed] + added
        self._edges = [edge for entry in added for edge in edges_of(entry) if base.label(edge[0], edge[1]) > edge[2]]

    def constants(self, family: Entry) -> list[Entry]:
        return self._clauses if family is self._family else self._base.constants(family)

    def known(self, kind: str, family: Entry) -> Subject | None:
        return self._base.known(kind, family)

    def label(self, lower: Entry, upper: Entry) -> int:
        """The new edges all end in the theorem or in one that is mutual with it, so a path needs only one of them."""
        label = self._base.label
        by_new_edges = (max(label(lower, start), level, label(end, upper)) for start, end, level in self._edges)
        return min([label(lower, upper), *by_new_edges])

    def has_gap(self) -> bool:
        return self._base.has_gap()

    def printer(self, context: Context, implicit: list[Floating]) -> Printer:
        return self._base.printer(context, implicit)


def new_dependency(clause: Entry, own: list[Entry], theory: Theory) -> str:
    """Any family but its `own` may be frozen, and what is below that has been relied on."""
    for lower, upper, level in edges_of(clause):
        if upper not in own and theory.label(lower, upper) > level:
            return f"It would make `{upper.name}` depend on `{lower.name}`"
    return ""


class Judge:
    """`removed` are clauses that the new ones replace. `objection` tells why the last clause was refused."""

    def __init__(self, setting: Setting, poll: Poll, removed: list[Entry] | None = None) -> None:
        self.setting = setting
        self.poll = poll
        self.removed = removed or []
        self.objection = ""
        self._own = [subject.family for subject in setting.subject.claim.subjects]
        self._twelf = TwelfCheck(setting.theory, self._own, setting.theorems)

    def clause(self, text: str, scope: Scope | None = None) -> Entry | None:
        """Types, modes, worlds, termination and the coverage of outputs."""
        setting = self.setting
        parsed, scope = parse(text, setting.notation), scope or setting.scope
        checked = check_declaration(parsed, scope, Options(), self.poll)
        errors = [diagnostic.message for diagnostic in checked.report.diagnostics if diagnostic.severity == ERROR]
        entry = checked.exports[0][1].entry if len(checked.exports) == 1 else None
        if errors or entry is None or not entry.complete or entry.family is not setting.subject.family:
            self.objection = errors[0] if errors else "It is no finished clause of this theorem"
            return None
        self.objection = (
            new_dependency(entry, self._own, setting.theory)
            or self._fault(entry)
            or self._twelf.objection(entry, parsed, scope, Budget(self.poll))
        )
        return None if self.objection else entry

    def verdicts(self, clauses: list[Entry]) -> list[Verdict]:
        """Of every directive about the theorem, once it has these clauses too."""
        theory = self.amended(clauses)
        return [verify_claim(claim, theory, Budget(self.poll)) for claim in self.setting.claims]

    def amended(self, clauses: list[Entry]) -> Theory:
        return Amended(self.setting.theory, self.setting.subject.family, clauses, self.removed)

    def _fault(self, entry: Entry) -> str:
        budget = Budget(self.poll)
        theory = self.amended([entry])
        family = self.setting.subject.family
        inquiry = Inquiry(theory, family, budget)
        worlds = theory.known(WORLDS, family)
        world = [] if worlds is None else inquiry.world(worlds)
        formula = Formula(entry, type_of(entry), budget)
        termination = Termination(inquiry)
        checks: tuple[Callable[[], None], ...] = (
            lambda: Flow(inquiry, MODE, True).clause(formula),
            lambda: Worlds(inquiry, world).clause(formula),
            lambda: termination.terminates(formula, TOTAL, []),
            lambda: termination.reduces(formula, []),
            lambda: Outputs(inquiry, world).clause(formula, None),
        )
        for check in checks:
            check()
            if inquiry.verdict.faults:
                return inquiry.verdict.faults[0].message
        return "It rests on something unfinished" if inquiry.verdict.doubtful else ""
