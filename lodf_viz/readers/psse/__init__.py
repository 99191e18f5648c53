"""PSS/E cases: RAW and RAWX files."""

from lodf_viz.readers.psse.reader import read_psse

__all__ = ["read_psse"]
