"""What each name in a declaration of Beluga's notation stands for, found from syntax alone.

Unlike reconstruction, it goes on after an error. The rules are those of `programs`, and a test holds them together.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from typing import Final, NamedTuple

from mlctt.ide.source.members import Declarations, Directory, Namespace
from mlctt.ide.source.uses import Category, Member, NameKind, Use
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga
from mlctt.syntax.notation import Parsed
from mlctt.syntax.tree import NO_LEVEL, Name, Node
from mlctt.workspace.engine.units import Item

LF_CONSTANTS: Final = (Category.FAMILY, Category.OBJECT)
_BLANKS: Final = ("_", "#_", "$_")


class Position(Enum):
    """What may stand somewhere."""

    LF = "a term or a type of LF"
    CONTEXT = "a context variable"
    TYPE = "a type of programs, or a schema"
    EXPRESSION = "an expression"
    PATTERN = "a pattern"
    OBSERVATION = "an observation"
    PRAGMA = "any constant"


class Surroundings(NamedTuple):
    """What is in scope at a name: its `variables`, the nearest first, and `constants`."""

    position: Position
    variables: dict[str, Use]
    constants: dict[str, Member]


def program_uses(item: Item, directory: Directory | None = None, parsed: Parsed | None = None) -> list[Use]:
    """In the order of the text."""
    directory = directory or Directory(item.unit)
    walker = _Walker(item, parsed or directory.tree(item), Namespace(directory, item.unit, item.index), -1)
    return sorted(walker.found, key=lambda use: use.name.start)


def surroundings_at(item: Item, index: int, parsed: Parsed, start: int) -> Surroundings | None:
    """Of the name at `start`, were `parsed` declaration `index` of the file of `item`. None where a name is bound."""
    return _Walker(item, parsed, Namespace(Directory(item.unit), item.unit, index), start).watched


class _Walker(Declarations):
    """`_bound` has the variables of LF, and `_outer` those that a program binds. While a type or a pattern is read,
    `_free` has the meta-variables that it brings in. `_contexts` has the names that were seen as context variables:
    where levels meet, only that tells one from an entry. Those in `_implicit` are bound implicitly by a type.
    """

    def __init__(self, item: Item, parsed: Parsed, names: Namespace, watch: int) -> None:
        self.found: list[Use] = []
        self.watched: Surroundings | None = None
        self._watch = watch
        self._bound: dict[str, Use] = {}
        self._outer: dict[str, Use] = {}
        self._free: dict[str, Use] | None = None
        self._locals: dict[str, Use] | None = None
        self._free_sort = NameKind.META
        self._contexts: set[str] = set()
        self._implicit: dict[str, Use] = {}
        self._implicit_at: dict[int, dict[str, Use]] = {}
        self._children = parsed.notation.children
        super().__init__(item, parsed, names)

    def on_declared(self, member: Member) -> None:
        self.found.append(Use(member.name, NameKind.CONSTANT, member.item, True, member))

    def on_reference(self, name: Name) -> None:
        self._path(name, Position.PRAGMA)

    def on_lf(self, binders: list[tree.Binder], term: tree.Term) -> None:
        self._free, self._free_sort = {}, NameKind.IMPLICIT
        self._under(binders, term, NameKind.LOCAL)
        self._free, self._free_sort = None, NameKind.META

    def on_types(self, *types: tree.Term | None) -> None:
        self._free, self._implicit = {}, {}
        self._implicit_at.update({type.start: self._implicit for type in types if type is not None})
        with self._scope():
            for type in types:
                while isinstance(type, beluga.Quantifier | tree.Arrow):
                    self._spine(type)
                    type = type.body if isinstance(type, beluga.Quantifier) else type.codomain
                self._type(type)
        self._free = None

    def on_body(self, body: tree.Term | None, totality: beluga.TotalityAnnotation | None) -> None:
        if totality is not None and totality.call:
            self.on_reference(totality.call[0])
            arguments: dict[str, Use] = {}
            for name in totality.call[1:]:
                self._bind(name, NameKind.PROGRAM, arguments, arguments.get(name.text))
            for name in totality.order:
                self._refer(name, arguments.get(name.text))
        own = max([start for start in self._implicit_at if body is not None and start < body.start], default=None)
        self._implicit = {} if own is None else self._implicit_at.pop(own)
        self._expression(body)

    @contextmanager
    def _scope(self) -> Iterator[None]:
        bound, outer = self._bound, self._outer
        self._bound, self._outer = dict(bound), dict(outer)
        yield
        self._bound, self._outer = bound, outer

    def _bind(self, name: Name, sort: NameKind, table: dict[str, Use], same: Use | None = None) -> None:
        """A binder that only repeats the `same` variable counts as a use of that."""
        if name.text not in _BLANKS:
            use = Use(name, sort, name, True) if same is None else Use(name, same.sort, same.meaning)
            self.found.append(use)
            table.pop(name.text, None)
            table[name.text] = use

    def _refer(self, name: Name, meant: Use | Member | None) -> None:
        if isinstance(meant, Member):
            self.found.append(Use(name, NameKind.CONSTANT, meant.item, False, meant))
        else:
            self.found.append(Use(name, meant.sort, meant.meaning) if meant else Use(name, NameKind.UNBOUND, None))

    def _note(self, name: Name, position: Position, module: Member | None = None) -> None:
        if name.start == self._watch and module is not None:
            self.watched = Surroundings(position, {}, module.exports)
        elif name.start == self._watch:
            variables = dict(reversed({**(self._free or {}), **self._outer, **self._bound}.items()))
            visible = ((text, self.names.lookup(text)) for text in self.names.visible() if text not in variables)
            self.watched = Surroundings(position, variables, {text: it for text, it in visible if it is not None})

    def _path(self, name: Name, position: Position) -> None:
        module = None
        for part, meant in self.names.path(name):
            if part.start == name.start or module is not None:
                self._note(part, position, module)
            self._refer(part, meant)
            module = meant

    def _constant_named(self, node: Node) -> Member | None:
        """The constant that `c` or `M.c` is, unless a variable hides it."""
        if isinstance(node, beluga.FieldSelection):
            module = self._constant_named(node.term)
            return module and module.exports.get(node.field.text)
        if not isinstance(node, Name) or any(node.text in it for it in (self._bound, self._outer, self._free or ())):
            return None
        return self.names.lookup(node.text)

    def _is_member(self, node: Node, position: Position) -> bool:
        """Notes the names of `M.c`, if that is what `node` is."""
        module = self._constant_named(node.term) if isinstance(node, beluga.FieldSelection) else None
        if not isinstance(node, beluga.FieldSelection) or module is None or module.category is not Category.MODULE:
            return False
        if not self._is_member(node.term, position) and isinstance(node.term, Name):
            self._note(node.term, position)
            self._refer(node.term, module)
        self._note(node.field, position, module)
        self._refer(node.field, module.exports.get(node.field.text))
        return True

    def _hole(self, node: tree.Hole) -> None:
        name = Name(node.start, node.end, "?" + node.name, NO_LEVEL, node.end)
        self.found.append(Use(name, NameKind.HOLE, name, True))

    def _lf(self, node: Node | None) -> None:
        if isinstance(node, Name):
            constant = self._constant_named(node)
            if "." in node.text:
                self._path(node, Position.LF)
            elif constant is not None and (constant.category in LF_CONSTANTS or not self._brings_in_metas()):
                self._note(node, Position.LF)
                self._refer(node, constant)
            else:
                self._variable(node)
        elif isinstance(node, tree.Hole):
            self._hole(node)
        elif isinstance(node, tree.Abstraction):
            self._under(node.binders, node.body, NameKind.LOCAL)
        elif isinstance(node, beluga.BlockType):
            self._under(node.fields, None, NameKind.FIELD)
        elif isinstance(node, beluga.FieldSelection | beluga.Substituted):
            self._applied(node)
        elif isinstance(node, beluga.Box):
            self._box(node, False, True)
        elif node is not None:
            for child in self._children(node):
                self._lf(child)

    def _variable_type(self, node: tree.Term | None) -> None:
        if isinstance(node, beluga.Box):
            self._box(node, True)
        else:
            self._lf(node)

    def _brings_in_metas(self) -> bool:
        return self._free is not None and self._free_sort is NameKind.META

    def _applied(self, node: beluga.FieldSelection | beluga.Substituted) -> None:
        """Only a variable takes a projection or a substitution."""
        if self._is_member(node, Position.LF):
            return
        head = node.term if isinstance(node, beluga.FieldSelection) else node.head
        while isinstance(head, tree.Group):
            head = head.inner
        if isinstance(head, Name):
            self._variable(head)
        else:
            self._lf(head)
        if isinstance(node, beluga.Substituted):
            self._lf(node.substitution)

    def _variable(self, name: Name, position: Position = Position.LF) -> None:
        """A pattern sees only its own meta-variables. But its context is the scrutinee's, under the same name."""
        self._note(name, position)
        outer = self._outer.get(name.text)
        meant = self._bound.get(name.text) or (outer if self._locals is None else None)
        meant = meant or (self._implicit if self._free is None else self._free).get(name.text)
        if meant is not None or self._free is None:
            self._refer(name, meant)
        else:
            is_same = position is Position.CONTEXT and outer is not None and outer.sort is NameKind.META
            self._bind(name, self._free_sort, self._free, outer if is_same else None)

    def _under(self, binders: list[tree.Binder], body: Node | None, sort: NameKind) -> None:
        bound, self._bound = self._bound, dict(self._bound)
        for binder in binders:
            self._variable_type(binder.type)
            self._bind(binder.name, NameKind.META if self._note_context(binder) else sort, self._bound)
        self._lf(body)
        self._bound = bound

    def _note_context(self, binder: tree.Binder) -> bool:
        """Says whether it binds a context variable."""
        schema = None if binder.type is None else self._constant_named(binder.type)
        is_context = schema is not None and schema.category is Category.SCHEMA
        self._contexts.update([binder.name.text] if is_context else [])
        return is_context

    def _box(self, node: beluga.Box, is_type: bool, is_hat: bool = False) -> None:
        bound, self._bound = self._bound, dict(self._bound)
        self._context(node.context, is_hat)
        if node.body is not None and is_type and node.sigil == "$":
            self._bound = dict(bound)
            self._context(node.body)
        else:
            self._lf(node.body)
        self._bound = bound

    def _context(self, node: beluga.Elements, is_hat: bool = False) -> None:
        for position, entry in enumerate(node.items):
            if entry.name is not None:
                self._variable_type(entry.term)
                self._bind(entry.name, NameKind.LOCAL, self._bound)
            elif not isinstance(entry.term, Name):
                self._lf(entry.term)
            elif entry.term.text in self._contexts or (position == 0 and not is_hat and not self._is_entry(entry.term)):
                self._contexts.update([] if entry.term.text[0].isupper() else [entry.term.text])
                self._variable(entry.term, Position.CONTEXT)
            else:
                self._bind(entry.term, NameKind.LOCAL, self._bound)

    def _is_entry(self, name: Name) -> bool:
        """At the start of a box, as in `[H |- H[x]]`. An unbound name in lower case is taken for a slip."""
        return self._free is None and name.text not in self._outer and name.text[0].isupper()

    def _spine(self, node: beluga.Quantifier | tree.Arrow) -> None:
        """The part of a type before its body."""
        self._type(node.binder.type if isinstance(node, beluga.Quantifier) else node.domain)
        if isinstance(node, beluga.Quantifier):
            self._bind(node.binder.name, NameKind.META, self._outer)
            self._note_context(node.binder)
            if node.is_implicit and node.binder.name.text in self._contexts & self._outer.keys():
                self._implicit[node.binder.name.text] = self._outer[node.binder.name.text]
            if self._locals is not None and self._free is not None and node.binder.name.text in self._outer:
                self._free[node.binder.name.text] = self._outer[node.binder.name.text]

    def _type(self, node: Node | None) -> None:
        if isinstance(node, Name):
            self._note(node, Position.TYPE)
            self._refer(node, self._constant_named(node))
        elif isinstance(node, beluga.Box):
            self._box(node, True)
        elif isinstance(node, beluga.Quantifier):
            name, free = node.binder.name.text, self._free if self._locals is not None else None
            hidden = None if free is None else free.get(name)
            with self._scope():
                self._spine(node)
                self._type(node.body)
            if free is not None:
                free.pop(name, None)
                free.update({} if hidden is None else {name: hidden})
        elif node is not None and not self._is_member(node, Position.TYPE):
            for child in self._children(node):
                while isinstance(child, tree.Group):
                    child = child.inner
                if isinstance(node, tree.Sequence) and isinstance(child, beluga.Box):
                    self._box(child, False)
                else:
                    self._type(child)

    def _expression(self, node: Node | None) -> None:
        match node:
            case Name():
                self._note(node, Position.EXPRESSION)
                self._refer(node, self._outer.get(node.text) or self._constant_named(node))
            case tree.Hole():
                self._hole(node)
            case beluga.Box():
                self._box(node, False)
            case tree.Ascription():
                self._expression(node.term)
                self._type(node.type)
            case beluga.FieldSelection():
                if not self._is_member(node, Position.EXPRESSION):
                    self._expression(node.term)
                    self._path(node.field, Position.OBSERVATION)
            case beluga.Abstraction():
                with self._scope():
                    for name in node.names:
                        self._bind(name, NameKind.META if node.is_meta else NameKind.PROGRAM, self._outer)
                    self._expression(node.body)
            case beluga.Case():
                for part in [node.scrutinee, *node.branches]:
                    self._expression(part)
            case beluga.Branch():
                self._branch(node)
            case beluga.By():
                self._expression(node.value)
                with self._scope():
                    self._bind(node.name, NameKind.PROGRAM if node.modifier == "boxed" else NameKind.META, self._outer)
                    self._expression(node.body)
            case beluga.SplitCase():
                if " " not in node.label.text and not node.label.text.startswith("#"):
                    self._path(node.label, Position.PRAGMA)
                self._hypothetical(node.hypothetical)
            case beluga.Hypothetical():
                self._hypothetical(node)
            case Node():
                for child in self._children(node):
                    self._expression(child)

    def _hypothetical(self, node: beluga.Hypothetical) -> None:
        """It lists again what is in scope."""
        with self._scope():
            for binders, sort in [(node.metas, NameKind.META), (node.variables, NameKind.PROGRAM)]:
                for binder in binders:
                    self._type(binder.type)
                    known = self._outer.get(binder.name.text)
                    self._bind(binder.name, sort, self._outer, known if known and known.sort is sort else None)
            self._expression(node.body)

    def _branch(self, node: beluga.Branch) -> None:
        with self._scope():
            free: dict[str, Use] = {}
            bound: dict[str, Use] = {}
            self._free, self._locals = free, bound
            for pattern in node.patterns:
                self._pattern(pattern, free, bound)
            self._free = self._locals = None
            self._outer.update(free | bound)
            self._expression(node.body)

    def _pattern(self, node: Node, free: dict[str, Use], bound: dict[str, Use]) -> None:
        if isinstance(node, Name):
            self._note(node, Position.PATTERN)
            constant = self._constant_named(node)
            if constant is not None and constant.category is Category.CONSTRUCTOR:
                self._refer(node, constant)
            else:
                self._bind(node, NameKind.PROGRAM, bound)
        elif isinstance(node, beluga.Box):
            self._box(node, False)
        elif isinstance(node, tree.Ascription):
            self._pattern(node.term, free, bound)
            self._type(node.type)
        elif isinstance(node, beluga.Quantifier):
            self._type(node.binder.type)
            self._bind(node.binder.name, NameKind.META, free)
            self._pattern(node.body, free, bound)
        elif isinstance(node, beluga.Observation):
            self._path(node.field, Position.OBSERVATION)
        elif not isinstance(node, beluga.FieldSelection):
            for child in self._children(node):
                self._pattern(child, free, bound)
        elif not self._is_member(node, Position.PATTERN):
            self._pattern(node.term, free, bound)
            self._path(node.field, Position.OBSERVATION)
