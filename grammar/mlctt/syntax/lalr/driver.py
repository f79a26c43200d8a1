"""The LALR loop. It does not recurse, so no input can exhaust the machine's stack."""

from functools import cache
from typing import Any, Final, final

from mlctt.syntax.lalr.builders import declarations, lists, metatheory, terms
from mlctt.syntax.lalr.builders.reduction import Builder, MalformedError, Reduction
from mlctt.syntax.lalr.grammar import Grammar
from mlctt.syntax.lalr.messages import explain
from mlctt.syntax.lalr.tables import REJECT, tables_for
from mlctt.syntax.lalr.terminals import END, FIRST_SOFT_KEYWORD, NAME
from mlctt.syntax.limits import MAX_NESTING, TOO_DEEP, nesting_problem
from mlctt.syntax.results import Tokens
from mlctt.syntax.tree import NO_LEVEL, Name, Node, SyntaxProblem

# No construct holds more than a few symbols on the stack for each level of nesting.
_MAX_STACK: Final = 8 * MAX_NESTING
_MISPLACED_BOX: Final = (
    "`A[Ψ]` can stand only as the type of a bound variable or as the domain of an arrow, "
    "and `A` must be a name or in parentheses, as in `(vec n)[n : nat]`"
)


@final
class Driver:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.tables = tables_for(grammar)
        named = {**vars(lists), **vars(terms), **vars(declarations), **vars(metatheory)}
        self.builders: list[Builder | None] = [named[rule.alias] if rule.alias else None for rule in self.tables.rules]

    def run(self, tokens: Tokens, start: str) -> Node:
        """The tree of `tokens` as the nonterminal `start`, or a `SyntaxProblem`."""
        try:
            node = self._build(tokens, start)
        except MalformedError as error:
            return error.problem
        if len(tokens.kinds) > MAX_NESTING:
            return nesting_problem(node) or node
        return node

    def _build(self, tokens: Tokens, start: str) -> Node:
        actions = self.tables.actions
        rules = self.tables.rules
        builders = self.builders
        kinds = tokens.kinds
        # Three parallel stacks, live below `top`; `offsets` holds where the text of each symbol starts.
        size = min(2 * len(kinds) + 8, _MAX_STACK) + 8
        states = [0] * size
        offsets = [0] * size
        values: list[Any] = [None] * size
        reduction = Reduction(values)
        state = states[0] = self.tables.starts[start]
        top = 1
        index = 0
        kind = kinds[0]
        end = 0
        while True:
            action = actions[state + kind]
            if action > 0:
                offset = tokens.starts[index]
                end = tokens.ends[index]
                if top > _MAX_STACK:
                    return SyntaxProblem(offset, end, "limit", TOO_DEEP)
                if kind == NAME or kind >= FIRST_SOFT_KEYWORD:
                    values[top] = Name(offset, end, tokens.texts[index], NO_LEVEL, end)
                else:
                    values[top] = tokens.texts[index]
                offsets[top] = offset
                state = states[top] = action
                top += 1
                index += 1
                kind = kinds[index]
            elif action != REJECT:
                rule = rules[-action]
                builder = builders[-action]
                base = top - rule.length
                if base == top:
                    offsets[base] = tokens.starts[index]
                if builder is not None:
                    reduction.base = base
                    reduction.top = top
                    reduction.start = offsets[base]
                    reduction.end = end
                    values[base] = builder(reduction)
                elif rule.length > 1:
                    values[base] = values[top - 1]
                state = states[base] = actions[states[base - 1] + rule.symbol]
                top = base + 1
            elif kind == END and state in self.tables.finals:
                break
            else:
                return explain(tokens, index, self.grammar, start)
        if reduction.loose_boxes:
            first, last = min((box.start, box.end) for box in reduction.loose_boxes)
            return SyntaxProblem(first, last, "syntax", _MISPLACED_BOX)
        node: Node = values[1]
        return node


@cache
def driver_for(grammar: Grammar) -> Driver:
    return Driver(grammar)
