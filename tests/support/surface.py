"""What the manual shows to programs: commands, flags, public names, arguments and JSON keys, as a set of lines."""

import dataclasses
import inspect
import re
from importlib import import_module
from importlib.metadata import distribution
from pathlib import Path

PACKAGES = ("vectortrap", "psparams", "raster_bridge")
FOR_DEVELOPERS = ("architecture.md", "developing.md", "measurements.md")
#: The manual gives the fields of these classes. Of the others it gives only the name, or their JSON.
SHOWN_WHOLE = ("vectortrap.Limits", "vectortrap.Meeting")
SHOWN_FUNCTIONS = (
    *("trap", "untrap", "page_traps", "preflight", "plates"),
    *("validate", "load", "dumps", "trap_pixels", "trap_tiff"),
)


def command_line():
    from vectortrap.cli import commands

    for name, command in commands.commands.items():
        for place, parameter in enumerate(each for each in command.params if each.param_type_name == "argument"):
            yield f"vectortrap {name} takes argument {place}, {parameter.nargs} at a time"
            if parameter.nargs == -1:  # any number, which one is too
                yield f"vectortrap {name} takes argument {place}, 1 at a time"
        for parameter in (each for each in command.params if each.param_type_name == "option"):
            for flag in parameter.opts:
                yield f"vectortrap {name} {flag}" + ("" if parameter.is_flag else " VALUE")
                yield from (f"vectortrap {name} {flag} {choice}" for choice in getattr(parameter.type, "choices", ()))
    yield from (f"entry point {each.group} {each.name}" for each in distribution("vectortrap").entry_points)


def arguments(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        position = "" if parameter.kind is parameter.KEYWORD_ONLY else f" at {place}"
        yield f"{name}({parameter.name}{position})"
        if parameter.default is not parameter.empty:
            yield f"{name}({parameter.name}) may be left out"


def python_names():
    for package in map(import_module, PACKAGES):
        for short_name in package.__all__:
            value = getattr(package, short_name)
            name = f"{package.__name__}.{short_name}"
            yield name
            if short_name in SHOWN_FUNCTIONS:
                yield from arguments(name, value)
            if name in SHOWN_WHOLE:
                yield from (f"{name}.{field.name}" for field in dataclasses.fields(value))
            if hasattr(value, "exit_code"):
                yield f"{name} exits {value.exit_code}"
    yield from (f"key {key}" for key in import_module("psparams").KEYS)
    yield from (f"preset {preset}" for preset in import_module("psparams").PRESETS)


def json_keys(name, value):
    if isinstance(value, list):
        for item in value:
            yield from json_keys(f"{name}[]", item)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{name}.{key}"
            yield from json_keys(f"{name}.{key}", item)


def words_in_the_manual():
    """Give the words that the user docs set as code."""
    pages = (page for page in (Path(__file__).parents[2] / "docs").glob("*.md") if page.name not in FOR_DEVELOPERS)
    code = (span for page in pages for span in re.findall(r"`+([^`]+)`+", page.read_text("utf-8")))
    return {word for span in code for word in re.findall(r"\w+", span)}


def shown_json_keys(name, value):
    """The keys under `params` are left out, since each has a line of its own."""
    words = words_in_the_manual()
    return {key for key in json_keys(name, value) if key.rpartition(".")[2] in words and ".params." not in key}


#: Runs that print JSON, in a folder that holds the released files.
JSON_RUNS = {
    "trap": ["trap", "job.pdf", "-o", "scratch.pdf", "--report", "-"],
    "batch": ["trap", "job.pdf", "absent.pdf", "-o", "scratch/", "--report", "-"],
    "validate": ["validate", "doubtful.ps", "--json"],
    "preflight": ["preflight", "rgb-job.pdf", "--json"],
    "proof": ["proof", "job.pdf", "trapped.pdf", "--json", "--dpi", "300"],
}
