"""lark's LALR(1) analysis of a grammar file, flattened into lists of integers for a fast loop to drive."""

import json
import os
import sys
from functools import cache
from typing import Any, Final, final

from mlctt.syntax.lalr.grammar import Grammar
from mlctt.syntax.lalr.terminals import END, FIRST_SOFT_KEYWORD, KINDS, NAME, TERMINALS

# An action is REJECT, or a state to shift to (all are positive), or the negated number of a rule.
REJECT: Final = 0
LARK_SERIES: Final = "1.3"
"""lark has no public interface to its parse table, so only the releases whose table is known are allowed."""
SAVED_FILE: Final = "tables.json"
"""An install has it beside each grammar, which saves every run the time that lark takes. A checkout has none."""


@final
class Rule:
    def __init__(self, symbol: int, length: int, alias: str) -> None:
        self.symbol = symbol
        self.length = length
        self.alias = alias


@final
class Tables:
    """`actions[state + symbol]`: a state is the offset of its row, and nonterminals follow the terminals."""

    def __init__(self, actions: list[int], rules: list[Rule], starts: dict[str, int], finals: list[int]) -> None:
        self.actions = actions
        self.rules = rules
        self.starts = starts
        self.finals = finals

    def advance(self, states: list[int], kind: int) -> bool:
        """Feeds one token to the stack `states`, building nothing. If it is refused, the stack is spoilt."""
        while True:
            if kind == END and states[-1] in self.finals:
                return True
            action = self.actions[states[-1] + kind]
            if action == REJECT:
                return False
            if action > 0:
                states.append(action)
                return True
            rule = self.rules[-action]
            del states[len(states) - rule.length :]
            states.append(self.actions[states[-1] + rule.symbol])

    def accepted(self, kinds: list[int], start: str = "declaration") -> int:
        """How many of `kinds` can be read before one is refused."""
        states = [self.starts[start]]
        for index, kind in enumerate(kinds):
            if not self.advance(states, kind):
                return index
        return len(kinds)

    def states_after(self, kinds: list[int], start: str = "declaration") -> list[int]:
        """The stack after `kinds`, which must all be accepted."""
        states = [self.starts[start]]
        for kind in kinds:
            self.advance(states, kind)
        return states

    def allows(self, states: list[int], kind: int) -> bool:
        return self.advance(states.copy(), kind)


@cache
def tables_for(grammar: Grammar) -> Tables:
    try:
        with open(_path_of(grammar, SAVED_FILE), encoding="utf-8") as file:
            return from_json(file.read())
    except FileNotFoundError:
        return analyse(grammar)


def to_json(tables: Tables) -> str:
    rules = [[rule.symbol, rule.length, rule.alias] for rule in tables.rules]
    return json.dumps([tables.actions, rules, tables.starts, tables.finals], separators=(",", ":"))


def from_json(text: str) -> Tables:
    actions, rules, starts, finals = json.loads(text)
    return Tables(actions, [Rule(symbol, length, alias) for symbol, length, alias in rules], starts, finals)


def _path_of(grammar: Grammar, name: str) -> str:
    return os.path.join(sys.modules[grammar.package].__path__[0], name)


def load_grammar(grammar: Grammar) -> Any:
    from lark import Lark

    with open(_path_of(grammar, "grammar.lark"), encoding="utf-8") as file:
        return Lark(file.read(), parser="lalr", lexer="basic", start=["declaration", "term"])


def analyse(grammar: Grammar) -> Tables:
    loaded = load_grammar(grammar)
    try:
        return _flattened(loaded)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        from lark import __version__

        message = f"mlctt cannot read the parse table of lark {__version__}: install lark {LARK_SERIES}"
        raise ImportError(message) from error


def _flattened(grammar: Any) -> Tables:
    analysis = grammar.parser.parser.parser.parse_table
    symbols: dict[str, int] = dict(KINDS)
    for terminal in grammar.terminals:
        symbols[terminal.name] = KINDS[terminal.pattern.value]
    nonterminals = sorted({str(rule.origin.name) for rule in grammar.rules})
    for index, nonterminal in enumerate(nonterminals):
        symbols[nonterminal] = len(TERMINALS) + index
    width = len(TERMINALS) + len(nonterminals)

    # Rule 0 and row 0 are unused, which keeps both kinds of action apart from REJECT.
    rules = [Rule(0, 0, "")]
    rules += [Rule(symbols[rule.origin.name], len(rule.expansion), str(rule.alias or "")) for rule in grammar.rules]
    numbers = {rule: index + 1 for index, rule in enumerate(grammar.rules)}
    actions = [REJECT] * (width * (len(analysis.states) + 1))
    for state, moves in analysis.states.items():
        row = (state + 1) * width
        for symbol, (_, target) in moves.items():
            actions[row + symbols[symbol]] = (target + 1) * width if isinstance(target, int) else -numbers[target]
        for keyword in range(FIRST_SOFT_KEYWORD, len(TERMINALS)):
            if actions[row + keyword] == REJECT:
                actions[row + keyword] = actions[row + NAME]
    starts = {start: (state + 1) * width for start, state in analysis.start_states.items()}
    return Tables(actions, rules, starts, [(state + 1) * width for state in analysis.end_states.values()])
