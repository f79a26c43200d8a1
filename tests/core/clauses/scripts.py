r"""Certificates written by hand, a line for each statement and each step. Nothing is inferred, expanded or checked.

    block typed some {A : tp} has {x : tm} {d : of x A}
    assume half forall {m : nat} exists {n : nat} where n < m or n = m, m <= n
    claim copy in typed forall {M : tm} exists {N : tm} by M     `and` in place of `claim` makes it mutual
      split M
      call copy at 1 under {x : tm} on (F x) as typed 0 1 : A; own = other 1 by 0 1, .
      descend 0
      conclude (s n) case 1 by -1

Terms are in `notation`, and raised: `^n` gives a binder's floor. A goal's variables have the names of their binders,
with a prime for each earlier one of that name. `X_` is the last `X`, and `i` the instance of a block. After `as` come
a lemma's blocks, with positions and values: in the assumptions, or in the caller's block before `=`. After `by` come
paths, of which `.` is empty.
"""

import re

import pytest

from mlctt.core import terms
from mlctt.core.budget import Budget
from mlctt.core.clauses.certificates import (
    Block,
    BlockInstance,
    Call,
    Conclude,
    Descend,
    Induction,
    Relation,
    Statement,
)
from mlctt.core.clauses.checker import check_induction, check_statement
from mlctt.core.errors import KernelError
from mlctt.core.goals.terms import Split, Step, telescope
from mlctt.core.raising import raised
from tests.core.bridge import Bridge
from tests.core.naive import syntax as named
from tests.core.notation import read_signature, read_term

SIGNATURE = r"""
void : type; unit : type; it : unit;
nat : type; z : nat; s : {n : nat} nat;
tp : type; o : tp; arrow : {A : tp} {B : tp} tp;
tm : type; app : {P : tm} {Q : tm} tm; lam : {F : tm -> tm} tm; box : {U^1 : tm} tm;
eq : nat -> nat -> type; refl : {r : nat} eq r r;
same : tm -> tm -> type; one : {R : tm} same R R;
"""
_KEYWORD = re.compile(r"\b(some|has|in|forall|exists|where|by|at|under|on|as|case)\b")
_SPINE = terms.Constant("_", terms.TYPE, None, 0)
"""A head for a list of terms, to read it as one term."""


def _fields(text):
    first, *rest = _KEYWORD.split(text)
    return first.strip(), dict(zip(rest[::2], map(str.strip, rest[1::2]), strict=True))


def _numbers(text):
    return [int(each) for each in text.split() if each != "."]


def _paths(text):
    return [_numbers(each) for each in text.split(",") if each]


class Script:
    """`run` has the kernel check each statement, after `forge` has had its way with each node of the certificate."""

    def __init__(self, signature="", forge=lambda node: None):
        self.forge = forge
        self.bridge, self.signature = Bridge(), ()
        self.heads, self.families, self.closures = {"_": _SPINE}, {}, {}
        self.blocks, self.statements, self.inductions = {}, {}, []
        self.declare(SIGNATURE + signature)

    def declare(self, text):
        count, self.signature = len(self.signature), read_signature(text, self.signature)
        for const in self.signature[count:]:
            constant = self.heads[const.name] = raised(self.bridge.constant(const), Budget())
            conclusion = telescope(constant.classifier, Budget())[1]
            if constant.definition is None and isinstance(conclusion, terms.Apply):
                self.families.setdefault(conclusion.constant, []).append(constant)

    def declared(self, family):
        return self.families.get(family, [])

    def term(self, text):
        return self._raised(read_term(text, [named.Const(name, None) for name in self.heads]), ())

    def _raised(self, term, scope):
        match term:
            case named.Sort():
                return terms.TYPE
            case named.Pi(named.Decl(x, type), body):
                binder = terms.Declaration(x.text, 0, self._raised(type, scope), (), x.level)
                return terms.Pi(binder, self._raised(body, (x, *scope)))
            case named.Lam(x, body):
                return terms.Lambda(x.text, 0, self._raised(body, (x, *scope)))
            case named.Hat(_, _, body):
                return self._raised(body, scope)
            case named.Ren(x):
                return terms.Renaming(0, scope.index(x))
        head, arguments = named.head_and_arguments(term)
        spine = tuple(self._raised(each, scope) for each in arguments)
        if isinstance(head, named.Const):
            return terms.Apply(self.heads[head.name], spine)
        return terms.Variable(0, scope.index(head.name), (), spine)

    def _under(self, binders, arguments="", depth=None):
        """The declarations, and the arguments under the first `depth` of them."""
        context, term = [], self.term(f"{binders} _ {arguments}")
        while isinstance(term, terms.Pi):
            context, term = [*context, term.declaration], term.body
        if depth is not None and depth < len(context) and arguments:
            shown = " ".join(f"{{{each.name} : _}}" for each in context[:depth])
            return context, self._under(shown, arguments)[1]
        return context, list(term.spine)

    def _forged(self, node):
        self.forge(node)
        return node

    def run(self, text):
        groups = []
        for line in filter(None, map(str.strip, text.splitlines())):
            word, _, rest = line.partition(" ")
            if word in ("block", "assume", "claim"):
                groups.append((word, [_fields(rest)], []))
            elif word == "and":
                groups[-1][1].append(_fields(rest))
            else:
                groups[-1][2].append((word, *_fields(rest)))
        for word, headers, steps in groups:
            name, fields = headers[0]
            if word == "block":
                kind = self.term(f"{fields.get('some', '')} {fields['has']} type")
                self.blocks[name] = self._forged(Block(name, kind, len(self._under(fields.get("some", ""))[0])))
            elif word == "assume":
                check_statement(self.statement(name, fields), Budget())
                self.statements[name].trusts = frozenset([name])
            else:
                self._prove(headers, steps)
        return self

    def statement(self, name, fields):
        binders = f"{fields.get('forall', '')} {fields.get('exists', '')}"
        names = [each.name for each in self._under(binders)[0]]
        alternatives = [
            [Relation(names.index(a), sign, names.index(b)) for a, sign, b in re.findall(r"(\w+) ([<=]+) (\w+)", each)]
            for each in fields.get("where", "").split(" or ")
            if each != "false"
        ]
        world, inputs = (
            [self.blocks[each] for each in fields.get("in", "").split()],
            self._under(fields.get("forall", "")),
        )
        self.statements[name] = Statement(name, world, self.term(f"{binders} type"), len(inputs[0]), alternatives)
        return self._forged(self.statements[name])

    def _prove(self, headers, lines):
        """Names are resolved as the goals come. Then the certificate is checked again, as it stands."""
        statements = [self.statement(*header) for header in headers]
        measures = []
        for _, fields in headers:
            names = [each.name for each in self._under(f"{fields.get('forall', '')} {fields.get('exists', '')}")[0]]
            measures.append([names.index(each) for each in fields.get("by", "").split()])
        induction, waiting, constants = self._forged(Induction(statements, measures, [], [])), lines[::-1], self.heads

        def advise(proof):
            names = []
            for variable in proof.goal.variables:
                names.append(variable.name or "i")
                self.heads[names[-1] + "'" * (names.count(names[-1]) - 1)] = self.heads[names[-1] + "_"] = variable
            induction.steps.append(self._forged(self._step(proof.statement, *waiting.pop()) if waiting else Step()))
            return induction.steps[-1]

        self.heads = dict(constants)
        try:
            check_induction(induction, self.declared, Budget(), advise, self.closures)
        finally:
            self.heads = constants
        assert not waiting, f"no goal is left for {waiting[-1]}"
        for statement in statements:
            statement.trusts = None
        check_induction(induction, self.declared, Budget())
        self.inductions.append(induction)

    def _step(self, statement, word, first, fields):
        if word == "split":
            return Split(self.heads[first])
        if word == "descend":
            return Descend(int(first))
        if word == "conclude":
            case = int(fields.get("case", 0))
            relations = statement.alternatives[case] if 0 <= case < len(statement.alternatives) else []
            paths = _paths(fields["by"]) if "by" in fields else [[] for _ in relations]
            return Conclude(self._under("", first)[1], case, paths)
        assert word == "call", word
        lemma, assumptions = self.statements[first], fields.get("under", "")
        instances = [[] for _ in range(1 + len(statement.world))]
        for each in filter(None, fields.get("as", "").split(";")):
            own, block, positions, values = re.fullmatch(r" *(?:(\w+) = )?(\w+)([\d ]*):?(.*)", each).groups()
            binders, positions = assumptions, _numbers(positions)
            if own is not None:
                binders = " ".join(f"{{{it.name} : _}}" for it in telescope(self.blocks[own].kind, Budget())[0])
            values = self._under(binders, values, min(positions, default=0))[1]
            instance = BlockInstance(lemma.world.index(self.blocks[block]), positions, values)
            instances[0 if own is None else 1 + statement.world.index(self.blocks[own])].append(self._forged(instance))
        context, inputs = self._under(assumptions, fields.get("on", ""))
        return Call(lemma, int(fields.get("at", 0)), context, inputs, instances, _paths(fields.get("by", "")))


def accepts(text, signature=""):
    """Returns the last statement."""
    statement = list(Script(signature).run(text).statements.values())[-1]
    assert statement.trusts is not None
    return statement


def refuses(message, text, signature="", forge=lambda node: None):
    """All before the last statement, or the last mutual induction, is accepted."""
    script = Script(signature)
    start = max(text.rfind("claim "), text.rfind("assume "))
    script.run(text[:start]).forge = forge
    with pytest.raises(KernelError, match=message):
        script.run(text[start:])


def setting(kind, **fields):
    """A `forge` for the nodes of one class."""

    def forge(node):
        for name, value in fields.items() if isinstance(node, kind) else ():
            setattr(node, name, value)

    return forge
