"""Programs as the kernel's terms, in `notation` with a few more forms. Nothing is checked on the way.

    <g, x : tm & y : tm, z : nat>       a context with a block; `<>` is empty
    [g, x : tm |- M e x : tm]           an object, where `e` binds the entries of g. `$[…]` is a component
    (fun : T | {N : nat} [s N] = e | …) a `fun`, whose type may be left out, with the variables of each branch

An object needs no type if that of its head ends in a constant. `X^1` gives a binder its floor. Each declaration ends
in `;`:

    schema terms^0 | <g, x : tm> | {A : tp} <g, x : tm & d : of x A>
    inductive Bool : ctype | Yes : Bool | No : Bool       or `stratified`, or `coinductive`
    close Bool                                            or `close Red 0`, with the index that descends
    declare f : T          trust f : T          typed f : T = e
    total f : T | argument 0, depth 0 = e                 `&` joins the functions of a group
"""

import functools
import re

import pytest

from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError
from mlctt.core.goals.terms import GoalVariable, Split, Step
from mlctt.core.programs import terms as p
from mlctt.core.programs.checker import check_body, declare_datatype, declare_global, declare_schema
from mlctt.core.programs.coverage import Match
from mlctt.core.programs.positivity import close
from mlctt.core.programs.totality import TotalDefinition, check_total
from mlctt.core.terms import TYPE, Pi
from mlctt.programs.totality.certificates import Certifier
from tests.core.clauses.scripts import Script
from tests.core.naive import syntax as named
from tests.core.notation import Reader

SIGNATURE = r"""
of : tm -> tp -> type;
later : tm = box <1 . lam (\x. x)>;
"""
PRELUDE = """
schema terms | <g, x : tm>;
schema pairs | <g, x : tm & y : tm>;
schema mixed | <g, x : tm> | <g, n : nat>;
schema voids | <g, v : void>;
schema functions | <g, f : tm -> tm>;
schema typings | {A : tp} <g, x : tm & d : of x A>;
schema codes^1 | <g^1, u^1 : tm>;
inductive False : ctype;
inductive Bool : ctype | Yes : Bool | No : Bool;
inductive Vec : nat -> ctype | Nil : Vec [z] | Cons : {N : nat} Vec [N] -> Vec [s N];
coinductive Stream : ctype | Head : Stream -> Bool | Tail : Stream -> Stream;
close False Bool Vec Stream;
"""
_FORMERS = [p.NIL, p.SNOC, p.OBJECT, p.COMPONENT, p.SIGMA, p.ENTRY, p.RENAMING, p.PACK, p.EVIDENT, p.HOLE]
_CTYPE = named.Const("ctype", None)


def _apply(name, *arguments):
    return named.applied(named.Const(name, None), [named.Hat(0, (), it) for it in arguments])


def _quantified(declarations, body):
    for declaration in reversed(declarations):
        body = named.Pi(declaration, body)
    return body


class _Reader(Reader):
    """A name that is not bound is one of the program's `heads`."""

    def __init__(self, text, program):
        super().__init__(text)
        self.program, self.types = program, {}

    def kernel_term(self, scope=None):
        return self.program._raised(self.term(scope or {}), ())

    def declaration(self, scope):
        x = self.binder()
        self.expect(":")
        self.types[x] = self.term(scope)
        return named.Decl(x, self.types[x])

    def entry(self, scope, plain):
        return named.Ren(scope[self.next()]) if self.take("▷") else named.Hat(0, (), plain(scope))

    def atom(self, scope):
        if self.take("<"):
            return self._context(scope, ">")[0]
        if self.tokens[-1] in "[$":
            return self._object("component" if self.take("$") else "object", scope)
        if self.take("fun"):
            return self._fun(scope)
        return super().atom(scope) if self.tokens[-1] in ("(", "type") else self._name(self.next(), scope)

    def _name(self, text, scope):
        meaning = scope.get(text, named.Const(text, None))
        return named.Var(meaning, ()) if isinstance(meaning, named.Name) else meaning

    def _context(self, scope, end):
        psi, fields = _apply("nil"), []
        if self.tokens[-1] != end and self.tokens[-2] != ":":
            variable = self.binder()
            psi = self._name(variable.text, scope)
            fields = [named.Decl(named.Name("e", variable.level), psi)]
            self.take(",")
        while not self.take(end):
            fields.append(self.declaration(scope | {it.name.text: it.name for it in fields}))
            if not self.take("&"):
                psi = _apply("snoc", psi, _quantified(fields, named.TYPE))
                self.take(",")
        return psi, fields

    def _object(self, former, scope):
        self.expect("[")
        ahead, fields = self.tokens[::-1], []
        if "|" in ahead[: ahead.index("]")]:
            fields = self._context(scope, "|")[1]
            self.expect("-")
        scope = scope | {it.name.text: it.name for it in fields}
        term = self.term(scope)
        type = self.term(scope) if self.take(":") else self._family(named.head_and_arguments(term)[0])
        self.expect("]")
        for field in reversed(fields):
            term = named.Lam(field.name, term)
        return _apply(former, _quantified(fields, type), term)

    def _family(self, head):
        type = self.types.get(head.name) or self.program.heads[head.name].classifier
        while isinstance(type, (Pi, named.Pi)):
            type = type.body
        return _apply(type.constant.name) if hasattr(type, "constant") else type

    def _fun(self, scope):
        type, branches = self.kernel_term(scope) if self.take(":") else p.CTYPE, []
        while self.take("|"):
            inner, branch = dict(scope), p.Branch([], [], (), TYPE)
            while self.take("{"):
                declaration = self.declaration(inner)
                self.expect("}")
                branch.binders.append(self.program._raised(named.Pi(declaration, named.TYPE), ()).declaration)
                branch.variables.append(GoalVariable())
                inner[declaration.name.text] = self._head(branch.variables[-1])
                self.types[inner[declaration.name.text].name] = declaration.type
            self.tokens.append("pack")
            branch.patterns = self.kernel_term(inner).spine
            self.expect("=")
            branch.body = self.kernel_term(inner)
            branches.append(branch)
        return self._head(p.Fun(type, branches))

    def _head(self, constant):
        name = f"#{len(self.program.heads)}"
        self.program.heads[name] = constant
        return named.Const(name, None)


class Written:
    """Its steps are `give`, `split X` and `match 0 : [z] / <> [s z]`. `X` is the goal's last variable of that name."""

    def __init__(self, program, lines, written):
        self.program, self.lines, self.written = program, iter(lines), written
        self.term = functools.cache(program.term)  # An export shares equal terms too.

    def advise(self, goal, _question):
        self.program.heads |= {it.name: it for it in goal.variables}
        word, first, values = re.fullmatch(r" *(\w*) ?([-\w]*)(?: : )?(.*)", next(self.lines, "")).groups()
        if word == "match":
            lists = [self.term(f"pack {each}").spine for each in values.split(" / ") if values]
            self.written.append(Match(int(first), lists))
        else:
            self.written.append(Split(self.program.heads[first] if first else None) if word else Step())
        return self.written[-1]


class Program(Script):
    """The steps of a `total` are found by the search, unless some are written. `groups` has what was proved."""

    def __init__(self, text="", signature=""):
        super().__init__(SIGNATURE + signature)
        self.heads |= {it.name: it for it in _FORMERS}
        self.groups, self.steps = [], None
        self.run(PRELUDE + text)

    def term(self, text):
        reader = _Reader(text, self)
        term = reader.kernel_term()
        reader.expect("")
        return term

    def _raised(self, term, scope):
        is_ctype = isinstance(term, named.Const) and term.name == _CTYPE.name
        return p.CTYPE if is_ctype else super()._raised(term, scope)

    def run(self, text, steps=None):
        reader, self.steps = _Reader(text, self), steps
        while not reader.take(""):
            word = reader.next()
            {"schema": self._schema, "close": self._close, "total": self._total}.get(word, self._other)(reader, word)
            reader.expect(";")
        return self

    def _schema(self, reader, _word):
        name, g, alternatives = reader.binder(), named.Name("g", 0), []
        while reader.take("|"):
            alternatives.append(self._raised(reader.term({"g": g}), (g,)))
        self.heads[name.text] = declare_schema(name.text, name.level, alternatives, Budget())

    def _close(self, reader, _word):
        group, indices = [], {}
        while reader.tokens[-1] != ";":
            sign, token = -1 if reader.take("-") else 1, reader.next()
            if token.isdigit():
                indices[group[-1]] = sign * int(token)
            else:
                group.append(self.heads[token])
        close(group, indices or None, Budget())

    def _declared(self, reader, declare, owner):
        name = reader.next()
        reader.expect(":")
        self.heads[name] = declare(name, reader.kernel_term(), owner, Budget())
        return self.heads[name]

    def _other(self, reader, word):
        """`extend T | c : …` gives a datatype more constructors."""
        if word in ("declare", "trust", "typed"):
            function = self._declared(reader, declare_global, None)
            function.trusts = frozenset([function.name]) if word == "trust" else None
            if word == "typed":
                reader.expect("=")
                check_body(function, reader.kernel_term(), False, Budget())
            return
        datatype = self.heads[reader.next()] if word == "extend" else self._declared(reader, declare_datatype, word)
        while reader.take("|"):
            self._declared(reader, declare_global, datatype)

    def _total(self, reader, _word):
        """A function without a type is one that was declared."""
        group = []
        while not group or reader.take("&"):
            is_new, measure = reader.tokens[-2] == ":", []
            function = self._declared(reader, declare_global, None) if is_new else self.heads[reader.next()]
            while reader.take("|") or reader.take(","):
                measure.append((reader.next(), (-1 if reader.take("-") else 1) * int(reader.next())))
            reader.expect("=")
            group.append(TotalDefinition(function, reader.kernel_term(), measure, [], []))
        lines = self.steps and self.steps.split(";")
        advisers = [Certifier(it.steps, set()) if lines is None else Written(self, lines, it.steps) for it in group]
        check_total(group, self.declared, Budget(), [it.advise for it in advisers])
        self.groups.append(group)


def variants(text):
    """`«right‖wrong»` marks where the two differ."""
    return [re.sub("«(.*?)‖(.*?)»", side, text, flags=re.DOTALL) for side in (r"\1", r"\2")]


def decides(message, text, steps=None, signature=""):
    """The kernel accepts the first variant, and refuses the second with this message."""
    (right, wrong), (honest, forged) = variants(text), (None, None) if steps is None else variants(steps)
    Program("", signature).run(right, honest)
    program = Program("", signature)
    with pytest.raises(KernelError, match=message):
        program.run(wrong, forged)
