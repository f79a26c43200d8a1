import shutil

import pytest

from tests.cli.shell import Shell
from tests.compatibility.promises import RELEASED
from tests.lsp.fixtures import editor, running_editor, start_editor

__all__ = ["editor", "running_editor", "start_editor"]


@pytest.fixture
def shell(tmp_path):
    """In a folder with the first release's examples."""
    shell = Shell(tmp_path)
    shutil.copytree(RELEASED / "examples", shell.folder / "examples")
    return shell
