"""GE PSLF cases: EPC files."""
