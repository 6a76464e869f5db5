"""sRGB to CMYK for a job with no profile: the tints that the colour model prints most like each colour."""

from __future__ import annotations

from functools import cache

import numpy as np

from vectortrap.ink import cie
from vectortrap.ink.colour_model import ColourModel, assumed_model
from vectortrap.ink.tables import CORNERS, NODES, RAMP_ENDS, tetrahedral

#: The most total ink in a converted colour, with 1 for a solid.
INK_LIMIT = 3.0
#: A colour is grey if its R, G and B lie this close together. From twice as far apart it is separated in full.
NEUTRAL = 0.02
#: Solid black ink is no darker than this sRGB grey, which is what design programs export for it.
SOLID_BLACK = 0.14
#: The inks under solid black in the darkest colour.
_RICH_BLACK = np.array([0.6, 0.5, 0.5])
#: Black is all that darkens a colour whose R, G and B lie closer together than about this.
_NEARLY_GREY = 0.07
#: Other dark colours get at most this much, so that they do not count as blacks.
_MOST_BLACK_IN_COLOUR = 0.8
#: The colour difference that is worth as much as one solid of black too much or too little, and of ink over the limit.
_BLACK_WEIGHT, _LIMIT_WEIGHT = 8.0, 200.0
#: A colour that cannot be printed gives up chroma sooner than lightness or hue.
_CHROMA_WEIGHT = 0.55
_ROUNDS, _PROBE, _DAMPING = 8, 1e-3, 15.0
#: A smaller tint would print as stray dots.
_SCUM = 0.015


def separated(srgb: np.ndarray) -> np.ndarray:
    """Separate rows of sRGB, from 0 to 1, for the assumed press."""
    colourful = np.clip((srgb.max(axis=1, keepdims=True) - srgb.min(axis=1, keepdims=True)) / NEUTRAL - 1, 0, 1)
    grey = srgb.mean(axis=1)
    support = np.maximum(1 - grey[:, None] / (SOLID_BLACK - NEUTRAL), 0) * _RICH_BLACK
    neutral = np.column_stack((support, black_tint(grey, assumed_model())))
    return neutral + colourful * (tetrahedral(_table(), srgb) - neutral) if colourful.any() else neutral


def within_limit(cmyk: np.ndarray, limit: float) -> np.ndarray:
    """Hold rows of CMYK to a total. Black takes the place of grey first, since that changes the colour least."""
    if not (is_over := cmyk.sum(axis=1) > limit).any():
        return cmyk
    colour, black = cmyk[is_over, :3], cmyk[is_over, 3:]
    excess = colour.sum(axis=1, keepdims=True) + black - limit
    # Each unit of grey takes three of colour away, and adds black where there was none.
    grey = np.minimum(excess / (2 + black), colour.min(axis=1, keepdims=True))
    colour = colour - grey
    black = np.minimum(black + grey * (1 - black), limit)
    colour *= np.minimum((limit - black) / np.maximum(colour.sum(axis=1, keepdims=True), _PROBE), 1)
    result = cmyk.copy()
    result[is_over] = np.hstack((colour, black))
    return result


def black_tint(grey: np.ndarray, model: ColourModel) -> np.ndarray:
    """Find the tint of black ink that prints each sRGB grey."""
    tints = np.linspace(1, 0, 65)
    greys = model.srgb(model.process_light(np.outer(tints, (0, 0, 0, 1)))).mean(axis=1)
    greys += (max(SOLID_BLACK, greys[0]) - greys[0]) * tints
    return np.interp(grey, greys / greys[-1], tints)


@cache
def default_ramps() -> dict[tuple[str, str], np.ndarray]:
    """Separate the ramps between the corners of the RGB cube. Their black is black ink alone, as their greys are."""
    share, ramps = np.linspace(0, 1, NODES)[:, None], {}
    for start, end in RAMP_ENDS:
        ramps[start, end] = ramp = separated((1 - share) * CORNERS[start] + share * CORNERS[end])
        if end == "black":
            ramp[:, :3] *= (1 - share**8) * (start != "white")
    return ramps


@cache
def _table() -> np.ndarray:
    """CMYK by R, G and B."""
    grid = np.indices((NODES,) * 3).reshape(3, -1).T / (NODES - 1)
    tints = _solved(grid, assumed_model())
    greys = np.ptp(grid, axis=1) == 0
    tints[greys] = separated(grid[greys])
    return np.where(tints < _SCUM, 0, tints).reshape(NODES, NODES, NODES, 4)


def _wanted_black(srgb: np.ndarray, model: ColourModel) -> np.ndarray:
    """Black replaces all the grey in a nearly neutral colour. A bright colour gets little, so that it stays clean."""
    most = black_tint(srgb.max(axis=1), model)
    greyness = np.exp(-((np.ptp(srgb, axis=1) / _NEARLY_GREY) ** 2))
    return most * (greyness + (1 - greyness) * _MOST_BLACK_IN_COLOUR * most)


def _solved(srgb: np.ndarray, model: ColourModel) -> np.ndarray:
    """Search for each colour's tints by Gauss and Newton's method. One that cannot be printed gets the nearest."""
    wanted, black = cie.srgb_to_lab(srgb), _wanted_black(srgb, model)
    tints = np.column_stack((1 - srgb / np.maximum(srgb.max(axis=1, keepdims=True), SOLID_BLACK), black))
    to_own_hue = np.exp(-1j * np.arctan2(wanted[:, 2], wanted[:, 1]))

    def errors(trial: np.ndarray) -> np.ndarray:
        lightness, a, b = (model.screen_lab(model.process_light(trial)) - wanted).T
        across = (a + 1j * b) * to_own_hue
        colour = (lightness, _CHROMA_WEIGHT * across.real, across.imag)
        excess = np.maximum(trial.sum(axis=1) - INK_LIMIT, 0)
        return np.column_stack((*colour, _BLACK_WEIGHT * (trial[:, 3] - black), _LIMIT_WEIGHT * excess))

    for _ in range(_ROUNDS):
        error, probes = errors(tints), np.where(tints > 0.5, -_PROBE, _PROBE)
        slopes = np.stack([(errors(tints + probes * ink) - error) for ink in np.eye(4)], axis=1) / probes[..., None]
        uphill = (slopes @ error[..., None])[..., 0]
        # An ink that is at the end of its range, and would like to go on, sits this round out.
        free = ~(((tints == 0) & (uphill > 0)) | ((tints == 1) & (uphill < 0)))
        slopes *= free[..., None]
        # The farther a colour is from what prints, the less the slopes can be trusted.
        caution = _DAMPING * (0.1 + np.linalg.norm(error, axis=1))[:, None, None] * np.eye(4)
        step = np.linalg.solve(slopes @ slopes.transpose(0, 2, 1) + caution, (uphill * free)[..., None])[..., 0]
        tints = np.clip(tints - step, 0, 1)
    room = (INK_LIMIT - tints[:, 3:]) / np.maximum(tints[:, :3].sum(axis=1, keepdims=True), 1)
    tints[:, :3] *= np.minimum(room, 1)
    return tints
