"""An event as a value and as text."""

import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lodf_viz import GridError
from lodf_viz.events import Event, Fail, LoseBus, Redispatch, Scale, Shift, Split, Transfer, Trip

names = st.text(st.sampled_from('a1-;:," \n\té<'), max_size=6) | st.sampled_from(["load", "Generation"])
numbers = st.floats(allow_nan=False, allow_infinity=False)
actions = st.one_of(
    st.builds(Fail, names),
    st.builds(Scale, names, st.floats(1e-9, 1e9)),
    st.builds(Fail, names, st.floats(1e-9, 1)),
    st.builds(Shift, names, numbers),
    st.builds(Trip, names, st.none() | st.floats(1e-9, 1e9)),
    st.builds(LoseBus, names),
    st.builds(Split, names, st.lists(names, min_size=1, max_size=3), generation=st.booleans(), load=st.booleans()),
    st.builds(Transfer, names, names, numbers),
    st.builds(Redispatch, st.dictionaries(names, numbers, min_size=1, max_size=3)),
)


@given(st.lists(actions, max_size=4), st.sampled_from(["spare", "reference"]))
def test_any_event_is_read_back_from_its_text(listed, balance):
    event = Event(listed, balance=balance)
    assert Event.parse(str(event)) == event == pickle.loads(pickle.dumps(event))


def test_the_text_is_short_and_has_no_name():
    event = Event([Fail(9), Scale("7", 0.4), Shift("a;b", -3)], name="Storm")
    assert str(event) == 'fail 9; scale 7: 0.4; shift "a;b": -3'
    event = Event([Trip(2), Split(16, [26, "load"], load=True), Transfer(1, 4, 100), Redispatch({1: 20, 2: -20})])
    assert str(event) == 'trip 2; split 16: 26, "load", load; transfer 1: 4, 100; redispatch 1: 20, 2: -20'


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
        ("transfer 1: 4: 100", "'transfer FROM_BUS: TO_BUS, MW'"),
        ("redispatch 1: 20, 2", "'redispatch BUS: MW, BUS: MW'"),
        ("split 4: 4: 7", "'split BUS: LINE, LINE'"),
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
    "make",
    [
        lambda: Event("fail 9"),
        lambda: Fail(["9"]),
        lambda: Fail(None),
        lambda: Fail(9, None),
        lambda: Event.parse(9),
        lambda: Redispatch({}),
        lambda: Redispatch([1, 2]),
        lambda: Split(4, [4], load="no"),
    ],
)
def test_what_is_no_event_is_refused(make):
    with pytest.raises(GridError):
        make()
