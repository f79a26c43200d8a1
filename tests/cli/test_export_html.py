"""`mlctt export --html`, and what it does to the folder."""

import signal
import subprocess
import sys
import time

import pytest

from tests.cli.shell import MLCTT, NAT


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def site(shell):
    shell.write({"p/sources.cfg": "a.elf\nsub/b.elf\n", "p/a.elf": NAT, "p/sub/b.elf": "one = s z."})
    run = shell.run("export", "--html", "out/site", "p")
    assert (run.returncode, run.stderr) == (0, "")
    assert run.stdout.startswith("Checked 4 declarations in 2 files: 4 ok.\nWrote 2 pages of source. Open out")
    return shell.folder / "out/site"


def test_a_second_export_removes_only_its_own_old_pages(shell, site):
    mine = {"notes.html": b"mine", "kept.html": (site / "sub.b.elf.html").read_bytes()}
    shell.write({f"out/site/{name}": content for name, content in mine.items()} | {"p/sources.cfg": "a.elf"})
    assert shell.run("export", "--html", "out/site", "p/sources.cfg").returncode == 0
    after = contents(site)
    assert after.items() >= mine.items() and "a.elf.html" in after
    assert not any(name.startswith(("sub.", ".")) for name in after)


@pytest.mark.parametrize("change", ["replaced", "edited", "linked"])
def test_a_file_of_the_users_stops_the_export(shell, site, change):
    page = site / "a.elf.html"
    if change == "linked":
        page.rename(shell.folder / page.name)
        page.symlink_to(shell.folder / page.name)
    else:
        page.write_bytes(b"mine" if change == "replaced" else page.read_bytes().replace(b"nat", b"Nat"))
    before = contents(site)
    shell.write({"p/sub/b.elf": "two = s (s z)."})
    run = shell.run("export", "--html", "out/site", "p")
    assert run.returncode == 2 and "nothing was written" in run.stderr and "a.elf.html" in run.stderr
    assert contents(site) == before


@pytest.mark.parametrize(
    ("arguments", "message"), [(["a.elf", "out"], "folder comes first"), (["out", "gone.elf"], "cannot read gone.elf")]
)
def test_wrong_usage_changes_nothing(shell, arguments, message):
    shell.write({"a.elf": NAT})
    run = shell.run("export", "--html", *arguments)
    assert run.returncode == 2 and message in run.stderr
    assert contents(shell.folder) == {"a.elf": NAT.encode()}


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_an_interrupt_leaves_the_old_site(shell, site):
    before = contents(site)
    shell.write({"long.elf": "p : type. c : p <- p.\n" + "%solve _ : p.\n" * 200})
    with subprocess.Popen([MLCTT, "export", "--html", site, "long.elf"], cwd=shell.folder, env=shell.env) as process:
        while len(list(site.iterdir())) == len(before) and process.poll() is None:
            time.sleep(0.01)
        time.sleep(0.1)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130 and contents(site) == before
