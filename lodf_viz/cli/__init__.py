"""The command ``lodf-viz``. docs/command-line.md is its manual.

Nothing numerical is imported before the arguments are parsed, so that ``--help`` is instant.
"""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from lodf_viz.cli import terminal
from lodf_viz.cli.arguments import STUDY_COMMANDS, parse
from lodf_viz.model.errors import GridError

__all__ = ["main"]

_REFUSED = 2
# A shell reports a signal as 128 plus its number.
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    try:
        arguments = parse(sys.argv[1:] if argv is None else list(argv))
        module = "study_commands" if arguments.command in STUDY_COMMANDS else "commands"
        getattr(import_module(f"{__name__}.{module}"), arguments.command)(arguments)
    except SystemExit as stop:
        return int(stop.code or 0)
    except GridError as error:
        return _report(str(error), _REFUSED)
    except MemoryError:
        return _report("there is not enough memory for this. Try a smaller grid or study.", _REFUSED)
    except KeyboardInterrupt:
        return _report("interrupted.", _INTERRUPTED)
    except terminal.OutputLost as lost:
        # Python flushes stdout once more as it exits, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(lost.__cause__, BrokenPipeError):
            return _PIPE_CLOSED
        return _report(f"cannot write the output: {lost}. Send it somewhere else.", _REFUSED)
    return 0


def _report(message: str, status: int) -> int:
    terminal.warn(*f"lodf-viz: {message}".split("\n"))
    return status
