import pickle

import pytest

from mlctt.syntax import notations
from mlctt.syntax.notation import Notation
from mlctt.syntax.notations import NOTATIONS, notation_of
from mlctt.syntax.splitter import split


@pytest.mark.parametrize("notation", NOTATIONS)
def test_a_notation_reaches_a_worker_as_itself(notation):
    assert pickle.loads(pickle.dumps(notation)) is notation
    assert repr(notation) == notation.name


@pytest.mark.parametrize("notation", NOTATIONS)
def test_a_notation_reads_the_forms_that_it_writes(notation):
    body = f"{notation.lambdas(['x', 'y'])} {notation.typed_lambda('z', 't')} x"
    text = f"c : {notation.pi('x', 't')} t ({body})."
    assert [chunk.text for chunk in split(f"{text}\n{text}", notation)] == [text, text]
    assert notation.parse(text).problems == []


def test_a_suffix_belongs_to_one_notation():
    assert len(set(notations.SOURCE_SUFFIXES)) == len(notations.SOURCE_SUFFIXES)
    for notation in NOTATIONS:
        assert isinstance(notation, Notation)
        assert {notation_of("a" + suffix.upper()) for suffix in notation.suffixes} == {notation}
