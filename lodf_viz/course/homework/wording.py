"""A homework question's words.

A step's own text is not used: it may give another step's answer away, or say what is true of the lesson's grid only.
"""

import re
from collections.abc import Iterator, Sequence

from lodf_viz.course.choices import MOST_DEGREES
from lodf_viz.course.homework.questions import Question
from lodf_viz.course.markup import PLACEHOLDER
from lodf_viz.course.placeholders import SUBJECTS, Placeholders
from lodf_viz.course.predictions import DirectionPrediction
from lodf_viz.model.display import capitalised, listing
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid_data import bus_index
from lodf_viz.scene.event_words import event_words
from lodf_viz.scene.names import bus_words, line_name

#: What each placeholder stands for. Its line, bus or face takes the place of {}.
MEANINGS = {
    "before": "the flow on {} in the intact grid",
    "after": "the flow on {} afterwards",
    "change": "the change of flow on {}",
    "share": "the change of flow on {}, as a share of the power that the event moves",
    "reactance": "the reactance of {}",
    "rating": "the rating of {}",
    "loading": "the loading of {} afterwards",
    "m": "the entry of M between the event's line and {}",
    "topological": "the topological part of the change on {}",
    "angle_across": "the angle across {} afterwards",
    "angle_across_before": "the angle across {} in the intact grid",
    "generation": "the generation at {}",
    "load": "the load at {}",
    "spare": "the spare capacity at {}",
    "bus_change": "the change of power at {}",
    "angle": "the voltage angle of {} afterwards",
    "angle_before": "the voltage angle of {} in the intact grid",
    "cycle_flow": "the cycle flow of {}",
    "face_reactance": "the sum of the reactances round {}",
    "buses": "the number of buses",
    "lines": "the number of lines",
    "faces": "the number of faces",
    "loops": "the number of independent loops",
    "bridges": "the number of bridges",
    "counter_clockwise": "the largest counter-clockwise cycle flow",
    "clockwise": "the largest clockwise cycle flow",
    "domains": "the number of domains",
    "changed_lines": "the number of other lines whose flow changes",
    "worst_loading": "the highest loading afterwards",
    "floor": "the floor: the least worst loading of any flows that bring each bus its power",
    "moved": "the power that the event moves",
    "coupler": "the flow through the coupler before it opens",
    "shed": "the load that is lost",
    "q": "the source q",
    "pair_excess": "the largest difference between the pair's change of a flow and the sum of its single outages",
    "cascade_steps": "the number of steps in the cascade",
    "cascade_lines": "the number of lines that are out after the cascade",
    "cascade_shed": "the load that the cascade loses",
    "cascade_redispatch": "the generation that the cascade changes",
    "genus": "the genus",
    "topological_loops": "the number of independent loops that are not made of faces",
    "topological_share": "the topological part's share of Σ x ΔF²",
}
#: What a right line does, by the name of the rule that judges it.
RULE_MEANINGS = {
    "changes_most": "whose flow changes most",
    "rises": "that carries more afterwards",
    "falls": "that carries less afterwards",
    "reverses": "whose flow turns round",
    "unchanged_in_a_loop": "that is on a loop, and keeps its flow",
    "trips_next": "that is overloaded afterwards",
    "overloads_another": "whose failure leaves another overloaded",
    "braess": "whose strengthening puts more on the marked line",
    "topological": "whose change has a topological part",
    "topological_and_distant": "whose change has a topological part, with two or more lines between it and the event",
}
_IN_THE_TABLES = ("reactance", "generation", "load")
#: A step's event only illustrates the answer to these rules, so it would give that away.
_WITHOUT_EVENT = ("braess", "overloads_another")
_GOALS = {
    "no_overload": "No line may exceed its rating, and every bus must stay connected.",
    "secure": "Whichever one line fails, no line may exceed its rating, and every bus must stay connected.",
}
_SIGN_OF_SHIFTS = "A positive phase shift pushes power from a line's second bus to its first."
_BALANCES = {
    "spare": "Generators make up for lost power in proportion to their spare capacity, and for a surplus in "
    "proportion to their generation. What they cannot supply is shed.",
    "reference": "The reference bus makes up for any power that is lost. If it cannot, the largest generator does.",
}


def shows_event(question: Question) -> bool:
    step, challenge = question.solution.step, question.solution.challenge
    outage = challenge.outage if challenge else question.solution.event.outage
    return bool(outage.event.actions) and step.answer not in _WITHOUT_EVENT


def situation(question: Question) -> str:
    """The event, and the rules that are needed to work it out."""
    step, event = question.solution.step, question.solution.event
    sentences = []
    if shows_event(question):
        sentences.append(f"{event_words(event.change, in_full=True)}.")
        if event.outage.cut or event.change.effect.tripped:
            sentences.append(_BALANCES[event.outage.event.balance])
    if event.change.effect.shifted or event.grid.phase_shift.any() or step.allow.startswith("shift"):
        sentences.append(_SIGN_OF_SHIFTS)
    if step.watch:
        sentences.append(f"The marked line is {line_name(event.grid, event.grid.line_index(step.watch))}.")
    if step.goal:
        sentences.append(_GOALS[step.goal])
    elif event.change.ratings.assumed.any() and re.search("trips|overloads|loading|rating|floor|cascade", step.answer):
        sentences += event.change.ratings.notes
    return " ".join(sentences)


def givens(question: Question, text: str, all_asked: Sequence[Question]) -> list[str]:
    """The numbers that the lesson's ``text`` gives, apart from those that answer one of the questions."""
    answers = [asked.number.quantity for asked in all_asked if asked.number]
    hides_event = question.solution.event.outage.event.actions and not shows_event(question)
    found = []
    for name, subject in dict.fromkeys(_placeholders_in(text)):
        if hides_event and name not in ("before", "rating"):
            continue
        try:
            quantity = Placeholders(question.solution.event, None).quantity(name, subject)
        except GridError:  # It is about the right answer, or has no value in this variant.
            continue
        if quantity.text.lstrip("−") not in (answer.text.lstrip("−") for answer in answers):
            way = _way_of_flow(question, subject) if name == "before" and subject and quantity.value else ""
            found.append(f"{capitalised(_meaning(question, name, subject))}: {quantity.text}{way}.")
    return found


def asked(question: Question) -> str:
    """The lesson's own question, for a sheet on which nothing can be clicked."""
    text = re.sub(r"\bClick( on)?\b", "Name", question.solution.step.question)
    return re.sub(r"\bclick( on)?\b", "name", text)


def answer_form(question: Question) -> str:
    """Says exactly what is to be given, since the lesson's question may rely on its text."""
    step, prediction = question.solution.step, question.solution.prediction
    if question.number and (placeholder := PLACEHOLDER.fullmatch(step.answer)):
        quantity = question.number.quantity
        unit = {"": "", "°": ", in degrees"}.get(quantity.unit, f", in {quantity.unit}")
        sign = ", with its sign" if quantity.is_signed else ""
        return f"Give {_meaning(question, placeholder['name'], placeholder['subject'])}{unit}{sign}."
    if isinstance(prediction, DirectionPrediction):
        kind, _, subject = step.answer.partition(":")
        about = _meaning(question, "cycle_flow" if kind == "turn" else "change", subject)
        return f"Say whether {about} runs {' or '.join(question.options)}."
    if prediction:
        return f"Give one line {RULE_MEANINGS[step.answer]}."
    if step.allow == "switch_off":
        return "Give the line to switch off."
    if step.allow.startswith("shift"):
        return f"Give a whole number of degrees from −{MOST_DEGREES} to {MOST_DEGREES}."
    rule = "A new line has no rating. " if step.allow == "build" else ""
    return f"{rule}Give one of these: {'; '.join(question.options.values())}."


def _placeholders_in(text: str) -> Iterator[tuple[str, str | None]]:
    for match in PLACEHOLDER.finditer(text):
        if match["name"] in MEANINGS and match["name"] not in _IN_THE_TABLES:
            yield match["name"], match["subject"]


def _meaning(question: Question, name: str, subject: str | None) -> str:
    grid, kind = question.solution.event.grid, SUBJECTS[name]
    if subject is None:
        return MEANINGS[name]
    if kind == "BUSES":
        buses = [bus.strip() for bus in subject.split(",")]
        return MEANINGS[name].format(f"the face that touches bus{'es' if buses[1:] else ''} {listing(buses, 99)}")
    if kind == "BUS":
        return MEANINGS[name].format(bus_words(grid, bus_index(grid, subject)))
    return MEANINGS[name].format(f"line {line_name(grid, grid.line_index(subject))}")


def _way_of_flow(question: Question, name: str) -> str:
    event = question.solution.event
    line = event.grid.line_index(name)
    receiver = (event.grid.to_bus if event.outage.flows_before[line] > 0 else event.grid.from_bus)[line]
    return f", towards {bus_words(event.grid, receiver)}"
