"""Choose between given positions and the automatic layout."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from lodf_viz.layout import given, store
from lodf_viz.layout.corridors import corridors
from lodf_viz.layout.projection import Projection
from lodf_viz.model.arrays import Floats, ReadOnlyArrays, frozen
from lodf_viz.model.display import count, html_table, listing
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.support.progress import Progress, silent


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Drawing(ReadOnlyArrays):
    """Where a grid's buses and lines lie, with x to the right and y up. Get one from :func:`draw`.

    Attributes
    ----------
    positions
        N × 2, finite.
    bends
        For bus indices ``(u, v)`` with u < v, the k × 2 inner points of the way from u to v.
        Parallel circuits share it. A corridor that is not listed is straight.
    automatic
        Whether the automatic layout made it. An ordinary line is then about 1 long.
    outline
        The grid's outline in the coordinates of ``positions``; empty if automatic.
    notes
        What was filled in, or why the given positions were not used.
    """

    positions: Floats
    bends: Mapping[tuple[int, int], Floats] = field(default_factory=dict)
    automatic: bool = False
    outline: tuple[Floats, ...] = ()
    notes: tuple[str, ...] = ()
    _projection: Projection | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        bends = {corridor: frozen(points, float) for corridor, points in self.bends.items()}
        object.__setattr__(self, "bends", MappingProxyType(bends))
        object.__setattr__(self, "outline", tuple(frozen(ring, float) for ring in self.outline))

    @property
    def in_km(self) -> bool:
        """Whether coordinates are kilometres east and north of the grid's centre."""
        return self._projection is not None

    def to_lonlat(self, points: ArrayLike) -> Floats:
        """Longitude and latitude, in degrees, of points (… × 2) of a drawing that is ``in_km``."""
        if self._projection is None:
            raise GridError("This drawing is not a map. Give the buses a longitude and a latitude.")
        return self._projection.to_lonlat(np.asarray(points, float))

    def __repr__(self) -> str:
        kind = "automatic" if self.automatic else "a map in km" if self.in_km else "as given"
        return f"<Drawing of {count(len(self.positions), 'bus', 'buses')}, {kind}>"

    def _repr_html_(self) -> str:
        rows = ((bus, x, y) for bus, (x, y) in enumerate(self.positions))
        return html_table(repr(self)[1:-1], ("Bus index", "x", "y"), rows, len(self.positions))


def draw(grid: Grid, *, automatic: bool = False, progress: Progress = silent) -> Drawing:
    """Place a grid's buses and lines.

    Plain positions are kept exactly. Longitude and latitude are projected conformally, to kilometres
    about the grid's centre. Missing positions are filled in from the neighbours, as are those of many
    buses at exactly (0, 0). A grid whose positions are absent, all equal or all on one straight line gets
    the automatic layout, which is deterministic.

    Parameters
    ----------
    automatic
        Use the automatic layout even if the grid has positions.
    progress
        Hears from the automatic layout, and can cancel it by raising.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> draw(lv.load("case30"))
    <Drawing of 30 buses, automatic>
    """
    if automatic or grid.positions is None:
        return _automatic(grid, progress)
    positions, outline = grid.positions.copy(), grid.outline
    notes, projection = [], None
    if (unknown := given.at_false_origin(positions, grid.geographic)).any():
        positions[unknown] = np.nan
        notes.append(f"The position (0, 0) of {count(int(unknown.sum()), 'bus', 'buses')} is taken to mean none.")
    known = np.isfinite(positions).all(axis=1)
    if not known.any():
        return _automatic(grid, progress)
    if flaw := given.flaw(positions[known]):
        return _automatic(grid, progress, *notes, f"The given positions are {flaw}, so the layout is automatic.")

    if grid.geographic and np.abs(positions[known, 1]).max() > 90:
        notes.append("Some latitudes are beyond 90°, so the positions are drawn as plain x and y.")
    elif grid.geographic:
        projection = Projection.about(positions[known])
        positions[known] = projection.to_km(positions[known])
        outline = tuple(projection.to_km(ring) for ring in outline)
    if not known.all():
        positions = given.fill_in(positions, corridors(grid), progress)
        missing = [grid.bus_ids[bus] for bus in np.flatnonzero(~known)]
        notes.append(
            f"No position is given for {count(len(missing), 'bus', 'buses')} ({listing(missing)}): "
            "filled in from the neighbours, or set beside the map if none has one."
        )
    return Drawing(positions=positions, outline=outline, notes=tuple(notes), _projection=projection)


def _automatic(grid: Grid, progress: Progress, *notes: str) -> Drawing:
    layout = store.layout_of(grid, progress)
    return Drawing(positions=layout.positions, bends=layout.bends, automatic=True, notes=notes)
