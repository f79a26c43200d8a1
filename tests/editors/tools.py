"""Where install.sh put the editors, and what the tests of both share."""

import importlib
import os
import re
import shutil
import site
import sys
import sysconfig
import time
from pathlib import Path

from tests.needs import unavailable

ROOT = Path(__file__).resolve().parents[2]
# Read on import, before the tests get a private cache folder.
_CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
TOOLS = Path(os.environ.get("MLCTT_EDITOR_TOOLS") or _CACHE / "mlctt-editor-tests")
SCRIPTS = Path(sysconfig.get_path("scripts"))

# Only a failing test waits this long, so it can be generous enough for a loaded machine.
PATIENCE_SECONDS = int(os.environ.get("MLCTT_EDITOR_PATIENCE", 120))


def installed(name):
    """The folder of one of install.sh's parts."""
    if not (TOOLS / name / "installed").is_file():
        unavailable(f"needs the editors: run tests/editors/install.sh ({TOOLS / name} is missing)")
    return TOOLS / name


def from_conda_forge(part, name):
    return installed(part) / "env/bin" / name


def program(name):
    return shutil.which(name) or unavailable(f"needs {name}: run tests/editors/install.sh")


def driver(module):
    """Imports one of the Python packages that install.sh keeps beside the editors."""
    packages = installed("python") / "lib" / f"python{sysconfig.get_python_version()}" / "site-packages"
    if not packages.is_dir():
        unavailable(f"run tests/editors/install.sh again, with PYTHON={sys.executable}")
    site.addsitedir(str(packages))
    return importlib.import_module(module)


def environment(home):
    """A new user's, with the server under test on PATH."""
    home.mkdir(exist_ok=True)
    variables = {"HOME": str(home), "LANG": "C.UTF-8", "PATH": os.pathsep.join([str(SCRIPTS), "/usr/bin", "/bin"])}
    return variables | {name: os.environ[name] for name in ["PYTHONPATH"] if name in os.environ}


def eventually(read, accept=bool):
    """The first value of `read()` that is accepted."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not accept(value := read()):
        assert time.monotonic() < deadline, f"gave up waiting; last seen: {value!r}"
        time.sleep(0.05)
    return value


def set_up_in_manual(language):
    """The one code block of that language in the page on editors."""
    [block] = re.findall(f"```{language}\n(.*?)```", (ROOT / "docs/editors.md").read_text(), re.DOTALL)
    return block


def place_of(text, needle):
    """The one-based line and column of the last occurrence of `needle`, which skips the comments about it."""
    before = text[: text.rindex(needle)].split("\n")
    return len(before), len(before[-1]) + 1
