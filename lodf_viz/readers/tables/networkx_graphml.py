"""networkx graphs and GraphML files. Their attributes are read as the columns of bus and line tables."""

from collections.abc import Iterable, Mapping
from math import inf
from pathlib import PurePath
from typing import Any
from xml.etree import ElementTree

from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.tables.answers import Answers
from lodf_viz.readers.tables.assemble import assemble
from lodf_viz.readers.tables.decide import decide
from lodf_viz.readers.tables.table import Table
from lodf_viz.readers.text import decode, read_bytes

_Attributes = Mapping[Any, Any]
_Node = tuple[Any, _Attributes]
_Edge = tuple[Any, Any, _Attributes]


def read_networkx(graph: Any, answers: Answers) -> Grid:
    """A line for each edge, in the order and direction of ``graph.edges``."""
    name = str(graph.name or "graph")
    return _grid(name, name, graph.nodes(data=True), graph.edges(data=True), graph.graph, answers)


def read_graphml(file: str, answers: Answers | None = None) -> Grid:
    """A line for each edge, from its source to its target.

    networkx's reader would lose the order of the edges and, in an undirected graph, their direction.
    """
    root = _parse(read_bytes(file), file)
    graphs = root.findall(".//{*}graph")
    if len(graphs) != 1 or root.find(".//{*}hyperedge") is not None:
        raise GridError(f"{file} does not hold exactly one plain graph. Save one, without groups or hyperedges.")
    keys = root.findall("{*}key")
    names = {key.get("id"): key.get("attr.name") or key.get("id") for key in keys}
    defaults = {
        kind: {
            names[key.get("id")]: key.findtext("{*}default")
            for key in keys
            if key.get("for", "all") in (kind, "all") and key.findtext("{*}default")
        }
        for kind in ("graph", "node", "edge")
    }

    def attributes(element: ElementTree.Element, kind: str) -> dict[Any, Any]:
        entries = element.findall("{*}data")
        return defaults[kind] | {names.get(entry.get("key"), entry.get("key")): entry.text for entry in entries}

    nodes = [(node.get("id"), attributes(node, "node")) for node in graphs[0].findall("{*}node")]
    elements = graphs[0].findall("{*}edge")
    # networkx writes a multigraph's keys as ids, and those repeat.
    have_ids = len({edge.get("id") for edge in elements} - {None}) == len(elements)
    edges = [
        (
            edge.get("source"),
            edge.get("target"),
            ({"id": edge.get("id")} if have_ids else {}) | attributes(edge, "edge"),
        )
        for edge in elements
    ]
    return _grid(PurePath(file).stem, file, nodes, edges, attributes(graphs[0], "graph"), answers or Answers())


def _parse(data: bytes, file: str) -> ElementTree.Element:
    text = decode(data, file).lstrip()
    if "<!ENTITY" in text:
        raise GridError(f"{file} defines XML entities, which are not read. Save it as plain GraphML.")
    try:
        try:
            return ElementTree.fromstring(data)
        except (ElementTree.ParseError, ValueError, LookupError):
            return ElementTree.fromstring(text)  # An editor may have changed the encoding that it declares.
    except ElementTree.ParseError as error:
        raise GridError(f"{file} is not valid XML, or is cut short: {error}. Save it again.") from None


def _grid(
    name: str, file: str, nodes: Iterable[_Node], edges: Iterable[_Edge], whole: _Attributes, answers: Answers
) -> Grid:
    problems = Problems(file)
    bus_rows = [(f"node {quoted(id_)}", {**_unpacked(given), "bus": id_}) for id_, given in nodes]
    line_rows = [
        (f"edge {quoted(start)} to {quoted(end)}", {**given, "from": start, "to": end}) for start, end, given in edges
    ]
    tables = [_table(file, "nodes", "buses", bus_rows, problems), _table(file, "edges", "lines", line_rows, problems)]
    try:
        base_mva = float(whole.get("base_mva", 100))
    except (TypeError, ValueError):
        base_mva = 0
    if not 0 < base_mva < inf:
        problems.add("it is not a positive number", "Correct it, or remove it", field="base_mva")
        problems.check()
    return assemble(name, decide(tables, answers, base_mva=base_mva), problems)


def _unpacked(given: _Attributes) -> _Attributes:
    """``pos`` as ``x`` and ``y``."""
    try:
        x, y = given["pos"].strip("()[] !").split(",") if isinstance(given["pos"], str) else given["pos"]
    except (KeyError, TypeError, ValueError):
        return given
    return {key: value for key, value in given.items() if key != "pos"} | {"x": x, "y": y}


def _table(file: str, name: str, kind: str, rows: list[tuple[str, dict[Any, Any]]], problems: Problems) -> Table:
    """The graph's structure says what the ids and the ends are, whatever attributes claim to."""
    structure = ("bus",) if kind == "buses" else ("from", "to")
    header = [*dict.fromkeys([*structure, *(key for _, row in rows for key in row)])]
    body = ((place, [row.get(key) for key in header]) for place, row in rows)
    return Table.of(file, name, header, body, problems, kind=kind, kind_answered=True, is_graph=True).with_roles(
        structure
    )
