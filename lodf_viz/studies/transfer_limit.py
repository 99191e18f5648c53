"""How much power can be sent from one bus to another before a line is overloaded."""

from dataclasses import dataclass

import numpy as np

from lodf_viz.events.effect import PowerTransfer
from lodf_viz.model.arrays import Floats
from lodf_viz.model.ratings import Ratings
from lodf_viz.solver import Outage, Solver
from lodf_viz.solver.outage import network_of
from lodf_viz.solver.solver import base_case_of

#: A line that takes less than this share of a transfer takes only rounding.
_LEAST_SHARE = 1e-9


@dataclass(frozen=True)
class TransferLimits:
    """Per line: its ``shares`` of the transfer (the PTDF), and the ``mw`` at which it reaches its rating.

    That is infinite if it never does, and 0 if it is at its rating already and the transfer adds to its flow.
    """

    shares: Floats
    mw: Floats


def transfer_limits(solver: Solver, outage: Outage, transfer: PowerTransfer, ratings: Ratings) -> TransferLimits:
    """For one of the outage's transfers, with all its other actions held. Flows are linear in the MW sent."""
    network = network_of(outage)
    one_mw = np.zeros((1, network.busbars.count))
    one_mw[0, [transfer.from_bus, transfer.to_bus]] = 1, -1
    shares = base_case_of(solver).transfer_in(network)(one_mw)[0]
    takes_part = np.abs(shares) > _LEAST_SHARE
    room = np.maximum(ratings.mw - np.sign(shares) * (outage.flows - transfer.mw * shares), 0)
    limits = np.divide(room, np.abs(shares), out=np.full(len(room), np.inf), where=takes_part)
    return TransferLimits(shares * takes_part, limits)
