"""Runs the benchmarks one after another, or those named: ``python -m benchmarks lodf app``."""

import subprocess
import sys

ALL = ("lodf", "large", "studies", "layout", "pictures", "app", "classroom")

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(ALL):
        sys.exit(f"No such benchmark: {', '.join(unknown)}. Choose from {', '.join(ALL)}.")
    for name in sys.argv[1:] or ALL:
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
