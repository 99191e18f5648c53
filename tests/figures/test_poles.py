import numpy as np
import pytest

from lodf_viz.figures.annotations import paint
from lodf_viz.figures.marks import text_width
from lodf_viz.figures.viewport import Viewport
from lodf_viz.scene import compose
from tests.figures.scenes import change_of, drawn_grid


@pytest.mark.parametrize(("name", "line"), [("case30", "7"), ("case118", "78"), ("germany", "446"), ("torus:10", "1")])
def test_nothing_is_painted_over_the_sign_of_a_pole(name, line):
    drawn = drawn_grid(name)
    others = np.random.default_rng(0).permutation(np.flatnonzero(~drawn.solver.topology.is_bridge))[:5]
    for failed in (line, *(drawn.grid.line_ids[other] for other in others)):
        scene = compose(change_of(drawn, failed), "field")
        viewport = Viewport(drawn.geometry, 600, 700)
        paint(viewport, scene, dual=True, weight_step=5)
        signs = [label for label in viewport.labels if label.text in ("+", "−")]
        assert [sign.text for sign in signs] == [mark.text for mark in scene.picture.marks]
        assert len(signs) == 2 or failed != line
        for sign in signs:
            assert viewport.shows(np.array([sign.at]))
            disc = max(index for index, symbol in enumerate(viewport.symbols) if symbol.at == sign.at)
            assert all(abs(symbol.at - sign.at) > symbol.size + 2 for symbol in viewport.symbols[disc + 1 :])
            for label in viewport.labels:
                gap = label.at - sign.at
                assert label is sign or abs(gap.real) > text_width(label.text) / 2 + 2 or abs(gap.imag) > 7
