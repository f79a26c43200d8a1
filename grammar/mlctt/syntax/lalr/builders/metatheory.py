"""Builders of blocks, theorems and the directives that make claims."""

from typing import Final

from mlctt.syntax.lalr.builders.reduction import MalformedError, Reduction
from mlctt.syntax.tree import NO_LEVEL, UNION, Binder, Block, Call, Declaration, Metatheory, Name, Order, Pi, Theorem

# `-1` comes before `-`, which starts it.
_SIGNS: Final = ("+", "-1", "-", "*")


def parameters(rule: Reduction) -> object:
    return [[], rule.at(1)]


def schema(rule: Reduction) -> object:
    return [rule.at(1), rule.at(3)]


def block(rule: Reduction) -> Declaration:
    parts: list[list[Binder]] = rule.at(3)
    return Block(rule.start, rule.end, rule.at(1), parts[0] + parts[1], len(parts[0]), [])


def block_union(rule: Reduction) -> Declaration:
    return Block(rule.start, rule.end, rule.at(1), [], UNION, rule.at(4))


def theorem(rule: Reduction) -> Declaration:
    implicit: list[Binder] = rule.at(4)
    outputs: list[Binder] = rule.at(6)
    binders = [*implicit, *rule.at(5), *outputs]
    return Theorem(rule.start, rule.end, rule.at(1), binders, len(implicit), len(outputs), rule.at(3))


def listing(rule: Reduction) -> Metatheory:
    return Metatheory(rule.start, rule.end, rule.at(0), rule.last())


def listing_of_one(rule: Reduction) -> Metatheory:
    return Metatheory(rule.start, rule.end, rule.at(0), [rule.last()])


def worlds(rule: Reduction) -> Metatheory:
    directive = listing(rule)
    directive.blocks = rule.at(2)
    return directive


def ordered(rule: Reduction) -> Metatheory:
    directive = listing(rule)
    directive.orders = [rule.values[rule.top - 2]]
    return directive


def reduces(rule: Reduction) -> Metatheory:
    directive = listing(rule)
    relation: Name | str = rule.at(2)
    directive.orders = [rule.at(1), rule.at(3)]
    directive.relation = relation.text if isinstance(relation, Name) else relation
    return directive


def short_mode(rule: Reduction) -> Call:
    words: list[Name] = rule.at(1)
    mode = Call(rule.start, rule.end, rule.at(0), [], [])
    for word in words:
        sign = next((it for it in _SIGNS if word.text.startswith(it)), "")
        if sign == "" or sign == word.text:
            raise MalformedError(word, "expected a mode and a variable, such as `+X`, `-X` or `*X`")
        mode.signs.append(sign)
        mode.arguments.append(Name(word.start + len(sign), word.end, word.text[len(sign) :], NO_LEVEL, word.end))
    return mode


def signed_binder(rule: Reduction) -> list[tuple[Name, Binder]]:
    sign: Name = rule.at(0)
    if sign.text not in _SIGNS:
        raise MalformedError(sign, "expected a mode: `+`, `-`, `*` or `-1`")
    binders: list[Binder] = rule.at(2)
    return [(sign, binder) for binder in binders]


def full_mode(rule: Reduction) -> Metatheory:
    signed: list[tuple[Name, Binder]] = rule.at(1)
    directive = Metatheory(rule.start, rule.end, rule.at(0), [])
    directive.signs = [sign for sign, _ in signed]
    directive.full = Pi(directive.signs[0].start, rule.end, [binder for _, binder in signed], rule.at(2))
    return directive


def argument_order(rule: Reduction) -> Order:
    return Order(rule.start, rule.end, "", [rule.at(0)], [])


def mutual_order(rule: Reduction) -> Order:
    return Order(rule.start, rule.end, "", rule.at(1), [])


def compound_order(rule: Reduction) -> Order:
    return Order(rule.start, rule.end, rule.at(0), [], rule.at(1))


def call(rule: Reduction) -> Call:
    return Call(rule.start, rule.end, rule.at(1), rule.at(2), [])


def family(rule: Reduction) -> Call:
    return Call(rule.start, rule.end, rule.at(0), [], [])
