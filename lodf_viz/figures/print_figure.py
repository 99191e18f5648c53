"""A scene as SVG, PDF or PNG, one journal column wide. matplotlib is imported on first use."""

from lodf_viz.errors import GridError
from lodf_viz.figures.annotations import paint
from lodf_viz.figures.caption import Caption
from lodf_viz.figures.marks import TEXT_SIZE
from lodf_viz.figures.viewport import Box, Viewport
from lodf_viz.scene import Geometry, Scene

KINDS = ("svg", "pdf", "png")

_COLUMN_MM = 88
_TYPE_POINTS = 7
_POINTS_PER_PIXEL = _TYPE_POINTS / TEXT_SIZE
_WIDTH = _COLUMN_MM / 25.4 * 72 / _POINTS_PER_PIXEL


def render(geometry: Geometry, scene: Scene, kind: str, *, dual: bool = False, box: Box | None = None) -> bytes:
    """The file of a figure with its legend and credits: 88 mm wide, with type of 7 pt or more.

    Parameters
    ----------
    kind
        ``"svg"`` or ``"pdf"``, which are vectors with real text, or ``"png"`` at 600 dpi.
    dual
        Lay the weak dual over the picture.
    box
        left, bottom, right, top of the part to show, in the drawing's unit.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> from lodf_viz.scene import Change, DrawnGrid, compose
    >>> drawn = DrawnGrid(lv.embed(lv.load("case5")))
    >>> render(drawn.geometry, compose(Change.of(drawn, drawn.solver.outage(["2"]))), "pdf")[:5]
    b'%PDF-'
    """
    if kind not in KINDS:
        raise GridError(f"There is no figure format {kind!r}. Choose one of {', '.join(KINDS)}.")
    if box is not None and not (box[0] <= box[2] and box[1] <= box[3]):
        raise GridError(f"{box} is no box. Give left, bottom, right and top.")
    from lodf_viz.figures import matplotlib_painter

    viewport = Viewport(geometry, _WIDTH, 1.3 * _WIDTH, box)
    keys = paint(viewport, scene, dual, weight_step=5)
    with matplotlib_painter.locked_settings():
        caption = Caption(_WIDTH, matplotlib_painter.measure)
        if scene.picture.legend.ramp:
            caption.add_ramp(scene.picture.legend.ramp)
        caption.add_keys(keys)
        source = f"Grid: {geometry.credit or geometry.name}".rstrip(".")
        caption.add_credit(f"{source}. Drawn\N{NO-BREAK SPACE}with\N{NO-BREAK SPACE}lodf-viz.")
        return matplotlib_painter.printed(
            viewport, caption, kind, _POINTS_PER_PIXEL, f"{geometry.name}: {scene.summary}"
        )
