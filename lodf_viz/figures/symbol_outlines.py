"""The symbols as filled outlines, so that they look the same in every viewer and font."""

import numpy as np

from lodf_viz.figures.marks import Places, Symbol

_ARROWHEAD = np.array([1, -0.8 + 0.8j, -0.4, -0.8 - 0.8j])
_TRIANGLE = np.array([1.2j, -1.1 - 0.7j, 1.1 - 0.7j])
_SQUARE = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])


def _bar(half_width: float, half_height: float) -> Places:
    return half_width * _SQUARE.real + 1j * half_height * _SQUARE.imag


_RINGS = {
    "arrow": [_ARROWHEAD],
    "up": [_TRIANGLE],
    "down": [-_TRIANGLE],
    "x": [_bar(0.58, 0.11) * np.exp(1j * np.pi * lean) for lean in (0.25, -0.25)],
    "!": [_bar(0.11, 0.33) + 0.28j, _bar(0.11, 0.11) - 0.35j],
}


def outline(symbol: Symbol) -> list[Places]:
    """The rings of any symbol but a disc."""
    if symbol.shape in _RINGS:
        return [symbol.at + symbol.size * symbol.heading * ring for ring in _RINGS[symbol.shape]]
    rings = _counter_clockwise_sign(symbol.size)
    return [symbol.at + (ring if symbol.shape == "↺" else -ring.conj()) for ring in rings]


def _counter_clockwise_sign(radius: float) -> list[Places]:
    start, end = np.pi / 2 + 0.75, 5 * np.pi / 2 - 0.7
    arc, half_width = np.exp(1j * np.linspace(start, end, 28)), 0.3 + radius / 16
    band = np.append((radius + half_width) * arc, (radius - half_width) * arc[::-1])
    return [band, radius * arc[-1] + (1.2 + radius / 3.6) * 1j * np.exp(1j * (end + 0.25)) * _ARROWHEAD]
