"""The faces of a drawn grid, its weak dual, and the cycle flows on them."""

from lodf_viz.embedding.cycle_flows import CycleFlows
from lodf_viz.embedding.distances import decay
from lodf_viz.embedding.embedding import Embedding, embed
from lodf_viz.embedding.genus.decomposition import decompose
from lodf_viz.embedding.lodf_decay import MeanDecay, mean_decay

__all__ = ["CycleFlows", "Embedding", "MeanDecay", "decay", "decompose", "embed", "mean_decay"]
