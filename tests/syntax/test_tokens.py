import random

import pytest

from mlctt.syntax.comments import blank_comments
from mlctt.syntax.notations import MLF, TWELF

PIECES = [*"():{}[]%_ \n", "a", "type", "->", "%mode", "%{", "}%", "% ", "λ", "\xa0", *map(chr, range(128))]


@pytest.mark.parametrize("notation", [MLF, TWELF])
def test_the_tokens_are_the_matches_of_the_notations_pattern(notation):
    draw = random.Random(0)
    for number in range(6000):
        text = "".join(draw.choices(PIECES[: 18 if number % 2 else None], k=draw.randrange(8))) + "." * (number % 5 > 0)
        tokens = notation.tokenize(text)
        expected = [(it.group(), *it.span()) for it in notation.grammar.token.finditer(blank_comments(text))]
        assert list(zip(tokens.texts, tokens.starts, tokens.ends, strict=True))[:-1] == expected, text
