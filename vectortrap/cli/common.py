"""Options and output that several commands share."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, TextIO

import click

import psparams
from psparams import ParameterError, Preparation, Setup
from psparams.assignments import typed_value, with_typed_inks
from psparams.keys import PLATE_KEYS
from psparams.layers import Layers
from vectortrap.errors import OptionError, one_line
from vectortrap.limits import LIMIT_FIELDS, Limits, option_name
from vectortrap.options import LIBRARY_VARIABLE, Source, Target, parameter_bytes

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
PARAMETER_HELP = "\b\nKeys for --set:\n" + "\n".join(f"  {key.name:<25}{key.allowed}" for key in psparams.KEYS.values())
#: Windows gives the second.
_PIPE_IS_CLOSED = (errno.EPIPE, errno.EINVAL)


def say(text: str, *, to_stderr: bool = True) -> None:
    """Print text that may hold users' names, with nothing in it that a terminal would obey."""
    stream = sys.stderr if to_stderr else sys.stdout
    if stream is None:
        return
    plain, encoding = "\n".join(map(one_line, text.split("\n"))), stream.encoding or "utf-8"
    try:
        print(plain.encode(encoding, "replace").decode(encoding), file=stream, flush=True)
    except OSError as fault:
        if fault.errno not in _PIPE_IS_CLOSED:
            raise
        _discard(stream)  # nobody is reading, which is no reason to drop the work


def flush_output() -> None:
    """Python would otherwise complain on leaving, and change the exit code."""
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError:
        _discard(sys.stdout)


def _discard(stream: TextIO) -> None:
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def output_name(name: str) -> str:
    """The type of an option that names an output. Every name for standard output becomes `-`."""
    with suppress(OSError, ValueError):
        is_alias = os.path.islink(name) or os.path.dirname(name) == "/dev/fd"
        if is_alias and os.path.samestat(os.stat(name), os.fstat(1)):
            return "-"
    return name


def output_option(metavar: str, help: str, **more: Any) -> Decorator:
    return click.option("-o", "--output", type=output_name, metavar=metavar, help=help, **more)


def together(*decorators: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


idml_option = click.option("--idml-preset", metavar="NAME", help="Which of an IDML file's trap presets to read.")
ink_option = click.option(
    "--ink", "inks", metavar="NAME=VALUE", multiple=True, help="An ink's type or density: Silver=opaque, Silver=0.9."
)
setting_options = together(
    click.option("--preset", type=click.Choice(psparams.PRESETS), help="Start from the parameters for this process."),
    click.option(
        "--set", "assignments", metavar="KEY=VALUE", multiple=True, help="One parameter; widths take mm and in."
    ),
    ink_option,
    click.option("--ink-order", metavar="A,B,C", multiple=True, help="The order in which the inks print."),
    click.option("--add-white", metavar="CHOKE", help="Add white under the artwork, choked by this width."),
    idml_option,
)
parameter_options = together(
    click.option("--params", metavar="FILE", help="A parameter file: PostScript, JDF, IDML, JSON or TOML."),
    setting_options,
)


def _aliases(_context: click.Context, _option: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    aliases: dict[str, str] = {}
    for source, _, target in (map(str.strip, text.partition("=")) for text in texts):
        if not (source and target) or aliases.setdefault(source, target) != target:
            raise OptionError(f"--alias needs one ink to merge {source} into, as in 'PANTONE 485 CV=PANTONE 485 C'")
    return aliases


alias_option = click.option(
    "--alias", "aliases", metavar="FROM=TO", multiple=True, callback=_aliases, help="Merge a spot into another ink."
)
hide_option = click.option("--hide-layer", "hide_layers", metavar="NAME", multiple=True, help="Switch a layer off.")
library_option = click.option(
    "--ink-library", metavar="FILE", envvar=LIBRARY_VARIABLE, show_envvar=True, help="The shop's own facts about inks."
)
#: The options that change the artwork. untrap undoes only --alias.
preparation_options = together(
    alias_option,
    click.option("--convert-rgb", is_flag=True, help="Rewrite the file's RGB as CMYK."),
    click.option("--remove-transfer", is_flag=True, help="Remove transfer functions."),
    click.option("--flatten-annotations", is_flag=True, help="Make annotations that print part of the page."),
    click.option("--overprint-finishing", is_flag=True, help="Make die lines, varnishes and the like overprint."),
    hide_option,
    click.option("--to-process", metavar="INK", multiple=True, help="Turn a spot ink into process colour."),
    click.option("--clean-dots", is_flag=True, help="Take out the tints that are under MinimumDot."),
    click.option("--prepare", is_flag=True, help="Apply every cure that has only one sensible answer."),
    library_option,
)
profile_option = click.option("--profile", metavar="FILE.icc", help="The CMYK profile that separates RGB.")
ramps_option = click.option(
    "--ramps", metavar="FILE.json", help="The shop's own ramps, to separate RGB without a profile."
)
job_params_option = click.option(
    "--ignore-job-params", is_flag=True, help="Disregard a PostScript job's own parameters and zones."
)
jobs_option = click.option(
    "--jobs", type=click.IntRange(1, 1024), metavar="N", help="Processes to use; all cores by default."
)
rip_option = click.option(
    "--rip",
    default="standard",
    metavar="NAME",
    help="With ghostscript, leave alone what that prints against the standard.",
)
password_option = click.option("--password", metavar="P", help="The password of an encrypted PDF.")
#: For the commands that write the job again.
encryption_options = together(
    password_option,
    click.option("--remove-encryption", is_flag=True, help="Write the PDF without its passwords and permissions."),
)


def limit_options(*only: str) -> Decorator:
    number: dict[str, Any] = {"type": click.IntRange(1), "show_default": True, "metavar": "N"}
    chosen = (limit for limit in LIMIT_FIELDS if not only or limit.name in only)
    return together(
        *(
            click.option(option_name(limit.name), default=limit.default, help=f"{limit.metadata['meaning']}.", **number)
            for limit in chosen
        )
    )


def take_limits(options: dict[str, Any]) -> Limits:
    return Limits(**{limit.name: options.pop(limit.name) for limit in LIMIT_FIELDS if limit.name in options})


def take_layers(options: dict[str, Any]) -> tuple[Layers, list[str]]:
    """The preset, the parameter file over it, and what was typed over both. The warnings are shown, and returned."""
    preset, file, idml_preset = options.pop("preset"), options.pop("params"), options.pop("idml_preset")
    layers, warnings = Layers(psparams.preset(preset) if preset else Setup()), []
    if file is not None:
        result = psparams.validate(parameter_bytes(source_of(file)), file, idml_preset=idml_preset)
        if not result.valid:
            raise ParameterError(result.diagnostics)
        layers, warnings = layers.with_file(result.setup), list(result.diagnostics)
    inks = with_typed_inks(Setup(), options.pop("inks"), options.pop("ink_order"))
    choke = options.pop("add_white")
    white = None if choke is None else {"Ink": "White", "Choke": typed_value(PLATE_KEYS["Choke"], choke)}
    layers = replace(layers, typed=psparams.parse_assignments(options.pop("assignments")), typed_inks=inks, plate=white)
    layers.setup()
    warnings += layers.warnings()
    for warning in warnings:
        say(str(warning))
    return layers, [warning.in_one_line() for warning in warnings]


def change_where_present(layers: Layers, options: dict[str, Any]) -> Layers:
    """For many jobs: a layer or an ink that one of them lacks is then no error, just as if a ticket named it."""
    steps = Preparation(hide_layers=options.pop("hide_layers"), to_process=options.pop("to_process"))
    return replace(layers, stored=layers.stored.overridden_by(Setup(preparation=steps)))


def take_setup(options: dict[str, Any]) -> Setup:
    return take_layers(options)[0].setup()


def source_of(argument: str) -> Source:
    return sys.stdin.buffer if argument == "-" else argument


def target_of(argument: str) -> Target:
    return sys.stdout.buffer if argument == "-" else argument


def refuse_overwriting(output: str | None, *others: str | None) -> None:
    for other in others:
        if output and other and os.path.realpath(output) == os.path.realpath(other) and other != "-":
            raise OptionError(f"{output} is given twice, and would be overwritten")


class Progress:
    """A bar that counts pages or files, and that moves within one."""

    def __init__(self, show: Callable[[float, int | None], None] | None = None) -> None:
        self._show, self._done, self._total = show, 0.0, 1

    def count(self, done: float, total: int) -> None:
        self._done, self._total = done, total
        self.within(0, 0)

    def within(self, _number: int, share: float) -> None:
        if self._show:
            self._show(self._done + share, self._total)


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """It shows only on a terminal."""
    if not sys.stderr.isatty():
        yield Progress()
        return
    from rich import progress
    from rich.console import Console
    from rich.markup import escape

    columns = (*progress.Progress.get_default_columns(), progress.MofNCompleteColumn())
    with progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(escape("".join(filter(str.isprintable, label))), total=None)
        yield Progress(lambda done, total: bar.update(task, completed=done, total=total))
