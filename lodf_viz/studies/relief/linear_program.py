"""Linear programs, solved by SciPy's HiGHS."""

from typing import Any

from lodf_viz.model.arrays import Floats

_INFEASIBLE = 2


class ProgramFailed(ArithmeticError):
    """HiGHS found neither a solution nor a proof that there is none. The message is its own."""


def minimised(costs: Floats, **constraints: Any) -> Any:
    """The result of ``linprog``, or None if the constraints cannot be met."""
    # Importing this takes a tenth of the app's start.
    from scipy.optimize import linprog

    solution = linprog(costs, method="highs", **constraints)
    if solution.status == _INFEASIBLE:
        return None
    if not solution.success:
        raise ProgramFailed(solution.message)
    return solution
