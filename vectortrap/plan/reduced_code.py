"""One barcode with its bars reduced, in each version of the job that shows it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from vectortrap.barcodes.code import Code
from vectortrap.model.copies import marks_within
from vectortrap.model.marks import Mark, Showing
from vectortrap.model.page import PageContent
from vectortrap.model.traps import Condition, InOwnColour, TrapResult
from vectortrap.plan.marks import with_page_marks
from vectortrap.trappers.bars.narrowing import NEEDS_CONVERTING, Irreducible, narrowed
from vectortrap.trappers.bars.patches import box_round, patches_of
from vectortrap.trappers.scene import Scene


def reduced_code(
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
