"""The command `install-scribus`."""

from __future__ import annotations

from pathlib import Path

import click

from vectortrap.cli import common
from vectortrap.errors import one_line


@click.command("install-scribus")
@click.option("--folder", type=click.Path(path_type=Path), help="Put it here, such as in Scribus's own scripts folder.")
def install_scribus(folder: Path | None) -> None:
    """Give Scribus the script "Export trapped PDF". Close Scribus first, since it rewrites its settings on leaving."""
    from vectortrap.scribus_menu import installing

    script = installing.install_script(folder or installing.settings_folder() / "scripts")
    if folder is None:
        installing.add_to_recent_scripts(script, installing.settings_folder())
    place = "" if folder else "; Scribus has it under Script > Recent Scripts"
    common.say(one_line(f"Installed {script}{place}"), to_stderr=False)
