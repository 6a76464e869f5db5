"""The last resort for a page that is stuck in a library, such as Clipper or GEOS, which nothing can interrupt.

Those let other threads run. So a thread can see that the page no longer checks its limits, and end the process.
"""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from typing import NoReturn

from vectortrap.errors import LimitError
from vectortrap.limits import TimedPage, watched_pages
from vectortrap.rips.ghostscript import leftovers

#: In seconds.
LOOK_EVERY = 0.1
_STUCK_AFTER = 1.5
#: Tells whoever waits for this process why it ends.
Teller = Callable[[LimitError], object]


def stuck_page() -> TimedPage | None:
    return next((page for page in watched_pages.copy() if time.monotonic() - page.checked > _STUCK_AFTER), None)


def end_if_stuck_past_a_limit(tell: Teller) -> None:
    if page := stuck_page():
        try:
            page.check_time()
            if page.is_out_of_memory():
                raise page.limits.lack_of_memory()
        except LimitError as refusal:
            try:
                tell(refusal)
            finally:
                end_process(refusal.exit_code)


def end_process(code: int) -> NoReturn:
    """Leave at once, with no program running and no partial file."""
    leftovers.clear()
    os._exit(code)
