import pytest
import shapely

from lodf_viz.figures.annotations import paint
from lodf_viz.figures.viewport import Viewport
from lodf_viz.model.display import number
from lodf_viz.scene import compose
from tests.figures.scenes import change_of


@pytest.mark.parametrize("line", ["4-6", "6-8", "12-15", "2-6"])
@pytest.mark.parametrize("width", [400, 450, 600])
def test_a_number_belongs_to_the_line_nearest_to_it(line, width):
    change = change_of("case30", line)
    scene, geometry = compose(change, "cycle"), change.drawn.geometry
    viewport = Viewport(geometry, width, 1.3 * width)
    paint(viewport, scene, dual=False, weight_step=5)
    strokes = shapely.linestrings([[(end.real, end.imag) for end in ends] for ends in viewport.strokes])
    labels = [label for label in viewport.labels if "." in label.text and not label.bold]
    assert labels
    for label in labels:
        distances = shapely.distance(strokes, shapely.Point(label.at.real, label.at.imag))
        nearest = scene.picture.line_label[geometry.stroke_line[distances < distances.min() + 1]]
        assert label.text in [f"Δ{number(value)}" for value in nearest]
