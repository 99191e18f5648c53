import networkx as nx
import pytest

import lodf_viz as lv
from tests.readers.cases import TRIANGLE_FLOWS, assert_same_grid, flows, refusal, write

GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="k" for="edge" attr.name="x"><default>0.1</default></key>
<key id="p" for="node" attr.name="injection"/>
<graph edgedefault="undirected">
<node id="Köln"><data key="p">90</data></node><node id="b"/><node id="c"><data key="p">-90</data></node>
<edge id="cb" source="c" target="b"/><edge id="ab" source="Köln" target="b"/>
<edge id="ac" source="Köln" target="c"><data key="k">0.2</data></edge>
</graph></graphml>"""


def triangle(kind):
    graph = kind()
    graph.add_node("a", generation=90, reference=True, x=0.0, y=0.0)
    graph.add_node("b", x=1.0, y=1.0)
    graph.add_node("c", load=90, x=2.0, y=0.0)
    graph.add_edges_from([("a", "b"), ("a", "c"), ("b", "c")], x=0.1, rating=70)
    return graph


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_graph_and_its_graphml_are_the_same_grid(tmp_path, kind):
    nx.write_graphml(triangle(kind), tmp_path / "triangle.graphml")
    grid, saved = lv.load(triangle(kind)), lv.load(tmp_path / "triangle.graphml")
    assert flows(grid)[[0, 2, 1]] == TRIANGLE_FLOWS
    assert_same_grid(grid, saved)
    assert grid.positions.tolist() == saved.positions.tolist() == [[0, 0], [1, 1], [2, 0]]
    assert grid.notes == saved.notes == ()


def test_a_bare_graph_works_and_says_what_was_assumed():
    graph = nx.grid_2d_graph(3, 2)
    nx.set_node_attributes(graph, {node: node for node in graph}, "pos")
    nx.set_edge_attributes(graph, 5, "weight")
    grid = lv.load(graph)
    assert grid.positions.tolist() == [list(node) for node in graph]
    assert grid.reactance.tolist() == [1] * 7
    assert all(words in " ".join(grid.notes) for words in ("each gets 1", "'weight'", "made up"))


def test_an_edge_without_the_reactance_that_others_have_is_refused():
    graph = triangle(nx.MultiGraph)
    graph.add_edge("a", "b")
    assert "edge 'a' to 'b', field x: the value is missing" in refusal(graph)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_graphml_keeps_order_direction_and_defaults(tmp_path, encoding):
    grid = lv.load(write(tmp_path, "grid.xml", GRAPHML.encode(encoding)))
    assert (grid.bus_ids[0], grid.line_ids) == ("Köln", ("cb", "ab", "ac"))
    assert flows(grid) == pytest.approx([-45, 45, 45])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (GRAPHML[:-30], "cut short"),
        (GRAPHML.replace('target="c"', 'target="z"'), "there is no bus 'z'"),
        (GRAPHML.replace("<graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml'), "entities"),
        (GRAPHML.replace('<node id="b"/>', '<node id="b"><graph/></node>'), "one plain graph"),
    ],
    ids=["cut", "unknown node", "entity", "group"],
)
def test_bad_graphml_is_refused_by_cause(tmp_path, text, cause):
    assert cause in refusal(write(tmp_path, "grid.graphml", text))
