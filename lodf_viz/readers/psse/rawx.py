"""PSS/E's RAWX: the tables of a case as JSON."""

from pathlib import Path

from lodf_viz.model.errors import GridError
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.psse.case import Case
from lodf_viz.readers.psse.revisions import IN_SUBSTATION, NEWEST, layouts
from lodf_viz.readers.record import Record
from lodf_viz.readers.text import read_json


def read_rawx(path: Path, problems: Problems) -> Case:
    content = read_json(path)
    network = content.get("network") if isinstance(content, dict) else None
    if not isinstance(network, dict) or "caseid" not in network:
        raise GridError(f"{path} has no network with a caseid. Give a file that PSS/E saved as RAWX.")
    case = Case()
    for section in ("caseid", *layouts(NEWEST), *IN_SUBSTATION):
        if (table := network.get(section)) is None:
            continue
        try:
            names = [name.lower() for name in table["fields"]]
            for number, cells in enumerate([table["data"]] if section == "caseid" else table["data"], 1):
                fields = dict(zip(names, cells, strict=len(cells) > len(names)))
                case[section].append(Record(fields, f"{section} row {number}", problems))
        except (TypeError, KeyError, AttributeError, ValueError):
            problems.add("the table's data do not fit its fields", "Save the case again", row=section)
    if not case["caseid"] and not problems:
        problems.add("the table is empty", "Save the case again", row="caseid")
    problems.check()
    return case
