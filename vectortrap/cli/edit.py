"""The command `edit`."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from vectortrap.cli import common
from vectortrap.errors import DependencyError, OptionError, one_line


@click.command(epilog=common.PARAMETER_HELP)
@click.argument("job", type=click.Path(path_type=Path))
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="Any free one by default.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@common.parameter_options
@common.preparation_options
@common.profile_option
@common.rip_option
@click.option("--force", is_flag=True, help="Open a file that another tool has marked as trapped.")
@common.encryption_options
@common.limit_options()
def edit(job: Path, port: int, no_browser: bool, **options: Any) -> None:
    """Open a job in the trap editor, in the browser. The job itself is never changed."""
    import multiprocessing
    import threading
    import webbrowser

    try:
        from vectortrap.editor.server import serve
    except ModuleNotFoundError:
        raise DependencyError(
            'edit needs Starlette and uvicorn: pip install ".[editor]" in the project folder'
        ) from None
    from vectortrap.editor.earlier_work import ticket_for
    from vectortrap.editor.session import Files, Session
    from vectortrap.rips.ghostscript.program import program
    from vectortrap.run.processes import available_cores

    if str(job) == "-" or not job.name:
        raise OptionError("the editor needs the job as a file")
    program()
    multiprocessing.set_start_method("spawn", force=True)  # a server has threads, which forking does not survive
    ticket, notices = ticket_for(job, options["params"])
    if options["params"] and os.path.realpath(options["params"]) == os.path.realpath(ticket) and ticket.exists():
        options["params"] = None  # it is opened as the work, and is no part of the command line
    files = Files(job, ticket, Path(click.get_app_dir("vectortrap"), "drafts"))
    setup, limits = common.take_setup(options), common.take_limits(options)
    session = Session(files, setup, options | {"limits": limits, "jobs": available_cores()})
    session.history.notices += notices

    def announce(address: str) -> None:
        common.say(address, to_stderr=False)
        common.say(one_line(f"Editing {job}; saving writes {files.ticket}. Ctrl-C stops the editor."))
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    with suppress(KeyboardInterrupt):
        serve(session, port, announce)
