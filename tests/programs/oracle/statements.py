"""The types of the random functions, by topic, each with its inputs."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

from tests.programs.oracle.enumerating import contexts, inhabitants, numeral, terms, variables
from tests.programs.oracle.language import CONSTANTS, EMPTY, Context

G, H = Context("g"), Context("h")


@dataclass(frozen=True)
class Variable:
    """`kind` is "program", "meta", "parameter", "context" or "substitution", whose `sort` is its domain."""

    kind: str
    name: str
    sort: str
    context: Context = EMPTY


@dataclass(frozen=True)
class Statement:
    """`inputs(size)` gives the text of each spine, and of its result's type. `parameters` are the explicit ones."""

    type: str
    implicit: int
    parameters: tuple
    result: Variable
    inputs: Callable
    schema: str = ""


def _program(position, sort, context=EMPTY):
    return Variable("program", f"a{position}", sort, context)


def _type(words, index):
    """`le N+1 K`, with each index written by `index`."""
    sort, *indices = words.split()
    if sort in CONSTANTS:
        return "[|- " + " ".join([sort, *[f"({index(each)})" for each in indices]]) + "]"
    return " ".join([sort, *[f"[|- {index(each)}]" for each in indices]])


def _number(index, values):
    return sum(values[each] if each in values else int(each) for each in index.split("+"))


def _open(index):
    name = index[0] if index[0].isalpha() else "z"
    return numeral(_number(index, {name: 0})).replace("z", name)


def _closed_type(words, values):
    return _type(words, lambda index: numeral(_number(index, values)))


def _arguments(words, values):
    sort, *indices = words.split()
    found = inhabitants(sort, [_number(each, values) for each in indices])
    return [f"({each} : {_closed_type(words, values)})" for each in found]


def closed(text, explicit=False):
    """From `le N+1 K -> Vec N`. The names of indices are parameters if `explicit`."""
    *premises, result = text.split(" -> ")
    names = sorted(set(re.findall(r"\b[NK]\b", text)))

    def inputs(size):
        for numbers in product(range(size), repeat=len(names)):
            values = dict(zip(names, numbers, strict=True))
            given = [f"[|- {numeral(each)}]" for each in numbers if explicit]
            for chosen in product(*[_arguments(each, values) for each in premises]):
                yield " ".join([*given, *chosen]), _closed_type(result, values)

    metas = [Variable("meta", name, "nat") for name in names if explicit]
    type = "".join(f"{{{each.name} : [|- nat]}} " for each in metas)
    type += " -> ".join(_type(each, _open) for each in [*premises, result])
    parameters = (*metas, *[_program(k, each.split()[0]) for k, each in enumerate(premises)])
    return Statement(type, len(names) - len(metas), parameters, _program(0, result.split()[0]), inputs)


def _result(family, context):
    """A number is closed."""
    return _program(0, family, EMPTY if family == "nat" else context)


def _boxed(variable):
    return variable.context.box(variable.sort)


def syntax(schema, result, families=("tm",), extra=(), explicit=False):
    """Terms in `g` and the `extra` entries."""
    context = G.extend(*extra)
    boxes = [_program(k, family, context) for k, family in enumerate(families)]

    def inputs(size):
        for base in contexts(schema, 2 if len(families) + len(extra) == 1 else 1):
            whole = base.extend(*extra)
            for chosen in product(*[terms(family, whole, size - len(families) + 1) for family in families]):
                yield " ".join([f"[{base}]"] * explicit + [*map(whole.box, chosen)]), _boxed(_result(result, base))

    binder = f"{{g : {schema}}} " if explicit else f"(g : {schema}) "
    type = binder + " -> ".join(map(_boxed, [*boxes, _result(result, G)]))
    parameters = (*[Variable("context", "g", schema)] * explicit, *boxes)
    return Statement(type, int(not explicit), parameters, _result(result, G), inputs, schema)


def derivations(indices):
    """Every derivation of `same` is one of `same M M`. Of the numbers in M, only zero is tried."""

    def inputs(size):
        for context in contexts("pairs"):
            for term in terms("same", context, size):
                yield context.box(term.replace("same_num", "(same_num : same (num z) (num z))")), "[|- nat]"

    type = f"(g : pairs) [g |- same {indices}] -> [|- nat]"
    implicit = 1 + len(set(re.findall("[MN]", indices)))
    return Statement(type, implicit, (_program(0, "same", G),), _program(0, "nat"), inputs, "pairs")


def parameters(schema, result):
    def inputs(_):
        for context in contexts(schema, 3):
            for name in variables("tm", context):
                if "." not in name:
                    yield f"[{context}] {context.box(name)}", _boxed(_result(result, context))

    type = f"{{g : {schema}}} {{#q : #[g |- tm]}} {_boxed(_result(result, G))}"
    own = (Variable("context", "g", schema), Variable("parameter", "#q", "tm", G))
    return Statement(type, 0, own, _result(result, G), inputs, schema)


def substitutions(with_term):
    def inputs(size):
        for domain, scope in product(contexts("plain"), contexts("plain", 1)):
            for images in product(terms("tm", scope, size - len(domain.entries)), repeat=len(domain.entries)):
                spine = f"[{domain}] [{scope}] ${scope.box(', '.join(images) or '^')}"
                for term in map(domain.box, terms("tm", domain, size - 2)) if with_term else [""]:
                    yield f"{spine} {term}", scope.box("tm")

    type = "{g : plain} {h : plain} {$S : $[h |- g]} " + "[g |- tm] -> " * with_term + "[h |- tm]"
    own = [Variable("context", "g", "plain"), Variable("context", "h", "plain"), Variable("substitution", "$S", "g", H)]
    return Statement(type, 0, (*own, *[_program(0, "tm", G)] * with_term), _program(0, "tm", H), inputs, "plain")


_INDEXED = [
    "le N K -> nat",
    "le N K -> le N K+1",
    "le N+1 K -> le N K",
    "le N K -> le K N -> eq N K",
    "le N+1 N -> false",
    "le N N -> false",
    "le N+1 K -> le K 1 -> nat",
    "even N -> even N+1 -> false",
    "even N -> eq N K+1 -> nat",
    "eq N K -> le K 0 -> eq N 0",
]
TOPICS = {
    "simple": [closed(each) for each in ("nat -> nat", "nat -> nat -> nat", "nat -> Bool -> Bool", "nat -> false")],
    "indexed": [*map(closed, _INDEXED), *[closed(each, True) for each in (*_INDEXED[:3], "le N N", "even N -> nat")]],
    "syntax": [
        syntax("plain", "nat"),
        syntax("plain", "tm"),
        syntax("plain", "nat", ("tm", "tm")),
        syntax("plain", "tm", extra=[("tm",)]),
        syntax("numbers", "nat"),
        syntax("numbers", "nat", ("nat",)),
        syntax("plain", "nat", ("nat",)),
    ],
    "blocks": [syntax("pairs", "tm"), syntax("mixed", "nat"), derivations("M N"), derivations("M M")],
    "contexts": [
        syntax("plain", "tm", explicit=True),
        syntax("numbers", "nat", (), explicit=True),
        syntax("pairs", "nat", explicit=True),
        parameters("plain", "nat"),
        parameters("mixed", "tm"),
        parameters("numbers", "nat"),
    ],
    "substitutions": [substitutions(False), substitutions(True)],
    "inductive": [
        closed(each)
        for each in (
            "Vec N -> Vec N",
            "Vec N+1 -> Bool",
            "Vec N -> Fin N -> Bool",
            "Fin N -> Fin N+1",
            "Fin N -> le N 1 -> nat",
            "Fin N -> false",
            "Ord -> nat",
            "Ord -> Ord -> Bool",
            "Ord -> nat -> nat",
        )
    ],
    "streams": [closed(each) for each in ("nat -> Stream", "Stream -> Stream", "nat -> Stream -> nat")],
}
