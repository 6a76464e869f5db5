"""What an edge has got, and why, put into sentences. Row 0 of every array is the first colour's side.

All that is said of the trap itself comes from the account. The rules are asked again only for their reasons.
"""

from __future__ import annotations

import numpy as np

from vectortrap.geometry.tolerances import NEXT_TO_NOTHING
from vectortrap.ink.tints import LEAST_STEP
from vectortrap.model.account import KINDS, Pieces
from vectortrap.model.causes import WORDING, Cause
from vectortrap.model.roles import Role
from vectortrap.plain_data import plain_value
from vectortrap.regions.colours.palette import Colour
from vectortrap.rules.contrast import Contrast
from vectortrap.rules.direction import is_placed
from vectortrap.rules.edits import colour_name, key_of
from vectortrap.rules.spread import Spread

_SPREAD = KINDS.index("spread")
_AS_A_WHOLE = "where a colour varies, a stretch of edge is trapped as a whole, so that no spike stands out"


@plain_value
class Verdict:
    """For a person. `kind` is that of the main trap that the rules ask for, or None."""

    sentence: str
    kind: str | None = None
    #: How far it is to reach into the first colour and into the second, and how far it does.
    widths: tuple[float, ...] = (0, 0)
    drawn: tuple[float, ...] = (0, 0)
    #: Whether a spread can be forced: both colours have ink, and no rule forbids one outright.
    may_spread: bool = False
    #: The share of the spreading colour's ink that a spread carries.
    tint: float | None = None


def verdict_on(colours: tuple[Colour, Colour], spread: Spread, got: Pieces) -> Verdict:
    """`got` has a piece for each side."""
    edge = spread.edge
    doubt = colours[0].doubt or colours[1].doubt
    names = _names(colours, edge)
    may_spread = bool((edge.near_density > 0).all() and not (edge.ignored[0] or edge.in_barcode or doubt))
    # Along the border of a zone each side has its own account, and that of the side with the trap knows best.
    gap = Cause(got.cause[got.asked.any(axis=1)].max() if got.asked.any() else got.cause.max())
    why_open = doubt.reason if doubt and gap == Cause.LEFT_ALONE else described(gap)
    kinds = np.flatnonzero(got.asked.any(axis=0)).tolist()
    if not kinds:
        if gap == Cause.LEFT_ALONE:
            return Verdict(f"Left alone: {why_open}.")
        reason = "you switched it off" if edge.edits.is_off[0] else why_open or _why_none(spread, got)
        return Verdict(f"No trap: {reason}.{' A slip opens a gap here.' if gap else ''}", may_spread=may_spread)
    clauses = [
        _spread(spread, got, names, gap) if kind == _SPREAD else _other_trap(kind, edge, got, names)
        for kind in kinds
        if got.drawn[:, kind].any()
    ]
    main = kinds[0]
    sentences = ["; and ".join(clauses), _why_this_width(edge), *(_narrowing(kind, got, names) for kind in kinds)]
    if gap:
        is_told = gap in got.narrowed_by
        sentences.append("A slip still opens a gap here" if is_told else f"A slip still opens a gap, since {why_open}")
    text = " ".join(f"{each[0].upper()}{each[1:]}." for each in sentences if each)
    widths, drawn = (tuple(round(each, 4) for each in column[:, main].tolist()) for column in (got.asked, got.drawn))
    return Verdict(text, KINDS[main], widths, drawn, may_spread, _tint(got, edge) if main == _SPREAD else None)


def _points(width: float) -> str:
    """Keep enough digits for the browser to round it, in any unit."""
    return f"{round(float(width), 4):g} pt"


def described(cause: Cause) -> str:
    if not cause:
        return ""
    wording = WORDING[cause]
    is_a_key = wording.name[0].isupper()
    return f"{wording.description} ({wording.name})" if is_a_key else wording.description


def _added(got: Pieces) -> np.ndarray:
    return np.where(got.inks[:, _SPREAD], got.trapped - got.untrapped, 0)


def _carried(got: Pieces, side: int, kind: int, edge: Contrast) -> str:
    return edge.plates.describe(np.where(got.inks[side, kind], got.trapped[side], 0))


def _tint(got: Pieces, edge: Contrast) -> float:
    under = got.asked[:, _SPREAD].argmax()
    added = _added(got)[under].sum()
    whole = np.maximum(edge.rise[under], 0).sum()
    return round(float(added / max(whole, added, NEXT_TO_NOTHING)), 3)


def _names(colours: tuple[Colour, Colour], edge: Contrast) -> list[str]:
    names = [colour_name(key_of(colour, edge.plates)) for colour in colours]
    if names[0] == names[1]:
        return [f"the first {names[0]}", f"the second {names[1]}"]
    return [f"the {name}" if colour.tints is None else name for colour, name in zip(colours, names, strict=True)]


def _spread(spread: Spread, got: Pieces, names: list[str], gap: Cause) -> str:
    edge = spread.edge
    width = got.drawn[:, _SPREAD]
    under = int(width.argmax())
    asked = got.asked[:, _SPREAD]
    is_as_its_colours_ask = np.array_equal(asked > 0, spread.width > 0)
    reason = _why_this_way(spread, got, names) if is_as_its_colours_ask else f"because {_AS_A_WHOLE}"
    # A spread fades out where the picture or gradient that it lies in grows too light to hide it.
    may_fade = edge.near.has(Role.VARIES)
    reach = [f"up to {_points(each)}" if fades else _points(each) for each, fades in zip(width, may_fade, strict=True)]
    if width.all():
        parts = " and ".join(f"{part} into {name}" for part, name in zip(reach, names, strict=True))
        sentence = f"the trap straddles the edge, {parts}, {reason}"
    else:
        where = "into" if spread.is_weighed[under] and not edge.near_is_darker[under] else "under"
        fills_it = width[under] >= got.thickness[under] and not (got.narrowed_by[under, _SPREAD] or may_fade[under])
        how = "runs right under" if fills_it else f"spreads {reach[under]} {where}"
        sentence = f"{names[1 - under]} {how} {names[under]}, {reason}"
    if (_added(got)[under] > edge.rise[under] - LEAST_STEP / 2).all():
        return sentence
    sentence += f"; it carries only {_carried(got, under, _SPREAD, edge)}"
    cause = Cause(got.ink_cause[under])
    if cause == Cause.FAINT and not gap:
        return f"{sentence}, which is enough to hide a gap"
    return f"{sentence}, since {described(cause)}" if cause not in (Cause.NONE, gap) else sentence


def _why_this_way(spread: Spread, got: Pieces, names: list[str]) -> str:
    edge = spread.edge
    asked = got.asked[:, _SPREAD]
    under = int(asked.argmax())
    straddles = bool(asked.all())
    densities = f"density {edge.far_density[under]:.2f} against {edge.near_density[under]:.2f}"
    if edge.near.has(Role.BAR).any():
        return "because a barcode's bars must keep their width"
    if not np.isnan(edge.edits.share[0]):
        return "because you chose so"
    if spread.has_ink_pair[0] and any("Spread" in pair for pair in edge.params.ink_pairs):
        return "as InkPairs and the densities have it" if straddles else "as InkPairs has it for these inks"
    if (edge.down[under] & edge.plates.opaque).any() and not straddles:
        return f"because {names[under]} is opaque, and hides what prints before it"
    if edge.far_bare[under]:
        return "because an underprint that shows alone always gives way"
    if edge.is_run_under[under] and not got.narrowed_by[under, _SPREAD]:
        return "because an opening in so thin and dark an object would be too narrow to print"
    if edge.params.trap_direction == "Order":
        return "because it prints earlier (TrapDirection)"
    if edge.near_black[under] and not edge.far_black[under]:
        return "because black hides any colour; traps under it are BlackWidth times as wide"
    if spread.is_weighed[under] and not edge.near_black[under]:
        return _why_least_visible(spread, under)
    if (edge.near_image[0] or edge.far_image[0]) and is_placed(edge):
        return f"because ImageTrapPlacement is {edge.params.image_trap_placement}"
    if straddles:
        return f"because the two are nearly as dark ({densities})"
    return f"because it is the lighter ({densities})"


def _why_least_visible(spread: Spread, under: int) -> str:
    edge = spread.edge
    here, there = (each[under] for each in spread.weighing.differences)
    if edge.near.has(Role.THIN).any():
        return "because it is the lighter, and a thin object keeps its outline and its colour"
    if edge.near.has(Role.PICTURE)[under] and edge.near_is_darker[under]:
        return "because it is the lighter, and a darker picture keeps its outline"
    differences = f"a colour difference of {here:.0f}, against {there:.0f} the other way"
    if here <= there:
        return f"because that shows least: {differences}"
    if spread.weighing.far_is_too_wet[under]:
        return "because a trap the other way would pass TrapInkLimit"
    return f"because the darker colour then keeps its outline, which outweighs {differences}"


def _other_trap(kind: int, edge: Contrast, got: Pieces, names: list[str]) -> str:
    side = int(got.drawn[:, kind].argmax())
    *others, last = edge.plates.named(got.inks[side, kind])
    inks, verb = (f"{', '.join(others)} and {last}", "are") if others else (last, "is")
    width = _points(got.drawn[side, kind])
    if KINDS[kind] == "reverse":
        by_key = "TrapDirection asks" if edge.params.trap_direction == "Reverse" else "InkPairs asks"
        asked = by_key if np.isnan(edge.edits.reverse[0]) else "you asked"
        return f"{names[side]} is cut back {width} from {names[1 - side]}, because {asked} for a reverse trap"
    if KINDS[kind] == "keyline":
        line = _carried(got, side, kind, edge)
        return f"{line} draws a keyline {width} wide, so that the small reverse keeps a sharp edge"
    if KINDS[kind] == "choke":
        return f"{inks} {verb} choked by {width} beside {names[1 - side]}, so that a slip does not show it"
    return f"{inks} {verb} kept {width} away from the edge of {names[side]}, so that a slip shows no coloured fringe"


def _why_this_width(edge: Contrast) -> str:
    if not np.isnan(edge.edits.width[0]):
        return "you set its width"
    if not np.isnan(edge.edits.scaling[0]):
        return "you set its tint"
    is_scaled = edge.near.has(Role.SMALL_TEXT).any() and edge.text_scale[0] < 1 and not edge.is_run_under.any()
    return "the rules ask for less width, since the text is small" if is_scaled else ""


def _narrowing(kind: int, got: Pieces, names: list[str]) -> str:
    """Say what has kept one kind of trap narrower than the rules ask for, if anything has."""
    side = int(np.where(got.narrowed_by[:, kind], got.asked[:, kind] - got.drawn[:, kind], -np.inf).argmax())
    cause = Cause(got.narrowed_by[side, kind])
    width = got.thickness[side]
    if not cause:
        return ""
    reason = described(cause)
    if cause == Cause.THIN_SHARE and width < np.inf:
        reason += f", and {names[side]} is {_points(width)} wide here"
    elif cause == Cause.HAIRLINE and width < np.inf:
        reason = f"{names[side]} is only {_points(width)} wide here, and the trap must not show beyond it"
    noun = "reverse trap" if KINDS[kind] == "reverse" else KINDS[kind]
    asked = _points(got.asked[side, kind])
    # Each ink stops at its own obstacles, and the account has the mean depth of the shallowest.
    is_at_obstacle = cause in (Cause.HAIRLINE, Cause.THIRD_COLOUR)
    subject = f"the {noun}"
    if is_at_obstacle and got.inks[side, kind].sum() > 1:
        subject = f"for at least one ink, {subject}"
    if not got.drawn[:, kind].any():
        return f"{subject} is not drawn here, although the rules ask for {asked}, because {reason}"
    sentence = f"{subject} is narrower than the {asked} asked for, because {reason}"
    is_uneven = is_at_obstacle and (cause == Cause.THIRD_COLOUR or np.isinf(width))
    return f"{sentence}; its width varies, and this is the mean" if is_uneven else sentence


def _why_none(spread: Spread, got: Pieces) -> str:
    """Give the reason for an edge that has no trap, and at which the account knows of no gap."""
    edge = spread.edge
    params = spread.edge.params
    if edge.ignored[0]:
        return "one side has an ink that nothing is trapped to, such as that of registration marks"
    if edge.near_bare.any() or not edge.near_density.all():
        keepaway = " (Keepaway is Off)" if params.keepaway == "Off" else ""
        if not spread.inks_trade[0]:
            return f"one side has no ink to trap to, so a slip opens no gap, and no ink is held back there{keepaway}"
    is_chosen = not np.isnan(edge.edits.share[0])
    if is_chosen and spread.width.any() and not spread.gain[spread.width > 0].any():
        return "the colour that you chose to spread has no ink that the other lacks; flip it"
    if spread.inks_trade[0] or is_chosen:
        if causes := set(got.ink_cause.tolist()) - {Cause.NONE, Cause.FAINT, Cause.STEP_LIMIT}:
            return described(Cause(max(causes)))
        if spread.is_weighed[0] and not spread.needed[0]:
            return "a slip would leave enough ink, of nearly the same hue, for no gap to show (LeastVisible)"
        return _AS_A_WHOLE if spread.width.any() else "its width is 0"
    if (edge.rise[0] > 0).any() and (edge.rise[0] < 0).any():
        limit = "less than 5%" if params.least_visible else f"StepLimit {params.step_limit:g}"
        return f"the inks differ by too little for a gap to show ({limit})"
    return "one colour has all the inks of the other, so a slip cannot show the paper"
