"""The site's one page. Without a lesson in its link it is the index, and with one it is the app's viewer.

Some browsers give each file its own storage, so an index in a second file could not tell what was finished.
"""

from lodf_viz.course.open_lessons import OpenLessons
from lodf_viz.course.site.files import SiteFiles
from lodf_viz.course.site.page_results import INDEX
from lodf_viz.course.site.steps import StepWriter
from lodf_viz.course.solution import faults_placed
from lodf_viz.model.display import count
from lodf_viz.report.exports import page_assets
from lodf_viz.report.link import Link
from lodf_viz.report.page import chart
from lodf_viz.report.page.controls import menu
from lodf_viz.report.page.element import Element
from lodf_viz.report.page.layout import display_switches, header, page
from lodf_viz.support.progress import Progress

_TITLE = "Power grid outages"
_INTRODUCTION = (
    "Where does the power go when a line fails, and why? In each lesson you predict what happens, and then see it. "
    "This browser remembers which lessons you have finished."
)


def course_site(opened: OpenLessons, progress: Progress) -> SiteFiles:
    files = SiteFiles("course/main.js")
    writer, lessons = StepWriter(opened, files), []
    for done, lesson in enumerate(opened.lessons):
        steps = []
        for solution in opened.solutions[lesson.name]:
            progress(done / len(opened.lessons), f"Computing lesson {lesson.name}")
            with faults_placed(lesson.place_of(solution.number)):
                steps.append(writer.add(solution))
        lessons.append({"name": lesson.name, "title": lesson.title, "steps": steps})
    data = {
        "lessons": lessons,
        "plotly": files.add_data(page_assets.compressed_plotly()),
        "graph_configs": chart.CONFIGS,
    }
    files.add_page(INDEX, f"{_TITLE} · lodf-viz", [_index(opened), _viewer()], data)
    return files


def _index(opened: OpenLessons) -> Element:
    def entry(name: str, heading: str, steps: int) -> Element:
        words = [Element("span", heading), Element("small", count(steps, "step"), data_lesson=name)]
        return Element("li", Element("a", words, href=Link(lesson=name).href()))

    children = [
        Element("h1", _TITLE),
        Element("p", _INTRODUCTION),
        Element("ul", [entry(lesson.name, lesson.heading, len(lesson.steps)) for lesson in opened.lessons]),
    ]
    warning = Element("noscript", Element("p", "These lessons need JavaScript.", className="sheet"))
    return Element(
        "div", [warning, Element("main", children, id="index", className="sheet", hidden=True)], id="contents"
    )


def _viewer() -> Element:
    start = [Element("h1", "lodf-viz"), Element("a", "‹ All lessons", href=INDEX, className="button")]
    viewer = page(header(start, [menu("Display", display_switches())]), editor=None, more=[])
    viewer.attributes["hidden"] = True
    return viewer
