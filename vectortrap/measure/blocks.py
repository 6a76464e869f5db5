"""The small squares of the page that are compared, and what the scan should show in them."""

from __future__ import annotations

import math
from itertools import combinations

import cv2
import numpy as np

from vectortrap.ink.inks import PROCESS
from vectortrap.ink.tables import tetrahedral
from vectortrap.measure.chart import ColourTable
from vectortrap.measure.filters import ink_filter
from vectortrap.rips.ghostscript.separations import Separations

SIZE, RIM, SEARCH = 48, 8, 20
_PER_INK_AND_AXIS = 16
_LEAST_EDGE = 0.15
_MOST_TERMS = 40
CORE = np.s_[:, RIM:-RIM, RIM:-RIM]


def blurred(stack: np.ndarray, across: float, down: float | None = None) -> np.ndarray:
    """Blur blocks that are given by row, column and channel. What bleeds from one into the next stays in their rims."""
    tall = np.ascontiguousarray(stack).reshape(-1, *stack.shape[2:])
    return cv2.GaussianBlur(tall, (0, 0), sigmaX=across, sigmaY=down or across).reshape(stack.shape)


def _block_sums(values: np.ndarray) -> np.ndarray:
    rows, columns = (size // SIZE for size in values.shape)
    return values[: rows * SIZE, : columns * SIZE].reshape(rows, SIZE, columns, SIZE).sum(axis=(1, 3))


def choose_blocks(page: Separations, sheet: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Choose the blocks to compare. Returns the top left corner of each, and which inks have edges in it."""
    # Near the page's rim a slipped plate has ink that the file does not, or lacks it.
    border = RIM + SEARCH // 2
    inner = np.s_[border:-border, border:-border]
    seen = _block_sums(cv2.dilate(np.isnan(sheet[..., 0]).astype(np.uint8), np.ones((2 * RIM + 1,) * 2))[inner]) == 0
    clear = 1 - page.plates["Black"] / np.float32(280)
    chosen, has_edges = np.zeros(seen.shape, bool), []
    for ink, plate in page.plates.items():
        tints = cv2.GaussianBlur(plate / np.float32(255), (0, 0), 1.5)
        energies = [
            _block_sums(((slope * (1 if ink == "Black" else clear)) ** 2)[inner]) * seen for slope in np.gradient(tints)
        ]
        for energy in energies:
            ranked = np.argsort(-energy, axis=None, kind="stable")[
                : min(int((energy > _LEAST_EDGE).sum()), 4 * _PER_INK_AND_AXIS)
            ]
            chosen.ravel()[ranked[:: max(1, len(ranked) // _PER_INK_AND_AXIS)]] = True
        has_edges.append(sum(energies) > _LEAST_EDGE)
    return np.argwhere(chosen)[:, ::-1] * SIZE + border, np.stack(has_edges, axis=-1)[chosen]


class Blocks:
    """Arrays here are by block, row, column, and ink or channel."""

    def __init__(self, page: Separations, sheet: np.ndarray, corners: np.ndarray, table: ColourTable) -> None:
        self.inks, self.table, self.corners = list(page.plates), table, corners
        self.page = page
        self.colours = np.array([ink_filter(page, ink) for ink in self.inks], np.float32)
        self.encoded = np.stack([sheet[y - RIM : y + SIZE + RIM, x - RIM : x + SIZE + RIM] for x, y in corners])
        self.scan, self.gamma = self.encoded, 1.0
        #: The scanner's own blur, in pixels.
        self.softness = 0.8
        self._terms: list[tuple[int, ...]] = []
        self._weights = np.zeros((0, 3), np.float32)
        shapes = self.plates(np.zeros((len(corners), len(self.inks), 2))).reshape(-1, len(self.inks))
        likeness = np.cov(shapes.T)
        #: Pairs of inks that print much the same shapes, and those that print all but the very same.
        self.look_alikes, self.twins = (
            [
                (a, b)
                for a, b in combinations(range(len(self.inks)), 2)
                if likeness[a, b] > least * np.sqrt(likeness[a, a] * likeness[b, b])
            ]
            for least in (0.3, 0.9)
        )

    def plates(self, offsets: np.ndarray, rim: int = RIM) -> np.ndarray:
        """Move each ink by its offset in each block, which is in pixels to the right and down."""
        side = SIZE + 2 * rim
        tints = np.empty((len(self.corners), side, side, len(self.inks)), np.float32)
        for block, middle in enumerate(self.corners + (SIZE - 1) / 2):
            for ink, plate in enumerate(self.page.plates.values()):
                centre = tuple(middle - offsets[block, ink])
                tints[block, ..., ink] = cv2.getRectSubPix(plate, (side, side), centre, patchType=cv2.CV_32F)
        return tints / 255

    def _from_table(self, tints: np.ndarray) -> np.ndarray:
        black, steps = self.table.black, np.linspace(0, 1, len(self.table.black))
        rgb = tetrahedral(self.table.cube, tints[..., :3])
        rgb *= np.stack([np.interp(tints[..., 3], steps, channel) for channel in black.T], axis=-1)
        for spot in range(len(PROCESS), len(self.inks)):
            rgb *= 1 - tints[..., spot, None] * (1 - self.colours[spot])
        return np.maximum(rgb, 0) ** np.float32(self.gamma)

    def _products(self, tints: np.ndarray) -> np.ndarray:
        """Multiply the plates together, by term, block, row and column."""
        planes = np.moveaxis(tints, -1, 0).copy()
        ones = np.ones_like(planes[0])
        return np.stack([math.prod((planes[ink] for ink in term), start=ones) for term in self._terms])

    def expected(self, tints: np.ndarray) -> np.ndarray:
        """Predict the scan that these plates would give, before any blur."""
        return self._from_table(tints) + np.tensordot(self._products(tints), self._weights, (0, 0))

    def linearise(self, gamma: float) -> None:
        """Turn the scan's values into light. Blur adds light, so the scan is compared as that."""
        self.gamma, self.scan = gamma, np.maximum(self.encoded, 0) ** np.float32(gamma)

    def calibrate(self, tints: np.ndarray, trust: np.ndarray, descreen: float, stiffness: float) -> None:
        """Correct the table by what this very sheet shows: each ink, its dot gain, and its overprints."""
        inks = [ink for ink in range(len(self.inks)) if tints[..., ink].any()]
        mixes = [mix for count in (2, 3, 4) for mix in combinations(inks, count)]
        self._terms = [(), *((ink,) for ink in inks), *((ink, ink) for ink in inks), *mixes[:_MOST_TERMS]]
        total = float(np.hypot(descreen, self.softness))

        def samples(planes: np.ndarray, sigma: float) -> np.ndarray:
            soft = blurred(planes.reshape(-1, *planes.shape[2:]), sigma)[CORE][:, ::3, ::3]
            return (soft.reshape(*planes.shape[:2], -1) * np.sqrt(trust, dtype=float)[:, None]).reshape(len(planes), -1)

        products = samples(self._products(tints), total)
        scan, table = (np.moveaxis(rgb, -1, 0) for rgb in (self.scan, self._from_table(tints)))
        wanted = samples(scan, descreen) - samples(table, total)
        gram = products @ products.T + stiffness * products.shape[1] * np.eye(len(self._terms))
        self._weights = np.linalg.solve(gram, products @ wanted.T).astype(np.float32)

    def ink_colours(self, tints: np.ndarray, ink: int) -> np.ndarray:
        """Work out how RGB changes with this ink, at each pixel's own colour.

        Three channels cannot tell black from the other inks together, so the table is inverted only round the colour
        that the job has there. Multiplying a scan's error by this turns it into that ink's plane.
        """
        absorbed = 1 - self.colours[ink]
        return -absorbed * np.maximum(self._without(tints, ink), 0.02)

    def _without(self, tints: np.ndarray, ink: int) -> np.ndarray:
        rgb = np.broadcast_to(self.table.cube[0, 0, 0], (*tints.shape[:3], 3))
        for other in set(range(len(self.inks))) - {ink}:
            rgb = rgb * (1 - tints[..., other, None] * (1 - self.colours[other]))
        return rgb


def similarity(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Work out the structure and contrast terms of SSIM, for each block."""
    a, b = (stack[CORE] - stack[CORE].mean(axis=(1, 2), keepdims=True) for stack in (first, second))
    steady = 0.03**2
    return (2 * (a * b).mean(axis=(1, 2, 3)) + steady) / ((a * a + b * b).mean(axis=(1, 2, 3)) + steady)
