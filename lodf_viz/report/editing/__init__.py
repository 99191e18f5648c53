"""A grid with the edits that a link lists."""
