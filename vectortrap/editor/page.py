"""One page in the editor, in one version of the job: trapped with the current ticket, and with its edges mapped."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from psparams import Setup, TrapParams
from vectortrap.barcodes.code import Code
from vectortrap.editor.inspecting.edge_account import EdgeAccount
from vectortrap.editor.inspecting.edge_map import boundaries_in
from vectortrap.editor.inspecting.objects import PageObjects
from vectortrap.editor.inspecting.open_edges import OpenEdges, open_edges
from vectortrap.editor.inspecting.pairs import Pairs
from vectortrap.editor.open_job import OpenJob
from vectortrap.editor.ticket import Ticket
from vectortrap.errors import InputError
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.lattice import Lattice
from vectortrap.ink.inks import Plates
from vectortrap.limits import timed_page
from vectortrap.model.copies import with_copies
from vectortrap.model.marks import Mark, Patterned, bounds_of
from vectortrap.model.page import PageContent, PageTraps
from vectortrap.plan.page import page_rules
from vectortrap.rips.quirks import STANDARD
from vectortrap.rules.page.object_edits import ObjectEdit, with_object_edits
from vectortrap.rules.page.zones import zones_of
from vectortrap.run.worker import PageResult
from vectortrap.trappers.scene import Scene
from vectortrap.verify.sheets import Sheets


@dataclass(frozen=True)
class Trapped:
    ticket: Ticket
    traps: PageTraps
    account: EdgeAccount
    #: The parts of the page that have their own parameters. None stands for all of it.
    zones: list[tuple[TrapParams, Geometry | None]]
    #: A file of this page alone.
    sheets: Sheets
    #: The marks that show in this version, with the ticket's edits of objects, and their bounds.
    marks: list[Mark]
    bounds: np.ndarray
    #: As `EditedPage` has them.
    hindered: Sequence[tuple[ObjectEdit, str]]

    @cached_property
    def open_edges(self) -> list[OpenEdges]:
        return open_edges(self.traps.account.shortfalls, self.account)

    def params_at(self, x: float, y: float) -> TrapParams | None:
        """None outside all the zones."""
        return next((own for own, area in self.zones if area is None or shapely.intersects_xy(area, x, y)), None)


class OpenPage:
    def __init__(self, opened: OpenJob, index: int, version: int) -> None:
        self.opened, self.job, self.engine, self.index, self.version = opened, opened.job, opened.engine, index, version
        self._trapped: Trapped | None = None
        self._mapped: tuple[Hashable, Pairs] | None = None

    @property
    def content(self) -> PageContent:
        """Only for a page that has `plates`, and so could be read."""
        return self.engine.content(self.index)

    def is_trapped(self, ticket: Ticket) -> bool:
        return self._trapped is not None and self._trapped.ticket.text == ticket.text

    def trapped(self, ticket: Ticket) -> Trapped:
        if self._trapped is None or not self.is_trapped(ticket):
            setups = self.job.setups_under(ticket.setup)
            # The map has the edges of one version only.
            is_whole = self._mapped and len(self.opened.version_names) == 1
            touches = self._mapped[1].touches if self._mapped and is_whole else lambda *_: True
            self._trapped = self._described(ticket, self.engine.trapped(self.index, ticket.setup, setups, touches))
        return self._trapped

    def traps_within(self, ticket: Ticket, area: Geometry) -> PageTraps:
        """Trap a part of the page, to see what a ticket would do there."""
        with self.engine.only_within(area, ticket.setup, self.job.setups_under(ticket.setup)):
            return self.engine.traps(self.index)

    def preview(self, ticket: Ticket, box: Box) -> Sheets:
        """Give a file of this page that has only the traps in a box."""
        with self.engine.only_within(shapely.box(*box), ticket.setup, self.job.setups_under(ticket.setup)):
            return self.opened.alone(self.index, self.engine.result(self.index), self.version)

    def _described(self, ticket: Ticket, result: PageResult) -> Trapped:
        traps, setup, page_count = result.page, self.engine.settings.setup_of(self.index), len(self.engine.pages)
        marks: list[Mark] = []
        hindered: Sequence[tuple[ObjectEdit, str]] = ()
        if traps.plates:
            edited = with_object_edits(self.content, setup, self.index, page_count)
            every = with_copies(edited.content.marks, edited.content.copies)
            marks = [mark for mark in every if self.version not in mark.showing.hidden_in]
            hindered = edited.hindered
        return Trapped(
            ticket,
            traps,
            self.account_of(traps),
            list(zones_of(setup, self.index, page_count, traps.box)),
            self.opened.alone(self.index, result, self.version),
            marks,
            bounds_of(marks),
            hindered,
        )

    def account_of(self, traps: PageTraps) -> EdgeAccount:
        return EdgeAccount(traps.result.pieces, self.engine.library.layers.versions[self.version].off)

    def setup(self, ticket: Ticket) -> Setup:
        self.trapped(ticket)
        return self.engine.settings.setup_of(self.index)

    def plates(self, ticket: Ticket) -> Plates:
        traps = self.trapped(ticket).traps
        if traps.plates is None:
            raise InputError(traps.result.skipped[0].reason)
        return traps.plates

    def objects(self, ticket: Ticket) -> PageObjects:
        plates = self.plates(ticket)
        return PageObjects(with_copies(self.content.marks, self.content.copies), self.version, plates)

    def marks_in(self, ticket: Ticket, box: Box) -> list[Mark]:
        trapped = self.trapped(ticket)
        is_near = ((trapped.bounds[:, :2] <= box[2:]) & (trapped.bounds[:, 2:] >= box[:2])).all(axis=1)
        return [trapped.marks[at] for at in np.flatnonzero(is_near).tolist()]

    # Edges

    @cached_property
    def _codes(self) -> list[Code]:
        return [code for code in self.engine.barcodes(self.content) if self.version not in code.showing.hidden_in]

    def _scene(self, ticket: Ticket, core: Box | None = None) -> Scene:
        plates, params = self.plates(ticket), self.setup(ticket).params
        # The map is of the artwork. It has every edge, whatever is switched off, and needs no edit of a pair.
        params = replace(params, color_pairs=(), enabled=True, trap_width=params.trap_width or TrapParams().trap_width)
        rules = page_rules(self.content, plates, params, self.opened.options.rip or STANDARD, self.index + 1)
        marks = self.trapped(ticket).marks if core is None else self.marks_in(ticket, affine.padded(core, rules.margin))
        return Scene(marks, core or self.content.box, self.content.box, rules)

    def _map_key(self, ticket: Ticket) -> Hashable:
        return self._scene(ticket).rules.without_edits, repr(ticket.setup.params.object_edits)

    def pairs(self, ticket: Ticket) -> Pairs:
        if self._mapped is None or self._mapped[0] != self._map_key(ticket):
            with timed_page(self.job.limits):
                self._mapped = self._map_key(ticket), Pairs(boundaries_in(self._scene(ticket), self._codes))
        return self._mapped[1]

    def pairs_round(self, ticket: Ticket, x: float, y: float, within: float) -> Pairs:
        """With the edges of a single ink and of patterns too, of which the whole page has too many to be mapped."""
        core = affine.overlap(affine.padded((x, y, x, y), within), self.trapped(ticket).traps.box)
        if affine.is_empty(core):
            return Pairs([])
        with timed_page(self.job.limits):
            return Pairs(boundaries_in(self._scene(ticket, core), self._codes, everything=True))

    def patterns_at(self, ticket: Ticket, x: float, y: float) -> list[Lattice]:
        return [mark.paint.lattice for mark in self.marks_in(ticket, (x, y, x, y)) if isinstance(mark.paint, Patterned)]

    def on_box_of_live_text(self, ticket: Ticket, x: float, y: float) -> tuple[float, float] | None:
        """Text in a font that is not embedded has no outline, so a click on it goes to the nearest side of its box."""
        point, boxes = shapely.Point(x, y), [mark.shape.area for mark in self.trapped(ticket).marks if mark.live]
        for word in shapely.get_parts(shapely.union_all(boxes)):
            if word.contains(point):
                return tuple(shapely.shortest_line(word.boundary, point).coords[0])
        return None
