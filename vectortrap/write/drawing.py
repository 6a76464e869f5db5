"""Traps to a content stream and a list of what it needs. No PDF is open here, so a worker can do it."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.lattice import Lattice
from vectortrap.geometry.polygons import GRID
from vectortrap.ink.inks import PROCESS, Spot
from vectortrap.marks import Layer, LiveGlyph
from vectortrap.traps import Condition, Found, Framing, LiveTrap, Outline, Overprint, Pixels, Screen, Trap

#: Inks, each by the very bytes that its name has in the file.
Inks = tuple[bytes, ...]
#: After its inks, a trap's colour space has this many `None` colorants, which carry its look for viewers.
LOOK_COLORANTS = 4
#: Between these lie the traps that are meant to take ink away; verifying relies on it. They are marked points, since
#: in Ghostscript 10.00 the end of any BMC also ends the hiding of a layer.
LOWERING_STARTS, LOWERING_ENDS = "/VTRP_Lowers MP", "/VTRP_Spreads MP"
_NO_INK = Overprint(("Black",), (0.0,), (0.0,) * LOOK_COLORANTS)


@dataclass(frozen=True)
class Picture:
    inks: Inks
    width: int
    height: int
    deflated: bytes


@dataclass(frozen=True)
class Stencil:
    """An uncoloured tiling pattern."""

    lattice: Lattice
    deflated: bytes


@dataclass(frozen=True)
class Switch:
    """What it holds prints only when its one layer is `on`, or else when all its layers are off."""

    layers: tuple[Layer, ...]
    on: bool


@dataclass(frozen=True)
class Drawing:
    """A form. Its content names its resources by position: /C0, /I0, /S0, /F0, /P0, /L0 and so on."""

    box: Box
    deflated: bytes
    spaces: tuple[Inks, ...]
    pictures: tuple[Picture, ...]
    stamps: tuple[Drawing, ...]
    fonts: tuple[Any, ...]
    stencils: tuple[Stencil, ...]
    switches: tuple[Switch, ...]
    #: Overprint, and on a page with transparency also Darken, Lighten and Multiply.
    states: tuple[str, ...]


@dataclass(frozen=True)
class Manner:
    """How traps have to be painted on one page of one file."""

    framing: Framing
    spots: Mapping[str, Spot] = field(default_factory=dict)
    layered: bool = False
    most_colorants: int = 32


def _numbers(values: Iterable[float], places: int = 4) -> str:
    return " ".join(f"{value:.{places}f}".rstrip("0").rstrip(".") for value in values)


def _path(outline: Outline) -> str:
    template = "".join("%d %d m" + " %d %d l" * (size - 1) + "\n" for size in outline.sizes)
    return template % tuple(outline.points.ravel().tolist())


def _stencil(screen: Screen) -> Stencil:
    to_pattern = affine.invert(screen.lattice.matrix)
    lines = []
    for outline in screen.outlines:
        template = "".join("%.6f %.6f m" + " %.6f %.6f l" * (size - 1) + "\n" for size in outline.sizes)
        lines.append(template % tuple(affine.apply(to_pattern, outline.points / GRID).ravel().tolist()) + "f")
    return Stencil(screen.lattice, zlib.compress("\n".join(lines).encode(), 4))


def draw(found: Found, box: Box, manner: Manner) -> Drawing | None:
    """None if there are no traps."""
    if not found.has_traps:
        return None
    pen = _Pen(manner)
    pen.lines.append(f"{1 / GRID} 0 0 {1 / GRID} 0 0 cm")
    pen.everything(found)
    if manner.layered:  # Ghostscript ignores a form's own OC entry, but not marked content
        pen.lines = ["/OC /Layer BDC", *pen.lines, "EMC"]
    return pen.finished(box)


def _in_parts(paint: Overprint | Pixels, most_inks: int) -> Iterator[Overprint | Pixels]:
    """Overprinting some inks and then the others gives the same plates."""
    for first in range(0, len(paint.inks), most_inks):
        part = slice(first, min(first + most_inks, len(paint.inks)))
        if isinstance(paint, Overprint):
            yield replace(paint, inks=paint.inks[part], tints=paint.tints[part])
        else:
            samples = np.dstack((paint.samples[..., part], paint.samples[..., -LOOK_COLORANTS:]))
            yield replace(paint, inks=paint.inks[part], samples=samples)


def _way_to_paint(trap: Trap, framing: Framing) -> tuple[str, Overprint | Pixels]:
    """The graphics state and the paint for a trap.

    A tile's pixels are not those of the image beneath it, and only Darken is sure to lower no detail of that.

    On a page with a CMYK group, MuPDF takes a fill in process inks at its word and passes over the look. With
    overprint off it would show the bare ink. So such a fill is blended where the page has transparency already,
    and elsewhere becomes an image of one pixel, whose look MuPDF does use. The plates are the same either way.
    """
    paint = trap.paint
    if framing.knockout:
        return "KnockOut", paint
    if isinstance(paint, Pixels) and framing.transparent and not trap.lowers:
        return "Darken", paint
    if trap.screen or not framing.cmyk_group or isinstance(paint, Pixels) or set(paint.inks) - set(PROCESS):
        return "Overprint", paint
    if not framing.transparent:
        pixel = np.rint(np.array([[paint.tints + paint.look]]) * 255).astype(np.uint8)
        return "Overprint", Pixels(paint.inks, affine.padded(trap.outline.bounds, 1), pixel)
    if not trap.lowers:
        return "Darken", paint
    lowered = dict(zip(paint.inks, paint.tints, strict=True))
    return "Lighten", Overprint(PROCESS, tuple(lowered.get(ink, 1.0) for ink in PROCESS), paint.look)


class _Pen:
    def __init__(self, manner: Manner) -> None:
        self.manner, self.most_inks = manner, manner.most_colorants - LOOK_COLORANTS
        self.lines: list[str] = []
        self.spaces: dict[Inks, int] = {}
        self.fonts: dict[Any, int] = {}
        self.screens: dict[Screen, int] = {}
        self.pictures: dict[Picture, int] = {}
        self.switches: dict[Switch, int] = {}
        self.states: dict[str, None] = {}
        self.stamps: list[Drawing] = []
        self.paint: Overprint | None = None
        self.state, self.lowers = "", False

    def finished(self, box: Box) -> Drawing:
        return Drawing(
            box=box,
            deflated=zlib.compress("\n".join(self.lines).encode(), 4),
            spaces=tuple(self.spaces),
            pictures=tuple(self.pictures),
            stamps=tuple(self.stamps),
            fonts=tuple(self.fonts),
            stencils=tuple(map(_stencil, self.screens)),
            switches=tuple(self.switches),
            states=tuple(self.states),
        )

    def everything(self, found: Found) -> None:
        self.traps(found.traps)
        for stamp in found.stamps:
            self.stamp(stamp.traps, stamp.places)
        for live in found.live:
            if live.on_sheer:
                self._make_opaque(live.clip)
        for live in found.live:
            self._declare(live.lowers)
            self._use("KnockOut" if self.manner.framing.knockout else "Overprint")
            for paint in _in_parts(live.paint, self.most_inks):
                self.live(replace(live, paint=paint))  # type: ignore[arg-type]
        self.leave()
        for condition, own in found.switched:
            self._switched(condition, own)

    def _switched(self, condition: Condition, found: Found) -> None:
        switches = [Switch((layer,), True) for layer in condition.on]
        switches += [Switch(condition.off, False)] if condition.off else []
        self.lines += [f"/OC /L{self.switches.setdefault(each, len(self.switches))} BDC" for each in switches]
        self.everything(found)
        self.lines += ["EMC"] * len(switches)

    def _use(self, state: str) -> None:
        """Each state is set inside its own q and Q, so that Overprint need not name a blend mode. "" is none."""
        if state == self.state:
            return
        if self.state:
            self.lines.append("Q")
        if state:
            self.lines.append(f"q /{state} gs")
            self.states[state] = None
        self.state, self.paint = state, None

    def _declare(self, lowers: bool) -> None:
        if lowers != self.lowers:
            self._use("")
            self.lines.append(LOWERING_STARTS if lowers else LOWERING_ENDS)
            self.lowers = lowers

    def leave(self) -> None:
        """Close all that is open."""
        self._use("")
        self._declare(False)

    def _inks(self, paint: Overprint | Pixels) -> Inks:
        return tuple(ink.encode() if ink in PROCESS else self.manner.spots[ink].stored_name for ink in paint.inks)

    def _space(self, paint: Overprint) -> str:
        return f"/C{self.spaces.setdefault(self._inks(paint), len(self.spaces))}"

    def traps(self, traps: list[Trap]) -> None:
        ways = [_way_to_paint(trap, self.manner.framing) for trap in traps]
        for trap, (state, paint) in zip(traps, ways, strict=True):
            if state == "Lighten" or (trap.on_sheer and (state == "Darken" or isinstance(paint, Pixels))):
                self._make_opaque(trap.outline)
        for trap, (state, whole) in zip(traps, ways, strict=True):
            self._declare(trap.lowers)
            self._use(state)
            for paint in _in_parts(whole, self.most_inks):
                if isinstance(paint, Pixels):
                    self._tile(trap.outline, paint)
                elif trap.screen:
                    self._through(trap.screen, trap.outline, paint)
                else:
                    self._fill(trap.outline, paint)
        self.leave()

    def _make_opaque(self, outline: Outline) -> None:
        """Multiplying by no ink changes no plate, but leaves opaque artwork for the trap to be painted on.

        Where the paper shows through, a blend mode acts only in part. There Ghostscript 10.00 also clears the
        inks that an overprinting image or stroked text does not name, against ISO 32000's rule for CompatibleOverprint.
        """
        if not self.manner.framing.knockout:
            self._use("Multiply")
            self._fill(outline, _NO_INK)

    def _tile(self, outline: Outline, paint: Pixels) -> None:
        x0, y0, x1, y1 = (value * GRID for value in paint.box)
        height, width, _ = paint.samples.shape
        picture = Picture(self._inks(paint), width, height, zlib.compress(paint.samples.tobytes(), 4))
        place, number = (
            _numbers((x1 - x0, 0, 0, y1 - y0, x0, y0), 1),
            self.pictures.setdefault(picture, len(self.pictures)),
        )
        self.lines.append(f"q {_path(outline)}W n {place} cm /I{number} Do Q")

    def _through(self, screen: Screen, outline: Outline, paint: Overprint) -> None:
        pattern, colour = self.screens.setdefault(screen, len(self.screens)), _numbers(paint.tints + paint.look)
        self.lines.append(f"q {self._space(paint)}Pattern cs {colour} /P{pattern} scn {_path(outline)}f Q")

    def _fill(self, outline: Outline, paint: Overprint) -> None:
        if self.paint is None or paint.inks != self.paint.inks:
            self.lines.append(f"{self._space(paint)} cs")
        if paint != self.paint:
            self.lines.append(f"{_numbers(paint.tints + paint.look)} scn")
        self.paint = paint
        self.lines.append(_path(outline) + "f")

    def stamp(self, traps: list[Trap], places: list[tuple[float, float]]) -> None:
        inner = _Pen(self.manner)
        inner.traps(traps)
        # Each place is given from the one before: the steps repeat, and so compress well.
        lines, x, y = ["q"], 0, 0
        for count, place in enumerate(places):
            if count % 100 == 99:  # a RIP adds the steps up in single precision
                lines, x, y = [*lines, "Q q"], 0, 0
            dx, dy = round(place[0] * GRID) - x, round(place[1] * GRID) - y
            lines.append(f"1 0 0 1 {dx} {dy} cm /S{len(self.stamps)} Do")
            x, y = x + dx, y + dy
        self.lines += [*lines, "Q"]
        box = affine.padded(affine.enclosing([trap.outline.bounds for trap in traps]), 1)
        self.stamps.append(inner.finished(affine.transformed_box((GRID, 0, 0, GRID, 0, 0), box)))

    def live(self, trap: LiveTrap) -> None:
        space, colour = self._space(trap.paint), _numbers(trap.paint.tints + trap.paint.look)
        # The empty ActualText keeps the copy out of searches and screen readers.
        self.lines += [f"/Span <</ActualText ()>> BDC q {_path(trap.clip)}W n {GRID} 0 0 {GRID} 0 0 cm"]
        if trap.inside_only:
            self._text(trap.glyphs, 7)
        if trap.stroke is None:
            self.lines.append(f"{space} cs {colour} scn")
        else:
            self.lines.append(f"{space} CS {colour} SCN {_numbers([trap.stroke])} w 1 j")
        self._text(trap.glyphs, 0 if trap.stroke is None else 1)
        self.lines.append("Q EMC")

    def _text(self, glyphs: tuple[LiveGlyph, ...], mode: int) -> None:
        self.lines.append(f"{mode} Tr BT")  # Ghostscript ignores a change from a clipping mode inside BT
        for glyph in glyphs:
            font = self.fonts.setdefault(glyph.font, len(self.fonts))
            self.lines.append(f"/F{font} 1 Tf {_numbers(glyph.matrix)} Tm <{glyph.code.hex()}> Tj")
        self.lines.append("ET")
