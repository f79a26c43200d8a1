import pytest

from mlctt.workspace.files.documents import MAX_OPEN_DECLARATIONS, Document
from mlctt.workspace.files.text import Text


@pytest.mark.parametrize("name", ["a.elf", "a.mlf"])
def test_a_file_of_open_brackets_is_refused_until_enough_are_closed(name):
    line = "c : p (t. % )\n"
    document = Document(name, None)
    for count, refused in [(0, False), (1, True), (0, False), (98_000, True)]:
        document.set_text(Text("t : type. % (\n" + line * (MAX_OPEN_DECLARATIONS + count)))
        assert [(found.code, found.start) for found in document.diagnostics()] == [("limit", 14)] * refused


@pytest.mark.parametrize(
    ("line", "codes"), [('c : p "(".\n', []), ("c : p z % (\n.\n", []), ("c : p ) (t.\n", ["limit"])]
)
def test_only_brackets_that_count_leave_a_declaration_open(line, codes):
    document = Document("a.mlf", None)
    document.set_text(Text(line * (MAX_OPEN_DECLARATIONS + 1)))
    assert [found.code for found in document.diagnostics()] == codes
