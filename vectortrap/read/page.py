"""One page to its marks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import pikepdf

from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.shape import Clip
from vectortrap.ink.inks import PROCESS
from vectortrap.ink.intents import intended_profile
from vectortrap.ink.rgb import is_cmyk_profile, same_profile
from vectortrap.limits import timed_page
from vectortrap.model.copies import first_of_each, with_copies
from vectortrap.model.marks import NORMAL, Mark, Skipped
from vectortrap.model.page import Framing, PageContent, PageInks
from vectortrap.pdf.annotations import printing_annotations, upright_turn
from vectortrap.pdf.objects import (
    box_of,
    check_page_size,
    entry,
    inherited,
    is_dictionary,
    name_text,
    page_box,
)
from vectortrap.read import graphics, text, xobjects  # noqa: F401  (they register their operators)
from vectortrap.read.compound import in_group
from vectortrap.read.interpreter import Interpreter, PageReading
from vectortrap.read.library import Library
from vectortrap.read.state import State

_SEPARATED = "the job is separated already, and this page is one of its plates; trap the composite file instead"

_TAGGED = (
    "{} tagged with a profile of its own is trapped at face value, which is wrong if the RIP converts it; "
    "to take the tags off, add --prepare"
)


def read_page(library: Library, page: Any, keeps_idle_white: bool = False) -> PageContent:
    library.start_page(page)
    unit = float(page.get("/UserUnit", 1)) or 1.0
    matrix = (unit, 0.0, 0.0, unit, 0.0, 0.0)
    box = page_box(page)
    check_page_size(box, library.limits)
    run = Interpreter(PageReading(library, page, box), State(matrix, Clip(box)), inherited(page, "/Resources"))
    canvas, operations = run.canvas, library.operations(page)
    canvas.keeps_idle_white = keeps_idle_white
    group = page.get("/Group") if is_dictionary(page.get("/Group")) else None
    transparent = group is not None and run.page.has_transparency
    if "/SeparationInfo" in page:
        run.skip(_SEPARATED)
    else:
        with in_group(run, _on_paper(group, transparent), NORMAL):
            run.run(operations)
    copies = tuple(run.page.copies)
    used = {ink for inks in canvas.inks_by_step.values() for ink in inks}
    spots = {name: library.spaces.spots[name] for name in sorted(used - set(PROCESS))}
    marks = with_copies(canvas.marks, first_of_each(copies))
    if group is None and not all(mark.is_opaque for mark in marks):
        transparent = run.page.has_transparency
    framing = Framing(
        user_unit=unit,
        open_saves=len(run.saved),
        extra_restores=run.extra_restores,
        open_marked_content=len(run.marked),
        open_text=run.in_text,
        ending=library.ending_for(page) if operations.fault and not operations.cut_short else b"",
        cmyk_group=_is_cmyk(run, entry(group, "/CS")),
        transparent=transparent,
        knockout=bool(entry(group, "/K")),
        switched_spots=_switched_inks(marks).intersection(spots),
    )
    skipped = canvas.skipped + _untrapped_annotations(library, page, matrix)
    tagged = _tagged_kinds(canvas.tags, library, page)
    warnings = [*canvas.warnings, _TAGGED.format(tagged)] if tagged else list(canvas.warnings)
    turns = int(inherited(page, "/Rotate") or 0) // 90 % 4
    redefined = frozenset(library.spaces.redefined & used)
    inks = PageInks(spots, canvas.inks_by_step, redefined, library.spaces.separator.model)
    versions, misnamed = library.layers.versions, canvas.misnamed_layers
    return PageContent(
        box,
        turns,
        canvas.marks,
        inks,
        skipped,
        warnings,
        framing,
        versions,
        copies,
        misnamed,
        tuple(canvas.on_layers),
        _crop_box(page, matrix),
        canvas.die_layers,
        tagged,
    )


def read_pages(library: Library, indices: Iterable[int]) -> Iterator[tuple[int, PageContent | str]]:
    """Give each one's number, and what it holds or else why that is not known."""
    for index in indices:
        try:
            with timed_page(library.limits, index + 1):
                content: PageContent | str = read_page(library, library.pdf.pages[index].obj)
        except Exception as fault:
            content = contained(fault)
        yield index + 1, content


def _crop_box(page: Any, matrix: affine.Matrix) -> affine.Box | None:
    try:
        return affine.transformed_box(matrix, box_of(inherited(page, "/CropBox")))
    except (TypeError, ValueError):
        return None


def _switched_inks(marks: list[Mark]) -> frozenset[str]:
    inks = frozenset(ink for mark in marks if mark.showing.hidden_in for ink in mark.paint.inks)
    return inks and inks.difference(*{mark.paint.inks for mark in marks if not mark.showing.hidden_in})


def _on_paper(group: Any, transparent: bool) -> dict[str, Any]:
    """What counts of a page's group. A RIP heeds its blending space only if the page has transparency."""
    return {"/K": entry(group, "/K"), "/CS": entry(group, "/CS") if transparent else None}


def _is_cmyk(run: Interpreter, space: Any) -> bool:
    try:
        return space is not None and run.space(space).components == 4
    except Exception as fault:
        contained(fault)
        return False


def _tagged_kinds(tags: set[bytes], library: Library, page: Any) -> str:
    presses = [library.press.profile, intended_profile(library.pdf, page, library.limits)] if tags else []
    foreign = [tag for tag in tags if not any(same_profile(tag, profile) for profile in filter(None, presses))]
    return " and ".join(sorted({"CMYK" if is_cmyk_profile(tag) else "grey" for tag in foreign}))


def _untrapped_annotations(library: Library, page: Any, matrix: affine.Matrix) -> list[Skipped]:
    found = []
    for note in (each for each in printing_annotations(page) if library.layers.prints(each.get("/OC"))):
        kind = name_text(note.get("/Subtype", pikepdf.Name.Unknown))
        reason = f"a {kind} annotation prints, but annotations are not trapped; to trap it, add --flatten-annotations"
        placed = affine.concat(upright_turn(note, page), matrix)
        found.append(Skipped(affine.transformed_box(placed, box_of(note.Rect)), reason))
    return found
