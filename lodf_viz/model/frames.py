"""Results as pandas tables. pandas is optional, so it is imported only when a table is asked for."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame
else:
    DataFrame = Any

__all__ = ["DataFrame", "frame"]


def frame(index: Mapping[str, Any], **columns: Any) -> DataFrame:
    """A table with its own copy of the columns. ``index`` maps the name of each level to its labels."""
    try:
        import pandas
    except ImportError:
        raise ImportError('to_frame() needs pandas. Install it with: pip install "lodf-viz[pandas]"') from None
    return pandas.DataFrame({**index, **columns}, copy=True).set_index(list(index))
