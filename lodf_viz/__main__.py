"""``python -m lodf_viz`` is the command ``lodf-viz``."""

from lodf_viz.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
