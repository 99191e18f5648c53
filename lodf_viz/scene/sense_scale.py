"""The colour scale of cycle flows."""

from dataclasses import dataclass

import numpy as np

from lodf_viz.embedding import CycleFlows
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.display import number
from lodf_viz.scene import palette
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.picture import Ramp


@dataclass(frozen=True)
class SenseScale:
    """asinh(stiffness · Δf / peak): a linear scale would hide all but the poles."""

    peak: float
    stiffness: float

    @classmethod
    def fitting(cls, change: FlowChange, flows: CycleFlows) -> "SenseScale":
        peak = np.abs(flows.values * flows.domain).max(initial=0) * change.headroom
        return cls(float(peak), float(np.clip(1.5 * np.sqrt(len(flows.values)), 8, 60)))

    def place(self, values: Floats) -> Floats:
        return 0.5 + 0.5 * np.arcsinh(self.stiffness * values / (self.peak or 1)) / np.arcsinh(self.stiffness)

    def inks(self, values: Floats) -> Ints:
        return palette.pick(palette.SENSE, self.place(values))

    def ramp(self, unit: str) -> Ramp | None:
        if not self.peak:
            return None
        halfway = float(f"{self.peak * np.sinh(np.arcsinh(self.stiffness) / 2) / self.stiffness:.1g}")
        values = np.array([-self.peak, -halfway, 0, halfway, self.peak])
        texts = [number(abs(value)) if abs(value) == self.peak else f"{abs(value):,g}" for value in values]
        ticks = list(zip(self.place(values).tolist(), texts, strict=True))
        title = f"Cycle flow Δf in {unit}, logarithmic (asinh)"
        return Ramp(title, palette.SENSE.tolist(), ticks, low="↻", high="↺")
