"""Finding a bus by an id or a name that may be spelled in another way."""

import re
from collections.abc import Callable, Iterable, Sequence

from lodf_viz.model.caching import cached_property
from lodf_viz.readers.tables.cells import plain_integer, text_of, without_remark
from lodf_viz.readers.tables.headings import folded, parse_heading

_PADDING = re.compile(r"(?<=[^\W\d])0+(?=\d+$)")
_WORD_AND_ID = re.compile(r"([^\W\d_]+)[\s._#-]*(\d+|(?<=[\s_])\w)")


def spelling(name: str) -> str:
    """The same for ids that differ only in case, spaces or zeros."""
    return plain_integer(text_of(name)).casefold()


def bare(name: str) -> str:
    """Also the same for ``1``, ``Bus 1``, ``1*`` and ``1 (slack)``, or for ``B1`` and ``B01``."""
    if name.isdecimal():
        return plain_integer(name)
    name = without_mark(name)
    if (found := _WORD_AND_ID.fullmatch(name)) and parse_heading(found[1]).meanings == ("bus",):
        name = found[2]
    return _PADDING.sub("", folded(spelling(name)))


def without_mark(name: str) -> str:
    """The id without a footnote's mark, or a remark on the bus's type."""
    text, remark = without_remark(name)
    is_type = parse_heading(remark).says("slack", "load", "generation") or remark.upper() in ("PV", "PQ")
    return text if is_type or not any(map(str.isalnum, remark)) else name


class Finder:
    """Finds a bus by its id, or else by the only id or name that is spelled nearly so."""

    def __init__(self, ids: Sequence[str], names: Sequence[str] = ()) -> None:
        self._exact = {id_: at for at, id_ in enumerate(ids)}
        self._ids, self._names = ids, names

    @cached_property
    def _loose(self) -> list[tuple[Callable[[str], str], dict[str, int]]]:
        return [(key, _index(map(key, texts))) for key in (spelling, bare) for texts in (self._ids, self._names)]

    def __call__(self, name: str) -> int:
        """The index, or -1."""
        if name in self._exact or not name:
            return self._exact.get(name, -1) if name else -1
        return next((index[key(name)] for key, index in self._loose if key(name) in index), -1)


def _index(keys: Iterable[str]) -> dict[str, int]:
    index: dict[str, int] = {}
    for at, key in enumerate(keys):
        index[key] = -1 if key in index else at
    return index
