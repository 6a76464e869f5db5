"""The press that a file says it was made for: its output intent."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import pikepdf

from vectortrap.ink.rgb import Press, is_cmyk_profile, same_profile
from vectortrap.limits import Limits
from vectortrap.pdf.objects import entry, listed, stream_bytes


def press_for(pdf: pikepdf.Pdf, page: Any, given: Press, limits: Limits) -> Press:
    """What the caller gave, or else the CMYK profile of the press that the page, or the whole file, was made for."""
    return given if given.is_known else Press(intended_profile(pdf, page, limits))


def intended_profile(pdf: pikepdf.Pdf, page: Any, limits: Limits) -> bytes | None:
    """The CMYK profile of the output intent, if there is one."""
    profiles = (_profile_of(intent, limits) for intent in _intents(pdf, page))
    return next(filter(is_cmyk_profile, profiles), None)


def profile_warnings(pdf: pikepdf.Pdf, indices: Iterable[int], given: Press, limits: Limits) -> list[str]:
    """Tell if these pages were made for another press than that of the caller's profile."""
    if given.profile is None:
        return []
    pages = list(pdf.pages)
    lists = (_intents(pdf, pages[index].obj) for index in indices)
    warnings = []
    for intents in {pikepdf.Array(each).unparse(): each for each in lists}.values():
        stated = {profile: intent for intent in intents if (profile := _profile_of(intent, limits))}
        if stated and not any(same_profile(profile, given.profile) for profile in stated):
            names = " and ".join(map(_condition_of, stated.values()))
            warnings.append(
                f"--profile is used, but differs from the job's output intent ({names}), which stays as it is; "
                "check which press the job is for"
            )
    return list(dict.fromkeys(warnings))


def _intents(pdf: pikepdf.Pdf, page: Any) -> list[Any]:
    return listed(page.get("/OutputIntents")) or listed(pdf.Root.get("/OutputIntents"))


def _profile_of(intent: Any, limits: Limits) -> bytes:
    """Empty if it has none that can be read."""
    stream = entry(intent, "/DestOutputProfile")
    with suppress(pikepdf.PdfError, pikepdf.DataDecodingError):
        if isinstance(stream, pikepdf.Stream):
            return stream_bytes(stream, limits)
    return b""


def _condition_of(intent: Any) -> str:
    names = (entry(intent, key) for key in ("/Info", "/OutputConditionIdentifier"))
    return next((str(name) for name in names if isinstance(name, pikepdf.String) and str(name)), "unnamed")
