"""Marks that stand alone on one colour: drop those that need nothing, and trap each glyph only once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from vectortrap import rules
from vectortrap.engine.job import ZoneJob, underlap
from vectortrap.engine.tile import trap_tile
from vectortrap.geometry import affine
from vectortrap.geometry.shape import Clip, Placed, Shape, box_shape
from vectortrap.marks import Flat, Mark, Skipped
from vectortrap.regions.colours import PAPER, Palette
from vectortrap.regions.faces import TOUCHING
from vectortrap.regions.sift import Island
from vectortrap.regions.tiles import Tile
from vectortrap.traps import Found, Stamp

#: A form is worth its overhead from this many uses.
_FEWEST_USES = 3


@dataclass(frozen=True, eq=False)
class _Situation:
    """A paint on a ground. `clearance` is how far its traps reach outside it; None if they cannot be stamped."""

    needs_traps: bool
    clearance: float | None = None
    #: Why it is left alone, if its ground is not known.
    unknown: str | None = None


def trap_islands(marks: Sequence[Mark], islands: Sequence[Island], job: ZoneJob) -> tuple[Found, list[int]]:
    """The stamps, and the marks that must go the ordinary way after all."""
    stamper = _Stamper(marks, job)
    uses: dict[tuple[Shape, _Situation], list[Island]] = {}
    found, ordinary = Found(), []
    for island in islands:
        situation, shape = stamper.situation(island), marks[island.mark].shape
        if situation.unknown:
            found.skipped.append(Skipped(marks[island.mark].bounds, situation.unknown))
        if not situation.needs_traps:
            continue
        if isinstance(shape, Placed) and not marks[island.mark].live and stamper.stands_free(island, shape, situation):
            uses.setdefault((shape.original, situation), []).append(island)
        else:
            ordinary.append(island.mark)
    for (shape, _), members in uses.items():
        one = stamper.trap_once(shape, members[0]) if len(members) >= _FEWEST_USES else None
        if one is None or one.skipped:
            ordinary += [island.mark for island in members]
        elif one.traps:
            placed: list[Any] = [marks[island.mark].shape for island in members]
            found.stamps.append(Stamp(one.traps, [(each.dx, each.dy) for each in placed]))
            found.pairs.update({pair: count * len(members) for pair, count in one.pairs.items()})
    return found, ordinary


class _Stamper:
    def __init__(self, marks: Sequence[Mark], job: ZoneJob) -> None:
        self.marks, self.job, self.margin = marks, job, job.margin
        self.palette = Palette(job.plates, job.params)
        self._by_stack: dict[Any, _Situation] = {}
        self._by_colours: dict[tuple[int, int], _Situation] = {}
        self._distances: dict[Any, float] = {}
        self._clips: dict[Shape, Any] = {}
        shapely.prepare(job.area)

    def situation(self, island: Island) -> _Situation:
        mark = self.marks[island.mark]
        above = tuple(index > island.mark for index in island.ground)
        key = (island.ground, above, mark.paint, mark.overprint, mark.kind, mark.size)
        if key not in self._by_stack:
            ground, own = (
                self.palette.number([self.marks[index] for index in sorted(stack)])
                for stack in (island.ground, (*island.ground, island.mark))
            )
            if _only_adds_ink(mark) and not any(above) and self.palette.colours[ground].tints is None:
                ground = own
            if (ground, own) not in self._by_colours:
                self._by_colours[ground, own] = self._judge(ground, own)
            self._by_stack[key] = self._by_colours[ground, own]
        return self._by_stack[key]

    def _judge(self, ground: int, own: int) -> _Situation:
        colours = [self.palette.colours[ground], self.palette.colours[own]]
        if ground != own and colours[0].unknown:
            return _Situation(False, unknown=None if own == PAPER else colours[0].unknown)
        if ground == own or any(colour.tints is None for colour in colours):
            return _Situation(ground != own)
        sides = [
            rules.Side(
                np.array([colour.tints for colour in order]),
                np.zeros(2, bool),
                np.array([colour.stencil for colour in order]),
                np.array([colour.small_text for colour in order]),
            )
            for order in (colours, colours[::-1])
        ]
        decision = self.job.decide(*sides)
        widths = np.maximum(decision.spread.width, decision.keepaway.width)
        outward = max(1.5 * widths[0], underlap(widths)[1], 2 * TOUCHING) * self.job.tallness
        return _Situation(bool(widths.any()) or colours[1].overprinted, float(outward))

    def stands_free(self, island: Island, shape: Placed, situation: _Situation) -> bool:
        """Whether it is whole, and clear of its peers."""
        clip = self.marks[island.mark].clip
        if situation.clearance is None or not affine.holds(clip.box, shape.bounds):
            return False
        if clip.shapes and not all(self._clip(each).contains(shapely.box(*shape.bounds)) for each in clip.shapes):
            return False
        reach = affine.padded(shape.bounds, situation.clearance)
        if self.job.area is not None and not self.job.area.contains(shapely.box(*reach)):
            return False
        for peer in (self.marks[index] for index in island.peers):
            if affine.is_empty(affine.overlap(reach, peer.bounds)):
                continue
            if not isinstance(peer.shape, Placed) or self._distance(shape, peer.shape) <= situation.clearance:
                return False
        return True

    def _clip(self, shape: Shape) -> Any:
        if shape not in self._clips:
            self._clips[shape] = shape.area
            shapely.prepare(self._clips[shape])
        return self._clips[shape]

    def _distance(self, first: Placed, second: Placed) -> float:
        dx, dy = round(second.dx - first.dx, 2), round(second.dy - first.dy, 2)
        key = (first.original, second.original, dx, dy)
        if key not in self._distances:
            self._distances[key] = shapely.distance(first.original.area, Placed(second.original, dx, dy).area)
        return self._distances[key]

    def trap_once(self, shape: Shape, island: Island) -> Found:
        """Trap the shape at the origin, on its ground."""
        box = affine.padded(shape.bounds, self.margin)
        clip, ground = Clip(box), box_shape(box)
        marks = [
            replace(self.marks[index], shape=own, clip=clip, bounds=own.bounds)
            for index in sorted((*island.ground, island.mark))
            for own in [shape if index == island.mark else ground]
        ]
        return trap_tile(Tile(box, marks), replace(self.job, area=None), box, retries=0)


def _only_adds_ink(mark: Mark) -> bool:
    """Overprinting solids lower no plate, so no ink steps down at their edges whatever lies beneath."""
    return mark.overprint and mark.kind != "overprinted" and isinstance(mark.paint, Flat) and min(mark.paint.tints) == 1
