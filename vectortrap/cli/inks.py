"""The command `inks`."""

from __future__ import annotations

import json
from typing import Any

import click

from vectortrap.cli import common
from vectortrap.cli.findings import inks_summary
from vectortrap.options import Options, press_from


@click.command()
@click.argument("source", metavar="JOB")
@click.option("--json", "as_json", is_flag=True, help="Print the list as JSON.")
@click.option("--pages", metavar="1-3,7", help="Look only at these pages.")
@common.parameter_options
@common.alias_option
@common.hide_option
@common.password_option
@common.limit_options()
def inks(source: str, as_json: bool, **options: Any) -> None:
    """List a job's inks as they would be trapped, in printing order, and any doubts about them."""
    from vectortrap.run.pipeline import inks_of_file

    setup, limits = common.take_setup(options), common.take_limits(options)
    figures = inks_of_file(
        common.source_of(source), Options(setup, press_from(None, None), limits, force=True, **options)
    )
    common.say(json.dumps(figures) if as_json else inks_summary(figures), to_stderr=False)
