"""The grids that open by name. No name ever leads to a path of the user's."""

import gzip
import json
import re
from dataclasses import dataclass, replace
from pathlib import Path

from lodf_viz.model import limits
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.readers import generated
from lodf_viz.readers.problems import quoted
from lodf_viz.support.resources import DATA

#: The version of the shipped examples' files, which hold a grid's fields as gzipped JSON.
STORED_VERSION = 1


@dataclass(frozen=True)
class Example:
    """An entry of the catalogue. A generated kind has sizes, and opens as ``name:N``."""

    name: str
    title: str
    buses: int | None = None
    default_size: int | None = None
    min_size: int | None = None


CATALOGUE = (
    Example("case5", "PJM 5-bus", buses=5),
    Example("case14", "IEEE 14-bus", buses=14),
    Example("case30", "IEEE 30-bus", buses=30),
    Example("case39", "New England 39-bus", buses=39),
    Example("case57", "IEEE 57-bus", buses=57),
    Example("case118", "IEEE 118-bus", buses=118),
    Example("case300", "IEEE 300-bus", buses=300),
    Example("germany", "Germany (SciGRID)", buses=585),
    Example("texas", "Texas (synthetic)", buses=2000),
    Example("square", "Square lattice", default_size=20, min_size=2),
    Example("triangular", "Triangular lattice", default_size=16, min_size=2),
    Example("honeycomb", "Honeycomb lattice", default_size=12, min_size=1),
    Example("torus", "Torus", default_size=10, min_size=3),
    Example("random", "Random plane grid", default_size=200, min_size=4),
)

_BY_NAME = {example.name: example for example in CATALOGUE}
_WHOLE_NUMBER = re.compile(r"\s*[0-9]{1,18}\s*")


def is_example(name: str) -> bool:
    """Whether the name asks for an example, in any letter case. Its size may still be wrong."""
    kind, colon, _ = name.strip().lower().partition(":")
    return kind in _BY_NAME and not (colon and _BY_NAME[kind].buses)


def example_buses(name: str) -> int:
    """The number of buses in an example, without building it."""
    example, size, _ = _parse(name)
    return example.buses or generated.bus_count(example.name, size)


def load_example(name: str) -> Grid:
    """The example with this name. A generated kind without ``:N`` has its default size."""
    example, size, seed = _parse(name)
    if example.buses:
        return _read_stored(DATA / "examples" / f"{example.name}.json.gz")
    spelling = f"{example.name}:{size}" + (f":{seed}" if seed else "")
    limits.GENERATED_BUSES.check(example_buses(name), spelling)
    return replace(generated.generate(example.name, size, seed), name=spelling, example=spelling)


def example_names() -> str:
    """All names, for a message."""
    return ", ".join(example.name + ("" if example.buses else ":N") for example in CATALOGUE)


def _read_stored(path: Path) -> Grid:
    content = json.loads(gzip.decompress(path.read_bytes()))
    if content["version"] != STORED_VERSION:
        raise GridError(f"{path.name} has format {content['version']}, not {STORED_VERSION}. Reinstall lodf-viz.")
    return Grid(**content["grid"])


def _parse(name: str) -> tuple[Example, int, int]:
    if not is_example(name):
        raise GridError(f"There is no example {quoted(name)}. The examples are {example_names()}.")
    kind, *parts = name.strip().lower().split(":")
    example = _BY_NAME[kind]
    numbers = [int(part) for part in parts if _WHOLE_NUMBER.fullmatch(part)]
    size = numbers[0] if numbers else example.default_size or 0
    seeded = kind == "random"
    if len(numbers) < len(parts) or len(parts) > 1 + seeded or size < (example.min_size or 0):
        raise GridError(
            f"{quoted(name)}: write {kind}:N{' or random:N:SEED' * seeded}, where N is a whole number "
            f"of at least {example.min_size}, such as {kind}:{example.default_size}."
        )
    return example, size, numbers[1] if len(numbers) > 1 else 0
