"""Runs the benchmarks one after another, or those named: ``python -m benchmarks lodf app``."""

import subprocess
import sys

import psutil

ALL = (
    *("lodf", "large", "events", "studies", "diagonal", "n1", "n2", "remedies", "assess"),
    *("layout", "pictures", "clicks", "click_cost", "editing", "app", "classroom", "course"),
)

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(ALL):
        sys.exit(f"No such benchmark: {', '.join(unknown)}. Choose from {', '.join(ALL)}.")
    for name in sys.argv[1:] or ALL:
        psutil.cpu_times_percent()
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
        # On a virtual machine, time that the host gave to others slows everything above.
        print(f"\nCPU time taken by the host: {getattr(psutil.cpu_times_percent(), 'steal', 0):.0f} %.", flush=True)
