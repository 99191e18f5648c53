"""The grids that links' edits give. They have a cache of their own, since one drag of a slider makes dozens."""

from dataclasses import replace

from lodf_viz.app.serving import upload_folder
from lodf_viz.app.serving.jobs import Jobs, Workers
from lodf_viz.app.serving.open_grid import OpenGrid
from lodf_viz.model import limits
from lodf_viz.model.errors import GridError
from lodf_viz.report.editing.edit_list import EditList
from lodf_viz.report.editing.edited_grid import NEW_GRID, EditedGrid
from lodf_viz.report.editing.selection import Selection
from lodf_viz.report.editing.steps import after_step
from lodf_viz.report.link import Link

# A line counts four times, since an edited grid keeps its original and the drawings of its last states alive.
_LINE_BUDGET, _OVERHEAD_LINES = 100_000, 1_000
_TORUS_LOST = (
    "Only the whole lattice can be drawn as a torus. This grid is drawn in the plane: the lines that wrap round are "
    "still there, and run back across it. The flows are exact, but the faces are those of the plane drawing."
)
STORED = (
    "These edits are more than a link can hold, so the grid is now stored on the server like an upload, and the map "
    "compares with it from here on. Press Save to keep a file of your own."
)


class EditCache:
    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._grids = Jobs(_LINE_BUDGET, lambda opened: 4 * opened.drawn.grid.line_count + _OVERHEAD_LINES)

    def open(self, link: Link, original: OpenGrid) -> tuple[Link, OpenGrid, list[str]]:
        """The link after its step, its grid, and the cause if the step is refused. The earlier edits then stay."""
        if not (link.edit or link.mode == "edit" or link.grid == NEW_GRID):
            return link, original, []
        limits.URL_EDITS.check(link.edit.count(","), "The link")
        edits, problems = EditList.read(link.edit), []
        opened = self._open(link, original, edits)
        was_torus = (opened if link.do else original).drawn.is_torus
        if link.do and opened.edited:
            try:
                edits_after, select = after_step(opened.edited, link.do)
                opened = self._open(link, original, edits_after, opened.edited)
                edits, link = edits_after, replace(link, select=select)
            except GridError as error:
                problems.append(f"That edit is not made. {error}")
        # Said at the step that does it, and where nothing else would say it: beside an event, the status line does.
        if was_torus and not opened.drawn.is_torus and (link.do or not (link.has_event or link.select)):
            problems.append(_TORUS_LOST)
        is_selected = opened.edited and Selection.named(link.select, opened.edited.grid)
        return replace(link, edit=str(edits), do="", select=link.select if is_selected else ""), opened, problems

    def _open(self, link: Link, original: OpenGrid, edits: EditList, last: EditedGrid | None = None) -> OpenGrid:
        is_editing = link.mode == "edit"
        # Routing the dual's edges takes a quarter of an edit's time.
        with_dual = link.dual or not is_editing
        key = (original.key, str(edits), is_editing, with_dual)

        def work(_: object) -> OpenGrid:
            edited = EditedGrid(original.drawn, edits, automatic=link.layout == "auto", last=last)
            return original.with_edits(key, edited, is_editing, with_dual)

        return self._grids.result(self._workers, key, "Changing the grid", work)


def stored(link: Link, edited: EditedGrid) -> Link:
    """The link of the same grid as an upload."""
    from lodf_viz.writers import encode

    content = encode(edited.to_save(), "grid.json").content
    name = upload_folder.store(upload_folder.Upload({"edited-grid.json": content}))
    return replace(link.without("edit", "snapshot", *["layout"] * edited.adopts_layout), grid=name)
