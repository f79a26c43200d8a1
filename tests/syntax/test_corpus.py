import json
import random

from fuzz.properties import check_source, exported_names
from mlctt.syntax.config import parse_config
from mlctt.syntax.encoding import read_source
from mlctt.syntax.notations import MLF, SOURCE_SUFFIXES, TWELF
from mlctt.syntax.splitter import split


def sources(shared):
    return sorted(path for path in (shared / "corpus/twelf").rglob("*") if path.suffix in SOURCE_SUFFIXES)


def test_every_file_parses_and_declares_what_twelf_found(shared):
    declared = {}
    for path in sources(shared):
        declared[path] = set()
        for chunk in split(read_source(path).text, TWELF):
            parsed = TWELF.parse(chunk.text)
            assert not parsed.problems, (path, chunk.text)
            assert TWELF.outline(chunk.text).names == exported_names(parsed.declaration)
            declared[path].update(exported_names(parsed.declaration))
    for project in json.loads((shared / "corpus/expected.json").read_text()):
        # With `%use`, Twelf also lists the constants of the domain.
        for file, constants in project["constants"].items() if project["needs"] != "domains" else []:
            assert {name for name, _ in constants} <= declared[shared / "corpus/twelf" / file]


def test_every_configuration_lists_files_that_exist(shared):
    for path in (shared / "corpus").rglob("*.cfg"):
        entries = parse_config(read_source(path).text)
        assert entries
        assert all((path.parent / entry.path).is_file() for entry in entries)


def test_only_two_cases_have_syntax_errors(shared):
    chunks = [chunk for path in shared.glob("cases/*.mlf") for chunk in split(read_source(path).text, MLF)]
    broken = [chunk.text.split()[0] for chunk in chunks if MLF.parse(chunk.text).problems]
    assert broken == ["unclosed", "unfinished"]


def test_real_files_format_and_survive_a_missing_dot(shared):
    rng = random.Random(4)
    for path in rng.sample([path for path in sources(shared) if path.stat().st_size < 20_000], 40):
        text = read_source(path).text
        check_source(text, TWELF)
        chunks = split(text, TWELF)
        for damaged in rng.sample(chunks, min(5, len(chunks))):
            expected = [chunk.text[:-1].rstrip() if chunk is damaged else chunk.text for chunk in chunks]
            assert [chunk.text for chunk in split(text[: damaged.end - 1] + text[damaged.end :], TWELF)] == expected
