"""Homework: the lessons' questions on grids that differ for each student, and the key to their answers."""
