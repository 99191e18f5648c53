"""Reads back what each of the three painters has drawn: the canvas's calls, Plotly's traces and the SVG's paths.

Places are complex numbers in the drawing's unit, x right and y up.
"""

import re
from dataclasses import dataclass
from html import unescape
from xml.etree import ElementTree

import numpy as np

#: Keeps, for each canvas, what was drawn since it was last cleared.
RECORDER = """
for (const name of ["clearRect", "beginPath", "moveTo", "lineTo", "arc", "fill", "fillText"]) {
  const draw = CanvasRenderingContext2D.prototype[name];
  CanvasRenderingContext2D.prototype[name] = function (...values) {
    const canvas = this.canvas;
    if (name === "clearRect") canvas.drawn = { heads: [], dots: [], texts: [], path: [], arc: null };
    const drawn = canvas.drawn ?? { heads: [], dots: [], texts: [], path: [] };
    if (name === "beginPath") [drawn.arcBefore, drawn.arc, drawn.path] = [drawn.arc, null, []];
    if (name === "moveTo" || name === "lineTo") drawn.path.push(values);
    if (name === "arc") drawn.arc = values;
    if (name === "fillText") drawn.texts.push(values[0]);
    const isOpen = (arc) => arc && Math.abs(arc[4] - arc[3]) < 6;
    if (name === "fill" && drawn.arc) drawn.dots.push(drawn.arc.slice(0, 2));
    if (name === "fill" && drawn.path.length === 4)
      drawn.heads.push([...drawn.path, isOpen(drawn.arcBefore) ? drawn.arcBefore.slice(0, 2) : null]);
    return draw.apply(this, values);
  };
}"""
_READ = """(layer) => {
  const { heads, dots, texts } = document.querySelectorAll("#map canvas")[layer].drawn;
  const under = (point) => point && lodfViz.map.camera.under(...point);
  return { heads: heads.map((head) => head.map(under)), dots: dots.map(under), texts };
}"""


@dataclass
class Drawn:
    """Arrows are pairs of a place and a heading; spins of a place and +1 for counter-clockwise."""

    arrows: list
    spins: list
    texts: list


def _arrow(corners):
    """A dart's place, and the way from its notch to its tip. None for any other four corners."""
    tip, left, notch, right = corners
    barbs = (left + right) / 2
    is_dart = abs(tip - notch) < abs(tip - barbs) and abs(np.angle((tip - notch) / (tip - barbs))) < 0.01
    return (notch + (tip - notch) * 2 / 7, (tip - notch) / abs(tip - notch)) if is_dart else None


def _spin(centre, corners):
    place, heading = _arrow(corners)
    return centre, int(np.sign((heading / (place - centre)).imag))


def on_canvas(user):
    drawn = user.page.evaluate(_READ, 0)
    heads = [([complex(*point) for point in head[:4]], head[4] and complex(*head[4])) for head in drawn["heads"]]
    arrows = [_arrow(corners) for corners, centre in heads if centre is None]
    spins = [_spin(centre, corners) for corners, centre in heads if centre is not None]
    return Drawn([arrow for arrow in arrows if arrow], spins, drawn["texts"])


def moving_dots(user):
    return np.array([complex(*dot) for dot in user.page.evaluate(_READ, 1)["dots"]])


def in_plotly(figure):
    def entries(name):
        traces = [trace for trace in figure.data if (trace.name or "").startswith(name) and trace.mode == "text"]
        return [
            (complex(x, y), text) for trace in traces for x, y, text in zip(trace.x, trace.y, trace.text, strict=True)
        ]

    symbols = next(figure.select_traces({"name": "symbols"}))
    marks = zip(symbols.x, symbols.y, symbols.marker.symbol, symbols.marker.angle, strict=True)
    # Plotly turns a marker clockwise from north.
    arrows = [(complex(x, y), 1j * np.exp(-1j * np.radians(angle))) for x, y, shape, angle in marks if shape == "arrow"]
    spins = [(place, {"↺": 1, "↻": -1}[sign]) for place, sign in entries("senses")]
    return Drawn(arrows, spins, [unescape(text) for _, text in entries("labels")])


def in_svg(svg, positions):
    """The buses' discs tell where the drawing lies on the paper. Whatever is not clipped to it is the caption."""
    root = ElementTree.fromstring(svg)
    outlines = [path.get("d") for path in root.findall(".//{*}path[@clip-path]")]

    def points(outline):
        numbers = np.array(re.findall(r"-?\d+\.?\d*", outline), float)
        return numbers[::2] - 1j * numbers[1::2]

    def box(places):
        return complex(places.real.min(), places.imag.min()), complex(places.real.max(), places.imag.max())

    paper_low, paper_high = box(np.array([np.mean(box(points(outline))) for outline in outlines if "C" in outline]))
    low, high = box(positions @ [1, 1j])
    scale = abs(high - low) / abs(paper_high - paper_low)
    shapes = [[low + scale * (points(ring) - paper_low) for ring in outline.split("z")[:-1]] for outline in outlines]
    arrows = [_arrow(rings[0]) for rings in shapes if [len(ring) for ring in rings] == [4]]
    spins = [_spin(np.mean(box(rings[0])), rings[1]) for rings in shapes if [len(ring) for ring in rings] == [56, 4]]
    return Drawn([arrow for arrow in arrows if arrow], spins, [text.text for text in root.findall(".//{*}text")])
