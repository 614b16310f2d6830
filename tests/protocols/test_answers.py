import pytest

from apps.engine.language.answers import says_nothing
from apps.operations.demo import made_up
from tests.support import results_of


@pytest.mark.parametrize("text", ["None.", " n/a ", "–", "No deviations", "Néant", "R.A.S.", "Pas d'écart", "Ninguna"])
def test_a_word_for_nothing_says_nothing(text):
    assert says_nothing(text)


@pytest.mark.parametrize("text", ["No lid", "None, but a lid was used", "Aucun couvercle", "5 L", "有盖"])
def test_anything_else_says_something(text):
    assert not says_nothing(text)


def test_a_note_of_no_departures_is_no_departure():
    plain = results_of(made_up.eptp())
    assert results_of(made_up.eptp() | {"method_departures": "None."}) == plain
    assert results_of(made_up.eptp() | {"method_departures": "No lid."})["verdicts"] != plain["verdicts"]
