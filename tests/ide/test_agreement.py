"""Navigation reads names off the syntax. Here it is held to what the checker makes of them, on real input."""

import random

import pytest

from mlctt.check.occurrences import CONSTANT, IMPLICIT, LOCAL, UNBOUND
from mlctt.ide.candidates import Nature
from mlctt.ide.completion import completions_at
from mlctt.ide.references import places_in
from mlctt.ide.rename import CannotRename, rename
from mlctt.ide.source.constants import category_of
from mlctt.ide.source.meanings import uses_in
from mlctt.ide.source.uses import Category, NameKind
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.runtime import never
from tests.ide.desk import Desk, on_deep_stack
from tests.ide.test_half_typed import CORPUS_FILES, EXAMPLES

SORTS = {
    CONSTANT: NameKind.CONSTANT,
    LOCAL: NameKind.LOCAL,
    IMPLICIT: NameKind.IMPLICIT,
    UNBOUND: NameKind.UNBOUND,
}


@pytest.fixture(params=[*EXAMPLES, *CORPUS_FILES], ids=lambda path: str(path).rpartition("/")[2])
def source(request):
    path = request.param
    return request.getfixturevalue("shared") / "corpus/twelf" / path if isinstance(path, str) else path


def desk_of(path):
    return Desk(path, path.read_text(encoding="utf-8", errors="replace"))


@on_deep_stack
def test_each_name_means_what_the_checker_took_it_for(source):
    unit = desk_of(source).unit
    project = project_of(unit)
    by_constant = {}
    for item in unit.items:
        uses = {use.name.start: use for use in uses_in(item) if use.sort is not NameKind.HOLE}
        occurrences = [found for found in project.analysis(item).occurrences if found.name.text != "_"]
        assert item.keyword.startswith("%query") or sorted(uses) == [found.start for found in occurrences]
        variables = {}
        for found in occurrences:
            use = uses[found.start]
            assert use.sort is SORTS[found.kind]
            if found.variable is not None:
                assert variables.setdefault(found.variable, use.meaning) is use.meaning
            elif found.entry is not None:
                assert use.meaning is (item if found.binds else project.declaration_of(found.entry))
                assert (category_of(use.meaning) is Category.FAMILY) == (found.entry.is_family)
                by_constant.setdefault((use.meaning, found.name.text), []).append(item.start + found.start)
        assert len(set(variables.values())) == len(variables)
    for (declaration, name), starts in by_constant.items():
        assert [place.span[0] for place in places_in(unit, declaration, name, never)] == starts


def verdicts(desk, text):
    codes = [found.code for found in desk.set_text(text)]
    return codes, [(row.status, row.implicit) for item in desk.unit.items for row in item.report.declared]


@on_deep_stack
def test_a_rename_to_a_name_in_use_is_refused_or_changes_no_verdict(source):
    desk = desk_of(source)
    text = desk.unit.text.string
    expected = verdicts(desk, text)
    uses = [(item.start + use.name.start, use.name.text) for item in desk.unit.items for use in uses_in(item)]
    draw = random.Random(source.name)
    outcomes = set()
    for _ in range(20):
        position = draw.randrange(len(uses))
        new = draw.choice([draw.choice(uses[max(position - 8, 0) : position + 8])[1], "Unused"])
        try:
            replacements = rename(desk.workspace, desk.unit, uses[position][0], new, [], never)
        except CannotRename:
            outcomes.add("refused")
            continue
        if all(it.unit.key == desk.key for it in replacements):
            renamed = text
            for it in reversed(replacements):
                renamed = renamed[: it.start] + it.text + renamed[it.end :]
            assert verdicts(desk, renamed) == expected, (uses[position], new)
            desk.set_text(text)
            outcomes.add("done")
    assert outcomes == {"refused", "done"}


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
@on_deep_stack
def test_completion_offers_each_bound_variable_that_stands_somewhere(path):
    unit = desk_of(path).unit
    uses = [(item, use) for item in unit.items for use in uses_in(item) if use.sort is NameKind.LOCAL and not use.binds]
    for item, use in random.Random(0).sample(uses, min(len(uses), 20)):
        found = completions_at(unit, item.start + use.name.text_end, never)
        assert (use.name.text, Nature.VARIABLE) in [(it.text, it.nature) for it in found.candidates]
