"""``functools.cached_property`` as it is from Python 3.12 on."""

import functools
import sys
from collections.abc import Callable
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property
else:

    class cached_property(functools.cached_property):
        """In 3.11 all instances share one lock, so one user's large grid would hold up everyone's clicks."""

        def __init__(self, compute: Callable[[Any], Any]) -> None:
            super().__init__(compute)
            self.lock = nullcontext()


__all__ = ["cached_property"]
