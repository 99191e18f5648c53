"""Lessons: data files whose numbers and verdicts all come from the solver. docs/teaching.md has the format."""
