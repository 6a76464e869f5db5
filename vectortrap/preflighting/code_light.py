"""What a scanner's red light meets in a barcode and beside it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from vectortrap.barcodes.code import Code
from vectortrap.barcodes.symbol import Symbol
from vectortrap.barcodes.symbologies import Kind
from vectortrap.geometry import affine
from vectortrap.geometry.arrays import as_points
from vectortrap.ink.inks import Plates
from vectortrap.model.marks import Guess, Mark
from vectortrap.preflighting.probe import Probe
from vectortrap.regions.colours.composite import ANYWHERE, composite

#: The share of red light that paper gives back.
_PAPER = 0.85
#: A white ink covers the stock from this tint.
_COVERING = 0.5
#: In modules: a quiet zone is looked at so often, and may fall short by this much.
_STEP = 0.25
_ALLOWANCE = 0.4
#: This share of the bars' height is left out at each end, where digits come close.
_ENDS = 0.1


@dataclass(frozen=True)
class CodeColours:
    """The usual tints of a code's bars and of its spaces."""

    bars: np.ndarray
    spaces: np.ndarray
    plates: Plates

    def _white(self, tints: np.ndarray) -> np.ndarray:
        return np.asarray((tints * self.plates.underprint).max(axis=-1))

    @property
    def has_white(self) -> bool:
        """If so, the stock is metal, film or dark, for nobody prints white on white paper."""
        return bool(max(self._white(self.bars), self._white(self.spaces)) > _COVERING)

    @property
    def bars_are_bare_stock(self) -> bool:
        return self.has_white and not self.bars.any()

    def reflectance(self, tints: np.ndarray) -> np.ndarray:
        """The share of red light that each colour gives back."""
        on_paper = _PAPER * self.plates.red_light(tints * self.plates.trapped)
        return np.asarray(on_paper * self._white(tints) if self.has_white else on_paper)

    @property
    def contrast(self) -> float:
        """Below 0 if the bars are the lighter."""
        return float(self.reflectance(self.spaces) - self.reflectance(self.bars))


def probe_round(code: Code, page: Probe) -> Probe:
    """RGB is taken at our estimate, which is enough to tell dark from light."""
    box = affine.padded(code.symbol.with_quiet_zones().bounds, code.symbol.gauge.module)
    near = [mark for mark in page.all_marks if not affine.is_empty(affine.overlap(mark.bounds, box))]
    return Probe(list(map(_as_estimated, near)), page.box, page.rules)


def _as_estimated(mark: Mark) -> Mark:
    if isinstance(mark.paint, Guess) and mark.paint.roughly and mark.kind != "box":
        return replace(mark, paint=mark.paint.roughly)
    return mark


def colours_of(code: Code, probe: Probe) -> CodeColours | None:
    """None if they are not known."""
    symbol = code.symbol
    if not len(symbol.bars):
        return _in_missing_font(code, probe)
    left, bottom, right, top = symbol.bars.T
    middle = 0.5j * (bottom + top)
    in_spaces = (right + symbol.gauge.space / 2 + middle)[right < abs(symbol.across) - symbol.gauge.module]
    usual = []
    for points in ((left + right) / 2 + middle, in_spaces):
        tints = probe.colours_at(symbol.on_page(points))[1]
        tints = tints[~np.isnan(tints).any(axis=1)]
        if 2 * len(tints) <= len(points):
            return None
        usual.append(np.median(tints, axis=0))
    return CodeColours(usual[0], usual[1], probe.plates)


def _in_missing_font(code: Code, probe: Probe) -> CodeColours | None:
    glyph = next(mark for mark in probe.all_marks if mark.live and mark.paint == code.paint)
    ground = probe.colours_at(np.array([complex(code.symbol.middle.x, code.symbol.middle.y)]))[1][0]
    if np.isnan(ground).any():
        return None
    own = composite([glyph], ANYWHERE, probe.plates)[0]
    return CodeColours(np.maximum(own, ground) if glyph.overprint else own, ground, probe.plates)


def blocked_quiet_zones(symbol: Symbol, colours: CodeColours, probe: Probe) -> list[tuple[float, float]]:
    """For each quiet zone that something as dark as a bar or the page's edge cuts short: what is left, and its need.

    Both are in modules.
    """
    module = symbol.gauge.module
    blocked = []
    of_bars = colours.reflectance(colours.bars)
    of_spaces = colours.reflectance(colours.spaces)
    for start, end, outward, needed in _sides(symbol):
        depths = np.arange(_ALLOWANCE, needed - _ALLOWANCE + _STEP / 2, _STEP)
        along = np.linspace(start, end, int(abs(end - start) / module) + 2)
        points = symbol.on_page(along + (outward * module * depths)[:, None]).ravel()
        if not len(points):
            continue
        light = colours.reflectance(probe.colours_at(points)[1])
        is_outside = ((as_points(points) < probe.box[:2]) | (as_points(points) > probe.box[2:])).any(axis=1)
        is_blocked = is_outside | (np.abs(light - of_bars) < np.abs(light - of_spaces))
        if is_blocked.any():
            blocked.append((float(depths[is_blocked.argmax() // len(along)]) - _STEP / 2, needed))
    return blocked


def _sides(symbol: Symbol) -> list[tuple[complex, complex, complex, float]]:
    """Give the two ends of each side that has a quiet zone, the way out from it, and the zone's width in modules."""
    before, after, above = symbol.quiet_zones
    width = abs(symbol.across)
    height = abs(symbol.up)
    if symbol.kind != Kind.LINEAR:
        top_left = 1j * height
        top_right = complex(width, height)
        return [
            (0, top_left, -1, before),
            (width, top_right, 1, after),
            (0, width, -1j, above),
            (top_left, top_right, 1j, above),
        ]
    # Digits stand beside the ends of the guard bars, and the rows of a composite may stick out.
    heights = symbol.bars[:, 3] - symbol.bars[:, 1]
    bars = symbol.bars[heights > heights.max() / 2]
    sides = []
    for bar, column, outward, needed in ((bars[:, 0].argmin(), 0, -1, before), (bars[:, 2].argmax(), 2, 1, after)):
        bottom = max(np.median(bars[:, 1]), bars[bar, 1])
        top = min(np.median(bars[:, 3]), bars[bar, 3])
        x = bars[bar, column]
        spare = _ENDS * (top - bottom)
        sides.append((complex(x, bottom + spare), complex(x, top - spare), complex(outward), needed))
    return sides
