"""All that differs between notations. Code outside `syntax` asks one of these questions, never which one it has."""

from __future__ import annotations

from abc import abstractmethod

from mlctt.syntax.results import LineEdit, Outline, Scanner, Tokens
from mlctt.syntax.tree import Declaration, Name, Node, SyntaxProblem, Term


class Notation:
    """Each subclass has one instance, which its module holds under `name` in capitals."""

    name = ""
    title = ""
    """As in "not a legal name in …"."""
    suffixes: tuple[str, ...] = ()
    language_ids: tuple[str, ...] = ()
    letter = ""
    """A regular expression for one character of a name."""
    directives: tuple[str, ...] = ()

    has_imports = False
    """Its files say what they rest on. Otherwise a `.cfg` does."""
    has_programs = False
    """Beside LF, it has programs over contextual objects, and declarations that bring in many names."""
    has_levels = False
    """Levels, contexts `A[Ψ]` and substitutions `F[σ]` are written. Otherwise all is raised to functions."""
    has_turnstiles = False
    """Where there are levels, a contextual type is `(Ψ |-^n A)` and a hat `(x, y |- M)`."""
    quotes_names = False
    holes_are_names = False
    """`?h` is a hole only if nothing declares it, and it may stand twice."""
    binds_operators = False
    """A binder may take the name of an operator."""
    has_dotted_binders = False
    """`\\x.`, `λx.` and `Πx:A.`: the sign may touch the name, and the dot ends no declaration."""
    has_bracketed_binders = False
    """A name is bound only just after `{` or `[`."""
    has_cautions = False
    """What is legal but looks like a slip, or like another system's habit, gets a warning or advice."""
    generalises_all = False
    """What stays unknown in a definition's body is quantified too, and equations that wait are set aside."""
    closes_blanks = False
    """A `_` mentions no bound variable, unless its type must."""
    expands_abbreviations = False
    """A variable that a non-strict definition drops is not there at all."""
    marks_abbreviations = False
    """A non-strict definition needs `%abbrev`, and a family that is defined without it stays folded."""
    has_twelf_directives = False
    """Directives accept and refuse exactly what Twelf's do, quirks included."""

    colon = " : "
    """Between a bound variable and its type."""
    lambda_signs: tuple[str, ...] = ()
    """The tokens that start a function."""
    lambdas_take_ascriptions = False
    """In `[x] M : A`, the type is that of `M`."""
    has_unicode = False
    keeps_unused_names = False
    """`{x : A} B` is not printed as an arrow, even if `x` does not occur."""

    def __reduce__(self) -> str:
        return self.name.upper()

    def __repr__(self) -> str:
        return self.name

    def prepare(self) -> None:
        """Builds now what the first parse would."""

    @abstractmethod
    def scanner(self, text: str) -> Scanner: ...

    @abstractmethod
    def comment_spans(self, text: str) -> list[tuple[int, int]]: ...

    @abstractmethod
    def tokenize(self, text: str) -> Tokens:
        """The tokens outside comments. Their kinds are the notation's own."""

    @abstractmethod
    def outline(self, text: str) -> Outline:
        """Of a `Chunk`'s text, without parsing it."""

    @abstractmethod
    def names_declared_in(self, text: str) -> list[Name]:
        """Those that a `Chunk`'s text sets out to declare, whether or not it parses."""

    @abstractmethod
    def parse(self, text: str) -> Parsed:
        """Of a `Chunk`'s text. It never raises: what does not parse becomes a problem."""

    @abstractmethod
    def parse_term(self, text: str) -> Term | SyntaxProblem: ...

    def repair(self, text: str) -> Parsed:
        """Like `parse`, but it may supply brackets, terms and dots, of no width, and drop tokens that fit nowhere."""
        return self.parse(text)

    def keywords_after(self, before: str) -> list[str]:
        """Such as `block` or `exists`, after the beginning of a directive. None where any name may stand."""
        return []

    @abstractmethod
    def children(self, node: Node) -> list[Node]: ...

    @abstractmethod
    def declared_names(self, declaration: Declaration) -> list[Name]: ...

    @abstractmethod
    def line_edits(self, text: str) -> list[LineEdit]:
        """The formatter: the lines of a file whose indentation changes, in order."""

    @abstractmethod
    def is_legal(self, text: str) -> bool:
        """Whether `text` is read as one name, without quotes."""

    @abstractmethod
    def is_implicit(self, text: str) -> bool:
        """Whether an undeclared `text` is quantified implicitly."""

    def write(self, name: str) -> str:
        """As source text. `_` stays the name that binds nothing."""
        return name if not self.quotes_names or name == "_" or self.is_legal(name) else f'"{name}"'

    def pi(self, name: str, type: str) -> str:
        """`{x : A}`"""
        return f"{{{name}{self.colon}{type}}}"

    @abstractmethod
    def lambdas(self, names: list[str], unicode: bool = False) -> str:
        """`\\x y.`, which a space and the body follow."""

    @abstractmethod
    def typed_lambda(self, name: str, type: str) -> str:
        """`\\(x : A).`"""


class Parsed:
    """`problems` is non-empty exactly when the declaration is `Unparsed`.

    `keyword` is the directive's, or empty, and starts at `keyword_start`. `trusted`: `%trustme` stands before it.
    `misspelt` is the directive that was probably meant, where no keyword could be read.
    """

    def __init__(self, notation: Notation, declaration: Declaration, problems: list[SyntaxProblem]) -> None:
        self.notation = notation
        self.declaration = declaration
        self.problems = problems
        self.keyword = ""
        self.keyword_start = 0
        self.misspelt = ""
        self.trusted = False
