"""What is said about input: the one exception, the one warning, and the note that matters least."""


class GridError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy, and is fit to show."""


class GridWarning(UserWarning):
    """Something that reading assumed or left out, and may have changed the flows, or that saving could not keep."""


class Aside(str):
    """A note that only says what a file holds beyond a DC flow's needs. It is listed, but never announced."""


def reworded(note: str, text: str) -> str:
    """Another text for a note, which matters as much as the note did."""
    return Aside(text) if isinstance(note, Aside) else text
