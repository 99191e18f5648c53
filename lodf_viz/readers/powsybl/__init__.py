"""CGMES and PowSyBl's IIDM, which pypowsybl reads."""

from lodf_viz.readers.powsybl.reader import read_cgmes, read_iidm

__all__ = ["read_cgmes", "read_iidm"]
