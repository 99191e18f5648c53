"""Fail a line of a power grid, and see why the power goes where it goes.

The names in ``__all__`` are the public interface. Each is imported on first use, so that
``import lodf_viz`` stays quick and loads neither Dash nor Plotly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lodf_viz.support.version import VERSION

if TYPE_CHECKING:
    from lodf_viz.app.explorer import explore
    from lodf_viz.embedding import Embedding, decay, decompose, embed, mean_decay
    from lodf_viz.model.errors import GridError, GridWarning
    from lodf_viz.model.grid import Grid
    from lodf_viz.readers import load
    from lodf_viz.report.matplotlib_figure import plot
    from lodf_viz.report.plotly_figure import figure
    from lodf_viz.solver import Outage, Solver, compare
    from lodf_viz.studies import assess, cascade, contingencies, interaction, partners, remedies, risk, screen, watch
    from lodf_viz.studies.blocks import blocks

__version__ = VERSION

__all__ = [
    "Embedding",
    "Grid",
    "GridError",
    "GridWarning",
    "Outage",
    "Solver",
    "assess",
    "blocks",
    "cascade",
    "compare",
    "contingencies",
    "decay",
    "decompose",
    "embed",
    "explore",
    "figure",
    "interaction",
    "load",
    "mean_decay",
    "partners",
    "plot",
    "remedies",
    "risk",
    "screen",
    "watch",
]

_HOMES = {
    "model.errors": ("GridError", "GridWarning"),
    "model.grid": ("Grid",),
    "readers": ("load",),
    "solver": ("Outage", "Solver", "compare"),
    "studies": (
        *("assess", "blocks", "cascade", "contingencies", "interaction"),
        *("partners", "remedies", "risk", "screen", "watch"),
    ),
    "embedding": ("Embedding", "decay", "decompose", "embed", "mean_decay"),
    "report.plotly_figure": ("figure",),
    "report.matplotlib_figure": ("plot",),
    "app.explorer": ("explore",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
