"""Barcodes that may not scan."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from vectortrap.barcodes.finding import Code
from vectortrap.geometry import affine
from vectortrap.model.marks import Mark
from vectortrap.preflighting.findings import Finding, finding
from vectortrap.preflighting.probe import Probe
from vectortrap.regions.colours.composite import ANYWHERE, composite
from vectortrap.rules.page.bar_reduction import gains_on
from vectortrap.trappers.bars.patches import patches_of, window_of

#: The share of red light that paper gives back, and the symbol contrast below which ISO/IEC 15416 grades a code D.
_PAPER, _LEAST_CONTRAST = 0.85, 0.4
#: An ink helps to print the bars if they have this much more of it than the spaces.
_STEP = 0.15


def poor_code(code: Code, probe: Probe, page: int) -> Iterator[Finding]:
    plates, box = probe.plates, code.symbol.area().bounds
    near = affine.padded(window_of(code).bounds, code.symbol.narrowest)
    marks = [mark for mark in probe.all_marks if not affine.is_empty(affine.overlap(mark.bounds, near))]
    if (colours := _colours(code, marks, probe)) is None:
        return
    drawn, ground = colours
    dark, light = (ground, drawn) if gains_on(plates, ground, drawn) else (drawn, ground)
    what = f"a {code.symbol.kind} code in {plates.describe(drawn)} on {plates.describe(ground)}"
    contrast = _PAPER * abs(float(plates.red_light(light * plates.trapped) - plates.red_light(dark * plates.trapped)))
    if contrast < _LEAST_CONTRAST:
        description = f"{what} has a contrast of about {contrast:.0%}, and needs {_LEAST_CONTRAST:.0%}"
        yield finding("barcode-contrast", page, box, round(100 * contrast), description)
    if len(inks := plates.named((dark - light >= _STEP) & plates.trapped)) > 1:
        yield finding("barcode-inks", page, box, len(inks), f"{what} needs {', '.join(inks)} in register")


def _colours(code: Code, marks: Sequence[Mark], probe: Probe) -> tuple[np.ndarray, np.ndarray] | None:
    """Give the tints of what is drawn and of its ground, or None if they are not known."""
    if not code.symbol.narrowest:
        middle = code.symbol.corner + (code.symbol.across + code.symbol.up) / 2
        glyph = next(mark for mark in marks if mark.live and mark.paint == code.bars)
        ground = probe.colours_at(np.array([middle]))[1][0]
        own = composite([glyph], ANYWHERE, probe.plates)[0]
        return None if np.isnan(ground).any() else (np.maximum(own, ground * glyph.overprint), ground)
    patches = patches_of(code, marks, probe.plates, probe.rules.rip)
    main = [*patches.drawn[:1], *patches.ground[:1]]
    if len(main) < 2 or any(patch.colour.unknown or patch.colour.tiled for patch in main):
        probe.unknown["the colours of a barcode are not known"] = None
        return None
    return main[0].usual_tints(probe.plates), main[1].usual_tints(probe.plates)
