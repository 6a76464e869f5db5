"""ColorPairs: an operator's own decision on two colours, everywhere or along one edge."""

from __future__ import annotations

import zlib
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from psparams import Setup
from psparams.keys import ONE_GRADIENT, VARYING_COLOURS
from psparams.model import parameter_sets
from vectortrap.ink.inks import ALL, PROCESS, Plates, describe_tints
from vectortrap.ink.names import folded
from vectortrap.model.marks import Varying
from vectortrap.model.roles import Role
from vectortrap.plain_data import plain_data
from vectortrap.regions.blends import is_blend
from vectortrap.regions.colours.palette import Colour
from vectortrap.rules.question import Question

#: What a ticket knows a colour by: its inks in order with their tints in per cent, or its kind if it varies.
ColourKey = tuple[tuple[str, int], ...] | str
#: By the words that the report has for them.
_VARYING = dict(zip(("image", "gradient", "soft effect"), VARYING_COLOURS, strict=True))
#: In per cent. Tints such as 12.5% would otherwise be rounded either way by chance.
_OFF_THE_HALF = 0.02
_SHARE_IN_SECOND = {"First": 1.0, "Both": 0.5, "Second": 0.0}


def key_of(colour: Colour, plates: Plates) -> ColourKey:
    if colour.unknown or (colour.doubt and colour.tints is not None):
        return "Unknown"
    if colour.tints is None:
        kind = _VARYING[colour.describe(plates)]
        return _which_gradient(colour) if kind == "Gradient" else kind
    tints = zip(plates.names, colour.tints.tolist(), strict=True)
    return stated_key({ink: tint for ink, tint in tints if ink != ALL})


def _which_gradient(colour: Colour) -> str:
    """Know a gradient by its highest tints, and a mesh by those in its middle. A blend's steps depend on the tile."""
    for mark in reversed(colour.stack):
        paint = mark.paint
        if mark.part_of is None and isinstance(paint, Varying) and not is_blend(mark):
            if paint.most:
                return f"{ONE_GRADIENT}up to {describe_tints(zip(paint.inks, paint.most, strict=True))}"
            [tints], _ = paint.sample(np.reshape(mark.bounds, (2, 2)).mean(axis=0, keepdims=True))
            return f"{ONE_GRADIENT}near {describe_tints(zip(paint.inks, tints.round(1).tolist(), strict=True))}"
    return "Gradient"


def stands_for(stated: ColourKey, own: Hashable) -> bool:
    """Tell whether an edit's colour is a colour of the page. A plain Gradient is every gradient."""
    return stated == own or (stated == "Gradient" and isinstance(own, str) and own.startswith(ONE_GRADIENT))


def stated_key(stated: Mapping[str, float] | str) -> ColourKey:
    if isinstance(stated, str):
        return str(stated)
    percents = ((folded(ink), round(100 * tint + _OFF_THE_HALF)) for ink, tint in stated.items())
    return tuple(sorted(each for each in percents if each[1]))


def as_stated(key: ColourKey) -> Mapping[str, float] | str:
    return key if isinstance(key, str) else {ink: percent / 100 for ink, percent in key}


def colour_name(key: ColourKey) -> str:
    if isinstance(key, str) and key.startswith(ONE_GRADIENT):
        return key.replace("G", "g", 1)
    if isinstance(key, str):
        return next((words for words, own in _VARYING.items() if own == key), "unknown colour")
    tints = {ink: percent / 100 for ink, percent in key}
    return describe_tints((dict.fromkeys(PROCESS, 0.0) | tints).items())


@plain_data
class Edit:
    stated: Mapping[str, Any]

    @cached_property
    def colours(self) -> tuple[ColourKey, ColourKey]:
        return stated_key(self.stated["First"]), stated_key(self.stated["Second"])

    @property
    def page(self) -> int | None:
        """From 1. None for an edit of the pair wherever it meets."""
        return int(self.stated["Page"]) if self.stated.get("Page") else None

    def is_for(self, keys: tuple[Hashable, Hashable]) -> bool:
        """Tell whether it is about these two colours of the page, in either order."""
        return any(all(map(stands_for, self.colours, order)) for order in (keys, keys[::-1]))

    @property
    def is_of_one_ink(self) -> bool:
        flat = [key for key in self.colours if not isinstance(key, str)]
        return len(flat) == 2 and len({ink for key in flat for ink, _ in key}) < 2

    @cached_property
    def course(self) -> Geometry:
        # Each step is x, y and its operator, of which `m` starts a new line.
        steps = np.array(self.stated["Edge"].replace("m", " m ").replace("l", " l ").split()).reshape(-1, 3)
        line = np.cumsum(steps[:, 2] == "m") - 1
        course = shapely.multilinestrings(shapely.linestrings(steps[:, :2].astype(float), indices=line))
        shapely.prepare(course)
        return course

    @cached_property
    def ends(self) -> np.ndarray:
        """The points at which a stretch begins and ends. Any other edit has none."""
        lines = shapely.get_parts(self.course) if self.page and self.stated.get("Stretch") else []
        return np.array([shapely.get_point(line, end) for line in lines for end in (0, -1)], object)

    @cached_property
    def identity(self) -> int:
        """The same in every zone and process."""
        return zlib.crc32(ascii((self.colours, self.page, self.stated.get("Edge"))).encode())

    def describe(self) -> str:
        pair = " against ".join(map(colour_name, self.colours))
        if self.page is None:
            return pair
        return "{} on page {}, from ({:.0f}, {:.0f}) pt".format(
            pair, self.page, *shapely.get_coordinates(self.course)[0]
        )

    def what_it_says(self) -> str:
        first, second = map(colour_name, self.colours)
        stated = self.stated
        if stated.get("Enabled") is False:
            return "no trap"
        ways = {"First": f"{first} spreads", "Second": f"{second} spreads", "Both": "centred on the edge"}
        said = [ways[stated["Spread"]]] if "Spread" in stated else []
        if "TrapWidth" in stated:
            said.append(f"{stated['TrapWidth']:.4g} pt wide")
        if "TrapColorScaling" in stated:
            said.append(f"{stated['TrapColorScaling']:.0%} of the tint")
        if "Reverse" in stated:
            said.append("reversed" if stated["Reverse"] else "not reversed")
        return ", ".join(said) or "trapped by the rules"


def edits_on(stated: Sequence[Mapping[str, Any]], page: int | None) -> tuple[Edit, ...]:
    """Pick the edits that can hold on this page.

    One for a single edge comes later, and so overrides one for its pair.
    """
    edits = (edit for edit in map(Edit, stated) if edit.page in (None, page))
    return tuple(sorted(edits, key=lambda edit: edit.page is not None))


@plain_data
class Overruling:
    """What the edits say of each edge, as arrays. NaN leaves a value to the rules."""

    enabled: np.ndarray
    #: The share of the trap's width that lies on the near side.
    share: np.ndarray
    width: np.ndarray
    scaling: np.ndarray
    reverse: np.ndarray
    #: The identities of the edits that match any of the edges.
    met: set[int]

    def mirrored(self) -> Overruling:
        return replace(self, share=1 - self.share)

    @property
    def is_off(self) -> np.ndarray:
        return np.asarray(self.enabled == 0)


def overruling(edits: Sequence[Edit], question: Question, plates: Plates) -> Overruling:
    """Look up what the edits say of each edge. That of an object overrides its pair's, and gives way to an edge's."""
    said = Overruling(*np.full((5, len(question.near)), np.nan), met=set())  # type: ignore[misc]
    used = np.union1d(question.near, question.far).tolist() if edits else []
    keys = {number: key_of(question.colours[number], plates) for number in used}
    for edit in edits:
        if edit.page is None:
            _follow_pair(said, edit, question, keys, plates)
    _follow_objects(said, question)
    if question.edited is not None:
        of_edges = (edit for edit in edits if edit.page is not None)
        for edit, is_on_its_edge in zip(of_edges, question.edited.T, strict=False):
            _follow_pair(said, edit, question, keys, plates, is_on_its_edge)
    return said


def _follow_pair(
    said: Overruling,
    edit: Edit,
    question: Question,
    keys: Mapping[int, ColourKey],
    plates: Plates,
    is_meant: np.ndarray | bool = True,
) -> None:
    """Write down what one edit says of the edges between its two colours. `keys` are by the number of each colour."""
    first, second = ([number for number, key in keys.items() if stands_for(own, key)] for own in edit.colours)
    if not (first and second):
        return
    in_first = np.isin(question.near, first) & np.isin(question.far, second)
    in_second = np.isin(question.near, second) & np.isin(question.far, first)
    rows = (in_first | in_second) & is_meant
    if not rows.any():
        return
    said.met.add(edit.identity)
    columns = {"Enabled": said.enabled, "TrapWidth": said.width, "TrapColorScaling": said.scaling}
    for key, column in (columns | {"Reverse": said.reverse}).items():
        if key in edit.stated:
            column[rows] = edit.stated[key]
    if "Spread" in edit.stated:
        # Of two gradients, or two images, the lighter is the first.
        is_lighter = plates.darkness(question.near_tints) < plates.darkness(question.far_tints)
        in_second &= ~(in_first & is_lighter)
        share = _SHARE_IN_SECOND[edit.stated["Spread"]]
        said.share[rows] = np.where(in_second[rows], share, 1 - share)


def _follow_objects(said: Overruling, question: Question) -> None:
    roles = np.array([colour.roles for colour in question.colours], int)
    near = roles[question.near]
    far = roles[question.far]
    # Where two objects that touch are both to spread, neither gives way, and the rules decide.
    for_near = np.count_nonzero([Role.SET_TO_CHOKE.is_among(near), Role.SET_TO_SPREAD.is_among(far)], axis=0)
    for_far = np.count_nonzero([Role.SET_TO_CHOKE.is_among(far), Role.SET_TO_SPREAD.is_among(near)], axis=0)
    said.share[for_near > for_far] = 1
    said.share[for_near < for_far] = 0
    said.enabled[for_near != for_far] = 1
    said.enabled[Role.SET_UNTRAPPED.is_among(near | far)] = 0


def or_else(stated: np.ndarray, usual: np.ndarray | float) -> np.ndarray:
    return np.where(np.isnan(stated), usual, stated)


def unmatched(setup: Setup, met: frozenset[int], pages: Collection[int], page_count: int) -> Iterator[str]:
    """Warn of each edit that has found no edge, unless it may be for other pages than these."""
    every = (Edit(each) for params in parameter_sets(setup) for each in params.color_pairs)
    for edit in {edit.identity: edit for edit in every if edit.identity not in met}.values():
        if len(pages) == page_count or edit.page in pages:
            yield f"the edit of {edit.describe()} matches no edge, and has no effect"
