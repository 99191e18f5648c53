"""A program that prints the tables of a network file as JSON, after pypowsybl's DC flow.

It has a process of its own, since pypowsybl starts a Java runtime that never gives its memory back.
"""

import json
import sys
from importlib import import_module
from typing import Any

_TABLES = (
    *(
        "voltage_levels",
        "buses",
        "bus_breaker_view_buses",
        "generators",
        "batteries",
        "loads",
        "vsc_converter_stations",
    ),
    *("lcc_converter_stations", "lines", "2_windings_transformers", "3_windings_transformers"),
    *("boundary_lines", "boundary_lines_generation", "tie_lines", "operational_limits"),
)
_EXTENSIONS = ("slackTerminal", "substationPosition")


def tables_of(path: str) -> dict[str, Any]:
    powsybl = import_module("pypowsybl")
    loadflow = powsybl.loadflow

    try:
        grid = powsybl.network.load(path)
    except powsybl.PyPowsyblError as error:
        return {"error": str(error)}
    _make_slacks_of_reference_priorities(grid)
    slacks, failure = [], ""
    try:
        options = loadflow.Parameters(
            distributed_slack=False, write_slack_bus=False, component_mode=loadflow.ComponentMode.ALL_CONNECTED
        )
        slacks = [slack.id for result in loadflow.run_dc(grid, options) for slack in result.slack_bus_results]
    except powsybl.PyPowsyblError as error:
        failure = str(error)
    frames = {table: getattr(grid, f"get_{table}")(all_attributes=True) for table in _TABLES}
    frames |= {name: grid.get_extensions(name) for name in _EXTENSIONS}
    tables = {name: frame.reset_index().to_dict("records") for name, frame in frames.items()}
    return {"tables": tables, "slacks": slacks, "failure": failure}


def _make_slacks_of_reference_priorities(grid: Any) -> None:
    """CGMES names the slack by a generator's priority, of which 1 is the highest. pypowsybl's flow ignores that."""
    island_of = grid.get_buses()[["connected_component", "synchronous_component"]].apply(tuple, axis=1).to_dict()
    settled = {island_of.get(bus) for bus in grid.get_extensions("slackTerminal").bus_id}
    generators = grid.get_generators()
    for name, priority in grid.get_extensions("referencePriorities").priority.sort_values(kind="stable").items():
        island = island_of.get(generators.bus_id.get(name))
        if priority > 0 and island and island not in settled:
            settled.add(island)
            grid.create_extensions("slackTerminal", voltage_level_id=generators.voltage_level_id[name], element_id=name)


if __name__ == "__main__":
    sys.modules["pandapower"] = None  # type: ignore[assignment]  # pypowsybl would take seconds to import it.
    with open(sys.argv[2], "w", encoding="utf-8") as output:  # noqa: PTH123
        json.dump(tables_of(sys.argv[1]), output, default=str)
