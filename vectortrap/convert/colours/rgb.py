"""--convert-rgb: make all that is in RGB, Lab or tagged CMYK plain CMYK. Spots and soft masks stay."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from pikepdf import Dictionary, Name

from vectortrap.convert.colours.black import black_alone, is_neutral, is_rgb_black, with_neutrals_in_black
from vectortrap.convert.colours.blending import blending_warnings
from vectortrap.convert.colours.document import Outcome, recolour
from vectortrap.convert.colours.setting import Painting, Recolouring, Setting, Target
from vectortrap.ink.colour_model import ASSUMED_PRESS
from vectortrap.ink.inks import PROCESS
from vectortrap.ink.rgb import Intent
from vectortrap.ink.separation import within_limit
from vectortrap.ink.spaces import CMYK, DEFAULT_KEYS, DEVICE_NAMES, GRAY, Defaults, Space
from vectortrap.pdf.objects import entry
from vectortrap.read.library import Library
from vectortrap.regions.colours.transparency import luminosity


def convert_rgb(
    library: Library,
    chosen: Collection[int],
    original: Library | None = None,
    ink_limit: float = np.inf,
    may_multiply: bool = False,
) -> Outcome:
    """Convert every page, since pages share what they use.

    `chosen` are the indices of the pages to be trapped. `original` has another copy of the job, to find barcodes in.
    `ink_limit` is the most total ink, with 1 for a solid.
    """
    warnings = list(blending_warnings(library, [page.obj for page in library.pdf.pages], chosen))
    to_cmyk = _ToCmyk(ink_limit)
    outcome = recolour(library, to_cmyk, may_multiply, original)
    # Only now, since other pages may share these resources.
    for named, key in to_cmyk.spent_defaults:
        if key in named:
            del named[key]
    press = ASSUMED_PRESS if to_cmyk.has_assumed_a_press else None
    return replace(outcome, warnings=[*warnings, *outcome.warnings], assumed_press=press)


class _ToCmyk(Recolouring):
    outcome = "converted to CMYK"

    def __init__(self, ink_limit: float) -> None:
        self.ink_limit = ink_limit
        self.has_assumed_a_press = False
        #: Default colour spaces that would turn our plain CMYK and grey back into tagged ones.
        self.spent_defaults: list[tuple[Any, str]] = []

    def target(self, space: Space, setting: Setting) -> Target | None:
        is_greyed = setting.grey and space is not GRAY and bool(space.inks) and set(space.inks) <= set(PROCESS)
        if not (is_greyed or space.is_managed):
            return None
        if space.tag is not None and not (setting.grey and space.components == 4):
            device = setting.spaces.device(space.components, setting.defaults)
            if device.inks == PROCESS:
                return Target(Name(f"/{DEVICE_NAMES[space.components]}"), None)
        if is_greyed:
            return _greyed(space)
        self.has_assumed_a_press |= space.needs_separating and not setting.spaces.separator.press.is_known
        return _separated(space, setting.intent, self.ink_limit)

    def picture_setting(self, setting: Setting) -> Setting:
        return replace(setting, overprints=False)

    def for_picture(self, space: Space, target: Target, setting: Setting, colours: Callable[[], np.ndarray]) -> Target:
        if (
            space.to_srgb
            and target.values
            and (setting.in_barcode or (setting.is_see_through and is_neutral(space, colours())))
        ):
            return replace(target, values=with_neutrals_in_black(space, target.values, setting.spaces.separator.model))
        return target

    def for_flat(
        self,
        space: Space,
        components: Sequence[float],
        tints: Sequence[float],
        setting: Setting,
        is_fine: Callable[[], bool],
    ) -> Sequence[float]:
        black = black_alone(space, components, tints, setting.spaces.separator.model)
        return black if black and (setting.is_see_through or is_fine()) else tints

    def multiplies(self, space: Space, colours: Callable[[], np.ndarray] | Sequence[float], how: Painting) -> bool:
        """In RGB, a black shadow darkens what it lies on. In black ink it would wash that out, unless it multiplies."""
        if not (how.fades and space.to_srgb):
            return False
        return is_rgb_black(space, colours() if callable(colours) else np.array([colours], float))

    def group(self, owner: Any, resources: Any, setting: Setting) -> tuple[Any, bool]:
        stated = entry(owner, "/Group", "/CS")
        space = CMYK if stated is None else setting.spaces.read(stated, resources)
        if space is CMYK:
            return None, False
        group = Dictionary(owner.Group)  # a soft mask may share the dictionary
        group.CS = Name.DeviceCMYK
        return group, space.components == 1

    def note_defaults(self, resources: Any, defaults: Defaults) -> None:
        for components, space in defaults.spaces:
            if components == 4 and space.inks != PROCESS:
                raise ValueError("its DefaultCMYK stands for other inks")
            if components != 3 and space.is_managed and entry(resources, "/ColorSpace") is not None:
                self.spent_defaults.append((resources.ColorSpace, DEFAULT_KEYS[components]))


@lru_cache(maxsize=256)
def _separated(space: Space, intent: Intent, ink_limit: float) -> Target:
    tints = space.under(intent)
    return Target(Name.DeviceCMYK, lambda values: within_limit(tints(values), ink_limit))


@lru_cache(maxsize=256)
def _greyed(space: Space) -> Target:
    def tints(values: np.ndarray) -> np.ndarray:
        cmyk = np.zeros((len(values), 4))
        cmyk[:, [PROCESS.index(ink) for ink in space.inks]] = space.tints(values)
        return GRAY.tints(luminosity(cmyk)[:, None])

    return Target(Name.DeviceCMYK, space.as_grey().tints if space.to_srgb else tints)
