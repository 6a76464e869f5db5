"""Trapping a page again and again, with as little work as a change calls for.

A tile that the change cannot touch keeps its traps. Any other keeps its areas and edges, and is decided and drawn anew.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import pikepdf
from shapely import Geometry

from psparams import Setup
from vectortrap.barcodes.code import Code
from vectortrap.barcodes.finding import barcodes_of
from vectortrap.errors import contained
from vectortrap.model.marks import Flat, Mark
from vectortrap.model.page import PageContent
from vectortrap.model.traps import TrapResult
from vectortrap.plan.retrying import trap_all_that_can_be
from vectortrap.regions.kept import KeptGeometry
from vectortrap.rules.edits import Edit
from vectortrap.run.processes import Cores
from vectortrap.run.worker import PageResult, PageWorker, Settings
from vectortrap.trappers.scene import Scene, SceneWork

#: Whether an edit may change a scene's traps.
Touches = Callable[[Edit, Scene], bool]


@dataclass(frozen=True)
class _Done:
    by_text: dict[str, Edit]
    result: TrapResult
    geometry: KeptGeometry | None


class Retrapper(PageWorker):
    """It holds on to one page: its marks, and the geometry and the traps of each of its tiles."""

    def __init__(self, pdf: pikepdf.Pdf, settings: Settings, cores: Cores | None = None) -> None:
        super().__init__(pdf, settings, cores)
        self.context = replace(
            self.context, mapper=self._recalled_or_done, memory=None, keeps_pieces=True, find_barcodes=self.barcodes
        )
        self._codes: tuple[PageContent, list[Code]] | None = None
        #: How many tiles the last trapping had, and how many of them it did anew.
        self.tiles, self.done_anew = 0, 0
        self._content: dict[int, PageContent] = {}
        self._earlier: dict[object, _Done] = {}
        self._latest: dict[object, _Done] = {}
        self._touches: Touches = lambda *_: True

    def content(self, index: int) -> PageContent:
        if index not in self._content:
            self._content = {index: super().content(index)}
            self._earlier, self._latest = {}, {}
        return self._content[index]

    def barcodes(self, content: PageContent) -> list[Code]:
        if self._codes is None or self._codes[0] is not content:
            self._codes = content, barcodes_of(content)
        return self._codes[1]

    @contextmanager
    def only_within(self, area: Geometry, setup: Setup, page_setups: tuple[Setup, ...]) -> Iterator[None]:
        """Have it trap only a part of a page, and leave all that it holds on to as it is."""
        settings, context = self.settings, self.context
        self.settings = replace(settings, setup=setup, page_setups=page_setups)
        self.context = replace(context, mapper=self.cores.map, within=area)
        try:
            yield
        finally:
            self.settings, self.context = settings, context

    def trapped(self, index: int, setup: Setup, page_setups: tuple[Setup, ...], touches: Touches) -> PageResult:
        self.settings = replace(self.settings, setup=setup, page_setups=page_setups)
        self._earlier, self._latest, self._touches = self._latest if index in self._content else {}, {}, touches
        self.tiles = self.done_anew = 0
        return self.result(index)

    def _recalled_or_done(
        self, function: Callable[[SceneWork], TrapResult], work: list[SceneWork]
    ) -> Iterator[TrapResult]:
        keys = list(map(_likeness, work))
        edits = [{repr(edit.stated): edit for edit in scene.rules.edits} for _, scene in work]
        earlier = [self._earlier.get(key) for key in keys]
        # Geometry cannot come back from another process, so it is found here, and the workers inherit it.
        touched = [
            number
            for number, done in enumerate(earlier)
            if done is None or self._is_touched(work[number][1], edits[number], done)
        ]
        anew, results = {}, {}
        for number in touched:
            anew[number] = _with_geometry(work[number], earlier[number])
            self._tell(len(anew) / len(touched) / 2)
        for number, result in zip(anew, self.cores.map(function, list(anew.values())), strict=True):
            results[number] = result
            self._tell((1 + len(results) / len(touched)) / 2)
        self.tiles, self.done_anew = self.tiles + len(work), self.done_anew + len(anew)
        for number, (key, done) in enumerate(zip(keys, earlier, strict=True)):
            if done is None or number in anew:
                done = _Done(edits[number], results[number], anew[number][1].kept)
            self._latest[key] = replace(done, by_text=edits[number])
            yield done.result

    def _tell(self, share: float) -> None:
        if self.progress:
            self.progress(self._index, share)

    def _is_touched(self, scene: Scene, edits: dict[str, Edit], done: _Done) -> bool:
        changed = edits.keys() ^ done.by_text.keys()
        return any(self._touches((edits | done.by_text)[text], scene) for text in changed)


def _with_geometry(work: SceneWork, done: _Done | None) -> SceneWork:
    """Give a tile the geometry that it had, or else find it. If that failed once, it is left to the worker."""
    trapper, scene = work
    if trapper is not trap_all_that_can_be or (done and not done.geometry):
        return work
    kept = done.geometry.under(scene.rules) if done and done.geometry else None
    try:
        kept = kept or KeptGeometry.find(scene.marks, scene.box, scene.rules)
    except Exception as fault:
        contained(fault)  # the worker meets the same fault, and splits the tile or reports it
        return work
    return trapper, replace(scene, marks=kept.marks, kept=kept)


def _likeness(work: SceneWork) -> tuple[object, ...]:
    """Give all that a tile's traps depend on, but for the ColorPairs.

    A paint that varies is made anew each time if it is a merged blend or part of a mesh, so it is known by its inks.
    """
    trapper, scene = work
    marks = tuple(
        (mark.bounds, mark.paint if isinstance(mark.paint, Flat) else mark.paint.inks, *_how_painted(mark))
        for mark in (*scene.marks, *scene.subjects)
    )
    return trapper, scene.core, scene.zone and scene.zone.wkb, scene.rules.without_edits, marks


def _how_painted(mark: Mark) -> tuple[object, ...]:
    """A pattern's cell has a treatment only if the pattern has it too."""
    return mark.showing, mark.kind, mark.treatment
