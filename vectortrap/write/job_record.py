"""What a trapped PDF records of the whole job, so that a proof can tell how it was trapped."""

from __future__ import annotations

import json
import zlib
from dataclasses import asdict
from typing import Any

import pikepdf
from pikepdf import Name

from vectortrap.errors import InputError, contained
from vectortrap.ink.inks import Ink
from vectortrap.limits import Limits
from vectortrap.pdf.objects import stream_bytes
from vectortrap.plain_data import plain_value
from vectortrap.report import Barcode, Report, Untrapped
from vectortrap.write.record import role_of, with_record

_KEY = "/VTRP_Job"
_MOST_PLACES = 200
#: They change no trap, and two files that are trapped alike should have the same bytes.
_LABELS = ("TrapSetName", "HalftoneName")


@plain_value
class JobRecord:
    #: As a JSON parameter file has them. Their Preparation has the steps that changed the artwork.
    params: dict[str, Any]
    inks: list[Ink]
    barcodes: list[Barcode]
    #: The first of the places that were left untrapped, and how many there are in all.
    untrapped: list[Untrapped]
    untrapped_count: int
    assumed_press: str | None


def record_job(pdf: pikepdf.Pdf, report: Report) -> None:
    params = {name: report.params[name] for name in report.params if name not in (*_LABELS, "Preparation")}
    if report.prepared:
        params["Preparation"] = report.prepared
    places = report.untrapped[:_MOST_PLACES], len(report.untrapped)
    text = json.dumps(asdict(JobRecord(params, report.inks, report.barcodes, *places, report.assumed_press)))
    pdf.Root[_KEY] = with_record(pdf.make_stream(zlib.compress(text.encode()), Filter=Name.FlateDecode), "Job")


def recorded_job(pdf: pikepdf.Pdf, limits: Limits) -> JobRecord | None:
    """None for a file that another tool has trapped, or a release before trapped PDF 4."""
    if not role_of(stream := pdf.Root.get(_KEY)):
        return None
    try:
        stored = json.loads(stream_bytes(stream, limits))
        lists = {"inks": Ink, "barcodes": Barcode, "untrapped": Untrapped}
        return JobRecord(**stored | {key: [kind(**each) for each in stored[key]] for key, kind in lists.items()})
    except Exception as fault:
        raise InputError(f"its record of the job is damaged ({contained(fault)}); trap it again") from None


def forget_job(pdf: pikepdf.Pdf) -> bool:
    """Tell whether there was a record."""
    if had_one := bool(role_of(pdf.Root.get(_KEY))):
        del pdf.Root[_KEY]
    return had_one
