"""The grid, its edits, ids, limits and errors, and what every result is made of. It imports nothing else of ours."""
