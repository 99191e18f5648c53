"""The verdict on every answer that a prediction can get, with its panel and its marks on the map."""

import sys
from dataclasses import replace
from math import inf, nextafter
from typing import Any

from lodf_viz.course.predictions import THOUSANDS, TYPED_NUMBER, DirectionPrediction, NumberPrediction, Prediction
from lodf_viz.course.site.page_results import PageResult
from lodf_viz.course.verdict import Verdict
from lodf_viz.report.page.element import markup
from lodf_viz.report.page.panel_elements import panel_elements

#: In a verdict on a number, the page puts the student's number and its hundredfold in place of these characters.
_TYPED, _HUNDREDFOLD = "\ue000", "\ue001"


def stored_verdicts(prediction: Prediction, revealed: PageResult) -> dict[str, Any]:
    """Each of the ``rows`` is for one ``guess``, or for the numbers ``up_to`` its own that no earlier row is for."""
    if isinstance(prediction, NumberPrediction):
        numbers = {
            "pattern": TYPED_NUMBER.pattern,
            "thousands": THOUSANDS.pattern,
            "is_signed": prediction.quantity.is_signed,
            "typed": _TYPED,
            "hundredfold": _HUNDREDFOLD,
        }
        return {"numbers": numbers, "rows": _number_rows(prediction, revealed)}
    guesses = prediction.options if isinstance(prediction, DirectionPrediction) else prediction.event.grid.line_ids
    return {"rows": [{"guess": guess, **_shown(prediction.verdict(guess), revealed)} for guess in guesses]}


def _number_rows(prediction: NumberPrediction, revealed: PageResult) -> list[dict[str, Any]]:
    value, slack = prediction.quantity.value, prediction.slack
    # The numbers that are too low, right and too high: one of them, and the largest.
    ranges = [(-inf, nextafter(value - slack, -inf)), (value, value + slack), (inf, sys.float_info.max)]
    fractions = [
        {
            "up_to": min(largest / 100, prediction.fraction_limit),
            "is_fraction": True,
            **_shown(prediction.verdict_on(example, _TYPED, _HUNDREDFOLD), revealed),
        }
        for example, largest in ranges
        if prediction.fraction_limit > 0
    ]
    plain = [
        {"up_to": largest, **_shown(prediction.verdict_on(example, _TYPED), revealed)} for example, largest in ranges
    ]
    return [*fractions, *plain]


def _shown(verdict: Verdict, revealed: PageResult) -> dict[str, Any]:
    judged = replace(revealed, verdict=verdict)
    # The verdict's marks come before those of the view, and only if the map shows the step's own event.
    marks = [mark for mark in judged.scene.picture.marks if mark in verdict.marks]
    return {"panel": markup(panel_elements(judged.panel)), "marks": marks}
