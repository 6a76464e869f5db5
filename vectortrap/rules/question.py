"""What the rules are asked: what should change on the near side of some edges."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from vectortrap.plain_data import plain_data
from vectortrap.regions.colours.palette import Colour
from vectortrap.rules.steadying import Steadier


@plain_data
class Question:
    """Every array has a row for each edge."""

    colours: Sequence[Colour]
    #: The numbers in `colours` of what lies on the two sides. Inside an image or a gradient they are the same.
    near: np.ndarray
    far: np.ndarray
    #: The two colours right at the edge, by plate, from 0 to 1. Of a colour with two readings, the usual one.
    near_tints: np.ndarray
    far_tints: np.ndarray
    #: The `Role`s that depend on the place.
    near_roles: np.ndarray | int = 0
    far_roles: np.ndarray | int = 0
    #: What `Rulebook.edits_along` says of the edges.
    edited: np.ndarray | None = None
    #: The part of `far_tints` that is safe in both readings.
    certain: np.ndarray | None = None
    #: It makes the answers suit those of the neighbouring edges.
    steadier: Steadier | None = None

    @classmethod
    def on_both_sides(
        cls,
        colours: Sequence[Colour],
        tints: np.ndarray | None = None,
        roles: ArrayLike = (0, 0),
        edited: np.ndarray | None = None,
        certain: np.ndarray | None = None,
    ) -> Question:
        """Ask about one edge between two colours, with a row for each of its sides. Those that vary need `tints`.

        With several pairs of `roles`, there are two rows for each.
        """
        if tints is None:
            tints = np.array([colour.tints for colour in colours])
        own = np.reshape(roles, (-1, 2))
        near = np.tile((0, 1), len(own))
        far = 1 - near
        return cls(colours, near, far, tints[near], tints[far], own.ravel(), own[:, ::-1].ravel(), edited, certain)
