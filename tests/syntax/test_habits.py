import random

from mlctt.syntax.mlf.habits import habits, spaced_arrows
from mlctt.syntax.notations import MLF

WORDS = [*"[[]](){}:,.=_?\\⊢", "x", "x", "F^1", "|-", "a|-b", "->", "<-", "=>", "->b", "type", "%{c}%", '"q"']


def test_the_edits_of_a_habit_are_in_order_and_inside_any_text():
    choices, count = random.Random(0), 0
    for _ in range(5000):
        text = choices.choice(["", " ", " "]).join(choices.choices(WORDS, k=choices.randint(1, 12)))
        for habit in habits(text, MLF.tokenize(text)):
            offsets = [0, *(offset for start, end, _ in habit.edits for offset in (start, end)), len(text)]
            assert offsets == sorted(offsets), text
            count += 1
    assert count > 20


def test_only_a_plain_arrow_is_spaced():
    assert [spaced_arrows(name) for name in ("a->b<-c", "->a", "-->", "<->", "->*", "a")] == [
        "a -> b <- c",
        "-> a",
        *[None] * 4,
    ]
