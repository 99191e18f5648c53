"""Readers for other tools' formats: PyPSA, pandapower, PSS/E and UCTE.

Each turns its source into records, and those into a grid by that tool's DC conventions. None imports
the tool, so no file can run code or cause a request, and a user's object is only ever read.
"""

from lodf_viz.readers.peers.pandapower_net import read_pandapower
from lodf_viz.readers.peers.psse import read_psse
from lodf_viz.readers.peers.pypsa_network import is_pypsa_folder, read_pypsa
from lodf_viz.readers.peers.ucte import read_ucte

__all__ = ["is_pypsa_folder", "read_pandapower", "read_psse", "read_pypsa", "read_ucte"]
