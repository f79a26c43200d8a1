"""What Beluga accepts parses, and has the outline that its tree has."""

import json

from mlctt.syntax.beluga.outline import outline
from mlctt.syntax.beluga.scanner import split
from mlctt.syntax.beluga.walk import all_problems, declared_names
from mlctt.syntax.notations import BELUGA
from mlctt.syntax.results import Kind


def test_accepted_projects_parse(shared):
    projects = json.loads((shared / "corpus" / "beluga.json").read_text(encoding="utf-8"))
    sources = sorted({source for project in projects if project["verdict"] == "ok" for source in project["sources"]})
    assert sources
    for source in sources:
        for chunk in split((shared / "corpus" / "beluga" / source).read_text(encoding="utf-8")):
            parsed = BELUGA.parse(chunk.text)
            assert [problem.message for problem in all_problems(parsed)] == [], source
            summary = outline(chunk.text)
            if summary.kind is Kind.DECLARATION:
                names = [name for name in summary.names if not name.startswith("%")]  # Those are a pragma's.
                assert names == [name.text for name in declared_names(parsed.declaration)], source
