"""The one exception that bad input raises."""


class GridError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy, and is fit to show."""
