"""A proof of the corpus, and each recorded change of it, gets the same verdicts when it is rewritten in `.mlf`."""

import json
import re

import pytest

from mlctt.syntax.comments import blank_comments
from tests.metatheory.source import Source


def in_mlf(text):
    """Enough for proofs whose names are legal in both notations, and whose λs have no types."""
    return re.sub(r"\[([^\s\[\]:]+)\]", r"\\\1. ", blank_comments(text))


def verdicts(source):
    return [error.code for error in source.errors], list(source.statuses.items())


@pytest.mark.parametrize("entry", ["wiki/pages/substitution-lemma.elf", "wiki/pages/numeric-termination-metrics.elf"])
def test_both_notations_agree(entry, shared):
    [project] = [it for it in json.loads((shared / "corpus/mutants.json").read_text()) if it["entry"] == entry]
    text = (shared / "corpus/twelf" / entry).read_bytes().decode("latin-1")
    assert set(Source(in_mlf(text)).statuses.values()) == {"proved"}
    for mutant in [{"cut": (0, 0), "put": "", "verdict": "ok"}, *project["mutants"]]:
        changed = text[: mutant["cut"][0]] + mutant["put"] + text[mutant["cut"][1] :]
        found = verdicts(Source(in_mlf(changed)))
        assert found == verdicts(Source(changed, "elf"))
        assert (found[0] == []) == (mutant["verdict"] == "ok")
