"""GE PSLF cases: EPC files."""

from lodf_viz.readers.pslf.reader import read_pslf

__all__ = ["read_pslf"]
