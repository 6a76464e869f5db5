"""How far traps can reach, and how their widths differ across and up the page."""

from __future__ import annotations

from psparams import TrapParams

#: What x and y are multiplied by to make a trap equally wide in every direction. The rules' widths hold there.
Stretch = tuple[float, float]
#: A width of 0 up the page is drawn as this many times narrower than that across it.
_MOST_STRETCH = 20


def widest_across(params: TrapParams) -> float:
    """Give the widest trap that these parameters can give across the page."""
    own = [each.get("TrapWidth", 0.0) for each in (*params.colorant_zone_details.values(), *params.ink_pairs)]
    widest = max(params.trap_width, params.image_trap_width or 0, *own)
    edited = (each.get("TrapWidth", 0.0) for each in params.color_pairs)
    return max(widest, widest * params.black_width, params.minimum_black_width, params.keepaway_width or 0, *edited)


def stretch(params: TrapParams, at_image: bool, sideways: bool) -> Stretch:
    """Give the stretch that makes traps equally wide across and up the page.

    Up is as the page is shown. On a page that is turned `sideways`, that is along its own x.
    """
    across, up = params.trap_width, params.trap_width_y
    if at_image and params.image_trap_width_y is not None:
        across, up = params.image_trap_width or across, params.image_trap_width_y
    if up is None or not across:
        return (1.0, 1.0)
    ratio = min(max(across / up, 1 / _MOST_STRETCH), _MOST_STRETCH) if up else _MOST_STRETCH
    return (ratio, 1.0) if sideways else (1.0, ratio)


#: In ems: about how wide the stems of a text face are, and the gaps between its letters.
STEM = 0.09


def within_stems(width: float, share: float, size: float) -> float:
    """Narrow a trap in text of this `size` whose outline is unknown, if it may take only a `share` of thin parts."""
    return width if share == 1 else min(width, share * STEM * size / 2)
