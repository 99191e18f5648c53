"""MATLAB's values and what can be done with them. A number is a 1 × 1 matrix."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[Any]


@dataclass(frozen=True)
class Unknown:
    """Stands for a value that could not be worked out, and says where and why."""

    line: int
    reason: str
    remedy: ClassVar[str] = "Correct it, or run the file in MATLAB or Octave and write it out with savecase"

    @property
    def cause(self) -> str:
        return f"this statement could change the grid and cannot be evaluated: {self.reason}"


#: A list is a cell array, flattened row by row.
Value = Matrix | str | list[Any] | Unknown


class Unsupported(Exception):
    """The statement is wrong, or beyond this interpreter. ``offset`` is the place in its text."""

    def __init__(self, reason: str, offset: int = 0, origin: Unknown | None = None) -> None:
        super().__init__(reason)
        self.offset, self.origin = offset, origin


class Budget:
    """Numbers that a file may still compute: a short file must not be able to fill the memory."""

    def __init__(self, numbers: int) -> None:
        self._left = numbers

    def spend(self, *shape: float) -> None:
        if not 0 <= prod(shape) <= self._left:
            raise Unsupported("it computes far more numbers than a grid of this size holds")
        self._left -= int(prod(shape))


def scalar(number: float) -> Matrix:
    return np.full((1, 1), number, float)


def numeric(value: Value) -> Matrix:
    if not isinstance(value, np.ndarray):
        raise Unsupported("it calculates with text")
    return value


def _find(matrix: Matrix) -> Matrix:
    found = np.flatnonzero(matrix.ravel("F")) + 1.0
    return found[None, :] if len(matrix) == 1 else found[:, None]


def _reduction(function: Callable[..., Any]) -> Callable[[Matrix], Matrix]:
    return lambda matrix: function(matrix, axis=int(len(matrix) == 1), keepdims=True)


CONSTANTS = {"pi": np.pi, "eps": 2.0**-52} | {name: float(name) for name in ("Inf", "inf", "NaN", "nan")}

#: Functions of one matrix whose result is no larger than it.
FUNCTIONS: dict[str, Callable[[Matrix], Matrix]] = {
    **{name: getattr(np, name) for name in ("sqrt", "abs", "exp", "log", "log10", "floor", "ceil", "sign")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan", "isinf", "isnan")},
    **{name: getattr(np, name) for name in ("deg2rad", "rad2deg")},
    **{name: _reduction(getattr(np, name)) for name in ("sum", "any", "all")},
    "max": _reduction(np.nanmax),
    "min": _reduction(np.nanmin),
    "round": lambda matrix: np.trunc(matrix + np.copysign(0.5, matrix)),
    "find": _find,
    "numel": lambda matrix: scalar(matrix.size),
    "length": lambda matrix: scalar(max(matrix.shape) if matrix.size else 0),
    "isempty": lambda matrix: np.full((1, 1), not matrix.size),
    "size": lambda matrix: np.array([matrix.shape], float),
}

_OPERATORS: dict[str, Callable[[Matrix, Matrix], Matrix]] = {
    **dict.fromkeys(("|", "||"), np.logical_or),
    **dict.fromkeys(("&", "&&"), np.logical_and),
    **dict.fromkeys(("*", ".*"), np.multiply),
    **dict.fromkeys(("/", "./"), np.divide),
    **dict.fromkeys(("^", ".^"), np.power),
    "==": np.equal,
    "~=": np.not_equal,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "+": np.add,
    "-": np.subtract,
}


def operate(operator: str, left: Matrix, right: Matrix, budget: Budget) -> Matrix:
    scalars = (left.size == 1, right.size == 1)
    if not {"*": any(scalars), "/": scalars[1], "^": all(scalars)}.get(operator, True):
        raise Unsupported(f"it uses {operator} between matrices")
    budget.spend(*np.broadcast_shapes(left.shape, right.shape))
    return _OPERATORS[operator](left.astype(float), right.astype(float))


def call(name: str, arguments: Sequence[Matrix], budget: Budget) -> Matrix:
    if name in FUNCTIONS and len(arguments) == 1:
        budget.spend(arguments[0].size)
        return FUNCTIONS[name](arguments[0].astype(float))
    if name == "size" and len(arguments) == 2 and arguments[1].item() in (1, 2):
        return scalar(arguments[0].shape[int(arguments[1].item()) - 1])
    if name in ("zeros", "ones") and len(arguments) == 2:
        shape = [int(argument.item()) for argument in arguments]
        budget.spend(*shape)
        return np.full(shape, float(name == "ones"))
    raise Unsupported(f"it calls {name}")


def steps(first: float, step: float, last: float, budget: Budget) -> Matrix:
    """``first:step:last``."""
    length = max(0.0, np.floor((last - first) / step + 1e-10) + 1) if step else 0.0
    budget.spend(length)
    return first + step * np.arange(length)[None, :]


def _offsets(subscript: Matrix | None, length: int) -> NDArray[np.intp]:
    if subscript is None:
        return np.arange(length)
    if subscript.dtype == bool:
        return np.flatnonzero(subscript.ravel("F"))
    if not ((subscript >= 1) & (subscript < 2**31) & (subscript == np.floor(subscript))).all():
        raise Unsupported("an index is not a positive whole number")
    return subscript.ravel("F").astype(np.intp) - 1


def select(matrix: Matrix, subscripts: Sequence[Matrix | None], budget: Budget) -> Matrix:
    """``matrix(subscripts)``, with None for a bare colon."""
    if len(subscripts) == 2:
        rows, columns = map(_offsets, subscripts, matrix.shape)
        budget.spend(len(rows), len(columns))
        return matrix[np.ix_(rows, columns)]
    (subscript,) = subscripts
    chosen = matrix.ravel("F")[_offsets(subscript, matrix.size)]
    budget.spend(chosen.size)
    if subscript is None:
        return chosen[:, None]
    from_vector = min(matrix.shape) == 1 < matrix.size and min(subscript.shape) == 1
    if from_vector or subscript.dtype == bool:
        return chosen[None, :] if len(matrix if from_vector else subscript) == 1 else chosen[:, None]
    return chosen.reshape(subscript.shape, order="F")


def assign(matrix: Matrix, subscripts: Sequence[Matrix | None], value: Matrix, budget: Budget) -> Matrix:
    """``matrix`` after ``matrix(subscripts) = value``. It may be changed in place, grow or shrink."""
    if len(subscripts) == 1:
        budget.spend(matrix.size)
        flat = matrix.flatten("F")
        flat[_offsets(subscripts[0], flat.size)] = value.ravel("F")
        return flat.reshape(matrix.shape, order="F")
    rows, columns = map(_offsets, subscripts, matrix.shape)
    if value.shape == (0, 0) and (subscripts[0] is None or subscripts[1] is None):
        budget.spend(matrix.size)
        return np.delete(matrix, rows, 0) if subscripts[1] is None else np.delete(matrix, columns, 1)
    shape = (len(rows), len(columns))
    if value.size != 1 and value.shape != shape and not (1 in shape and value.shape == shape[::-1]):
        raise Unsupported("the two sides differ in size")
    needed = np.maximum(matrix.shape, [rows.max(initial=-1) + 1, columns.max(initial=-1) + 1])
    if (needed > matrix.shape).any():
        budget.spend(*needed.tolist())
        matrix = np.pad(matrix, [(0, more) for more in needed - matrix.shape])
    budget.spend(*shape)
    matrix[np.ix_(rows, columns)] = value if value.size == 1 else value.reshape(shape)
    return matrix
