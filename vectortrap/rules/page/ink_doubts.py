"""What may be wrong with a job's inks, or with what is stated about them. Each doubt goes on from an ink's name."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from shlex import quote

from psparams import Setup
from psparams.model import parameter_sets
from vectortrap.ink.inks import PROCESS, Ink, Plates
from vectortrap.ink.names import by_ink, folded, nearest_name, sounds_metallic, stem, unnumbered, use_hinted
from vectortrap.model.page import PageContent
from vectortrap.rules.page.overprint import finishing_that_knocks_out

Doubt = tuple[str, str]


def doubts_on_page(content: PageContent, plates: Plates) -> Iterator[Doubt]:
    for ink in sorted(content.inks.redefined):
        yield ink, "is defined twice, with different colours; the first definition counts"
    for ink in sorted(finishing_that_knocks_out(content.distinct_marks, plates)):
        yield ink, "is a finishing ink, but knocks out any artwork beneath it; set it to overprint"


def twins(names: Sequence[str]) -> Iterator[Doubt]:
    """Find names that probably mean one ink, but make two plates."""
    first: dict[str, str] = {}
    for name in dict.fromkeys((*PROCESS, *names)):
        other = first.setdefault(stem(unnumbered(name)), name)
        if other != name:
            yield name, f"and {other} are two plates; if they are one ink, add --alias {quote(f'{name}={other}')}"


def doubts_of_name(ink: Ink, setup: Setup) -> Iterator[str]:
    """Give the doubts about a spot that is taken for an ordinary ink only because nothing says otherwise."""
    stated = by_ink(setup.inks, ink.name)
    if ink.type != "Normal" or (stated and stated.colorant_type):
        return
    if use := use_hinted(ink.name):
        yield f"is taken for a colour, though a word in its name can mean {use}"
    if sounds_metallic(ink.name):
        yield f"may be a metallic that hides what it lies on; if so, add --ink {quote(f'{ink.name}=opaque')}"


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
