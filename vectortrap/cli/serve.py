"""The command `serve`."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from vectortrap.cli import common
from vectortrap.cli.summary import summary
from vectortrap.cli.trapping import folder_routine, trap_options
from vectortrap.errors import DependencyError

TOKEN_VARIABLE = "VECTORTRAP_TOKEN"
_FILE = click.Path(path_type=Path)


@click.command(epilog=common.PARAMETER_HELP)
@click.argument("folder", type=_FILE)
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", type=click.IntRange(0, 65535), default=8470, show_default=True, help="0 is any free one.")
@click.option("--certificate", type=_FILE, metavar="FILE.pem", help="Serve HTTPS with this certificate.")
@click.option("--key", type=_FILE, metavar="FILE.pem", help="Its private key, if that is in a file of its own.")
@click.option("--behind-tls-proxy", is_flag=True, help="A proxy in front of this server has the certificate.")
@click.option("--max-upload-mb", type=click.IntRange(1), default=1000, show_default=True, help="Of one job.")
@click.option("--max-queue", type=click.IntRange(1), default=500, show_default=True, help="Jobs that may wait.")
@click.option(
    "--keep-days", type=click.FloatRange(0, min_open=True), default=7, show_default=True, help="Of finished jobs."
)
@click.option("--strict", is_flag=True, help="Count a job with anything left untrapped as failed.")
@trap_options
def serve(folder: Path, **options: Any) -> None:
    """Serve a shop's desks and workflow tools over HTTP, and keep their jobs in FOLDER.

    Every request needs the token. That is VECTORTRAP_TOKEN, or else one that is made and printed.
    """
    import secrets

    try:
        import python_multipart  # noqa: F401

        from vectortrap.service import serving
    except ModuleNotFoundError:
        raise DependencyError('serve needs its extra: pip install ".[server]" in the project folder') from None
    from vectortrap.service.work import ServedRoutine

    settings = serving.Settings(**{each.name: options.pop(each.name) for each in fields(serving.Settings)})
    routine = ServedRoutine(**vars(folder_routine(options)), summary=summary)
    # It leaves the environment, which Ghostscript would inherit.
    given = os.environ.pop(TOKEN_VARIABLE, "").strip()
    token = given or secrets.token_urlsafe(24)

    def announce(address: str) -> None:
        common.say(address if given else f"{address}\nToken: {token}", to_stderr=False)

    with suppress(KeyboardInterrupt):
        serving.serve(folder, routine, settings, token, common.say, announce)
