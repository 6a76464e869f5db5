"""A page's barcodes with their bars reduced. The page is then trapped as if they had been drawn so."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from vectortrap.barcodes.code import Code
from vectortrap.errors import contained
from vectortrap.model.marks import Mark, Skipped
from vectortrap.model.page import PageContent
from vectortrap.model.traps import TrapResult
from vectortrap.rules.page.bar_reduction import about_earlier_reduction, earlier_reduction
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
            from vectortrap.plan.reduced_code import reduced_code
            from vectortrap.trappers.bars.narrowing import Irreducible

            try:
                result, marks = reduced_code(code, reduction, page, content, for_postscript)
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
