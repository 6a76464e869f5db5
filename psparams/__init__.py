"""Trap parameter sets: read, validate and convert them."""

from psparams.assignments import parse_assignments
from psparams.diagnostics import Diagnostic, ParameterError
from psparams.formats.writing import dumps
from psparams.keys import KEYS, Key, TrapParams
from psparams.model import InkDetails, Preparation, Setup, Zone
from psparams.reading import PRESETS, Validation, load, preset, validate

__all__ = [
    "KEYS",
    "PRESETS",
    "Diagnostic",
    "InkDetails",
    "Key",
    "ParameterError",
    "Preparation",
    "Setup",
    "TrapParams",
    "Validation",
    "Zone",
    "dumps",
    "load",
    "parse_assignments",
    "preset",
    "validate",
]
