"""Where an outage stands in its cascade, so that a picture of that outage alone can still show it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import numpy as np

from lodf_viz.model.arrays import Ints, ReadOnlyArrays
from lodf_viz.solver import Outage
from lodf_viz.studies.ratings import Ratings


@dataclass(frozen=True, eq=False)
class CascadeContext(ReadOnlyArrays):
    """``step`` counts from 0. Lines go by index, and ``ratings`` are those that they are held to."""

    step: int
    step_count: int
    tripped_earlier: Ints
    trips_next: Ints
    ratings: Ratings


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _CascadeOutage(Outage):
    _context: CascadeContext


def with_context(outages: Sequence[Outage], ratings: Ratings) -> Iterator[Outage]:
    """A cascade's outages, each knowing what went before it and what follows."""
    lost = np.concatenate([outage.failed for outage in outages])
    ends = np.cumsum([0, *(len(outage.failed) for outage in outages), 0])
    for step, outage in enumerate(outages):
        context = CascadeContext(step, len(outages), lost[: ends[step]], lost[ends[step + 1] : ends[step + 2]], ratings)
        yield _CascadeOutage(**{field.name: getattr(outage, field.name) for field in fields(Outage)}, _context=context)


def cascade_context(outage: Outage) -> CascadeContext | None:
    """None unless the outage is a step of a cascade."""
    return outage._context if isinstance(outage, _CascadeOutage) else None
