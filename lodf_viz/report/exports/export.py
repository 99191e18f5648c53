"""What an export is."""

from collections.abc import Callable
from dataclasses import dataclass, field

from lodf_viz.figures.viewport import Box
from lodf_viz.report.result import Result
from lodf_viz.scene import DrawnGrid
from lodf_viz.support.progress import Progress, silent


@dataclass(frozen=True)
class ExportOptions:
    """``box`` is the part of the drawing that the user has zoomed to. An export adds to ``notes`` what it lost."""

    box: Box | None = None
    progress: Progress = silent
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Export:
    """A file made from a result.

    Attributes
    ----------
    title
        Its entry in the Share menu, for the grids that it ``suits`` and the results that it ``is_offered`` for.
    is_copied
        The menu puts it on the clipboard, and does not download it.
    task
        Set if it is slow: what the progress bar calls it.
    file_name
        Set if the file works under one name only. It must be plain ASCII.
    """

    title: str
    media_type: str
    write: Callable[[Result, ExportOptions], bytes]
    suits: Callable[[DrawnGrid], bool] = lambda _: True
    is_offered: Callable[[Result], bool] | None = None
    is_copied: bool = False
    task: str = ""
    file_name: Callable[[Result], str] = lambda _: ""
