"""What a recolouring is, and what it is told about a colour besides its numbers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vectortrap.ink.functions import Function
from vectortrap.ink.rgb import DEFAULT_INTENT, Intent
from vectortrap.ink.space_reader import Spaces
from vectortrap.ink.spaces import NO_DEFAULTS, Defaults, Space, changed_intent
from vectortrap.plain_data import plain_data


@plain_data
class Target:
    """What the colours of one space become."""

    #: The colour space as the PDF is to state it.
    space: Any
    #: Maps rows of components to rows of components in that space. None keeps the numbers, and changes only the space.
    values: Function | None
    #: Whether it is the space that they had, so that whatever keeps its numbers can stay as it is.
    is_same_space: bool = False


@dataclass(frozen=True)
class Setting:
    """An object that is used in two settings is converted once for each. `spaces` knows the page's press."""

    spaces: Spaces
    defaults: Defaults = NO_DEFAULTS
    intent: Intent = DEFAULT_INTENT
    #: Inside a group that blends in grey, every process colour prints as grey.
    grey: bool = False
    #: For an image: whether it is a barcode.
    in_barcode: bool = False
    overprints: bool = False
    #: Whether it is see-through or multiplied, by itself or by a group that it is in.
    is_see_through: bool = False

    def under(self, name: Any, black_point: Any = None) -> Setting:
        """Take up a rendering intent or UseBlackPtComp, as the file states them. Only a profile has those."""
        if not self.spaces.separator.press.profile:
            return self
        return replace(self, intent=changed_intent(self.intent, name, black_point))

    def read(self, obj: Any, resources: Any) -> Space:
        return self.spaces.read(obj, resources, self.defaults)


class Recolouring(ABC):
    """Its methods are never given a palette or a pattern, but the space beneath it."""

    #: Ends the sentence "an image was not ...".
    outcome: str

    @abstractmethod
    def target(self, space: Space, setting: Setting) -> Target | None:
        """Say what the colours of a space become. None leaves them as they are."""

    def picture_setting(self, setting: Setting) -> Setting:
        """Drop from a setting all that does not bear on an image or a gradient, so that few copies are made."""
        return replace(setting, overprints=False, is_see_through=False)

    def for_picture(self, space: Space, target: Target, setting: Setting, colours: Callable[[], np.ndarray]) -> Target:
        """Adapt a target to one image or gradient. `colours` gives rows of the components that it has."""
        return target

    def for_flat(
        self,
        space: Space,
        components: Sequence[float],
        tints: Sequence[float],
        setting: Setting,
        is_fine: Callable[[], bool],
    ) -> Sequence[float]:
        """Adapt the `tints` that a flat colour gets. `is_fine` tells whether it paints type, a thin rule or a code."""
        return tints

    def multiplies(self, space: Space, colours: Callable[[], np.ndarray] | Sequence[float], how: Painting) -> bool:
        """Tell whether something must now be multiplied to look as it did. It is flat if `colours` are components."""
        return False

    def group(self, owner: Any, resources: Any, setting: Setting) -> tuple[Any, bool]:
        """Give the group of a page or form as it is to become, if it changes, and whether it blended in grey."""
        return None, False

    def note_defaults(self, resources: Any, defaults: Defaults) -> None:  # noqa: B027  (most have no use for it)
        """Be told of the default colour spaces that a content stream has."""


@dataclass(frozen=True)
class Painting:
    """How the original paints something, in the blend mode Normal."""

    overprints: bool
    #: Whether it has an opacity or a soft mask of its own.
    fades: bool
