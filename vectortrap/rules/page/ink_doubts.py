"""What may be wrong with a job's inks, or with what is stated about them. Each doubt goes on from an ink's name."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from shlex import quote

from psparams import Setup
from psparams.model import parameter_sets
from vectortrap.ink.inks import BLACK, PROCESS, PROCESS_DENSITY, Ink, Plates, details_of
from vectortrap.ink.known import KnownInks
from vectortrap.ink.names import (
    PRIMER,
    WHITE,
    by_ink,
    folded,
    is_named_as_a_mix,
    nearest_name,
    sounds_black,
    sounds_metallic,
    stem,
    unnumbered,
    use_hinted,
)
from vectortrap.model.page import PageContent
from vectortrap.rules.page.die_lines import erased_die_lines, printing_die_layers
from vectortrap.rules.page.overprint import finishing_that_knocks_out

Doubt = tuple[str, str]


def doubts_on_page(content: PageContent, plates: Plates) -> Iterator[Doubt]:
    for ink in sorted(content.inks.redefined):
        stating = _ink_option(ink, f"{plates.density[plates.index[ink]]:.2f}")
        yield ink, f"is defined twice, with different colours; the first counts, unless {stating} states its density"
    for ink in sorted(finishing_that_knocks_out(content.distinct_marks, plates)):
        yield (
            ink,
            "is a finishing ink, but cuts the artwork beneath it; to make it overprint, add --overprint-finishing",
        )
    for ink, (left, bottom, _, _) in erased_die_lines(content.distinct_marks, plates).items():
        place = f"({left:.0f}, {bottom:.0f}) pt"
        yield ink, f"has a line that later artwork erases, as at {place}; bring it to the front in the design program"


def doubts_of_layers(content: PageContent, plates: Plates) -> Iterator[str]:
    for name in content.misnamed_layers:
        cure = f"to leave it out, add {hide_option(name)}"
        yield f"the layer {name} prints, although its name says that it does not; {cure}"
    for name, inks, _ in printing_die_layers(content, plates):
        if name not in content.misnamed_layers:
            cure = f"give it a spot ink of its own, or add {hide_option(name)}"
            yield f"the layer {name} seems to be a die line, but prints in {', '.join(inks)}; if it is one, {cure}"


def _ink_option(ink: str, value: str) -> str:
    return f"--ink {quote(f'{ink}={value}')}"


def alias_option(ink: str, into: str) -> str:
    return f"--alias {quote(f'{ink}={into}')}"


def twins(inks: Sequence[Ink]) -> Iterator[tuple[str, str]]:
    """Find names that probably mean one ink, but make two plates. Each comes with the plainest name of that ink."""
    plainest: dict[str, str] = {}
    density = {ink.name: ink.density for ink in inks if ink.type == "Normal"}
    for name in dict.fromkeys((*PROCESS, *sorted((ink.name for ink in inks), key=len))):
        other = plainest.setdefault(stem(unnumbered(name)), name)
        # Red 2 is a copy of Red only if it has the same colour, since inks are also numbered on purpose.
        original = re.sub(r"[ _-]+[0-9]$", "", name)
        if other == name and name in density and density.get(original) == density[name]:
            other = original
        if other != name:
            yield name, other


def doubts_of_names(inks: Sequence[Ink], known: KnownInks, setup: Setup) -> Iterator[Doubt]:
    """Give the doubts about twins, and about spots that count as ordinary inks only because nothing says otherwise."""
    for name, other in twins(inks):
        yield name, f"and {other} are two plates; if they are one ink, add {alias_option(name, other)}"
    for ink in inks:
        yield from ((ink.name, doubt) for doubt in doubts_of_ink(ink, known, setup))


def likely_types(ink: Ink, setup: Setup) -> Iterator[tuple[str, str]]:
    """Give each doubt about an ordinary ink's type, with the type that it would then have."""
    stated = by_ink(setup.inks, ink.name)
    if ink.type != "Normal" or ink.note or (stated and stated.colorant_type):
        return
    if use := use_hinted(ink.name):
        likely = "Underprint" if use in (WHITE, PRIMER) else "Transparent"
        yield f"is taken for a colour, though a word in its name can mean {use}", likely
    if sounds_metallic(ink.name):
        yield "may be a metallic that hides what it lies on", "Opaque"


def doubts_of_ink(ink: Ink, known: KnownInks, setup: Setup) -> Iterator[str]:
    for doubt, kind in likely_types(ink, setup):
        yield f"{doubt}; if so, add {_ink_option(ink.name, kind.lower())}"
    if ink.name in PROCESS or ink.type != "Normal":
        return
    if is_named_as_a_mix(ink.name):
        cure = f"if that is a slip, add {process_option(ink.name)}"
        yield f"is named as a process colour, but makes a plate of its own; {cure}"
    black = details_of("Black", known, setup).neutral_density or PROCESS_DENSITY[BLACK]
    is_estimate = details_of(ink.name, known, setup).neutral_density is None
    if is_estimate and round(ink.density, 2) > black and not sounds_black(ink.name):
        stating = _ink_option(ink.name, "DENSITY")
        yield f"is estimated at {ink.density:.2f}, darker than black; if it is not, state its density with {stating}"


def process_option(ink: str) -> str:
    return f"--to-process {quote(ink)}"


def stated_inks(setup: Setup) -> list[str]:
    names = [*setup.inks, *setup.trapping_order]
    for params in parameter_sets(setup):
        names += [*params.colorant_zone_details, *(ink for pair in params.ink_pairs for ink in pair["Inks"])]
        names += [ink for plate in params.added_plates for ink in plate.get("Except", ())]
    return list(dict.fromkeys(names))


def missing(stated: Sequence[str], names: Collection[str]) -> list[str]:
    known = set(map(folded, (*names, *PROCESS)))
    return [name for name in stated if folded(name) not in known]


def not_in_job(stated: str, names: Collection[str]) -> str:
    spots = [name for name in names if name not in PROCESS]
    nearest = nearest_name(stated, (*spots, *PROCESS), least_likeness=0.6) or nearest_name(stated, spots)
    return f"the job has no ink {stated}; " + (f"the nearest name is {nearest}" if nearest else "it has no spot inks")


def hide_option(layer: str) -> str:
    return f"--hide-layer {quote(layer)}"
