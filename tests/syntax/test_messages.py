import pytest

from mlctt.syntax.glossary import EXAMPLES
from mlctt.syntax.notations import MLF, TWELF
from tests.syntax.trees import problems


@pytest.mark.parametrize("notation", [MLF, TWELF])
@pytest.mark.parametrize(
    ("text", "marked", "message"),
    [
        ("a : t", "t", "expected `.` to end the declaration"),
        ("a : t ->.", ".", "expected a term after `->`, found `.`"),
        ("a t.", "t", "expected `:` or `=` after `a`, found `t`"),
        ("a : (t = m.", "(", "expected `)` to close this `(`, found `=`"),
        ("a : {x : t) t.", "{", "expected `}` to close this `{`, found `)`"),
        ("a : (p x.", "(", "expected `)` to close this `(`, found `.`"),
        ("a = (f (g x) y.", "(", "expected `)` to close this `(`, found `.`"),
        ("a : t).", ")", "this `)` closes nothing"),
        ("a : t -> t <- t.", "<-", "`->` and `<-` cannot be mixed without parentheses"),
        ("type : t.", "type", "expected a declaration such as `name : type.`, found `type`"),
        ("a : t %{ b.", "%{", "this comment is never closed: expected `}%`"),
        ('a : "t.', '"', 'expected a closing `"` on the same line'),
        ("a : \x1b.", "\x1b", "the control character U+001B can stand only in a comment"),
        ("%infx left 1 a.", "%infx", "`%infx` is not a directive; did you mean `%infix`?"),
        ("%hello there", "%hello", "`%hello` is not a directive; a comment starts with `%` and a space"),
        ("%infix 1 a.", "1", "expected `left`, `right` or `none` after `%infix`, found `1`"),
        ("%prefix x a.", "x", "expected a precedence, from 0 to 9999"),
        ("%prefix 10000 a.", "10000", "this number is too large: the most allowed here is 9,999"),
        ("%query a b c.", "a", "expected a number or `*`, as in `%query 1 * A.`"),
    ],
)
def test_both_notations(text, marked, message, notation):
    assert problems(text, notation) == [("syntax", marked, message)]


@pytest.mark.parametrize(
    ("text", "notation", "marked", "phrase"),
    [
        ("a = [x] x.", MLF, "[", "a function is written `\\x. M`"),
        ("a = F[x.", MLF, "[", "expected `]` to close this `[`"),
        ("a = f (\\x.", MLF, ".", "expected a term after `.`"),
        ("a = x : t.", MLF, ":", "an ascription needs parentheses"),
        ("a : t[x : t].", MLF, "t[x : t]", "can stand only as the type of a bound variable"),
        ("a : v n[n : t] -> t.", MLF, "n[n : t]", "a name or in parentheses"),
        ("a : t[f x] -> t.", MLF, "f x", "expected a context entry"),
        ("a = f (g ?h. x).", MLF, "?h", "only variables can stand before the `.`"),
        ("a : {x^y} t.", MLF, "^y", "expected a level"),
        ("a = (f)^1.", MLF, "^1", "a level belongs to a variable"),
        ('a = "".', MLF, '""', "expected a name between the quotes"),
        ("%import a.", MLF, "a", "expected a path in quotes"),
        ("%tabled p.", MLF, "%tabled", "belongs to Twelf's notation"),
        ('%import "a".', TWELF, "%import", "only in an .mlf file"),
        ("%mode p X.", TWELF, "X", "expected a mode and a variable"),
        ("%mode !{X} p X.", TWELF, "!", "expected a mode"),
        ("%define d : t %solve s : t.", TWELF, "%define d : t", "expected `=` and a term"),
        ("_ : t.", TWELF, ".", "`=`"),
    ],
)
def test_one_notation(text, notation, marked, phrase):
    [(code, found, message)] = problems(text, notation)
    assert (code, found) == ("syntax", marked)
    assert phrase in message


def test_empty_term():
    assert MLF.parse_term(" ").message == "expected a term"


@pytest.mark.parametrize("notation", [MLF, TWELF])
def test_the_examples_of_directives_parse(notation):
    assert [problems(example, notation) for example in EXAMPLES.values()] == [[]] * len(EXAMPLES)
