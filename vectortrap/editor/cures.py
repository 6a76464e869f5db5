"""The changes to the ticket that the editor offers as buttons."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from vectortrap.editor.page import OpenPage
from vectortrap.editor.ticket import Json, Ticket
from vectortrap.ink.inks import Ink
from vectortrap.preflighting.findings import Finding
from vectortrap.rules.keepaway import black_limit_for
from vectortrap.rules.page import ink_doubts
from vectortrap.rules.page.die_lines import printing_die_layers
from vectortrap.rules.page.overprint import finishing_that_knocks_out

#: For each option that a reason for leaving artwork untrapped may name: its key in Preparation, and its button.
_OPTIONS = {
    "--convert-rgb": ("ConvertRGB", "Convert to CMYK"),
    "--remove-transfer": ("RemoveTransfer", "Remove the transfer functions"),
    "--flatten-annotations": ("FlattenAnnotations", "Flatten the annotations"),
}
_PROBLEMS = {
    "--convert-rgb": "Edges in RGB are left untrapped, since only the RIP knows their plates.",
    "--remove-transfer": "Edges under a transfer function are left untrapped, since only the RIP knows their tints.",
    "--flatten-annotations": "An annotation prints, but is not trapped.",
}
_STEP_LABELS = dict(_OPTIONS.values()) | {
    "OverprintFinishing": "Overprint the finishing",
    "HideLayers": "Hide the layer",
    "Aliases": "Merge the inks",
    "ToProcess": "Turn it into process colour",
    "CleanDots": "Take out the small dots",
}
#: The options of the warnings that an offer stands for.
_OFFERED = ("--overprint-finishing", "--hide-layer", "--alias", "--ink ", "--set BlackColorLimit")


def patch(label: str, **values: Any) -> Json:
    """Make a cure that lays these values over the ticket."""
    return {"label": label, "patch": values}


def preparing(steps: Json) -> list[Json]:
    return [patch(_STEP_LABELS[key], Preparation={key: value}) for key, value in steps.items()]


def for_finding(found: Finding) -> list[Json]:
    if not found.parameters:
        return preparing(found.preparation)
    width = found.parameters.get("TrapWidth")
    return [patch(f"Draw keylines, with traps of {width:g} pt" if width else "Draw keylines", **found.parameters)]


def for_reason(reason: str) -> list[Json]:
    """Give the cures that a reason for leaving artwork untrapped names."""
    return preparing({key: True for option, (key, _) in _OPTIONS.items() if option in reason})


def is_offered(warning: str) -> bool:
    return any(f"add {option}" in warning for option in _OFFERED)


def offers(page: OpenPage, ticket: Ticket) -> Iterator[Json]:
    """Give all that the summary of `trap` would tell the operator to add, each as a sentence and its cures."""

    def offer(text: str, cures: list[Json]) -> Json:
        return {"text": text, "cures": cures}

    traps = page.trapped(ticket).traps
    for option, text in _PROBLEMS.items():
        if any(option in each.reason for each in traps.result.skipped):
            yield offer(text, for_reason(option))
    if traps.plates is None:
        return
    if inks := sorted(finishing_that_knocks_out(page.content.distinct_marks, traps.plates)):
        text = f"{' and '.join(inks)} can cut a bare line into the print."
        yield offer(text, preparing({"OverprintFinishing": True}))
    for layer in page.content.misnamed_layers:
        yield offer(
            f"The layer {layer} prints, although its name says that it does not.", preparing({"HideLayers": [layer]})
        )
    for layer, colours, _ in printing_die_layers(page.content, traps.plates):
        if layer not in page.content.misnamed_layers:
            text = f"The layer {layer} seems to be a die line, but prints in {', '.join(colours)}."
            yield offer(text, preparing({"HideLayers": [layer]}))
    for ink, other in ink_doubts.twins(traps.inks):
        yield offer(f"{ink} and {other} are two plates, and may be one ink.", preparing({"Aliases": {ink: other}}))
    for own in traps.inks:
        for doubt, likely in ink_doubts.likely_types(own, ticket.setup):
            yield offer(
                f"{own.name} {doubt}.",
                [_typing(own, likely, f"Make it {likely.lower()}"), _typing(own, "Normal", "It is ordinary")],
            )
    if blacks := traps.result.missed_blacks:
        name, limit = black_limit_for(blacks)
        text = f"The rich black {name} is too light to count as black, so it gets no keepaway."
        yield offer(text, [patch("Count it as black", BlackColorLimit=limit)])


def _typing(ink: Ink, kind: str, label: str) -> Json:
    return patch(label, TrappingDetails={"ColorantDetails": {ink.name: {"ColorantType": kind}}})
