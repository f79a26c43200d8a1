"""What Beluga's notation adds to the surface tree.

LF terms, types of programs, expressions and patterns are all `Term`s: only the scope and the expected type tell what
a name is. They share `Name`, `Omitted`, `Hole`, `Group`, `Sequence`, `Arrow`, `Ascription` and `TypeKeyword` with the
other notations, and LF shares `Pi` and `Lambda`, each with one binder. A name keeps its `#` or `$`.

In an LF declaration, which has no projections, `M.c` is one `Name`. Elsewhere it is a `Selection`.
"""

from __future__ import annotations

from mlctt.syntax.notation import Parsed
from mlctt.syntax.tree import NO_LEVEL, Associativity, Binder, Constant, Declaration, FixityDirective, Name, Node, Term


class FieldSelection(Term):
    """`b.1` or `b.x`, `M.c`, or `s .tail`: a projection, a member of a module, or an observation."""

    def __init__(self, start: int, end: int, term: Term, field: Name) -> None:
        self.start = start
        self.end = end
        self.term = term
        self.field = field


class Tuple(Term):
    """`<M; N>` in LF, or `(e, f)` in a program."""

    def __init__(self, start: int, end: int, items: list[Term]) -> None:
        self.start = start
        self.end = end
        self.items = items


class BlockType(Term):
    """`block (x : A, u : B)`. A field with no name is called `_`."""

    def __init__(self, start: int, end: int, fields: list[Binder]) -> None:
        self.start = start
        self.end = end
        self.fields = fields


class Element(Node):
    """`x : A` has a `name`, which may be `_`. Anything else between two commas is just its `term`."""

    def __init__(self, start: int, end: int, name: Name | None, term: Term) -> None:
        self.start = start
        self.end = end
        self.name = name
        self.term = term


class Elements(Node):
    """A context, a substitution or a single term. `dots` is a leading `..`, and `^` is no element."""

    def __init__(self, start: int, end: int, dots: Node | None, items: list[Element]) -> None:
        self.start = start
        self.end = end
        self.dots = dots
        self.items = items


class Substituted(Term):
    """`M[σ]`, `#p.1[σ]` or `$S[σ]`"""

    def __init__(self, start: int, end: int, head: Term, substitution: Elements) -> None:
        self.start = start
        self.end = end
        self.head = head
        self.substitution = substitution


class Box(Term):
    """`[Ψ |- M]` or `(Ψ |- A)`, or `[Ψ]` with no `body`. `sigil` is empty, `#` or `$`. `is_renaming`: it has `|-#`.

    Inside LF, the second is a contextual type, which may have a `level` as in `|-^2`, or a hat.
    """

    def __init__(
        self, start: int, end: int, sigil: str, context: Elements, body: Elements | None, is_renaming: bool
    ) -> None:
        self.start = start
        self.end = end
        self.sigil = sigil
        self.context = context
        self.body = body
        self.is_renaming = is_renaming
        self.level = NO_LEVEL


class Quantifier(Term):
    """`{X : U} T`, or the implicit `(g : G) T`. Before a pattern, it declares a variable of that pattern."""

    def __init__(self, start: int, end: int, binder: Binder, is_implicit: bool, body: Term) -> None:
        self.start = start
        self.end = end
        self.binder = binder
        self.is_implicit = is_implicit
        self.body = body


class Product(Term):
    """`T * U * V`"""

    def __init__(self, start: int, end: int, items: list[Term]) -> None:
        self.start = start
        self.end = end
        self.items = items


class Abstraction(Term):
    """`fn x, y => e`, or with `is_meta`, `mlam g, M => e`."""

    def __init__(self, start: int, end: int, is_meta: bool, names: list[Name], body: Term) -> None:
        self.start = start
        self.end = end
        self.is_meta = is_meta
        self.names = names
        self.body = body


class Observation(Term):
    """`.tail` at the start of a copattern. After a pattern it is read as a `Selection` from that pattern."""

    def __init__(self, start: int, end: int, field: Name) -> None:
        self.start = start
        self.end = end
        self.field = field


class Branch(Node):
    """`p => e`. Only in `fun` can there be several `patterns`."""

    def __init__(self, start: int, end: int, patterns: list[Term], body: Term) -> None:
        self.start = start
        self.end = end
        self.patterns = patterns
        self.body = body


class Case(Term):
    """`keyword` is `case`, `let`, which has one branch, or `impossible`, which has none. `is_partial`: `of --not`."""

    def __init__(
        self, start: int, end: int, keyword: str, scrutinee: Term, branches: list[Branch], is_partial: bool
    ) -> None:
        self.start = start
        self.end = end
        self.keyword = keyword
        self.scrutinee = scrutinee
        self.branches = branches
        self.is_partial = is_partial


class Fun(Term):
    """`fun p .d q => e | …`"""

    def __init__(self, start: int, end: int, branches: list[Branch]) -> None:
        self.start = start
        self.end = end
        self.branches = branches


class Hypothetical(Node):
    """`{ Δ | Γ ; proof }` in a script. It lists, and so names, all that is in scope."""

    def __init__(self, start: int, end: int, metas: list[Binder], variables: list[Binder], body: Term) -> None:
        self.start = start
        self.end = end
        self.metas = metas
        self.variables = variables
        self.body = body


class Intros(Term):
    def __init__(self, start: int, end: int, hypothetical: Hypothetical) -> None:
        self.start = start
        self.end = end
        self.hypothetical = hypothetical


class SplitCase(Node):
    """`case LABEL: { … }`. The `label` is a constructor, `empty context`, `extended by 1`, `head variable`, or
    `#1.2` for a projection of a parameter of the schema's first element: with single spaces, and no number left out.
    """

    def __init__(self, start: int, end: int, label: Name, hypothetical: Hypothetical) -> None:
        self.start = start
        self.end = end
        self.label = label
        self.hypothetical = hypothetical


class ScriptSplit(Term):
    def __init__(self, start: int, end: int, scrutinee: Term, cases: list[SplitCase]) -> None:
        self.start = start
        self.end = end
        self.scrutinee = scrutinee
        self.cases = cases


class By(Term):
    """`by e as x MODIFIER; …`, with `boxed`, `unboxed` or `strengthened`. `unbox e as X` is `by e as X unboxed`."""

    def __init__(self, start: int, end: int, value: Term, name: Name, modifier: str, body: Term) -> None:
        self.start = start
        self.end = end
        self.value = value
        self.name = name
        self.modifier = modifier
        self.body = body


class Suffices(Term):
    """`suffices by e toshow T { … } U { … }`. Each premise is its proof, ascribed its type."""

    def __init__(self, start: int, end: int, lemma: Term, premises: list[Term]) -> None:
        self.start = start
        self.end = end
        self.lemma = lemma
        self.premises = premises


class Family(Node):
    """`LF a : K = | c : A | …`"""

    def __init__(self, start: int, end: int, head: Constant, constants: list[Constant]) -> None:
        self.start = start
        self.end = end
        self.head = head
        self.constants = constants


class Constructor(Node):
    """`C : T`, or the observation `d : S :: T`, whose `source` is S."""

    def __init__(self, start: int, end: int, name: Name, source: Term | None, type: Term) -> None:
        self.start = start
        self.end = end
        self.name = name
        self.source = source
        self.type = type


class Datatype(Node):
    """`keyword` is `inductive`, `stratified` or `coinductive`."""

    def __init__(
        self, start: int, end: int, keyword: str, name: Name, kind: Term, constructors: list[Constructor]
    ) -> None:
        self.start = start
        self.end = end
        self.keyword = keyword
        self.name = name
        self.kind = kind
        self.constructors = constructors


class TotalityAnnotation(Node):
    """`/ total order (f a _ c) /`, `/ total 1 /` or `/ trust /`.

    `order` has the names or numbers of a lexicographic order, one for a simple order, and none where none is given.
    `call` is the function's name, then its arguments.
    """

    def __init__(self, start: int, end: int, is_trusted: bool, order: list[Name], call: list[Name]) -> None:
        self.start = start
        self.end = end
        self.is_trusted = is_trusted
        self.order = order
        self.call = call


class Recursive(Node):
    """`rec f : T = e`, or `proof f : T = script`. `body` is None if it has a syntax error."""

    def __init__(
        self, start: int, end: int, name: Name, type: Term, totality: TotalityAnnotation | None, body: Term | None
    ) -> None:
        self.start = start
        self.end = end
        self.name = name
        self.type = type
        self.totality = totality
        self.body = body


class FamilyGroup(Declaration):
    def __init__(self, start: int, end: int, members: list[Family]) -> None:
        self.start = start
        self.end = end
        self.members = members


class Datatypes(Declaration):
    def __init__(self, start: int, end: int, members: list[Datatype]) -> None:
        self.start = start
        self.end = end
        self.members = members


class Functions(Declaration):
    def __init__(self, start: int, end: int, members: list[Recursive]) -> None:
        self.start = start
        self.end = end
        self.members = members


class Alternative(Node):
    """`some [t : A] block (x : B, …)`. `type` is a `BlockType`, or a lone type."""

    def __init__(self, start: int, end: int, some: list[Binder], type: Term) -> None:
        self.start = start
        self.end = end
        self.some = some
        self.type = type


class Schema(Declaration):
    def __init__(self, start: int, end: int, name: Name, alternatives: list[Alternative]) -> None:
        self.start = start
        self.end = end
        self.name = name
        self.alternatives = alternatives


class Typedef(Declaration):
    """`typedef T : K = U;`"""

    def __init__(self, start: int, end: int, name: Name, kind: Term, body: Term) -> None:
        self.start = start
        self.end = end
        self.name = name
        self.kind = kind
        self.body = body


class Value(Declaration):
    """`let x : T = e;`"""

    def __init__(self, start: int, end: int, name: Name, type: Term | None, body: Term) -> None:
        self.start = start
        self.end = end
        self.name = name
        self.type = type
        self.body = body


class Module(Declaration):
    """`module M = struct … end`. Each member is parsed apart, with offsets from the module's start."""

    def __init__(self, start: int, end: int, name: Name, members: list[Parsed]) -> None:
        self.start = start
        self.end = end
        self.name = name
        self.members = members


class Open(Declaration):
    """`--open M.`, or `--abbrev M N.` with the `alias` N."""

    def __init__(self, start: int, end: int, module: Name, alias: Name | None) -> None:
        self.start = start
        self.end = end
        self.module = module
        self.alias = alias


class Operator(FixityDirective):
    """`--infix`, `--prefix` or `--postfix`. Unless it `has_associativity`, the last `--assoc` gives that."""

    has_associativity: bool = True


class DefaultAssociativity(Declaration):
    """`--assoc left.`"""

    def __init__(self, start: int, end: int, associativity: Associativity) -> None:
        self.start = start
        self.end = end
        self.associativity = associativity


class Flag(Declaration):
    """`--coverage`, `--warncoverage` or `--nostrengthen`, without the dashes."""

    def __init__(self, start: int, end: int, name: str) -> None:
        self.start = start
        self.end = end
        self.name = name


class Prefixed(Declaration):
    """A declaration with the pragmas before it that speak of it: the fixities of names that it declares, and
    `--not`, which demands that it fail.
    """

    def __init__(
        self, start: int, end: int, operators: list[Operator], negation: Node | None, declaration: Declaration
    ) -> None:
        self.start = start
        self.end = end
        self.operators = operators
        self.negation = negation
        self.declaration = declaration
