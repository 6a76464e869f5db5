"""Lets a kernel be stopped. Every loop whose work can outgrow its input says here how many steps it takes.

Compiled code sees no signal, and lets no other thread run. Both happen when it calls Python, as it does from here.
"""

import cython
from cython.cimports.vectortrap.kernels.types import Int

from vectortrap import limits

#: A step takes a few nanoseconds, so this is about a hundredth of a second.
_STEPS_BETWEEN_CHECKS = cython.declare(Int, 2_000_000)
_steps = cython.declare(Int, 0)
_next_check = cython.declare(Int, 0)


def spend(steps: Int) -> Int:
    """Raises whatever a signal's handler or the page's limits do."""
    global _steps, _next_check
    _steps += steps
    if _steps > _next_check:
        _next_check = _steps + _STEPS_BETWEEN_CHECKS
        limits.check_page()
    return 0


def steps_spent() -> int:
    """Count the work of this process's kernels. Unlike their time, it is the same on every run."""
    return _steps
