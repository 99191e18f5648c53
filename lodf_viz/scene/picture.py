"""What one view of one event looks like. Colours are inks of the palette; places are in the drawing's unit."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from lodf_viz.model.arrays import Bools, Floats, Ints

_HEAVIEST_TYPICAL = 90


def _no_indices() -> Ints:
    return np.empty(0, np.intp)


Shape = Literal[
    "line",
    "arrow",
    "failed",
    "cross",
    "scaled",
    "band",
    "dashed",
    "generator",
    "load",
    "area",
    "overload",
    "bus",
    "note",
]


@dataclass(frozen=True)
class Key:
    """One entry of a legend. A ``note`` has no swatch."""

    shape: Shape
    ink: int
    text: str


@dataclass(frozen=True)
class Ramp:
    """A colour bar. Ticks are pairs of a place from 0 to 1 and its text."""

    title: str
    inks: list[int]
    ticks: list[tuple[float, str]]
    low: str = ""
    high: str = ""


@dataclass(frozen=True)
class Legend:
    ramp: Ramp | None = None
    keys: list[Key] = field(default_factory=list)


@dataclass(frozen=True)
class Mark:
    """A badge that is always shown: a pole's sign in a disc, or a tag with words and a letter to know it by.

    A pole that other marks would cover gives way in the direction ``away``, which leads off its line.
    A tag goes beside the drawing if there is room, unless it ``is_near``: then it points at one line or face.
    """

    kind: Literal["pole", "tag"]
    x: float
    y: float
    text: str
    ink: int
    letter: str = ""
    away: tuple[float, ...] = (0.0, 0.0)
    is_near: bool = False


@dataclass(frozen=True)
class Busbar:
    """The second busbar of a split bus. A painter sets it beside the bus, in the direction ``away``, with its lines.

    ``rim`` is its own colour, where buses have one.
    """

    bus: int
    lines: Ints
    away: tuple[float, float]
    rim: int | None = None


@dataclass(frozen=True)
class Contour:
    """A field line, running the way the flow change does. A closed one may be filled, in list order.

    Where a torus's frame cuts it, the area comes without ``ink``, and the open pieces without ``fill``.
    """

    points: Floats
    ink: int | None
    fill: int | None
    dashed: bool = False


@dataclass(frozen=True, kw_only=True)
class Picture:
    """Arrays hold one entry per line, face or bus, as their names say. None means that nothing is drawn.

    Attributes
    ----------
    line_weight
        0 for the thinnest line to 255 for the widest.
    line_arrow
        +1 points from the from-bus to the to-bus, −1 back, 0 nowhere.
    line_label
        Numbers in ``unit``, to write where there is room, the largest first. NaN has no label.
        They follow ``label_prefix``, and carry their + or − if ``signed``. A hover label shows them as
        ``label_name``, if that is set.
    labels_every_line
        Small numbers matter as much as large ones, and all go before the faces' signs and numbers.
    line_loading
        |F| / rating, to write under a line's label. NaN is left out.
    line_text, bus_text
        Rows of words, to write on each line and beside each bus where there is room.
    face_spin
        +1 for ↺, −1 for ↻. The faces' numbers are the scene's cycle flows.
    face_names, face_notes
        A name to write in each face, and a remark for its hover label.
    bus_power
        From −1 for the largest load to +1 for the largest generator; a marker's area follows it.
    bus_angles
        Voltage angles in degrees, for hover labels. A bus without power has NaN.
    failed_buses, busbars, path
        The buses that are lost or whose generation trips, the second busbars, and the lines of a transfer's path.
    failed, scaled, tripped_earlier, marked, overloaded
        Lines that fail, change their reactance, tripped earlier, are pointed out, or exceed their rating.
    boundary, boundary_circuits
        Segments, B × 2 × 2, between the clockwise and the counter-clockwise domain, and the circuits along each.
    focus
        left, bottom, right, top of the disturbance.
    terms, title
        Pictures that add up to this one. Painters set them before it, each under its title, with + and = between.
        This one's legend is that of all.
    """

    line_ink: Ints
    line_weight: Ints
    line_arrow: Ints | None = None
    line_label: Floats | None = None
    unit: str = "MW"
    label_prefix: str = ""
    label_name: str = ""
    signed: bool = False
    labels_every_line: bool = False
    line_loading: Floats | None = None
    line_text: list[str] | None = None
    bus_text: list[str] | None = None
    face_ink: Ints | None = None
    face_spin: Ints | None = None
    face_names: list[str] | None = None
    face_notes: list[str] | None = None
    bus_ink: Ints | None = None
    bus_power: Floats | None = None
    bus_angles: Floats | None = None
    failed_buses: Ints = field(default_factory=_no_indices)
    busbars: list[Busbar] = field(default_factory=list)
    path: Ints = field(default_factory=_no_indices)
    failed: Ints = field(default_factory=_no_indices)
    scaled: Ints = field(default_factory=_no_indices)
    tripped_earlier: Ints = field(default_factory=_no_indices)
    marked: Ints = field(default_factory=_no_indices)
    overloaded: Ints = field(default_factory=_no_indices)
    boundary: Floats | None = None
    boundary_circuits: Ints | None = None
    contours: list[Contour] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    legend: Legend = field(default_factory=Legend)
    focus: tuple[float, ...] | None = None
    terms: list["Picture"] = field(default_factory=list)
    title: str = ""


def weights(values: Floats, largest: float, usual: Floats | None = None) -> Ints:
    """Line weights on a square-root scale, which keeps small flows visible.

    Pictures that share ``largest`` and the ``usual`` values have one scale.
    """

    def sizes(amounts: Floats) -> Floats:
        return 255 * np.sqrt(np.minimum(np.fmax(np.abs(amounts), 0) / (largest or 1), 1))  # fmax turns NaN into 0.

    # Where most lines carry much, as on a lattice, full width would leave no paper between them.
    rising = np.sort(sizes(values if usual is None else usual))
    typical = np.interp(0.7 * (len(rising) - 1), np.arange(len(rising)), rising) if len(values) > 60 else 0
    return np.rint(sizes(values) * _HEAVIEST_TYPICAL / max(typical, _HEAVIEST_TYPICAL)).astype(np.intp)


def is_faint(weight: Ints) -> Bools:
    """The lines to draw in grey. In a large grid, the many that hardly change would be a dark net over the rest."""
    return weight < (30 if len(weight) > 200 else 0)


def directions(values: Floats, least: float) -> Ints:
    return (np.sign(values) * (np.abs(values) > least)).astype(np.intp)
