"""Trapping a page again and again, with only those tiles done anew that a change can touch."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import pikepdf

from psparams import Setup
from vectortrap.model.page import PageContent
from vectortrap.model.traps import TrapResult
from vectortrap.rules.edits import Edit
from vectortrap.run.worker import PageResult, PageWorker, Settings
from vectortrap.trappers.scene import Scene, SceneWork

#: Whether an edit may change a scene's traps.
Touches = Callable[[Edit, Scene], bool]


@dataclass(frozen=True)
class _Done:
    by_text: dict[str, Edit]
    result: TrapResult


class Retrapper(PageWorker):
    """It holds on to one page: its marks, and the traps of each of its tiles."""

    def __init__(self, pdf: pikepdf.Pdf, settings: Settings) -> None:
        super().__init__(pdf, settings)
        self.context = replace(self.context, mapper=self._recalled_or_done, memory=None)
        #: How many tiles the last trapping had, and how many of them it did anew.
        self.tiles, self.done_anew = 0, 0
        self._content: dict[int, PageContent] = {}
        self._earlier: dict[object, _Done] = {}
        self._latest: dict[object, _Done] = {}
        self._touches: Touches = lambda *_: True

    def content(self, index: int) -> PageContent:
        if index not in self._content:
            self._content, self._earlier = {index: super().content(index)}, {}
        return self._content[index]

    def trapped(self, index: int, setup: Setup, page_setups: tuple[Setup, ...], touches: Touches) -> PageResult:
        self.settings = replace(self.settings, setup=setup, page_setups=page_setups)
        self._earlier, self._latest, self._touches = self._latest if index in self._content else {}, {}, touches
        self.tiles = self.done_anew = 0
        return self.result(index)

    def _recalled_or_done(
        self, function: Callable[[SceneWork], TrapResult], work: list[SceneWork]
    ) -> Iterator[TrapResult]:
        for each in work:
            scene, key = each[1], _likeness(each)
            edits = {repr(edit.stated): edit for edit in scene.rules.edits}
            done = self._earlier.get(key)
            changed = (
                [] if done is None else [(edits | done.by_text)[text] for text in edits.keys() ^ done.by_text.keys()]
            )
            if done is None or any(self._touches(edit, scene) for edit in changed):
                done, self.done_anew = _Done(edits, function(each)), self.done_anew + 1
            self._latest[key], self.tiles = _Done(edits, done.result), self.tiles + 1
            yield done.result


def _likeness(work: SceneWork) -> tuple[object, ...]:
    """All that a tile's traps depend on, but for the ColorPairs."""
    trapper, scene = work
    marks = tuple((mark.bounds, mark.paint, mark.showing) for mark in (*scene.marks, *scene.subjects))
    return trapper, scene.core, scene.zone and scene.zone.wkb, scene.rules.without_edits, marks
