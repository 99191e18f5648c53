"""Which buses are the slack: by a flag, a type's word or code, a remark, or a table of their own."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from lodf_viz.model.arrays import Bools
from lodf_viz.model.display import listing, megawatts
from lodf_viz.readers.problems import quoted
from lodf_viz.readers.tables.buses import Buses
from lodf_viz.readers.tables.cells import plain_integer, without_remark
from lodf_viz.readers.tables.dispatch import BusPower
from lodf_viz.readers.tables.headings import parse_heading, squeezed
from lodf_viz.readers.tables.quantities import is_left_to_slack
from lodf_viz.readers.tables.roles import GENERATION_ROLES
from lodf_viz.readers.tables.settings import remarks_of
from lodf_viz.readers.tables.table import Table

#: A share of the demand that losses do not explain.
_LARGE_MISMATCH = 0.1
#: One that not even a rough figure for the slack's generation explains.
_WILD_MISMATCH = 0.5
_ABBREVIATIONS = ("sl", "sw", "s", "r", "vd", "vt", "uθ", "infinitebus", "база", "бу")


def says_slack(text: str) -> bool:
    return squeezed(text) in _ABBREVIATIONS or (parse_heading(text).says("slack") and not re.match("(?i)no[nt]", text))


def reference_buses(tables: Sequence[Table], buses: Buses, dispatch: BusPower) -> Bools:
    """``tables`` are all that were found, since any may have a remark on it."""
    marked = np.zeros(len(buses), bool)
    order = 0
    for table, rows in buses.of_rows.items():
        chosen = rows[_marked_rows(table) & (rows >= 0) & table.in_service()]
        if len(chosen) and table.order > order:
            marked[:], order = False, table.order
        marked[chosen] = True
    if not marked.any():
        marked[[*_remarked(tables, buses)][:1]] = True
    if not marked.any():
        marked[[*_left_open(buses, dispatch)]] = True
    if not marked.any() and dispatch.demand.sum() > 1e-6 and not (dispatch.generation.any() or dispatch.capacity.any()):
        marked[first := int(np.argmax(dispatch.demand == 0))] = True
        dispatch.warnings.append(f"No bus generates or is marked as slack, so {quoted(buses.ids[first])} is the slack.")
    mismatch = dispatch.demand.sum() - dispatch.generation.sum()
    has_dispatch = any(table.having(*GENERATION_ROLES) for table in buses.of_rows)
    if not marked.any() and has_dispatch and abs(mismatch) > _LARGE_MISMATCH * dispatch.demand.sum() > 0:
        dispatch.warnings.append(
            f"No bus is marked as the slack, so the largest generator makes up {megawatts(mismatch, signed=True)}."
        )
    if (stated := dispatch.generation[marked].sum()) > 0 and abs(mismatch) > _WILD_MISMATCH * dispatch.demand.sum() > 0:
        dispatch.warnings.append(
            f"The slack generates {megawatts(stated + mismatch)}, not the {megawatts(stated)} that are given. "
            "Check the units and signs of the powers."
        )
    idle = marked & (dispatch.generation == 0) & (dispatch.capacity == 0)
    if idle.sum() > 1:
        names = listing([quoted(buses.ids[bus]) for bus in np.flatnonzero(idle)])
        dispatch.warnings.append(f"Several reference buses generate nothing: {names}. Check what marks them.")
    return marked


def isolated_buses(buses: Buses) -> Bools:
    """Those of type 4, or out of service."""
    isolated = np.zeros(len(buses), bool)
    for table, rows in buses.of_rows.items():
        if table.kind == "buses":
            is_off = ~table.in_service() | np.array(
                [text.lower() in ("4", "isolated") for text in table.texts("type")], bool
            )
            isolated[rows[rows >= 0]] = is_off[rows >= 0]
    return isolated


def _marked_rows(table: Table) -> Bools:
    marked = table.flags("reference", default=False)
    if any(squeezed(title) in ("slack", "extgrid") for title in table.titles):
        return np.ones(len(table), bool)
    if column := table.column("type"):
        by_word = np.array([says_slack(text) for text in column.texts], bool)
        others = [text for text in column.filled if not re.match("P[QVU]", text.upper())]
        if not by_word.any() and len(others) == 1 < len(column.filled) and not column.is_numeric:
            by_word = np.array(column.texts) == others[0]  # In any language, it is the third type of bus.
            by_word &= bool(parse_heading(others[0]).unknown) and others[0].lower() != "isolated"
        marked |= by_word
        if column.is_numeric and not by_word.any() and not (marked.any() and "3" not in column.texts):
            codes = np.array([plain_integer(text) for text in column.texts])
            marked |= codes == (column.unit or "3")[0]
    if not marked.any():
        marked = np.array([parse_heading(without_remark(text)[1]).says("slack") for text in table.texts("bus")], bool)
    return marked


def _is_balanced(dispatch: BusPower) -> bool:
    return bool(abs(dispatch.generation.sum() - dispatch.demand.sum()) < 1e-6 * abs(dispatch.demand).sum())


def _remarked(tables: Sequence[Table], buses: Buses) -> Iterator[int]:
    """As in ``Bus 1 is the slack``, or a footnote ``* slack bus``."""
    for table in tables:
        for remark in remarks_of(table):
            for clause in re.split(r"[;,]|\.\s", remark[:300]):
                if not parse_heading(clause).says("slack"):
                    continue
                if clause[:1] in "*†‡" and table in buses.of_rows:
                    rows = zip(buses.of_rows[table], *(column.texts for column in table.columns), strict=True)
                    named = {bus for bus, *texts in rows if any(text.endswith(clause[0]) for text in texts)}
                else:
                    named = {buses.find(word) for word in re.findall(r"\w+", clause) if word not in ("a", "is")}
                if len(named := named - {-1}) == 1:
                    table.notes.append(f"The slack bus is taken from {quoted(clause)}.")
                    yield named.pop()


def _left_open(buses: Buses, dispatch: BusPower) -> Iterator[int]:
    """The one bus whose name says slack, or whose generation is left for the flows to decide."""
    named = [bus for bus, name in enumerate(buses.names) if squeezed(name) in ("slack", "swing", "slackbus")]
    if len(named) == 1:
        yield named[0]
        return
    for table, rows in buses.of_rows.items():
        for column in table.having(*GENERATION_ROLES):
            unset = [row for row, text in enumerate(column.texts) if text and is_left_to_slack(text)]
            if not unset and not _is_balanced(dispatch) and (table.kind == "generators" or "0" in column.texts):
                # One dash among numbers, where other buses have a 0.
                filled = set(column.filled)
                unset = [
                    row
                    for row, text in enumerate(column.texts)
                    if text not in filled and (text or table.kind == "generators")
                ]
                if len(unset) == 1:
                    name = quoted(buses.ids[rows[unset[0]]])
                    table.warnings.append(f"Bus {name} is taken as the slack, since its generation is left open.")
            if len(unset) == 1:
                yield rows[unset[0]]
                return
