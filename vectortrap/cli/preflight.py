"""The command `preflight`."""

from __future__ import annotations

import json
from typing import Any

import click

import vectortrap
from vectortrap.cli import common
from vectortrap.cli.findings import preflight_summary
from vectortrap.limits import USUAL_PRESS_UNITS


@click.command(epilog=common.PARAMETER_HELP)
@click.argument("source", metavar="JOB")
@click.option("--json", "as_json", is_flag=True, help="Print the findings as JSON.")
@click.option("--all", "in_full", is_flag=True, help="List every finding, and not only the worst of each kind.")
@common.output_option("OUT.pdf", "Write a copy of the job with each finding as a comment.")
@click.option("--pages", metavar="1-3,7", help="Check only these pages.")
@click.option(
    "--press-units",
    type=click.IntRange(1),
    default=USUAL_PRESS_UNITS,
    show_default=True,
    metavar="N",
    help="How many inks the press can print.",
)
@common.parameter_options
@common.preparation_options
@common.profile_option
@common.ramps_option
@common.encryption_options
@common.job_params_option
@common.jobs_option
@common.limit_options()
def preflight(source: str, as_json: bool, in_full: bool, output: str | None, **options: Any) -> int:
    """Find what no trap can cure on the stated press. Exit 1 means findings.

    The job is checked as the options would leave it, but is not changed.
    """
    from vectortrap.run.processes import available_cores

    common.refuse_overwriting(output, source, options["params"], options["profile"], options["ramps"])
    (layers, advice), limits = common.take_layers(options), common.take_limits(options)
    options["jobs"], comments = options["jobs"] or available_cores(), common.target_of(output) if output else None
    result = vectortrap.preflight(common.source_of(source), layers.setup(), comments=comments, limits=limits, **options)
    text = json.dumps(result.as_dict() | {"warnings": advice + result.warnings})
    common.say(text if as_json else preflight_summary(result, in_full), to_stderr=output == "-")
    return int(bool(result.groups))
