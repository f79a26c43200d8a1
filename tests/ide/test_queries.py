NUMBERS = "nat : type. z : nat. s : nat -> nat.\nany : nat -> type. - : any z. - : any (s N) <- any N.\n"


def actions_at(document, place):
    return document.ask("textDocument/codeAction", range=document.range(place), context={"diagnostics": []})


def test_a_code_action_runs_a_query(editor):
    document = editor.open("a.elf", NUMBERS + "%query * 2 any X.\n%querytabled 1 * any Y.")
    [action] = actions_at(document, "any X")
    assert action["title"] == "Run query"
    assert editor.request("workspace/executeCommand", action)["message"].startswith("X = z\nX = s z\n")
    assert actions_at(document, "any Y") == actions_at(document, "any z") == []


def test_only_a_message_leaves_answers_out(editor):
    document = editor.open("a.elf", NUMBERS + "%query * 30 any X.")
    assert document.execute("mlctt.runQuery", "‸%query")["message"].count("X = ") == 19
    assert document.execute("mlctt.runQuery", "‸%query", quiet=True)["message"].count("X = ") == 30
