"""A scene's viewports: one for a plain picture, and for a sum one for each term, in a row with + and = between."""

from dataclasses import replace

from lodf_viz.figures.annotations import paint
from lodf_viz.figures.marks import TEXT_SIZE, Label, Marks
from lodf_viz.figures.viewport import Box, Viewport
from lodf_viz.scene import Geometry, Scene

_GAP = 22
_TITLE_HEIGHT = 2 * TEXT_SIZE


class Panes(Marks):
    """Painted viewports. Its own marks are the titles and the signs, in the pixels of the first viewport."""

    def __init__(
        self, geometry: Geometry, scene: Scene, width: float, tallest: float, box: Box | None, dual: bool, step: int
    ) -> None:
        """``step`` is that of the lines' weights."""
        super().__init__()
        pictures = [*scene.picture.terms, scene.picture]
        above = _TITLE_HEIGHT if scene.picture.terms else 0
        each = (width + _GAP) / len(pictures) - _GAP
        self.viewports: list[Viewport] = []
        for place, picture in enumerate(pictures):
            viewport = Viewport(
                geometry, each, tallest - above, box, left_edge=place * (each + _GAP), is_term=above > 0
            )
            # The last picture has the legend of all.
            self.keys = paint(viewport, replace(scene, picture=picture), dual, step)
            self.viewports.append(viewport)
            if above:
                middle = complex(viewport.left_edge + each / 2, viewport.height + above / 2)
                self.labels.append(Label(picture.title, middle, bold=True))
            if place:
                sign = "=" if picture is scene.picture else "+"
                self.labels.append(Label(sign, complex(viewport.left_edge - _GAP / 2, viewport.height / 2), size=24))
        self.width, self.height = width, self.viewports[0].height + above
        self.values_left_out = sum(self.viewports[-1].left_out.values())
