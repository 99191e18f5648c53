"""The one palette. Scenes name colours by index, an *ink*, so that a painter can choose the theme."""

import numpy as np

from lodf_viz.model.arrays import Floats, Ints

LIGHT: list[str] = []
DARK: list[str] = []


def _ink(light: str, dark: str) -> int:
    LIGHT.append(light)
    DARK.append(dark)
    return len(LIGHT) - 1


def _blend(stops: str, share: float) -> str:
    channels = np.array([list(bytes.fromhex(stop)) for stop in stops.split()])
    mixed = (np.interp(share, np.linspace(0, 1, len(channels)), channel) for channel in channels.T)
    return "#" + bytes(round(value) for value in mixed).hex()


def _ramp(light: str, dark: str, steps: int) -> Ints:
    return np.array([_ink(_blend(light, share), _blend(dark, share)) for share in np.linspace(0, 1, steps)])


def pick(ramp: Ints, shares: Floats) -> Ints:
    """The ramp's inks for shares from 0 to 1."""
    return ramp[np.rint(np.clip(shares, 0, 1) * (len(ramp) - 1)).astype(np.intp)]


PAPER = _ink("#ffffff", "#12151c")
TEXT = _ink("#1b2130", "#e9ecf3")
MUTED = _ink("#5b6474", "#a3abbb")
LINE = _ink("#2b3348", "#dde2ee")
QUIET = _ink("#7f8899", "#778095")
FAINT = _ink("#d5d9e0", "#343b4a")
LAND = _ink("#f4f5f7", "#191d27")
ALARM = _ink("#d8132c", "#ff5566")
ACCENT = _ink("#0b6bcb", "#62b0ff")
BOUNDARY = _ink("#25c2a5", "#1fae94")
GENERATOR = _ink("#12875a", "#45cf96")
LOAD = _ink("#0b6bcb", "#62b0ff")
CLOCKWISE = _ink("#9a4c00", "#ffc069")
COUNTER_CLOCKWISE = _ink("#47288f", "#c4b0ff")

#: Rotation sense: clockwise amber, through nothing, to counter-clockwise violet. Safe for the colour-blind.
SENSE = _ramp(
    "ee9114 f8b352 fccf8c fde8c8 fcfcfc e5e1f7 c8bfee a999e0 8a73d2",
    "c77a12 94601c 65451f 3b2f20 171a22 282747 3d3675 5749a6 7762d6",
    49,
)
#: How large something is, where that has no sense of rotation: loading, a consequence.
AMOUNT = _ramp("b4c7cf 6fb0bd 2c86a0 15567f 10284f", "3f5661 37808f 3fadc2 86d6ee e2f6ff", 16)
#: Relief, through nothing, to a burden.
BURDEN = _ramp("0a7560 4fb39e c9ced6 d67ab5 9c1b74", "58e0c2 2e9482 454c5c b1559a ff92dc", 17)
#: Islands and blocks.
GROUPS = np.array(
    [
        _ink("#0072b2", "#56b4e9"),
        _ink("#009e73", "#3fd6a8"),
        _ink("#c05a9c", "#ee9bd0"),
        _ink("#8a7d00", "#e3d64a"),
        _ink("#3aa7c9", "#a5e3f5"),
        _ink("#8a5a3c", "#cfa184"),
    ]
)

#: A voltage angle, from the lowest to the highest.
ANGLE = _ramp("e3c61c 6cbf4e 1f9e89 31688e 3b1f6e", "f5e23d 86d45f 2fb9a0 4f8fc4 8f6fdc", 24)
#: The band along a transfer's path.
PATH = _ink("#2fc98a", "#1d9464")

#: The far end of a scale of overloads, which starts at ``ALARM``.
DEEP_ALARM = _ink("#5c0511", "#ffd3d8")

#: The inks that painters use of their own accord.
NAMED = {
    "paper": PAPER,
    "text": TEXT,
    "muted": MUTED,
    "line": LINE,
    "quiet": QUIET,
    "faint": FAINT,
    "land": LAND,
    "alarm": ALARM,
    "accent": ACCENT,
    "boundary": BOUNDARY,
    "path": PATH,
    "generator": GENERATOR,
    "load": LOAD,
    "clockwise": CLOCKWISE,
    "counter_clockwise": COUNTER_CLOCKWISE,
}
