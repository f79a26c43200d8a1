"""The collector is kept from a first check, so what that leaves in a cycle is never freed."""

import gc
from collections import Counter
from pathlib import Path

import pytest

from mlctt.report.declarations import Options
from mlctt.workspace.engine.project import Project
from mlctt.workspace.files.documents import Documents, key_of
from mlctt.workspace.runtime import never, run_deep

EXAMPLES = sorted(path for path in (Path(__file__).parents[2] / "examples").iterdir() if path.is_file())


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_a_check_leaves_no_garbage_in_cycles(path):
    project = Project(key_of(path), Documents(), Options())
    project.load(never)
    gc.collect()
    gc.set_debug(gc.DEBUG_SAVEALL)
    gc.freeze()  # Only to keep the collection short.
    try:
        run_deep(project.verify_all)
        gc.collect()
        left = Counter(type(it).__name__ for it in gc.garbage if str(type(it).__module__).startswith("mlctt."))
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
        gc.unfreeze()
    assert left == {}
