"""The commands and their options."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from lodf_viz.cli import terminal
from lodf_viz.model.errors import GridError
from lodf_viz.support.version import VERSION

#: No real argument can hold this character.
_GUARD = "\0"


def _name(word: str) -> str:
    return word.removeprefix(_GUARD)


def _with_number(form: str, text: str) -> tuple[str, float]:
    # An id may hold an equals sign; a number never does.
    name, _, value = text.rpartition("=")
    try:
        if name:
            return name, float(value)
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not {form}")


def _transfer(text: str) -> tuple[str, str, float]:
    form = "FROM,TO=MW, such as 1,4=100"
    buses, mw = _with_number(form, text)
    if buses.count(",") != 1:
        raise ArgumentTypeError(f"{text!r} is not {form}. Use --event for an id that holds a comma")
    start, end = buses.split(",")
    return start, end, mw


def _split(text: str) -> tuple[str, list[str]]:
    bus, equals, lines = text.partition("=")
    if not (bus and equals):
        raise ArgumentTypeError(f"{text!r} is not BUS=LINE,LINE, such as 4=4,7")
    return bus, [line for line in lines.split(",") if line.strip()]


def _repeated(metavar: str, meaning: str, read: Callable[[str], Any] = str) -> dict[str, Any]:
    return {"metavar": metavar, "type": read, "action": "append", "default": [], "help": f"{meaning}; may be repeated"}


def _column(text: str) -> tuple[str, str]:
    # A heading may hold an equals sign; a role never does.
    heading, _, role = text.rpartition("=")
    if not heading:
        raise ArgumentTypeError(f"{text!r} is not HEADING=ROLE, such as Peak=load")
    return heading, role


_GRID = "a grid's file or folder, or an example such as case30, germany or square:20"
_LINE = "a line to fail, by its id or as FROM-TO"
_SWITCH = {"action": "store_true"}

_ARGUMENTS: dict[str, dict[str, Any]] = {
    "grid": {"metavar": "GRID", "type": _name, "help": _GRID},
    "grid?": {"metavar": "GRID", "nargs": "?", "help": _GRID},
    "lines*": {"metavar": "LINE", "type": _name, "nargs": "*", "default": [], "help": _LINE},
    "list": {
        "metavar": "LIST",
        "type": _name,
        "help": "lines, corridors, generators, buses, or a CSV file or workbook with the columns name and action",
    },
    "--output?": {"metavar": "FILE", "help": "write the report as .html, or its table as .csv or .xlsx"},
    "--scale": _repeated(
        "LINE=FACTOR", "multiply a line's reactance", partial(_with_number, "LINE=FACTOR, such as 7=0.4")
    ),
    "--shift": _repeated(
        "LINE=DEGREES", "add to a line's phase shift", partial(_with_number, "LINE=DEGREES, such as 7=-3")
    ),
    "--trip": _repeated("BUS", "trip all generation at a bus"),
    "--lose-bus": _repeated("BUS", "lose a bus with all its lines"),
    "--split": _repeated("BUS=LINE,LINE", "move these lines of a bus to a second busbar", _split),
    "--transfer": _repeated("FROM,TO=MW", "send power from one bus to another", _transfer),
    "--event": _repeated("TEXT", 'any actions, as in "fail 7: 0.5; split 4: 4, 7, load; redispatch 1: 20, 2: -20"'),
    "--balance": {
        "choices": ("spare", "reference"),
        "default": "spare",
        "help": "who makes up for lost power: all generators by their spare capacity (default), or the reference bus",
    },
    "--ptdf": {**_SWITCH, "help": "write the PTDF, lines × buses, in place of the LODF"},
    "--coords": {"metavar": "FILE", "help": "bus positions, as CSV, xlsx or GeoJSON"},
    "--layout": {
        "choices": ("given", "auto"),
        "default": "given",
        "help": "draw the buses at the grid's positions if it has any (default), or by the automatic layout",
    },
    "--column": _repeated(
        "HEADING=ROLE", 'what a table\'s column holds, as in Peak=load, "Z=x (ohm)" or Ref=ignore', _column
    ),
    "--snapshot": {"metavar": "S", "help": "the hour of a PyPSA network or a table, by label or position from 0"},
    "--faces": {**_SWITCH, "help": "draw the grid, and add its faces with their cycle flows"},
    "--json": {**_SWITCH, "help": "print strict JSON, unrounded, in place of the table"},
    "--top": {"metavar": "N", "type": int, "default": 20, "help": "how many events to list (default: 20)"},
    "--margin": {
        "metavar": "A",
        "type": float,
        "help": "rate each line at (1 + A) times its base flow or the median, in place of the file's ratings",
    },
    "--output": {
        "metavar": "FILE",
        "required": True,
        "help": "the file to write; its ending sets the format",
    },
    "lessons*": {
        "metavar": "LESSON",
        "type": _name,
        "nargs": "*",
        "default": [],
        "help": "a lesson's number or name, or a .toml file or a folder of them (default: all that the app has)",
    },
    "--output/": {"metavar": "FOLDER", "required": True, "help": "the folder to write: a new one, or an earlier site"},
    "--homework": {"metavar": "N", "type": int, "help": "write N variants of the questions, without answers"},
    "--key": {"metavar": "FILE", "help": "the .csv file for the homework's answers, outside the folder"},
    "--seed": {"metavar": "S", "type": int, "help": "the same seed gives the same variants (default: 0)"},
    "--view": {
        "default": "cycle",
        "help": "before (flows), cycle (cycle flows, the default), field (field lines), after (loading), inputs, "
        "sum (before + loops = after), angles, or decay (the charts)",
    },
    "--dual": {**_SWITCH, "help": "lay the weak dual over the picture"},
    "--host": {
        "metavar": "H",
        "default": "127.0.0.1",
        "help": "the address to serve on (default: 127.0.0.1)",
    },
    "--port": {
        "metavar": "N",
        "type": int,
        "help": "the port (default: 8050, or a free one if that is taken)",
    },
    "--no-browser": {**_SWITCH, "help": "do not open a browser"},
    "--version": {"action": "version", "version": f"lodf-viz {VERSION}"},
}

_EVENT = "lines* --scale --shift --trip --lose-bus --split --transfer --event --balance"
#: Each command's purpose and arguments. Its function has the same name.
#: STUDY stands for the flags that the app's study of that name declares.
_COMMANDS = {
    "outage": (
        "flows after an event: lines fail, a generator trips, a bus is lost or split, power is sent",
        f"grid {_EVENT} --coords --layout --column --snapshot --faces --json",
    ),
    "screen": (
        "the worst outages of one line or of two",
        "grid STUDY --top --margin --column --snapshot --json",
    ),
    "cascade": ("what trips next, step by step", f"grid {_EVENT} --margin --column --snapshot --json"),
    "relieve": (
        "what would cure an overload: switching, phase shifts or redispatch",
        f"grid {_EVENT} STUDY --margin --column --snapshot --json",
    ),
    "assess": (
        "every overload that a list of events causes, in every snapshot, and a report",
        "grid list --output? --top --margin --coords --layout --column --snapshot --json",
    ),
    "watch": (
        "which outages threaten a line, and which upgrades would load it more",
        f"grid {_EVENT} STUDY --column --snapshot --json",
    ),
    "risk": (
        "each line's chance of overload when generation and load are uncertain",
        f"grid {_EVENT} STUDY --margin --column --snapshot --json",
    ),
    "blocks": (
        "the parts of a grid that an outage cannot leave, and its bridges",
        "grid STUDY --column --snapshot --json",
    ),
    "matrix": ("write the LODF or the PTDF matrix as .npy or .csv", "grid --output --ptdf --column --snapshot"),
    "plot": (
        "write a clickable page (.html) or a figure (.svg, .pdf, .png)",
        f"grid {_EVENT} --output --view --dual --coords --layout --column --snapshot",
    ),
    "convert": (
        "save the grid as lodf-viz's own file (.json), a workbook (.xlsx) or a MATPOWER case (.m)",
        "grid --output --coords --column --snapshot",
    ),
    "info": (
        "a grid's size and structure, and what was assumed in reading it",
        "grid --coords --column --snapshot --json",
    ),
    "course": (
        "write the lessons as a site that needs no server, or as homework that differs for each student",
        "lessons* --output/ --homework --key --seed",
    ),
}
#: These have their functions in ``study_commands``, and the others in ``commands``.
STUDY_COMMANDS = ("screen", "cascade", "relieve", "assess", "watch", "risk", "blocks")
_APP = (
    "fail a line of a power grid, and see why the power goes where it goes.\nWithout a command, the app opens",
    "grid? --coords --column --snapshot --host --port --no-browser --version",
)


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise GridError(f"{message.replace(_GUARD, '')}. See `{self.prog} --help`.")

    def _print_message(self, message: str, file: Any = None) -> None:
        terminal.say(*message.splitlines())


def parse(words: list[str]) -> Namespace:
    """The arguments, with the name of the function to run as ``command``."""
    if words[:1] == ["help"] and not Path("help").exists():
        words = [*words[1:2], "--help"]
    if words and words[0] in _COMMANDS:
        return _parse_command(words[0], words[1:])
    parser = _parser("lodf-viz", *_APP, command="app")
    listed = (f"  {name:9}{purpose}" for name, (purpose, _) in _COMMANDS.items())
    parser.epilog = "\n".join(["commands (each has its own --help):", *listed])
    arguments, others = parser.parse_known_args(words)
    if arguments.grid is not None:
        _refuse_mistyped_command(arguments.grid, others)
    if others:
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    return arguments


def _parse_command(command: str, words: list[str]) -> Namespace:
    parser = _parser(f"lodf-viz {command}", *_COMMANDS[command], command=command)
    # Intermixed parsing loses the `--` that guards names with a leading dash, so each gets its own guard.
    split = words.index("--") if "--" in words else len(words)
    return parser.parse_intermixed_args([*words[:split], *(_GUARD + word for word in words[split + 1 :])])


def _parser(name: str, purpose: str, arguments: str, command: str) -> _Parser:
    parser = _Parser(
        prog=name,
        description=f"{purpose[0].upper()}{purpose[1:]}.",
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    for key in arguments.split():
        if key == "STUDY":
            _add_study_flags(parser, command)
            continue
        flag = key.rstrip("?*/")
        spellings = ["-o", flag] if flag == "--output" else [flag]
        parser.add_argument(*spellings, **_ARGUMENTS[key])
    parser.set_defaults(command=command)
    return parser


def _add_study_flags(parser: _Parser, study: str) -> None:
    from lodf_viz.report.parameters import declared
    from lodf_viz.report.studies import STUDIES

    def value_of(read: Callable[[str], Any], text: str) -> Any:
        try:
            return read(text)
        except ValueError as error:
            raise ArgumentTypeError(f"{text!r} is not {error}") from None

    for name, entry in declared(STUDIES[study]).items():
        if meaning := entry.metadata["meaning"]:
            kind = partial(value_of, entry.metadata["read"])
            usual = f" (default: {entry.default})" if entry.default else ""
            parser.add_argument(f"--{name}", type=kind, default=entry.default, help=meaning + usual)


def _refuse_mistyped_command(word: str, others: list[str]) -> None:
    """The first word that is no command is taken for a grid. Say so if it hardly is one."""
    if word in _COMMANDS:
        raise GridError(f"the command comes first, as in `lodf-viz {word} GRID ...`.")
    if misplaced := [other for other in others if other in _COMMANDS]:
        raise GridError(f"the command comes first, as in `lodf-viz {misplaced[0]} {word} ...`.")
    close = get_close_matches(word[:40].lower(), _COMMANDS, 1, 0.7)
    if close and word.isalpha() and (others or not Path(word).exists()):
        raise GridError(f"there is no command {word!r}. Did you mean `lodf-viz {close[0]}`?")
    if others and not others[0].startswith("-"):
        raise GridError(
            f"there is no command {word!r}, and the app opens one grid only. The commands are {', '.join(_COMMANDS)}."
        )
