"""A job, opened so that its pages can be separated."""

from __future__ import annotations

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Any

import shapely

from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box, Matrix
from vectortrap.ink.intents import press_for
from vectortrap.ink.rgb import Press
from vectortrap.limits import Limits
from vectortrap.model.marks import Version
from vectortrap.pdf.document import named_faults, open_pdf
from vectortrap.pdf.objects import bleed_box, check_page_size, has_transparency, inherited, media_box
from vectortrap.read.layers import Layers
from vectortrap.read.library import Library
from vectortrap.read.page import read_page
from vectortrap.rips.ghostscript.program import release
from vectortrap.rips.ghostscript.separations import Separations, Window, separate
from vectortrap.rips.quirks import STANDARD, Rip
from vectortrap.verify.misprints import Unjudged, misprinted
from vectortrap.verify.printing import as_printed, has_lowering_traps
from vectortrap.write.pages import our_trap_forms, recorded_facts
from vectortrap.write.record import Facts


@dataclass(frozen=True)
class Sheet:
    """One page. `box` is in points; `facts` are what our traps on it have recorded."""

    box: Box
    quarter_turns: int
    profile: bytes | None
    facts: Facts
    #: Whether it has traps that belong to one version of the job.
    has_switched_traps: bool
    bleed: Box

    @property
    def size(self) -> tuple[float, float]:
        """Its width and height as it is shown."""
        width = self.box[2] - self.box[0]
        height = self.box[3] - self.box[1]
        return (height, width) if self.quarter_turns % 2 else (width, height)

    def dpi_within(self, wanted: float, pixels: float) -> int:
        area = max(1.0, (self.box[2] - self.box[0]) * (self.box[3] - self.box[1]))
        return max(1, int(min(wanted, 72 * math.sqrt(pixels / area))))

    def point_at(self, across: Any, up: Any) -> tuple[Any, Any]:
        """From a place on the plate, in points from its lower left, to the page's own coordinates.

        It takes numbers, or arrays of them.
        """
        left, bottom, right, top = self.box
        turned = [(left + across, bottom + up), (right - up, bottom + across)]
        turned += [(right - across, top - up), (left + up, top - across)]
        return turned[self.quarter_turns]

    @property
    def to_plate(self) -> Matrix:
        """The other way: from the page's own coordinates to points from the lower left of the plate."""
        (x, y), right, up = (self.point_at(*place) for place in ((0, 0), (1, 0), (0, 1)))
        return affine.invert((right[0] - x, right[1] - y, up[0] - x, up[1] - y, x, y))


@dataclass
class Sheets:
    """`postscript` is the job itself, if it is PostScript that we have trapped; `pdf` then lacks the traps."""

    pdf: bytes
    name: str
    password: str | None
    limits: Limits
    press: Press = field(default_factory=Press)
    postscript: bytes | None = None
    #: The types of the job's spots, where their names do not tell.
    types: dict[str, str] = field(default_factory=dict)
    #: The version of the job that is to come first among `versions`.
    first_version: int = 0
    #: The RIP that its traps are made for.
    rip: Rip = STANDARD

    def __post_init__(self) -> None:
        self._prepared: dict[tuple[Version, bool], bytes] = {}
        with open_pdf(self.pdf, self.name, self.password) as pdf, named_faults(self.name):
            self.versions = [version for version in Layers(pdf.Root).versions if version.offered]
            self.versions.insert(0, self.versions.pop(self.first_version))
            self.pages: list[Sheet] = []
            for page in (page.obj for page in pdf.pages):
                unit = float(page.get("/UserUnit", 1))
                forms = our_trap_forms(page)
                left, bottom, right, top = (value * unit for value in media_box(page))
                turns = int(inherited(page, "/Rotate") or 0) // 90 % 4
                switched = any("/L0" in form.Resources.get("/Properties", ()) for form in forms)
                profile = press_for(pdf, page, self.press, self.limits).profile
                profile = next((each.profile for each in self.pages if each.profile == profile), profile)
                box = left, bottom, right, top
                self.pages.append(
                    Sheet(box, turns, profile, recorded_facts(page), switched, bleed_box(page, unit, box))
                )

    def printable(self, version: int = 0, spreads_only: bool = False) -> bytes:
        """The PDF as Ghostscript is to get it."""
        if (key := (self.versions[version], spreads_only)) not in self._prepared:
            with open_pdf(self.pdf, self.name, self.password) as pdf, named_faults(self.name):
                self._prepared[key] = as_printed(pdf, *key)
        return self._prepared[key]

    def takes_ink_away(self, number: int) -> bool:
        """Tell whether the page `number` has traps that are meant to."""
        with open_pdf(self.pdf, self.name, self.password) as pdf, named_faults(self.name):
            return has_lowering_traps(pdf.pages[number - 1].obj)

    def misprinted(self, number: int, version: int = 0) -> list[Unjudged]:
        """Find the places on the page `number` that the installed Ghostscript cannot judge."""
        with open_pdf(self.pdf, self.name, self.password) as pdf, named_faults(self.name):
            page = pdf.pages[number - 1].obj
            if not has_transparency(page):
                return []
            try:
                content = read_page(Library(pdf, self.press, self.limits), page)
            except Exception as fault:
                whole = shapely.box(*self.pages[number - 1].box)
                return [Unjudged(whole, f"the page could not be read: {contained(fault)}")]
            return list(misprinted(content, content.versions.index(self.versions[version]), Rip(release()), self.rip))

    def plates(
        self,
        number: int,
        dpi: float,
        version: int = 0,
        window: Window | None = None,
        spreads_only: bool = False,
        flags: tuple[str, ...] = (),
        fineness: int = 1,
    ) -> Separations:
        """Of the page `number`, from 1, in one of `versions`."""
        check_page_size(self.pages[number - 1].box, self.limits)
        data = self.postscript or self.printable(version, spreads_only)
        profile = self.pages[number - 1].profile
        plates = separate(data, self.name, dpi, number, self.limits, flags, fineness, profile, window)
        return replace(plates, types=self.types)


@dataclass(frozen=True)
class PagePlates:
    before: Separations
    after: Separations
    #: Without the traps that are meant to take ink away.
    spreads_only: Separations


def plates_to_compare(
    original: Sheets, trapped: Sheets, number: int, dpi: float, version: int = 0, window: Window | None = None
) -> PagePlates:
    """Make the sets of a page's plates side by side, since Ghostscript keeps only one core busy."""
    with ThreadPoolExecutor() as threads:
        before = threads.submit(original.plates, number, dpi, version, window)
        after = spreads_only = threads.submit(trapped.plates, number, dpi, version, window)
        if trapped.takes_ink_away(number):
            spreads_only = threads.submit(trapped.plates, number, dpi, version, window, spreads_only=True)
        return PagePlates(before.result(), after.result(), spreads_only.result())
