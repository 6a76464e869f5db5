"""The command `inks`."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

import click

from vectortrap.cli import common
from vectortrap.cli.findings import inks_summary
from vectortrap.errors import OptionError, one_line
from vectortrap.options import Options, library_from, press_from, take_preparation


@click.command()
@click.argument("source", metavar="JOB")
@click.option("--json", "as_json", is_flag=True, help="Print the list as JSON.")
@click.option("--pages", metavar="1-3,7", help="Look only at these pages.")
@common.parameter_options
@common.alias_option
@common.hide_option
@common.library_option
@click.option("--save", is_flag=True, help="Write the job's new inks, and what is stated here, into the ink library.")
@common.password_option
@common.limit_options()
def inks(source: str, as_json: bool, ink_library: str | None, save: bool, **options: Any) -> None:
    """List a job's inks as they would be trapped, in printing order, and any doubts about them."""
    from vectortrap.run.pipeline import inks_of_file

    if save and not ink_library:
        raise OptionError("--save needs a library to write to: add --ink-library inks.toml")
    is_new = save and not os.path.lexists(ink_library or "")
    shops, advice = library_from(None if is_new else ink_library)
    setup, limits, steps = common.take_setup(options), common.take_limits(options), take_preparation(options)
    own = Options(
        setup, press_from(None, None), limits, force=True, asked=steps, ink_library=shops, advice=advice, **options
    )
    figures = inks_of_file(common.source_of(source), own)
    common.say(json.dumps(figures) if as_json else inks_summary(figures), to_stderr=False)
    if save and ink_library:
        from vectortrap.workflow.ink_library import save_inks

        saved = save_inks(Path(ink_library), shops, figures["inks"], setup, own.preparation.aliases)
        common.say(one_line(f"{ink_library}: saved {', '.join(saved) or 'nothing new'}"), to_stderr=as_json)
