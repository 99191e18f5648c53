"""What the commands print as JSON, against answers found another way."""

from collections import defaultdict
from itertools import pairwise

import networkx
import numpy as np
import pytest
import shapely

import lodf_viz as lv
from tests.nodal import nodal_flows


def balanced(grid):
    injections = grid.generation - grid.demand
    injections[grid.reference_buses[0]] -= injections.sum()
    return injections


def test_outage_gives_the_flows_of_a_nodal_solve_unrounded(strict_json):
    grid = lv.load("case30")
    answer = strict_json("outage", "case30", "6-8", "12", "--scale", "7=0.4")
    assert list(answer) == ["lines", "islands", "shed_mw", "notes", "warnings"]
    assert list(answer["lines"][9].items())[:3] == [("id", "10"), ("from", "6"), ("to", "8")]
    before, after = ([line[key] for line in answer["lines"]] for key in ("flow_before", "flow_after"))
    assert before == pytest.approx(nodal_flows(grid, balanced(grid)), abs=1e-9)
    assert after == pytest.approx(nodal_flows(grid, balanced(grid), [9, 11], {6: 0.4}), abs=1e-9)


@pytest.mark.parametrize(
    "words",
    ["--scale 7=0.4 case30 10 12", "case30 --scale 7=0.4 10 12", "case30 10 --scale=7=0.4 12"],
)
def test_options_may_stand_anywhere(strict_json, words):
    assert strict_json("outage", *words.split()) == strict_json("outage", "case30", 10, 12, "--scale", "7=0.4")


def assert_left_minus_right(answer):
    """From the printed rings and paths alone: look just left and just right of a point on each stroke."""
    polygons = [shapely.Polygon(face["rings"][0], face["rings"][1:]) for face in answer["faces"]]
    tree = shapely.STRtree(polygons)
    places = {bus["id"]: [bus["x"], bus["y"]] for bus in answer["buses"]}
    changes = defaultdict(float)
    for line in answer["lines"]:
        assert [line["path"][0], line["path"][-1]] == [places[line["from"]], places[line["to"]]]
        for start, end in pairwise(map(tuple, line["path"])):
            sign = 1 if start < end else -1
            changes[min(start, end), max(start, end)] += sign * (line["flow_after"] - line["flow_before"])

    def cycle_flow_at(point):
        faces = tree.query(shapely.Point(point.real, point.imag), "within")
        assert len(faces) <= 1
        return sum(answer["faces"][face]["cycle_flow"] for face in faces)

    strokes = [(complex(*start), complex(*end), change) for (start, end), change in changes.items() if start != end]
    for start, end, change in strokes:
        point, leftward = start + 0.4137 * (end - start), 1e-6j * (end - start) / abs(end - start)
        assert cycle_flow_at(point + leftward) - cycle_flow_at(point - leftward) == pytest.approx(change, abs=1e-6)
    assert sum(abs(change) > 0.01 for *_, change in strokes) > 3


@pytest.mark.parametrize(
    ("grid", "line", "is_plane"),
    [("case5", 2, True), ("case118", 38, True), ("case57", 8, False), ("germany", 446, False)],
)
def test_flow_change_is_left_face_minus_right_face(strict_json, grid, line, is_plane):
    answer = strict_json("outage", grid, line, "--faces")
    assert (answer["crossings"] == 0) == is_plane
    assert_left_minus_right(answer)


def test_left_minus_right_holds_in_a_tangle_of_given_positions(strict_json, tmp_path):
    points = np.random.default_rng(1).uniform(1000, 2000, (14, 2))
    rows = (f"{bus},{x},{y}" for bus, (x, y) in enumerate(points, 1))
    (tmp_path / "places.csv").write_text("\n".join(["bus,x,y", *rows]))
    answer = strict_json("outage", "case14", 7, "--scale", "3=2", "--faces", "--coords", "places.csv")
    paths = np.array([shapely.LineString(line["path"]) for line in answer["lines"]])
    assert answer["crossings"] == shapely.crosses(paths[:, None], paths.copy()).sum() / 2 > 10
    assert [[bus["x"], bus["y"]] for bus in answer["buses"]] == points.tolist()
    assert_left_minus_right(answer)


def test_dual_distance_is_the_whole_number_of_steps_between_faces(strict_json):
    answer = strict_json("outage", "case30", "10-20", "--faces")
    walls = [shapely.LinearRing(face["rings"][0]) for face in answer["faces"]]
    dual = networkx.from_numpy_array(np.array([[(a & b).length > 0 for a in walls] for b in walls]), edge_attr=None)
    failed = shapely.LineString(answer["lines"][24]["path"]).interpolate(0.4, normalized=True)
    poles = [face for face, wall in enumerate(walls) if wall.distance(failed) < 1e-8]
    steps = networkx.multi_source_dijkstra_path_length(dual, poles)
    distances = [face["dual_distance"] for face in answer["faces"]]
    assert distances == [steps.get(face) for face in range(12)]
    assert set(map(type, distances)) == {int, type(None)}


def test_a_cut_has_islands_and_no_cycle_flows(strict_json):
    answer = strict_json("outage", "case30", "25-26", "--faces")
    assert (answer["islands"], answer["shed_mw"]) == (2, pytest.approx(3.5))
    assert {(face["cycle_flow"], face["dual_distance"]) for face in answer["faces"]} == {(None, None)}
    assert "2 islands" in answer["notes"][-1]


@pytest.mark.parametrize("rank", ["loading", "added"])
def test_screening_ranks_as_brute_force_does(strict_json, rank):
    grid = lv.load("case5")
    base = np.abs(nodal_flows(grid, balanced(grid)))
    ratings = 1.2 * np.maximum(base, np.median(base))
    after = [np.abs(nodal_flows(grid, balanced(grid), [line])) for line in range(6)]
    worst = [((flows - base * (rank == "added")) / ratings).max() for flows in after]
    answer = strict_json("screen", "case5", "--top", 4, "--margin", 0.2, "--rank", rank)
    assert [event[rank] for event in answer["contingencies"]] == pytest.approx(sorted(worst, reverse=True)[:4])
    for event in answer["contingencies"]:
        loadings = after[int(event["fail"][0]) - 1] / ratings
        assert loadings[int(event["worst_line"]) - 1] == pytest.approx(loadings.max()) == event["loading"]
        assert event["islands"] == 1
    assert "assumed" in answer["notes"][-1]


def test_second_order_screening_lists_every_pair_with_its_islands(strict_json):
    grid = lv.load("case5")
    events = strict_json("screen", "case5", "--order", 2)["contingencies"]
    assert len({tuple(event["fail"]) for event in events}) == 15
    for event in events:
        graph = networkx.Graph(grid.ends(line) for line in range(6))
        graph.remove_edges_from(grid.ends(int(id_) - 1) for id_ in event["fail"])
        assert event["islands"] == networkx.number_connected_components(graph)


def test_a_cascade_first_trips_what_a_nodal_solve_overloads(strict_json):
    grid = lv.load("case30")
    base, after = (np.abs(nodal_flows(grid, balanced(grid), fail)) for fail in ([], [9]))
    overloaded = np.flatnonzero(after > 1.001 * 1.1 * np.maximum(base, np.median(base)))
    steps = strict_json("cascade", "case30", "--margin", 0.1, "6-8")["steps"]
    assert steps[0] == {"tripped": ["10"], "islands": 1, "shed_mw": 0}
    assert steps[1]["tripped"] == [str(line + 1) for line in overloaded]


@pytest.mark.parametrize(("name", "planar"), [("case30", True), ("case118", True), ("case300", False)])
def test_info_counts_as_networkx_does(strict_json, name, planar):
    grid = lv.load(name)
    graph = networkx.MultiGraph([grid.ends(line) for line in range(grid.line_count)])
    answer = strict_json("info", name)
    assert answer == {
        "buses": len(graph),
        "lines": graph.size(),
        "cycles": graph.size() - len(graph) + 1,
        "bridges": len(list(networkx.bridges(graph))),
        "islands": 1,
        "planar": planar,
        "notes": [*grid.notes, *lv.Solver(grid).notes],
        "warnings": [],
    }


def test_only_faces_need_a_layout(run, monkeypatch):
    def refuse(*_, **__):
        raise lv.GridError("drawn")

    monkeypatch.setattr("lodf_viz.embedding.embedding.draw", refuse)
    assert run("info", "case30").status == run("outage", "case30", 10).status == 0
    assert "drawn" in run("outage", "case30", 10, "--faces").err


def test_the_snapshot_chooses_the_dispatch(strict_json, tmp_path):
    tables = {
        "buses": "name,v_nom\na,380\nb,380",
        "lines": "name,bus0,bus1,x\nab,a,b,10",
        "generators": "name,bus,p_nom,control\ng,a,100,Slack",
        "loads": "name,bus\nd,b",
        "snapshots": ",snapshot\n0,night\n1,day",
        "loads-p_set": ",d\n0,20\n1,70",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text + "\n")
    answer = strict_json("outage", ".", "--snapshot", "day")
    assert answer["lines"][0]["flow_before"] == pytest.approx(70)
    assert any("snapshot day" in note for note in answer["notes"])
