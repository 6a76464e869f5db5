"""The lock that keeps two programs off one folder. The system lets go of it when its process ends."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from vectortrap.errors import OptionError, cause

#: A killed program's worker takes a moment to notice, and holds the lock until then.
_SECONDS = 3


@contextmanager
def held(lock: Path, if_taken: str, say: Callable[[str], None]) -> Iterator[None]:
    """Raises OptionError with the words `if_taken`. Where there are no locks, as on some shares, it will `say` so."""
    with ExitStack() as holding:
        try:
            holding.enter_context(FileLock(lock, _SECONDS, fallback_to_soft=False))
        except Timeout:
            raise OptionError(if_taken) from None
        except (OSError, NotImplementedError) as fault:
            say(f"{lock.parent} cannot be locked ({cause(fault)}); make sure that only one vectortrap works there")
        yield
