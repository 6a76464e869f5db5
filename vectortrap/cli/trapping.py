"""The commands `trap`, `untrap` and `watch`."""

from __future__ import annotations

import io
import json
import os
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import vectortrap
from psparams.layers import Layers
from vectortrap.cli import common
from vectortrap.cli.lines import counted
from vectortrap.cli.summary import summary
from vectortrap.errors import OptionError, OutputError, TrapError, one_line
from vectortrap.run.files import whole_output
from vectortrap.workflow.gate import Gate

if TYPE_CHECKING:
    from vectortrap.report import Report
    from vectortrap.workflow.tickets import Routine

trap_options = common.together(
    common.parameter_options,
    common.preparation_options,
    common.profile_option,
    common.ramps_option,
    common.rip_option,
    click.option(
        "--as",
        "write_as",
        type=click.Choice(["layer", "trapnet", "separations"]),
        default="layer",
        help="How traps are stored.",
    ),
    common.encryption_options,
    click.option("--force", is_flag=True, help="Trap a file that another tool has marked as trapped."),
    click.option("--verify", is_flag=True, help="Separate the result with Ghostscript; write nothing if it is harmed."),
    click.option("--repair", is_flag=True, help="Verify, take out the traps that do harm, and write the job."),
    click.option(
        "--require-protected",
        type=click.FloatRange(0, 100),
        default=0,
        metavar="PERCENT",
        help="Fail a job in which less than this share of the edges has a full trap.",
    ),
    common.job_params_option,
    common.jobs_option,
    common.limit_options(),
)


def _settle(options: dict[str, Any]) -> tuple[Layers, list[str]]:
    """Turn the options into arguments of `vectortrap.trap`, but for the parameters and their warnings."""
    from vectortrap.options import library_from, press_from, rip_from
    from vectortrap.run.processes import available_cores

    press_from(options["profile"], options["ramps"])
    rip_from(options["rip"])
    library_from(options["ink_library"])
    options["limits"] = common.take_limits(options)
    options["jobs"] = options["jobs"] or available_cores()
    return common.take_layers(options)


def _take_gate(options: dict[str, Any]) -> Gate:
    return Gate(options.pop("strict"), options.pop("require_protected"))


def _exit_code(report: Report, gate: Gate) -> int:
    for objection in gate.lacking_protection(report):  # the summary has named what is left untrapped
        common.say(one_line(f"vectortrap: {report.source}: {objection}"), to_stderr=True)
    return 1 if gate.objections(report) else 0


@click.command(epilog=common.PARAMETER_HELP)
@click.argument("sources", metavar="IN...", nargs=-1, required=True)
@common.output_option("OUT", "A .pdf, .ps or .eps file, -, or a folder.", required=True)
@click.option("--pages", metavar="1-3,7", help="Trap only these pages.")
@click.option("--report", type=common.output_name, metavar="FILE.json", help="Write the full report.")
@click.option("--strict", is_flag=True, help="Exit 1 if anything is left untrapped.")
@click.option("--scheduler", metavar="ADDRESS", help="Spread the pages over this Dask cluster.")
@trap_options
def trap(sources: tuple[str, ...], output: str, report: str | None, scheduler: str | None, **options: Any) -> int:
    """Add traps to PDF, PostScript or EPS files. IN is a file, - for standard input, or a folder.

    The options that change the artwork keep the original, since untrap undoes only --alias among them.
    """
    settings = options["params"], options["profile"], options["ramps"], options["ink_library"]
    common.refuse_overwriting(report, *sources, output, *settings)
    common.refuse_overwriting(output, *settings)
    if ("-" in (report, output) and report == output) or (options["params"] == "-" and "-" in sources):
        raise OptionError("standard input and standard output can each be used only once")
    gate = _take_gate(options)
    layers, advice = _settle(options)
    many = len(sources) > 1 or os.path.isdir(sources[0]) or os.path.isdir(output) or output.endswith(("/", os.sep))
    options["params"] = (common.change_where_present(layers, options) if many else layers).setup()
    with ExitStack() as scope:
        file = scope.enter_context(whole_output(common.target_of(report))) if report else None
        if scheduler:
            from vectortrap.workflow.cluster import cluster

            options["executor"] = scope.enter_context(cluster(scheduler, common.say))
        code, record = (_trap_many if many else _trap_one)(sources, output, gate, "-" in (output, report), options)
        for each in record.get("files", [record]):
            each.get("warnings", [])[:0] = advice
        if file:
            file.write(json.dumps(record, indent=2).encode() + b"\n")
    return code


def _trap_one(
    sources: tuple[str, ...], output: str, gate: Gate, piped: bool, options: dict[str, Any]
) -> tuple[int, Any]:
    with common.progress_bar(sources[0]) as progress:
        source, held = common.source_of(sources[0]), io.BytesIO()
        target = held if output == "-" else output
        report = vectortrap.trap(source, target, progress=progress.count, page_progress=progress.within, **options)
    if output == "-":
        try:
            with whole_output(common.target_of(output)) as file:
                file.write(held.getbuffer())
        except OutputError as fault:  # the reader has gone, and the report is all that is left of the work
            common.say(f"vectortrap: {fault}")
            return fault.exit_code, report.as_dict() | {"exit_code": fault.exit_code, "error": str(fault)}
    common.say(summary(report), to_stderr=piped)
    return _exit_code(report, gate), report.as_dict()


def _trap_many(
    sources: tuple[str, ...], output: str, gate: Gate, piped: bool, options: dict[str, Any]
) -> tuple[int, Any]:
    from vectortrap.report import REPORT_VERSION
    from vectortrap.workflow.batch import JOB_SUFFIXES, jobs_among, trap_many

    if "-" in (*sources, output) or (output.lower().endswith(JOB_SUFFIXES) and not os.path.isdir(output)):
        raise OptionError("several files are read by name and written to a folder: give -o DIR")
    files, others = jobs_among(sources)
    with common.progress_bar("files") as progress:
        outcomes = {}
        for file, outcome in trap_many(files, Path(output), **options):
            outcomes[file] = outcome
            progress.count(len(outcomes), len(files))
    records: list[dict[str, Any]] = []
    for file in files:
        if isinstance(outcome := outcomes[file], TrapError):
            common.say(one_line(f"{file} failed: {' '.join(str(outcome).split())}"))
            records.append({"source": str(file), "exit_code": outcome.exit_code, "error": str(outcome)})
        else:
            common.say(summary(outcome, brief=len(files) > 1), to_stderr=piped)
            records.append(outcome.as_dict() | {"exit_code": _exit_code(outcome, gate)})
    failed = sum("error" in record for record in records)
    passed_over = f"; passed over: {', '.join(one_line(path.name) for path in others)}" if others else ""
    common.say(
        f"{len(files) - failed} of {counted(len(files), 'file')} trapped, {failed} failed{passed_over}", to_stderr=piped
    )
    return max(record["exit_code"] for record in records), {"version": REPORT_VERSION, "files": records}


@click.command()
@click.argument("source", metavar="IN")
@common.output_option("OUT", "The file without traps.", required=True)
@common.encryption_options
def untrap(source: str, output: str, password: str | None, remove_encryption: bool) -> None:
    """Remove the traps that vectortrap added."""
    from vectortrap.run.pipeline import untrap_file

    pages, warnings = untrap_file(common.source_of(source), common.target_of(output), password, remove_encryption)
    done = f"{source} -> {output}: traps removed from {counted(pages, 'page')}"
    for line in (done, *(f"Warning: {warning}" for warning in warnings)):
        common.say(one_line(line), to_stderr=output == "-")


@click.command(epilog=common.PARAMETER_HELP)
@click.argument("inbox", metavar="IN", type=click.Path(path_type=Path))
@click.argument("outbox", metavar="OUT", type=click.Path(path_type=Path))
@click.option(
    "--interval", type=click.FloatRange(0.01, 3600), default=1, show_default=True, help="Seconds between looks."
)
@click.option(
    "--settle", type=click.FloatRange(0, 3600), default=3, show_default=True, help="Seconds that a file must rest."
)
@click.option("--once", is_flag=True, help="Stop when the folder is empty; exit 1 if a job failed.")
@click.option("--strict", is_flag=True, help="Count a job with anything left untrapped as failed.")
@trap_options
def watch(inbox: Path, outbox: Path, interval: float, settle: float, once: bool, **options: Any) -> int:
    """Trap every job that arrives in the folder IN, and publish it in OUT."""
    from vectortrap.workflow.hot_folder import HotFolder

    folder = HotFolder(inbox, outbox, folder_routine(options), common.say)
    return int(folder.watch(interval, settle, once) > 0)


def folder_routine(options: dict[str, Any]) -> Routine:
    """Turn a command's options into what a hot folder does with every job."""
    from vectortrap.workflow.tickets import Routine

    gate = _take_gate(options)
    layers, advice = _settle(options)
    return Routine(common.change_where_present(layers, options), advice, options, gate)
