"""What programs may rely on: commands, flags, public names, arguments and JSON keys, as a set of lines."""

import dataclasses
import inspect
from importlib import import_module
from importlib.metadata import distribution

PACKAGES = ("vectortrap", "psparams", "raster_bridge")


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
        for name in package.__all__:
            value, name = getattr(package, name), f"{package.__name__}.{name}"
            yield name
            if inspect.isfunction(value) or dataclasses.is_dataclass(value):
                yield from arguments(name, value)
            if inspect.isclass(value):
                yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:-1])
                for member, own in vars(value).items():
                    if not member.startswith("_"):
                        yield f"{name}.{member}"
                        yield from arguments(f"{name}.{member}", own) if inspect.isfunction(own) else ()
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


#: Runs that print JSON, in a folder that holds the released files.
JSON_RUNS = {
    "trap": ["trap", "job.pdf", "-o", "scratch.pdf", "--report", "-"],
    "batch": ["trap", "job.pdf", "absent.pdf", "-o", "scratch/", "--report", "-"],
    "validate": ["validate", "doubtful.ps", "--json"],
    "preflight": ["preflight", "rgb-job.pdf", "--json"],
    "proof": ["proof", "job.pdf", "trapped.pdf", "--json", "--dpi", "300"],
}
