"""The three kinds of prediction: a line, a direction and a number."""

import re
from dataclasses import dataclass
from math import inf

from lodf_viz.course.line_rules import Rule
from lodf_viz.course.placeholders import Quantity
from lodf_viz.course.solved_event import StepEvent
from lodf_viz.course.verdict import Verdict, callout
from lodf_viz.model.arrays import Floats
from lodf_viz.model.display import megawatts, shortened
from lodf_viz.model.errors import GridError
from lodf_viz.scene.names import bus_labels, bus_words, line_name
from lodf_viz.scene.picture import Mark

TYPED_NUMBER = re.compile(r"\s*([+\-−]?)\s*(\d[\d,]*\.?\d*|[.,]\d+)\s*(MW|%|°)?\s*", re.IGNORECASE)
THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


@dataclass(frozen=True)
class LinePrediction:
    event: StepEvent
    rule: Rule
    #: Which line it is, is the question.
    question_marks: tuple[Mark, ...] = ()

    def read(self, guess: str) -> str:
        """The guess as a link spells it. Raises GridError if it is no answer of this kind."""
        return self.event.grid.line_ids[self.event.grid.line_index(guess)]

    def verdict(self, guess: str) -> Verdict:
        rule = self.rule
        model = f"{'One answer' if rule.right.sum() > 1 else 'The answer'}: line {self._about(rule.best)}"
        if not guess:
            return Verdict(None, model)
        line = self.event.grid.line_index(guess)
        is_right = bool(rule.right[line])
        marks = callout(self.event.drawn.surface.anchors[line], is_right, "your answer")
        return Verdict(is_right, f"Line {self._about(line)}" + f" {model}" * (not is_right), marks)

    def _about(self, line: int) -> str:
        grid = self.event.grid
        is_marked = line in self.event.given_lines
        return f"{line_name(grid, line)} {'is a marked line itself' if is_marked else self.rule.describe(line)}."


@dataclass(frozen=True)
class DirectionPrediction:
    """``options`` gives each guess its words on a button, and ``short`` on the map. ``fact`` tells the right one.

    ``mw`` is the size of the flow whose direction is asked for.
    """

    options: dict[str, str]
    short: dict[str, str]
    right: str
    fact: str
    place: Floats
    mw: float

    @classmethod
    def of(cls, answer: str, event: StepEvent) -> "DirectionPrediction":
        kind, _, subject = answer.partition(":")
        if kind == "turn":
            return cls._of_face(event, event.face_index(subject))
        if kind == "direction":
            return cls._of_line(event, event.grid.line_index(subject))
        raise GridError(f"answer = {answer!r} is unknown. A direction is direction:LINE or turn:BUSES.")

    @classmethod
    def _of_face(cls, event: StepEvent, face: int) -> "DirectionPrediction":
        flows = event.cycle_flows
        if not flows.domain[face]:
            raise GridError("the face of its question does not turn. Choose another face.")
        options = {"clockwise": "clockwise ↻", "counter-clockwise": "counter-clockwise ↺"}
        right = "counter-clockwise" if flows.values[face] > 0 else "clockwise"
        fact = f"The face turns {options[right]}, with {megawatts(abs(flows.values[face]))}."
        return cls(options, options, right, fact, event.drawn.surface.faces.centres[face], abs(flows.values[face]))

    @classmethod
    def _of_line(cls, event: StepEvent, line: int) -> "DirectionPrediction":
        grid, delta, labels = event.grid, event.outage.delta_flows[line], bus_labels(event.grid)
        if abs(delta) <= event.tiny:
            raise GridError("the line of its question does not change. Choose another line.")
        ends = {"forward": (grid.from_bus[line], grid.to_bus[line])}
        ends["backward"] = ends["forward"][::-1]
        options = {
            way: f"from {bus_words(grid, start)} to {bus_words(grid, end)}" for way, (start, end) in ends.items()
        }
        short = {way: f"{labels[start]} → {labels[end]}" for way, (start, end) in ends.items()}
        right = "forward" if delta > 0 else "backward"
        fact = f"On line {line_name(grid, line)} the change of {megawatts(abs(delta))} runs {options[right]}."
        return cls(options, short, right, fact, event.drawn.surface.anchors[line], abs(delta))

    @property
    def question_marks(self) -> tuple[Mark, ...]:
        return callout(self.place, None, "asked for")

    def read(self, guess: str) -> str:
        if guess not in self.options:
            raise GridError(f"{shortened(guess)!r} is no answer to this question. Choose one of the two directions.")
        return guess

    def verdict(self, guess: str) -> Verdict:
        if not guess:
            return Verdict(None, self.fact)
        is_right = guess == self.right
        return Verdict(is_right, self.fact, callout(self.place, is_right, f"you said {self.short[guess]}"))


@dataclass(frozen=True)
class NumberPrediction:
    """Right within ``tolerance``, a share of the value. A count must be exact, and only an angle needs its sign.

    A share may also be given as a fraction, as the working writes an LODF.
    """

    quantity: Quantity
    tolerance: float
    #: For a number that belongs to no line or face: where the event is.
    fallback_place: Floats | None

    @property
    def question_marks(self) -> tuple[Mark, ...]:
        return callout(self.quantity.place, None, "asked for")

    def read(self, guess: str) -> str:
        if not (match := TYPED_NUMBER.fullmatch(guess[:40])):
            raise GridError(f"{shortened(guess)!r} is no number. Type one such as 12.5.")
        digits = match[2].replace(",", "" if THOUSANDS.fullmatch(match[2]) else ".")
        if digits.count(".") > 1:
            raise GridError(f"{shortened(guess)!r} is no number. Type one such as 12.5.")
        # The per cent sign is kept only where the number could be taken for a fraction.
        per_cent = "%" if match[3] == "%" and float(digits) < self.fraction_limit else ""
        minus = "-" if self.quantity.is_signed and match[1] in ("-", "−") else ""
        return f"{minus}{float(digits):.10g}{per_cent}"

    @property
    def slack(self) -> float:
        """How far an answer may be off, in the quantity's unit."""
        value = self.quantity.value
        return 0 if isinstance(value, int) else self.tolerance * abs(value) + 1e-6

    @property
    def fraction_limit(self) -> float:
        """A smaller number comes closer to the share that is asked for as a fraction than as per cent."""
        return 2 * self.quantity.value / 101 if self.quantity.unit == "%" else -inf

    def verdict(self, guess: str) -> Verdict:
        if not guess:
            return Verdict(None, f"The answer is {self.quantity.text}.")
        digits = guess.removesuffix("%")
        value = float(digits)
        if digits == guess and value < self.fraction_limit:
            return self.verdict_on(100 * value, digits, f"{100 * value:.10g}")
        return self.verdict_on(value, digits)

    def verdict_on(self, value: float, digits: str, per_cent: str = "") -> Verdict:
        """``digits`` is the number as the student gave it. If that was a fraction, ``per_cent`` is its hundredfold."""
        quantity, error = self.quantity, value - self.quantity.value
        said = f"{digits} = {per_cent}" if per_cent else digits
        said = f"{said}°" if quantity.unit == "°" else f"{said} {quantity.unit}".strip()
        is_right = abs(error) <= self.slack
        text = f"It is {quantity.text}"
        if not is_right:
            text += f", so {said} is too {'high' if error > 0 else 'low'}"
        place = self.fallback_place if quantity.place is None else quantity.place
        return Verdict(is_right, f"{text}.", callout(place, is_right, f"you said {said}"))


Prediction = LinePrediction | DirectionPrediction | NumberPrediction
