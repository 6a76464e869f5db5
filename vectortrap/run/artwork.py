"""The changes to the artwork that the options ask for, in the order in which they are made."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pikepdf

from psparams import Preparation, Setup
from psparams.text import decode_name
from vectortrap.convert.aliases import merge_inks
from vectortrap.convert.annotations import flatten_annotations
from vectortrap.convert.colours.document import Outcome
from vectortrap.convert.colours.dots import clean_dots
from vectortrap.convert.colours.rgb import convert_rgb
from vectortrap.convert.colours.spots import to_process
from vectortrap.convert.finishing import overprint_finishing
from vectortrap.convert.layers import hide_layers, layers_against_printing
from vectortrap.convert.transfer import remove_transfer
from vectortrap.errors import OptionError
from vectortrap.ink.definitions import colorants_of, named_spaces
from vectortrap.ink.inks import ALL, PROCESS, Spot, as_stated, details_of, is_finishing
from vectortrap.ink.names import folded
from vectortrap.ink.rgb import Press
from vectortrap.options import Options
from vectortrap.pdf.document import saved
from vectortrap.read.library import Library
from vectortrap.rules.page.ink_doubts import not_in_job
from vectortrap.run.known_inks import known_inks, spots_in, twins_in_library
from vectortrap.run.loading import Job
from vectortrap.run.log import step
from vectortrap.write.metadata.claims import Standard, withdraw_claim
from vectortrap.write.metadata.standards import against_device_cmyk, standards_of

_MERGED_FOR_GOOD = "in PostScript, untrap cannot part merged inks again"
_NEEDS_CMYK_INTENT = "allows no plain CMYK without a CMYK output intent"
_NO_MINIMUM_DOT = "--clean-dots needs a MinimumDot above 0; use the flexo preset, or add --set MinimumDot=0.03"
#: The cures that have only one sensible answer, besides hiding the layers that say they do not print.
_SURE_CURES = Preparation(convert_rgb=True, flatten_annotations=True, overprint_finishing=True)


def with_changed_artwork(job: Job, options: Options, setup: Setup) -> Job:
    """`setup` is that of the job's first page."""
    steps = options.preparation.joined(_SURE_CURES) if options.preparation.prepare else options.preparation
    if steps.clean_dots and not setup.params.minimum_dot:
        raise OptionError(_NO_MINIMUM_DOT)
    for name, is_asked, change in (
        ("hide layers", steps.hide_layers or steps.prepare, _hide_layers),
        ("flatten annotations", steps.flatten_annotations, _flatten_annotations),
        ("remove transfer functions", steps.remove_transfer, _remove_transfer),
        ("convert colours", steps.convert_rgb, _convert_rgb),
        ("turn spots into process colour", steps.to_process, _to_process),
        ("clean dots", steps.clean_dots, _clean_dots),
        ("merge inks", steps.aliases or options.ink_library.preparation.aliases, _merge_inks),
        ("overprint finishing", steps.overprint_finishing, _overprint_finishing),
    ):
        if is_asked:
            with step(job.name, name), job.opened() as pdf:
                job = change(job, pdf, options, setup)
    return job


def with_merged_inks(job: Job, aliases: Mapping[str, str]) -> Job:
    with job.opened() as pdf:
        merged, warnings = merge_inks(Library(pdf, Press(), job.limits), aliases)
        return _after(job, pdf, warnings, aliases=merged)


def _after(job: Job, pdf: pikepdf.Pdf, warnings: Iterable[str], version: str = "1.0", **done: Any) -> Job:
    """Give the job after a step. If that has `done` nothing, the job's own bytes stay."""
    job = replace(job, warnings=(*job.warnings, *warnings))
    if not any(done.values()):
        return job
    prepared = job.prepared.joined(Preparation(**done))
    return replace(job, pdf=saved(pdf, max(pdf.pdf_version, version)), program=None, prepared=prepared)


def _recoloured(job: Job, pdf: pikepdf.Pdf, outcome: Outcome, makes_cmyk: bool, **done: Any) -> Job:
    warnings = list(outcome.warnings)
    for standard in against_device_cmyk(pdf, outcome.changed_pages) if makes_cmyk else ():
        warnings += withdraw_claim(pdf, standard, _NEEDS_CMYK_INTENT)
    return _after(
        job, pdf, warnings, "1.4" if outcome.has_multiplied else "1.3", **done if outcome.changed_pages else {}
    )


def _ink_limit(setup: Setup) -> float:
    return (setup.params.trap_ink_limit or math.inf) / 100


def _may_multiply(pdf: pikepdf.Pdf, options: Options) -> bool:
    return not options.to_postscript and standards_of(pdf).allows_transparency


def _hide_layers(job: Job, pdf: pikepdf.Pdf, options: Options, _: Setup) -> Job:
    steps = options.preparation
    names = dict.fromkeys((*steps.hide_layers, *(layers_against_printing(pdf) if steps.prepare else ())))
    hidden, warnings = hide_layers(pdf, list(names), required=options.asked.hide_layers)
    return _after(job, pdf, warnings, hide_layers=tuple(hidden))


def _flatten_annotations(job: Job, pdf: pikepdf.Pdf, _options: Options, _: Setup) -> Job:
    if warnings := flatten_annotations(pdf):
        warnings += withdraw_claim(pdf, Standard.UA, "allows no artwork without tags")
    return _after(job, pdf, warnings, flatten_annotations=bool(warnings))


def _remove_transfer(job: Job, pdf: pikepdf.Pdf, _options: Options, _: Setup) -> Job:
    warnings = remove_transfer(pdf, job.limits)
    return _after(job, pdf, warnings, remove_transfer=bool(warnings))


def _convert_rgb(job: Job, pdf: pikepdf.Pdf, options: Options, setup: Setup) -> Job:
    with job.opened() as original:
        library, unchanged = (Library(each, options.press, job.limits) for each in (pdf, original))
        outcome = convert_rgb(library, job.indices, unchanged, _ink_limit(setup), _may_multiply(pdf, options))
    return _recoloured(replace(job, assumed_press=outcome.assumed_press), pdf, outcome, True, convert_rgb=True)


def _to_process(job: Job, pdf: pikepdf.Pdf, options: Options, setup: Setup) -> Job:
    library = Library(pdf, options.press, job.limits)
    known = known_inks(library, options.ink_library)
    spaces = list(named_spaces(pdf))
    # An ink's twins go with it.
    aliases = {folded(ink): folded(into) for ink, into in _aliases(pdf, options).items()}
    spots: dict[str, Spot] = {}
    warnings = []
    for name in options.preparation.to_process:
        if folded(name) in (*PROCESS, ALL, "None", ""):
            raise OptionError(f"--to-process takes a spot ink, not {name!r}")
        inks = [ink for ink in spots_in(spaces) if folded(name) in (folded(ink), aliases.get(folded(ink)))]
        if not inks and name in options.asked.to_process:
            raise OptionError(f"--to-process: {not_in_job(name, spots_in(spaces))}")
        if not inks:
            warnings.append(f"nothing is turned into process colour, since {not_in_job(name, spots_in(spaces))}")
            continue
        own = min(inks, key=lambda ink: folded(ink) != folded(name))
        look = as_stated(_spot(own, spaces, library), details_of(own, known, setup)).look
        spots |= {ink: replace(_spot(ink, spaces, library), look=look) for ink in inks}
    job = replace(job, warnings=(*job.warnings, *warnings))
    if not spots:
        return job
    outcome = to_process(library, spots, _ink_limit(setup), _may_multiply(pdf, options))
    return _recoloured(job, pdf, outcome, True, to_process=tuple(spots))


def _spot(ink: str, spaces: list[Any], library: Library) -> Spot:
    library.start_page(library.pdf.pages[0].obj)
    library.spaces.read(next(space for space in spaces if ink in map(decode_name, colorants_of(space))))
    return library.spaces.spots[ink]


def _clean_dots(job: Job, pdf: pikepdf.Pdf, options: Options, setup: Setup) -> Job:
    library = Library(pdf, options.press, job.limits)
    known = known_inks(library, options.ink_library)
    outcome = clean_dots(library, setup.params.minimum_dot, lambda ink: not is_finishing(ink, known, setup))
    return _recoloured(job, pdf, outcome, False, clean_dots=True)


def _aliases(pdf: pikepdf.Pdf, options: Options) -> dict[str, str]:
    """The job's own come before the library's, whichever way round they merge two inks."""
    own = options.preparation.aliases
    named = set(map(folded, (*own, *own.values())))
    shops = twins_in_library(pdf, options.ink_library)
    return {ink: into for ink, into in shops.items() if folded(ink) not in named} | dict(own)


def _merge_inks(job: Job, pdf: pikepdf.Pdf, options: Options, _: Setup) -> Job:
    gone = set(map(folded, job.prepared.to_process))
    aliases = {ink: into for ink, into in _aliases(pdf, options).items() if folded(ink) not in gone}
    by_library = aliases.keys() - options.preparation.aliases.keys()
    merged, warnings = merge_inks(Library(pdf, Press(), job.limits), aliases, may_rename=by_library)
    if merged and options.to_postscript:
        warnings.append(_MERGED_FOR_GOOD)
    return _after(job, pdf, warnings, aliases=merged)


def _overprint_finishing(job: Job, pdf: pikepdf.Pdf, options: Options, setup: Setup) -> Job:
    library = Library(pdf, options.press, job.limits)
    known = known_inks(library, options.ink_library)
    is_changed, warnings = overprint_finishing(library, partial(is_finishing, known=known, setup=setup))
    return _after(job, pdf, warnings, overprint_finishing=is_changed)
