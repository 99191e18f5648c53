"""As much of MATLAB as case files use, interpreted without running anything.

A value that cannot be worked out becomes :class:`Unknown`, and so does all that depends on it. The caller
refuses a file only if a value it needs is unknown.
"""
