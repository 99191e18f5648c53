"""The answers to an upload: it is checked, given its meaning beside the open grid, and stored."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import Any

from lodf_viz.app import column_dialog
from lodf_viz.app.serving.upload_choices import Choice, choices, joined
from lodf_viz.app.serving.upload_folder import Upload, fetch, store
from lodf_viz.app.serving.upload_reading import look_at
from lodf_viz.model import limits
from lodf_viz.model.display import listing, shortened
from lodf_viz.model.errors import GridError
from lodf_viz.readers.examples import is_example

_MOST_FILES = 200
WRONG_COUNT = f"Upload from 1 to {_MOST_FILES} files that hold one grid, or pack them as a zip."

Files = Iterable[tuple[str, bytes]]


def add(files: Files, beside: str = "", pasted: bytes = b"") -> dict[str, Any]:
    """The ``grid``'s name for a link or else an ``error``, and the upload to ``ask`` about in the dialog on columns.

    The files may be a part of the grid ``beside``. If that is unclear, ``choices`` has an answer for each meaning.
    A list of events is no grid, and its name for a link comes as ``outages``.
    """
    earlier = Upload({}, example=beside) if is_example(beside) else None
    with suppress(GridError):  # There is no such upload, or it is gone.
        earlier = earlier or fetch(beside)
    if pasted:
        names = (f"pasted-{number}.txt" for number in count(1))
        files = [*files, (next(name for name in names if not earlier or name not in earlier.files), pasted)]
    new = _checked(files)
    if _is_event_list(new):
        return {"outages": store(new)}
    meanings = choices(new, earlier)
    answers = [_answer(choice) for choice in meanings]
    if len(answers) == 1:
        return answers[0]
    described = [answer | _description(choice) for choice, answer in zip(meanings, answers, strict=True)]
    # The choices that keep the open grid lose least, so they are offered first.
    described.sort(key=lambda answer: "continues" not in answer)
    return answers[0] | {"question": f"What should happen with {listing([*new.files])}?", "choices": described}


def remove(name: str, upload: str, replacements: Files = ()) -> dict[str, Any]:
    """The answer for this upload without one of its files, or with others in that file's place."""
    earlier, replacements = fetch(upload), list(replacements)
    if name not in earlier.files:
        raise GridError(f"The upload has no file {shortened(name)!r}.")
    if not replacements and len(earlier.files) == 1:
        if not earlier.example:
            raise GridError(f"{name} is the only file. Replace it, or open another grid.")
        return {"grid": earlier.example, "continues": True}
    new = _checked(replacements).files if replacements else {}
    if earlier.example and len(new) > 1:
        raise GridError("An example takes one file of coordinates. Choose just one.")
    if taken := [other for other in new if other != name and other in earlier.files]:
        raise GridError(f"The grid has {listing(taken)} already. Replace that file instead, or rename the new one.")
    # A later file corrects an earlier one, so the new files take the old one's place in the order.
    files: dict[str, bytes] = {}
    for other, content in earlier.files.items():
        files |= new if other == name else {other: content}
    return _answer(joined("", Upload({}), replace(earlier, files=files)))


def event_list(name: str) -> tuple[str, bytes]:
    """The name and the content of an uploaded list."""
    return next(iter(fetch(name).files.items()))


def _is_event_list(upload: Upload) -> bool:
    """A grid's workbook may have a sheet of events too, and is still a grid."""
    from lodf_viz.readers.event_list import is_event_list

    (name, content), *others = upload.files.items()
    is_table = name.lower().endswith((".csv", ".tsv", ".tab", ".txt", ".xlsx"))
    return is_table and not others and is_event_list(content) and not look_at(upload).grid


def _answer(choice: Choice) -> dict[str, Any]:
    try:
        upload, found = _within_limits(choice.upload), choice.found
    except GridError as error:  # The other choices may still be within the limits.
        return {"error": str(error)}
    if not found.grid and not found.is_uncertain:
        return {"error": found.error}
    if len(found.tables) < 2:
        # The order means nothing then, and without one the same files always give the same link.
        upload = replace(upload, files=dict(sorted(upload.files.items())))
    name = store(upload)
    answer = {
        "grid": name if found.grid else "",
        "error": found.error,
        "ask": name if found.is_uncertain else "",
        "note": choice.note,
        "continues": choice.continues,
    }
    return {key: value for key, value in answer.items() if value}


def _description(choice: Choice) -> dict[str, str]:
    grid = choice.found.grid
    lines = [column_dialog.size_and_power(grid), *(f"⚠ {text}" for text in grid.warnings[:2])] if grid else []
    return {"label": choice.label, "outcome": "\n".join(lines) or f"No grid yet. {_first_sentence(choice.found.error)}"}


def _first_sentence(error: str) -> str:
    return re.split(r"(?<=\.)\s", error, maxsplit=1)[0]


def _checked(files: Files) -> Upload:
    named = sorted((_plain_name(name), content) for name, content in files)
    if len(dict(named)) < len(named):
        raise GridError("Two of the files have the same name. Rename one, or upload them one at a time.")
    return _within_limits(Upload(dict(named)))


def _within_limits(upload: Upload) -> Upload:
    if not 0 < len(upload.files) <= _MOST_FILES:
        raise GridError(WRONG_COUNT)
    if len({name.casefold() for name in upload.files}) < len(upload.files):
        raise GridError("Two of the files have names that differ only in case. Rename one.")
    limits.UPLOAD_BYTES.check(sum(map(len, upload.files.values())), "The upload")
    return upload


def _plain_name(name: str) -> str:
    plain = re.sub(r'[\x00-\x1f<>:"|?*]', "_", re.split(r"[/\\]", name)[-1]).strip(". ")
    return plain.encode(errors="replace")[-200:].decode(errors="ignore").lstrip(". ") or "upload"
