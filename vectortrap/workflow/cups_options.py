"""A CUPS job's options, as arguments for `trap`."""

from __future__ import annotations

import os
import shlex
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import psparams
from psparams import Preparation, Setup
from psparams.assignments import KEY_NAMES
from psparams.diagnostics import closest
from psparams.layers import Layers
from psparams.typed import truth
from vectortrap.errors import OptionError
from vectortrap.options import LIBRARY_VARIABLE

_PRESET, _RIP, _TO_PROCESS = "TrapPreset", "TrapRIP", "TrapToProcess"
_SWITCHES = {"TrapVerify": "verify", "TrapConvertRGB": "convert_rgb", "TrapRemoveTransfer": "remove_transfer"}
_SWITCHES |= {"TrapRepair": "repair", "TrapFlattenAnnotations": "flatten_annotations"}
_SWITCHES |= {"TrapRemoveEncryption": "remove_encryption", "TrapOverprintFinishing": "overprint_finishing"}
_SWITCHES |= {"TrapPrepare": "prepare", "TrapCleanDots": "clean_dots"}
#: By their names in lower case. A bare Enabled could be anybody's.
_OURS = {name: key for name, key in KEY_NAMES.items() if name != "enabled"}
_OURS |= {name.lower(): name for name in (_PRESET, _RIP, _TO_PROCESS, *_SWITCHES)}
_LIKELY_A_SLIP = 0.85


@dataclass
class Request:
    arguments: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    #: Whether the job asks for no trapping, and nothing else either.
    is_idle: bool = False


def _named_values(options: str) -> Iterator[tuple[str, str]]:
    """CUPS writes true as the bare name, and false as noName."""
    try:
        words = shlex.split(options)
    except ValueError:  # another filter's option has a stray quote
        words = options.split()
    for word in words:
        name, equals, value = word.partition("=")
        yield (name, value) if equals else (name[2:], "false") if name.lower().startswith("no") else (name, "true")


def request_from(options: str) -> Request:
    """CUPS ignores the case of names, and passes on many options that are not ours."""
    request, preset, assignments, rip = Request(), Setup(), [], "standard"
    spots: list[str] = []
    for name, value in _named_values(options):
        ours = _OURS.get(name.lower())
        if ours is None:
            if guess := closest(name, set(_OURS.values()) - {"Enabled"}, _LIKELY_A_SLIP):
                request.warnings.append(f"the option {name} is not ours, and is ignored; did you mean {guess}?")
        elif ours == _PRESET:
            preset = psparams.preset(value.lower())
        elif ours == _RIP:
            rip = value
        elif ours == _TO_PROCESS:
            spots += map(str.strip, value.split(","))
        elif ours in _SWITCHES:
            if truth(value) is None:
                raise OptionError(f"{name} is true or false, not {value}")
            request.arguments[_SWITCHES[ours]] = truth(value)
        elif ours == "Enabled" and truth(value) is None:  # a printer's own option of that name
            request.warnings.append(f"{name}={value} is neither on nor off, and is ignored")
        else:
            assignments.append(f"{ours}={value}")
    layers = Layers(preset, psparams.parse_assignments(assignments))
    setup = layers.setup().overridden_by(Setup(preparation=Preparation(to_process=tuple(spots))))
    request.is_idle = not (
        setup.params.enabled or setup.params.added_plates or spots or any(request.arguments.values())
    )
    request.arguments |= {"params": setup, "rip": rip}
    # Whoever prints may not name a file on the server, so the library comes from its own set-up.
    request.arguments["ink_library"] = os.environ.get(LIBRARY_VARIABLE) or None
    request.warnings += [warning.in_one_line() for warning in layers.warnings()]
    return request
