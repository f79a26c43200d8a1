"""The constants that the declarations of Beluga's notation declare, and which of them a name means.

It reads only syntax, so it suits whole projects and broken text. The rules are those of `check.beluga` and
`programs.scopes`, and a test holds them together.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Final

from mlctt.ide.source.cursor import tree_of
from mlctt.ide.source.memory import FromText
from mlctt.ide.source.uses import Category, Member
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga
from mlctt.syntax.notation import Parsed
from mlctt.syntax.results import Kind
from mlctt.syntax.tree import NO_LEVEL, Name
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit


class Directory:
    """What the declarations of one project export. It holds until the next change.

    To try a renaming, `trees` stand in for some declarations, in which `renamed` = (old, new) is carried out.
    """

    def __init__(self, unit: Unit, trees: dict[Item, Parsed] | None = None, renamed: tuple[str, str] = ("", "")):
        self._project = project_of(unit)
        self._trees = trees or {}
        self._renamed = renamed
        self._read: dict[Item, Declarations] = {}
        self._opened: dict[Item, dict[str, Member]] = {}

    def tree(self, item: Item) -> Parsed:
        return self._trees.get(item) or tree_of(item)

    def declarations(self, item: Item) -> Declarations:
        if item not in self._read:
            if item not in self._trees and "--open" not in item.text and "--abbrev" not in item.text:
                return _SELF_CONTAINED.get(item)
            self._read[item] = Declarations(item, self.tree(item), Namespace(self, item.unit, item.index))
        return self._read[item]

    def lookup(self, unit: Unit, index: int, name: str) -> Member | None:
        """Just before declaration `index`. An `--open` hides what was declared before it."""
        candidates = [self._declared(unit, index, name, name)]
        if name == self._renamed[1]:
            candidates.append(self._declared(unit, index, name, self._renamed[0]))
        found = max(filter(None, candidates), key=lambda it: (it.item.unit.rank, it.item.index), default=None)
        for item, members in self.opened(unit, index):
            if found is not None and item.precedes(found.item.unit.rank, found.item.index):
                break
            if name in members:
                return members[name]
        return found

    def opened(self, unit: Unit, index: int) -> Iterator[tuple[Item, dict[str, Member]]]:
        """The `--open`s in force, the last first, each with what it brings in."""
        seen = [item for item in self._opens if unit.sees(index, item)]
        for item in seen:
            if item not in self._opened:
                self._opened[item] = self.declarations(item).names.own
        return ((item, self._opened[item]) for item in reversed(seen))

    @cached_property
    def _opens(self) -> list[Item]:
        return [item for unit in self._project.checker.units for item in unit.items if item.keyword == "--open"]

    def _declared(self, unit: Unit, index: int, name: str, listed_as: str) -> Member | None:
        item = None
        while (item := self._project.checker.index.latest(unit, index, listed_as, item)) is not None:
            if item.kind is Kind.DECLARATION and (found := self.declarations(item).names.exports.get(name)):
                return found
        return None


class Namespace:
    """The constants in scope inside a declaration. `own` are those that it brings in, and it `exports` some."""

    def __init__(self, directory: Directory | None, unit: Unit, index: int, outer: Namespace | None = None) -> None:
        self._directory = directory
        self._unit = unit
        self._index = index
        self._outer = outer
        self._found: dict[str, Member | None] = {}
        self.own: dict[str, Member] = {}
        self.exports: dict[str, Member] = {}

    def within(self) -> Namespace:
        return Namespace(self._directory, self._unit, self._index, self)

    def lookup(self, name: str) -> Member | None:
        if name in self.own:
            return self.own[name]
        if self._outer is not None:
            return self._outer.lookup(name)
        if name not in self._found:
            directory = self._directory
            self._found[name] = None if directory is None else directory.lookup(self._unit, self._index, name)
        return self._found[name]

    def path(self, name: Name) -> list[tuple[Name, Member | None]]:
        """Each part of `M.N.c`, with its meaning. With blanks inside, its parts have no places, and it has none."""
        if name.end - name.start != len(name.text):
            return [(name, None)]
        parts: list[tuple[Name, Member | None]] = []
        start = name.start
        for text in name.text.split("."):
            module = parts[-1][1] if parts else None
            meant = (module and module.exports.get(text)) if parts else self.lookup(text)
            parts.append((Name(start, start + len(text), text, NO_LEVEL, start + len(text)), meant))
            start += len(text) + 1
        return parts

    def visible(self) -> list[str]:
        """Every name that may have a meaning here."""
        if self._outer is not None or self._directory is None:
            return [*self.own, *(self._outer.visible() if self._outer else [])]
        opened = (name for _, members in self._directory.opened(self._unit, self._index) for name in members)
        return [*self.own, *opened, *project_of(self._unit).visible(self._unit, self._index)]


class Declarations:
    """Goes through the members of a declaration in the checker's order. `members` are those at its top.

    A subclass is told of each term and name, with the constants that are in scope there as `names`.
    """

    def __init__(self, item: Item, parsed: Parsed, names: Namespace) -> None:
        self.item = item
        self.names = names
        self.members: list[Member] = []
        self._operators: set[str] = set()
        self._declaration(parsed.declaration)

    def on_declared(self, member: Member) -> None:
        pass

    def on_reference(self, name: Name) -> None:
        pass

    def on_lf(self, binders: list[tree.Binder], term: tree.Term) -> None:
        pass

    def on_types(self, *types: tree.Term | None) -> None:
        """They share their variables."""

    def on_body(self, body: tree.Term | None, totality: beluga.TotalityAnnotation | None) -> None:
        pass

    def _declaration(self, node: tree.Declaration) -> None:
        match node:
            case tree.Constant():
                self.members.append(self._constant(node))
            case beluga.FamilyGroup():
                heads = [self._constant(family.head) for family in node.members]
                for family, head in zip(node.members, heads, strict=True):
                    head.start, head.end = family.start, family.end
                    head.parts = [self._constant(constant) for constant in family.constants]
                self.members += heads
            case beluga.Datatypes():
                self._datatypes(node.members)
            case beluga.Functions():
                for function in node.members:
                    self.on_types(function.type)
                self.members += [self._declare(it.name, Category.FUNCTION, it, it.type) for it in node.members]
                for function in node.members:
                    self.on_body(function.body, function.totality)
            case beluga.Schema():
                for alternative in node.alternatives:
                    self.on_lf(alternative.some, alternative.type)
                self.members.append(self._declare(node.name, Category.SCHEMA, node))
            case beluga.Typedef():
                self.on_types(node.kind, node.body)
                self.members.append(self._declare(node.name, Category.DATATYPE, node, node.kind))
            case beluga.Value():
                self.on_types(node.type)
                self.on_body(node.body, None)
                self.members.append(self._declare(node.name, Category.VALUE, node, node.type))
            case beluga.Module():
                exports, parts = self._apart([member.declaration for member in node.members])
                self.members.append(self._declare(node.name, Category.MODULE, node))
                self.members[-1].exports, self.members[-1].parts = exports, parts
            case beluga.Prefixed():
                self._prefixed(node)
            case beluga.Open():
                self._open(node)
            case tree.FixityDirective():
                self.on_reference(node.name)
            case tree.NameDirective():
                self.on_reference(node.family)
            case tree.Query():
                self.on_lf([], node.goal)
            case tree.Unparsed():
                self.members += [self._declare(name, Category.OBJECT, node) for name in node.names]

    def _declare(self, name: Name, category: Category, node: tree.Node, type: tree.Node | None = None) -> Member:
        start, end = min(node.start, name.start), max(node.end, name.end)
        member = Member(self.item, name, category, start, end, None if type is None else (type.start, type.end))
        member.is_operator = name.text in self._operators
        self.names.own[name.text] = self.names.exports[name.text] = member
        self.on_declared(member)
        return member

    def _constant(self, node: tree.Constant) -> Member:
        conclusion: tree.Node | None = node.type
        if node.type is not None:
            self.on_lf([], node.type)
        while isinstance(conclusion, tree.Pi | tree.Arrow | tree.Group):
            parts = self.item.unit.notation.children(conclusion)
            conclusion = conclusion.codomain if isinstance(conclusion, tree.Arrow) else parts[-1]
        category = Category.FAMILY if isinstance(conclusion, tree.TypeKeyword) else Category.OBJECT
        return self._declare(node.name, category, node, node.type)

    def _datatypes(self, datatypes: list[beluga.Datatype]) -> None:
        for datatype in datatypes:
            self.on_types(datatype.kind)
        heads = [self._declare(it.name, Category.DATATYPE, it, it.kind) for it in datatypes]
        for datatype in datatypes:
            for each in datatype.constructors:
                self.on_types(each.source, each.type)
        for datatype, head in zip(datatypes, heads, strict=True):
            category = Category.OBSERVATION if datatype.keyword == "coinductive" else Category.CONSTRUCTOR
            for each in datatype.constructors:
                written = tree.Node((each.source or each.type).start, each.type.end)
                head.parts.append(self._declare(each.name, category, each, written))
        self.members += heads

    def _apart(self, declarations: list[tree.Declaration]) -> tuple[dict[str, Member], list[Member]]:
        """What they export and declare, which does not come into scope."""
        outer, members = self.names, self.members
        self.names, self.members = outer.within(), []
        for declaration in declarations:
            self._declaration(declaration)
        inner = self.names.exports, self.members
        self.names, self.members = outer, members
        return inner

    def _prefixed(self, node: beluga.Prefixed) -> None:
        declared = {name.text for name in self.item.unit.notation.declared_names(node.declaration)}
        self._operators = {operator.name.text for operator in node.operators}
        later = [it for it in node.operators if it.name.text in declared]
        for operator in node.operators:
            if operator not in later:
                self.on_reference(operator.name)
        if node.negation is None:
            for declaration in [node.declaration, *later]:
                self._declaration(declaration)
        else:
            self.members += self._apart([node.declaration, *later])[1]
        self._operators = set()

    def _open(self, node: beluga.Open) -> None:
        self.on_reference(node.module)
        module = self.names.path(node.module)[-1][1]
        exports = {} if module is None else module.exports
        if node.alias is None:
            self.names.own.update(exports)
        else:
            self.members.append(self._declare(node.alias, Category.MODULE, node))
            self.members[-1].exports = exports


_SELF_CONTAINED: Final = FromText(lambda item: Declarations(item, tree_of(item), Namespace(None, item.unit, 0)))


def members_of(item: Item) -> list[Member]:
    """Those at its top. What a module among them exports may be incomplete."""
    return _SELF_CONTAINED.get(item).members


def flattened(members: list[Member]) -> Iterator[Member]:
    for member in members:
        yield member
        yield from flattened(member.parts)
