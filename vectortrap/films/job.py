"""A job to a folder of films. They are made aside, and moved into the folder once all of them are whole."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from vectortrap.errors import InputError, OptionError, OutputError, cause
from vectortrap.films import doubts
from vectortrap.films.files import file_name, write_pdf, write_tiff
from vectortrap.films.film import FORMATS, FilmOptions, Plate, PlateSet
from vectortrap.films.marks import with_marks
from vectortrap.films.screening import angles_for, has_tints, screened
from vectortrap.pdf.objects import check_page_size
from vectortrap.rips.ghostscript import leftovers
from vectortrap.rips.ghostscript.separations import PlateFiles, plate_files
from vectortrap.rules.page.ink_doubts import missing, not_in_job
from vectortrap.run.files import PARTIAL_SUFFIX
from vectortrap.run.kinds import JobKind, check_replaceable
from vectortrap.run.sheets import press_warnings
from vectortrap.verify.sheets import Sheets

#: Of a page's time, about this share goes on separating it.
_SEPARATING = 0.5
_MOST_NAMED = 5


def make_films(
    sheets: Sheets, pages: Sequence[int], folder: Path, options: FilmOptions, progress: Callable[[float], object]
) -> PlateSet:
    """`pages` count from 1. `progress` is told how many of them are done, with a part of one as a fraction."""
    for number in pages:
        _check_size(sheets, number, options.resolution)
    result = PlateSet([], options.resolution, [*doubts.about_job(sheets), *press_warnings(sheets, pages)])
    with _staging(folder) as stage:
        for done, number in enumerate(pages):
            progress(done)
            idle, warnings = doubts.about_page(sheets, number)
            result.warnings += warnings
            data, profile = sheets.postscript or sheets.printable(), sheets.pages[number - 1].profile
            with plate_files(data, sheets.name, options.resolution, number, sheets.limits, profile) as files:
                page = _Page(sheets, number, files, idle, options)
                for count, ink in enumerate(page.coverage):
                    progress(done + _SEPARATING + (1 - _SEPARATING) * count / len(page.coverage))
                    result.plates.append(page.written(ink, stage, folder, result.plates))
            if not page.coverage:
                result.warnings.append(f"page {number} prints nothing, and has no plates")
        if not result.plates:
            raise InputError(f"{sheets.name} prints nothing, so there are no plates to write")
        _publish(result.plates, stage, options)
    progress(len(pages))
    inks = [plate.ink for plate in result.plates]
    result.warnings += (f"--angle: {not_in_job(name, inks)}" for name in missing(list(options.angles), inks))
    result.warnings += _about_others(folder, result.plates, options)
    return result


def _check_size(sheets: Sheets, number: int, dpi: int) -> None:
    sheet = sheets.pages[number - 1]
    check_page_size(sheet.box, sheets.limits)
    megapixels = sheet.size[0] * sheet.size[1] * (dpi / 72) ** 2 / 1e6
    # A plate is held twice over while marks are added.
    sheets.limits.check("max_memory_mb", 2 * megapixels, f"a plate of page {number} at {dpi} dpi")


class _Page:
    """Only one plate is held in memory at a time."""

    def __init__(
        self, sheets: Sheets, number: int, files: PlateFiles, idle: Collection[str], options: FilmOptions
    ) -> None:
        self.sheets, self.number, self.files, self.options = sheets, number, files, options
        #: Of each ink that prints.
        self.coverage: dict[str, float] = {}
        tinted = []
        for ink in (ink for ink in files.looks if ink not in idle):
            plate = files.plate(ink)
            if plate.any():
                self.coverage[ink] = float(plate.sum(dtype=np.uint64)) / plate.size / 255
            if options.lpi and has_tints(plate):
                tinted.append(ink)
        self.angles = angles_for(tinted, options)

    def written(self, ink: str, stage: Path, folder: Path, earlier: Sequence[Plate]) -> Plate:
        options, dpi = self.options, self.options.resolution
        page = self.number if len(self.sheets.pages) > 1 else None
        name = file_name(ink, page, FORMATS[options.format], {plate.path.name.casefold() for plate in earlier})
        film, angle = self.files.plate(ink), self.angles.get(ink)
        label = ink if page is None else f"{ink}, page {page}"
        if options.lpi and angle is not None:
            film = screened(film, dpi / options.lpi, angle)
            label += f", {options.lpi:g} lpi at {angle:g}\N{DEGREE SIGN}"
        if options.marks:
            film = with_marks(film, dpi, "".join(filter(str.isprintable, label)))
        if options.negative:
            np.invert(film, out=film)
        write = write_pdf if options.format == "pdf" else write_tiff
        write(stage / name, film[:, ::-1] if options.mirror else film, ink, dpi, options.lpi is not None)
        return Plate(folder / name, ink, self.number, round(self.coverage[ink], 5), angle)


@contextmanager
def _staging(folder: Path) -> Iterator[Path]:
    if folder.exists() and not folder.is_dir():
        raise OptionError(f"{folder} is a file, and the plates need a folder")
    is_new = not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(PARTIAL_SUFFIX, ".vectortrap-", folder) as stage, leftovers.held(Path(stage)):
            yield Path(stage)
    except OSError as fault:
        raise OutputError(f"{folder} cannot be written: {cause(fault)}") from None
    finally:
        if is_new:
            with suppress(OSError):  # it goes only if it is still empty
                folder.rmdir()


def _publish(plates: Sequence[Plate], stage: Path, options: FilmOptions) -> None:
    for plate in plates:
        if plate.path.is_dir():
            raise OutputError(f"{plate.path} cannot be written: it is a folder")
        check_replaceable(plate.path, JobKind.TIFF if options.format == "tiff" else None)
    for plate in plates:
        os.replace(stage / plate.path.name, plate.path)


def _about_others(folder: Path, plates: Sequence[Plate], options: FilmOptions) -> list[str]:
    """A film of an earlier version of the job could be taken for one of these."""
    ours = {plate.path.name for plate in plates}
    others = sorted(path.name for path in folder.glob(f"*{FORMATS[options.format]}") if path.name not in ours)
    if not others:
        return []
    named = ", ".join(others[:_MOST_NAMED]) + (", and more" if len(others) > _MOST_NAMED else "")
    return [f"{folder} also holds files that are not of this run: {named}"]
