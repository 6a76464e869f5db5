"""Read a parameter file, whichever format it is in."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from psparams.advice import advise
from psparams.builder import SetupBuilder
from psparams.diagnostics import Diagnostic, Diagnostics, ParameterError
from psparams.formats.writing import as_document
from psparams.keys import TrapParams
from psparams.model import Setup
from psparams.text import decode_file, is_doubtful

PRESETS = ("sheetfed", "newsprint", "flexo", "screen")
MAX_POSTSCRIPT_BYTES = 500_000
MAX_BYTES = 20_000_000
MAX_IDML_BYTES = 500_000_000
#: By format: about the least that sets a parameter.
_LEAST_FILES = {
    "ps": "<< /TrapWidth 0.25 >>",
    "json": '{"TrapWidth": 0.25}',
    "toml": "TrapWidth = 0.25",
    "jdf": '<TrappingDetails><TrappingParams TrapWidth="0.25"/></TrappingDetails>',
}
_SUFFIXES = {".json": "json", ".toml": "toml", ".jdf": "jdf", ".xjdf": "jdf", ".xml": "jdf"}
_DOS_EPS = b"\xc5\xd0\xd3\xc6"
_JOB_COMMENT = re.compile(rb"(?:^|[\r\n])%%(?:BoundingBox|Page|Pages|BeginProlog|BeginResource)\b")


@dataclass(frozen=True)
class Validation:
    """What a file sets, and all that is wrong with it."""

    setup: Setup
    diagnostics: tuple[Diagnostic, ...]
    #: Whether it is a whole PostScript job, which takes a RIP to read.
    is_job: bool = False
    #: Whether its one fault is that it is a job ticket that says nothing about trapping.
    has_no_trapping: bool = False

    @property
    def valid(self) -> bool:
        return all(item.severity != "error" for item in self.diagnostics)

    def as_dict(self) -> dict[str, Any]:
        diagnostics = [item.as_dict() for item in self.diagnostics]
        return {"valid": self.valid, "params": as_document(self.setup), "diagnostics": diagnostics}


def validate(
    source: bytes | str, file: str | None = None, *, engine_version: int | None = None, idml_preset: str | None = None
) -> Validation:
    """Check the contents of a parameter file. Whatever they are, it returns and does not raise.

    `file` names it in diagnostics. `engine_version` adds warnings for an older Adobe engine.
    """
    data = source.encode(errors="replace") if isinstance(source, str) else source
    is_zip = data.startswith(b"PK\3\4")
    text = "" if is_zip else decode_file(source[:MAX_BYTES])
    builder = SetupBuilder(Diagnostics(file, text, engine_version))
    kind = "idml" if is_zip else _format_of(text, file)
    limit = {"idml": MAX_IDML_BYTES, "jdf": MAX_BYTES}.get(kind, MAX_POSTSCRIPT_BYTES)
    if len(data) > limit:
        builder.log.error("limitcheck", f"a parameter file of this kind has at most {limit:,} bytes")
    elif data.startswith(b"%PDF-"):
        builder.log.error("syntaxerror", "this is a PDF file, not a parameter file", (1, 1))
    elif not is_zip and not text.strip():
        builder.log.error("undefined", "the file is empty", (1, 1), f"write {_LEAST_FILES[_format_named(file)]}")
    elif not data.startswith(_DOS_EPS):
        _read(kind, data, text, builder, idml_preset)
    is_job = (
        data.startswith(_DOS_EPS)
        or builder.draws
        or (kind == "ps" and bool(builder.log.errors and _JOB_COMMENT.search(data)))
    )
    if is_job:
        message = "this is a whole PostScript job, not a parameter file"
        return Validation(
            Setup(), (Diagnostic("error", message, "undefined", "give it to trap or validate", file),), True
        )
    is_blank = builder.has_no_trapping and len(builder.log.errors) == 1
    if not builder.log.errors:
        advise(builder)
        if not is_zip and is_doubtful(data, text):
            builder.log.warning("the file is not UTF-8, and was read as Windows-1252", fix="save it as UTF-8")
    return Validation(builder.finished(), tuple(builder.log.all), has_no_trapping=is_blank)


def _format_named(file: str | None) -> str:
    return _SUFFIXES.get(os.path.splitext(file or "")[1].lower(), "ps")


def _format_of(text: str, file: str | None) -> str:
    named = _format_named(file)
    if re.match(r"\s*<[?!A-Za-z]", text):
        return "jdf"
    if re.match(r'\s*\{\s*("|\}\s*$)', text) or (named == "json" and not re.match(r"\s*(%|<<)", text)):
        return "json"
    return "toml" if named == "toml" else "ps"


def _read(kind: str, data: bytes, text: str, builder: SetupBuilder, idml_preset: str | None) -> None:
    # Each reader is loaded only for its own format, which keeps start-up short.
    if kind == "ps":
        from psparams.postscript.reader import read_postscript

        read_postscript(text, builder)
        if not builder.anything_set and not builder.log.errors:
            builder.log.warning("the file sets no trap parameter", (1, 1), "pass its dictionary to settrapparams")
        return
    if kind == "idml":
        from psparams.formats.idml import read_idml

        read_idml(data, builder, idml_preset)
    elif kind == "jdf":
        from psparams.formats.jdf import read_jdf

        read_jdf(text, builder)
    else:
        from psparams.formats.plain import read_json, read_toml

        (read_json if kind == "json" else read_toml)(text, builder)


def load(path: str | os.PathLike[str], *, idml_preset: str | None = None) -> Setup:
    """The set-up in a file. Raises ParameterError if it is not valid."""
    with open(path, "rb") as file:
        result = validate(file.read(MAX_IDML_BYTES + 1), os.fspath(path), idml_preset=idml_preset)
    if not result.valid:
        raise ParameterError(result.diagnostics)
    return result.setup


def preset(name: str) -> Setup:
    """One of PRESETS."""
    if name not in PRESETS:
        raise ParameterError(
            [Diagnostic("error", f"there is no preset {name}", "undefined", f"use {', '.join(PRESETS)}")]
        )
    path = Path(__file__).parent / "presets" / f"{name}.toml"
    return validate(path.read_text("utf-8"), path.name).setup


def undoing_preset(name: str | None) -> dict[str, Any]:
    """Give the defaults of the keys that a preset states, so that another can take its place. Other names have none."""
    defaults = TrapParams().as_dict()
    return {key: defaults[key] for key in preset(name).params.stated_values()} if name in PRESETS else {}
