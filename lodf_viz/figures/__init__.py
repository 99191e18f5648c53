"""Painters of scenes: for Plotly, and for print."""
