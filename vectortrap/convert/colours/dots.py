"""--clean-dots: take out the tints that are too small for a plate to hold, which would print as scum or not at all."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from pikepdf import Array, Name

from vectortrap.convert.colours.document import Outcome, recolour
from vectortrap.convert.colours.setting import Recolouring, Setting, Target
from vectortrap.ink.spaces import Space
from vectortrap.pdf.objects import has_transparency
from vectortrap.read.library import Library

#: A tint this little under the minimum dot is that dot, as 8 bits round it.
_ROUNDING = 0.002
_IN_RGB = "--clean-dots leaves RGB as it is, since only the RIP knows its tints; add --convert-rgb"
_SEE_THROUGH = (
    "--clean-dots cannot reach the tints that transparency makes, as at the rim of a shadow; preflight lists them"
)


def clean_dots(library: Library, least: float, is_printed: Callable[[str], bool]) -> Outcome:
    """Clean every page, since pages share what they use. Only the inks that `is_printed` are screened."""
    cleaning = _Cleaning(library, least, is_printed)
    outcome = recolour(library, cleaning, may_multiply=False)
    if cleaning.has_met_rgb:
        outcome.warnings.append(_IN_RGB)
    if any(has_transparency(page.obj) for page in library.pdf.pages):
        outcome.warnings.append(_SEE_THROUGH)
    return outcome


class _Cleaning(Recolouring):
    outcome = "cleaned of small dots"

    def __init__(self, library: Library, least: float, is_printed: Callable[[str], bool]) -> None:
        self.pdf, self.least, self.is_printed = library.pdf, least, is_printed
        self.has_met_rgb = False
        self._target = cache(self._in_own_space)

    def target(self, space: Space, setting: Setting) -> Target | None:
        self.has_met_rgb |= space.needs_separating
        return None if space.needs_separating or not space.inks else self._target(space)

    def _in_own_space(self, space: Space) -> Target:
        is_screened = np.ones(space.components, bool)
        if space.columns:
            is_screened[:] = False
            is_screened[list(space.columns)] = list(map(self.is_printed, space.inks))
        # Grey counts from black, so that its paper is 1.
        paper = float(space.components == 1 and not space.columns)

        def values(components: np.ndarray) -> np.ndarray:
            is_too_small = np.abs(components - paper) < self.least - _ROUNDING
            return np.where(is_too_small & is_screened, paper, components)

        stated: Any = Name(f"/{space.family}") if space.source is None else self.pdf.make_indirect(Array(space.source))
        return Target(stated, values, is_same_space=True)
