import pytest

from mlctt.ide.candidates import MAX_CANDIDATES
from tests.ide.sources import LOGIC, NAT
from tests.lsp.editor import capabilities_of


def completions(document):
    answer = document.ask_at("textDocument/completion")
    return sorted(answer["items"], key=lambda item: item["sortText"]) if answer else []


def labels(document):
    return [item["label"] for item in completions(document)]


def test_constants_come_with_their_types_and_comments(editor):
    document = editor.open("a.mlf", LOGIC + "d = andI‸.\nandILater : type.")
    [item] = completions(document)
    assert item["detail"] == "andI : nd A -> nd B -> nd (A and B)"
    assert "Both halves" in item["documentation"]["value"]


def test_only_variables_that_the_chops_leave_are_offered(editor):
    document = editor.open("a.mlf", LOGIC + "d : {F^1 : i} {x : i} {a : i} o = \\F x a. closed ‸.")
    found = {item["label"]: item.get("detail") for item in completions(document)}
    assert found["F"].startswith("F^1 : i")
    assert "x" not in found
    assert "a" not in found, "the chopped variable still hides the constant"


@pytest.mark.parametrize(
    ("name", "text", "offered", "not_offered"),
    [
        ("a.mlf", "d : nat -> nat = \\var. s (va‸", "var", "z"),
        ("a.mlf", "d : nat -> nat = \\var. ‸", "var", "d"),
        ("a.mlf", "d : nat -> nat = \\var.‸", "var", "d"),
        ("a.mlf", "d : nat -> nat = \\var.\n  s ‸\n\ne : nat.", "var", "e"),
        ("a.mlf", "d : {F : nat[x : nat]} nat -> nat = \\F var. F[‸", "var", "x"),
        ("a.mlf", "c : {F : nat[var : nat, y : eq v‸", "var", "F"),
        ("a.mlf", "c : eq Number Nu‸", "Number", "Nu"),
        ("a.mlf", "c : ({var : nat} eq var z) -> eq ‸", "z", "var"),
        ("a.elf", "d : nat -> nat = [var] s (v‸", "var", "z"),
        ("a.elf", "c : {var:nat} eq var ‸\n%name nat N.", "var", "c"),
        ("a.elf", "%mode e‸", "eq", "z"),
        ("a.elf", "%worlds () (‸ _ _).", "eq", "N"),
        ("a.mlf", "%infix left 1 e‸", "eq", "z"),
        ("a.mlf", "%im‸", "%import", "%infix"),
        ("a.elf", "%‸", "%total", "%import"),
    ],
)
def test_half_typed_text(editor, name, text, offered, not_offered):
    found = labels(editor.open(name, NAT + "eq : nat -> nat -> type.\n" + text))
    assert offered in found
    assert not_offered not in found


@pytest.mark.parametrize(
    "text",
    ["% n‸", "%{ n‸ }%", "%{ n‸", "c : nat. % n‸\n", "n‸ : type.", "n‸", "d = \\n‸. z.", "c : {n‸} nat.", "z2 : nat.‸"],
)
def test_nothing_is_offered_in_a_comment_or_for_a_new_name(editor, text):
    assert labels(editor.open("a.mlf", NAT + text)) == []


def test_a_twelf_name_is_quoted_and_replaces_the_word(editor):
    editor.write("lib.elf", NAT + "ab,c : nat.")
    document = editor.open("a.mlf", '%import "lib.elf".\nd = s ab‸x.')
    [item] = completions(document)
    edit = item["textEdit"]
    document.apply([{"range": edit.get("replace") or edit["range"], "newText": edit["newText"]}])
    assert document.text.endswith('d = s "ab,c".')
    assert document.problems() == []


def test_what_fits_a_hole_comes_first(editor):
    document = editor.open(
        "a.mlf", LOGIC + "d : {x : i} nd (p x a) -> nd (p x x) -> nd (p a a and p x a) = \\x u v. ?h‸."
    )
    items = completions(document)
    assert [item["label"] for item in items[:2]] == ["andI", "andL"]
    assert {item["filterText"] for item in items} == {"?h"}
    document.replace("?h", "andI _ ?h")
    document.cursor = document.find("?h")
    assert labels(document)[0] == "u"


def test_import_paths(editor):
    editor.write("lib/nat.mlf", NAT)
    editor.write("lib/notes.txt", "")
    assert labels(editor.open("a.mlf", '%import "l‸')) == ["lib/"]
    assert labels(editor.open("b.mlf", '%import "lib/n‸".')) == ["nat.mlf"]


def test_a_long_list_is_cut_and_says_so(editor):
    constants = "".join(f"c{number} : nat.\n" for number in range(2 * MAX_CANDIDATES))
    answer = editor.open("a.elf", NAT + constants + "d = c‸").ask_at("textDocument/completion")
    assert (answer["isIncomplete"], len(answer["items"])) == (True, MAX_CANDIDATES)


def test_a_plain_client_and_a_changed_setting(start_editor):
    editor = start_editor(capabilities_of(None))
    document = editor.open("a.mlf", NAT + "d = s‸")
    editor.configure(unicode=True)
    [item] = completions(document)
    assert item["detail"] == "s : nat → nat"
    assert item["documentation"] == {"kind": "plaintext", "value": "The successor."}
    assert set(item["textEdit"]) == {"range", "newText"}
    assert "labelDetails" not in item
