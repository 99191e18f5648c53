"""What a grid was loaded from, so that Python can be written that loads it again."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import PurePath

from lodf_viz.model.grid import Grid
from lodf_viz.readers.examples import is_example


@dataclass(frozen=True)
class GridSource:
    """The arguments of ``lv.load``: an ``example``, or else ``files``. ``remark`` says where those are."""

    example: str = ""
    files: tuple[str, ...] = ()
    coords: str | None = None
    snapshot: str | None = None
    columns: Mapping[str, str | None] | None = None
    remark: str = ""
    #: The link's name for the upload that holds the files, if they came as one.
    upload: str = ""
    has_uploaded_tables: bool = False
    is_empty: bool = False
    #: The name and the content of the list of events that a link names, if it names an uploaded one.
    event_list: tuple[str, bytes] | None = None

    @classmethod
    def named(cls, name: str, **options: object) -> "GridSource":
        """The source that ``lv.load`` takes this text for."""
        source = cls(example=name) if is_example(name) else cls(files=(name,))
        return replace(source, **options)  # type: ignore[arg-type]

    @classmethod
    def guessed(cls, grid: Grid) -> "GridSource":
        """For a grid that came as an object."""
        if grid.example:
            return cls(example=grid.example)
        return cls(files=(grid.name,), remark="put your file's path here, and coords= if it has them")

    def without_folders(self) -> "GridSource":
        """For other people: the server's folders are none of their business."""
        if not self.files and not self.coords:
            return self
        files = tuple(PurePath(file).name or "grid" for file in self.files)
        coords = self.coords and PurePath(self.coords).name
        return replace(self, files=files, coords=coords, remark="the files that the server was started on")

    def python(self) -> str:
        """The call. Users' text enters only through ``repr``."""
        if self.is_empty:
            return "lv.Grid(bus_ids=[], line_ids=[], from_bus=[], to_bus=[], reactance=[], generation=[], demand=[])"
        # An example wins over a file of the same name.
        files = [f"./{file}" if is_example(file) else file for file in self.files]
        source = self.example or (files[0] if len(files) == 1 else files)
        options = {"coords": self.coords, "snapshot": self.snapshot, "columns": self.columns}
        arguments = [repr(source), *(f"{name}={value!r}" for name, value in options.items() if value)]
        return f"lv.load({', '.join(arguments)})" + f"  # {self.remark}" * bool(self.remark)
