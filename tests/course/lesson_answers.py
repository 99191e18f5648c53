"""A right and a wrong answer to each step of the shipped lessons, worked out from the steps' texts."""

from collections import namedtuple

Answers = namedtuple("Answers", "kind right wrong")


def line(right, wrong):
    return Answers("line", right, wrong)


def number(right, wrong):
    return Answers("number", f"{right:.4g}", f"{wrong:.4g}")


def direction(right, wrong):
    return Answers("direction", right, wrong)


def edit(right, wrong):
    return Answers("edit", right, wrong)


CLOCKWISE, COUNTER_CLOCKWISE = "clockwise", "counter-clockwise"

#: The number of a torus's loops belongs to no line or face, so nothing marks it on the map.
WITHOUT_A_PLACE = ("8", 1)
#: None stands for a step without a question.
ANSWERS = {
    "1": [number(2 / 3 * 60 + 30 / 3, 60), line("3", "2"), None, number(40 + 50, 40)],
    "2": [
        direction(CLOCKWISE, COUNTER_CLOCKWISE),
        line("3", "1"),
        number(100 * 0.0686 / (0.0686 + 0.0361), 50),
        None,
        None,
    ],
    "3": [None, direction(COUNTER_CLOCKWISE, CLOCKWISE), line("6", "3"), number(1, 2)],
    "4": [line("452", "494"), None, number(4.3 / 4, 4.3 / 2)],
    "5": [number(3.5, 0), line("38", "36"), number(2, 3), None],
    "6": [direction("forward", "backward"), line("5", "1"), None, number(240 - 26.8 * 5.372 / 11.75, 240 - 26.8)],
    "7": [None, number(898.4 + 0.395 * 869.9, 898.4 + 869.9), line("586", "490"), None],
    "8": [number(65 - 63, 1), line("118", "2"), None],
    "generator": [
        number(210 * 200 / (196.5 + 200 + 133.5), 210 / 3),
        line("3", "1"),
        number(100 - 49.1, 100),
        None,
        number(4.1 * 200.5 / 240, -3.4),
    ],
    "split": [
        number(55.2 + 61.7, 61.7),
        direction(CLOCKWISE, COUNTER_CLOCKWISE),
        None,
        number(55.2 + 61.7 - 47.8, 55.2 + 61.7),
        number(4, 2),
    ],
    "secure": [line("1", "3"), None, edit(("build", "1", "4"), ("build", "2", "5"))],
    "switch-off": [None, direction("backward", "forward"), edit(("delete", "7"), ("delete", "1"))],
    "steer": [number(200, 150), None, edit(("shift", "-14"), ("shift", "14"))],
    "relieve": [
        number(100 * (100 + 120 - 40) / (140 + 60), 100),
        edit(("switch_off", "5"), ("switch_off", "3")),
        number(100 * 300 / (70 + 190), 100),
        edit(("redispatch", "80"), ("redispatch", "40")),
    ],
}
