"""Run a job through Ghostscript: its pages as PDF, and the trapping set-up that each page asked for."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

from psparams import Setup, Validation, Zone
from psparams.advice import advise
from psparams.builder import NOT_FOR_THE_DEVICE, SetupBuilder
from psparams.checks import PAGE_DEVICE_KEYS, Entries, Entry
from psparams.diagnostics import Diagnostics, Position
from psparams.text import decode_name
from vectortrap.errors import InputError
from vectortrap.limits import Limits
from vectortrap.plain_data import plain_data
from vectortrap.postscript.source import Program, page_setup, resource, to_origin
from vectortrap.rips.ghostscript import program as ghostscript

#: Colours, overprint and image samples pass through as they are, and the same job gives the same bytes.
FAITHFUL = [
    "-r720",
    "-sColorConversionStrategy=LeaveColorUnchanged",
    "-dAutoRotatePages=/None",
    "-dPreserveOverprintSettings=true",
    "-dPreserveHalftoneInfo=true",
    "-dTransferFunctionInfo=/Preserve",
    "-dPassThroughJPEGImages=true",
    *(f"-dDownsample{kind}Images=false" for kind in ("Color", "Gray", "Mono")),
    *(f"-dAutoFilter{kind}Images=false" for kind in ("Color", "Gray")),
]
_TO_PDF = ["-sDEVICE=pdfwrite", "-dColorImageFilter=/FlateEncode", "-dGrayImageFilter=/FlateEncode"]
_REPEATABLE = ["-dOmitInfoDate", "-dOmitID", "-dOmitXMP"]
_LOOK_BACK = 20_000
_DEVICE_KEYS = " /".join((*PAGE_DEVICE_KEYS, *NOT_FOR_THE_DEVICE)).encode()


@plain_data
class Job:
    """`validation` has the set-up at the end of the first page that states one, and every call's problems."""

    pdf: bytes
    setups: tuple[Setup, ...]
    validation: Validation
    warnings: tuple[str, ...]


def run_job(program: Program, name: str, limits: Limits, engine_version: int | None = None) -> Job:
    start = [
        b"<< /NeverEmbed [] /LockDistillerParams true >> setdistillerparams\n",
        resource("hooks.ps"),
        resource("record.ps"),
        b"true setglobal globaldict /VTRP get /devicekeys [/%b] put false setglobal\n" % _DEVICE_KEYS,
        page_setup(program.box),
        to_origin(program.box)
        + b"/showpage {} def /setpagedevice { /device globaldict /VTRP get /call get exec } def\n"
        if program.box
        else b"",
        b"(job.ps) (r) file cvx exec\n",
        b"systemdict /showpage get exec\n" if program.box else b"",
    ]
    with ghostscript.scratch_folder() as folder:
        (folder / "job.ps").write_bytes(program.code)
        (folder / "start.ps").write_bytes(b"".join(start))
        options = [*_TO_PDF, *FAITHFUL, *_REPEATABLE, "--permit-file-read=job.ps", "-o", "job.pdf", "start.ps"]
        printed = ghostscript.run(options, folder, name, limits)
        pdf = (folder / "job.pdf").read_bytes()
    replay = _Replay(program.code, name, engine_version)
    for line in re.findall(r"^@@VTRP (.*)$", printed, re.MULTILINE):
        with suppress(ValueError, TypeError, LookupError):  # a job can print anything
            replay.call(*_decoded(json.loads(line)))
    if not replay.setups:
        raise InputError(f"{name} prints no page; a PostScript job ends each with showpage")
    missing = dict.fromkeys(re.findall(r"Substituting font (\S+) for (.+?)\.$", printed, re.MULTILINE))
    warnings = [
        f"the font {font} is not in the job; Ghostscript put {substitute} in its place" for substitute, font in missing
    ]
    stated = next((setup for setup in replay.setups if setup != Setup()), Setup())
    return Job(pdf, tuple(replay.setups), Validation(stated, tuple(replay.log.all), True), tuple(warnings))


def _decoded(value: Any) -> Any:
    """Text comes in hexadecimal, and each array and dictionary ends in a filler."""
    if isinstance(value, dict):
        return {_decoded(key): _decoded(item) for key, item in value.items() if key}
    if isinstance(value, list):
        return [_decoded(item) for item in value[:-1]]
    return decode_name(bytes.fromhex(value)) if isinstance(value, str) else value


class _Replay:
    """Puts the recorded calls through the same checks as a parameter file's."""

    def __init__(self, code: bytes, name: str, engine_version: int | None) -> None:
        self.code, self.name, self.engine_version = code, name, engine_version
        self.log = Diagnostics(name, "", engine_version)
        self.after = {0: SetupBuilder(self.log)}
        self.zones: list[Zone] = []
        self.setups: list[Setup] = []

    def call(self, kind: str, number: int, previous: int, _page: int, offset: int, operand: Any) -> None:
        builder = self.after[previous]
        if kind == "zone":
            self.zones.append(Zone(builder.finished().params, tuple((step[-1], *step[:-1]) for step in operand)))
        elif kind == "page":
            self.setups.append(replace(builder.finished(), zones=tuple(self.zones)))
            self.zones = []
            advise(builder)
        else:
            if len(self.log.lines) == 1:
                self.log.lines = re.split(r"\r\n?|\n", self.code.decode("latin-1"))
            self.after[number] = builder = builder.copy()
            if not isinstance(operand, dict):
                self.log.error("typecheck", "settrapparams takes a dictionary", self._position(offset))
            elif kind == "params":
                builder.set_params(self._entries(operand, offset))
            else:
                builder.set_page_device(self._entries(operand, offset))

    def _entries(self, dictionary: dict[str, Any], offset: int) -> Entries:
        """Each entry is placed at the last mention of its key before the call, or else at the call."""
        entries = Entries()
        for key, value in dictionary.items():
            mention = self.code.rfind(b"/" + key.encode(), max(0, offset - _LOOK_BACK), offset)
            at = self._position(mention if mention >= 0 else max(0, offset - 2))
            entries.append(Entry(key, self._entries(value, offset) if isinstance(value, dict) else value, at, at))
        return entries

    def _position(self, offset: int) -> Position:
        count, last = self.code.count, max(self.code.rfind(end, 0, offset) for end in (b"\n", b"\r"))
        return 1 + count(b"\n", 0, offset) + count(b"\r", 0, offset) - count(b"\r\n", 0, offset), offset - last
