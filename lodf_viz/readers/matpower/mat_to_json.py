"""A program that turns the MAT-file on its standard input into JSON.

It has a process of its own because SciPy's reader can crash on a damaged file, and would take a server down.
"""

import io
import json
import sys

import numpy as np
from scipy.io import loadmat


def _plain(value: object) -> object:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else getattr(value, "real", None)


if __name__ == "__main__":
    sys.stdout.write(json.dumps(loadmat(io.BytesIO(sys.stdin.buffer.read()), simplify_cells=True), default=_plain))
