"""Plates that a job should not need: twins, inks that print next to nothing, and more than the press has units for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.ink.inks import ALL, PROCESS, Ink
from vectortrap.model.marks import Mark, best_known, inks_laid
from vectortrap.preflighting.findings import Finding, finding
from vectortrap.rules.page.ink_doubts import alias_option, process_option, twins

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
        paint = best_known(mark.paint)
        if paint not in by_paint:
            by_paint[paint] = inks_laid(paint), []
        by_paint[paint][1].append(mark.bounds)
    uses = {}
    for ink in {ink for inks, _ in by_paint.values() for ink in inks} - {ALL}:
        boxes = np.array([box for inks, own in by_paint.values() if ink in inks for box in own])
        inside = np.maximum(np.minimum(boxes[:, 2:], bleed[2:]) - np.maximum(boxes[:, :2], bleed[:2]), 0)
        uses[ink] = InkUse(page, affine.enclosing(boxes.tolist()), len(boxes), float(inside.prod(axis=1).sum()))
    return uses


def needless_plates(inks: Sequence[Ink], uses: Mapping[str, InkUse]) -> Iterator[Finding]:
    """Find twins and strays. `inks` are all that the job uses."""
    for name, other in twins(inks):
        use, option = uses[name], f"Add {alias_option(name, other)}"
        description = f"{name} is probably {other}"
        yield finding("twin-inks", use.page, use.box, use.objects, description, option, Aliases={name: other})
    printing = _on_press(inks)
    for name in printing if len(printing) > 1 else ():
        if (use := uses[name]).area < _STRAY:
            why = f"covers less than {_STRAY} sq pt" if use.area else "prints only outside the bleed"
            yield _surplus(name, use, why)


def surplus_inks(
    inks: Sequence[Ink], uses: Mapping[str, InkUse], added: Sequence[str], press_units: int
) -> Iterator[Finding]:
    """Find the inks of one page for which the press has no unit. The `added` plates take units too."""
    merged = dict(twins(inks))
    printing = [name for name in _on_press(inks) if name in uses]
    printing.sort(key=lambda name: (uses[name].area >= _STRAY, name in PROCESS, uses[name].area))
    count = len({*printing, *added, *(merged[name] for name in uses if name in merged)})
    for name in printing[: max(count - press_units, 0)]:
        if uses[name].area >= _STRAY:
            yield _surplus(
                name, uses[name], f"is among the least used of {count} inks, and the press has {press_units} units"
            )


def _on_press(inks: Sequence[Ink]) -> list[str]:
    merged = dict(twins(inks))
    return [ink.name for ink in inks if ink.type != "Transparent" and ink.name not in merged]


def _surplus(name: str, use: InkUse, why: str) -> Finding:
    found = partial(finding, "surplus-ink", use.page, use.box, use.objects, f"{name} {why}")
    return (
        found() if name in PROCESS else found(f"Add {process_option(name)}, or merge it with --alias", ToProcess=[name])
    )


def unused_ink(name: str, page: int, box: Box) -> Finding:
    return finding(
        "unused-ink", page, box, 0, f"{name} is defined, and a RIP may make a plate for it, but it prints nothing"
    )
