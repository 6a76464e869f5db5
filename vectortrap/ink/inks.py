"""The inks of a page, and how dark they print."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from psparams import InkDetails, Setup
from vectortrap.ink.colour_model import ColourModel, assumed_model
from vectortrap.ink.known import KnownInks
from vectortrap.ink.names import PRIMER, WHITE, by_ink, use_named
from vectortrap.ink.order import printing_order
from vectortrap.kernels.sampling import densities

PROCESS = ("Cyan", "Magenta", "Yellow", "Black")
#: The column of process black, in any array by plate.
BLACK = PROCESS.index("Black")
PROCESS_DENSITY = (0.61, 0.76, 0.16, 1.70)
#: The colorant of registration marks. It is carried as one more plate, so that the marks stay known.
ALL = "All"
#: A white's display colour says nothing of how it prints.
_WHITE_DENSITY = 0.001


@dataclass(frozen=True)
class Spot:
    """A spot ink as the file describes it: its solid in CMYK, that colour's neutral density, and its name's bytes."""

    look: tuple[float, ...]
    density: float
    stored_name: bytes
    #: For one that is given in RGB or Lab: the CMY that its solid is the plain opposite of, on a screen.
    screen_look: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Ink:
    """An ink as it was trapped. `note` says why it has its type, when that was not stated."""

    name: str
    density: float
    type: str = "Normal"
    note: str | None = None


def tint_density(tints: np.ndarray, solids: np.ndarray | Sequence[float]) -> np.ndarray:
    """The neutral density of each tint. The inks are along the last axis."""
    rows = np.asarray(tints, float).reshape(-1, np.size(solids))
    result = np.empty_like(rows)
    densities(rows, 1 - 10 ** (-0.6 * np.ravel(solids)), 1.7, result)
    return result.reshape(np.shape(tints))


def density_tint(densities: np.ndarray, solids: np.ndarray) -> np.ndarray:
    """The tint that has each neutral density."""
    return np.asarray((1 - 10 ** (densities / -1.7)) / (1 - 10 ** (-0.6 * solids)))


class Plates:
    """The page's inks in a fixed order. A colour is an array with one tint for each."""

    def __init__(
        self,
        inks: Iterable[Ink],
        looks: Mapping[str, Sequence[float]],
        order: Sequence[str],
        model: ColourModel,
        estimated: Collection[str] = (),
        viewers_looks: Mapping[str, Sequence[float]] | None = None,
    ) -> None:
        """`estimated` are the spots whose density is only worked out from their colour."""
        self.inks, self.model = tuple(inks), model
        self.names = tuple(ink.name for ink in self.inks)
        self.index = {name: column for column, name in enumerate(self.names)}
        self.density = np.array([ink.density for ink in self.inks])
        self.trapped, self.opaque, self.ignored, self.underprint, self.finishing = (
            np.array([ink.type in types for ink in self.inks])
            for types in (("Normal", "Opaque"), ("Opaque",), ("OpaqueIgnore",), ("Underprint",), ("Transparent",))
        )
        #: The plates that a trap may change.
        self.movable = self.trapped | self.underprint
        ranked = printing_order({ink.name: ink.type for ink in self.inks}, order)
        #: Each ink's place in the printing order, from 1.
        self.rank = np.array([ranked.index(name) + 1 for name in self.names])
        #: The inks that the colours are printed on: underprints, and opaque inks that come before all others.
        self.base = self.underprint | (
            self.opaque & (self.rank < self.rank[self.trapped & ~self.opaque].min(initial=99))
        )
        self._looks = np.array([looks.get(name, [name == ink for ink in PROCESS]) for name in self.names], float)
        self._viewers_looks = np.array(
            [(viewers_looks or {}).get(*each) for each in zip(self.names, self._looks, strict=True)]
        )
        by_look = tint_density(self._looks, PROCESS_DENSITY).sum(axis=1)
        #: A second estimate of each density. It differs for a spot given in Lab or RGB, which is here taken as CMYK.
        self.other_density = np.where(np.isin(self.names, list(estimated)) & (by_look > 0), by_look, self.density)

    def __len__(self) -> int:
        return len(self.inks)

    def named(self, chosen: np.ndarray) -> tuple[str, ...]:
        return tuple(name for name, used in zip(self.names, chosen, strict=True) if used)

    def last_of(self, inks: np.ndarray) -> np.ndarray:
        """Give the place in the printing order of the last ink that each row picks, or 0 if it picks none."""
        return np.asarray(np.where(inks, self.rank, 0).max(axis=1))

    def darkness(self, colours: np.ndarray) -> np.ndarray:
        """The neutral density of each colour."""
        return np.asarray(tint_density(colours, self.density) @ self.trapped)

    def densities(self, colours: np.ndarray) -> np.ndarray:
        """The neutral density that each ink gives each colour. Underprints and finishing give none."""
        return np.asarray(tint_density(colours, self.density) * self.trapped)

    def total(self, colours: np.ndarray) -> np.ndarray:
        """The total ink of each colour, with 1 for a solid. Underprints and finishing do not count."""
        return colours @ self.trapped

    def look(self, colours: np.ndarray) -> np.ndarray:
        """Each colour in CMYK, for a viewer."""
        clear = 1 - colours[..., : len(PROCESS)]
        for spot in range(len(PROCESS), len(self)):
            clear *= 1 - colours[..., spot, None] * self._viewers_looks[spot]
        return 1 - clear

    def solid_look(self, ink: str) -> list[float]:
        return list(self._looks[self.index[ink]].tolist())

    def red_light(self, colours: np.ndarray) -> np.ndarray:
        """The share of a barcode scanner's red light that each colour gives back, with 1 for the paper."""
        look = self.look(colours)
        return np.asarray((1 - look[..., 0]) * (1 - look[..., 3]))

    def light(self, colours: np.ndarray) -> np.ndarray:
        """Ask the colour model how each row of tints prints."""
        return self.model.light(colours, self._looks[len(PROCESS) :])

    def describe(self, colour: np.ndarray) -> str:
        return describe_tints(zip(self.names, colour.tolist(), strict=True))


def describe_tints(tints: Iterable[tuple[str, float]]) -> str:
    parts = [
        f"{'CMYK'[PROCESS.index(name)]}{tint * 100:.0f}" if name in PROCESS else f"{name} {tint:.0%}"
        for name, tint in tints
        if tint >= 0.005
    ]
    return " ".join(parts) or "paper"


def new_spot(name: str) -> Spot:
    """For an added plate. It has no colour on the screen, so that the job looks as it did."""
    return Spot((0.0, 0.0, 0.0, 0.0), _WHITE_DENSITY, name.encode())


def type_named(name: str) -> str:
    """The type of a spot ink, by its name alone."""
    use = use_named(name)
    return "Normal" if use is None else "Underprint" if use in (WHITE, PRIMER) else "Transparent"


def plates_for(
    spots: Mapping[str, Spot],
    known: KnownInks,
    setup: Setup,
    model: ColourModel | None = None,
    for_screen: bool = False,
) -> Plates:
    """A file `for_screen` shows its traps in RGB."""
    spots = {name: as_stated(spot, details_of(name, known, setup)) for name, spot in spots.items()}
    densities = dict(zip(PROCESS, PROCESS_DENSITY, strict=True)) | {name: spot.density for name, spot in spots.items()}
    inks = [_ink(name, density, known, setup) for name, density in densities.items()]
    looks = {name: spot.look for name, spot in spots.items()}
    estimated = [ink.name for ink in inks if ink.name in spots and ink.density == spots[ink.name].density]
    on_screen = {name: spot.screen_look for name, spot in spots.items() if spot.screen_look and for_screen}
    return Plates(inks, looks, setup.trapping_order or known.order, model or assumed_model(), estimated, on_screen)


def details_of(name: str, known: KnownInks, setup: Setup) -> InkDetails:
    """All that is stated of an ink, by the parameters or else by the library or the file."""
    own, others = by_ink(setup.inks, name) or InkDetails(), known.details.get(name, InkDetails())
    return InkDetails(
        own.neutral_density or others.neutral_density,
        own.colorant_type or others.colorant_type,
        own.color or others.color,
    )


def as_stated(spot: Spot, stated: InkDetails) -> Spot:
    """Give a spot the colour that is stated for it, if one is."""
    if stated.color is None:
        return spot
    density = float(tint_density(np.array(stated.color), PROCESS_DENSITY).sum())
    return Spot(stated.color, max(density, _WHITE_DENSITY), spot.stored_name)


def type_of(name: str, known: KnownInks, setup: Setup) -> str:
    return _ink(name, 0, known, setup).type


def is_finishing(name: str, known: KnownInks, setup: Setup) -> bool:
    return name not in PROCESS and type_of(name, known, setup) == "Transparent"


def _ink(name: str, density: float, known: KnownInks, setup: Setup) -> Ink:
    stated, use = details_of(name, known, setup), use_named(name)
    if name == ALL:
        return Ink(name, density, "OpaqueIgnore", "registration marks")
    if stated.colorant_type == "Underprint" or (use in (WHITE, PRIMER) and stated.colorant_type != "Normal"):
        density = _WHITE_DENSITY
    density = stated.neutral_density or density
    if not stated.colorant_type:
        return Ink(name, density, type_named(name), use and f"{use}, by its name")
    is_from_parameters = (by_ink(setup.inks, name) or InkDetails()).colorant_type
    return Ink(name, density, stated.colorant_type, None if is_from_parameters else known.notes[name])
