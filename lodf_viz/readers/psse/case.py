"""A PSS/E case as records, whichever revision or file type it came from."""

from collections import defaultdict
from dataclasses import dataclass, field

from lodf_viz.readers.record import Record


@dataclass
class Case:
    """Records by the name of their RAWX table, with RAWX's field names, and what reading them assumed."""

    sections: dict[str, list[Record]] = field(default_factory=lambda: defaultdict(list))
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __getitem__(self, section: str) -> list[Record]:
        return self.sections[section]


def bus_number(row: Record, field: str) -> str:
    return row.key(field).removeprefix("-")  # A minus sign marks the metered end.


def label(row: Record, *fields: str) -> str:
    return "-".join([*(bus_number(row, field) for field in fields), row.text("ckt", "1")])
