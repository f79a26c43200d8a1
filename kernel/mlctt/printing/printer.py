"""Terms as text in a file's own notation, with the fewest parentheses that parse back to the same term."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.printing.naming import Names
from mlctt.raised.lifting import shape_of, type_of
from mlctt.raised.reduction import apply, as_variable, force, fresh, goal_in, occurs
from mlctt.raised.terms import (
    EMPTY,
    HOLE,
    NOWHERE,
    TYPE,
    UNKNOWN,
    Context,
    Entry,
    Floating,
    Free,
    Lam,
    Meta,
    Pi,
    Root,
    Sort,
    Term,
    Var,
    bare,
    raised_type,
    without_last,
)
from mlctt.report.declarations import Options
from mlctt.signature.scope import Scope
from mlctt.syntax.notation import Notation
from mlctt.syntax.tree import Associativity, Fixity

READABLE: Final = 600
# Unicode reserves these two for a program's own use.
MARK_START: Final = "\ufdd0"
MARK_END: Final = "\ufdd1"
_SUPERSCRIPTS: Final = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")

# How loosely a piece of text holds together. Operators lie between arrows and applications, at their precedence.
ATOM: Final = 1 << 41
_APPLICATION: Final = 1 << 40
LOOSEST: Final = -(1 << 40)


@final
class Phrase:
    """`open`: it ends in a binder, which would swallow whatever followed. `side`: where its operator associates."""

    def __init__(self, text: str, strength: int, open: bool = False, side: Associativity | None = None) -> None:
        self.text = text
        self.strength = strength
        self.open = open
        self.side = side

    def enclosed(self) -> Phrase:
        return Phrase(f"({self.text})", ATOM)


class Printer:
    """Prints in one `context`. Past `size` nodes, a term is cut with `…`. `implicit` are the quantified variables.

    For messages: the subterm that is `marked` stands between `MARK_START` and `MARK_END`, those that are `revealed`
    show their implicit arguments, `unknowns` have a name in place of `_`, and `blanks` receives those that have none.
    """

    def __init__(
        self,
        scope: Scope,
        notation: Notation,
        options: Options,
        context: Context = EMPTY,
        implicit: list[Floating] | None = None,
        size: int = READABLE,
    ) -> None:
        self.scope = scope
        self.notation = notation
        self.has_levels = notation.has_levels or notation.has_turnstiles
        self.unicode = options.unicode and notation.has_unicode
        self.show_implicit = options.show_implicit
        self.size = size
        self.left = size
        self.budget = Budget()
        self.context = context
        self.names = Names(scope, notation, implicit or [], context)
        self.marked: Term | None = None
        self.revealed: set[Term] | None = None
        self.unknowns: dict[Meta, str] | None = None
        self.blanks: list[Meta] | None = None
        self._outermost = context

    def type(self, type: Term) -> str:
        return self.term(type, TYPE)

    def term(self, term: Term, type: Term) -> str:
        self._start()
        outer = self.context
        try:
            return self._term(term, type).text
        except LimitError:
            self._unbind(outer)
            return "…"

    def variable(self, name: str, level: int) -> str:
        """`F^1`; level 0 is left out."""
        if level == 0 or not self.has_levels or self.notation.has_turnstiles:
            return name
        return name + (str(level).translate(_SUPERSCRIPTS) if self.unicode else f"^{level}")

    def contextual(self, type: Term, arity: int) -> str:
        """A raised type as `A[Ψ]`."""
        self._start()
        outer = self.context
        try:
            return self._contextual(type, arity, False).text
        except LimitError:
            self._unbind(outer)
            return "…"

    def entry(self, entry: Entry) -> str:
        """The type of a constant, without the quantifiers that reconstruction added unless they are asked for."""
        type = type_of(entry)
        outer = self.context
        for _ in range(0 if self.show_implicit else entry.implicit):
            if isinstance(type, Pi):
                self._bind(type.var, type.domain, type.body)
                type = type.body
        text = self.type(type)
        self._unbind(outer)
        return text

    def _start(self) -> None:
        self.left = self.size
        self.budget = Budget(None, max(self.size * 100, 200_000))

    def _bind(self, var: Var, type: Term, body: Term) -> str:
        self.context = Context(var, type, self.context)
        return self.names.bind(var, type, body)

    def _unbind(self, outer: Context) -> None:
        while self.context is not outer:
            self.names.unbind(self.context.var)
            self.context = without_last(self.context, 1)

    def _term(self, term: Term, type: Term) -> Phrase:
        self.left -= 1
        if self.left < 0:
            return Phrase("…", ATOM)
        term = force(term, self.budget)
        self.budget.enter()
        if isinstance(term, Sort):
            text = Phrase(term.name, ATOM)
        elif isinstance(term, Pi):
            text = self._pi(term)
        elif isinstance(term, Root) and len(term.args) >= self._least_arguments(term):
            text = self._root(term)
        else:
            text = self._lambda(term, type)
        self.budget.leave()
        return self._mark(term, text)

    def _mark(self, term: Term, text: Phrase) -> Phrase:
        if term is not self.marked:
            return text
        return Phrase(MARK_START + text.text + MARK_END, text.strength, text.open, text.side)

    def _least_arguments(self, term: Root) -> int:
        """A substitution and an operator's operands cannot be left out, so η puts them back."""
        head = term.head
        if isinstance(head, Entry):
            fixity = self.names.fixity(head)
            return head.implicit + (0 if fixity is None else operand_count(fixity))
        if isinstance(head, Meta):
            return head.context.size - head.lowered
        return _arity(term) if self.has_levels else 0

    def _open(self, term: Term, shape: Term) -> tuple[str, Term, Term]:
        """Binds the variable of a function. Returns its name, the body and the body's shape."""
        arrow = shape_of(shape)
        if isinstance(term, Lam):
            var, body = term.var, term.body
        else:
            var = fresh(arrow.var if isinstance(arrow, Pi) else EMPTY.var, self.budget)
            body = apply(term, [bare(var)], self.budget)
        if isinstance(arrow, Pi):
            return self._bind(var, arrow.domain, body), force(body, self.budget), arrow.body
        return self._bind(var, UNKNOWN, body), force(body, self.budget), UNKNOWN

    def _lambda(self, term: Term, shape: Term) -> Phrase:
        if self._is_blank(term):
            return Phrase("_", ATOM)
        outer = self.context
        names: list[str] = []
        while isinstance(term, Lam) or len(names) == 0:
            name, term, shape = self._open(term, shape)
            names.append(name)
        body = self._term(term, shape).text
        self._unbind(outer)
        return Phrase(f"{self.notation.lambdas(names, self.unicode)} {body}", ATOM, True)

    def _is_blank(self, term: Term) -> bool:
        head = goal_in(term, self.budget)
        if head is None or self.names.is_named(head) or (head.rank == HOLE and head.name != ""):
            return False
        if self.blanks is not None:
            self.blanks.append(head)
        return self.unknowns is None or head not in self.unknowns

    def _pi(self, term: Pi) -> Phrase:
        var = term.var
        outer = self.context
        raised = self.has_levels and var.level > _default_level(term.domain, var.arity, var.level > 0)
        keeps_name = (raised and not self.notation.has_turnstiles) or (
            var.name != "" and self.notation.keeps_unused_names
        )
        if not keeps_name and not occurs(var, term.body, self.budget):
            domain = self._contextual(term.domain, var.arity, var.level > 0, var.level)
            if domain.open or domain.strength <= LOOSEST:
                domain = domain.enclosed()
            body = self._term(term.body, TYPE)
            return Phrase(f"{domain.text} {'→' if self.unicode else '->'} {body.text}", LOOSEST, body.open)
        type = self._contextual(term.domain, var.arity, False, var.level).text
        name = self.variable(self._bind(var, term.domain, term.body), var.level)
        text = self._term(term.body, TYPE).text
        self._unbind(outer)
        return Phrase(f"{self.notation.pi(name, type)} {text}", ATOM, True)

    def _contextual(self, type: Term, arity: int, brackets: bool, level: int = 0) -> Phrase:
        has_turnstile = self.notation.has_turnstiles
        if not self.has_levels or (arity == 0 and not brackets and not (has_turnstile and level > 0)):
            return self._term(type, TYPE)
        mark = f"^{level}" if level > _default_level(type, arity, True) else ""
        outer = self.context
        entries: list[str] = []
        self.budget.enter()
        while len(entries) < arity and isinstance(type, Pi) and self.left >= 0:
            domain = self._contextual(type.domain, type.var.arity, False, type.var.level).text
            entries.append(f"{self.variable(self._bind(type.var, type.domain, type.body), type.var.level)} : {domain}")
            type = type.body
        self.budget.leave()
        body = self._term(type, TYPE)
        self._unbind(outer)
        if has_turnstile:
            return self._turnstile(entries, mark, body.text)
        if body.open or body.strength < ATOM:
            body = body.enclosed()
        return Phrase(f"{body.text}[{', '.join(entries)}]", ATOM)

    def _turnstile(self, entries: list[str], mark: str, body: str) -> Phrase:
        text = f"{', '.join(entries)} {'⊢' if self.unicode else '|-'}{mark} {body}"
        return Phrase(f"({text.strip()})", ATOM)

    def _root(self, term: Root) -> Phrase:
        head = term.head
        args = term.args
        if isinstance(head, Entry):
            return self._constant(head, args, self.revealed is not None and term in self.revealed)
        if self._is_blank(term):
            return Phrase("_", ATOM)
        if isinstance(head, Meta) and not self.names.is_named(head):
            given = None if self.unknowns is None else self.unknowns.get(head)
            return self._hole(head, args) if given is None else self._unknown(given, args)
        type = raised_type(head) if isinstance(head, Floating) else self.context.find(term.head).type
        for _ in range(head.hidden if isinstance(head, Free) else 0):
            args, type = args[1:], type.body if isinstance(type, Pi) else type
        arity = _arity(term) if self.has_levels else 0
        entries, type = self._arguments(args[:arity], type, True)
        name = self.names.of(head) + (f"[{', '.join([entry.text for entry in entries])}]" if arity else "")
        return applied(Phrase(name, ATOM), self._arguments(args[arity:], type, False)[0])

    def _hole(self, meta: Meta, args: list[Term]) -> Phrase:
        """A hole that is not in the text yet comes from `NOWHERE`, and has no substitution to show."""
        name = "?" + meta.name
        if not self.notation.has_levels or meta.origin is NOWHERE:
            return applied(Phrase(name, ATOM), self._arguments(args, raised_type(meta), False)[0])
        count = meta.context.size - meta.lowered
        entries, type = self._arguments(args[:count], raised_type(meta), True)
        levels = [entry.var.level for entry in meta.context.entries()]
        merged = [entries[position].text for position in sorted(range(len(entries)), key=lambda i: -levels[i])]
        return applied(Phrase(f"{name}[{', '.join(merged)}]", ATOM), self._arguments(args[count:], type, False)[0])

    def _unknown(self, name: str, args: list[Term]) -> Phrase:
        """That it may mention the variables around the whole term goes without saying."""
        around = [entry.var for entry in self._outermost.entries()]
        texts = [self._term(arg, UNKNOWN) for arg in args if as_variable(arg, self.budget) not in around]
        if not self.notation.has_levels or len(texts) == 0:
            return applied(Phrase(name, ATOM), texts)
        return Phrase(f"{name}[{', '.join([text.text for text in texts])}]", ATOM)

    def _classifier(self, entry: Entry) -> Term:
        return type_of(entry)

    def _constant(self, entry: Entry, args: list[Term], is_revealed: bool) -> Phrase:
        name = self.names.of(entry)
        type = self._classifier(entry)
        fixity = None if is_revealed and entry.implicit > 0 else self.names.fixity(entry)
        hidden = 0 if (self.show_implicit or is_revealed) and fixity is None else entry.implicit
        for _ in range(hidden):
            if isinstance(type, Pi):
                type = type.body
        texts = self._arguments(args[hidden:], type, False)[0]
        if fixity is None or len(texts) < operand_count(fixity):
            return applied(Phrase(name, ATOM), texts)
        count = operand_count(fixity)
        return applied(operation(name, fixity, texts[:count]), texts[count:])

    def _arguments(self, args: list[Term], shape: Term, in_brackets: bool) -> tuple[list[Phrase], Term]:
        texts: list[Phrase] = []
        for arg in args:
            arrow = shape_of(shape)
            if self.left < 0:
                texts.append(Phrase("…", ATOM))
                break
            if not isinstance(arrow, Pi):
                texts.append(self._term(arg, UNKNOWN))
                continue
            if arrow.var.arity == 0 or not self.has_levels:
                texts.append(self._term(arg, arrow.domain))
            else:
                texts.append(self._mark(arg, self._hat(force(arg, self.budget), arrow, in_brackets)))
            shape = arrow.body
        return texts, shape

    def _hat(self, term: Term, arrow: Pi, in_brackets: bool) -> Phrase:
        if isinstance(term, Root) and len(term.args) == 0 and _arity(term) == arrow.var.arity:
            return Phrase(self.names.of(term.head), ATOM)
        if self._is_blank(term):
            return Phrase("_", ATOM)
        outer = self.context
        names: list[str] = []
        shape = arrow.domain
        for _ in range(arrow.var.arity):
            name, term, shape = self._open(term, shape)
            names.append(name)
        body = self._term(term, shape).text
        self._unbind(outer)
        if self.notation.has_turnstiles:
            return self._turnstile(names, "", body)
        text = Phrase(f"{' '.join(names)}. {body}", ATOM)
        return text if in_brackets else text.enclosed()


def _arity(term: Root) -> int:
    head = term.head
    if isinstance(head, Var):
        return head.arity
    return head.arity if isinstance(head, Free) else 0


def _default_level(type: Term, arity: int, brackets: bool) -> int:
    level = int(brackets)
    for _ in range(arity):
        if isinstance(type, Pi):
            level = max(level, type.var.level + 1)
            type = type.body
    return level


def operand_count(fixity: Fixity) -> int:
    return 1 if fixity.associativity in (Associativity.PREFIX, Associativity.POSTFIX) else 2


def applied(function: Phrase, arguments: list[Phrase]) -> Phrase:
    if len(arguments) == 0:
        return function
    parts = [function.enclosed() if function.open or function.strength < _APPLICATION else function]
    for position, argument in enumerate(arguments):
        swallows = argument.open and position < len(arguments) - 1
        parts.append(argument.enclosed() if swallows or argument.strength < ATOM else argument)
    return Phrase(" ".join([part.text for part in parts]), _APPLICATION, parts[-1].open)


def operation(name: str, fixity: Fixity, operands: list[Phrase]) -> Phrase:
    side, precedence = fixity.associativity, fixity.precedence
    parts: list[str] = []
    if side is not Associativity.PREFIX:
        left = operands[0]
        leftward = (Associativity.LEFT, Associativity.POSTFIX)
        chains = left.strength == precedence and side in leftward and left.side in leftward
        parts.append(left.text if not left.open and (left.strength > precedence or chains) else f"({left.text})")
    parts.append(name)
    if side is Associativity.POSTFIX:
        return Phrase(" ".join(parts), precedence, False, side)
    right = operands[-1]
    rightward = (Associativity.RIGHT, Associativity.PREFIX)
    if right.strength < precedence or (
        right.strength == precedence and not (side in rightward and right.side in rightward)
    ):
        right = right.enclosed()
    return Phrase(" ".join([*parts, right.text]), precedence, right.open, side)
