"""The one exception that bad input raises, and the one warning for doubtful input."""


class GridError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy, and is fit to show."""


class GridWarning(UserWarning):
    """Something that reading assumed or left out, and may have changed the flows, or that saving could not keep."""
