import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from io import BytesIO
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
import shapely
from PIL import Image

import lodf_viz as lv
from lodf_viz.figures.marks import Symbol
from lodf_viz.figures.print_figure import render
from lodf_viz.figures.symbol_outlines import outline
from lodf_viz.scene import VIEWS, compose, palette
from lodf_viz.scene.picture import Contour, Mark
from tests.figures.scenes import HOSTILE, change_of, grid_at, with_hole, with_hostile_names

SVG = "{http://www.w3.org/2000/svg}"


def printed(change, kind="svg", view="cycle", **options):
    return render(change.drawn.geometry, compose(change, view), kind, **options)


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).iter(f"{SVG}text")]


def test_svg_is_a_column_of_vectors_with_real_text_of_seven_points():
    svg = printed(change_of("case5", "2"))
    root = ElementTree.fromstring(svg)
    assert float(root.get("width").removesuffix("pt")) / 72 * 25.4 == pytest.approx(88)
    assert {"122.4", "64.4", "failed", "domain boundary"} <= set(texts(svg))
    assert any("Li and Bo" in text for text in texts(svg))
    assert min(float(re.search(r"([\d.]+)px", text.get("style"))[1]) for text in root.iter(f"{SVG}text")) >= 7
    assert not list(root.iter(f"{SVG}image"))


def test_pdf_has_an_embedded_outline_font_and_no_image():
    pdf = printed(change_of("case30", "25"), "pdf", "field")
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf
    assert b"/Subtype /Image" not in pdf


def test_png_has_each_domain_on_its_own_side_of_the_failed_line():
    # Line 2 runs down the middle, so the flow that it loses circles counter-clockwise on the left.
    image = Image.open(BytesIO(printed(change_of("case5", "2"), "png")))
    assert image.width / image.info["dpi"][0] * 25.4 == pytest.approx(88, abs=0.1)
    assert image.info["dpi"][0] >= 300
    change = change_of("case5", "2")
    left, right = sorted(zip(change.drawn.geometry.face_centres[:, 0], change.cycle_flows.values, strict=True))
    for across, (_, value) in ((0.33, left), (0.85, right)):
        red, _, blue, _ = image.getpixel((int(across * image.width), int(0.25 * image.width)))
        assert (blue > red) == (value > 0)
        assert abs(blue - red) > 40


def test_a_face_leaves_its_hole_open():
    change = change_of(with_hole(), "0")
    geometry, scene = change.drawn.geometry, compose(change)
    inner = np.diff(geometry.face_starts) == 1
    # The face round the hole has the later ink, so it is painted last.
    picture = replace(scene.picture, face_ink=np.where(inner, palette.ALARM, palette.GENERATOR), face_spin=None)
    image = Image.open(BytesIO(render(geometry, replace(scene, picture=picture), "png")))
    middle = image.getpixel((image.width // 2, int(0.55 * image.width)))
    assert "#" + bytes(middle[:3]).hex() == palette.LIGHT[palette.ALARM]


@pytest.mark.parametrize(("shape", "sense"), [("↺", 1), ("↻", -1)])
def test_a_rotation_sign_turns_the_way_it_says(shape, sense):
    head = outline(Symbol(shape, 0, 10, palette.TEXT))[1]
    centre = shapely.Polygon(np.column_stack([head.real, head.imag])).centroid
    assert np.sign(np.angle(head[0] / complex(centre.x, centre.y))) == sense


@pytest.mark.parametrize(
    "part",
    [
        {"line_arrow": np.ones(6, int)},
        {"line_label": np.arange(6.0)},
        {"face_ink": palette.GROUPS[:2]},
        {"face_spin": np.array([1, -1])},
        {"bus_ink": palette.GROUPS[:5]},
        {"bus_power": np.linspace(-1, 1, 5)},
        *({name: np.array([3])} for name in ("failed", "scaled", "tripped_earlier", "marked", "overloaded")),
        {"boundary": np.array([[[0.0, 0], [1, 1]]]), "boundary_circuits": np.array([1])},
        {"line_text": ["a line"] * 6},
        {"bus_text": ["a bus"] * 5},
        {"contours": [Contour(np.array([[0.0, 0], [1, 0], [0, 1], [0, 0]]), palette.TEXT, None, True)]},
        {"marks": [Mark("pole", 0, 0, "+", palette.TEXT)]},
        {"marks": [Mark("tag", 0, 0, "an island", palette.TEXT)]},
    ],
    ids=lambda part: next(iter(part)),
)
def test_every_part_of_a_picture_is_painted(part):
    change = change_of(
        grid_at([(-3, -2), (3, -2), (4, 2), (-3, 2), (-6, 0)], [0, 1, 1, 2, 2, 3, 3, 0, 3, 4, 4, 0]), "3"
    )
    scene = compose(change)
    bare = type(scene.picture)(line_ink=scene.picture.line_ink, line_weight=np.full(6, 99))
    without, with_ = (
        render(change.drawn.geometry, replace(scene, picture=picture), "svg")
        for picture in (bare, replace(bare, **part))
    )
    assert with_ != without


@pytest.mark.parametrize("view", VIEWS)
def test_names_stay_text(view):
    change = change_of(with_hostile_names(), HOSTILE[1])
    shown = texts(printed(change, view=view))
    assert HOSTILE[0] in shown or f"#{HOSTILE[0]}" in shown
    assert any(text.startswith(f"Grid: {HOSTILE[1]}") for text in shown)


def test_a_cut_shows_its_islands():
    assert any("3.5 MW shed" in text for text in texts(printed(change_of("case30", "25-26"))))


def test_a_box_keeps_what_is_inside_it():
    change = change_of("case30", "25")
    x, y = change.drawn.embedding.positions[9]
    shown = texts(printed(change, box=(x - 0.8, y - 0.8, x + 0.8, y + 0.8)))
    assert "10" in shown
    assert not {"1", "13", "29"} & set(shown)


@pytest.mark.parametrize("box", [(-1e300, -1e300, 1e300, 1e300), (1e9, 1e9, 2e9, 2e9), (1, 1, 1 + 1e-14, 1 + 1e-14)])
def test_any_box_gives_a_figure_of_the_usual_size(box):
    image = Image.open(BytesIO(printed(change_of("germany", "446"), "png", box=box, dual=True)))
    assert 0.3 < image.height / image.width < 1.8


def test_a_map_has_a_scale_bar_and_its_licence():
    shown = " ".join(texts(printed(change_of("germany", "446"), view="field")))
    assert "100 km" in shown
    assert "ODbL" in shown


def test_threads_get_the_same_file_and_leave_the_settings_alone():
    change = change_of("case5", "2")
    alone = [printed(change, kind) for kind in ("svg", "pdf")]
    with matplotlib.rc_context({"text.usetex": True, "savefig.bbox": "tight", "svg.fonttype": "path"}):
        before = matplotlib.rcParams.copy()
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(lambda kind: printed(change, kind), ["svg", "pdf"] * 3)) == alone * 3
        assert dict(dict.items(matplotlib.rcParams)) == dict(dict.items(before))


def test_an_unknown_format_is_refused():
    with pytest.raises(lv.GridError, match="svg, pdf, png"):
        printed(change_of("case5", "2"), "gif")


def test_a_small_grids_buses_are_all_named_even_at_the_edge():
    names = ["Plant", "Hill", "Town", "Mill"]
    grid = lv.Grid(
        bus_ids=names,
        line_ids=range(5),
        from_bus=[0, 1, 2, 3, 0],
        to_bus=[1, 2, 3, 0, 2],
        reactance=[0.1] * 5,
        generation=[120, 0, 0, 0],
        demand=[0, 20, 70, 30],
        positions=[(0, 2), (3, 4), (7, 2), (3, 0)],
    )
    assert set(names) <= {text.get_text() for text in lv.plot(lv.embed(grid), view="after").axes[0].texts}
