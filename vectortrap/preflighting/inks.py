"""Plates that a job should not need: twins, inks that print next to nothing, and more than the press has units for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.ink.inks import ALL, PROCESS, Ink
from vectortrap.model.marks import Guess, Mark, inks_laid
from vectortrap.preflighting.findings import Finding, finding
from vectortrap.rules.page.ink_doubts import alias_option, twins

#: In square points: an ink whose objects cover less than this, even by their boxes, is a stray.
_STRAY = 20


@dataclass(frozen=True)
class InkUse:
    """`box` holds the ink's objects on the first `page` that has it. `area` is that of their boxes inside the bleed."""

    page: int
    box: Box
    objects: int
    area: float

    def joined(self, later: InkUse) -> InkUse:
        return replace(self, objects=self.objects + later.objects, area=self.area + later.area)


def ink_uses(marks: Iterable[Mark], bleed: Box, page: int) -> dict[str, InkUse]:
    by_paint: dict[object, tuple[Sequence[str], list[Box]]] = {}
    for mark in (mark for mark in marks if mark.part_of is None):
        paint = (mark.paint.roughly or mark.paint) if isinstance(mark.paint, Guess) else mark.paint
        if paint not in by_paint:
            by_paint[paint] = inks_laid(paint), []
        by_paint[paint][1].append(mark.bounds)
    uses = {}
    for ink in {ink for inks, _ in by_paint.values() for ink in inks} - {ALL}:
        boxes = np.array([box for inks, own in by_paint.values() if ink in inks for box in own])
        inside = np.maximum(np.minimum(boxes[:, 2:], bleed[2:]) - np.maximum(boxes[:, :2], bleed[:2]), 0)
        uses[ink] = InkUse(page, affine.enclosing(boxes.tolist()), len(boxes), float(inside.prod(axis=1).sum()))
    return uses


def needless_plates(
    inks: Sequence[Ink], uses: Mapping[str, InkUse], added: Sequence[str], press_units: int
) -> Iterator[Finding]:
    """`inks` are all that the job uses. The `added` plates take units of the press too."""
    merged = dict(twins(inks))
    for name, other in merged.items():
        use, option = uses[name], f"Add {alias_option(name, other)}"
        description = f"{name} is probably {other}"
        yield finding("twin-inks", use.page, use.box, use.objects, description, option, Aliases={name: other})
    printing = [ink.name for ink in inks if ink.type != "Transparent" and ink.name not in merged]
    printing.sort(key=lambda name: (uses[name].area >= _STRAY, name in PROCESS, uses[name].area))
    count = len({*printing, *added})
    for rank, name in enumerate(printing):
        use = uses[name]
        if rank < count - press_units and use.area >= _STRAY:
            why = f"is among the least used of {count} inks, and the press has {press_units} units"
        elif use.area < _STRAY and len(printing) > 1:
            why = f"covers less than {_STRAY} sq pt" if use.area else "prints only outside the bleed"
        else:
            continue
        yield finding("surplus-ink", use.page, use.box, use.objects, f"{name} {why}")


def unused_ink(name: str, page: int, box: Box) -> Finding:
    return finding(
        "unused-ink", page, box, 0, f"{name} is defined, and a RIP may make a plate for it, but it prints nothing"
    )
