"""The changes to the ticket that the editor offers as buttons."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from vectortrap.editor.inspecting.real_widths import Outcome
from vectortrap.editor.page import OpenPage
from vectortrap.editor.ticket import Ticket
from vectortrap.ink.inks import Ink
from vectortrap.rules.keepaway import black_limit_for
from vectortrap.rules.page import ink_doubts
from vectortrap.rules.page.overprint import finishing_that_knocks_out

Json = dict[str, Any]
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
}
#: The options of the warnings that an offer stands for.
_OFFERED = ("--overprint-finishing", "--hide-layer", "--alias", "--ink ", "--set BlackColorLimit")


def patch(label: str, **values: Any) -> Json:
    """Make a cure that lays these values over the ticket."""
    return {"label": label, "patch": values}


def preparing(steps: Json) -> list[Json]:
    return [patch(_STEP_LABELS[key], Preparation={key: value}) for key, value in steps.items()]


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


def for_gap(outcome: Outcome, pair: Json, lighter: str, full_width: float) -> tuple[str, list[Json]]:
    """Say why a gap can still open at an edge, and give its cures. `pair` is as the list of pairs has it."""

    def editing(label: str, **values: Any) -> list[Json]:
        return [{"label": label, "which": pair["which"], "values": pair["edit"] | values}] * verdict.may_spread

    verdict = outcome.verdict
    if verdict.kind is None:
        cause = verdict.sentence.partition(": ")[2].removesuffix(".")
        if verdict.left_open.startswith("Image"):
            return cause, [patch("Trap such edges", **{verdict.left_open: True})]
        is_off = pair["edit"].get("Enabled") is False
        if verdict.left_open == "ColorPairs":
            return cause, editing("Switch it on again", Enabled=True) * is_off
        if verdict.may_spread and not verdict.left_open:
            cause = "the rules see too small a step in these colours to trap them"
        return cause, for_reason(cause) or editing("Force a trap", Spread=lighter)
    if verdict.kind != "spread":
        switch_off = {"label": "Hold no ink back", "which": pair["which"], "values": pair["edit"] | {"Enabled": False}}
        return "ink is held back from this edge on purpose", [switch_off]
    if outcome.limit == "share":
        return "the object is thin, and traps may take only a share of it", [
            patch("Let traps fill thin objects", ThinObjectShare=1)
        ]
    if outcome.limit == "middle":
        return "the object is thin, and the trap stops at its middle", [
            patch("Run on to the far edge", ThinObjects="Edge")
        ]
    if outcome.limit in ("object", "neighbour"):
        other = "Second" if verdict.widths[1] > verdict.widths[0] else "First"
        return "there is no room for a whole trap", editing("Trap it the other way", Spread=other)
    if sum(verdict.widths) < full_width:
        return "the trap is narrower than the slip", editing("Give it the full width", TrapWidth=full_width)
    if verdict.is_faint:
        return "the trap has too little ink", editing("Give it the full tint", TrapColorScaling=1)
    return "the trap falls short at a corner or an end", editing(
        "Widen the trap", TrapWidth=round(1.25 * sum(verdict.widths), 3)
    )
