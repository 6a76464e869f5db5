"""What the server is busy with, for the browser to show during a long wait."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Any


@dataclass(eq=False)
class Task:
    text: str
    #: How much of it is done, from 0 to 1, if that is known.
    share: float | None = None


class Activity:
    def __init__(self) -> None:
        self._tasks: list[Task] = []

    @contextmanager
    def doing(self, text: str) -> Iterator[Task]:
        self._tasks.append(task := Task(text))
        try:
            yield task
        finally:
            self._tasks.remove(task)

    def now(self) -> dict[str, Any] | None:
        """Give the task that was begun last, since the others are mostly waiting for it."""
        return next(map(asdict, self._tasks[-1:]), None)
