"""A decision on two colours, put into a sentence. Row 0 of every array is the first colour's side."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vectortrap.ink.tints import LEAST_STEP
from vectortrap.regions.colours.palette import Colour
from vectortrap.rules.contrast import Contrast
from vectortrap.rules.decision import Decision, Verdict
from vectortrap.rules.edits import colour_name, key_of
from vectortrap.rules.sides import BAR, PICTURE, SMALL_TEXT, THIN
from vectortrap.rules.spread import Spread

_LEFT_OPEN = {
    "ColorPairs": "you asked for a reverse trap, and neither side may be cut back",
    "InkPairs": "InkPairs switches it off for these inks",
    "CommonDensityLimit": "the inks that both sides share are dark enough to hide a gap (CommonDensityLimit)",
    "ProtectBarcodes": "it would change a barcode's bars or spaces (ProtectBarcodes)",
    "ImagemaskTrapping": "one side is a stencil image, and ImagemaskTrapping is off",
    "ImageToImageTrapping": "both sides are images, and ImageToImageTrapping is off",
    "ImageToObjectTrapping": "one side is an image, and ImageToObjectTrapping is off",
}


def verdict_on(
    colours: tuple[Colour, Colour], spread: Spread, decision: Decision, drawn: Sequence[float] | None
) -> Verdict:
    """If the trap's real reach into the two colours is known, the sentence gives that `drawn` width."""
    edge = spread.edge
    if unknown := colours[0].unknown or colours[1].unknown:
        return Verdict(None, (0, 0), f"Left alone: {unknown}.")
    if not edge.params.enabled:
        return Verdict(None, (0, 0), "No trap: trapping is switched off here.")
    names = _names(colours, edge)
    may_spread = bool((edge.near_density > 0).all() and not edge.ignored[0] and not edge.in_barcode)
    changes = [(kind, change) for kind, change in reversed(decision.changes()) if change.width.any()]
    doubt = colours[0].doubt or colours[1].doubt
    may_spread &= doubt is None
    if doubt and not changes and decision.is_unsettled.any():
        return Verdict(None, (0, 0), f"Left alone: {doubt.reason}.")
    if not changes:
        return Verdict(
            None,
            (0, 0),
            f"No trap: {_why_none(spread, decision)}.",
            may_spread,
            max(decision.keys_that_leave_open(), default=""),
        )
    (kind, main), told = changes[0], decision
    if drawn is not None:
        real = replace(main, width=np.array(drawn))
        told = (
            replace(decision, spread=real)
            if kind == "spread"
            else replace(decision, lowerings=decision.lowerings | {kind: real})
        )
    clauses = [
        _spread(spread, told, names) if each == "spread" else _lowering(each, edge, told, names) for each, _ in changes
    ]
    sentence = "; and ".join(clauses)
    if not np.isnan(edge.edits.width[0]) or not np.isnan(edge.edits.scaling[0]):
        sentence += f". You set its {'tint' if np.isnan(edge.edits.width[0]) else 'width'}"
    elif edge.near.has(SMALL_TEXT).any() and not edge.is_run_under.any():
        sentence += ". It is narrower, since the text is small"
    widths = float(main.width[0]), float(main.width[1])
    is_faint = kind == "spread" and bool(_lacks_ink(decision, edge)[main.width > 0].any())
    return Verdict(kind, widths, f"{sentence[0].upper()}{sentence[1:]}.", may_spread, is_faint=is_faint)


def _lacks_ink(decision: Decision, edge: Contrast) -> np.ndarray:
    return np.asarray(np.maximum(decision.tints - edge.near.tints, 0) < edge.rise - LEAST_STEP / 2)


def _names(colours: tuple[Colour, Colour], edge: Contrast) -> list[str]:
    names = [colour_name(key_of(colour, edge.plates)) for colour in colours]
    if names[0] == names[1]:
        return [f"the first {names[0]}", f"the second {names[1]}"]
    return ["the " * (colour.tints is None) + name for colour, name in zip(colours, names, strict=True)]


def _spread(spread: Spread, decision: Decision, names: list[str]) -> str:
    edge, width = spread.edge, decision.spread.width
    under = int(width.argmax())
    reason = _why_this_way(spread, under, bool(width.all()), names)
    if width.all():
        parts = " and ".join(f"{part:.2g} pt into {name}" for part, name in zip(width, names, strict=True))
        return f"the trap straddles the edge, {parts}, {reason}"
    runs_under = edge.is_run_under[under] and np.isnan(edge.edits.width[0])
    where = "into" if spread.is_weighed[under] and not edge.near_is_darker[under] else "under"
    how = "runs right under" if runs_under else f"spreads {width[under]:.2g} pt {where}"
    sentence = f"{names[1 - under]} {how} {names[under]}, {reason}"
    if spread.is_weighed[under] and _lacks_ink(decision, edge)[under].any():
        inks = edge.plates.describe(decision.tints[under] * decision.spread.inks[under])
        sentence += f"; it carries only {inks}, which is enough to hide a gap"
    return sentence


def _why_this_way(spread: Spread, under: int, straddles: bool, names: list[str]) -> str:
    edge = spread.edge
    densities = f"density {edge.far_density[under]:.2f} against {edge.near_density[under]:.2f}"
    if edge.near.has(BAR).any():
        return "because a barcode's bars must keep their width"
    if not np.isnan(edge.edits.share[0]):
        return "because you chose so"
    if spread.has_ink_pair[0] and any("Spread" in pair for pair in edge.params.ink_pairs):
        return "as InkPairs and the densities have it" if straddles else "as InkPairs has it for these inks"
    if (edge.down[under] & edge.plates.opaque).any() and not straddles:
        return f"because {names[under]} is opaque, and hides what prints before it"
    if edge.far_bare[under]:
        return "because an underprint that shows alone always gives way"
    if edge.is_run_under[under]:
        return "because an opening in so thin and dark an object would be too narrow to print"
    if edge.near_black[under] and not edge.far_black[under]:
        return "because black hides any colour; traps under it are BlackWidth times as wide"
    if spread.is_weighed[under] and not edge.near_black[under]:
        return _why_least_visible(spread, under)
    if (
        (edge.near_image[0] or edge.far_image[0])
        and edge.params.image_trap_placement != "Normal"
        and not edge.params.least_visible
    ):
        return f"because ImageTrapPlacement is {edge.params.image_trap_placement}"
    if straddles:
        return f"because the two are nearly as dark ({densities})"
    return f"because it is the lighter ({densities})"


def _why_least_visible(spread: Spread, under: int) -> str:
    edge, (here, there) = spread.edge, (each[under] for each in spread.weighing.differences)
    if edge.near.has(THIN).any():
        return "because it is the lighter, and a thin object keeps its outline and its colour"
    if edge.near.has(PICTURE)[under] and edge.near_is_darker[under]:
        return "because it is the lighter, and a darker picture keeps its outline"
    differences = f"a colour difference of {here:.0f}, against {there:.0f} the other way"
    if here <= there:
        return f"because that shows least: {differences}"
    if spread.weighing.far_is_too_wet[under]:
        return "because a trap the other way would pass TrapInkLimit"
    return f"because the darker colour then keeps its outline, which outweighs {differences}"


def _lowering(kind: str, edge: Contrast, decision: Decision, names: list[str]) -> str:
    change = decision.lowerings[kind]
    side = int(change.width.argmax())
    *others, last = edge.plates.named(change.inks[side])
    inks, verb = (f"{', '.join(others)} and {last}", "are") if others else (last, "is")
    width = f"{change.width[side]:.2g} pt"
    if kind == "reverse":
        asked = "InkPairs asks" if np.isnan(edge.edits.reverse[0]) else "you asked"
        return f"{names[side]} is cut back {width} from {names[1 - side]}, because {asked} for a reverse trap"
    if kind == "choke":
        return f"{inks} {verb} choked by {width} beside {names[1 - side]}, so that a slip does not show it"
    return f"{inks} {verb} kept {width} away from the edge of {names[side]}, so that a slip shows no coloured fringe"


def _why_none(spread: Spread, decision: Decision) -> str:
    edge, params = spread.edge, spread.edge.params
    if edge.edits.is_off[0]:
        return "you switched it off"
    if edge.ignored[0]:
        return "one side has an ink that nothing is trapped to, such as that of registration marks"
    if key := max(decision.keys_that_leave_open(), default=""):
        return _LEFT_OPEN[key]
    if spread.width.any():
        if not spread.gain[spread.width > 0].any() and not np.isnan(edge.edits.share[0]):
            return "the colour that you chose to spread has no ink that the other lacks; flip it"
        return "the trap would be too faint or too narrow, with MinimumDot, TrapInkLimit and its tint as they are"
    if spread.needed[0]:
        return "its width is 0"
    if spread.is_weighed[0]:
        return "a slip would leave enough ink, of nearly the same hue, for no gap to show (LeastVisible)"
    if edge.near_bare.any() or not edge.near_density.all():
        keepaway = " (Keepaway is Off)" if params.keepaway == "Off" else ""
        return f"one side has no ink to trap to, so a slip opens no gap, and no ink is held back there{keepaway}"
    if (edge.rise[0] > 0).any() and (edge.rise[0] < 0).any():
        limit = "less than 5%" if params.least_visible else f"StepLimit {params.step_limit:g}"
        return f"the inks differ by too little for a gap to show ({limit})"
    return "one colour has all the inks of the other, so a slip cannot show the paper"
