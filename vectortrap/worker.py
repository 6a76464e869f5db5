"""Read, trap and draw pages. What goes in and what comes out can cross to another process."""

from __future__ import annotations

from concurrent.futures import BrokenExecutor
from dataclasses import dataclass, field, replace

import pikepdf

from psparams import Setup
from vectortrap.engine.page import trap_page
from vectortrap.errors import LimitError, OptionError, cause
from vectortrap.hooks import PairHook
from vectortrap.ink.rgb import Press
from vectortrap.limits import Limits, timed_page
from vectortrap.marks import Skipped
from vectortrap.objects import media_box
from vectortrap.processes import Cores, rare_collections
from vectortrap.read.library import Library
from vectortrap.read.page import read_page
from vectortrap.traps import Found, PageTraps
from vectortrap.write.drawing import Drawing, Manner, draw
from vectortrap.write.standards import Standards


@dataclass(frozen=True)
class Settings:
    setup: Setup
    press: Press
    limits: Limits
    layered: bool = False
    #: A PostScript job has a set-up for each page.
    page_setups: tuple[Setup, ...] = ()
    on_pair: PairHook | None = None
    standards: Standards = field(default_factory=Standards)


@dataclass(frozen=True)
class PageResult:
    """The traps themselves are in `drawing`; `page` keeps what the report needs."""

    page: PageTraps
    drawing: Drawing | None


class PageWorker:
    def __init__(self, pdf: pikepdf.Pdf, settings: Settings, cores: Cores | None = None) -> None:
        self.cores = cores or Cores(1)
        self.pages, self.settings = list(pdf.pages), settings
        self.library = Library(pdf, settings.press, settings.limits)

    def traps(self, index: int) -> PageTraps:
        page, own = self.pages[index].obj, self.settings.page_setups[index : index + 1]
        try:
            with timed_page(self.settings.limits), self.cores.one():
                content = read_page(self.library, page)
                setup = own[0] if own else self.settings.setup
                traps = trap_page(content, setup, index, len(self.pages), self.settings.on_pair, self.cores.map)
        except (OptionError, BrokenExecutor):
            raise
        except LimitError as fault:
            raise LimitError(f"page {index + 1}: {fault}") from None
        except MemoryError:
            raise LimitError(f"page {index + 1}: there is not enough memory") from None
        except Exception as fault:
            skipped = Skipped(media_box(page), f"the page could not be processed: {cause(fault)}")
            return PageTraps(index + 1, skipped.box, Found(skipped=[skipped]))
        return traps

    def result(self, index: int) -> PageResult:
        with rare_collections():
            page = self.traps(index)
        summary = Found(pairs=page.found.pairs, skipped=page.found.skipped)
        if page.framing is None:
            return PageResult(page, None)
        manner = Manner(page.framing, page.spots, self.settings.layered, self.settings.standards.most_colorants)
        return PageResult(replace(page, found=summary), draw(page.found, page.box, manner))
