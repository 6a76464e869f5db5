"""A page's plates as Ghostscript separates them: an opinion that does not come from our own engine."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from urllib.parse import unquote_to_bytes

import numpy as np

from psparams.text import decode_name
from vectortrap.errors import InputError
from vectortrap.ink.colour_model import model_for
from vectortrap.ink.inks import PROCESS, PROCESS_DENSITY, tint_density, type_named
from vectortrap.limits import Limits
from vectortrap.pdf.document import is_pdf
from vectortrap.rips.ghostscript import program as ghostscript

_SPOT = re.compile(r'%%SeparationColor: "(.+)" 100% ink = (\d+) (\d+) (\d+) (\d+) CMYK')
_FULL_TINT = 32760
_TO_PLATES = ["-q", "-sDEVICE=tiffsep", "-dPrintSpotCMYK", "-dEPSCrop", "-sCompression=pack", "-o", "p%d.tif"]
# Without bands, Ghostscript 10.00 leaves the spot plates of a chosen page blank if it has transparency.
# They are kept in memory, so that a disk that fills up is still full when it is checked.
_TO_PLATES += ["-dMaxBitmap=0", "-sBandListStorage=memory"]
# Tall bands save drawing each large object again for every few rows, and long strips are quicker to read.
_TO_PLATES += ["-dBufferSpace=100000000", "-dMaxStripSize=1000000"]
#: Ghostscript makes no more spot plates than this, and only ten unless it is told.
MOST_SPOTS = 60
_TO_PLATES += [f"-dMaxSpots={MOST_SPOTS}"]
_TOO_MANY_SPOTS = "Max spot colorants reached"
#: Most of its start-up is setting up colour management, which it does at the first fill. Then it waits.
_WARM_UP = "gsave 0 0 0 0 setcmykcolor 0 0 0 0 rectfill grestore erasepage (%stdin) (r) file read pop"
#: Of 255: the most that two plates differ by rounding.
NOISE = 8
#: A larger page is separated at a lower resolution, and so is one whose plates together would pass the second figure.
_MOST_PIXELS, _MOST_IN_ALL_PLATES = 72e6, 1e9
_PIXELS_AT_ONCE = 20_000
#: Part of a page as it is shown: left, bottom, right and top, in points from its lower left corner.
Window = tuple[float, float, float, float]
PROCESS_LOOKS = {ink: tuple(float(ink == other) for other in PROCESS) for ink in PROCESS}


class TooManySpots(InputError):
    """Ghostscript would turn some spot inks into process colours."""


@dataclass(frozen=True)
class Separations:
    """`plates` are uint8, 255 for solid ink, with row 0 at the top. `looks` gives each solid in CMYK."""

    plates: dict[str, np.ndarray]
    looks: dict[str, tuple[float, ...]]
    dpi: float
    #: Whether they were made from an RGB picture, with no knowledge of how it was printed.
    guessed: bool = False
    #: The type of each spot, where it is known better than from its name.
    types: Mapping[str, str] = field(default_factory=dict)
    #: The CMYK profile of the press, if it is known.
    profile: bytes | None = field(default=None, repr=False)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.plates["Black"].shape

    def plate(self, ink: str) -> np.ndarray:
        """Give an ink's plate, which is blank if the page lacks that ink."""
        return self.plates[ink] if ink in self.plates else np.zeros(self.shape, np.uint8)

    def type_of(self, ink: str) -> str:
        return self.types.get(ink) or type_named(ink)

    def density(self, ink: str) -> float:
        return float(tint_density(np.array(self.looks[ink]), PROCESS_DENSITY).sum())

    def srgb(self, tints: Mapping[str, np.ndarray]) -> np.ndarray:
        """Ask the colour model how these inks print together. Each has a row of tints from 0 to 1."""
        spots, blank = [ink for ink in tints if ink not in PROCESS], np.zeros_like(next(iter(tints.values())))
        rows = np.column_stack([tints.get(ink, blank) for ink in (*PROCESS, *spots)])
        model = model_for(self.profile)
        return model.srgb(model.light(rows, np.array([self.looks[ink] for ink in spots])))

    def printed(self) -> np.ndarray:
        """Show the sheet in sRGB, 0 to 1. An underprint is left out, since its colour on the screen is a false one."""
        shown = {
            ink: np.ascontiguousarray(plate) for ink, plate in self.plates.items() if self.type_of(ink) != "Underprint"
        }
        starts = range(0, self.plates["Black"].size, _PIXELS_AT_ONCE)
        lots = ({ink: plate.ravel()[at : at + _PIXELS_AT_ONCE] / 255 for ink, plate in shown.items()} for at in starts)
        return np.vstack(list(map(self.srgb, lots))).astype(np.float32).reshape(*self.shape, 3)


@dataclass(frozen=True)
class PlateFiles:
    """The plates of a page as Ghostscript has written them. `looks` gives each solid in CMYK, process inks first."""

    paths: dict[str, Path]
    looks: dict[str, tuple[float, ...]]

    def plate(self, ink: str) -> np.ndarray:
        """Read one, with 255 for solid ink and row 0 at the top."""
        import tifffile

        plate = tifffile.imread(self.paths[ink])
        return np.asarray(np.invert(plate, out=plate))


#: From a page's number, counted from 1.
PlatesOfPage = Callable[[int], Separations]


def most_pixels(spots: int) -> float:
    """Give the size of the largest plate that is made of a page with so many spot inks."""
    return min(_MOST_PIXELS, _MOST_IN_ALL_PLATES / (len(PROCESS) + spots))


def differs(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Find where two plates differ by more than rounding."""
    return np.maximum(first, second) - np.minimum(first, second) > NOISE


def separate(
    data: bytes | Callable[[], bytes],
    name: str,
    dpi: float,
    page: int,
    limits: Limits,
    flags: Sequence[str] = (),
    fineness: int = 1,
    profile: bytes | None = None,
    window: Window | None = None,
) -> Separations:
    """Separate one page into plates.

    `data` is a PDF or PostScript file, and `page` counts from 1. A PDF may be given by a function that makes it, and
    Ghostscript then starts up while that runs.

    `fineness` antialiases, by rendering that many times as large. `profile` is the press's, which separates RGB and
    leaves CMYK alone.
    """
    with _separating(data, name, dpi, page, limits, flags, fineness, profile, window) as files:
        return _read(files, dpi, profile)


def plate_files(
    data: bytes, name: str, dpi: float, page: int, limits: Limits, profile: bytes | None
) -> AbstractContextManager[PlateFiles]:
    """Separate one page as `separate` does, but leave the plates on the disk. They last until the block ends."""
    return _separating(data, name, dpi, page, limits, (), 1, profile, None)


@contextmanager
def _separating(
    data: bytes | Callable[[], bytes],
    name: str,
    dpi: float,
    page: int,
    limits: Limits,
    flags: Sequence[str],
    fineness: int,
    profile: bytes | None,
    window: Window | None,
) -> Iterator[PlateFiles]:
    options = [f"-r{dpi * fineness}", f"-dDownScaleFactor={fineness}"]
    # In PostScript, every setpagedevice starts Ghostscript's count of pages afresh, so all of them are separated.
    if chosen := callable(data) or is_pdf(data):
        options += [f"-dFirstPage={page}", f"-dLastPage={page}"]
    options += flags
    if profile:
        options += ["--permit-file-read=press.icc", "-sOutputICCProfile=press.icc", "-sDefaultCMYKProfile=press.icc"]
    if window:
        width, height = (round((window[axis + 2] - window[axis]) * dpi * fineness / 72) for axis in (0, 1))
        shift = f"<< /BeginPage {{ pop {-window[0]:f} {-window[1]:f} translate }} >> setpagedevice"
        options += [f"-g{width}x{height}", "-dFIXEDMEDIA", "-c", shift, "-f"]
    with _separated(data, name, options, limits, profile) as files_of:
        yield files_of(1 if chosen else page)


@contextmanager
def every_page(data: bytes, name: str, dpi: float, limits: Limits) -> Iterator[PlatesOfPage]:
    with _separated(data, name, [f"-r{dpi}"], limits, None) as files_of:
        yield lambda page: _read(files_of(page), dpi, None)


def _read(files: PlateFiles, dpi: float, profile: bytes | None) -> Separations:
    return Separations({ink: files.plate(ink) for ink in files.looks}, files.looks, dpi, profile=profile)


@contextmanager
def _separated(
    data: bytes | Callable[[], bytes], name: str, options: Sequence[str], limits: Limits, profile: bytes | None
) -> Iterator[Callable[[int], PlateFiles]]:
    def files_of(page: int) -> PlateFiles:
        found = {ink_of_plate_file(file): file for file in folder.glob(f"p{page}(*).tif")}
        if "Black" not in found:
            raise InputError(f"Ghostscript made no plates of a page of {name}")
        return PlateFiles(found, _looks(found, printed, name))

    with ghostscript.scratch_folder() as folder:
        job, later = folder / "job", data if callable(data) else None
        job.write_bytes(b"" if callable(data) else data)
        if profile:
            (folder / "press.icc").write_bytes(profile)
        arguments = [*_TO_PLATES, *options, *(["-c", _WARM_UP, "-f"] if later else []), "job"]
        printed = ghostscript.run(arguments, folder, name, limits, lambda: later and job.write_bytes(later()))
        if _TOO_MANY_SPOTS in printed:
            raise TooManySpots(
                f"a page of {name} has more than {MOST_SPOTS} spot inks, which Ghostscript cannot separate"
            )
        yield files_of


def _looks(inks: Collection[str], printed: str, name: str) -> dict[str, tuple[float, ...]]:
    spots = {ink: tuple(int(value) / _FULL_TINT for value in cmyk) for ink, *cmyk in _SPOT.findall(printed)}
    if len(set(map(str.lower, spots))) == len(inks) - len(PROCESS) < len(spots) and sys.platform != "linux":
        raise InputError(f"{name} has inks whose names differ only in case, which share a plate here; use --alias")
    stated = {_letters(ink): look for ink, look in spots.items()}
    return PROCESS_LOOKS | {
        ink: stated.get(_letters(ink), (0, 0, 0, 0.6)) for ink in sorted(inks) if ink not in PROCESS
    }


def ink_of_plate_file(file: PurePath) -> str:
    """Read an ink's name from the name of its plate's file.

    Ghostscript names a plate job(ink).tif, with %XX for any byte that a file's name may not have.
    """
    return decode_name(unquote_to_bytes(os.fsencode(file.stem.partition("(")[2].removesuffix(")"))))


def _letters(ink: str) -> str:
    """Reduce a name to what is the same in every form that Ghostscript prints it in."""
    return re.sub(r"%[0-9A-Fa-f]{2}|[^A-Za-z0-9]", "", ink)
