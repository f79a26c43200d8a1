"""What docs/replay.md shows is what happens."""

import re
from pathlib import Path

from mlctt.core.replay.table import ROWS
from tests.cli.shell import Shell
from tests.core.replay.exporting import Verdict

MANUAL = (Path(__file__).parents[3] / "docs/replay.md").read_text("utf-8")
BLOCKS = re.findall(r"(?ms)^```(\w*)\n(.*?)^```$", MANUAL)


def test_the_first_example(tmp_path):
    shell, (_, source), (_, session) = Shell(tmp_path), *BLOCKS[:2]
    shell.write({"le.bel": source})
    shell.write({"le.jsonl": shell.run("export", "--proofs", "le.bel").stdout})
    assert session.endswith("$ mlctt verify le.jsonl\n" + shell.run("verify", "le.jsonl").stdout)


def test_the_example_of_the_format():
    assert Verdict(dict(BLOCKS)["json"].encode(), True).lines == ["nat : type", "z : nat"]


def test_every_row_is_listed():
    assert [name for name in ROWS if f"`{name}`" not in MANUAL] == []
