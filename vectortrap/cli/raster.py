"""The command `raster`."""

from __future__ import annotations

import io
import logging
from contextlib import ExitStack
from pathlib import Path

import click

from psparams import InkDetails, Setup
from psparams.assignments import with_typed_inks
from vectortrap.cli import common
from vectortrap.errors import InputError, OptionError, OutputError, cause, one_line
from vectortrap.run.files import ORIGINAL_MARK, keep_original, read_input, whole_output
from vectortrap.run.kinds import JobKind

_TIFF = (".tif", ".tiff")
#: The pixel trappers know only densities. An opaque ink counts as darker than any other, so that they go under it.
_OPAQUE_DENSITY = 4.0


def _densities(inks: list[str], stated: Setup, warnings: list[str]) -> dict[str, float | None]:
    from vectortrap.ink.inks import PROCESS, type_named
    from vectortrap.ink.names import by_ink
    from vectortrap.rules.page.ink_doubts import missing, not_in_job

    warnings += [not_in_job(name, inks) for name in missing(list(stated.inks), inks)]
    densities: dict[str, float | None] = {}
    for ink in inks:
        own = by_ink(stated.inks, ink) or InkDetails()
        kind = own.colorant_type or ("Normal" if ink in PROCESS else type_named(ink))
        if kind not in ("Normal", "Opaque"):
            densities[ink] = None
            warnings += [] if own.colorant_type else [f"{ink} is taken to be {kind} by its name, and is not trapped"]
        elif kind == "Opaque" or own.neutral_density:
            densities[ink] = _OPAQUE_DENSITY if kind == "Opaque" else own.neutral_density
    return densities


def _plate_targets(sources: list[str], output: str) -> list[str]:
    if "-" in (*sources, output) or output.lower().endswith(_TIFF):
        raise OptionError("a set of plates is read by name and written to a folder: give -o DIR")
    try:
        Path(output).mkdir(parents=True, exist_ok=True)
    except OSError as fault:
        raise OutputError(f"the folder {output} cannot be made: {cause(fault)}") from None
    return [str(Path(output, Path(source).name)) for source in sources]


def _files_among(sources: tuple[str, ...]) -> list[str]:
    if len(sources) > 1 or not Path(sources[0]).is_dir():
        return list(sources)
    images = (file for file in Path(sources[0]).glob("[!.]*") if file.suffix.lower() in _TIFF)
    files = sorted(str(file) for file in images if not file.stem.endswith(ORIGINAL_MARK))
    if len(files) < 2:
        raise InputError(f"{sources[0]} does not hold a set of TIFF plates")
    return files


@click.command()
@click.argument("sources", metavar="IN.tif...", nargs=-1, required=True)
@common.output_option("OUT", "A file, or a folder for plates.", required=True)
@click.option("--algorithm", default="hybrid", metavar="NAME", help="hybrid, reference, lut3, lut5, joint or a plugin.")
@common.ink_option
def raster(sources: tuple[str, ...], output: str, algorithm: str, inks: tuple[str, ...]) -> None:
    """Trap the pixels of a CMYK TIFF with any spot channels, or of one page's plates, each in a file of its own."""
    from raster_bridge import RasterError, algorithms
    from raster_bridge.tiff import trap_files

    logging.getLogger("tifffile").setLevel(logging.CRITICAL)
    if algorithm not in algorithms():
        raise OptionError(f"there is no algorithm {algorithm}; choose from {', '.join(algorithms())}")
    stated, files, name = with_typed_inks(Setup(), inks), _files_among(sources), ", ".join(sources)
    targets = _plate_targets(files, output) if len(files) > 1 else [output]
    origins = [read_input(common.source_of(file)) if file == "-" else Path(file) for file in files]
    images = [io.BytesIO(origin) if isinstance(origin, bytes) else str(origin) for origin in origins]
    warnings: list[str] = []
    with ExitStack() as outputs:
        written = [outputs.enter_context(whole_output(common.target_of(target), JobKind.TIFF)) for target in targets]
        try:
            more = trap_files(images, written, algorithm, lambda names: _densities(names, stated, warnings))
        except RasterError as fault:
            raise InputError(f"{name}: {fault}" if len(files) == 1 else str(fault)) from None
        for origin, target in zip(origins, targets, strict=True):
            warnings += keep_original(origin, common.target_of(target))
    for line in (f"{name} -> {output}: trapped by {algorithm}", *(f"Warning: {each}" for each in (*warnings, *more))):
        common.say(one_line(line), to_stderr=output == "-")
