"""A decision on two colours as it came out: how wide its trap really is, and what kept it narrower."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from psparams import TrapParams
from vectortrap.editor.inspecting.pairs import Spot
from vectortrap.geometry.tolerances import MOST_UNDERLAP
from vectortrap.rules.decision import Verdict
from vectortrap.rules.distances import PAST_A_CORNER, underlap
from vectortrap.rules.edits import colour_name

#: A trap that measures this share of its decided width is taken to have all of it.
_ALL_OF_IT = 0.92
#: A limit explains a measured width that is within this share of what it allows.
_ABOUT = 0.3
#: Explains the decision at a spot. It may be told how far the trap was really drawn into each colour.
Explainer = Callable[[Spot, Sequence[float] | None], Verdict]
#: Measures how wide the colour on one side of a spot is.
Gauge = Callable[[Spot, int], float]


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    #: How far the trap really reaches into the first colour, and into the second.
    drawn: tuple[float, ...]
    #: What has kept it narrower than was decided: "share", "middle", "object", "direction", "neighbour" or "".
    limit: str = ""


def as_drawn(verdict: Verdict, depths: np.ndarray) -> tuple[float, ...]:
    """Give the measured `depths` that belong to this trap. On its other side there is only an underlap."""
    wanted = np.array(verdict.widths)
    return tuple(np.where(depths >= _ALL_OF_IT * wanted, wanted, depths).round(3).tolist())


def is_trap(depths: np.ndarray, spot: Spot) -> np.ndarray:
    """Tell for each pair of depths whether an edge like that of the spot has a trap of its own.

    Ink that reaches less far is an underlap. Ink that reaches farther than any trap is another edge's, seen along it.
    """
    deepest, reach = depths.max(axis=-1), spot.boundary.rules.reach
    return np.asarray(((depths > 0).all(axis=-1) | (deepest > 2 * MOST_UNDERLAP)) & (deepest <= PAST_A_CORNER * reach))


def outcome_at(spot: Spot, depths: np.ndarray, params: TrapParams, explain: Explainer, gauge: Gauge) -> Outcome:
    verdict, names = (
        explain(spot, None),
        ["the " * isinstance(key, str) + colour_name(key) for key in spot.boundary.keys],
    )
    varies = any(isinstance(key, str) for key in spot.boundary.keys)
    drawn, side = list(as_drawn(verdict, depths)), int(np.argmax(np.subtract(verdict.widths, depths)))
    if varies and is_trap(depths, spot) and not any(drawn[each] > underlap(depths.max()) for each in (0, 1)):
        return _following_its_neighbours(verdict, depths, names)
    if drawn == [round(width, 3) for width in verdict.widths]:
        return Outcome(verdict, verdict.widths)
    wanted, width = verdict.widths[side], gauge(spot, side)
    drawn[side] = round(min(drawn[side], width), 3)
    limit, cause = _limit(spot, side, drawn[side], width, params, names[side])
    if not any(drawn):
        cause = (
            "the trap follows the edge on both sides, which needs none" if varies and limit == "neighbour" else cause
        )
        sentence = f"No trap is drawn just here, although the rules ask for {wanted:.2g} pt, because {cause}."
    else:
        sentence = (
            f"{explain(spot, drawn).sentence} It is narrower than the {wanted:.2g} pt asked for, because {cause}."
        )
    return Outcome(replace(verdict, sentence=sentence), tuple(drawn), limit)


def _following_its_neighbours(verdict: Verdict, depths: np.ndarray, names: list[str]) -> Outcome:
    """Along a picture or a gradient, a whole stretch has one decision, which may differ from that of a point."""
    side, width = int(depths.argmax()), round(float(depths.max()), 3)
    drawn = (width * (side == 0), width * (side == 1))
    sentence = (
        f"The trap reaches {width:.2g} pt into {names[side]} here. "
        "Where a colour varies, a short stretch of edge is trapped like its neighbours, so that no spike stands out."
    )
    return Outcome(Verdict("spread", drawn, sentence, verdict.may_spread), drawn)


def _limit(spot: Spot, side: int, drawn: float, width: float, params: TrapParams, name: str) -> tuple[str, str]:
    """Say what keeps a trap as narrow as it is `drawn`, in a colour that is `width` wide there."""
    object_width, share = float(spot.boundary.object_widths[spot.piece, side]), params.thin_object_share

    def explains(allowed: float) -> bool:
        return bool(np.isfinite(allowed) and abs(drawn - allowed) <= _ABOUT * allowed + 0.02)

    if thin := next((each for each in (object_width, width) if share < 1 and explains(share * each / 2)), None):
        return "share", f"{name} is only {thin:.2g} pt wide, and traps may take {share:.0%} of that (ThinObjectShare)"
    if explains(width):
        return "object", f"{name} is only {width:.2g} pt wide here, and the trap fills it"
    if explains(width / 2):
        return "middle", f"{name} is only {width:.2g} pt wide here, and a trap stops at its middle (ThinObjects)"
    if not spot.boundary.rules.is_alike_all_round:
        return "direction", "traps have another width up the page than across it (TrapWidthY)"
    return "neighbour", "it has to keep clear of a third colour, a corner or a lighter part nearby"
