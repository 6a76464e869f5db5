"""A page's barcodes with their bars reduced. The page is then trapped as if they had been drawn so."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from vectortrap.barcodes.finding import Code
from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.model.copies import marks_within
from vectortrap.model.marks import Mark, Showing, Skipped
from vectortrap.model.page import PageContent
from vectortrap.model.traps import Condition, TrapResult
from vectortrap.plan.marks import with_page_marks
from vectortrap.rules.page.bar_reduction import why_not
from vectortrap.trappers.bars.narrowing import Irreducible, narrowed
from vectortrap.trappers.bars.patches import patches_of, window_of
from vectortrap.trappers.scene import Scene


@dataclass
class ReducedBars:
    result: TrapResult = field(default_factory=TrapResult)
    marks: list[Mark] = field(default_factory=list)
    #: By how much each of the page's codes is reduced, in points.
    reductions: list[float] = field(default_factory=list)

    def shown_in(self, scene: Scene) -> Scene:
        own = replace(scene, marks=self.marks).marks_near(scene.core)
        return replace(scene, marks=[*scene.marks, *own]) if own else scene


def reduce_bars(page: Scene, content: PageContent, codes: Sequence[Code], wanted: Sequence[float]) -> ReducedBars:
    """Reduce each code by what is `wanted` for it. One that cannot be reduced is reported, and left whole."""
    reduced = ReducedBars()
    for number, (code, reduction) in enumerate(zip(codes, wanted, strict=True)):
        if reduction and (first := _drawn_before(code, codes[:number])) is not None:
            reduction = reduced.reductions[first]
        elif reduction:
            try:
                result, marks = _reduced(code, reduction, page, content)
            except Exception as fault:
                cause = str(fault) if isinstance(fault, Irreducible) else contained(fault)
                skipped = Skipped(code.symbol.area().bounds, f"the bars of this barcode are not reduced: {cause}")
                result, marks, reduction = TrapResult(skipped=[skipped]), [], 0.0
            reduced.result.extend(result)
            reduced.marks += marks
        reduced.reductions.append(reduction)
    return reduced


def _drawn_before(code: Code, earlier: Sequence[Code]) -> int | None:
    """A code that has both its bars and its spaces drawn is found twice, and must be reduced only once."""
    middle = code.symbol.area().centroid
    same = (each.showing == code.showing and each.symbol.area().contains(middle) for each in earlier)
    return next((number for number, is_same in enumerate(same) if is_same), None)


def _reduced(code: Code, reduction: float, page: Scene, content: PageContent) -> tuple[TrapResult, list[Mark]]:
    if cause := why_not(code.symbol, reduction):
        raise Irreducible(cause)
    box = affine.padded(window_of(code).bounds, code.symbol.narrowest)
    near = with_page_marks(replace(page, marks=marks_within(content.marks, content.copies, box))).marks
    result, marks = TrapResult(), list[Mark]()
    for showing, condition, shown in _versions(near, code, content):
        own = narrowed(code.symbol, patches_of(code, shown, page.rules.plates, page.rules.rip), reduction, page)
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
