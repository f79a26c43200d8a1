import pytest

from tests.ide.holes.acting import LE, TRANS

PRELUDE = LE + "two : nat = s (s z).\n%abbrev twice : (nat -> nat) -> nat -> nat = {}.\n"
MLF = PRELUDE.format("\\f x. f (f x)") + "closed : nat[] -> nat.\nopen : nat[y : nat] -> nat.\n"
ELF = PRELUDE.format("[f] [x] f (f x)")


def evaluated(doc, term, place=None):
    answer = doc.ask_at("mlctt/evaluate", place, term=term)
    assert (answer["error"] is None) == (answer["type"] is not None) == (answer["normal"] is not None)
    return answer["error"] or f"{answer['normal']} : {answer['type']}"


@pytest.mark.parametrize(
    ("term", "result"),
    [
        ("twice s two", "s (s (s (s z))) : nat"),
        ("twice s", "\\x. s (s x) : nat -> nat"),
        ("F[twice s n]", "F[s (s n)] : nat"),
        ("le two", "le (s (s z)) : nat -> type"),
        ("le/s le/z", "le/s le/z : le (s z) (s M)"),
        ("closed n", "`n` has level 0, but level 1 is needed here"),
        ("s le/z", "Type mismatch"),
        ("s Zero", "`Zero` is not declared"),
        ("s (", "That is not a term"),
        ("", "That is not a term"),
        ("d", "`d` is not declared"),
    ],
)
def test_a_term_in_the_context_of_a_hole(editor, term, result):
    doc = editor.open("a.mlf", MLF + "d : nat[x : nat] -> nat -> nat = \\F n. ‸?h.")
    assert evaluated(doc, term).startswith(result)


def test_chops_and_unwritten_hats_count(editor):
    doc = editor.open("a.mlf", MLF + "d : nat -> nat = \\n. open ‸?h.")
    assert evaluated(doc, "twice s y") == "s (s y) : nat"
    assert "level 1 is needed here" in evaluated(doc, "n")


def test_the_variables_of_a_clause_are_rigid_and_go_by_the_names_in_the_goal(editor):
    doc = editor.open("a.elf", ELF + TRANS + "- : trans (le/s D1) (le/s D2) ‸?out <- trans D1 D2 D3.")
    [goal] = doc.goals()
    assert evaluated(doc, "le/s D3") == f"le/s D3 : {goal['type']}"
    index = goal["given"][0]["type"].split()[1]
    assert evaluated(doc, f"twice s {index}") == f"s (s {index}) : nat"
    assert evaluated(doc, "(D1 : le z z)").startswith("Type mismatch")


def test_outside_a_hole_the_position_decides_what_is_in_scope(editor):
    doc = editor.open("a.elf", ELF + "f : nat -> nat = [k] s k.\n\nbroken : nat nat.\n")
    assert evaluated(doc, "f two", len(doc.text)) == "s (s (s z)) : nat"
    assert evaluated(doc, "twice s k", "s ‸k.") == "s (s k) : nat"
    assert evaluated(doc, "z", 0) == "`z` is not declared"
    assert "error" in evaluated(doc, "broken", len(doc.text))


def test_a_huge_normal_form_is_refused(editor):
    tower = "".join(f"t{n + 1} : nat -> nat = twice t{n}.\n" for n in range(30))
    doc = editor.open("a.elf", ELF + "t0 : nat -> nat = s.\n" + tower)
    assert evaluated(doc, "t30 z", len(doc.text)) == "This term takes too much work to evaluate"


def test_a_variable_of_level_two_takes_a_substitution(editor):
    doc = editor.open("a.mlf", MLF + "d : {T^2 : nat[F^1 : nat[x : nat]]} nat = \\T. ‸?h.")
    assert evaluated(doc, "T[y. twice s y]") == "T[y. s (s y)] : nat"
