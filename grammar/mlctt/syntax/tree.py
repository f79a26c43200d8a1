"""The surface tree that the notations share.

Offsets count code points from the start of the declaration, and `end` is exclusive. Nothing changes a node once it
is built. These are plain classes because mypyc constructs them several times faster than dataclasses.
"""

from enum import Enum
from typing import Final

NO_LEVEL: Final = -1
UNION: Final = -1


class Node:
    def __init__(self, start: int, end: int) -> None:
        self.start = start
        self.end = end


class Term(Node):
    """An object, a type or a kind: the grammar does not tell them apart."""


class Name(Term):
    """`x`, `F^1` or `"a,b"`. `text` has neither quotes nor level; `text_end` is where the written level begins.

    In Twelf's notation `?h` is a name too, since only the scope tells whether it is a hole.
    """

    def __init__(self, start: int, end: int, text: str, level: int, text_end: int) -> None:
        self.start = start
        self.end = end
        self.text = text
        self.level = level
        self.text_end = text_end


class TypeKeyword(Term):
    """`type`"""


class Omitted(Term):
    """`_`"""


class Hole(Term):
    """`?name`, or `?` with an empty name."""

    def __init__(self, start: int, end: int, name: str) -> None:
        self.start = start
        self.end = end
        self.name = name


class Group(Term):
    """`(M)`, spanning its parentheses."""

    def __init__(self, start: int, end: int, inner: Term) -> None:
        self.start = start
        self.end = end
        self.inner = inner


class Sequence(Term):
    """Two or more terms side by side. Fixities, which depend on the scope, turn it into `Apply` nodes."""

    def __init__(self, start: int, end: int, items: list[Term]) -> None:
        self.start = start
        self.end = end
        self.items = items


class Apply(Term):
    """`f a b`, or `a + b` with head `+`. Made by `operators`, never by the parser."""

    def __init__(self, start: int, end: int, head: Term, arguments: list[Term]) -> None:
        self.start = start
        self.end = end
        self.head = head
        self.arguments = arguments


class Closure(Term):
    """`F[a, x. M]` or `?h[a]`: a `Name` or `Hole` under a substitution."""

    def __init__(self, start: int, end: int, head: Term, entries: list[Term]) -> None:
        self.start = start
        self.end = end
        self.head = head
        self.entries = entries


class Binder(Node):
    """`x`, `F^1 : A[Ψ]`. The name `_` binds nothing. In `{x y : A}` both binders hold the very same `type` node."""

    def __init__(self, start: int, end: int, name: Name, type: Term | None) -> None:
        self.start = start
        self.end = end
        self.name = name
        self.type = type


class Boxed(Term):
    """`A[Ψ]`, only as a binder's type or an arrow's domain. There `A[]` is this, not a `Closure`."""

    def __init__(self, start: int, end: int, type: Term, context: list[Binder]) -> None:
        self.start = start
        self.end = end
        self.type = type
        self.context = context


class Arrow(Term):
    """`A -> B` or `B <- A`."""

    def __init__(self, start: int, end: int, domain: Term, codomain: Term) -> None:
        self.start = start
        self.end = end
        self.domain = domain
        self.codomain = codomain


class Abstraction(Term):
    def __init__(self, start: int, end: int, binders: list[Binder], body: Term) -> None:
        self.start = start
        self.end = end
        self.binders = binders
        self.body = body


class Pi(Abstraction):
    """`{x y : A} B`, `Πx : A. B`"""


class Lambda(Abstraction):
    """`\\F x. M`, `[x] M`"""


class Hat(Abstraction):
    """`x y. M`, as a substitution entry or inside a `Group`."""


class Ascription(Term):
    """`M : A`"""

    def __init__(self, start: int, end: int, term: Term, type: Term) -> None:
        self.start = start
        self.end = end
        self.term = term
        self.type = type


class Associativity(Enum):
    LEFT = "left"
    RIGHT = "right"
    NONE = "none"
    PREFIX = "prefix"
    POSTFIX = "postfix"


class Fixity:
    def __init__(self, associativity: Associativity, precedence: int) -> None:
        self.associativity = associativity
        self.precedence = precedence


class Declaration(Node):
    """What one final `.` closes."""


class Constant(Declaration):
    """`c : A.`, `d : A = M.`, `d = M.`; `keyword` is empty, `%abbrev`, `%clause` or `%define`. The name may be `_`."""

    def __init__(self, start: int, end: int, keyword: str, name: Name, type: Term | None, body: Term | None) -> None:
        self.start = start
        self.end = end
        self.keyword = keyword
        self.name = name
        self.type = type
        self.body = body


class FixityDirective(Declaration):
    """`%infix left 10 +.`, `%prefix`, `%postfix`"""

    def __init__(self, start: int, end: int, name: Name, fixity: Fixity) -> None:
        self.start = start
        self.end = end
        self.name = name
        self.fixity = fixity


class NameDirective(Declaration):
    """`%name family X x.`: the names preferred for implicit variables, and one for bound ones, or ""."""

    def __init__(self, start: int, end: int, family: Name, implicit: list[Name], bound: str) -> None:
        self.start = start
        self.end = end
        self.family = family
        self.implicit = implicit
        self.bound = bound


class Deterministic(Declaration):
    """`%deterministic a b.`"""

    def __init__(self, start: int, end: int, families: list[Name]) -> None:
        self.start = start
        self.end = end
        self.families = families


class Import(Declaration):
    """`%import "path".`; `path.text` has no quotes."""

    def __init__(self, start: int, end: int, path: Name) -> None:
        self.start = start
        self.end = end
        self.path = path


class Block(Declaration):
    """`%block b : some {..} block {..}.` has `binders`, of which the first `some` stand before `block`.

    `%block b = (c | d).` has `members` instead, and `some` is `UNION`.
    """

    def __init__(self, start: int, end: int, name: Name, binders: list[Binder], some: int, members: list[Name]) -> None:
        self.start = start
        self.end = end
        self.name = name
        self.binders = binders
        self.some = some
        self.members = members


class Theorem(Declaration):
    """`%theorem`: `binders` in order, the first `implicit` from `forall*` and the last `outputs` from `exists`.

    `contexts` has one list for each context of `forallG`.
    """

    def __init__(
        self,
        start: int,
        end: int,
        name: Name,
        binders: list[Binder],
        implicit: int,
        outputs: int,
        contexts: list[list[Binder]],
    ) -> None:
        self.start = start
        self.end = end
        self.name = name
        self.binders = binders
        self.implicit = implicit
        self.outputs = outputs
        self.contexts = contexts


class Solve(Declaration):
    """`%define d = X : A ... %solve c : B.` Each of `defines` has a body."""

    def __init__(self, start: int, end: int, defines: list[Constant], name: Name, goal: Term) -> None:
        self.start = start
        self.end = end
        self.defines = defines
        self.name = name
        self.goal = goal


class Query(Declaration):
    """`%query expected tries D : A.`, with `None` for `*`."""

    def __init__(
        self,
        start: int,
        end: int,
        expected: int | None,
        tries: int | None,
        proof: Name | None,
        goal: Term,
        tabled: bool,
    ) -> None:
        self.start = start
        self.end = end
        self.expected = expected
        self.tries = tries
        self.proof = proof
        self.goal = goal
        self.tabled = tabled


class Call(Node):
    """`(a X _)`, the short mode `a +X -Y`, or a family's name alone. In a mode, each of `arguments` has a sign.

    An argument's span leaves its sign out.
    """

    def __init__(self, start: int, end: int, family: Name, arguments: list[Name], signs: list[str]) -> None:
        self.start = start
        self.end = end
        self.family = family
        self.arguments = arguments
        self.signs = signs


class Order(Node):
    """`X` and `(X Y)` have `variables`, one for each family. `{..}` and `[..]` have `parts`, and their `bracket`."""

    def __init__(self, start: int, end: int, bracket: str, variables: list[Name], parts: "list[Order]") -> None:
        self.start = start
        self.end = end
        self.bracket = bracket
        self.variables = variables
        self.parts = parts


class Metatheory(Declaration):
    """`%mode`, `%total` and the like, with the parts that its `keyword` has.

    `%reduces` has two `orders` and a `relation`. A full mode has no `calls`: `+{X : A} a X` is the type `full`,
    `{X : A} a X`, with one of `signs` for each binder.
    """

    def __init__(self, start: int, end: int, keyword: str, calls: list[Call]) -> None:
        self.start = start
        self.end = end
        self.keyword = keyword
        self.calls = calls
        self.blocks: list[Name] = []
        self.orders: list[Order] = []
        self.relation = ""
        self.full: Pi | None = None
        self.signs: list[Name] = []


class Unsupported(Declaration):
    """`%use` or a module directive; `feature` names it for the user."""

    def __init__(self, start: int, end: int, feature: str) -> None:
        self.start = start
        self.end = end
        self.feature = feature


class Unparsed(Declaration):
    """A declaration with a syntax error. `salvaged` is its `name : type`, when only a definition's body is wrong.

    It sets out to declare `names`, and `mentions` others. `conclusion` has the names that seem to stand at the top of
    its conclusion, unless it is a directive, a kind or a plain definition.
    """

    def __init__(self, start: int, end: int, names: list[Name], salvaged: Constant | None) -> None:
        self.start = start
        self.end = end
        self.names = names
        self.salvaged = salvaged
        self.mentions: list[Name] = []
        self.conclusion: list[Name] | None = None
        self.is_definition = False


class SyntaxProblem(Node):
    """`code` is `syntax` or `limit`."""

    def __init__(self, start: int, end: int, code: str, message: str) -> None:
        self.start = start
        self.end = end
        self.code = code
        self.message = message
