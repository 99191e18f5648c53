"""What a figure is made of. Places are complex numbers, x + iy with y up, and lengths are in pixels."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from lodf_viz.scene import palette

Places = NDArray[np.complex128]

#: The size of all type but a few larger labels. In print it comes out as 7 pt.
TEXT_SIZE = 12.0


@dataclass(frozen=True)
class Area:
    """Rings filled as one. Outer rings run counter-clockwise, and holes clockwise."""

    rings: Sequence[Places]
    ink: int


@dataclass(frozen=True)
class Stroke:
    paths: Sequence[Places]
    ink: int
    width: float
    dashes: tuple[float, float] | None = None
    opacity: float = 1.0


@dataclass(frozen=True)
class Symbol:
    """``size`` is roughly a radius. An arrow points along ``heading``."""

    shape: Literal["disc", "arrow", "up", "down", "x", "!", "↺", "↻"]
    at: complex
    size: float
    ink: int
    rim: int | None = None
    opacity: float = 1.0
    heading: complex = 1


@dataclass(frozen=True)
class Label:
    """Text centred on a place. A ``halo`` lifts it off the lines."""

    text: str
    at: complex
    ink: int = palette.TEXT
    size: float = TEXT_SIZE
    bold: bool = False
    halo: bool = False
    align: Literal["left", "center", "right"] = "center"


@dataclass
class Marks:
    """Painted in this order, and each list in its own."""

    shapes: list[Area | Stroke] = field(default_factory=list)
    symbols: list[Symbol] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def fill(self, rings: Sequence[Places], ink: int) -> None:
        if len(rings):
            self.shapes.append(Area(rings, ink))

    def stroke(
        self,
        paths: Sequence[Places],
        ink: int,
        width: float,
        dashes: tuple[float, float] | None = None,
        opacity: float = 1.0,
    ) -> None:
        if len(paths):
            self.shapes.append(Stroke(paths, ink, width, dashes, opacity))

    def failure_sign(self, at: complex, size: float) -> None:
        self.symbols.append(Symbol("disc", at, size, palette.ALARM, rim=palette.PAPER))
        self.symbols.append(Symbol("x", at, size, palette.PAPER))

    def overload_sign(self, at: complex, size: float) -> None:
        self.symbols.append(Symbol("up", at, size, palette.ALARM, rim=palette.PAPER))
        self.symbols.append(Symbol("!", at, size, palette.PAPER))


def printable(text: str) -> str:
    """One line without control codes, which XML forbids."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def text_width(text: str, bold: bool = False) -> float:
    """A generous guess, since the reader's font may not be the writer's."""
    ems = sum(0.33 if letter in " .,:;iljI" else 0.98 if letter in "mwMW%" else 0.64 for letter in text)
    return TEXT_SIZE * ems * (1.1 if bold else 1)
