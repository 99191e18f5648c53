"""The LODF matrix on disk."""

import os
from pathlib import Path

import numpy as np

from lodf_viz.progress import Progress, silent
from lodf_viz.solver.dual import Solver


def write_matrix(solver: Solver, path: str | os.PathLike[str], progress: Progress = silent) -> None:
    np.save(Path(path), solver.lodf())
