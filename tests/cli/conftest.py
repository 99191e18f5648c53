import json
from typing import NamedTuple

import pytest

from lodf_viz.cli import main


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: Result(main([str(word) for word in words]), *capsys.readouterr())


@pytest.fixture
def strict_json(run):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    def parsed(*words):
        result = run(*words, "--json")
        assert result.status == 0, result.err
        return json.loads(result.out, parse_constant=refuse)

    return parsed


@pytest.fixture
def graphml(tmp_path):
    """Write a grid with x = 1, in which the first bus feeds 1 MW to each other one."""
    import networkx

    def write(edges):
        graph = networkx.MultiGraph()
        graph.add_edges_from(edges, x=1.0)
        for place, bus in enumerate(graph):
            graph.nodes[bus]["p"] = -1.0 if place else len(graph) - 1.0
        networkx.write_graphml(graph, tmp_path / "grid.graphml")
        return tmp_path / "grid.graphml"

    return write
