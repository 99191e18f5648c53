"""The text behind the ? button."""

from lodf_viz.report.page.element import Element

_READING = (
    "When a line fails, no bus changes what it takes or gives. So the change of flow, ΔF, is a sum of loops: "
    "one cycle flow Δf round each face of the drawing. Along any line, ΔF is Δf on its left minus Δf on its right.",
    "Violet faces turn counter-clockwise ↺ and amber faces clockwise ↻. In Cycle flows, arrows and Δ give the change; "
    "Before and After give the flows. Width is size, red is failure or overload, and numbers in circles are buses. "
    "The Field view smooths Δf and draws its contours: the field of a dipole.",
    "Dual distance counts the steps from face to face. In the chart, the upper bounds are those of "
    "Proposition 4; where it promises none, a median is drawn. "
    "ρ is the rank correlation with distance: the nearer to −1, the better it explains the decay.",
)
_KEYS = {
    "Click, or Enter": "fail a line, or restore it",
    "Click a bus": "trip its generation, lose it, split it, or send power from it",
    "Point, or touch and hold": "read a line, a bus or a face",
    "Shift + click or Enter": "add to the event",
    "Arrow keys": "choose a line, once the map has the focus",
    "B": "let the arrow keys choose buses, or lines again",
    "Drag, or Shift + arrows": "pan",
    "Wheel, pinch, + and −": "zoom",
    "Drag in the chart": "light those faces on the map",
    "0 and Z": "the whole grid; the disturbance",
    "1 2 3 4": "Before, Cycle flows, Field, After",
    "D, P, R": "dual graph; pause; reset",
    "E; Delete; Ctrl + Z, Y": "edit the grid; delete what is selected; undo, redo",
    "/ and ?": "find a line or a bus; this help",
}
_NEED_A_SERVER = ("Click a bus", "Shift + click or Enter", "E; Delete; Ctrl + Z, Y")
_SOURCE = (
    "After Ronellenfitsch, Manik, Hörsch, Brown and Witthaut, “Dual theory of transmission line outages”. "
    "Flows are those of the DC approximation."
)


def help_contents(served: bool) -> list[Element]:
    keys = {keys: effect for keys, effect in _KEYS.items() if served or keys not in _NEED_A_SERVER}
    rows = [
        Element("tr", [Element("th", pressed, scope="row"), Element("td", effect)]) for pressed, effect in keys.items()
    ]
    return [
        *(Element("p", text) for text in _READING),
        Element("table", Element("tbody", rows), className="keys"),
        Element("p", _SOURCE, className="small"),
    ]
