"""The measure by which the benchmark of Search counts a hole as closed."""

import pytest

from benchmarks.cuts import checked_project
from benchmarks.generality import is_as_general
from mlctt.raised.lifting import type_of
from mlctt.workspace.runtime import run_deep
from tests.ide.holes.acting import LE, TRANS

STEP = "trans (le/s D1) (le/s D2) (le/s D3) <- trans D1 D2 D3"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (STEP, "trans (le/s A) (le/s B) (le/s C) <- trans A B C", True),
        (STEP, "trans (le/s D1) (le/s D2) (le/s D1) <- trans D1 D2 D3", False),
        (STEP, "trans (le/s le/z) (le/s D2) (le/s D3) <- trans le/z D2 D3", False),
        (STEP, "trans (le/s D1) (le/s D2) (le/s le/z) <- trans D1 D2 le/z", False),
        ("trans le/z (D : le z M) D", "trans le/z (D : le z M) le/z", True),
        ("le (s N) (s M) <- le N M", "le (s N) (s M) <- le N z", False),
    ],
)
def test_only_what_a_clause_supplies_may_differ(tmp_path, old, new, expected):
    def compare():
        project = checked_project(path)
        types = [type_of(project.exports(item)[0][1].entry) for item in project.files[0].items[-2:]]
        return is_as_general(*types, lambda family: list("+++++-") if family.name == "trans" else None)

    path = tmp_path / "a.elf"
    path.write_text(f"{LE}{TRANS}new : {new}.\nold : {old}.\n")
    assert run_deep(compare) == expected
