"""One page in the editor: trapped with the current ticket, and with its edges mapped."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import shapely

from psparams import Setup, TrapParams
from vectortrap.barcodes.finding import Code, barcodes_of
from vectortrap.editor.edge_map import boundaries_in
from vectortrap.editor.pairs import Pairs, Spot
from vectortrap.editor.retrapping import Retrapper
from vectortrap.editor.ticket import Ticket
from vectortrap.errors import InputError
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.ink.inks import Plates
from vectortrap.limits import timed_page
from vectortrap.model.copies import with_copies
from vectortrap.model.page import PageTraps
from vectortrap.options import Options
from vectortrap.pdf.document import saved
from vectortrap.plan.page import page_rules
from vectortrap.rips.quirks import STANDARD
from vectortrap.rules.decision import Verdict
from vectortrap.rules.page.zones import zones_of
from vectortrap.run.loading import Job
from vectortrap.run.worker import PageResult
from vectortrap.trappers.scene import Scene
from vectortrap.verify.sheets import Sheets
from vectortrap.write.assembly import Assembly

_OUTSIDE_ZONES = Verdict(None, (0, 0), "No trap: this place lies in none of the zones.")


@dataclass(frozen=True)
class Trapped:
    ticket: Ticket
    traps: PageTraps
    #: A file of this page alone.
    sheets: Sheets


class OpenPage:
    def __init__(self, job: Job, options: Options, engine: Retrapper, index: int) -> None:
        self.job, self.options, self.engine, self.index = job, options, engine, index
        self._trapped: Trapped | None = None
        self._mapped: tuple[Hashable, Pairs] | None = None

    @cached_property
    def untrapped(self) -> Sheets:
        return self._alone(None)

    def trapped(self, ticket: Ticket) -> Trapped:
        if self._trapped is None or self._trapped.ticket.text != ticket.text:
            setups = tuple(own.overridden_by(ticket.setup) for own in self.job.setups)
            touches = self._mapped[1].touches if self._mapped else lambda *_: True
            result = self.engine.trapped(self.index, ticket.setup, setups, touches)
            self._trapped = Trapped(ticket, result.page, self._alone(result))
        return self._trapped

    def _alone(self, result: PageResult | None) -> Sheets:
        with self.job.opened() as pdf:
            if result:
                Assembly(pdf, "content", False).add(result.page, result.drawing)
            del pdf.pages[self.index + 1 :]
            del pdf.pages[: self.index]
            data = saved(pdf, pdf.pdf_version)
        types = {ink.name: ink.type for ink in result.page.inks} if result else {}
        return Sheets(data, self.job.name, None, self.job.limits, self.options.press, types=types)

    def _setup(self, ticket: Ticket) -> Setup:
        self.trapped(ticket)
        return self.engine.settings.setup_of(self.index)

    def plates(self, ticket: Ticket) -> Plates:
        traps = self.trapped(ticket).traps
        if traps.plates is None:
            raise InputError(traps.result.skipped[0].reason)
        return traps.plates

    @cached_property
    def _codes(self) -> list[Code]:
        return barcodes_of(self.engine.content(self.index))

    def _scene(self, ticket: Ticket, core: Box | None = None) -> Scene:
        content, params = self.engine.content(self.index), self._setup(ticket).params
        # The map is of the artwork. It has every edge, whatever is switched off, and needs no edit.
        params = replace(params, color_pairs=(), enabled=True, trap_width=params.trap_width or TrapParams().trap_width)
        rules = page_rules(content, self.plates(ticket), params, self.options.rip or STANDARD, self.index + 1)
        return Scene(with_copies(content.marks, content.copies), core or content.box, content.box, rules)

    def pairs(self, ticket: Ticket) -> Pairs:
        scene = self._scene(ticket)
        if self._mapped is None or self._mapped[0] != scene.rules.without_edits:
            with timed_page(self.job.limits):
                self._mapped = scene.rules.without_edits, Pairs(boundaries_in(scene, self._codes))
        return self._mapped[1]

    def pairs_round(self, ticket: Ticket, x: float, y: float, within: float) -> Pairs:
        """With the edges of a single ink too, of which the whole page has too many to be worth mapping."""
        core = affine.overlap(affine.padded((x, y, x, y), within), self.engine.content(self.index).box)
        if affine.is_empty(core):
            return Pairs([])
        with timed_page(self.job.limits):
            return Pairs(boundaries_in(self._scene(ticket, core), self._codes, everything=True))

    def on_box_of_live_text(self, x: float, y: float) -> tuple[float, float] | None:
        """Text in a font that is not embedded has no outline, so a click on it goes to the nearest side of its box."""
        content, point = self.engine.content(self.index), shapely.Point(x, y)
        boxes = [mark.shape.area for mark in with_copies(content.marks, content.copies) if mark.live]
        for word in shapely.get_parts(shapely.union_all(boxes)):
            if word.contains(point):
                return tuple(shapely.shortest_line(word.boundary, point).coords[0])
        return None

    def verdict(self, ticket: Ticket, spot: Spot) -> Verdict:
        box = self.engine.content(self.index).box
        for params, area in zones_of(self._setup(ticket), self.index, len(self.engine.pages), box):
            if area is None or shapely.intersects(area, spot.point):
                return _explained(spot, params, spot.point)
        return _OUTSIDE_ZONES

    def verdict_on_pair(self, ticket: Ticket, spot: Spot) -> Verdict:
        """Zones and edits of single edges are left out of account."""
        return _explained(spot, self._setup(ticket).params, None)


def _explained(spot: Spot, params: TrapParams, place: shapely.Geometry | None) -> Verdict:
    boundary, rules = spot.boundary, spot.boundary.rules.with_params(params)
    return rules.explain(*boundary.colours, boundary.tints[spot.piece], boundary.roles[spot.piece].tolist(), place)
