import numpy as np
import pytest
from hypothesis import given
from pytest import approx

import lodf_viz as lv
from tests.edits.ring import EMPTY, SQUARE
from tests.edits.sequences import edited, sequences


def places(embedding):
    return dict(zip(embedding.grid.bus_ids, embedding.positions.tolist(), strict=True))


def area_left_of(path):
    x, y = path.T
    return (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


@given(sequences)
def test_only_a_moved_bus_moves_and_faces_carry_the_change(sequence):
    grids = [grid for grid, _ in edited(sequence)]
    embedding = lv.embed(grids[0])
    for grid in grids[1:]:
        earlier, embedding = embedding, lv.embed(grid, like=embedding)
        own = {} if grid.positions is None else dict(zip(grid.bus_ids, grid.positions.tolist(), strict=True))
        expected = places(earlier) | {bus: point for bus, point in own.items() if np.isfinite(point).all()}
        assert all(point == expected.get(bus, point) for bus, point in places(embedding).items())
        if (outage := lv.compare(earlier.grid, grid)).is_circulation:
            # Green's theorem: Σ Δf × area is the flow change's circulation of (x dy − y dx) / 2.
            both = lv.embed(outage.grid, like=earlier)
            swept = [area_left_of(both.path(line)) for line in outage.grid.line_ids]
            on_faces = both.cycle_flows(outage).values @ both.surface.faces.areas
            assert on_faces == approx(outage.delta_flows @ swept, abs=1e-5)


def test_bent_paths_stay_and_a_parallel_line_shares_them(monkeypatch):
    grid = lv.load("case118")
    embedding = lv.embed(grid)
    monkeypatch.setattr("lodf_viz.layout.store.layout_of", None)
    bent = next(line for line in reversed(grid.line_ids) if len(embedding.path(line)) > 2)
    start, end = grid.ends(grid.line_index(bent))
    changed = grid.without(buses="1").with_new_line("n", end, start, reactance=0.1)
    again = lv.embed(changed, like=embedding)
    assert all(np.array_equal(again.path(line), embedding.path(line)) for line in changed.line_ids[:-1])
    assert np.array_equal(again.path("n"), embedding.path(bent)[::-1])


def test_a_map_keeps_its_projection():
    grid = lv.load("germany")
    embedding = lv.embed(grid)
    far = grid.with_new_bus("n", position=embedding.drawing.to_lonlat((900, -700)))
    again = lv.embed(far, like=embedding)
    assert np.array_equal(again.positions[:-1], embedding.positions)
    assert again.positions[-1] == approx([900, -700])


def test_a_new_bus_goes_near_its_neighbours():
    grid = SQUARE.with_new_bus("n").with_new_line("n", 2, "n", reactance=1)
    embedding = lv.embed(grid, like=lv.embed(SQUARE))
    assert 0.1 < np.linalg.norm(embedding.positions[4] - [1, 1]) < 1
    assert embedding.is_plane


def test_buses_in_a_row_stay_where_they_were_put():
    grid = EMPTY.with_new_bus(1, position=(0, 0)).with_new_bus(2, position=(5, 0))
    embedding = lv.embed(grid, like=lv.embed(EMPTY))
    assert (embedding.positions.tolist(), embedding.drawing.automatic) == ([[0, 0], [5, 0]], False)


def test_a_torus_is_glued_only_while_it_is_the_lattice():
    grid = lv.load("torus:4")
    embedding = lv.embed(grid)
    shifted = lv.embed(grid.with_line(1, shift_degrees=2), like=embedding)
    assert shifted.shown is not shifted.surface
    doubled = grid.without(lines=1).with_new_line("n", *grid.ends(9), reactance=1)
    spur = grid.with_new_bus("n").with_new_line("n", "n", "1", reactance=1).with_new_line("m", "n", "2", reactance=1)
    for changed in (doubled, spur, grid.with_bus("1", position=(0.3, 0.2))):
        again = lv.embed(changed, like=embedding)
        assert again.shown is again.surface
        assert lv.decompose(again, lv.Solver(changed).outage(fail=[5])).genus >= 1


def test_like_and_automatic_exclude_each_other():
    with pytest.raises(lv.GridError, match="only one"):
        lv.embed(SQUARE, like=lv.embed(SQUARE), automatic=True)
