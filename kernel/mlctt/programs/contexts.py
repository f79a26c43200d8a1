"""Reconstruction of contexts: of a box, of a contextual type, of a hat, and as an argument."""

from typing import final

from mlctt.programs.frames import Binders
from mlctt.programs.levels import StackBuilder, context_level, layers_of, level_of, shape, variable_level
from mlctt.programs.names import ungrouped
from mlctt.programs.reading import BoxReader, context_cause
from mlctt.programs.state import IN_EXPRESSION, IN_PATTERN, failure
from mlctt.programs.terms import (
    CONTEXT,
    ENV,
    ENVIRONMENT,
    NIL,
    SNOC,
    UNIT,
    Entries,
    Label,
    MetaVariable,
    field,
    inside,
    level,
    snoc,
    type_of_path,
    variable_in,
)
from mlctt.raised.reduction import force
from mlctt.raised.terms import UNKNOWN, Lam, Term, root
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga


@final
class _Item:
    """An item of a written context, with its level. It is an entry unless it `is_base`: a context variable, or `_`."""

    def __init__(self, node: beluga.Element, level: int, is_base: bool) -> None:
        self.node = node
        self.level = level
        self.is_base = is_base


class Contexts(BoxReader):
    def context(self, node: beluga.Elements, expected: Term | None) -> Binders:
        """That of a box: a stack, if it is expected to be one or has something above level 0."""
        wanted = NIL if expected is None else force(expected, self.budget)
        if len(layers_of(wanted)) == 0 and not self._has_levels(node, wanted):
            return self.one_level(node, expected)
        items = self._arranged(node, wanted, 0)
        stack = self._stack(items, Binders(NIL, None, None, False), wanted, 1)
        while len(stack.contexts) > max(1, len(layers_of(wanted))) and force(stack.contexts[-1], self.budget) is NIL:
            del stack.contexts[-1], stack.records[-1]
        height = len(stack.contexts)
        psi = stack.term() if height > 1 else stack.contexts[0]
        self._expect(node, psi, expected)
        binders = Binders(psi, None, None, any(item.is_base for item in items))
        binders.is_plain = height == 1
        return self._named(binders, items, ENVIRONMENT, height if height > 1 else 0)

    def one_level(self, node: beluga.Elements, expected: Term | None) -> Binders:
        """Ψ context. An entry that is only a name takes its type from the `expected` context."""
        state = self.state
        _refuse_dots(node)
        has_variable = len(node.items) > 0 and node.items[0].name is None
        own = 0 if expected is None else context_level(expected, self.budget)
        wanted = None if expected is None else Entries(expected, self.budget)
        if own > 0 and wanted is not None and wanted.base is NIL and len(wanted.entries) == len(node.items):
            has_variable = self.context_variable(node.items[0].term, None) is not None  # As in a stack.
        entries = node.items[1:] if has_variable else node.items
        if wanted is not None and len(wanted.entries) < len(entries):
            wanted = None
        base = NIL if wanted is None else wanted.prefixes[len(entries)]
        if not has_variable or wanted is None or not isinstance(node.items[0].term, tree.Omitted):
            written = self._variable(node.items[0].term, own or -1) if has_variable else NIL
            if wanted is not None and not state.attempt(context_cause(node, written, base), written, base):
                wanted = None
            base = force(written, self.budget)
        binders = Binders(base, None, None, has_variable)
        for position, entry in enumerate(entries):
            name = entry.name or _name_of(entry.term)
            if entry.name is not None:
                type = self.variable_type(entry.term, binders, own)
            elif wanted is not None:
                type = inside(wanted.entries[len(entries) - 1 - position], self.budget)
            elif self.context_variable(name, None) is not None:
                raise failure(name, "context-order", "This context has one level, and so one variable, at its start")
            else:
                type = self.unknown_type(binders.psi, name)
            before, binders = binders, self.bind(binders, name, type)
            if not binders.is_plain and entry.name is not None:
                self._refuse_other_level(name, before.psi, level_of(type))
        self._expect(node, binders.psi, expected)
        return binders

    def replaced(self, node: beluga.Elements) -> Term:
        """What a substitution replaces. It is a stack only if it has several levels."""
        if self._has_levels(node, NIL) and len({item.level for item in self._arranged(node, NIL, 0)}) > 1:
            return self.context(node, None).psi
        return self.one_level(node, None).psi

    def under_hat(self, node: beluga.Elements, binders: Binders, expected: Term | None, height: int) -> Binders:
        """Ψ|n, r : Env Φ  for the context of a hat or a contextual type. With no `height`, n is the least."""
        wanted = expected or NIL
        items = self._arranged(node, wanted, height)
        for item in items[:1] if height > 0 else []:
            if item.level >= height:
                message = f"This has level {item.level}, but the context of a variable of level {height} has lower ones"
                raise failure(item.node, "level", message)
        phi = self._stack(items, binders, wanted, max(height, 1)).term()
        if expected is not None and not self.state.attempt(context_cause(node, phi, expected), phi, expected):
            found, needed = [self.state.printer().hat_context(binders.psi, each) for each in (phi, expected)]
            raise failure(node, "type-mismatch", f"The contexts differ\nexpected: [{needed}]\nfound:    [{found}]")
        return self.entered(binders, phi, items)

    def entered(self, binders: Binders, phi: Term, items: list[_Item]) -> Binders:
        inner = binders.extended(snoc(binders.psi, "", root(ENV, [phi])), None)
        inner.chop, inner.is_plain = len(layers_of(phi)), False
        return self._named(inner, items, field(ENVIRONMENT, 0, self.budget), inner.chop)

    def written_level(self, node: tree.Term) -> int:
        """That of a variable of this type, as far as the text tells."""
        node = ungrouped(node)
        self.budget.enter()
        found = 0
        if isinstance(node, beluga.BlockType) and node.fields[0].type is not None:
            found = self.written_level(node.fields[0].type)
        elif isinstance(node, beluga.Box):
            found = max([node.level, 1, *[item.level + 1 for item in self._arranged(node.context, NIL, 0)[:1]]])
        self.budget.leave()
        return found

    def _expect(self, node: tree.Node, psi: Term, expected: Term | None) -> None:
        if expected is not None and not self.state.attempt(context_cause(node, psi, expected), psi, expected):
            raise self.state.context_mismatch(node, "The contexts differ", psi, expected)

    def _refuse_other_level(self, name: tree.Name, before: Term, own: int) -> None:
        base = variable_in(force(before, self.budget))
        if base is not None and base.schema is None and base.written_at < 0:
            base.written_at = own
        elif force(before, self.budget) is not NIL and context_level(before, self.budget) != own:
            message = f"`{name.text}` has level {own}, but this context has one level, which is another"
            raise failure(name, "level", message)

    def _has_levels(self, node: beluga.Elements, expected: Term) -> bool:
        for position, item in enumerate(node.items):
            variable = self.context_variable(item.term, None) if item.name is None else None
            if variable is not None and position > 0 and len(Entries(expected, self.budget).entries) == 0:
                return True
            if self._stated_level(item) > 0:
                return True
        return False

    def _stated_level(self, item: beluga.Element) -> int:
        """Negative for a name that is new."""
        if item.name is not None:
            return self.written_level(item.term)
        variable = self.context_variable(item.term, None)
        return (
            -1
            if variable is None or (variable.schema is None and variable.written_at < 0)
            else variable_level(variable)
        )

    def _arranged(self, node: beluga.Elements, expected: Term, height: int) -> list[_Item]:
        """From the right, each item gets the lowest level that it can have, or its place in the `expected` stack."""
        _refuse_dots(node)
        wanted = [Entries(shape(each), self.budget) for each in layers_of(expected)]
        stated = [self._stated_level(item) for item in node.items]
        items: list[_Item] = []
        number = used = 0
        for position in range(len(node.items) - 1, -1, -1):
            item, own = node.items[position], stated[position]
            is_base = item.name is None and self.context_variable(item.term, None) is not None
            if 0 <= own < number:
                message = "The levels of a context descend, and each starts with its context variable, if it has one"
                raise failure(item, "context-order", f"{message}. This has level {own}, and must stand further right")
            if own > number:
                number, used = own, 0
            elif own < 0 and len(wanted) > 0:
                while number < len(wanted) - 1 and used >= len(wanted[number].entries) and wanted[number].base is NIL:
                    number, used = number + 1, 0
                is_left = number < len(wanted) and used < len(wanted[number].entries)
                is_bound = self.state.mode == IN_EXPRESSION and isinstance(item.term, tree.Name) and position > 0
                is_first_blank = position == 0 and isinstance(item.term, tree.Omitted)
                is_base = is_base or is_first_blank or not (is_left or is_bound)
            elif own < 0:
                is_base = is_base or position == 0 or max(stated[:position]) > number or self._is_inner_base(item)
                number = max(number, height - 1) if position == 0 and used == 0 else number
            items.append(_Item(item, number, is_base))
            number, used = (number + 1, 0) if is_base else (number, used + 1)
        return items[::-1]

    def _is_inner_base(self, item: beluga.Element) -> bool:
        """A pattern's variables are its own, but one may have the name of a context variable around it."""
        name = item.term.text if isinstance(item.term, tree.Name) else ""
        outer = self.state.names.get(name) or self.state.implicit_contexts.get(name)
        return self.state.mode == IN_PATTERN and isinstance(outer, MetaVariable) and outer.sort is CONTEXT

    def _stack(self, items: list[_Item], outer: Binders, expected: Term, least: int) -> StackBuilder:
        budget = self.budget
        wanted = layers_of(expected)
        stack = StackBuilder(max([least, len(wanted), *[item.level + 1 for item in items[:1]]]), budget)
        for number, each in enumerate(wanted):
            assert isinstance(each, Lam)
            stack.records[number] = each.var
        for position, item in enumerate(items):
            number, node = item.level, item.node
            listed = Entries(shape(wanted[number]) if number < len(wanted) else NIL, budget)
            drop = len([later for later in items[position + 1 :] if later.level == number])
            prefix = listed.prefixes[drop] if number < len(wanted) and drop < len(listed.prefixes) else None
            if item.is_base and prefix is not None and isinstance(node.term, tree.Omitted):
                stack.contexts[number] = prefix
                for higher in range(number + 1, len(wanted) if position == 0 else 0):
                    stack.contexts[higher] = shape(wanted[higher])
            elif item.is_base:
                base = stack.contexts[number] = self._variable(node.term, number)
                if prefix is not None:
                    self.state.attempt(context_cause(node, base, prefix), base, prefix)
            elif node.name is None and drop < len(listed.entries):
                label = Label(_name_of(node.term).text)
                stack.contexts[number] = root(SNOC, [stack.contexts[number], listed.entries[drop], label])
            else:
                self._add_entry(item, stack, self.entered(outer, stack.term(), items[:position]), outer)
        return stack

    def _add_entry(self, item: _Item, stack: StackBuilder, binders: Binders, outer: Binders) -> None:
        node = item.node
        name = node.name or _name_of(node.term)
        if node.name is None and item.level > 0:
            raise failure(
                name, "ambiguous", f"`{name.text}` needs a type here, or a schema if it is a context variable"
            )
        type = self.unknown_type(binders.psi, name) if node.name is None else self.variable_type(node.term, binders)
        if level_of(force(type, self.budget)) != item.level:
            raise failure(name, "level", f"The level of `{name.text}` cannot be told from its text: write `|-^n`")
        stack.add(item.level, name.text, type, UNIT if outer.psi is NIL else ENVIRONMENT)

    def _named(self, binders: Binders, items: list[_Item], record: Term, height: int) -> Binders:
        """With a link for each entry of a record of this height."""
        for position, item in enumerate(items):
            if not item.is_base:
                name = item.node.name or _name_of(item.node.term)
                drop = len([later for later in items[position + 1 :] if later.level == item.level])
                own = record if height == 0 else level(record, item.level, height, self.budget)
                binders = binders.extended(binders.psi, name)
                binders.path = field(own, drop, self.budget)
                if self.state.sites is not None:
                    self.state.note(name, binders)
                    type = type_of_path(binders.own_path(0, self.budget), binders.psi, self.budget)
                    self.state.record(name, binders, None, type or UNKNOWN)
        return binders

    def _variable(self, node: tree.Term, number: int) -> Term:
        """The start of a context, or of the level with this number if that is known."""
        state = self.state
        if isinstance(node, tree.Omitted):
            variable = state.unknowns.context("", None, node)
        elif not isinstance(node, tree.Name) or node.text[0] in "#$":
            raise failure(node, "syntax", "A context starts with a context variable, `_` or an entry `x : A`")
        elif (
            state.mode == IN_EXPRESSION
            and state.names.get(node.text) is None
            and node.text not in state.implicit_contexts
        ):
            advice = (
                f": bind it with `mlam` or a pattern, or write `_`; a first entry needs its type, `{node.text} : A`"
            )
            raise state.unbound(node, advice)
        else:
            variable = self.lookup(node) or self.declare(node, state.unknowns.context(node.text, None, node))
            if variable.sort is not CONTEXT:
                raise failure(node, "type-mismatch", f"`{node.text}` is no context variable")
            state.record(node, None, variable.occurrence(), variable.meta_type())
        if variable.schema is None and variable.written_at < 0:
            variable.written_at = number
        return variable.occurrence()


def _refuse_dots(node: beluga.Elements) -> None:
    if node.dots is not None:
        raise failure(node.dots, "syntax", "`..` starts a substitution; a context starts with its variable, or `_`")


def _name_of(node: tree.Term) -> tree.Name:
    if isinstance(node, tree.Omitted):
        return tree.Name(node.start, node.end, "_", tree.NO_LEVEL, node.end)
    if not isinstance(node, tree.Name):
        raise failure(node, "syntax", "An entry of a context is a name, or a name with its type")
    return node
