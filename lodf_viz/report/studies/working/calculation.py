"""An event on a small plane grid, calculated as by hand: on the faces, with dense matrices."""

from dataclasses import dataclass

import numpy as np

from lodf_viz.embedding.faces import OUTER
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.scene import DrawnGrid, FlowChange

#: More would not fit the panel, and nobody would check them by hand.
MOST_LINES, MOST_FACES = 60, 20
_NUMERALS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_ROUNDING = 1e-11


@dataclass(frozen=True)
class FaceBasis:
    """The faces as a cycle basis of the lines.

    The first ``drawn`` faces are the map's. The others have no area: the gap between two parallel circuits, or
    the inside of a line from a bus to itself. With them, every entry of C is +1, −1 or 0.
    ``sides`` has the face on each line's left and right, and ``names`` ends with that of the outer face.
    """

    names: tuple[str, ...]
    drawn: int
    sides: Ints
    C: Floats
    A: Floats


@dataclass(frozen=True)
class Working:
    """The steps from A to ΔF. S, Y and M have a column for each of the event's ``lines``.

    Attributes
    ----------
    xi
        The reactance that each of them gains; infinite if it fails.
    S, Y, M
        CᵗU, A⁻¹S and CY.
    t
        The strength of each one's source: (Ξ⁻¹ + UᵗMU)⁻¹ UᵗF.
    q, delta_f, delta_flows
        −St, −Yt and C Δf.
    """

    lines: Ints
    xi: Floats
    S: Floats
    Y: Floats
    M: Floats
    t: Floats
    q: Floats
    delta_f: Floats
    delta_flows: Floats


def face_basis(drawn: DrawnGrid) -> FaceBasis | None:
    """None unless the grid is small, has a loop, and is drawn in the plane without crossings."""
    grid, faces = drawn.grid, drawn.surface.faces
    if grid.line_count > MOST_LINES or drawn.is_torus or not drawn.embedding.is_plane:
        return None
    sides, count = np.full((grid.line_count, 2), OUTER), len(faces)
    sides[faces.side_line] = faces.side_faces
    for bundle in np.unique(drawn.geometry.bundle):
        lines = np.flatnonzero(drawn.geometry.bundle == bundle)
        if grid.from_bus[lines[0]] == grid.to_bus[lines[0]]:
            sides[lines, 0] = count + np.arange(len(lines))
            count += len(lines)
            continue
        way = np.where(grid.from_bus[lines] == grid.from_bus[lines[0]], 1, -1)
        across = [sides[lines[0], 0], *range(count, count + len(lines) - 1), sides[lines[0], 1]]
        for place, circuit in enumerate(np.argsort(-way * drawn.geometry.lane[lines])):
            sides[lines[circuit]] = across[place : place + 2][:: way[circuit]]
        count += len(lines) - 1
    if not 0 < count <= MOST_FACES:
        return None
    C = (sides[:, :1] == np.arange(count)).astype(float) - (sides[:, 1:] == np.arange(count))
    names = ("X" * (number // 10) + _NUMERALS[number % 10] for number in range(1, count + 1))
    return FaceBasis((*names, "outside"), len(faces), sides, C, C.T @ (grid.reactance[:, None] * C))


def working(basis: FaceBasis, change: FlowChange) -> Working | None:
    """None if there is no event, or if these steps do not give its flows."""
    outage, x = change.outage, change.drawn.grid.reactance
    gains = dict.fromkeys(outage.failed.tolist(), np.inf)
    gains |= {line: (factor - 1) * x[line] for line, factor in outage.scaled.items() if (factor - 1) * x[line]}
    if (
        not gains
        or outage.cut
        or change.effect.shifted
        or change.effect.acts_at_buses
        or not change.starts_from_base_case
    ):
        return None
    lines, xi = np.array([*gains]), np.array([*gains.values()])
    S = basis.C[lines].T
    try:
        Y = without_noise(np.linalg.solve(basis.A, S))
        M = without_noise(basis.C @ Y)
        t = np.linalg.solve(np.diag(1 / xi) + M[lines], flows_before(change)[lines])
    except np.linalg.LinAlgError:
        return None
    q, delta_f, delta_flows = (without_noise(-matrix @ t) for matrix in (S, Y, M))
    if not np.allclose(delta_flows, outage.delta_flows, rtol=1e-7, atol=10 * change.drawn.idle_flow):
        return None
    return Working(lines, xi, S, Y, M, t, q, delta_f, delta_flows)


def flows_before(change: FlowChange) -> Floats:
    flows = change.outage.flows_before
    return flows * (np.abs(flows) > change.drawn.idle_flow)


def without_noise(values: Floats) -> Floats:
    """What is 0 by hand is 0 here."""
    return values * (np.abs(values) > _ROUNDING * np.abs(values).max(axis=0, initial=0))
