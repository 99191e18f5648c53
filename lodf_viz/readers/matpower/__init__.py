"""MATPOWER cases: ``.m`` and ``.mat`` files, and PYPOWER dicts."""
