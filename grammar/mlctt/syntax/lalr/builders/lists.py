"""Builders that gather and select values."""

from mlctt.syntax.lalr.builders.reduction import Reduction


def empty(rule: Reduction) -> object:
    return []


def single(rule: Reduction) -> object:
    return [rule.at(0)]


def pair(rule: Reduction) -> object:
    return [rule.at(1), rule.at(2)]


def first(rule: Reduction) -> object:
    return rule.at(0)


def second(rule: Reduction) -> object:
    return rule.at(1)


def third(rule: Reduction) -> object:
    return rule.at(2)


def append(rule: Reduction) -> object:
    items: list[object] = rule.at(0)
    items.append(rule.last())
    return items


def extend(rule: Reduction) -> object:
    items: list[object] = rule.at(0)
    items.extend(rule.last())
    return items


def extend_inside(rule: Reduction) -> object:
    items: list[object] = rule.at(0)
    items.extend(rule.at(2))
    return items


def join(rule: Reduction) -> object:
    return [*rule.at(1), *rule.at(3)]
