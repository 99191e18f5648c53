"""JSON files as plain data."""

import json
from pathlib import Path
from typing import Any

from lodf_viz.model.errors import GridError
from lodf_viz.readers.text import read_text


def read_json(path: Path) -> Any:
    text = read_text(path)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        at_end = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the file is cut short" if at_end else f"this is not JSON ({error.msg})"
        place = f"line {error.lineno}, column {error.colno}"
        raise GridError(f"{path}, {place}: {cause}. Save or download it again.") from None
    except (RecursionError, ValueError):
        raise GridError(f"{path}: the JSON nests too deep or has an endless number. Save it again.") from None
