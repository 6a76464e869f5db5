"""How far traps can reach, and how their widths differ across and up the page."""

from __future__ import annotations

import math

from psparams import TrapParams

#: What x and y are multiplied by to make a trap equally wide in every direction. The rules' widths hold there.
Aspect = tuple[float, float]
#: A width of 0 up the page is drawn as this many times narrower than that across it.
_MOST_ASPECT = 20
#: In points.
_NARROWEST_CLASS = 0.5
#: In ems: about how wide the stems of a text face are, and the gaps between its letters.
STEM = 0.09
#: The widths above the first number, and up to the second.
WidthClass = tuple[float, float]


def widest_usual(params: TrapParams) -> float:
    """Give the widest trap that any two colours may get across the page, with no width of their own."""
    return max(params.trap_width, params.trap_width * params.black_width, params.minimum_black_width)


def widest_page_wide(params: TrapParams) -> float:
    """Give the same with the widths of single inks, of images, of keepaways and of keylines."""
    of_inks = (each.get("TrapWidth", 0.0) for each in params.colorant_zone_details.values())
    widest = max(params.trap_width, params.image_trap_width or 0, *of_inks)
    return max(
        widest, widest * params.black_width, widest_usual(params), params.keepaway_width or 0, params.reverse_keyline
    )


def class_of(width: float, params: TrapParams) -> WidthClass:
    """Give the class of a width that is stated for a pair or an edge. Each class goes twice as far as the last."""
    low = -math.inf
    high = widest_page_wide(params)
    while width > high:
        low = high
        high = max(2 * high, _NARROWEST_CLASS)
    return low, high


def aspect(params: TrapParams, at_image: bool, sideways: bool) -> Aspect:
    """Give the aspect that makes traps equally wide across and up the page.

    Up is as the page is shown. On a page that is turned `sideways`, that is along its own x.
    """
    across = params.trap_width
    up = params.trap_width_y
    if at_image and params.image_trap_width_y is not None:
        across = params.image_trap_width or across
        up = params.image_trap_width_y
    if up is None or not across:
        return (1.0, 1.0)
    ratio = min(max(across / up, 1 / _MOST_ASPECT), _MOST_ASPECT) if up else _MOST_ASPECT
    return (ratio, 1.0) if sideways else (1.0, ratio)


def within_stems(width: float, share: float, size: float) -> float:
    """Narrow a trap in text of this `size` whose outline is unknown, if it may take only a `share` of thin parts."""
    return width if share == 1 else min(width, share * STEM * size / 2)
