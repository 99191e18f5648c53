"""Where the shipped files and the user's cache are."""

import os
from pathlib import Path

from platformdirs import user_cache_path

_PACKAGE = Path(__file__).parents[1]
# A wheel holds assets/ and data/ inside the package; a checkout holds them beside it.
_ROOT = _PACKAGE if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent

ASSETS = _ROOT / "assets"
DATA = _ROOT / "data"


def cache_folder(purpose: str) -> Path:
    """A folder in the user's cache, or under ``LODF_VIZ_CACHE``. It may not exist yet."""
    return Path(os.environ.get("LODF_VIZ_CACHE") or user_cache_path("lodf-viz")) / purpose
