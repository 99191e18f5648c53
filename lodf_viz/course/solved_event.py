"""A step's event on the lesson's own grid, and what the solver says of it."""

from dataclasses import replace

import numpy as np

from lodf_viz import studies
from lodf_viz.course.lesson import LessonStep
from lodf_viz.embedding import CycleFlows, decompose
from lodf_viz.embedding.faces import OUTER
from lodf_viz.embedding.genus.decomposition import Decomposition
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.caching import cached_property
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid_data import bus_index
from lodf_viz.scene import DrawnGrid, FlowChange
from lodf_viz.solver.solver import base_case_of, ratings
from lodf_viz.studies.relief.after_event import AfterEvent
from lodf_viz.studies.relief.floor import Floor, floor_after
from lodf_viz.studies.relief.linear_program import ProgramFailed


class StepEvent:
    def __init__(self, step: LessonStep, drawn: DrawnGrid, margin: float | None) -> None:
        self.step, self.drawn, self._margin = step, drawn, margin
        self.grid, self.solver = drawn.grid, drawn.solver
        event = step.whole_event
        with_ids = replace(event, actions=[action.with_ids(self.grid) for action in event.actions])
        self.outage = drawn.solver.apply(with_ids)
        self.change = FlowChange.of(drawn, self.outage, margin)
        #: A change of fewer MW than this counts as none.
        self.tiny = 1e3 * drawn.idle_flow

    @property
    def marked_lines(self) -> Ints:
        """The lines that a question points out."""
        return self.grid.line_indices(self.step.watch) if self.step.watch else self.change.effect.perturbed_or_moved

    @property
    def marked_buses(self) -> list[int]:
        return self.change.effect.power_or_split_buses

    @property
    def given_lines(self) -> Ints:
        """The marked lines that are no answer. One that only moves to another busbar can be."""
        return self.marked_lines if self.step.watch else self.change.perturbed

    @cached_property
    def cascade(self) -> studies.Cascade:
        return studies.cascade(self.solver, self.outage.event, self._margin)

    @cached_property
    def screening(self) -> studies.Screening:
        return studies.screen(self.solver, top=None, margin=self._margin)

    @cached_property
    def floor(self) -> Floor:
        try:
            return floor_after(AfterEvent(self.solver, self.outage.event, ratings(self.solver, self._margin)))
        except ProgramFailed as failure:
            raise GridError(f"the floor is unknown, since its linear program failed: {failure}") from None

    @cached_property
    def decomposition(self) -> Decomposition:
        return decompose(self.drawn.embedding, self.outage)

    @property
    def cycle_flows(self) -> CycleFlows:
        if self.change.cycle_flows is None:
            raise GridError("its event has no cycle flows. Fail a line that is in a loop.")
        return self.change.cycle_flows

    @property
    def only_line(self) -> int:
        if not self.change.is_one_line:
            raise GridError("M and q need an event of exactly one line.")
        return int(self.change.perturbed[0])

    @cached_property
    def column_of_m(self) -> Floats:
        return base_case_of(self.solver).cycle_space.columns(np.array([self.only_line]))[:, 0]

    @cached_property
    def coupler_flows(self) -> Floats:
        """What passed between the two busbars of each split bus, before the event."""
        busbars = self.change.network.busbars
        dispatch = busbars.spread(self.drawn.dispatch)
        flows = busbars.with_coupler_flows(self.outage.flows_before, dispatch.generation - dispatch.demand)
        return flows[busbars.couplers]

    def lines_round(self, face: int) -> Ints:
        """Without spurs, which have the face on both sides."""
        faces = self.drawn.surface.faces
        return np.unique(faces.side_line[(faces.side_faces == face).sum(axis=1) == 1])

    def face_index(self, buses: str) -> int:
        """The one face that touches all these buses, given with commas between."""
        faces, grid = self.drawn.surface.faces, self.grid
        found = set(range(len(faces)))
        for bus in (bus_index(grid, name.strip()) for name in buses.split(",")):
            is_at_bus = (grid.from_bus[faces.side_line] == bus) | (grid.to_bus[faces.side_line] == bus)
            found &= set(faces.side_faces[is_at_bus].ravel().tolist()) - {OUTER}
        if len(found) != 1:
            raise GridError(f"{len(found)} faces touch the buses {buses}. Name buses that only one face touches.")
        return found.pop()
