import os
import subprocess

import pytest

from mlctt.check.declaration import check_declaration
from mlctt.report.declarations import OK, Options
from mlctt.signature.scope import Signature
from mlctt.syntax.notations import TWELF
from mlctt.syntax.splitter import split


def twelf_accepts(server, path):
    script = f"set chatter 1\nset doubleCheck true\nloadFile {path.name}\nquit\n"
    done = subprocess.run([server], input=script.encode(), cwd=path.parent, capture_output=True, timeout=500)
    output = done.stdout.decode(errors="replace")
    assert "%% ABORT %%" not in output, output[-2000:]
    assert output.split(f"[Loading file {path.name} ...]")[1].split() == ["%%", "OK", "%%"], output[-2000:]


def mlctt_accepts(text):
    """No name may be declared twice, and none be free: Twelf would quantify it without a word."""
    scope = Signature()
    for chunk in split(text, TWELF):
        checked = check_declaration(TWELF.parse(chunk.text), scope, Options(), lambda: None)
        [row] = checked.report.declared
        assert (row.status, row.implicit, checked.report.diagnostics) == (OK, 0, ()), chunk.text
        assert scope.lookup(row.name) is None
        scope.extend(checked.exports)
    assert len(scope.symbols) == text.count("\n")


@pytest.fixture(params=["mlctt", "twelf"])
def recheck(request, tmp_path):
    """Asserts that an export checks: with mlctt, and with the `twelf-server` that TWELF_SERVER names."""
    if request.param == "mlctt":
        return mlctt_accepts
    server = os.environ.get("TWELF_SERVER")
    if not server:
        pytest.skip("TWELF_SERVER is not set")

    def with_twelf(text):
        path = tmp_path / "exported.elf"
        path.write_text(text, encoding="utf-8")
        twelf_accepts(server, path)

    return with_twelf
