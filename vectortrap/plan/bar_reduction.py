"""A page's barcodes with their bars reduced. The page is then trapped as if they had been drawn so."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from vectortrap.barcodes.code import Code
from vectortrap.errors import contained
from vectortrap.model.copies import marks_within
from vectortrap.model.marks import Mark, Showing, Skipped
from vectortrap.model.page import PageContent
from vectortrap.model.traps import Condition, InOwnColour, TrapResult
from vectortrap.plan.marks import with_page_marks
from vectortrap.rules.page.bar_reduction import about_earlier_reduction, earlier_reduction
from vectortrap.trappers.bars.narrowing import NEEDS_CONVERTING, Irreducible, narrowed
from vectortrap.trappers.bars.patches import box_round, patches_of
from vectortrap.trappers.scene import Scene


@dataclass
class ReducedBars:
    result: TrapResult = field(default_factory=TrapResult)
    marks: list[Mark] = field(default_factory=list)
    #: By how much each of the page's codes is reduced, in points.
    reductions: list[float] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def shown_in(self, scene: Scene) -> Scene:
        own = replace(scene, marks=self.marks).marks_near(scene.core)
        return replace(scene, marks=[*scene.marks, *own]) if own else scene


def reduce_bars(
    page: Scene, content: PageContent, codes: Sequence[Code], wanted: Sequence[float], for_postscript: bool
) -> ReducedBars:
    """Reduce each code by what is `wanted` for it. One that cannot be reduced is reported, and left whole."""
    reduced = ReducedBars()
    for code, reduction in zip(codes, wanted, strict=True):
        if reduction:
            try:
                result, marks = _reduced(code, reduction, page, content, for_postscript)
            except Exception as fault:
                cause = str(fault) if isinstance(fault, Irreducible) else contained(fault)
                skipped = Skipped(code.symbol.area().bounds, f"the bars of this barcode are not reduced: {cause}")
                result, marks, reduction = TrapResult(skipped=[skipped]), [], 0.0
            reduced.result.extend(result)
            reduced.marks += marks
        if reduction > 0 and earlier_reduction(code) and not code.is_repeat:
            reduced.warnings.append(about_earlier_reduction(code, reduction))
        reduced.reductions.append(reduction)
    return reduced


def _reduced(
    code: Code, reduction: float, page: Scene, content: PageContent, for_postscript: bool
) -> tuple[TrapResult, list[Mark]]:
    if not code.symbol.gauge.module:
        raise Irreducible("its font is not embedded")
    box = box_round(code)
    near = with_page_marks(replace(page, marks=marks_within(content.marks, content.copies, box))).marks
    result, marks = TrapResult(), list[Mark]()
    for showing, condition, shown in _versions(near, code, content):
        own = narrowed(code, patches_of(code, shown, page.rules.plates, page.rules.rip), reduction, page)
        if for_postscript and any(isinstance(trap.paint, InOwnColour) for trap in own.traps):
            raise Irreducible(NEEDS_CONVERTING)  # PostScript lacks some RGB spaces, and no part may be left out
        traps = TrapResult(own.traps)
        result.extend(TrapResult(switched=[(condition, traps)]) if condition else traps)
        marks += [replace(mark, showing=showing) for mark in own.marks]
    return result, marks


def _versions(
    marks: Sequence[Mark], code: Code, content: PageContent
) -> Iterator[tuple[Showing, Condition | None, list[Mark]]]:
    """Give each way in which the layers can show the code and its ground."""
    layers = frozenset().union(*(mark.showing.layers for mark in marks))
    settings = [version.off & layers for version in content.versions]
    for off in dict.fromkeys(settings):
        if (number := settings.index(off)) not in code.showing.hidden_in:
            others = frozenset(each for each, setting in enumerate(settings) if setting != off)
            condition = Condition(tuple(sorted(layers - off)), tuple(sorted(off)), number == 0) if layers else None
            yield Showing(others, layers), condition, [mark for mark in marks if number not in mark.showing.hidden_in]
