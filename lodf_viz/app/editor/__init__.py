"""Changing a grid on the map. The edits live in the link, so the server still keeps nothing for anyone."""
