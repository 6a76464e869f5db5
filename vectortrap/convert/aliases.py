"""Merge a spot ink into another ink, by giving it that one's name in every colour space."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from pikepdf import Array, Dictionary, Name

from psparams.text import decode_name
from vectortrap.convert.mixtures import merge_mixtures
from vectortrap.errors import OptionError
from vectortrap.ink.definitions import colorants_of
from vectortrap.ink.inks import ALL, PROCESS
from vectortrap.ink.names import folded, unnumbered
from vectortrap.pdf.objects import is_dictionary, name_of
from vectortrap.read.library import Library
from vectortrap.rules.page.ink_doubts import not_in_job
from vectortrap.write.metadata.standards import standards_of
from vectortrap.write.originals import artwork_objects, mark_merged, replace_space

_NO_INK = b"None"


def merge_inks(
    library: Library, aliases: Mapping[str, str], may_rename: Collection[str] = ()
) -> tuple[dict[str, str], list[str]]:
    """Change every page, since pages share their colour spaces. Returns the aliases that applied, and warnings.

    The inks that `may_rename` get no warning if the job lacks the ink that they become.
    """
    pdf = library.pdf
    spaces = list(filter(colorants_of, artwork_objects(pdf)))
    stored = list(
        dict.fromkeys([*library.definitions.names(), *(name for each in spaces for name in colorants_of(each))])
    )
    renamed, warnings = _stored_aliases(_followed(aliases), stored, set(map(folded, may_rename)))
    if not renamed:
        return {}, warnings
    separations = {ink: _separation(ink, spaces, library) for ink in renamed.values()}
    contents = merge_mixtures(library, renamed)
    for space in artwork_objects(pdf):
        if renamed.keys() & colorants_of(space):
            replace_space(space, _renamed(space, renamed, separations), pdf)
    for page, own in zip(pdf.pages, contents, strict=True):
        mark_merged(page.obj, aliases, own)
    merged = {folded(decode_name(name)) for name in renamed}
    return {ink: into for ink, into in aliases.items() if {folded(ink), folded(unnumbered(ink))} & merged}, warnings


def _followed(aliases: Mapping[str, str]) -> dict[str, str]:
    """With A=B and B=C, both become C."""
    direct, result = {folded(source): folded(target) for source, target in aliases.items()}, {}
    for source, target in direct.items():
        if source in (*PROCESS, ALL, "None") or target in (ALL, "None", "") or not source:
            raise OptionError(
                f"--alias merges a spot ink into another or into a process ink, not {source} into {target}"
            )
        for _ in direct:
            target = direct.get(target, target)
        if target in direct:
            raise OptionError(f"--alias leads from {target} back to itself")
        result[source] = target
    return result


def _stored_aliases(
    aliases: dict[str, str], stored: list[bytes], may_rename: set[str]
) -> tuple[dict[bytes, bytes], list[str]]:
    """By the names' bytes, with warnings."""
    texts = {name: folded(decode_name(name)) for name in stored if name not in (_NO_INK, ALL.encode())}
    renamed: dict[bytes, bytes] = {}
    warnings = []
    for source, target in aliases.items():
        into = next((name for name, text in texts.items() if text == target), target.encode())
        wanted = source if source in texts.values() else unnumbered(source)
        own = [name for name, text in texts.items() if text == wanted and name != into]
        renamed |= dict.fromkeys(own, into)
        if not own:
            warnings.append(f"--alias merges nothing: {not_in_job(source, texts.values())}")
        elif into not in texts and target not in PROCESS and source not in may_rename:
            warnings.append(f"--alias only renames {source}: {not_in_job(target, set(texts.values()) - {source})}")
    return renamed, warnings


def _separation(ink: bytes, spaces: list[Any], library: Library) -> list[Any] | None:
    """How the job defines an ink by itself, if it does."""
    for space in (library.definitions.first(ink), *spaces):
        if colorants_of(space) == [ink]:
            return [Name.Separation, name_of(ink), space[2], space[3]]
    if decode_name(ink) not in PROCESS or not standards_of(library.pdf).allows_device_cmyk:
        return None
    ramp = Dictionary(
        FunctionType=2, Domain=[0, 1], N=1, C0=[0] * 4, C1=[int(ink == each.encode()) for each in PROCESS]
    )
    return [Name.Separation, name_of(ink), Name.DeviceCMYK, ramp]


def _renamed(space: Any, renamed: dict[bytes, bytes], separations: dict[bytes, list[Any] | None]) -> list[Any]:
    names = [renamed.get(name, name) for name in colorants_of(space)]
    if space[0] == Name.Separation:
        return list(separations[names[0]] or [space[0], name_of(names[0]), space[2], space[3]])
    # Where it had both inks, the tints have been gathered in the first, and the other is left to no plate.
    distinct = [name if name not in names[:place] else _NO_INK for place, name in enumerate(names)]
    attributes = Dictionary(space[4]) if len(space) > 4 and is_dictionary(space[4]) else Dictionary()
    for key in {"/Subtype", "/MixingHints"} & attributes.keys():
        del attributes[key]
    own = attributes.get("/Colorants")
    attributes.Colorants = Dictionary()
    for old in colorants_of(space):
        new = renamed.get(old, old)
        definition = separations.get(new) or (own.get(name_of(old)) if is_dictionary(own) else None)
        if definition is not None and decode_name(new) not in PROCESS:
            attributes.Colorants[name_of(new)] = Array(list(definition))
    return [space[0], Array(list(map(name_of, distinct))), space[2], space[3], attributes]
