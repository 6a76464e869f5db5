"""The inks of a page, and how dark they print."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from psparams import Setup

T = TypeVar("T")
PROCESS = ("Cyan", "Magenta", "Yellow", "Black")
PROCESS_DENSITY = (0.61, 0.76, 0.16, 1.70)
#: The colorant of registration marks. It is carried as one more plate, so that the marks stay known.
ALL = "All"
_TRADE_NAMES = re.compile(
    r"\b(die|die ?(cut|line)(s|ting)?|cut ?(contour|line|path)s?|cut|cutter|cutting|(kiss|thru|through) ?cut"
    r"|creas(e|es|ing)|fold(s|ing| ?lines?)?|perf|perforation|scor(e|ing)|(spot ?)?(varnish|uv)|coating|primer"
    r"|stanz\w*|rill(e|en|ung)|nut|falz|\w*lack(ierung)?(?<!black)|d[eé]coupe|rainage|vernis|troquel|hendido"
    r"|barniz|fustella|vernice|stans\w*)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Spot:
    """A spot ink as the file describes it: its solid in CMYK, that colour's neutral density, and its name's bytes."""

    look: tuple[float, ...]
    density: float
    stored_name: bytes


@dataclass(frozen=True)
class Ink:
    """An ink as it was trapped. `note` says why it has its type, when that was not stated."""

    name: str
    density: float
    type: str = "Normal"
    note: str | None = None


def tint_density(tints: np.ndarray, solids: np.ndarray | Sequence[float]) -> np.ndarray:
    """The neutral density of each tint."""
    return -1.7 * np.log10(np.maximum(1 - tints * (1 - 10 ** (-0.6 * np.asarray(solids))), 1e-9))


def has_trade_name(name: str) -> bool:
    """Whether the name is one that the trade gives to a die line, a crease or a varnish."""
    return bool(_TRADE_NAMES.search(re.sub(r"[_\W\d]+|(?<=[a-z])(?=[A-Z])", " ", name)))


def folded(name: str) -> str:
    """An ink's name for matching it to the parameters, however its accents and spaces were typed."""
    return unicodedata.normalize("NFKC", name).strip()


def by_ink(named: Mapping[str, T], ink: str) -> T | None:
    return next((value for name, value in named.items() if folded(name) == folded(ink)), None)


class Plates:
    """The page's inks in a fixed order. A colour is an array with one tint for each."""

    def __init__(self, inks: Iterable[Ink], looks: Mapping[str, Sequence[float]], order: Sequence[str] = ()) -> None:
        self.inks = tuple(inks)
        self.names = tuple(ink.name for ink in self.inks)
        self.index = {name: column for column, name in enumerate(self.names)}
        self.density = np.array([ink.density for ink in self.inks])
        self.trapped, self.opaque, self.ignored = (
            np.array([ink.type in types for ink in self.inks])
            for types in (("Normal", "Opaque"), ("Opaque",), ("OpaqueIgnore",))
        )
        listed = list(map(folded, order))
        ranked = [name for name in map(folded, self.names) if name not in listed] + listed
        #: Each ink's place in the printing order, from 1.
        self.rank = np.array([ranked.index(folded(name)) + 1 for name in self.names])
        self._looks = np.array([looks.get(name, [name == ink for ink in PROCESS]) for name in self.names], float)

    def __len__(self) -> int:
        return len(self.inks)

    def named(self, chosen: np.ndarray) -> tuple[str, ...]:
        return tuple(name for name, used in zip(self.names, chosen, strict=True) if used)

    def darkness(self, colours: np.ndarray) -> np.ndarray:
        """The neutral density of each colour."""
        return tint_density(colours * self.trapped, self.density).sum(axis=-1)

    def look(self, colours: np.ndarray) -> np.ndarray:
        """Each colour in CMYK, for a viewer."""
        return 1 - np.prod(1 - colours[..., None] * self._looks, axis=-2)

    def describe(self, colour: np.ndarray) -> str:
        parts = [
            f"{'CMYK'[PROCESS.index(name)]}{tint * 100:.0f}" if name in PROCESS else f"{name} {tint:.0%}"
            for name, tint in zip(self.names, colour.tolist(), strict=True)
            if tint >= 0.005
        ]
        return " ".join(parts) or "paper"


def plates_for(spots: Mapping[str, Spot], non_printing: Mapping[str, str], setup: Setup) -> Plates:
    """`non_printing` gives the reason for each spot that the file shows to be a die line or the like."""
    densities = dict(zip(PROCESS, PROCESS_DENSITY, strict=True)) | {name: spot.density for name, spot in spots.items()}
    inks = []
    for name, density in densities.items():
        stated = by_ink(setup.inks, name)
        density = (stated and stated.neutral_density) or density
        if name == ALL:
            inks.append(Ink(name, density, "OpaqueIgnore", "registration marks"))
        elif stated and stated.colorant_type:
            inks.append(Ink(name, density, stated.colorant_type))
        else:
            inks.append(Ink(name, density, "Transparent" if name in non_printing else "Normal", non_printing.get(name)))
    return Plates(inks, {name: spot.look for name, spot in spots.items()}, setup.trapping_order)
