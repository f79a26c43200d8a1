"""Random subterms are cut out of correct declarations. CUT_SEED and CUT_PROJECTS try others, and more."""

import os
from random import Random

import pytest

from benchmarks.cuts import checked_project, random_cuts, sources
from mlctt.ide.holes import actions
from mlctt.ide.holes.extract import extract
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.runtime import never, run_deep

SEED = os.environ.get("CUT_SEED", "1")
PROJECTS = int(os.environ.get("CUT_PROJECTS", "12"))
OFFERS = [actions.fill, actions.introduce, actions.refine, extract]


def report_after(cut, edits):
    """On the declaration with what lies between it and the one before, where Extract puts its lemma."""
    item = cut.span.item
    gap = item.unit.text.string[item.unit.items[item.index - 1].end if item.index else 0 : item.start]
    text = gap + cut.span.text
    for edit in sorted(edits, key=lambda edit: -edit.end):
        text = text[: len(gap) + edit.start] + edit.text + text[len(gap) + edit.end :]
    return project_of(item.unit).try_text(item, text)


def errors(report):
    return [found.message for found in report.diagnostics if found.severity == "error"]


def try_cuts(path, count):
    """Returns the verbs of the actions that were offered."""
    project, random = checked_project(path), Random(f"{SEED} {path.name}")
    verbs = set()
    for cut in random_cuts(project, random, count, True) + random_cuts(project, random, count, False):
        given = actions.give(cut.span, cut.term, never)
        assert given.edits, (cut.span.text, given.title)
        [row] = report_after(cut, given.edits).declared
        assert (row.status, row.implicit) == ("ok", cut.span.item.report.declared[0].implicit), cut.span.text
        # Without the subterm, some types can no longer be inferred. No action is to blame for those errors.
        if not errors(report_after(cut, [])):
            offered = [action for offer in OFFERS for action in actions.offered(offer, cut.span, never)]
            for action in [*offered, actions.search(cut.span, never, seconds=0.05)]:
                assert errors(report_after(cut, action.edits)) == [], (cut.span.text, action)
                verbs |= {action.title.split()[0]} if action.edits else set()
    return verbs


@pytest.mark.parametrize(("suffix", "count"), [(".mlf", 12), (".elf", 4)])
def test_the_subterm_fits_again_and_no_action_leaves_an_error(shared, suffix, count):
    paths = [path for path in sources(shared, 1000) if (path.suffix == ".mlf") == (suffix == ".mlf")]
    chosen = Random(SEED).sample(paths, min(PROJECTS, len(paths)))
    verbs = set().union(*run_deep(lambda: [try_cuts(path, count) for path in chosen]))
    assert verbs == {"Fill", "Introduce", "Refine", "Search", "Extract"}
