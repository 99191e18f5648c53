"""PyPSA networks: objects, CSV folders, workbooks and netCDF files."""

from lodf_viz.readers.pypsa.reader import is_pypsa_folder, is_pypsa_workbook, read_pypsa

__all__ = ["is_pypsa_folder", "is_pypsa_workbook", "read_pypsa"]
