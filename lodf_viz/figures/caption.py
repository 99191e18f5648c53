"""The legend and the credits under a printed map. They hang from y = 0 downwards."""

from collections.abc import Callable, Sequence

import numpy as np

from lodf_viz.figures.marks import TEXT_SIZE, Label, Marks, Symbol
from lodf_viz.scene import palette
from lodf_viz.scene.picture import Key, Ramp

_ROW = 1.35 * TEXT_SIZE
_EDGE = 4
_SWATCH = 22
_GAP = 14

#: The line in a key's swatch: width, dashes and opacity.
_BARS = {
    "line": (2.5, None, 1.0),
    "arrow": (1.5, None, 1.0),
    "failed": (2.5, None, 1.0),
    "scaled": (4.0, None, 1.0),
    "band": (7.0, None, 0.6),
    "dashed": (1.3, (3, 3), 1.0),
}


class Caption(Marks):
    """``measure`` gives the width of a text. ``height`` grows as parts are added."""

    def __init__(self, width: float, measure: Callable[[str], float]) -> None:
        super().__init__()
        self.width, self.height, self._measure = width, 3.0, measure

    def add_ramp(self, ramp: Ramp) -> None:
        for text in self._wrapped(ramp.title, self.width - 2 * _EDGE):
            self.labels.append(Label(text, complex(self.width / 2, self._next_row())))
        y = self._next_row(0.9 * _ROW)
        inset = max(self._measure(ramp.low), self._measure(ramp.high), 40) + 3 * _EDGE
        edges = np.linspace(inset, self.width - inset, len(ramp.inks) + 1)
        # Each step runs on under the next, or viewers would show hairlines between them.
        for left, ink in zip(edges, ramp.inks, strict=False):
            right = min(left + 2 * (edges[1] - edges[0]), edges[-1])
            self.fill([np.array([left - 4j, right - 4j, right + 4j, left + 4j]) + 1j * y], ink)
        for text, x, outward in ((ramp.low, edges[0], -1), (ramp.high, edges[-1], 1)):
            if text in ("↺", "↻"):
                self.symbols.append(
                    Symbol("↺" if text == "↺" else "↻", complex(x + 13 * outward, y), 5.5, palette.TEXT)
                )
            elif text:
                self.labels.append(Label(text, complex(x + 6 * outward, y), align="left" if outward > 0 else "right"))
        below = self._next_row()
        for place, text in ramp.ticks:
            x = edges[0] + place * (edges[-1] - edges[0])
            self.stroke([x + 1j * (y - np.array([4, 7]))], palette.MUTED, 0.7)
            self.labels.append(Label(text, complex(x, below)))
        self.height += 2

    def add_keys(self, keys: Sequence[Key]) -> None:
        x, y = self.width, 0.0
        for key in keys:
            texts = self._wrapped(key.text, self.width - 2 * _EDGE - _SWATCH - 5)
            width = _SWATCH + 5 + max(map(self._measure, texts), default=0)
            if x + width > self.width - _EDGE or len(texts) > 1:
                x, y = _EDGE, self._next_row()
            self._swatch(key, complex(x + _SWATCH / 2, y))
            for row, text in enumerate(texts):
                y = self._next_row() if row else y
                self.labels.append(Label(text, complex(x + _SWATCH + 5, y), align="left"))
            x += width + _GAP

    def add_credit(self, credit: str) -> None:
        self.height += 2
        for text in self._wrapped(credit, self.width - 2 * _EDGE):
            self.labels.append(Label(text, complex(_EDGE, self._next_row()), palette.MUTED, align="left"))
        self.height += 2

    def _swatch(self, key: Key, at: complex) -> None:
        if key.shape in _BARS:
            width, dashes, opacity = _BARS[key.shape]
            self.stroke([at + (_SWATCH - width) / 2 * np.array([-1, 1])], key.ink, width, dashes, opacity)
        match key.shape:
            case "failed" | "cross":
                self.failure_sign(at, 6)
            case "overload":
                self.overload_sign(at - 1j, 6.5)
            case "arrow":
                self.symbols.append(Symbol("arrow", at, 5, key.ink))
            case "generator":
                self.symbols.append(Symbol("up", at - 1j, 5, key.ink))
            case "load":
                self.symbols.append(Symbol("down", at + 1j, 5, key.ink))
            case "bus":
                self.symbols.append(Symbol("disc", at, 7.5, palette.PAPER, key.ink))
                self.labels.append(Label("n", at))
            case "area":
                self.symbols.append(Symbol("disc", at, 5, key.ink))

    def _next_row(self, height: float = _ROW) -> float:
        """The middle of a new row."""
        self.height += height
        return height / 2 - self.height

    def _wrapped(self, text: str, width: float) -> list[str]:
        lines: list[str] = []
        for word in text.split(" "):
            if lines and self._measure(f"{lines[-1]} {word}") <= width:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        return lines
