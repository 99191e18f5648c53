"""PowerWorld cases: auxiliary (AUX) files."""
