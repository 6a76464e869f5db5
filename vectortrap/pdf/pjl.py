"""PJL: the printer commands that a driver or a spooler wraps round a PDF or PostScript job."""

from __future__ import annotations

import re

from vectortrap.errors import InputError
from vectortrap.plain_data import plain_value

_UNIVERSAL_EXIT = b"\x1b%-12345X"
_COMMANDS = re.compile(rb"(?:[\x04\s\0]|\x1b%-12345X|\x1bE|@PJL[^\r\n\x1b]*)*+")


@plain_value
class Wrapping:
    before: bytes = b""
    after: bytes = b""

    def round(self, job: bytes) -> bytes:
        return self.before + job + self.after

    def for_postscript(self) -> Wrapping:
        return Wrapping(re.sub(rb"(?i)(ENTER\s+LANGUAGE\s*=\s*)PDF", rb"\1POSTSCRIPT", self.before), self.after)


def job_start(data: bytes) -> int:
    commands = _COMMANDS.match(data)
    return commands.end() if commands and (b"@PJL" in commands[0] or _UNIVERSAL_EXIT in commands[0]) else 0


def unwrapped(data: bytes, name: str) -> tuple[bytes, Wrapping]:
    if not (start := job_start(data)):
        return data, Wrapping()
    # A PDF's streams may hold any bytes.
    last_of_job = max(start, data.rfind(b"%%EOF")) if data.startswith(b"%PDF-", start) else start
    end = found if (found := data.find(_UNIVERSAL_EXIT, last_of_job)) >= 0 else len(data)
    if not _COMMANDS.fullmatch(data, end):
        raise InputError(f"{name} holds several PJL jobs; give them one at a time")
    end -= data.endswith(b"\x04", 0, end)
    return data[start:end], Wrapping(data[:start], data[end:])
