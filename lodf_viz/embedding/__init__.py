"""The faces of a drawn grid, its weak dual, and the cycle flows on them."""

from lodf_viz.embedding.cycle_flows import CycleFlows
from lodf_viz.embedding.decomposition import decompose
from lodf_viz.embedding.distances import decay
from lodf_viz.embedding.plane import Embedding, embed

__all__ = ["CycleFlows", "Embedding", "decay", "decompose", "embed"]
