"""Reconstruction of substitutions: the written ones, level by level, and the identity on what is in view."""

from typing import final

from mlctt.core.budget import Budget
from mlctt.programs.contexts import Contexts
from mlctt.programs.frames import Binders
from mlctt.programs.inversion import Inverse
from mlctt.programs.levels import (
    Layer,
    Place,
    View,
    context_level,
    layer_at,
    layers_of,
    level_of,
    shape,
    variable_level,
)
from mlctt.programs.names import ungrouped
from mlctt.programs.reading import chopped, context_cause
from mlctt.programs.state import Failure, TypeEquation, failure
from mlctt.programs.terms import (
    ENV,
    ENVIRONMENT,
    NAMED,
    NIL,
    SNOC,
    STACK,
    UNIT,
    Entries,
    MetaVariable,
    field,
    is_form,
    level,
    pair,
    part,
    rest,
    snoc,
    type_of_path,
    variable_in,
)
from mlctt.raised.reduction import apply, force
from mlctt.raised.terms import LEVELS, UNKNOWN, Term, root
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga


@final
class _Part:
    """The `entries` for one level. What they leave is for the `head`, a context or substitution variable, or `dots`."""

    def __init__(self, head: tree.Term | None, dots: tree.Node | None, entries: list[tree.Term]) -> None:
        self.head = head
        self.dots = dots
        self.entries = entries
        self.record: Term | None = None  # This level of a substitution variable that has several, and its context.
        self.context: Term = NIL


class Substitutions(Contexts):
    def substitution(self, node: beluga.Elements, binders: Binders, phi: Term, refines: bool) -> Term:
        """Ψ ⊢ σ ⇐ Φ. Only a pattern for a whole substitution `refines` Φ. That for a stack lists its levels."""
        for item in node.items:
            if item.name is not None:
                raise failure(item, "syntax", "The entries of a substitution have no types")
        entries = [item.term for item in node.items]
        phi = force(phi, self.budget)
        if not is_form(phi, STACK):
            head = entries.pop(0) if node.dots is None and entries and self._is_head(entries[0], binders) else None
            return self._one_level(node, _Part(head, node.dots, entries), binders, phi, -1, refines)
        parts = self._parts(node, entries, binders, phi)
        records: list[Term] = [UNIT for _ in parts]
        for number in range(len(parts) - 1, -1, -1):
            own = layer_at(phi, root(LEVELS, records.copy()), number, self.budget)
            records[number] = self._one_level(node, parts[number], binders, own, number, refines)
        return root(LEVELS, records)

    def identity(self, where: tree.Node, binders: Binders, phi: Term, is_whole: bool) -> Term | None:
        """On each level of Φ that is not empty. If it `is_whole`, nothing else may be in view."""
        budget = self.budget
        view, phi = View(binders.psi, budget), force(phi, budget)
        height = len(layers_of(phi))
        own = -1 if height > 0 else context_level(phi, budget)
        records: list[Term] = [UNIT for _ in range(max(height, own + 1, len(view.layers)))]
        for number in range(len(records) - 1, -1, -1):
            layer = view.at(number)
            wanted = phi if number == own else NIL
            if number < height:
                wanted = layer_at(phi, root(LEVELS, records[:height]), number, budget)
            record = (
                self._passed(where, layer, len(layer.places), binders, wanted)
                if is_whole or wanted is not NIL
                else UNIT
            )
            if record is None:
                return None
            records[number] = record
        return records[own] if height == 0 else root(LEVELS, records[:height])

    def context_of(self, node: beluga.Elements | None, binders: Binders, has_one_level: bool) -> Term | None:
        """The context for which a substitution of variables is the identity. With none, that of what is in view."""
        view = View(binders.psi, self.budget)
        kept = view.layers
        if node is not None:
            kept = [each.keeping(node.dots is not None, []) for each in view.layers]
            if not all(self._keep(item.term, binders, view, kept) for item in node.items):
                return None
        if has_one_level:
            kept = [each for each in kept if not each.is_empty()][:1] or kept[:1]
        phi = Inverse(self.unknowns, None).subcontext(binders.psi, kept)[0]
        return None if phi is UNKNOWN else phi

    def _keep(self, node: tree.Term, binders: Binders, view: View, kept: list[Layer]) -> bool:
        variable, path = self.context_variable(node, binders), self.bound_path(node, binders)
        type = None if path is None else type_of_path(path, binders.psi, self.budget)
        number = variable_level(variable) if variable is not None else -1 if type is None else level_of(type)
        if not 0 <= number < len(kept):
            return False
        if variable is not None:
            count = len(Entries(variable.occurrence(), self.budget).entries)
            kept[number] = view.at(number).keeping(True, view.at(number).places[:count])
        elif path is not None and type is not None:
            kept[number].places.append(Place(self._label(node, binders), path, type))
        return True

    def bound_path(self, node: tree.Term, binders: Binders) -> Term | None:
        """The variable of LF, or the field of one, that this names."""
        node = ungrouped(node)
        name = node.term if isinstance(node, beluga.FieldSelection) else node
        binder, drop = binders.find(name.text) if isinstance(name, tree.Name) else (None, 0)
        path = None if binder is None else binder.own_path(drop, self.budget)
        if path is None or not isinstance(node, beluga.FieldSelection):
            return path
        position = position_of(node.field, type_of_path(path, binders.psi, self.budget) or UNKNOWN, self.budget)
        return path if position < 0 else field(path, position, self.budget)

    def _is_head(self, node: tree.Term, binders: Binders) -> bool:
        return is_record(node) or self.context_variable(node, binders) is not None

    def _parts(self, node: beluga.Elements, entries: list[tree.Term], binders: Binders, phi: Term) -> list[_Part]:
        """From the right, each level takes as many entries as it has; or if that is not known, those of its level."""
        whole = self._stack_variable(entries[0], binders) if node.dots is None and len(entries) > 0 else None
        entries = entries if whole is None else entries[1:]
        parts: list[_Part] = []
        for number, each in enumerate(layers_of(phi)):
            listed = Entries(shape(each), self.budget)
            base = variable_in(listed.base)
            is_open = base is not None and not base.rigid
            taken: list[tree.Term] = []
            while len(entries) > 0 and not self._is_head(entries[-1], binders):
                if len(taken) >= len(listed.entries) and not (is_open and self._level(entries[-1], binders) <= number):
                    break
                taken.append(entries.pop())
            has_room = base is not None or len(taken) < len(listed.entries)
            own = self._level(entries[-1], binders) if len(entries) > 0 and self._is_head(entries[-1], binders) else -2
            head = entries.pop() if own == number or (own == -1 and has_room) else None
            parts.append(_Part(head, node.dots if head is None and has_room else None, taken[::-1]))
            if whole is not None and head is None and number < len(layers_of(whole[1])):
                parts[-1].record = level(whole[0], number, len(layers_of(whole[1])), self.budget)
                parts[-1].context = layer_at(whole[1], whole[0], number, self.budget)
        if len(entries) > 0:
            raise self._wrong_domain(node, binders, phi, "has too many entries")
        return parts

    def _stack_variable(self, node: tree.Term, binders: Binders) -> tuple[Term, Term] | None:
        """A substitution variable that is known to replace a stack, and that stack."""
        variable = self._record_variable(node)
        if variable is None or not is_form(force(part(variable.type, 0), self.budget), STACK):
            return None
        phi = self.unknowns.context("", None, node).occurrence()
        return self.check(node, binders, root(ENV, [phi])), force(phi, self.budget)

    def _record_variable(self, node: tree.Term) -> MetaVariable | None:
        node = ungrouped(node)
        name = node.head if isinstance(node, beluga.Substituted) else node
        return self.lookup(name) if isinstance(name, tree.Name) and is_record(name) else None

    def _level(self, node: tree.Term, binders: Binders) -> int:
        """That of an item of a substitution, as far as it shows. Negative for a head that could have any."""
        variable = self.context_variable(node, binders)
        if variable is not None:
            return variable_level(variable)
        if is_record(node):
            variable = self._record_variable(node)
            phi = NIL if variable is None else force(part(variable.type, 0), self.budget)
            return -1 if phi is NIL else context_level(phi, self.budget)
        path = self.bound_path(node, binders)
        type = None if path is None else type_of_path(path, binders.psi, self.budget)
        return int(isinstance(ungrouped(node), beluga.Box)) if type is None else level_of(type)

    def _one_level(
        self, node: beluga.Elements, given: _Part, binders: Binders, phi: Term, number: int, refines: bool
    ) -> Term:
        """For the level of a stack with this number, or if that is negative, for a context that is no stack."""
        budget = self.budget
        types: list[Term] = []
        whole = phi
        for entry in reversed(given.entries):
            phi = force(phi, budget)
            if not is_form(phi, SNOC):
                before = self.unknowns.context("", None, node).occurrence()
                longer = snoc(before, self._label(entry, binders), self.unknown_type(before, node))
                if not self.is_context(node, longer, phi, refines):
                    raise self._wrong_domain(node, binders, whole, "has too many entries")
                phi = longer
            types.append(part(phi, 1))
            phi = part(phi, 0)
        variable = None if given.head is None else self.context_variable(given.head, binders)
        if given.head is not None and variable is not None:
            sigma = self._of_variable(given.head, variable, binders, phi)
        elif given.head is not None and force(phi, budget) is NIL and number >= 0 and self._is_empty(given.head):
            sigma = UNIT
        elif given.head is not None:
            sigma = self.check(given.head, binders, root(ENV, [phi]))
        elif given.record is not None and self.is_context(node, given.context, phi, refines):
            sigma = given.record
        elif given.dots is not None and number < 0 and self.is_plain(binders):
            sigma = self._weakening(given.dots, binders, phi, refines)
        elif given.dots is not None:
            sigma = self._in_view(
                given.dots, "..", context_level(whole, budget) if number < 0 else number, -1, binders, phi
            )
        elif self.is_context(node, NIL, phi, refines):
            sigma = UNIT
        else:
            is_open = not is_form(force(phi, budget), SNOC)
            raise self._wrong_domain(node, binders, whole, "must start with `..`" if is_open else "has too few entries")
        for entry in given.entries:
            sigma = pair(sigma, self.check(entry, binders, apply(types.pop(), [sigma], budget)), budget)
        return sigma

    def _is_empty(self, head: tree.Term) -> bool:
        variable = self._record_variable(head)
        return variable is not None and force(part(variable.type, 0), self.budget) is NIL

    def _of_variable(self, node: tree.Term, variable: MetaVariable, binders: Binders, phi: Term) -> Term:
        """A context variable as an entry is its identity."""
        name, own = ungrouped(node), variable.occurrence()
        assert isinstance(name, tree.Name)
        self.state.note(name, variable)
        count = len(Entries(own, self.budget).entries)
        is_empty = force(own, self.budget) is NIL
        record = UNIT if is_empty else self._in_view(name, name.text, variable_level(variable), count, binders, own)
        if not self.is_context(name, own, phi, False):
            raise self.state.context_mismatch(name, f"The identity on `{name.text}` is for another context", own, phi)
        return record

    def _in_view(self, where: tree.Node, name: str, number: int, count: int, binders: Binders, phi: Term) -> Term:
        """The base of one level with `count` entries; if that is negative, with as many as Φ has."""
        view = View(binders.psi, self.budget)
        layer = view.at(number)
        count = len(Entries(phi, self.budget).entries) if count < 0 else count
        record = None if count > len(layer.places) else self._passed(where, layer, count, binders, phi)
        if record is not None:
            return record
        if number < binders.floor_since(None):
            raise chopped(where, f"`{name}`", number, binders.floor_since(None))
        shown = self.state.printer().context_text(binders.psi)
        needed = self.state.printer().hat_context(binders.psi, phi)
        message = f"`{name}` would have to stand for [{needed}], but no level of [{shown}] starts with that"
        raise failure(where, "type-mismatch", message)

    def _passed(self, where: tree.Node, layer: Layer, count: int, binders: Binders, phi: Term) -> Term | None:
        """The record of the base and the first `count` places, if that is one of Φ."""
        budget = self.budget
        wanted = Entries(phi, budget)
        extra = count - len(wanted.entries)
        if extra < 0:
            return None
        first = layer.keeping(True, layer.places[:extra])
        prefix, record = Inverse(self.unknowns, None).subcontext(binders.psi, [first])
        if prefix is UNKNOWN or not self.is_context(where, prefix, wanted.base, False):
            return None
        for position, place in enumerate(layer.places[extra:count]):
            found = type_of_path(place.path, binders.psi, budget) or UNKNOWN
            expected = apply(wanted.entries[-1 - position], [record], budget)
            if not self.state.attempt(TypeEquation(where, binders.psi, found, expected), found, expected):
                return None
            record = pair(record, place.path, budget)
        return record

    def _label(self, entry: tree.Term, binders: Binders) -> str:
        """A name for the variable that an entry of a substitution replaces."""
        node = ungrouped(entry)
        if not isinstance(node, beluga.FieldSelection):
            return node.text if isinstance(node, tree.Name) and binders.find(node.text)[0] is not None else "x"
        path = self.bound_path(node.term, binders)
        type = None if path is None else type_of_path(path, binders.psi, self.budget)
        drop = -1 if type is None else position_of(node.field, type, self.budget)
        return "x" if type is None or drop < 0 else Entries(part(type, 0), self.budget).name_of(drop)

    def _weakening(self, dots: tree.Node, binders: Binders, phi: Term, refines: bool) -> Term:
        """`..` goes to the context variable, or to as long a prefix as Φ is."""
        if not binders.has_variable:
            raise failure(dots, "type-mismatch", "`..` stands for a context variable, and here is none: leave it out")
        psi, wanted = Entries(binders.psi, self.budget), Entries(phi, self.budget)
        count = len(psi.entries)
        base = variable_in(psi.base)
        is_known = base is None or base.rigid or base is variable_in(wanted.base)
        drop = count - len(wanted.entries) if is_known and count >= len(wanted.entries) else count
        if not self.is_context(dots, psi.prefixes[drop], phi, refines):
            advice = ": a closed variable takes `[]`" if force(phi, self.budget) is NIL else ""
            raise self.state.context_mismatch(dots, "`..` stands for another context", psi.prefixes[drop], phi, advice)
        return rest(ENVIRONMENT, drop, self.budget)

    def is_context(self, where: tree.Node, found: Term, expected: Term, refines: bool) -> bool:
        if found is expected:
            return True
        if self.unknowns.refines and not refines:
            mine, theirs = Entries(found, self.budget), Entries(expected, self.budget)
            if _would_refine(mine, theirs) or _would_refine(theirs, mine):
                return False
        return self.state.attempt(context_cause(where, found, expected), found, expected)

    def _wrong_domain(self, node: beluga.Elements, binders: Binders, phi: Term, fault: str) -> Failure:
        shown = self.state.printer().hat_context(binders.psi, phi)
        return failure(node, "type-mismatch", f"This substitution {fault}: it is for the context [{shown}]")


def _would_refine(psi: Entries, phi: Entries) -> bool:
    """Whether Ψ = Φ gives a shape to the variable of Ψ, which is no mere unknown."""
    base = variable_in(psi.base)
    extra = len(phi.entries) - len(psi.entries)
    return base is not None and base.rank >= NAMED and (extra > 0 or (extra == 0 and phi.base is NIL))


def is_record(node: tree.Term) -> bool:
    node = ungrouped(node)
    if isinstance(node, beluga.Substituted):
        node = node.head
    return isinstance(node, tree.Name) and node.text.startswith("$")


def position_of(name: tree.Name, type: Term, budget: Budget) -> int:
    """How many fields of a block follow the one of this name or number; negative if there is none."""
    if not is_form(type, ENV):
        return -1
    block = Entries(part(type, 0), budget)
    if not name.text.isascii() or not name.text.isdigit():
        return block.find(name.text)
    return len(block.entries) - int(name.text[:9]) if int(name.text[:9]) > 0 else -1
