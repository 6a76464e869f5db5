"""The functions that programs call."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from vectortrap.errors import OptionError
from vectortrap.limits import USUAL_PRESS_UNITS, Limits
from vectortrap.model.trap_shapes import TrapShape, shapes_of
from vectortrap.options import (
    Options,
    Pages,
    Params,
    Source,
    Target,
    display_name,
    library_from,
    page_indices,
    preparation_from,
    press_from,
    rip_from,
    setup_from,
)
from vectortrap.report import Report, Untrapped
from vectortrap.rules.stated.hook import PairHook
from vectortrap.run import pipeline
from vectortrap.run.files import read_input

if TYPE_CHECKING:
    from vectortrap.films.film import PlateSet
    from vectortrap.preflighting.findings import Preflight


def trap(
    source: Source,
    target: Target,
    params: Params = None,
    *,
    pages: Pages = None,
    profile: str | os.PathLike[str] | None = None,
    ramps: str | os.PathLike[str] | None = None,
    convert_rgb: bool = False,
    remove_transfer: bool = False,
    password: str | None = None,
    force: bool = False,
    verify: bool = False,
    write_as: str = "layer",
    ignore_job_params: bool = False,
    on_pair: PairHook | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    limits: Limits | None = None,
    progress: Callable[[int, int], None] | None = None,
    aliases: Mapping[str, str] | None = None,
    page_progress: Callable[[int, float], None] | None = None,
    rip: str = "standard",
    repair: bool = False,
    flatten_annotations: bool = False,
    overprint_finishing: bool = False,
    hide_layers: Sequence[str] = (),
    remove_encryption: bool = False,
    to_process: Sequence[str] = (),
    clean_dots: bool = False,
    prepare: bool = False,
    ink_library: str | os.PathLike[str] | None = None,
) -> Report:
    """Trap a PDF, PostScript or EPS file. The output is written whole or not at all.

    Args:
        source: A path, the file's bytes, or a binary file to read.
        target: A path, or a binary file to write. It gets a PDF, unless its name ends in .ps or .eps.
        params: A parameter file's path, a dictionary by PostScript key, or a `psparams` set-up or parameter set.
        pages: The pages to trap, from 1: a list, or text such as "1-3,7". Earlier traps on other pages stay.
        profile: The path of the CMYK ICC profile with which the RIP separates RGB.
        ramps: The path of the shop's own ramps, which separate RGB in place of a profile.
        convert_rgb: Rewrite RGB, Lab and tagged colours as plain CMYK first. `untrap` does not undo this.
        remove_transfer: Take transfer functions out of the file first. `untrap` does not undo this.
        password: Opens an encrypted PDF. The output has the same passwords and permissions.
        force: Trap a file even though another tool has marked it as trapped.
        verify: Separate the result with Ghostscript, and raise DamageError if the traps harm the plates.
        write_as: "layer" adds the traps to each page's content; "trapnet" stores them in an annotation;
            "separations" is like "layer" but paints one ink at a time, which survives conversion to PostScript.
        ignore_job_params: Disregard a PostScript job's own parameters and zones.
        on_pair: Called with a `Meeting` for every two inked colours that touch, perhaps more than once. It returns
            the meeting with other widths, or None to leave the rules' decision.
        jobs: How many processes to use. The output is the same for any number.
        executor: Spreads the pages over its workers, in place of `jobs`.
        limits: Bounds on what the file may cost.
        progress: Called with the number of pages done and the number to do. Whatever it raises stops the run, and
            comes out of this function unchanged.
        aliases: Spot inks to merge first, each with the ink that it becomes. `untrap` undoes this in a PDF.
        page_progress: Called like `progress`, with the number of the page in hand and how much of it is done, from 0
            to 1. It is not called with an `executor`.
        rip: "standard" traps for any RIP that follows ISO 32000. "ghostscript" also leaves alone what the installed
            Ghostscript prints in another way, and "ghostscript-10.00" does so for that release.
        repair: Verify, take the traps out where they harm the plates, report those places, and write the job.
        flatten_annotations: Make form fields and other annotations that print part of their pages first, so that they
            are trapped. `untrap` does not undo this.
        overprint_finishing: Make die lines, varnishes and other finishing inks overprint first. `untrap` does not undo
            this.
        hide_layers: The names of layers to switch off first. `untrap` does not undo this.
        remove_encryption: Write the output without the input's passwords and permissions.
        to_process: The names of spot inks to turn into process colour first. `untrap` does not undo this.
        clean_dots: Take out the tints that are under MinimumDot first. `untrap` does not undo this.
        prepare: Convert RGB, overprint the finishing, flatten annotations, and hide the layers that say they do not
            print. The report's `prepared` says which of those changed the job.
        ink_library: The path of the shop's ink library.

    Returns:
        What was trapped, and what was left alone and why.

    Raises:
        TrapError: Its class says what went wrong.

    Example:
        report = vectortrap.trap("job.pdf", "trapped.pdf", {"TrapWidth": 0.3})
        for place in report.untrapped:
            print(place.page, place.box, place.reason)
    """
    setup, advice = setup_from(params)
    steps = preparation_from(
        convert_rgb=convert_rgb,
        remove_transfer=remove_transfer,
        flatten_annotations=flatten_annotations,
        overprint_finishing=overprint_finishing,
        hide_layers=hide_layers,
        aliases=aliases,
        to_process=to_process,
        clean_dots=clean_dots,
        prepare=prepare,
    )
    shops, about_library = library_from(ink_library)
    options = Options(
        setup,
        press_from(profile, ramps),
        limits or Limits(),
        target_name=display_name(target),
        pages=pages,
        asked=steps,
        ink_library=shops,
        password=password,
        force=force,
        verify=verify or repair,
        write_as=write_as,
        ignore_job_params=ignore_job_params,
        on_pair=on_pair,
        jobs=jobs,
        executor=executor,
        advice=[*advice, *about_library],
        rip=rip_from(rip),
        repair=repair,
        remove_encryption=remove_encryption,
    )
    return pipeline.trap_file(source, target, options, progress, page_progress)


def preflight(
    source: Source,
    params: Params = None,
    *,
    pages: Pages = None,
    comments: Target | None = None,
    press_units: int = USUAL_PRESS_UNITS,
    profile: str | os.PathLike[str] | None = None,
    ramps: str | os.PathLike[str] | None = None,
    convert_rgb: bool = False,
    remove_transfer: bool = False,
    flatten_annotations: bool = False,
    overprint_finishing: bool = False,
    hide_layers: Sequence[str] = (),
    aliases: Mapping[str, str] | None = None,
    password: str | None = None,
    ignore_job_params: bool = False,
    jobs: int = 1,
    limits: Limits | None = None,
    remove_encryption: bool = False,
    to_process: Sequence[str] = (),
    clean_dots: bool = False,
    prepare: bool = False,
    ink_library: str | os.PathLike[str] | None = None,
) -> Preflight:
    """Find what no trap can cure on the press that the parameters describe. A PDF needs no Ghostscript.

    The other arguments are those of `trap`. The job is checked as they would leave it, but is not changed.

    Args:
        source: A path, the file's bytes, or a binary file to read.
        params: A parameter file's path, a dictionary by PostScript key, or a `psparams` set-up or parameter set.
        comments: A path, or a binary file to write. It gets a copy of the job with each finding as a comment.
        press_units: How many inks the press can print.

    Returns:
        The findings in groups, worst first, and all that could not be checked.

    Raises:
        TrapError: Its class says what went wrong.

    Example:
        for each in vectortrap.preflight("job.pdf", psparams.preset("flexo")).findings:
            print(each.page, each.box, each.description, each.cure)
    """
    if not isinstance(press_units, int) or press_units < 1:
        raise OptionError(f"press_units is a whole number from 1, not {press_units!r}")
    setup, advice = setup_from(params)
    steps = preparation_from(
        convert_rgb=convert_rgb,
        remove_transfer=remove_transfer,
        flatten_annotations=flatten_annotations,
        overprint_finishing=overprint_finishing,
        hide_layers=hide_layers,
        aliases=aliases,
        to_process=to_process,
        clean_dots=clean_dots,
        prepare=prepare,
    )
    shops, about_library = library_from(ink_library)
    options = Options(
        setup,
        press_from(profile, ramps),
        limits or Limits(),
        pages=pages,
        asked=steps,
        ink_library=shops,
        password=password,
        force=True,
        ignore_job_params=ignore_job_params,
        jobs=jobs,
        advice=[*advice, *about_library],
        remove_encryption=remove_encryption,
    )
    return pipeline.preflight_file(source, options, press_units, comments)


def plates(
    source: Source,
    folder: str | os.PathLike[str],
    *,
    pages: Pages = None,
    dpi: int | None = None,
    lpi: float | None = None,
    angle: float | None = None,
    angles: Mapping[str, float] | None = None,
    format: str = "tiff",
    mirror: bool = False,
    negative: bool = False,
    marks: bool = False,
    profile: str | os.PathLike[str] | None = None,
    password: str | None = None,
    remove_encryption: bool = False,
    limits: Limits | None = None,
    progress: Callable[[float, int], None] | None = None,
) -> PlateSet:
    """Write a file for each ink that prints, as Ghostscript separates it. All of them are written, or none.

    Args:
        source: A path, the file's bytes, or a binary file to read.
        folder: It is made if need be. Each file is named by its ink, and in a job of several pages by its page too.
        pages: The pages to separate, from 1: a list, or text such as "1-3,7".
        dpi: The resolution. It is 600, or more where a fine screen needs that.
        lpi: Screen the tints with so many lines to the inch, which makes one-bit files. Without it they are grey.
        angle: One screen angle for all inks, in degrees, in place of the usual ones.
        angles: The screen angles of single inks.
        format: "tiff" or "pdf".
        mirror: Make the films wrong-reading.
        negative: Make the ink clear and the rest black.
        marks: Add a margin with register marks and the ink's name.
        profile: The path of the CMYK ICC profile that separates RGB.
        password: Opens an encrypted PDF.
        remove_encryption: Allow PDF films of an encrypted job. No film is encrypted.
        limits: Bounds on what the file may cost.
        progress: Called with the number of pages done, which may be a fraction, and the number to do.

    Returns:
        The files, and warnings.

    Raises:
        TrapError: Its class says what went wrong.

    Example:
        for plate in vectortrap.plates("trapped.pdf", "films", lpi=45, marks=True).plates:
            print(plate.ink, plate.path)
    """
    from vectortrap.films.film import FilmOptions
    from vectortrap.films.job import make_films
    from vectortrap.run.sheets import is_encrypted, open_sheets

    options = FilmOptions(dpi, lpi, dict(angles or {}), angle, format, mirror, negative, marks)
    name, press = display_name(source), press_from(profile, None)
    sheets = open_sheets(read_input(source), name, password, limits or Limits(), press)
    is_exposed = is_encrypted(sheets) and not remove_encryption
    if is_exposed and format == "pdf":
        raise OptionError(f"{name} is encrypted, and its films would not be; add --remove-encryption")
    numbers = [index + 1 for index in page_indices(pages, len(sheets.pages))]
    result = make_films(sheets, numbers, Path(folder), options, lambda done: progress and progress(done, len(numbers)))
    if is_exposed:
        result.warnings.append("the plates are not encrypted, although the job is")
    return result


def untrap(source: Source, target: Target, *, password: str | None = None, remove_encryption: bool = False) -> int:
    """Remove the traps that vectortrap added. The loss of a signature or of encryption is told by a `UserWarning`.

    Args:
        source: A path, the file's bytes, or a binary file to read.
        target: A path, or a binary file to write. It gets the same kind of file as the source.
        password: Opens an encrypted PDF. The output has the same passwords and permissions.
        remove_encryption: Write the output without them.

    Returns:
        The number of pages that had traps; for PostScript, 1 or 0.
    """
    pages, losses = pipeline.untrap_file(source, target, password, remove_encryption)
    for loss in losses:
        warnings.warn(loss, stacklevel=2)
    return pages


@dataclass(frozen=True)
class PageShapes:
    """`traps` are in painting order."""

    traps: list[TrapShape]
    untrapped: list[Untrapped]


def page_traps(
    source: Source,
    page: int = 1,
    params: Params = None,
    *,
    profile: str | os.PathLike[str] | None = None,
    ramps: str | os.PathLike[str] | None = None,
    password: str | None = None,
    on_pair: PairHook | None = None,
    limits: Limits | None = None,
    rip: str = "standard",
) -> PageShapes:
    """The traps that `trap` would add to one page, as Shapely geometry. Nothing is written.

    Args:
        source: A path, the file's bytes, or a binary file to read.
        page: The page, from 1.
        params: A parameter file's path, a dictionary by PostScript key, or a `psparams` set-up or parameter set.
        profile: The path of the CMYK ICC profile with which the RIP separates RGB.
        ramps: The path of the shop's own ramps, which separate RGB in place of a profile.
        password: Opens an encrypted PDF.
        on_pair: Decides on pairs of colours, as it does for `trap`.
        limits: Bounds on what the file may cost.
        rip: The RIP that will make the plates, as for `trap`.

    Example:
        area = sum(shape.geometry.area for shape in vectortrap.page_traps("job.pdf").traps)
    """
    setup, press = setup_from(params)[0], press_from(profile, ramps)
    options = Options(setup, press, limits or Limits(), pages=[page], password=password, force=True, on_pair=on_pair)
    result = pipeline.traps_of_page(source, replace(options, rip=rip_from(rip)))
    return PageShapes(list(shapes_of(result)), [Untrapped(page, each.box, each.reason) for each in result.skipped])
