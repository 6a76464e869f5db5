"""The commands `validate` and `params`."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import Any

import click

import psparams
from psparams import Diagnostic, Validation
from vectortrap.cli import common
from vectortrap.cli.lines import counted
from vectortrap.errors import InputError, TrapError, one_line
from vectortrap.limits import Limits
from vectortrap.options import parameter_bytes
from vectortrap.run.files import whole_output


def _validated(name: str, limits: Limits, engine_version: int | None, idml_preset: str | None) -> Validation:
    data = parameter_bytes(common.source_of(name), InputError)
    result = psparams.validate(data, name, engine_version=engine_version, idml_preset=idml_preset)
    if not result.is_job:
        return result
    from vectortrap.postscript.job import run_job
    from vectortrap.postscript.source import program_of

    try:
        job = run_job(program_of(data, name), name, limits, engine_version)
    except InputError as fault:
        return replace(result, diagnostics=(Diagnostic("error", str(fault), "ioerror", file=name),))
    fonts = (Diagnostic("warning", warning, file=name) for warning in job.warnings)
    return replace(job.validation, diagnostics=(*job.validation.diagnostics, *fonts))


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON, one line for each file.")
@click.option("--engine-version", type=click.IntRange(1), metavar="N", help="Warn of what this Adobe engine lacks.")
@common.idml_option
@common.limit_options("max_ghostscript_seconds")
def validate(
    files: tuple[str, ...], as_json: bool, engine_version: int | None, idml_preset: str | None, **options: Any
) -> int:
    """Check parameter files, or the trapping set-up of whole PostScript jobs."""
    code, limits = 0, common.take_limits(options)
    for name in files:
        try:
            result = _validated(name, limits, engine_version, idml_preset)
            code = max(code, int(not result.valid))
        except TrapError as fault:
            result = Validation(psparams.Setup(), (Diagnostic("error", str(fault), "ioerror", file=name),))
            code = max(code, fault.exit_code)
        if as_json:
            common.say(json.dumps(({"file": name} if len(files) > 1 else {}) | result.as_dict()), to_stderr=False)
            continue
        errors = sum(each.severity == "error" for each in result.diagnostics)
        counts = f"{counted(errors, 'error')}, {counted(len(result.diagnostics) - errors, 'warning')}"
        verdict = f"{one_line(name)}: {'valid' if result.valid else 'not valid'} ({counts})"
        common.say("\n".join([*map(str, result.diagnostics), verdict]), to_stderr=False)
    return code


@click.command(epilog=common.PARAMETER_HELP)
@click.argument("file", required=False)
@click.option("--to", type=click.Choice(["ps", "json", "jdf"]), default="ps", show_default=True, help="The format.")
@common.output_option("OUT", "Where to write; standard output by default.", default="-")
@common.setting_options
def params(file: str | None, to: str, output: str, **options: Any) -> None:
    """Convert a parameter file, or with none print the defaults."""
    text = psparams.dumps(common.take_setup(options | {"params": file}), to)
    with whole_output(common.target_of(output)) as target:
        target.write(text.encode())
