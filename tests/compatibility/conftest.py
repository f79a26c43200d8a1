import pytest

from tests.cli.shell import Shell
from tests.compatibility.promises import FIRST
from tests.lsp.fixtures import editor, running_editor, start_editor

__all__ = ["editor", "running_editor", "start_editor"]


@pytest.fixture
def release():
    return FIRST


@pytest.fixture
def shell(tmp_path, release):
    """In a folder with the release's examples."""
    shell = Shell(tmp_path)
    release.copy_examples(shell.folder / "examples")
    return shell
