"""PSS/E cases: RAW and RAWX files."""
