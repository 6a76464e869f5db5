"""The commands for the press room."""

from __future__ import annotations

import json
import os
from contextlib import nullcontext
from typing import Any

import click

import psparams
from psparams import KEYS
from psparams.assignments import typed_value
from psparams.text import decode_file
from vectortrap.cli import common
from vectortrap.cli.findings import measurement_summary, proof_summary
from vectortrap.errors import DependencyError, OptionError, one_line
from vectortrap.options import option_file, page_indices, press_from
from vectortrap.run.files import read_input, whole_output

_LONGEST_SLIP = 20


def _suffix(output: str, allowed: tuple[str, ...]) -> str:
    suffix = allowed[0] if output == "-" else os.path.splitext(output)[1].lower()
    if suffix not in allowed:
        raise OptionError(f"{output} must end in {', '.join(allowed[:-1])} or {allowed[-1]}")
    return suffix


def _style(key: str) -> click.Choice[str]:
    return click.Choice(KEYS[key].choices, case_sensitive=False)


@click.command()
@click.option("--join", type=_style("TrapJoinStyle"), metavar="Miter|Round|Bevel", help="Draw this join style.")
@click.option("--end", type=_style("TrapEndStyle"), metavar="Miter|Overlap", help="Draw this end style.")
@click.option("--angle", type=float, default=90, metavar="DEG", help="Between the two edges: 5 to 175; 90 by default.")
@common.parameter_options
@common.output_option("FILE", "An .svg, .pdf or .png file.", required=True)
def diagram(join: str | None, end: str | None, angle: float, output: str, **options: Any) -> None:
    """Draw a join or an end style; with none named, all of them."""
    from vectortrap.diagrams import diagram, figure

    write = figure.WRITERS[_suffix(output, tuple(figure.WRITERS))]
    if not 5 <= angle <= 175:
        raise OptionError(f"the angle is 5 to 175 degrees, not {angle:g}")
    params = common.take_setup(options).params
    joins = [join or params.trap_join_style] if join or (not end and "TrapJoinStyle" in params.stated) else []
    ends = [end or params.trap_end_style] if end or (not join and "TrapEndStyle" in params.stated) else []
    if not joins and not ends:
        joins, ends = list(diagram.JOINS), list(diagram.ENDS)
    with whole_output(common.target_of(output)) as file:
        file.write(write(diagram.diagram(joins, ends, angle, params)))


def _width(option: str, typed: str | None) -> float | None:
    width = None if typed is None else typed_value(KEYS["TrapWidth"], typed)
    if typed is not None and not (isinstance(width, float) and 0 < width <= _LONGEST_SLIP):
        raise OptionError(f"{option} is a width above 0 and up to {_LONGEST_SLIP} pt")
    return width


def _offsets(name: str | None) -> dict[str, list[float]] | None:
    if name is None:
        return None
    try:
        given = json.loads(decode_file(option_file(name, "measurement")))["offsets_pt"]
        offsets = {ink: [float(offset[0]), float(offset[1])] for ink, offset in given.items() if offset}
        if not offsets or not all(abs(value) <= _LONGEST_SLIP for offset in offsets.values() for value in offset):
            raise ValueError
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise OptionError(f"{name} has no usable offsets_pt; it is what measure --json prints") from None
    return offsets


@click.command()
@click.argument("original")
@click.argument("trapped", required=False)
@common.output_option("FILE", "An .html or .png proof.")
@click.option("--json", "as_json", is_flag=True, help="Print the figures as JSON.")
@click.option("--slip", metavar="WIDTH", help="How far each plate slips: pt, mm or in. By default, as the traps allow.")
@click.option("--offsets", metavar="FILE.json", help="Slip the plates just as `measure --json` found them.")
@click.option("--pages", metavar="1-3,7", help="Judge only these pages.")
@click.option("--dpi", type=click.IntRange(72, 4800), default=600, show_default=True, help="Of the plates.")
@click.option("--strict", is_flag=True, help="Exit 1 if gaps remain, or the traps do damage.")
@click.option("--widest", metavar="WIDTH", help="The widest trap, if another tool made them; 4.8 by default.")
@click.option("--profile", metavar="FILE.icc", help="The CMYK profile that the job was trapped for.")
@common.password_option
@common.limit_options()
def proof(original: str, trapped: str | None, output: str | None, as_json: bool, strict: bool, **options: Any) -> int:
    """Show the gaps before and after trapping, and any damage. With one file: does it need trapping?"""
    from vectortrap.proof import judging, page, picture
    from vectortrap.proof.subject import subject_of
    from vectortrap.run.sheets import is_encrypted, open_sheets, press_warnings

    is_html = bool(output) and _suffix(output or "", (".html", ".htm", ".png")) != ".png"
    common.refuse_overwriting(output, original, trapped)
    if as_json and output == "-":
        raise OptionError("--json needs standard output to itself")
    slip, widest, limits = (
        _width("--slip", options["slip"]),
        _width("--widest", options["widest"]),
        common.take_limits(options),
    )
    offsets, press = _offsets(options["offsets"]), press_from(options["profile"], None)
    files = [
        open_sheets(read_input(common.source_of(name)), name, options["password"], limits, press)
        for name in (original, trapped)
        if name
    ]
    subject = subject_of(files[0], files[1] if trapped else None)
    trial = judging.Trial(slip or min(judging.slip_for(subject.setup), _LONGEST_SLIP), offsets, options["dpi"], widest)
    html = page.HtmlProof(subject) if is_html else None
    pages = [index + 1 for index in page_indices(options["pages"], len(files[0].pages))]
    with whole_output(common.target_of(output)) if output else nullcontext() as file:
        result = judging.prove(subject, pages, trial, html.add if html else None)
        if file:
            file.write(html.finished(result) if html else picture.as_png(result))
    warnings = press_warnings(files[0], pages)
    if output and any(map(is_encrypted, files)):
        warnings.append(f"{output} is not encrypted, although the job is")
    for warning in warnings:
        common.say(one_line(f"Warning: {warning}"))
    if as_json:
        common.say(json.dumps(result.figures), to_stderr=False)
    else:
        common.say(proof_summary(result.figures), to_stderr=output == "-")
    return int(strict and (result.figures["gaps_remain"] or result.figures["damaged"]))


@click.command()
@click.argument("original")
@click.argument("scan")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@common.output_option("press.ps", "Save the suggested parameters: .ps, .json or .jdf.")
@click.option("--method", type=click.Choice(["correlation", "mse"]), default="correlation", show_default=True)
@click.option("--chart", metavar="SCAN", help="A scan of the printed `chart`, to calibrate the colours.")
@click.option("--page", type=click.IntRange(1), default=1, metavar="N", help="The page that was scanned; 1 by default.")
@click.option("--dpi", type=click.FloatRange(20, 10_000), metavar="N", help="Of an ORIGINAL that is an image.")
@common.password_option
@common.limit_options("max_image_megapixels", "max_ghostscript_seconds", "max_page_metres", "max_stream_mb")
def measure(original: str, scan: str, as_json: bool, output: str | None, chart: str | None, **options: Any) -> int:
    """Measure how far each plate is out, from a scan of the printed sheet."""
    try:
        from vectortrap.measure import sheet
    except ImportError:
        raise DependencyError('measure needs OpenCV: pip install ".[measure]" in the project folder') from None
    to, limits = _suffix(output or "-", (".ps", ".json", ".jdf"))[1:], common.take_limits(options)
    common.refuse_overwriting(output, original, scan, chart)
    scanned = sheet.read_scan(read_input(common.source_of(scan)), scan, limits)
    table = sheet.colour_table(sheet.read_scan(read_input(chart), chart, limits) if chart else None, chart or "")
    page = sheet.read_original(
        read_input(common.source_of(original)), original, options["page"], options["dpi"], options["password"], limits
    )
    figures = sheet.measure(page, scanned, table, options["method"])
    if output and figures["suggested_params"]:
        with whole_output(common.target_of(output)) as file:
            file.write(psparams.dumps(psparams.Setup().with_values(figures["suggested_params"]), to).encode())
    common.say(json.dumps(figures) if as_json else measurement_summary(figures), to_stderr=output == "-")
    if output and not figures["suggested_params"]:
        common.say(f"vectortrap: fewer than two inks could be measured, so {output} was not written")
        return 1
    return 0


@click.command()
@common.output_option("FILE.pdf", "The chart, for A4 or larger.", required=True)
def chart(output: str) -> None:
    """Write the 1000-patch chart that `measure --chart` reads back."""
    from vectortrap.measure.chart import chart_pdf

    with whole_output(common.target_of(output)) as file:
        file.write(chart_pdf())
