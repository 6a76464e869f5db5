"""The steps that make an input ready to trap. Every later stage sees a PDF whose chosen pages have no traps of ours.

What few jobs need is imported where it is used, since importing is a good part of a short run.
"""

from __future__ import annotations

from dataclasses import replace

import pikepdf

from psparams import Setup
from vectortrap.errors import AlreadyTrappedError, OptionError
from vectortrap.ink.intents import profile_warnings
from vectortrap.options import Options, page_indices
from vectortrap.pdf.document import opening_warnings, saved
from vectortrap.pdf.objects import has_transparency, listed
from vectortrap.read.layers import Layers
from vectortrap.read.library import Library
from vectortrap.rips.quirks import STANDARD
from vectortrap.run.known_inks import known_inks, twins_in_library
from vectortrap.run.loading import Job, load
from vectortrap.run.log import step
from vectortrap.run.protection import rewritten
from vectortrap.run.worker import Settings
from vectortrap.write.metadata.trapped_key import says_trapped
from vectortrap.write.pages import is_trapnet
from vectortrap.write.removal import remove_our_traps
from vectortrap.write.signatures import is_signed

_ALL_TRAPS_REMOVED = "changing the artwork took the earlier traps off every page; only the chosen pages have new ones"
_ONE_VERSION = "PostScript has no layers, so only the version of the job that prints by default is written"


def prepare(data: bytes, name: str, options: Options) -> Job:
    with step(name, "load"):
        job = load(data, name, options.limits, options.password, job_params=not options.ignore_job_params)
    changes_artwork = bool(options.preparation.as_dict()) or _has_twins_in_library(job, options)
    becomes_postscript = options.to_postscript and (changes_artwork or job.program is None)
    with step(name, "remove earlier traps"):
        job = _without_our_traps(job, options, from_every_page=changes_artwork or becomes_postscript)
    if changes_artwork:
        from vectortrap.run.artwork import with_changed_artwork

        job = with_changed_artwork(job, options, first_setup(job, options))
    if options.to_postscript and job.program is None:
        with step(name, "convert to PostScript"):
            job = _as_postscript(job)
    return job


def preparing_depends_on(setup: Setup) -> tuple[object, ...]:
    """Give all of a set-up that bears on the prepared artwork."""
    steps = setup.preparation
    converts = steps.convert_rgb or steps.prepare or steps.to_process
    goes_by_inks = steps.overprint_finishing or steps.prepare or steps.to_process or steps.clean_dots
    inks = {name: (ink.colorant_type, ink.color) for name, ink in setup.inks.items() if ink.colorant_type or ink.color}
    return (
        steps,
        setup.params.trap_ink_limit if converts else None,
        setup.params.minimum_dot if steps.clean_dots else None,
        inks if goes_by_inks else None,
    )


def _has_twins_in_library(job: Job, options: Options) -> bool:
    if not options.ink_library.preparation.aliases:
        return False
    with job.opened() as pdf:
        return bool(twins_in_library(pdf, options.ink_library))


def first_setup(job: Job, options: Options) -> Setup:
    """A PostScript job may state its own parameters, but only the operator may have its artwork changed."""
    setup = job.setups[0].overridden_by(options.setup) if job.setups else options.setup
    return replace(setup, preparation=options.preparation)


def page_settings(job: Job, pdf: pikepdf.Pdf, options: Options) -> Settings:
    own = job.setups_under(options.setup)
    known = known_inks(Library(pdf, options.press, job.limits), options.ink_library)
    settings = Settings(options.setup, options.press, job.limits, page_setups=own, known=known)
    return replace(settings, on_pair=options.on_pair, rip=options.rip or STANDARD, to_postscript=options.to_postscript)


def _without_our_traps(job: Job, options: Options, from_every_page: bool) -> Job:
    """Traps that were made for other colours, or that would become artwork, go `from_every_page`.

    Signatures go too, before a later step can drop one unnoticed, and so does encryption if that is asked for.
    """
    with job.opened() as pdf:
        warnings = [*job.warnings, *opening_warnings(pdf)]
        count = len(pdf.pages)
        _check_output_format(pdf, job.name, options)
        indices = page_indices(options.pages, count)
        warnings += profile_warnings(pdf, indices, options.press, job.limits)
        removal = remove_our_traps(pdf, range(count) if from_every_page else indices)
        if removal.pages and from_every_page and len(indices) < count:
            warnings.append(_ALL_TRAPS_REMOVED)
        if not options.force and _trapped_by_another(pdf, indices):
            raise AlreadyTrappedError(f"{job.name} is marked as trapped by another tool; --force traps it again")
        if removal.changed or is_signed(pdf) or (pdf.is_encrypted and options.remove_encryption):
            data, losses = rewritten(pdf, removal.version, options.remove_encryption)
            job = replace(job, pdf=data, losses=tuple(losses))
        return replace(
            job,
            warnings=tuple(warnings),
            indices=tuple(indices),
            others_complete=removal.was_complete and not from_every_page,
        )


def _check_output_format(pdf: pikepdf.Pdf, name: str, options: Options) -> None:
    if options.to_eps and len(pdf.pages) > 1:
        raise OptionError(f"an EPS file has one page, and {name} has {len(pdf.pages)}; write .ps or .pdf")
    if options.to_postscript and pdf.is_encrypted and not options.remove_encryption:
        raise OptionError(f"{name} is encrypted, which PostScript cannot be; write a PDF, or add --remove-encryption")


def _trapped_by_another(pdf: pikepdf.Pdf, indices: list[int]) -> bool:
    pages = [page.obj for page in pdf.pages]
    return says_trapped(pdf) or any(is_trapnet(note) for at in indices for note in listed(pages[at].get("/Annots")))


def _as_postscript(job: Job) -> Job:
    """PostScript output is the job with traps added, so a PDF has to become a job first."""
    from vectortrap.postscript.output import check_plates, from_pdf
    from vectortrap.verify.printing import settle_layers

    with job.opened() as pdf:
        if any(has_transparency(page.obj) for page in pdf.pages):
            raise OptionError(f"{job.name} uses transparency, which PostScript does not have; write a PDF")
        versions = [version for version in Layers(pdf.Root).versions if version.offered]
        settle_layers(pdf, versions[0])
        plain = saved(pdf, pdf.pdf_version)
        count = len(pdf.pages)
    job = replace(job, warnings=(*job.warnings, *[_ONE_VERSION] * (len(versions) > 1)))
    made = load(from_pdf(plain, job.name, job.limits), job.name, job.limits, job_params=False)
    check_plates(plain, made.pdf, count, job.limits)
    return replace(job, pdf=made.pdf, program=made.program, warnings=(*job.warnings, *made.warnings))
