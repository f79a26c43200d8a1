"""What programs add to the paper's terms. All are constants with rules of their own, so substitution is the paper's.

A box binds one variable, its *environment*: a record with a field for each variable of its context. So a context
variable changes no index when it is instantiated, a substitution is a record, and so is a block.

The entries of a context are all of one level. A *stack* has such a context for each level below its height, under the
record of the higher ones. xⁿ : A[Φ] is x : Π(r : Env Φ).A for a stack Φ of height n, so a type tells the level of its
variable, a hat is a λ, and a chop is a condition on what that λ mentions.

    contexts      Ψ ::= nil | snoc Ψ (λe.A) | g | stack (λe.Ψ₀) … (λe.Ψₙ₋₁)
    records       r ::= unit | pair r M | r.rest(k) | e | $S r | levels r₀ … rₙ₋₁ | r.level(k)      of type  Env Ψ
    objects       M ::= … | r.field(k) S | X r
    meta-types    U ::= box Ψ (λe.A) | parameter Ψ (λe.A) | substitution Ψ (λe.Env Φ) | renaming Ψ (λe.Env Φ)
                      | context G
    meta-objects  C ::= λe.M | Ψ
    types         T ::= U | arrow T T | product T… | ΠX:U.T | a C…
"""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError
from mlctt.core.substitution import Substitution, merge_entry, substitute
from mlctt.core.terms import KIND, TYPE, Apply, Constant, Declaration, Lambda, Pi, Sort, Term, Variable

CTYPE: Final = Sort("ctype")


@final
class Former(Constant):
    def __init__(self, name: str) -> None:
        super().__init__(name, KIND, None, 0)


NIL: Final = Former("nil")
SNOC: Final = Former("snoc")
ENV: Final = Former("Env")
UNIT: Final = Former("unit")
PAIR: Final = Former("pair")
STACK: Final = Former("stack")
LEVELS: Final = Former("levels")
BOX: Final = Former("box")
PARAMETER: Final = Former("parameter")
SUBSTITUTION: Final = Former("substitution")
RENAMING: Final = Former("renaming")
CONTEXT: Final = Former("context")
ARROW: Final = Former("arrow")
PRODUCT: Final = Former("product")


@final
class Projection(Constant):
    """A record without its last `drop` fields. If it `is_field`, the last one of those left.

    With a `height`, it takes the level `drop` from the record of a stack of that height.
    """

    def __init__(self, drop: int, is_field: bool, height: int = 0) -> None:
        super().__init__("projection", KIND, None, 0)
        self.drop = drop
        self.is_field = is_field
        self.height = height


@final
class MetaVariable(Constant):
    """X : U, bound by a pattern. It stands above every level, so it needs no index, and no chop removes it."""

    def __init__(self, name: str, type: Term) -> None:
        super().__init__(name, type, None, 0)


@final
class Alternative:
    """Πsome. A: the type of an entry, after the arguments for `some` variables. Contexts come first among those."""

    def __init__(self, type: Term, some: int) -> None:
        self.type = type
        self.some = some

    def entry(self) -> Term:
        type = self.type
        for _ in range(self.some):
            if not isinstance(type, Pi):
                raise KernelError("an alternative binds its `some` variables")
            type = type.body
        return type


@final
class Schema(Constant):
    def __init__(self, name: str, alternatives: list[Alternative]) -> None:
        super().__init__(name, KIND, None, 0)
        self.alternatives = alternatives
        self.level = level_of(alternatives[0].entry()) if len(alternatives) > 0 else 0


INDUCTIVE: Final = "inductive"
STRATIFIED: Final = "stratified"
COINDUCTIVE: Final = "coinductive"


@final
class Datatype(Constant):
    """a : ΠX:U… ctype, with its `constructors` or observations. It `is_sound` once totality has closed it."""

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


ENVIRONMENT: Final = Variable(0, 0)


def _any_shape() -> Declaration:
    """D = D → D. A field has no type at hand, so the budget, and not a shape, ends a substitution into one."""
    declaration = Declaration("", 0, TYPE)
    arrow = Pi(declaration, TYPE)
    declaration.type = arrow.body = arrow
    return declaration


_ANY_SHAPE: Final = _any_shape()


def extend(sigma: Substitution | None, argument: Term) -> Substitution:
    """σ, M/x. It uses σ up."""
    return merge_entry(sigma, argument, _ANY_SHAPE)


def instantiate(function: Term, argument: Term, budget: Budget) -> Term:
    """(λx.M) N, or R N."""
    if isinstance(function, Lambda):
        if function.reach == 0 and is_environment(argument):
            return function.body
        return substitute(function.body, extend(None, argument), budget)
    if isinstance(function, Apply):
        return Apply(function.constant, (*function.spine, argument))
    if isinstance(function, Variable):
        return Variable(function.level, function.index, function.substitution, (*function.spine, argument))
    raise KernelError("an argument is given to something that is not a function")


def is_environment(term: Term) -> bool:
    return isinstance(term, Variable) and term.level == 0 and term.index == 0 and len(term.spine) == 0


def is_form(term: Term, former: Former) -> bool:
    return isinstance(term, Apply) and term.constant is former


def parts(term: Term, former: Former, count: int) -> tuple[Term, ...]:
    """The `count` arguments of a term that must have this former."""
    if not isinstance(term, Apply) or term.constant is not former or len(term.spine) != count:
        raise KernelError(f"`{former.name}` is needed, with {count} arguments")
    return term.spine


def contextual(type: Term) -> tuple[Former, Term, Term]:
    """The former of a contextual type, its context, and the type under its environment."""
    if isinstance(type, Apply) and len(type.spine) == 2:
        former, family = type.constant, type.spine[1]
        is_contextual = former is BOX or former is PARAMETER or former is SUBSTITUTION or former is RENAMING
        if isinstance(former, Former) and is_contextual and isinstance(family, Lambda) and family.level == 0:
            return former, type.spine[0], family.body
    raise KernelError("a contextual type is needed")


def schema_of(type: Term) -> Schema | None:
    if not isinstance(type, Apply) or type.constant is not CONTEXT or len(type.spine) == 0:
        return None
    schema = type.spine[0]
    if len(type.spine) > 1 or not isinstance(schema, Apply) or not isinstance(schema.constant, Schema):
        raise KernelError("the type of a context has one schema at most")
    return schema.constant


def subterms(term: Term) -> tuple[Term, ...]:
    if isinstance(term, (Apply, Variable)):
        return term.spine
    if isinstance(term, Pi):
        return term.declaration.type, term.body
    return (term.body,) if isinstance(term, Lambda) else ()


def rest(record: Term, drop: int) -> Term:
    return record if drop == 0 else Apply(Projection(drop, False), (record,))


def last(record: Term) -> Term:
    return Apply(Projection(0, True), (record,))


def level(record: Term, number: int, height: int) -> Term:
    return Apply(Projection(number, False, height), (record,))


def above(record: Term, number: int, height: int) -> Term:
    """What the context of one level sees of the record of its stack."""
    return Apply(LEVELS, tuple([level(record, k, height) if k > number else Apply(UNIT) for k in range(height)]))


def layers(psi: Term) -> tuple[Term, ...]:
    """The λ of each level of a stack. Any other context has none."""
    return psi.spine if isinstance(psi, Apply) and psi.constant is STACK else ()


def height_of(type: Term) -> int:
    """Of the type of a stack's record; otherwise 0."""
    return len(layers(type.spine[0])) if isinstance(type, Apply) and type.constant is ENV else 0


def level_of(type: Term) -> int:
    """That of a variable of this type. A block has that of its fields."""
    while isinstance(type, Apply) and type.constant is ENV and is_form(type.spine[0], SNOC):
        type = subterms(subterms(type.spine[0])[1])[0]
    return height_of(type.declaration.type) if isinstance(type, Pi) else 0


def context_level(variable: Constant) -> int:
    schema = schema_of(variable.classifier)
    return 0 if schema is None else schema.level
