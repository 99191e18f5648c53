"""The most that input may ask for. docs/limits.md gives the reasons."""

import os
from dataclasses import dataclass

from lodf_viz.model.errors import GridError


@dataclass(frozen=True)
class Limit:
    """A bound on one quantity. The environment variable ``LODF_VIZ_MAX_<NAME>`` replaces it."""

    name: str
    default: int
    unit: str
    remedy: str

    @property
    def variable(self) -> str:
        return f"LODF_VIZ_MAX_{self.name}"

    @property
    def value(self) -> int:
        text = os.environ.get(self.variable, str(self.default))
        try:
            return int(text)
        except ValueError:
            raise GridError(f"{self.variable} is {text!r}. Set it to a whole number of {self.unit}.") from None

    def check(self, amount: int, subject: str) -> None:
        """Refuse ``amount`` if it is too much. Call this before the memory is taken."""
        if amount > self.value:
            raise GridError(self.refusal(subject, f"{amount:,}"))

    def refusal(self, subject: str, amount: str) -> str:
        return (
            f"{subject}: {amount} {self.unit} is over the limit of {self.value:,}. "
            f"{self.remedy}, or raise the limit with the environment variable {self.variable}."
        )


FILE_BYTES = Limit("FILE_BYTES", 250_000_000, "bytes", "Remove time series and results from the file")
UNPACKED_BYTES = Limit("UNPACKED_BYTES", 1_000_000_000, "unpacked bytes", "Pack only the grid's tables")
GENERATED_BUSES = Limit("GENERATED_BUSES", 250_000, "buses", "Ask for a smaller grid")
EVENT_LINES = Limit("EVENT_LINES", 2_000, "lines", "Take lines out of service in the grid's file")
DENSE_BYTES = Limit("DENSE_BYTES", 4_000_000_000, "bytes", "Ask for a part of it, or stream it with `lodf-viz matrix`")
PAIR_LINES = Limit("PAIR_LINES", 10_000, "lines", "Screen single outages, or list one line's partners")
VIOLATIONS = Limit("VIOLATIONS", 250_000, "violations", "Assess fewer events or snapshots")
LAYOUT_BUSES = Limit("LAYOUT_BUSES", 100_000, "buses", "Give positions with --coords")
_AUTOMATIC = "Check the positions, use the automatic layout (--layout auto, or automatic=True in lv.embed)"
CROSSINGS = Limit("CROSSINGS", 300_000, "crossings", _AUTOMATIC)
#: The app's default for given positions. Beyond it the app takes the automatic layout, and keeps nobody waiting.
CROSSINGS_IN_THE_APP = 50_000
#: Far more than a real grid has. Either default grows to this in a large grid.
CROSSINGS_PER_LINE = 10
PAGE_LINES = Limit("PAGE_LINES", 1_500, "lines", "Serve the app instead")

# What a request may ask of a server that others share.
_OWN_MACHINE = "Use the command line on your own machine"
URL_BUSES = Limit("URL_BUSES", 22_500, "buses", "Name the grid when you start the app")
URL_EVENT_LINES = Limit("URL_EVENT_LINES", 50, "lines", _OWN_MACHINE)
URL_EDITS = Limit("URL_EDITS", 1_000, "edits", _OWN_MACHINE)
LINK_CHARACTERS = Limit("LINK_CHARACTERS", 4_000, "characters", "Save the grid, and open the file")
URL_STUDY_LINES = Limit("URL_STUDY_LINES", 25_000, "lines", _OWN_MACHINE)
URL_REMEDY_LINES = Limit("URL_REMEDY_LINES", 40_000, "lines", _OWN_MACHINE)
URL_PAIR_LINES = Limit("URL_PAIR_LINES", 5_000, "lines", _OWN_MACHINE)
UPLOAD_BYTES = Limit("UPLOAD_BYTES", 50_000_000, "bytes", "Name the file when you start the app")
UPLOAD_CACHE_BYTES = Limit("UPLOAD_CACHE_BYTES", 500_000_000, "bytes", "Name the file when you start the app")
