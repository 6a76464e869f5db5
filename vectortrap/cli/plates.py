"""The command `plates`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

import vectortrap
from vectortrap.cli import common
from vectortrap.cli.lines import as_text, counted
from vectortrap.errors import OptionError

if TYPE_CHECKING:
    from vectortrap.films.film import PlateSet


@click.command()
@click.argument("source", metavar="JOB")
@click.option("-o", "--output", "folder", metavar="FOLDER", required=True, help="Where the files go.")
@click.option("--pages", metavar="1-3,7", help="Separate only these pages.")
@click.option("--dpi", type=int, metavar="N", help="The resolution: 600, or more if the screen needs it.")
@click.option("--lpi", type=float, metavar="N", help="Screen the tints at this ruling, and write one-bit files.")
@click.option("--angle", "angles", metavar="[INK=]DEGREES", multiple=True, help="Of all the screens, or of one ink's.")
@click.option("--format", type=click.Choice(["tiff", "pdf"], case_sensitive=False), default="tiff", show_default=True)
@click.option("--mirror", is_flag=True, help="Make the films wrong-reading.")
@click.option("--negative", is_flag=True, help="Make the ink clear, and the rest black.")
@click.option("--marks", is_flag=True, help="Add register marks and the ink's name, in a margin.")
@common.profile_option
@common.encryption_options
@common.limit_options()
def plates(source: str, folder: str, angles: tuple[str, ...], **options: Any) -> None:
    """Write a file for each ink that prints, as Ghostscript separates the job. Trap it first."""
    if folder == "-":
        raise OptionError("the plates are several files, so -o needs a folder")
    by_ink = dict(map(_angle, angles))
    options |= {"angle": by_ink.pop("", None), "angles": by_ink, "limits": common.take_limits(options)}
    with common.progress_bar(source) as progress:
        result = vectortrap.plates(common.source_of(source), folder, progress=progress.count, **options)
    common.say(_summary(result, source, folder), to_stderr=False)


def _angle(text: str) -> tuple[str, float]:
    ink, _, degrees = text.rpartition("=")
    try:
        return ink.strip(), float(degrees.replace(",", "."))
    except ValueError:
        raise OptionError(f"--angle takes degrees, as in 22.5 or Black=45, not {text}") from None


def _summary(result: PlateSet, source: str, folder: str) -> str:
    lines = [f"{source} -> {folder}: {counted(len(result.plates), 'plate')} at {result.dpi} dpi"]
    width = max(len(plate.path.name) for plate in result.plates)
    for plate in result.plates:
        screen = "" if plate.angle is None else f", screened at {plate.angle:g} degrees"
        share = f"{plate.coverage:.1%}" if plate.coverage >= 0.001 else "under 0.1%"
        lines.append(f"  {plate.path.name:<{width}}  covers {share} of the page{screen}")
    return as_text([*lines, *(f"Warning: {warning}" for warning in result.warnings)])
