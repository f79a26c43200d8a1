"""Checks the text of clauses that are in no file yet, as the theorem's directives will once they are."""

from collections.abc import Callable
from dataclasses import dataclass, field

from mlctt.check.declaration import Checked, check_declaration
from mlctt.core.budget import Budget
from mlctt.metatheory.claims import MODE, TOTAL, WORLDS, Claim, Subject
from mlctt.metatheory.clauses.modes import Flow
from mlctt.metatheory.clauses.termination import Termination
from mlctt.metatheory.clauses.worlds import Worlds
from mlctt.metatheory.coverage.outputs import Outputs
from mlctt.metatheory.formulas import Formula
from mlctt.metatheory.theory import Theory
from mlctt.metatheory.verdict import Verdict
from mlctt.metatheory.verification import Verification
from mlctt.metatheory.verify import verify_claim
from mlctt.prover.amended import Amended, new_dependency
from mlctt.prover.induction.lemmas import Catalogue
from mlctt.prover.twelf_check import TwelfCheck
from mlctt.raised.lifting import type_of
from mlctt.report.declarations import ERROR, Options
from mlctt.signature.scope import Entry, Scope
from mlctt.syntax.notation import Notation
from mlctt.workspace.runtime import Poll


@dataclass(frozen=True)
class Setting:
    """A theorem, as the `subject` of its `%total`. `theory` holds just after that directive, and `scope` where the
    clauses will stand. `theorems` are those that they may call, oldest first. `claims` are all that speak of it.
    `abbreviations` may give a name to what is shadowed. A clause that calls a lemma which has none may stand in one of
    the `earlier` scopes. `family_names` lists at least the families that have one constant, as an equality has.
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
    family_names: Callable[[], list[str]] = list


def errors_in(checked: Checked) -> list[str]:
    return [it.message for it in checked.report.diagnostics if it.severity == ERROR]


class Judge:
    """`removed` are clauses that the new ones replace. `objection` tells why the last clause was refused, of the
    `count` that were judged.
    """

    def __init__(self, setting: Setting, poll: Poll, removed: list[Entry] | None = None) -> None:
        self.setting = setting
        self.poll = poll
        self.removed = removed or []
        self.objection = ""
        self.count = 0
        self._own = [subject.family for subject in setting.subject.claim.subjects]
        self._twelf = TwelfCheck(setting.theory, self._own, setting.theorems)

    def clause(self, text: str, scope: Scope | None = None) -> Entry | None:
        """Types, modes, worlds, termination and the coverage of outputs."""
        setting = self.setting
        self.count += 1
        parsed, scope = setting.notation.parse(text), scope or setting.scope
        checked = check_declaration(parsed, scope, Options(), self.poll)
        errors = errors_in(checked)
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
        check = Verification(theory, family, budget)
        worlds = theory.known(WORLDS, family)
        world = [] if worlds is None else check.world(worlds)
        formula = Formula(entry, type_of(entry), budget)
        termination = Termination(check)
        checks: tuple[Callable[[], None], ...] = (
            lambda: Flow(check, MODE, True).clause(formula),
            lambda: Worlds(check, world).clause(formula),
            lambda: termination.terminates(formula, TOTAL, []),
            lambda: termination.reduces(formula, []),
            lambda: Outputs(check, world).clause(formula, None),
        )
        for run in checks:
            run()
            if check.verdict.faults:
                return check.verdict.faults[0].message
        return "It rests on something unfinished" if check.verdict.doubtful else ""
