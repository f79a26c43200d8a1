"""Where a theorem stands in a project: what its clauses may use, where new ones go, and how they are written."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Final

from mlctt.ide.proving.broken import what_to_mend
from mlctt.ide.proving.theorem_cache import TheoremCache
from mlctt.metatheory.claims import ANY, MODE, TOTAL, WORLDS, Claim, Subject
from mlctt.prover.questions import possible_families
from mlctt.signature.scope import Entry
from mlctt.syntax.results import Kind
from mlctt.workspace.engine.overlay import Change
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.files.text import LINE_END
from mlctt.workspace.proving.judge import Setting
from mlctt.workspace.proving.style import Sample, Style, style_of
from mlctt.workspace.runtime import Poll

_SAMPLES: Final = 12
_FEW: Final = 3
_SEARCHED: Final = 300
"""How many declarations back the style is looked for."""


@dataclass(frozen=True)
class ProofSite:
    """A family of the `%total` at `directive`. `boundary` is the first directive that wants all its clauses before it.

    The scope of `setting` is that at the boundary, where the most is visible. It holds until the next change.
    Its earlier scopes are those at the declarations that are `shadowing` a lemma since the theorem was stated.
    """

    directive: Item
    setting: Setting
    last_clause: Item | None
    boundary: Item
    style: Style
    shadowing: tuple[Item, ...] = ()

    def at(self, unit: Unit, index: int, poll: Poll) -> Setting:
        """For a clause that stands just before declaration `index`."""
        scope = project_of(unit).scope(unit, index, poll)
        return replace(self.setting, scope=scope, notation=unit.notation, earlier=())

    def obstacle(self, poll: Poll) -> str:
        """What must be mended before the theorem's cases are known, if anything."""
        subject = self.setting.subject
        mode = subject if subject.signs else self.setting.theory.known(MODE, subject.family)
        return what_to_mend(subject.family, [] if mode is None else mode.signs, self.directive, poll)

    def insertion(self, clauses: list[str], at_boundary: bool = False) -> Change:
        """After the last clause and any comment on its line; or else, or `at_boundary`, before that."""
        style, last = self.style, self.last_clause
        if last is not None and not at_boundary:
            end = _after_comment(last)
            return Change(last.unit, end, end, "".join(style.gap + style.margin + clause for clause in clauses))
        return self.insertion_before(self.boundary, clauses)

    def insertion_before(self, item: Item, clauses: list[str]) -> Change:
        text = (self.style.gap + self.style.margin).join(clauses) + self.style.gap + margin_of(item)
        return Change(item.unit, item.start, item.start, text)

    def name(self, case: str, taken: set[str]) -> str:
        """For a new clause about the constructor `case`. It is added to `taken`, and shadows nothing later either."""
        unit = self.boundary.unit
        declared = project_of(unit).checker.index.declarers
        name = self.style.name(case, unit.notation, lambda name: name in taken or bool(declared.get(name)))
        taken.add(name)
        return name


def sites_of(directive: Item, poll: Poll, known: TheoremCache | None = None) -> list[ProofSite]:
    """Those of a `%total` that is checked, and has the mode and the world that it needs."""
    claim = project_of(directive.unit).claim(directive, poll) if directive.keyword == TOTAL else None
    sites = [] if claim is None else [site_of(directive, subject, poll, known) for subject in claim.subjects]
    return [site for site in sites if site is not None]


def site_of_clause(clause: Item, poll: Poll, known: TheoremCache | None = None) -> ProofSite | None:
    """That of the first `%total` after a clause, finished or not, about its family."""
    project = project_of(clause.unit)
    entries = [symbol.entry for _, symbol in project.exports(clause, poll)]
    families = [family for entry in entries for family in possible_families(entry)]
    for unit in project.files[project.files.index(clause.unit) :]:
        for item in unit.items[clause.index + 1 if unit is clause.unit else 0 :]:
            if item.keyword == TOTAL and any(family.name in item.text for family in families):
                claim = project.claim(item, poll)
                for subject in [] if claim is None else claim.subjects:
                    if subject.family in families:
                        return site_of(item, subject, poll, known)
    return None


def margin_of(item: Item) -> str:
    text = item.unit.text
    before = text.string[text.line_start(text.line_of(item.start)) : item.start]
    return before if before.isspace() else ""


def site_of(directive: Item, subject: Subject, poll: Poll, known: TheoremCache | None = None) -> ProofSite | None:
    """A `%covers`, which has a mode of its own, has a site too."""
    unit, family = directive.unit, subject.family
    project = project_of(unit)
    if subject.claim.broken or subject.claim.trusted or not project.options.metatheory:
        return None
    known = known or TheoremCache()
    theorems = known.theorems_before(directive, poll)
    about = _directives_about(family, directive, poll)
    theory = project.theory(unit, about[-1][0].index + 1, poll)
    mode = subject if subject.signs else theory.known(MODE, family)
    worlds = theory.known(WORLDS, family)
    if mode is None or worlds is None or mode.claim.broken or worlds.claim.broken:
        return None
    if mode is not subject and ANY in mode.signs:
        return None
    clauses = theory.constants(family)
    last = project.declaration_of(clauses[-1]) if clauses else None
    closing = [item for item, claim in about if claim.keyword not in (MODE, "%theorem")]
    boundary = next((item for item in closing if last is None or last.precedes(item.unit.rank, item.index)), directive)
    scope = project.scope(boundary.unit, boundary.index, poll)
    claims = [claim for _, claim in about]
    abbreviations = known.abbreviations_before(boundary, poll)
    shadowing = _shadowing(about[0][0], boundary, theorems)
    earlier = tuple(project.scope(item.unit, item.index, poll) for item in shadowing)
    notation = boundary.unit.notation
    setting = Setting(subject, theory, scope, notation, theorems, claims, abbreviations, earlier, known.catalogue)
    by_family = project.checker.index.clauses
    setting = replace(setting, family_names=lambda: [name for name in by_family if len(by_family[name]) < _FEW])
    if last is not None and last.unit.notation is not boundary.unit.notation:
        last = None
    return ProofSite(directive, setting, last, boundary, _style(family, last or boundary, theorems), shadowing)


def _shadowing(first: Item, boundary: Item, theorems: list[Entry]) -> tuple[Item, ...]:
    """Some files call every auxiliary lemma `lemma`, and put the case that needs it right after it."""
    counts = Counter(theorem.name for theorem in theorems)
    items = boundary.unit.items[first.index + 1 if first.unit is boundary.unit else 0 : boundary.index]
    declarations = (item for item in reversed(items) if item.kind is Kind.DECLARATION)
    return tuple(item for item in declarations if any(counts[name] > 1 for name in item.names))


def _directives_about(family: Entry, directive: Item, poll: Poll) -> list[tuple[Item, Claim]]:
    """Up to its `%total`, and those right after that which add to it."""
    project = project_of(directive.unit)
    declaration = project.declaration_of(family) or directive
    end = directive.index + 1
    items = directive.unit.items
    while end < len(items) and items[end].keyword in ("%reduces", "%unique"):
        end += 1
    found = []
    for unit in project.files[project.files.index(declaration.unit) : project.files.index(directive.unit) + 1]:
        start = declaration.index if unit is declaration.unit else 0
        for item in unit.items[start : end if unit is directive.unit else None]:
            if (item.kind is Kind.METATHEORY or item is declaration) and family.name in item.text:
                claim = project.claim(item, poll)
                if claim is not None and any(subject.family is family for subject in claim.subjects):
                    found.append((item, claim))
    return found


def _style(family: Entry, near: Item, theorems: list[Entry]) -> Style:
    """From the family's own clauses, and then from those of the theorems before it."""
    names = {theorem.name for theorem in theorems} | {family.name}
    items = near.unit.items
    clauses: list[tuple[str, Item]] = []
    for item in reversed(items[max(0, near.index - _SEARCHED) : near.index + 1]):
        bindings = [] if item.result is None or item.keyword else item.result.bindings
        if len(bindings) == 1 and bindings[0].family in names:
            clauses.append((bindings[0].family, item))
    clauses.sort(key=lambda clause: clause[0] != family.name)
    samples = [Sample(name, LINE_END.sub("\n", item.text), margin_of(item)) for name, item in clauses[:_SAMPLES]]
    if not clauses:
        return Style(margin=margin_of(near), indent=margin_of(near) + "   ")
    text, first = near.unit.text, clauses[0][1]
    line = text.line_of(first.start)
    is_spaced = line > 0 and not text.line(line - 1).strip()
    style = style_of(family.name, samples, "\n\n" if is_spaced else "\n")
    # A file that gives its clauses one name, whatever it is, means them to be anonymous.
    if len(clauses) > 1 and first.names == clauses[1][1].names:
        return replace(style, prefix=first.names[0], is_descriptive=False)
    return style


def _after_comment(item: Item) -> int:
    text = item.unit.text
    end = text.line_end(text.line_of(item.end))
    rest = text.string[item.end : end].strip()
    return end if rest in ("", "%") or rest.startswith(("% ", "%\t", "%%")) else item.end
