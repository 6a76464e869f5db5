"""Tints that the press cannot hold: too much ink in all, and dots that are too small."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_points
from vectortrap.ink.inks import ALL
from vectortrap.model.marks import Flat, Mark, Varying, has_ink, highest_tints
from vectortrap.preflighting.findings import Finding, as_one, finding
from vectortrap.preflighting.probe import Probe, near_together
from vectortrap.regions.clipped import clipped_areas
from vectortrap.rules.page.press_limits import PressLimits

#: The page is sampled this finely, in points, unless that would take more than so many samples.
_PITCH, _MOST_SAMPLES = 1.3, 120_000
#: In square points: a square millimetre. A smaller speck is no finding.
_LEAST_AREA = 8
#: Tints and totals that differ by no more than this are the same, as a sample of 8 bits rounds them.
_ROUNDING = 0.005
#: In points: samples that lie this close together are one finding.
_ONE_PLACE = 24
#: In square points: a register mark or an eye mark covers no more than this.
_LARGEST_MARK = 400


@dataclass(frozen=True)
class _Samples:
    points: np.ndarray
    #: Each one's number in the palette.
    colours: np.ndarray
    tints: np.ndarray
    pitch: float


def out_of_range(probe: Probe, limits: PressLimits, page: int, area: Geometry) -> Iterator[Finding]:
    left, bottom, right, top = probe.box
    pitch = max(_PITCH, ((right - left) * (top - bottom) / _MOST_SAMPLES) ** 0.5)
    x, y = np.meshgrid(np.arange(left + pitch / 2, right, pitch), np.arange(bottom + pitch / 2, top, pitch))
    points, suspects = (x + 1j * y).ravel(), [mark for mark in probe.all_marks if _may_be_out(mark, limits)]
    points = points[probe.may_lie_on(suspects, points)] if suspects else points[:0]
    if len(points := points[shapely.intersects_xy(area, as_points(points))]):
        colours, tints = probe.colours_at(points)
        samples = _Samples(points, colours, np.nan_to_num(tints) * probe.plates.movable, pitch)
        yield from as_one(_too_much(samples, probe, limits.total_ink, page))
        yield from as_one(_too_little(samples, probe, limits.least_tint, page))


def registration_artwork(probe: Probe, limits: PressLimits, page: int, area: Geometry) -> Iterator[Finding]:
    """Find artwork in the colorant All, which prints on every plate. Printer's marks are thin, or lie outside."""
    plate_count = int(probe.plates.trapped.sum())
    for mark in probe.all_marks:
        if mark.part_of or not isinstance(mark.paint, Flat) or mark.paint.inks != (ALL,) or mark.kind != "fill":
            continue
        total = mark.paint.tints[0] * plate_count
        shown = clipped_areas([mark], probe.box)[0].intersection(area)
        if total > limits.total_ink and shown.area > _LARGEST_MARK:
            over = f"{total:.0%} in the registration colour All, against a limit of {limits.total_ink:.0%}"
            cure = "Give it Black, or a rich black"
            yield finding(
                "total-ink", page, shown.bounds, round(100 * total), f"{over}, on {shown.area:,.0f} sq pt", cure
            )


def _too_much(samples: _Samples, probe: Probe, limit: float, page: int) -> Iterator[Finding]:
    total = probe.plates.total(samples.tints)
    for rows, box, area in _places(samples, total > limit + 2 * _ROUNDING):
        worst = rows[total[rows].argmax()]
        over = f"{total[worst]:.0%} in {probe.describe(samples.colours[worst])}, against a limit of {limit:.0%}"
        yield finding("total-ink", page, box, round(100 * total[worst]), f"{over}, on {area:,.0f} sq pt")


def _too_little(samples: _Samples, probe: Probe, least: float, page: int) -> Iterator[Finding]:
    is_low = (samples.tints > _ROUNDING) & (samples.tints < least - _ROUNDING / 2)
    for rows, box, area in _places(samples, np.asarray(is_low.any(axis=1))):
        plate = int(is_low[rows].sum(axis=0).argmax())
        own = rows[is_low[rows, plate]]
        tint, colour = float(np.median(samples.tints[own, plate])), int(np.bincount(samples.colours[own]).argmax())
        under = f"about {tint:.1%} of {probe.plates.names[plate]} in {probe.describe(colour)}"
        description = f"{under}, against a minimum dot of {least:.0%}, on {area:,.0f} sq pt"
        yield finding("minimum-dot", page, box, round(100 * tint, 1), description, CleanDots=True)


def _may_be_out(mark: Mark, limits: PressLimits) -> bool:
    if mark.part_of or mark.live or not (isinstance(mark.paint, Flat | Varying) and has_ink(mark.paint)):
        return False
    tints = highest_tints(mark.paint)
    if not mark.hides or sum(tints) > limits.total_ink:
        return True
    return (
        limits.least_tint > 0
        if isinstance(mark.paint, Varying)
        else any(0 < each < limits.least_tint for each in tints)
    )


def _places(samples: _Samples, chosen: np.ndarray) -> Iterator[tuple[np.ndarray, Box, float]]:
    """Gather the chosen samples. Gives the rows of each lot, its box and its area."""
    rows, points, pitch = np.flatnonzero(chosen), samples.points, samples.pitch
    squares = affine.padded_rows(np.tile(as_points(points[rows]), 2), pitch / 2)
    for own, box in near_together(squares, max(_ONE_PLACE, 4 * pitch)):
        # On a large page a single sample stands for a large area, and may have hit a mere speck.
        if len(own) * pitch**2 >= _LEAST_AREA and len(own) > 2:
            yield rows[own], box, len(own) * pitch**2
