"""pandas tables. pandas itself is never imported."""

from collections.abc import Mapping
from typing import Any

from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.tables.cells import text_of
from lodf_viz.readers.tables.headings import parse_heading
from lodf_viz.readers.tables.table import Row, Table


def is_frame(source: Any) -> bool:
    return any(kind.__name__ == "DataFrame" and kind.__module__.startswith("pandas") for kind in type(source).__mro__)


def _as_frame(name: Any, source: Any) -> Any:
    """A Series holds, by bus, what its key says."""
    is_series = type(source).__name__ == "Series" and type(source).__module__.startswith("pandas")
    return source.rename_axis("bus").to_frame(name) if is_series and source.index.nlevels == 1 else source


def frames_in(source: Any) -> dict[str, Any]:
    """By name, the tables in a DataFrame, or in a mapping or list of nothing else. Empty for any other source."""
    if is_frame(source):
        return {"table": source}
    if isinstance(source, list | tuple):
        source = {f"table {number}": frame for number, frame in enumerate(source, 1)}
    frames = {str(name): _as_frame(name, v) for name, v in source.items()} if isinstance(source, Mapping) else {}
    return frames if all(map(is_frame, frames.values())) else {}


def frame_table(name: str, frame: Any, problems: Problems) -> Table:
    """Its index is a column too, unless that only counts the rows of a table that has ids of its own."""
    labels = frame.index[:20]
    if len(labels) and all(isinstance(label, str) and _names_power(label) for label in labels):
        is_headed = any(
            (words := parse_heading(_heading(label))).is_known and not (words.marks or words.unknown)
            for label in frame.columns
        )
        frame = frame if is_headed else frame.T
    header = [_heading(label) for label in frame.columns]
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    index = frame.index
    has_ids = any(parse_heading(text).says("bus", "id", "name", "from", "line") for text in header)
    only_counts = not any(index.names) and index.dtype.kind in "iu"
    if not (only_counts and has_ids):
        header = [*(text_of(level) or ("id" if index.nlevels == 1 else "") for level in index.names), *header]
        cells = [[*(label if index.nlevels > 1 else [label]), *row] for label, row in zip(index, cells, strict=True)]
    rows: list[Row] = [
        (f"index {quoted(label)}", row)
        for label, row in zip(index, cells, strict=True)
        if row.count(None) < len(frame.columns) or not only_counts
    ]
    return Table.of(name, name, header, rows, problems, titles=[name])


def _names_power(label: str) -> bool:
    words = parse_heading(label)
    return words.says("generation", "load", "injection", "power") and not (words.marks or words.unknown)


def _heading(label: Any) -> str:
    """pandas makes up ``Unnamed: 3`` for an empty heading."""
    levels = map(text_of, label if isinstance(label, tuple) else [label])
    return " ".join(level for level in levels if not level.startswith("Unnamed: ")).strip()
