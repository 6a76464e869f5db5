"""Give the outlines of traps their colour: one overprinting fill, or inlays where a colour varies."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import field, replace
from itertools import compress

import numpy as np

from vectortrap.geometry.outline import Outline
from vectortrap.ink.inks import PROCESS, Plates, tint_density
from vectortrap.ink.tints import LEAST_STEP, SAME_TINT
from vectortrap.model.marks import OwnColour
from vectortrap.model.traps import KEEPAWAYS, OWN_COLOURS, SPREADS, Overprint, Trap, TrapPaint
from vectortrap.plain_data import plain_data
from vectortrap.rules.edges.deciding import DecidedEdges
from vectortrap.rules.edges.strips import Strips
from vectortrap.trappers.borders.shading import Shader, repainted
from vectortrap.trappers.scene import Scene


@plain_data
class InkOutline:
    """The outline in which one set of `inks` changes, and one of its strips to take the colour from."""

    strip: int
    inks: np.ndarray
    outline: Outline


@plain_data
class Border:
    """The spreads, or the keepaways, that lie in the colour `near` along its edges with the colour `far`."""

    decided: DecidedEdges
    strips: Strips
    near: int
    far: int
    #: Its own among the `strips`.
    along: np.ndarray
    parts: list[InkOutline] = field(default_factory=list)


def coloured(borders: Iterable[Border], shader: Shader) -> list[Trap]:
    """Give the traps of some borders that share their strips."""
    return shader.finished([trap for border in borders for trap in _traps_of(border, shader)])


def _traps_of(border: Border, shader: Shader) -> Iterator[Trap]:
    """Give a border's traps, each with its place in the painting order."""
    near = border.decided.colours[border.near]
    far = border.decided.colours[border.far]
    raises = border.strips.raises
    scene = shader.scene
    darkens = scene.rules.is_blended(near, far, raises, _is_faint(border))
    carries_keepaway = scene.whole_colours and not darkens and _holds_ink_back(border)
    if raises and far.doubt and (own := far.doubt.own_colour):
        yield from _in_own_colour(border, own, shader)
        border = _without_process_inks(border)
    for trap, least_tint in _varying(border, shader) if near.stack or far.stack else _flat(border, scene):
        if darkens and scene.whole_colours:
            trap = replace(trap, paint=_only_spreading_inks(trap.paint, border, scene))
        stage, strength = (SPREADS, least_tint) if raises else (KEEPAWAYS, 1 - least_tint)
        yield replace(trap, lowers=not raises or carries_keepaway, only_darkens=darkens, stage=stage, strength=strength)


def _is_faint(border: Border) -> bool:
    strips = border.strips
    along = border.along
    return bool(((strips.tints_behind[along] - strips.tints[along] > SAME_TINT) & strips.inks[along]).any())


def _holds_ink_back(border: Border) -> bool:
    under = border.decided.tints[border.strips.host[border.along]]
    return bool((border.strips.tints[border.along] < under - SAME_TINT).any())


def _only_spreading_inks(paint: TrapPaint, border: Border, scene: Scene) -> TrapPaint:
    """Clear the inks that do not spread.

    A blended trap need not carry the colour that it lies in, which a RIP may print lighter than we read it.
    """
    if not isinstance(paint, Overprint):
        return paint
    spreading = scene.rules.plates.named(border.strips.inks[border.along].any(axis=0))
    tints = (tint if ink in spreading else 0.0 for ink, tint in zip(paint.inks, paint.tints, strict=True))
    return replace(paint, tints=tuple(tints))


def _without_process_inks(border: Border) -> Border:
    parts = (replace(part, inks=part.inks & (np.arange(len(part.inks)) >= len(PROCESS))) for part in border.parts)
    return replace(border, parts=[part for part in parts if part.inks.any()])


def _in_own_colour(border: Border, own: OwnColour, shader: Shader) -> Iterator[Trap]:
    """Paint the far side's RGB, and then the near side's own inks over it once more."""
    decided = border.decided
    plates = shader.scene.rules.plates
    near = decided.colours[border.near]
    far = decided.colours[border.far]
    if not (carrying := [part.outline for part in border.parts if part.inks[: len(PROCESS)].any()]):
        return
    outline = Outline.joined(carrying)
    along = border.along
    along = along[decided.decision.carries_rgb[decided.case[border.strips.edge[along]]]]
    under = shader.samples.under[along]
    is_process = np.arange(len(plates)) < len(PROCESS)
    held_back = (border.strips.tints[along] < under - SAME_TINT).all(axis=0) & is_process
    if held_back.any() and near.tints is None and not (outline := shader.where_key_ink_holds(outline, along, near)):
        return
    for trap in shader.traps_in_own_colour(outline, own, along, far):
        yield replace(trap, stage=OWN_COLOURS, lowers=bool(held_back.any()))
    if near.doubt:  # the page has transparency, so the RGB is blended and takes no ink away
        return
    # A spot keeps its plate without this, but a viewer that ignores overprint would show the bare RGB.
    spreads = (border.strips.tints[along] > under + LEAST_STEP).all(axis=0)
    inks = (under.any(axis=0) & is_process & ~held_back & ~spreads) | _darkest_ink(under, plates)
    if near.tints is None:
        again = repainted(outline, inks, near, plates)
    else:
        again = [Trap(outline, shader.scene.overprint(near.tints, inks))]
    yield from (replace(trap, stage=OWN_COLOURS, strength=1) for trap in again)


def _darkest_ink(tints: np.ndarray, plates: Plates) -> np.ndarray:
    return (
        np.arange(len(plates))
        == (np.where(plates.trapped, tint_density(tints.mean(axis=0), plates.density), 0)).argmax()
    )


def _flat(border: Border, scene: Scene) -> Iterator[tuple[Trap, float]]:
    for part in border.parts:
        colour = scene.overprint(border.strips.tints[part.strip], part.inks)
        yield Trap(part.outline, colour), min(colour.tints)


def _varying(border: Border, shader: Shader) -> Iterator[tuple[Trap, float]]:
    """Colour the traps at a colour that varies.

    Along a photograph the inks that change differ from place to place, so each ink gets its own outline.
    """
    alike: dict[tuple[bool, ...], list[int]] = defaultdict(list)
    for plate, in_parts in enumerate(zip(*(part.inks.tolist() for part in border.parts), strict=True)):
        if any(in_parts):
            alike[in_parts].append(plate)
    changed = border.strips.inks.take(border.along, 0)
    for in_parts, plates in alike.items():
        inks = np.zeros(changed.shape[1], bool)
        inks[plates] = True
        along = border.along[changed @ inks]
        outline = Outline.joined([part.outline for part in compress(border.parts, in_parts)])
        least_tint = min(border.strips.tints.take(along, 0).sum(axis=0)[inks].tolist()) / len(along)
        yield from ((each, least_tint) for each in shader.traps(outline, inks, along, border.near, border.far))
