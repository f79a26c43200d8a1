import shutil

import pytest
from pygls.exceptions import JsonRpcException

from tests.ide.sources import NAT

PRELUDE = NAT + "eq : nat -> nat -> type.\n"


def rename(document, new, place=None):
    assert document.editor.apply(document.ask_at("textDocument/rename", place, newName=new))


def refusal(document, new, place=None):
    with pytest.raises(JsonRpcException) as raised:
        document.ask_at("textDocument/rename", place, newName=new)
    return raised.value.message


@pytest.mark.parametrize(
    ("name", "before", "new", "after"),
    [
        ("a.mlf", "d : {F^1 : nat} nat = \\F‸^1. s F^1.", "G", "d : {F^1 : nat} nat = \\G^1. s G^1."),
        ("a.mlf", "c : {F : (eq x‸ x)[x : nat]} nat.", "s", "c : {F : (eq s s)[s : nat]} nat."),
        ("a.mlf", "c : eq N‸ N. d : eq N N.", "M", "c : eq M M. d : eq N N."),
        ("a.mlf", "c‸ : nat. d = c.", '"a,b"', '"a,b" : nat. d = "a,b".'),
        (
            "a.mlf",
            "+‸ : nat -> nat -> nat. %infix left 1 +. d = z + z.",
            "&",
            "& : nat -> nat -> nat. %infix left 1 &. d = z & z.",
        ),
        ("a.elf", "c‸ : nat. c : nat = s c. d = c. % c", "k", "k : nat. c : nat = s k. d = c. % c"),
        ("a.elf", "c : nat. c : nat = s c. d = c‸.", "k", "c : nat. k : nat = s c. d = k."),
        ("a.elf", "c‸ : nat. d = [c:nat] c. e = c.", "K", "K : nat. d = [c:nat] c. e = K."),
        (
            "a.elf",
            "t‸ : nat -> type. %name t T. %mode t -N. %block b : block {x:t z}. %worlds (b) (t _). %freeze t.",
            "u",
            "u : nat -> type. %name u T. %mode u -N. %block b : block {x:u z}. %worlds (b) (u _). %freeze u.",
        ),
    ],
)
def test_renaming_keeps_the_file_checking(editor, name, before, new, after):
    document = editor.open(name, PRELUDE + before)
    rename(document, new)
    assert document.text == PRELUDE + after
    assert document.problems() == []


@pytest.mark.parametrize(
    ("name", "text", "new", "reason"),
    [
        ("a.mlf", "c‸ : nat.", "z", "already declared, at a.mlf:2"),
        ("a.elf", "c‸ : nat.\nlater : nat.", "later", "already declared, at a.elf:7"),
        ("a.mlf", "c‸ : nat.\nd = \\(x : nat). c.", "x", "`c` at a.mlf:7 would be taken for the bound variable `x`"),
        ("a.mlf", "d = \\(x‸ : nat). s x.", "s", "would capture the constant"),
        ("a.elf", "d = [x‸:nat] [y:nat] x.", "y", "would be taken for the bound variable"),
        ("a.elf", "d = [x:nat] [y‸:nat] x.", "x", "would capture the bound variable"),
        ("a.elf", "c‸ : nat.\nr : eq N N.", "N", "would capture the implicit variable of that name at a.elf:7"),
        ("a.elf", "c‸ : nat.\nd : nat = ?h.", "?h", "would capture the hole"),
        ("a.elf", "r : eq N‸ M.", "M", "implicit variable"),
        ("a.elf", "Z : nat. r : eq N‸ N.", "Z", "would be taken for the constant"),
        ("a.mlf", "r : eq N‸ N.", "n", "must begin with a capital"),
        ("a.mlf", "d : nat -> nat = \\x‸. x.", "/", "run into the text"),
        ("a.elf", "c‸ : nat.\n%sig S = { d = c. }.", "k", "cannot be read"),
        ("a.mlf", "d = unkn‸own.", "k", "not declared"),
        ("a.mlf", "d : nat = ?h‸.", "k", "hole"),
        *[
            ("a.mlf", "c‸ : nat.", new, "not a legal name")
            for new in ["", "a b", "a.b", "_", "type", "a,b", "?c", "\\c"]
        ],
        *[("a.elf", "c‸ : nat.", new, "not a legal name") for new in ["->", '"c"', "%c", "a:b", "a\nb"]],
    ],
)
def test_a_change_of_meaning_is_refused(editor, name, text, new, reason):
    assert reason in refusal(editor.open(name, PRELUDE + text), new)


def test_prepare_gives_the_name_without_its_level(editor):
    document = editor.open("a.mlf", NAT + "c : {Foo^1‸ : nat} nat.")
    assert document.ask_at("textDocument/prepareRename") == {"range": document.range("Foo"), "placeholder": "Foo"}
    with pytest.raises(JsonRpcException, match="no name here"):
        document.ask_at("textDocument/prepareRename", "ty‸pe")


def test_importers_that_are_not_open_are_edited_in_their_own_notation(editor):
    editor.write("nat.elf", NAT)
    user = editor.write("deep/user.mlf", '%import "../nat.elf".\r\none = s z.\r\nr : {N : nat} nat = \\y. z.')
    document = editor.open("nat.elf")
    assert "user.mlf:3" in refusal(document, "y", "‸z :")
    rename(document, "0,0", "‸z :")
    assert user.read_bytes() == b'%import "../nat.elf".\r\none = s "0,0".\r\nr : {N : nat} nat = \\y. "0,0".'
    assert editor.open("deep/user.mlf").problems() == []


def test_a_file_that_another_project_reads_differently_is_not_edited(editor):
    editor.write("one.cfg", "one.elf\ncommon.elf\n")
    editor.write("two.cfg", "two.elf\ncommon.elf\n")
    editor.write("one.elf", "t : type.")
    editor.write("two.elf", "t : type.")
    editor.write("common.elf", "c : t.")
    assert "another constant in two.cfg" in refusal(editor.open("one.elf"), "u", "‸t :")


def test_a_corpus_project_still_checks_after_renaming(editor, shared):
    [project] = (shared / "corpus/twelf").glob("examples/church-rosser")
    folder = shutil.copytree(project, editor.root / "project", copy_function=shutil.copyfile)
    folder.chmod(0o755)
    document = editor.open(folder / "par-red.elf")
    rename(document, "⇛", "\n‸=> :")
    edited = [path for path in folder.glob("*.elf") if "⇛" in path.read_text()]
    assert len(edited) >= 3
    editor.settle()
    assert "%infix none 10 ⇛" in " ".join(document.text.split())
    for path in [*edited, folder / "ord-cr.elf"]:
        assert editor.open(path).problems() == []
    assert document.problems() == []
