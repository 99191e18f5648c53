"""PyPSA networks: objects, CSV folders and netCDF files."""

from lodf_viz.readers.pypsa.reader import is_pypsa_folder, read_pypsa

__all__ = ["is_pypsa_folder", "read_pypsa"]
