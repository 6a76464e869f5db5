"""Edges that have no outline, inside an image or a steep gradient. They are sampled on a grid, patch by patch."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.errors import contained
from vectortrap.geometry.bitmap import extreme_nearby, pixel_outline
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.polygons import only_polygons, side_by_side
from vectortrap.geometry.tolerances import FINEST_DETAIL
from vectortrap.ink.inks import Plates
from vectortrap.ink.tints import LEAST_STEP, STEEP
from vectortrap.model.account import Stretches
from vectortrap.model.causes import Cause
from vectortrap.model.marks import Skipped, Varying, inks_laid
from vectortrap.model.traps import Pixels, Trap, TrapResult
from vectortrap.plain_data import plain_data
from vectortrap.regions.colours.palette import Colour
from vectortrap.regions.sides import FLAT_TINT
from vectortrap.rules.gaps import opens_in_pixels
from vectortrap.rules.rulebook import Rulebook
from vectortrap.trappers.account.in_pixels import account_of_pixels
from vectortrap.trappers.pixels.scanning import scan
from vectortrap.trappers.pixels.spreading import REACH, spread_pixels
from vectortrap.trappers.protocol import Tile
from vectortrap.trappers.scene import Scene
from vectortrap.trappers.tally import RIPS_DIFFER

#: The side of a patch, in pixels. A gradient is steep only along a line, so small patches waste less.
_IMAGE_PATCH = 256
_GRADIENT_PATCH = 64
#: In pixels: fewer take less time than starting another process.
_WORTH_SHARING = 200_000
#: In pixels: how far beyond its outline a colour is sampled, for the underlap and the rim of a trap's image.
_ROUND_WHAT_SHOWS = 3


@plain_data
class _Grid:
    """Anchored at the page's origin, so that the result does not depend on how the page is split."""

    #: Along x and y: a pixel's size in points, and in the units of the rules' widths.
    pixel: np.ndarray
    scaled: np.ndarray
    #: The most pixels that a trap can reach across.
    rim: int
    #: The pixels that a slip of TrapWidth spans.
    slip: int


@plain_data
class _Patch:
    corner: np.ndarray
    side: int
    area: Geometry
    clip: Outline


def trap(tile: Tile) -> TrapResult:
    result = TrapResult()
    # A mesh lies in many of a tile's colours, and has thousands of steep parts.
    inside_gradient = partial(_inside_gradient, steep_tree=cache(_steep_tree))
    for number, colour in enumerate(tile.colours):
        # Of a pattern's colours, only the RIP knows where each shows.
        if not (colour.stack or colour.unknown) or number in tile.areas.cells:
            continue
        if not len(polygons := tile.areas.polygons_of(number)):
            continue
        try:
            if colour.images or colour.unknown or colour.has_blended_picture:
                result.extend(_inside_image(colour, polygons, tile.scene))
            if not (colour.images or colour.unknown):
                result.extend(inside_gradient(colour, polygons, tile.scene))
        except Exception as fault:
            result.skipped.append(Skipped(tuple(shapely.total_bounds(polygons).tolist()), contained(fault)))
    return result


def _inside_gradient(
    colour: Colour, polygons: np.ndarray, scene: Scene, steep_tree: Callable[..., shapely.STRtree]
) -> TrapResult:
    slope = STEEP / (REACH * _grid(scene.rules).pixel.max())
    finders = [mark.paint.steep for mark in colour.stack if isinstance(mark.paint, Varying) and not mark.part_of]
    trees = [steep_tree(finder, slope) for finder in finders if finder]
    steep = np.array([part for tree in trees for part in tree.geometries[np.unique(tree.query(polygons)[1])]], object)
    if not len(steep):
        return TrapResult()
    shown = side_by_side(polygons)
    return _trap_inside(colour, shown, shapely.intersection(shown, scene.window), steep, scene)


def _inside_image(colour: Colour, polygons: np.ndarray, scene: Scene) -> TrapResult:
    """Trap as much of an image as the rules ask for, and account for the rest."""
    rules = scene.rules
    if not rules.traps_inside_images and (colour.unknown or not _has_several_inks(colour, rules.plates)):
        return TrapResult()
    shown = side_by_side(polygons)
    area = only_polygons(shapely.intersection(shown, scene.window))
    if rules.traps_inside_images or area.is_empty:
        return _trap_inside(colour, shown, area, polygons, scene)
    if not rules.usual_width:
        return TrapResult()
    found = scan(colour, area, rules)
    is_trapped = found.is_line_art & rules.traps_line_art & (colour.doubt is None)
    squares = shapely.box(*found.boxes[is_trapped].T)
    result = _trap_inside(colour, shown, area.intersection(shapely.union_all(squares)), squares, scene)
    is_open = (found.open_length > 0) & ~is_trapped & rules.is_first_pass
    for cause, rows in ((Cause.INSIDE_LINE_ART, found.is_line_art), (Cause.INSIDE_PHOTOGRAPH, ~found.is_line_art)):
        own = rows & is_open
        boxes = found.boxes[own].tolist()
        cause = cause if rules.traps_anything else Cause.ZONE
        length = found.open_length[own]
        ways = found.ways[own]
        result.stretches.append(Stretches.alike(("image", "image"), boxes, length, rules.usual_width, 0, cause, ways))
    return result


def _has_several_inks(colour: Colour, plates: Plates) -> bool:
    inks = {ink for mark in colour.stack if mark.part_of is None for ink in inks_laid(mark.paint)}
    return len(inks.intersection(plates.named(plates.trapped))) > 1


def _trap_inside(colour: Colour, shown: Geometry, area: Geometry, wanted: np.ndarray, scene: Scene) -> TrapResult:
    """Trap the edges in the `wanted` polygons, within an `area` of all that is `shown` of a colour."""
    result = TrapResult()
    grid = _grid(scene.rules)
    is_image = bool(colour.images or colour.unknown)
    if not area.area:
        return result
    if reason := colour.unknown or (colour.doubt and colour.doubt.reason):
        raise ValueError(reason)
    shapely.prepare(shown)
    patches = list(_patches(area, wanted, _IMAGE_PATCH if is_image else _GRADIENT_PATCH, grid))
    trap_patch = partial(_trap_patch, shown=shown, colour=colour, grid=grid, rules=scene.rules)
    # The first decodes the image, which the other cores then inherit.
    result.extend(TrapResult.joined(map(trap_patch, patches[:1])))
    is_much = sum(patch.side**2 for patch in patches) > _WORTH_SHARING
    result.extend(TrapResult.joined((scene.on_idle_cores if is_much else map)(trap_patch, patches[1:])))
    lighter = "an image's lighter side" if is_image else "a steep gradient's lighter side"
    result.pairs.update(("spread", lighter, "its darker side") for _ in result.traps)
    return replace(result, left_open=Counter(result.left_open.keys()))  # its edges cannot be told apart


def _grid(rules: Rulebook) -> _Grid:
    """Choose the grid of pixels.

    `REACH` pixels are one trap width in each direction, unless ImageResolution gives their size.
    """
    width = rules.usual_width or rules.reach
    aspect = np.array(rules.aspect())
    wanted = np.full(2, rules.analysis_pixel) if rules.analysis_pixel else width / REACH / aspect
    pixel = np.maximum(wanted, FINEST_DETAIL)
    # However coarse the pixels are, a trap of the usual width is at least one of them.
    scaled = np.minimum(pixel * aspect, width)
    rim = int(np.ceil(rules.reach / rules.tallness / scaled.min()))
    return _Grid(pixel, scaled, rim, slip=round(width / scaled.max()))


def _steep_tree(steep: Callable[[float], Iterable[Geometry]], slope: float) -> shapely.STRtree:
    return shapely.STRtree(np.array(list(steep(slope)), object))


def _patches(area: Geometry, wanted: Sequence[Geometry] | np.ndarray, side: int, grid: _Grid) -> Iterator[_Patch]:
    """Give the patches in `area` that a trap from the `wanted` polygons can reach."""
    size = side * grid.pixel
    left, bottom, right, top = np.floor(area.bounds / np.tile(size, 2)).astype(int)
    corners = np.mgrid[left : right + 1, bottom : top + 1].reshape(2, -1).T * size
    boxes = shapely.box(*corners.T, *(corners + size).T)
    reached, _ = shapely.STRtree(wanted).query(boxes, "dwithin", grid.rim * grid.pixel.max())
    for index in np.unique(reached):
        own = only_polygons(shapely.intersection(area, boxes[index]))
        if clip := Outline.of_area(own):
            yield _Patch(corners[index], side, own, clip)


def _trap_patch(patch: _Patch, shown: Geometry, colour: Colour, grid: _Grid, rules: Rulebook) -> TrapResult:
    plates = rules.plates
    halo = int(np.ceil(grid.rim * rules.thinnest_untouched / rules.reach)) + 1
    core = np.s_[halo:-halo, halo:-halo]
    centres = np.arange(-halo, patch.side + halo) + 0.5
    points = np.stack(np.meshgrid(centres, centres), axis=-1) * grid.pixel + patch.corner
    shows = _shows(shown, points)
    if not shows.any():
        return TrapResult()
    is_sampled = extreme_nearby(shows[..., 0], _ROUND_WHAT_SHOWS, np.maximum)
    tints, doubt = _weaker_reading(colour, points, is_sampled, rules)
    if rules.traps_only_gaps and not colour.images:
        opens = opens_in_pixels(np.moveaxis(plates.densities(tints), 2, 0), shows[..., 0], grid.slip)
        if not opens.any():
            return TrapResult()
        shows = shows & extreme_nearby(opens, halo, np.maximum)[..., None]
    before = np.rint(tints * 255).astype(np.uint8)
    showing = np.where(shows, before, 0)
    if rules.spares_shading_of(colour):
        spread, causes, result = showing, np.full(is_sampled.shape, Cause.INSIDE_PHOTOGRAPH), TrapResult()
    else:
        spread, causes, result = spread_pixels(showing, colour, rules, grid.scaled[::-1], grid.rim)
    after = np.maximum(before, spread)[core]
    changed = after > before[core]
    result.note_ink(plates.total(after[changed.any(axis=2)] / 255), plates.total(before[core] / 255))
    if doubt[core][changed.any(axis=2)].max(initial=0) > LEAST_STEP:
        raise ValueError(RIPS_DIFFER)
    if rules.is_first_pass:
        name = colour.describe(plates)
        box = (*patch.corner, *(patch.corner + patch.side * grid.pixel))
        own = np.where(_shows(patch.area, points[core]), showing[core], 0)
        result.stretches += account_of_pixels((name, name), own, after, causes[core], box, grid.slip, rules)
    for plate in np.flatnonzero(changed.any(axis=(0, 1))).tolist():
        painted = changed[..., plate] | _underlap(changed[..., plate], after[..., plate])
        if outline := pixel_outline(painted, patch.corner, grid.pixel).intersection(patch.clip):
            inlay = _inlay(after, painted, plate, patch.corner, grid.pixel, plates)
            result.traps.append(Trap(outline, inlay))
    return result


def _weaker_reading(
    colour: Colour, points: np.ndarray, is_wanted: np.ndarray, rules: Rulebook
) -> tuple[np.ndarray, np.ndarray]:
    """Give the tints by row, column and plate, and by how much a trap on them could be wrong. 0 if not wanted."""
    readings = np.zeros((2, *is_wanted.shape, len(rules.plates)))
    readings[:, is_wanted] = colour.readings_at(points[is_wanted], rules.plates)
    usual, other = readings
    # Traps that are blended lower no ink, so the weaker of the two readings is safe in both.
    doubt = np.zeros(usual.shape) if rules.may_darken else np.abs(other - usual)
    return np.minimum(usual, other), doubt


def _underlap(changed: np.ndarray, tints: np.ndarray) -> np.ndarray:
    """Find the pixels from which a plate's trap spreads, if their ink is even.

    The image's own edge may run anywhere through them, so they are painted too.
    """
    least = extreme_nearby(np.where(changed, 255, tints), 1, np.minimum)
    most = extreme_nearby(tints, 1, np.maximum)
    return np.asarray(extreme_nearby(changed, 1, np.maximum) & ~changed & (most - least <= 255 * FLAT_TINT))


def _shows(shown: Geometry, points: np.ndarray) -> np.ndarray:
    """Tell whether the colour shows at each point.

    Beyond its outline a colour goes on unseen, and must spread nothing.
    """
    shapely.prepare(shown)
    if shown.contains(shapely.box(*points[0, 0], *points[-1, -1])):
        return np.ones((*points.shape[:2], 1), bool)
    return shapely.contains_xy(shown, points[..., 0], points[..., 1])[..., None]


def _inlay(
    after: np.ndarray, changed: np.ndarray, plate: int, corner: np.ndarray, pixel: np.ndarray, plates: Plates
) -> Pixels:
    """Make the image that paints one plate's traps in a patch.

    Only the changed pixels and their neighbours, which a RIP's rounding may show, carry data.
    """
    after = np.pad(after, ((1, 1), (1, 1), (0, 0)), "edge")
    wanted = np.pad(changed, 1)
    for axis in (0, 1):
        wanted = wanted | np.roll(wanted, 1, axis) | np.roll(wanted, -1, axis)
    row, column = np.nonzero(wanted)
    colours = after[row, column]
    look = np.rint(plates.look(colours / 255) * 255)
    samples = np.zeros((np.ptp(row) + 1, np.ptp(column) + 1, 1 + look.shape[1]), np.uint8)
    samples[row - row.min(), column - column.min()] = np.column_stack((colours[:, plate], look))
    # The padding has moved every pixel up and right by one.
    left, bottom = (corner + (column.min() - 1, row.min() - 1) * pixel).tolist()
    right, top = (corner + (column.max(), row.max()) * pixel).tolist()
    return Pixels((plates.names[plate],), (left, bottom, right, top), samples[::-1])
