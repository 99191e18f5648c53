"""The ratings that loading is measured against."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from lodf_viz.model.arrays import Bools, Floats, ReadOnlyArrays
from lodf_viz.model.display import count, html_table
from lodf_viz.model.errors import GridError
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.model.grid import Grid

#: A line is overloaded above this loading. An optimised dispatch sits on its limits, or a hair over.
OVERLOAD = 1.001
#: An overload that was there before an event is news only if it grows by this share of the rating.
_NOTABLE_RISE = 0.05
DEFAULT_MARGIN = 0.5
#: A flow is rounding if it is under this many MW, or under this share of the largest flow.
_IDLE_MW, _IDLE_SHARE = 1e-9, 1e-13


def is_new_or_worse(loading: Any, loading_before: Any) -> Any:
    """Whether an event causes an overload, or notably worsens it. It takes numbers or arrays."""
    return (loading_before <= OVERLOAD) | (loading - loading_before >= _NOTABLE_RISE)


def idle_flow(flows: Floats) -> float:
    """In a grid with these flows, a change of fewer MW is rounding."""
    return 1e-9 * max(np.abs(flows).max(initial=0), 1.0)


def carries_power(flows: Floats) -> Bools:
    """Per line: whether its flow is more than rounding."""
    sizes = np.abs(flows)
    return sizes > max(_IDLE_MW, _IDLE_SHARE * sizes.max(initial=0))


@dataclass(frozen=True, eq=False, repr=False)
class Ratings(ReadOnlyArrays):
    """What each line may carry. Get them from :func:`ratings_for`.

    Attributes
    ----------
    mw
        Per line; infinite where it has no rating. Loading is ``abs(flows) / mw``.
    assumed
        Per line: whether the rating comes from its base flow and not from the file.
    """

    grid: Grid
    mw: Floats
    assumed: Bools
    notes: tuple[str, ...]

    def to_frame(self) -> DataFrame:
        """A pandas table by line id."""
        return frame({"line": self.grid.line_ids}, mw=self.mw, assumed=self.assumed)

    def __repr__(self) -> str:
        rated = count(int(np.isfinite(self.mw).sum()), "rated line")
        return f"<Ratings of {self.grid.name}: {rated}, {self.assumed.sum():,} assumed>"

    def _repr_html_(self) -> str:
        rows = zip(self.grid.line_ids, self.mw, np.where(self.assumed, "yes", "no"), strict=True)
        return html_table(repr(self)[1:-1], ("Line", "Rating (MW)", "Assumed"), rows, len(self.mw))


def own_ratings(grid: Grid) -> Ratings:
    """Those that the grid gives, with none assumed."""
    mw = np.where(grid.rating > 0, grid.rating, np.inf)
    unrated = int(np.isinf(mw).sum())
    notes = (f"No rating is given for {count(unrated, 'line')}, which cannot overload.",) if unrated else ()
    return Ratings(grid, mw, np.zeros(grid.line_count, bool), notes)


def ratings_for(grid: Grid, flows: Floats, margin: float | None = None) -> Ratings:
    """The file's ratings, or assumed ones: (1 + α) max(|F|, median |F|) for the intact grid's ``flows`` F.

    Parameters
    ----------
    margin
        α, 0 or more. If given, every rating is assumed. Otherwise ratings are assumed, with α = 0.5,
        only if the file has none.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> grid = lv.load("case5")
    >>> ratings_for(grid, lv.Solver(grid).flows).mw.tolist()
    [400.0, inf, inf, inf, inf, 240.0]
    """
    if margin is not None and not (isinstance(margin, Real) and 0 <= margin <= 1e9):
        raise GridError(f"The margin is {margin!r}. Give a number from 0 up, such as 0.5 for 50 % to spare.")
    own = own_ratings(grid)
    rated = np.isfinite(own.mw)
    if margin is None and rated.any():
        return own

    factor = 1 + (DEFAULT_MARGIN if margin is None else float(margin))
    sizes = np.abs(flows) * carries_power(flows)
    if not sizes.any():
        notes = ["No line carries power, so no ratings can be assumed."]
        return Ratings(grid, np.full(len(sizes), np.inf), np.zeros_like(rated), tuple(notes))
    floor, floor_name = np.median(sizes), "the median base flow"
    if floor == 0:  # A rating of nothing would trip on rounding.
        floor, floor_name = np.median(sizes[sizes > 0]), "the median of the lines that carry power"
    reason = "in place of the file's" if rated.any() else "as the grid has none"
    note = f"Ratings are assumed {reason}: {factor:g} × the larger of a line's base flow and {floor_name}."
    return Ratings(grid, factor * np.maximum(sizes, floor), np.ones_like(rated), (note,))
