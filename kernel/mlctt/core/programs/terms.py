"""Programs and their types are terms, with formers of their own. What they hold of LF is raised, and closed.

    contexts      Ψ ::= nil | g | snoc Ψ (ΠΨ.ΠΔ.type)         The last entry has the fields Δ
    objects       C ::= Ψ | object A M | component A M
    types         T ::= Πg:G.T | ΠX:A.T | T → T | a C… | sigma (Π….ctype) | entry Ψ C… | renaming Ψ Ψ C…
    programs      e ::= C | x e… | c e… | (fun B… : T) e… | pack e… | evident | hole
    alternatives      ::= Π(h:H)…Π(X:A)…. snoc g (Πe:g.ΠΔ.type), under g

An object of `[g, x:A |- B]` has the type Πe:g.Πx:A.B. A block or a substitution is one object for each field. Among
the arguments of a program, an observation is `d C…`.
"""

from dataclasses import dataclass
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError
from mlctt.core.goals.terms import GoalVariable, Schema, applied, schema_of, telescope
from mlctt.core.goals.terms import head_of as head_of
from mlctt.core.terms import KIND, Apply, Constant, Declaration, Sort, Term

CTYPE: Final = Sort("ctype")
UNCOUNTED: Final = 1
"""The floor of a Π that takes a `component` or `evident`. Positions skip it, so no context changes them."""


@final
class Former(Constant):
    def __init__(self, name: str) -> None:
        super().__init__(name, KIND, None, 0)


NIL: Final = Former("nil")
SNOC: Final = Former("snoc")
OBJECT: Final = Former("object")
COMPONENT: Final = Former("component")
SIGMA: Final = Former("sigma")
ENTRY: Final = Former("entry")
RENAMING: Final = Former("renaming")
PACK: Final = Former("pack")
EVIDENT: Final = Former("evident")
HOLE: Final = Former("hole")

INDUCTIVE: Final = "inductive"
STRATIFIED: Final = "stratified"
COINDUCTIVE: Final = "coinductive"


@final
class Datatype(Constant):
    """a : Π…. ctype, with its `constructors` or observations. It `is_sound` once totality has closed it."""

    def __init__(self, name: str, kind: Term, style: str) -> None:
        super().__init__(name, kind, None, 0)
        self.style = style
        self.constructors: list[Global] = []
        self.is_sound = False


CONSTRUCTOR: Final = "constructor"
OBSERVATION: Final = "observation"
FUNCTION: Final = "function"


@final
class Global(Constant):
    """A constructor or an observation of a `datatype`, or a function, with its type T. A value is a function.

    One that is total has what it `trusts`. It `rests_on` some families, while each has that many constants.
    """

    def __init__(self, name: str, type: Term, datatype: Datatype | None) -> None:
        super().__init__(name, type, None, 0)
        self.datatype = datatype
        self.role = FUNCTION if datatype is None else OBSERVATION if datatype.style == COINDUCTIVE else CONSTRUCTOR
        self.trusts: frozenset[str] | None = None
        self.rests_on: dict[Constant, int] = {}


@dataclass(eq=False)
class Branch:
    """It is taken if some values of its variables, of the types of its `binders`, make its patterns the arguments."""

    variables: list[GoalVariable]
    binders: list[Declaration]
    patterns: tuple[Term, ...]
    body: Term


@final
class Fun(Constant):
    """Every abstraction and every `case`. One that refines a variable takes it, and all that rests on it, as arguments.

    With `ctype` for its type, it has the one that is expected.
    """

    def __init__(self, type: Term, branches: list[Branch]) -> None:
        super().__init__("fun", type, None, 0)
        self.branches = branches


def spine_of(term: Term) -> tuple[Term, ...]:
    return term.spine if isinstance(term, Apply) else ()


def has_role(term: Term, role: str) -> bool:
    head = head_of(term)
    return isinstance(head, Global) and head.role == role


def is_object(term: Term) -> bool:
    return head_of(term) is OBJECT or head_of(term) is COMPONENT


def is_evidence(type: Term) -> bool:
    return head_of(type) is ENTRY or head_of(type) is RENAMING


def is_counted(argument: Term) -> bool:
    return head_of(argument) is not COMPONENT and head_of(argument) is not EVIDENT


def is_lf(type: Term, budget: Budget) -> bool:
    """Of the domain of a Π. Any other is a schema, or the type of a program."""
    return not isinstance(head_of(telescope(type, budget)[1]), (Schema, Datatype, Former))


def as_object(binder: Declaration, term: Term) -> Term:
    return Apply(COMPONENT if binder.floor == UNCOUNTED else OBJECT, (binder.type, term))


def occurrence(variable: GoalVariable, binder: Declaration, budget: Budget) -> Term:
    """As the argument for that binder."""
    if is_lf(binder.type, budget):
        return as_object(binder, applied(variable, (), len(telescope(binder.type, budget)[0])))
    return Apply(EVIDENT if binder.floor == UNCOUNTED else variable)


def binders_of(psi: Term, budget: Budget) -> list[Declaration]:
    """A context as a telescope."""
    schema = schema_of(psi)
    if schema is not None:
        return [Declaration("", 0, psi, (), schema.level)]
    if head_of(psi) is not (SNOC if len(spine_of(psi)) == 2 else NIL if len(spine_of(psi)) == 0 else KIND):
        raise KernelError("a context is empty, a variable, or has a last entry")
    return [] if head_of(psi) is NIL else telescope(spine_of(psi)[1], budget)[0]


def prefixes(psi: Term) -> list[Term]:
    """Itself, without its last entry, and so on to its variable or `nil`."""
    found = [psi]
    while head_of(found[-1]) is SNOC and len(spine_of(found[-1])) == 2:
        found.append(spine_of(found[-1])[0])
    return found
