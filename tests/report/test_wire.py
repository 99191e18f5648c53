"""Responses as the browser parses them."""

import json

import numpy as np
import pytest

from lodf_viz.report.page import wire


def parsed(value):
    return json.loads(wire.dumps(value), parse_constant=pytest.fail)


@pytest.mark.parametrize("number", [np.nan, np.inf, -np.inf, np.float32("nan")])
def test_a_number_that_json_lacks_becomes_null(number):
    assert parsed(number) is None
    assert parsed([number, 1.5]) == [None, 1.5]
    assert parsed({"a": (np.int64(2), number)}) == {"a": [2, None]}


def test_text_that_looks_like_such_a_number_stays_text():
    names = ["NaN", "[NaN, Infinity]", 'x": NaN}', "\ud800"]
    assert parsed([names, np.nan]) == [names, None]
