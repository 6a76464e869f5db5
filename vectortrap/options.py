"""The arguments of `trap`, checked."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import psparams
from psparams import ParameterError, Preparation, Setup, TrapParams
from psparams.layers import Layers
from vectortrap.errors import OptionError, TrapError, cause
from vectortrap.limits import Limits

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from vectortrap.ink.rgb import Press
    from vectortrap.rips.quirks import Rip
    from vectortrap.rules.stated.hook import PairHook

Source = str | os.PathLike[str] | bytes | BinaryIO
Target = str | os.PathLike[str] | BinaryIO
Params = Setup | TrapParams | Mapping[str, Any] | str | os.PathLike[str] | None
Pages = str | Iterable[int] | None
#: The commands take the ink library from this environment variable, unless an option names one.
LIBRARY_VARIABLE = "VECTORTRAP_INK_LIBRARY"
_TRAP_FORMS = ("layer", "trapnet", "separations")


@dataclass(frozen=True)
class Options:
    """`vectortrap.trap` says what each means."""

    setup: Setup
    press: Press
    limits: Limits
    target_name: str = "-"
    pages: Pages = None
    #: The steps of preparation that are given as options. A layer or an ink that they name must be in the job.
    asked: Preparation = field(default_factory=Preparation)
    ink_library: Setup = field(default_factory=Setup)
    password: str | None = None
    force: bool = False
    verify: bool = False
    write_as: str = "layer"
    ignore_job_params: bool = False
    on_pair: PairHook | None = None
    jobs: int = 1
    executor: Executor | None = None
    #: Warnings about the parameters, for the report.
    advice: Sequence[str] = ()
    #: None for any RIP that follows the standard.
    rip: Rip | None = None
    repair: bool = False
    remove_encryption: bool = False

    def __post_init__(self) -> None:
        if self.write_as not in _TRAP_FORMS or (self.to_postscript and self.write_as != "layer"):
            raise OptionError(f"traps cannot be written as {self.write_as} to {self.target_name}")

    @property
    def preparation(self) -> Preparation:
        """All that the parameters and the options ask to have done to the artwork first."""
        return self.setup.preparation.joined(self.asked)

    @property
    def to_eps(self) -> bool:
        return os.path.splitext(self.target_name)[1].lower() == ".eps"

    @property
    def to_postscript(self) -> bool:
        return os.path.splitext(self.target_name)[1].lower() in (".ps", ".eps")


def display_name(place: Source) -> str:
    return os.fspath(place) if isinstance(place, str | os.PathLike) else "-"


def setup_from(params: Params) -> tuple[Setup, list[str]]:
    """With the warnings that `validate` would give. A Setup is taken as it is."""
    if isinstance(params, Setup):
        return params, []
    if isinstance(params, str | os.PathLike):
        result = psparams.validate(parameter_bytes(params), os.fspath(params))
        if not result.valid:
            raise OptionError(str(ParameterError(result.diagnostics)))
        return result.setup, [each.in_one_line() for each in result.diagnostics]
    layers = Layers(typed=params.stated_values() if isinstance(params, TrapParams) else params or {})
    try:
        return layers.setup(), [each.in_one_line() for each in layers.warnings()]
    except ParameterError as fault:
        raise OptionError(str(fault)) from None


def library_from(path: str | os.PathLike[str] | None) -> tuple[Setup, list[str]]:
    """Read the shop's ink library, with the warnings that `validate` would give."""
    if path is None:
        return Setup(), []
    result = psparams.validate(option_file(path, "ink library"), os.fspath(path))
    if not result.valid:
        raise OptionError(str(ParameterError(result.diagnostics)))
    warnings, setup = [each.in_one_line() for each in result.diagnostics], result.setup
    if setup.params != TrapParams() or setup.zones or setup.preparation.as_dict().keys() - {"Aliases"}:
        warnings.append(f"only the inks, their order and the Aliases of the ink library {os.fspath(path)} are used")
    return setup, warnings


def preparation_from(**steps: Any) -> Preparation:
    """From the arguments of `trap` that change the artwork. A single name need not be in a list."""
    for key in {"hide_layers", "to_process"} & steps.keys():
        steps[key] = (steps[key],) if isinstance(steps[key], str) else tuple(steps[key])
    steps["aliases"] = dict(steps.get("aliases") or {})
    return Preparation(**steps)


def take_preparation(arguments: dict[str, Any]) -> Preparation:
    """Take the arguments that change the artwork out of those of `trap`."""
    return preparation_from(**{name: arguments.pop(name) for name in vars(Preparation()) if name in arguments})


def page_indices(pages: Pages, count: int) -> list[int]:
    """Pages given from 1, as a list or as text such as `1-3,7,9-`, in order and counted from 0."""
    if pages is None:
        return list(range(count))
    chosen: set[int] = set()
    for part in pages.split(",") if isinstance(pages, str) else map(str, pages):
        match = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:(-)\s*([0-9]{1,9})?\s*)?", part)
        if not match:
            raise OptionError(f"pages: {part!r} is not a page or a range; write it as in 1-3,7")
        first, last = int(match[1]), int(match[3] or (count if match[2] else match[1]))
        if not 1 <= first <= last <= count:
            raise OptionError(f"pages: {part.strip()} is not within the file's pages, 1 to {count}")
        chosen.update(range(first - 1, last))
    return sorted(chosen)


def option_file(path: str | os.PathLike[str], what: str) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as fault:
        raise OptionError(f"the {what} {os.fspath(path)} cannot be read: {cause(fault)}") from None


def parameter_bytes(source: Source, error: type[TrapError] = OptionError) -> bytes:
    """Unlike an input, it may be empty: that is for the diagnostics to say."""
    try:
        if isinstance(source, str | os.PathLike):
            return Path(source).read_bytes()
        return source if isinstance(source, bytes) else source.read()
    except OSError as fault:
        raise error(f"the parameter file {display_name(source)} cannot be read: {cause(fault)}") from None


def rip_from(name: str) -> Rip:
    """`name` is standard, ghostscript for the release that is installed, or one such as ghostscript-10.00."""
    from vectortrap.rips.ghostscript.program import release
    from vectortrap.rips.quirks import STANDARD, Rip

    if not (
        match := re.fullmatch(r"standard|(ghostscript)(?:-([0-9]{1,2})\.([0-9]{1,2})(?:\.[0-9]+)?)?", name.lower())
    ):
        raise OptionError(
            f"the RIP {name!r} is not known; use standard, ghostscript, or a release such as ghostscript-10.00"
        )
    return Rip((int(match[2]), int(match[3])) if match[2] else release()) if match[1] else STANDARD


def press_from(profile: str | os.PathLike[str] | None, ramps: str | os.PathLike[str] | None) -> Press:
    import numpy as np

    from vectortrap.ink.ramps import read_ramps
    from vectortrap.ink.rgb import Press, Separator, is_cmyk_profile

    if profile is not None and ramps is not None:
        raise OptionError("RGB is separated by a profile or by ramps, not by both")
    try:
        if profile is None:
            return Press(ramps=None if ramps is None else read_ramps(option_file(ramps, "ramps file")))
        press = Press(option_file(profile, "profile"))
        if not is_cmyk_profile(press.profile or b""):
            raise ValueError("it is not a CMYK ICC profile")
        Separator(press).separate(np.zeros((1, 3)))
    except ValueError as fault:
        raise OptionError(f"{profile or ramps}: {fault}") from None
    return press
