"""A file that a project of Beluga's loads several times."""

from mlctt.report.declarations import Options
from mlctt.workspace.engine.checker import MAX_NESTING
from mlctt.workspace.engine.project import Project
from mlctt.workspace.files.documents import Documents, key_of
from mlctt.workspace.runtime import never, run_deep


def test_a_function_deep_in_the_last_load_needs_no_earlier_load(tmp_path):
    text = "LF t : type = | c : t;\nrec f0 : [|- t] -> [|- t] = fn x => x;\n"
    text += "".join(f"rec f{n + 1} : [|- t] -> [|- t] = fn x => f{n} x;\n" for n in range(3 * MAX_NESTING))
    (tmp_path / "a.bel").write_text(text)
    (tmp_path / "all.cfg").write_text("a.bel\n" * 3)
    project = Project(key_of(tmp_path / "all.cfg"), Documents(), Options())
    project.load(never)
    *earlier, last = project.checker.units
    assert [row.status for row in run_deep(lambda: project.check(last.items[-1])).declared] == ["ok"]
    assert [item.names for unit in earlier for item in unit.items if item.keyword == "rec" and item.result] == []
