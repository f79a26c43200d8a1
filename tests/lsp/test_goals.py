"""`mlctt/goals`"""

LOGIC = """i : type.
o : type.
p : i -> i -> o.
and : o -> o -> o.  %infix right 10 and.
all : (i -> o) -> o.
nd : o -> type.
andI : nd A -> nd B -> nd (A and B).
allI : ({y : i} nd (A y)) -> nd (all A).
"""
BOTH = """both : {F^1 : (nd (p y x))[x : i, y : i]} {x : i} nd (all \\y. p y x and p x y)
  = \\F x. allI \\y. andI F[x, y] ?rest.
"""


def names(goals):
    return [goal["name"] for goal in goals]


def test_goal_has_its_level_type_and_context(editor):
    document = editor.open("a.mlf", LOGIC + BOTH)
    context = [("F", 1, "(nd (p y x))[x : i, y : i]"), ("x", 0, "i"), ("y", 0, "i")]
    assert document.goals() == [
        {
            "name": "rest",
            "level": 2,
            "type": "nd (p x y)",
            "solution": None,
            "declaration": "both",
            "constraints": [],
            "range": document.range("?rest"),
            "context": [{"name": name, "level": level, "type": type_} for name, level, type_ in context],
            "hidden": [],
        }
    ]


def test_position_picks_the_declaration_and_the_first_goal(editor):
    document = editor.open("a.mlf", LOGIC + "a : o = ?a.\n\nb : o = ?b and ?c and ?d.\n")
    assert names(document.goals()) == ["a", "b", "c", "d"]
    assert names(document.goals("b : o =")) == ["b", "c", "d"]
    assert names(document.goals("?c")) == names(document.goals("?c‸")) == ["c", "b", "d"]
    assert names(document.goals("?d.‸")) == ["b", "c", "d"]
    assert document.goals("?a.\n‸\n") == document.goals("i : type") == []


def test_hidden_variables_come_with_reasons(editor):
    [goal] = editor.open("a.mlf", LOGIC + "box : o[] -> o.\nf : i -> o = \\x. box ?h.").goals()
    [hidden] = goal["hidden"]
    assert goal["context"] == []
    assert (hidden["name"], hidden["level"], hidden["type"]) == ("x", 0, "i") and "level" in hidden["reason"]


def test_solved_hole_stays_listed(editor):
    [goal] = editor.open("a.mlf", LOGIC + "c : i.\nr : {x : i} nd (p x x).\nd : nd (p c c) = r ?x.").goals()
    assert goal["solution"] == "c"


def test_goal_survives_errors_around_it(editor):
    document = editor.open("a.mlf", LOGIC + "broken : (.\nd : o = nothing and ?h.\n")
    assert [(goal["name"], goal["type"]) for goal in document.goals()] == [("h", "o")]
    assert [code for code, _ in document.problems()] == ["syntax", "unbound-name"]


def test_hole_in_poplmark(editor, shared):
    document = editor.open(shared / "corpus/twelf/TEST/poplmark/1a.elf")
    assert document.problems() == document.goals() == []
    document.replace("assm_to_subtype d d'\n\t\t -> soundness (D2 x", "assm_to_subtype ?h d'\n\t\t -> soundness (D2 x")
    [goal] = document.goals("?h")
    context = ["x : tp", "d : assm x T", "d' : subtype x T"]
    assert (goal["name"], goal["type"]) == ("h", "assm x T")
    assert [f"{entry['name']} : {entry['type']}" for entry in goal["context"]][-3:] == context
    assert document.goals() == [goal] and document.problems() == []
    assert "\n".join(context) in document.hover("?h")
    assert "d' : subtype x T" in document.hover("?h ‸d'")


def test_hole_in_church_rosser(editor, shared):
    document = editor.open(shared / "corpus/twelf/examples/church-rosser/ord-red.elf")
    assert document.problems() == document.goals() == []
    document.replace("{x:term} M x -->", "{x:term} app (M x) ?h -->")
    [goal] = document.goals("?h")
    assert (goal["type"], goal["declaration"], goal["context"][-1]["name"]) == ("term", "lm1", "x")
    assert "x : term" in document.hover("?h")
    assert "app : term -> term -> term" in document.hover("app (M x)")


def test_a_value_with_holes_is_a_proof_state_at_its_let(editor):
    text = "tm : type.\nlet v = [F : (x : tm |- tm), G : (|- tm) |- F[G]];\nlet w = [x : tm |- x];\n"
    document = editor.open("a.bel", text)
    state = document.goals("let v")
    assert [(goal["name"], goal["open"], goal["type"], goal["declaration"]) for goal in state] == [
        ("F", True, "tm", "v"),
        ("G", True, "tm", "v"),
    ]
    assert [goal["context"] for goal in state] == [[{"name": "x", "level": 0, "type": "tm"}], []]
    assert document.goals("let w") == document.goals() == []
