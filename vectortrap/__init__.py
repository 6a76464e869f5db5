"""An object-based trapping engine for prepress.

In: a PDF or PostScript file, and trap parameters. Out: the same file with traps added, and a report.

A page goes through these packages in turn. `run/` takes a file's pages through them, and `api` is the way in.

    read/       the page's content, to marks
    plan/       marks, to tiles; `plan.tile.trap_tile` calls the next three for each tile
    regions/    a tile's marks, to visible areas, and to edges that know the colour on both sides
    rules/      edges, to decisions
    trappers/   decisions, to traps, whose outlines come from `shapes/`
    write/      traps, to a form on the page
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from vectortrap.errors import (
    AlreadyTrappedError,
    DamageError,
    DependencyError,
    InputError,
    InternalError,
    LimitError,
    OptionError,
    OutputError,
    TrapError,
    WorkerError,
)
from vectortrap.limits import Limits

if TYPE_CHECKING:
    from vectortrap.api import page_traps, plates, preflight, trap, untrap
    from vectortrap.films.film import PlateSet
    from vectortrap.preflighting.findings import Preflight
    from vectortrap.report import Report
    from vectortrap.rules.stated.hook import Meeting

__all__ = [
    "AlreadyTrappedError",
    "DamageError",
    "DependencyError",
    "InputError",
    "InternalError",
    "LimitError",
    "Limits",
    "Meeting",
    "OptionError",
    "OutputError",
    "PlateSet",
    "Preflight",
    "Report",
    "TrapError",
    "WorkerError",
    "page_traps",
    "plates",
    "preflight",
    "trap",
    "untrap",
]

# Loaded on first use, so that `--help` and `validate` never wait for numpy.
_HOMES = dict.fromkeys(("trap", "untrap", "page_traps", "preflight", "plates"), "api")
_HOMES["PlateSet"] = "films.film"
_HOMES |= {"Report": "report", "Meeting": "rules.stated.hook", "Preflight": "preflighting.findings"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'vectortrap' has no attribute {name!r}")
    return getattr(import_module(f"vectortrap.{_HOMES[name]}"), name)
