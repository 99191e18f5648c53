"""The views of an event, by the name that links, commands and figures give them."""

from lodf_viz.model.errors import GridError
from lodf_viz.scene.views import angles, flow_sum
from lodf_viz.scene.views.after import after
from lodf_viz.scene.views.before import before
from lodf_viz.scene.views.cycle import cycle_flows
from lodf_viz.scene.views.field import field
from lodf_viz.scene.views.inputs import inputs
from lodf_viz.scene.views.view import View

VIEWS = {
    "before": View("Before", before, shows_intact_grid=True),
    "cycle": View("Cycle flows", cycle_flows, needs_cycle_flows=True),
    "field": View("Field", field, needs_cycle_flows=True),
    "after": View("After", after),
    "sum": View(
        flow_sum.TITLE, flow_sum.sum_of_flows, in_toolbar=False, sentence=flow_sum.sentence, obstacle=flow_sum.obstacle
    ),
    "inputs": View("Inputs: reactances, ratings, generation, load", inputs, shows_intact_grid=True, in_toolbar=False),
    "angles": View("Angles: the voltage angle of each bus", angles.angles, in_toolbar=False, sentence=angles.sentence),
}


def view_named(name: str) -> View:
    if name not in VIEWS:
        raise GridError(f"There is no view {name!r}. Choose one of {', '.join(VIEWS)}.")
    return VIEWS[name]
