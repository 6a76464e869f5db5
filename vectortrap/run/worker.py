"""Read, trap and draw pages. What goes in and what comes out can cross to another process."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import field, replace

import pikepdf

from psparams import Setup
from vectortrap.errors import contained
from vectortrap.ink.known import NOTHING_KNOWN, KnownInks
from vectortrap.ink.rgb import Press
from vectortrap.limits import Limits, timed_page
from vectortrap.model.marks import Skipped
from vectortrap.model.page import ClearedArea, PageContent, PageTraps
from vectortrap.model.traps import TrapResult
from vectortrap.pdf.objects import media_box
from vectortrap.plain_data import plain_data
from vectortrap.plan.account import page_account
from vectortrap.plan.page import PageContext, trap_page
from vectortrap.plan.sheet import TrapsByCell
from vectortrap.read.library import Library
from vectortrap.read.page import read_page
from vectortrap.rips.quirks import STANDARD, Rip
from vectortrap.rules.stated.hook import PairHook
from vectortrap.run.processes import Cores, rare_collections
from vectortrap.trappers.scene import SceneWork
from vectortrap.write.drawing import Drawing, PaintingOptions
from vectortrap.write.metadata.standards import Standards
from vectortrap.write.pen import draw
from vectortrap.write.switching import switched_by_layers
from vectortrap.write.ways import paintable_in_postscript, paintable_ink_by_ink

_MOST_OF_THE_REST = 0.9


@plain_data
class Settings:
    setup: Setup
    press: Press
    limits: Limits
    layered: bool = False
    #: A PostScript job has a set-up for each page.
    page_setups: tuple[Setup, ...] = ()
    on_pair: PairHook | None = None
    standards: Standards = field(default_factory=Standards)
    known: KnownInks = NOTHING_KNOWN
    ink_by_ink: bool = False
    to_postscript: bool = False
    rip: Rip = STANDARD
    #: By the index of each page.
    spared: Mapping[int, Sequence[ClearedArea]] = field(default_factory=dict)

    def setup_of(self, index: int) -> Setup:
        return self.page_setups[index] if index < len(self.page_setups) else self.setup


@plain_data
class PageResult:
    """The traps themselves are in `drawing`; `page` keeps what the report needs."""

    page: PageTraps
    drawing: Drawing | None
    #: What a worker logged, if its log is not ours.
    log: Sequence[tuple[int, str]] = ()


class PageWorker:
    def __init__(self, pdf: pikepdf.Pdf, settings: Settings, cores: Cores | None = None) -> None:
        self.cores = cores or Cores(1)
        self.pages = list(pdf.pages)
        self.settings = settings
        self.library = Library(pdf, settings.press, settings.limits)
        for_screen = not settings.standards.allows_device_cmyk
        memory: dict[Hashable, TrapsByCell] | None = {} if len(self.pages) > 1 else None
        self.context = PageContext(
            settings.on_pair,
            self._map,
            memory,
            self.cores.map,
            for_screen,
            settings.rip,
            for_postscript=settings.to_postscript,
        )
        #: Told the index of the page in hand, and how much of it is done.
        self.progress: Callable[[int, float], None] | None = None
        self._index = 0
        self._share = 0.0

    def _map(self, function: Callable[[SceneWork], TrapResult], work: list[SceneWork]) -> Iterator[TrapResult]:
        """More work may follow on the same page, so each lot takes up only most of what is left."""
        start = self._share
        for done, result in enumerate(self.cores.map(function, work), 1):
            self._share = start + _MOST_OF_THE_REST * (1 - start) * done / len(work)
            if self.progress:
                self.progress(self._index, self._share)
            yield result

    def traps(self, index: int) -> PageTraps:
        self._index = index
        self._share = 0.0
        try:
            with timed_page(self.settings.limits, index + 1), self.cores.one():
                return self._read_and_trap(index)
        except Exception as fault:
            skipped = Skipped(media_box(self.pages[index].obj), f"the page could not be processed: {contained(fault)}")
            account = page_account(index + 1, [], [skipped], ())
            return PageTraps(index + 1, skipped.box, TrapResult(skipped=[skipped]), account=account)

    def content(self, index: int) -> PageContent:
        return read_page(self.library, self.pages[index].obj)

    def _read_and_trap(self, index: int) -> PageTraps:
        settings = self.settings
        result = TrapResult()
        with result.timing("read"):
            content = self.content(index)
        page = trap_page(content, settings.known, settings.setup_of(index), index, len(self.pages), self.context)
        result.extend(page.result)
        return replace(page, result=result)

    def result(self, index: int) -> PageResult:
        with timed_page(self.settings.limits, index + 1):
            with rare_collections():
                page = self.traps(index)
            return self._drawn(page, index)

    def _drawn(self, page: PageTraps, index: int) -> PageResult:
        if page.framing is None:
            return PageResult(page, None)
        settings = self.settings
        result = paintable_ink_by_ink(page.result, page.box) if settings.ink_by_ink else page.result
        result = paintable_in_postscript(result, page.box) if settings.to_postscript else result
        summary = result.without_traps()
        most = settings.standards.most_colorants
        painting = PaintingOptions(page.framing, page.spots, settings.layered, most, settings.ink_by_ink)
        spared = settings.spared.get(index, ())
        summary.skipped = summary.skipped + [Skipped(each.area.bounds, each.reason) for each in spared]
        with summary.timing("draw"):
            result = switched_by_layers(result, page.layer_areas)
            drawing = draw(result, page.box, painting, page.added, [each.area for each in spared])
        return PageResult(replace(page, result=summary, added={ink: TrapResult() for ink in page.added}), drawing)
