"""Builders of declarations, and of directives other than the metatheory's."""

from mlctt.syntax.lalr.builders.reduction import MalformedError, Reduction, natural
from mlctt.syntax.limits import MAX_PRECEDENCE, MAX_QUERY_BOUND
from mlctt.syntax.tree import (
    NO_LEVEL,
    Ascription,
    Associativity,
    Constant,
    Declaration,
    Deterministic,
    Fixity,
    FixityDirective,
    Import,
    Name,
    NameDirective,
    Query,
    Solve,
    Term,
    Unsupported,
)


def declaration(rule: Reduction) -> Declaration:
    sentence: Declaration = rule.at(0)
    sentence.start = rule.start
    sentence.end = rule.end
    return sentence


def typed_constant(rule: Reduction) -> Declaration:
    return Constant(rule.start, rule.end, "", rule.at(0), rule.at(2), None)


def typed_definition(rule: Reduction) -> Declaration:
    return Constant(rule.start, rule.end, "", rule.at(0), rule.at(2), rule.at(4))


def definition(rule: Reduction) -> Declaration:
    return Constant(rule.start, rule.end, "", rule.at(0), None, rule.at(2))


def keyword_constant(rule: Reduction) -> Constant:
    constant: Constant = rule.at(1)
    return Constant(rule.start, rule.end, rule.at(0), constant.name, constant.type, constant.body)


def define(rule: Reduction) -> Declaration:
    constant = keyword_constant(rule)
    if constant.body is None:
        raise MalformedError(constant, "expected `=` and a term, as in `%define d = X`")
    return constant


def bare_define(rule: Reduction) -> Declaration:
    return Constant(rule.start, rule.end, "%define", rule.at(1), None, rule.at(3))


def infix(rule: Reduction) -> Declaration:
    word: Name = rule.at(1)
    fixity = Fixity(Associativity(word.text), _precedence(rule.at(2)))
    return FixityDirective(rule.start, rule.end, rule.at(3), fixity)


def unary_fixity(rule: Reduction) -> Declaration:
    fixity = Fixity(Associativity(rule.at(0)[1:]), _precedence(rule.at(1)))
    return FixityDirective(rule.start, rule.end, rule.at(2), fixity)


def _precedence(word: Name) -> int:
    return natural(word, word.text, f"a precedence, from 0 to {MAX_PRECEDENCE}", MAX_PRECEDENCE)


def name_directive(rule: Reduction) -> Declaration:
    bound: str = rule.at(3)[0].text if rule.top - rule.base > 3 else ""
    return NameDirective(rule.start, rule.end, rule.at(1), rule.at(2), bound)


def preferences(rule: Reduction) -> list[Name]:
    return [rule.at(1), *rule.at(2)]


def deterministic(rule: Reduction) -> Declaration:
    return Deterministic(rule.start, rule.end, rule.at(1))


def import_directive(rule: Reduction) -> Declaration:
    quoted: str = rule.at(1)
    return Import(rule.start, rule.end, Name(rule.end - len(quoted), rule.end, quoted[1:-1], NO_LEVEL, rule.end))


def solve(rule: Reduction) -> Declaration:
    return Solve(rule.start, rule.end, rule.at(0), rule.at(2), rule.at(4))


def query(rule: Reduction) -> Declaration:
    return _query(rule, _bound(rule.at(1)), _bound(rule.at(2)), rule.at(0) == "%querytabled")


def forward_query(rule: Reduction) -> Declaration:
    """`%fquery` asks for a search strategy that is not run, as a tabled query does."""
    return _query(rule, None, None, True)


def _query(rule: Reduction, expected: int | None, tries: int | None, tabled: bool) -> Declaration:
    goal: Term = rule.last()
    if isinstance(goal, Ascription):
        proof = goal.term
        if isinstance(proof, Name) and (proof.text[0].isupper() or proof.text[0] == "_"):
            return Query(rule.start, rule.end, expected, tries, proof, goal.type, tabled)
    return Query(rule.start, rule.end, expected, tries, None, goal, tabled)


def _bound(word: Name) -> int | None:
    if word.text == "*":
        return None
    return natural(word, word.text, "a number or `*`, as in `%query 1 * A.`", MAX_QUERY_BOUND, "limit")


def number(rule: Reduction) -> int:
    word: Name = rule.at(0)
    return natural(word, word.text, "a number", MAX_QUERY_BOUND, "limit")


def use(rule: Reduction) -> Declaration:
    return Unsupported(rule.start, rule.end, f"%use {rule.at(1).text}")
