"""The command line.

In: the arguments. Out: a summary on the terminal, and an exit code. Each command calls `api` or a package beside it.
"""

from __future__ import annotations

import gc
import os
import sys

import click

from psparams import ParameterError
from vectortrap.cli import edit, inks, parameters, plates, preflight, press, raster, scribus, serve, trapping
from vectortrap.cli.common import flush_output, say
from vectortrap.cli.log import verbose_option
from vectortrap.errors import InputError, OptionError, TrapError, unforeseen
from vectortrap.workflow.stopping import unwind_when_stopped

INTERRUPTED = 130
_OBJECTS_BETWEEN_COLLECTIONS = 300_000


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="vectortrap")
@verbose_option
def commands() -> None:
    """Trap PDF and PostScript files for the press.

    Exit codes: 0 done, 1 findings, 2 wrong options or parameters, 3 unreadable input,
    4 a missing dependency, 5 output cannot be written, 6 trapped by another tool.
    """


for command in (
    trapping.trap,
    trapping.untrap,
    trapping.watch,
    serve.serve,
    scribus.install_scribus,
    edit.edit,
    inks.inks,
    plates.plates,
    preflight.preflight,
    parameters.validate,
    parameters.params,
    press.diagram,
    press.proof,
    press.measure,
    press.chart,
    raster.raster,
):
    commands.add_command(verbose_option(command))


def run(arguments: list[str] | None = None) -> int:
    try:
        return int(commands.main(arguments, "vectortrap", standalone_mode=False) or 0)
    except click.ClickException as fault:
        fault.show()
        return fault.exit_code
    except click.Abort:
        say("vectortrap: interrupted")
        return INTERRUPTED
    except ParameterError as fault:
        say(f"vectortrap: {fault}")
        return OptionError.exit_code
    except MemoryError:
        say("vectortrap: there is not enough memory")
        return InputError.exit_code
    except TrapError as fault:
        say(f"vectortrap: {fault}")
        return fault.exit_code
    except Exception as fault:
        error = unforeseen(fault, "this job")
        say(f"vectortrap: {error}")
        return error.exit_code


def main() -> None:
    # The arrays are small and the cores are used by processes; BLAS's own threads only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    unwind_when_stopped(lambda refusal: say(f"vectortrap: {refusal}"))
    # Importing makes many objects and no garbage, and on leaving nothing needs collecting.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    code = run()
    flush_output()
    gc.freeze()
    sys.exit(code)
