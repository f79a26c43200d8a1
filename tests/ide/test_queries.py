NUMBERS = "nat : type. z : nat. s : nat -> nat.\nany : nat -> type. - : any z. - : any (s N) <- any N.\n"


def test_a_code_action_is_offered_for_a_query_that_can_run(editor):
    document = editor.open("a.elf", NUMBERS + "%query * 2 any X.\n%querytabled 1 * any Y.")
    [action] = document.actions("any X")
    assert action["title"] == "Run query"
    assert document.actions("any Y") == document.actions("any z") == []


def test_only_a_message_leaves_answers_out(editor):
    document = editor.open("a.elf", NUMBERS + "%query * 30 any X.")
    assert document.execute("mlctt.runQuery", "‸%query")["message"].count("X = ") == 19
    assert document.execute("mlctt.runQuery", "‸%query", quiet=True)["message"].count("X = ") == 30
