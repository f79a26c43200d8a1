"""`releases/N` has a release's examples and Python program, and what that release answered. Never renew it.

It has only the files that differ from those of the release before.
"""

import json
import shutil
from pathlib import Path

import pytest

FOLDER = Path(__file__).with_name("releases")


class Release:
    def __init__(self, number):
        self.number = number
        self._folders = [FOLDER / str(earlier) for earlier in range(1, number + 1)]

    def path(self, name):
        return next(folder / name for folder in reversed(self._folders) if (folder / name).exists())

    def text(self, name):
        return self.path(name).read_text(encoding="utf-8")

    def recorded(self, name):
        return json.loads(self.text(name))

    def copy_examples(self, target):
        for folder in self._folders:
            shutil.copytree(folder / "examples", target, dirs_exist_ok=True)


FIRST, SECOND, THIRD = RELEASES = [Release(1), Release(2), Release(3)]


def of(*releases):
    """Marks a test that holds these releases' promises. An unmarked one gets the first."""
    return pytest.mark.parametrize("release", releases, ids=lambda release: f"release{release.number}")


def cut_to(new, old):
    """`new` without the fields that were added since `old`."""
    if isinstance(new, dict) and isinstance(old, dict):
        return {key: cut_to(new[key], value) for key, value in old.items() if key in new}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return [cut_to(*pair) for pair in zip(new, old, strict=True)]
    return new
