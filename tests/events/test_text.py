"""An event as a value and as text."""

import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lodf_viz import GridError
from lodf_viz.events import Event, Fail, Scale, Shift

names = st.text(st.sampled_from('a1-;:," \n\té<'), max_size=6)
actions = st.one_of(
    st.builds(Fail, names),
    st.builds(Scale, names, st.floats(1e-9, 1e9)),
    st.builds(Shift, names, st.floats(allow_nan=False, allow_infinity=False)),
)


@given(st.lists(actions, max_size=4), st.sampled_from(["spare", "reference"]))
def test_any_event_is_read_back_from_its_text(listed, balance):
    event = Event(listed, balance=balance)
    assert Event.parse(str(event)) == event == pickle.loads(pickle.dumps(event))


def test_the_text_is_short_and_has_no_name():
    event = Event([Fail(9), Scale("7", 0.4), Shift("a;b", -3)], name="Storm")
    assert str(event) == 'fail 9; scale 7: 0.4; shift "a;b": -3'


def test_letter_case_and_spaces_are_free():
    assert Event.parse("  FAIL Line A ;; Scale 7:.5; ") == Event([Fail("Line A"), Scale(7, 0.5)])
    assert Event.parse("") == Event()


def test_an_event_is_a_value():
    listed = [Fail(9)]
    event = Event(listed, "A")
    listed.clear()
    assert {event: 1}[Event([Fail("9")])] == 1
    both = event + Event([Shift(2, 1)], "B", "reference")
    assert (str(both), both.name) == ("fail 9; shift 2: 1; balance reference", "A + B")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("explode 9", "no action 'explode'. Choose one of fail, scale, shift"),
        ("fail", "cannot be read"),
        ("fail 9, 10", "cannot be read from 'fail 9, 10'"),
        ('fail "9', "cannot be read"),
        ("scale 7", "'scale LINE: FACTOR'"),
        ("scale 7: 1,5", "'scale LINE: FACTOR'"),
        ("scale 7: 0", "above 0"),
        ("shift 7: much", "'much' as the degrees"),
        ("shift 7: nan", "a finite number"),
        ("fail 9; balance nobody", "'spare' or 'reference'"),
    ],
)
def test_bad_text_is_refused_with_its_cause(text, words):
    with pytest.raises(GridError, match=words):
        Event.parse(text)


@pytest.mark.parametrize(
    "make", [lambda: Event("fail 9"), lambda: Fail(["9"]), lambda: Fail(None), lambda: Event.parse(9)]
)
def test_what_is_no_event_is_refused(make):
    with pytest.raises(GridError):
        make()
