"""Put the script where Scribus finds it."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from lxml import etree

import psparams
from vectortrap.errors import OutputError, cause
from vectortrap.run.files import whole_output

SCRIPT_NAME = "Export trapped PDF.py"
#: Scribus 1.5 and 1.6 read this file, and later releases take it over at their first start.
_USUAL_PREFERENCES = "prefs150.xml"
#: The way from the root of the preferences to the list of recent scripts.
_TO_RECENT_SCRIPTS = (("level", "plugin"), ("context", "scriptplugin"), ("table", "recentscripts"))


def settings_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"], "Scribus")
    if sys.platform == "darwin":
        return Path.home() / "Library/Preferences/Scribus"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "scribus")


def install_script(folder: Path) -> Path:
    """The script calls this very Python, so it needs nothing on the PATH."""
    widths = {name: psparams.preset(name).params.trap_width for name in psparams.PRESETS}
    text = Path(__file__).with_name("script.py").read_text("utf-8")
    text = text.replace("WIDTHS: dict[str, float] = {}", f"WIDTHS = {widths!r}")
    text = text.replace("COMMAND: list[str] = []", f"COMMAND = {[sys.executable, '-m', 'vectortrap']!r}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as fault:
        raise OutputError(f"the folder {folder} cannot be made: {cause(fault)}") from None
    with whole_output(folder / SCRIPT_NAME) as file:
        file.write(text.encode())
    return (folder / SCRIPT_NAME).absolute()


def add_to_recent_scripts(script: Path, settings: Path) -> None:
    """That is the only menu of scripts that a user can add to. All else in the preferences stays as it is."""
    for path in sorted(settings.glob("prefs1??.xml")) or [settings / _USUAL_PREFERENCES]:
        try:
            root = etree.fromstring(path.read_bytes() if path.exists() else b"<preferences/>")
        except (OSError, etree.XMLSyntaxError) as fault:
            raise OutputError(
                f"{path} cannot be read ({cause(fault)}); use Script > Execute Script on {script}"
            ) from None
        table = root
        for tag, name in _TO_RECENT_SCRIPTS:
            found = table.find(f"{tag}[@name='{name}']")
            table = etree.SubElement(table, tag, name=name) if found is None else found
        if script.as_posix() not in (column.text for column in table.iter("col")):
            table.insert(0, row := etree.Element("row"))
            etree.SubElement(row, "col").text = script.as_posix()
            with whole_output(path) as file:
                file.write(etree.tostring(root, encoding="utf-8", xml_declaration=True))
