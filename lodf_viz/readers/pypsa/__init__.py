"""PyPSA networks: objects, CSV folders, workbooks and netCDF files."""
