"""How far each plate is out, from the blocks.

Cross-correlation of each ink's plane finds it to a pixel. The fraction comes from Newton's method, for all inks
at once because they share edges: on the whole blocks (the peak of their correlation), or on single lines across
them, descreened along the edge (the least mean square error).
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import cv2
import numpy as np

from vectortrap.measure.blocks import CORE, RIM, SEARCH, SIZE, Blocks, blurred, similarity

LEAST_SIMILARITY = 0.75
_DESCREEN, _ALONG_LINE, _LINE_SPACING = 1.5, 2.5, 4
#: How firmly each search keeps to the table. Corrected too soon, it would learn to see one ink as another.
_SEARCHES = (1.0, 0.1, 0.01)
#: Refining goes on until no offset moves by more than `_SETTLED` pixels, within these bounds.
_FEWEST_REFINEMENTS, _MOST_REFINEMENTS, _SETTLED = 6, 14, 0.02
#: In pixels: inks this close may have settled as one.
_TOGETHER = 3
#: At whole pixels the mismatch is too rough to choose between two answers that differ less.
_CLEARLY_BETTER = 0.6
_GAMMAS = (1.0, 1.2, 1.5, 1.8, 2.2)
_SOFTNESSES = (0.4, 0.7, 1.0, 1.4, 1.9, 2.5)
# How far, in pixels, each of these is expected to stray: an ink's offset, the spread of its edges,
# what alignment has left of skew and scale across the page, and the scanner's distortion in one block.
_OFFSET, _SPREAD, _SKEW, _DISTORTION = 30.0, 0.4, 10.0, 0.15
#: How far, in pixels, the halftone dots move one edge.
_HALFTONE = 0.08


@dataclass(frozen=True)
class Estimate:
    """In pixels, right and down. `matched` is by block. The three matrices are of `offsets`, flattened."""

    offsets: np.ndarray
    #: From noise and halftone dots, which average out over many blocks.
    covariance: np.ndarray
    matched: np.ndarray
    #: How far the offsets would move if all that the scan leaves unexplained pulled one way. A wrong idea of the
    #: colours does not average out, and weighs most on an ink that shows little, as under dark ones.
    worst_bias: np.ndarray
    #: The last refinement's step, times itself. It is large where the search had not settled.
    last_step: np.ndarray


class Estimator:
    """The unknowns are two offsets and a spread for each ink, four for skew and scale, and two for each block."""

    def __init__(self, blocks: Blocks, method: str) -> None:
        self.blocks, self.method = blocks, method
        self.count, self.inks = len(blocks.corners), len(blocks.inks)
        shared = 3 * self.inks
        self.values = np.zeros(shared + 4 + 2 * self.count)
        self.prior = (
            np.repeat([_OFFSET, _SPREAD, _SKEW, _DISTORTION], [2 * self.inks, self.inks, 4, 2 * self.count]) ** -2
        )
        #: By block: from the unknowns to that block's offsets and spreads.
        self.local = np.zeros((self.count, shared, len(self.values)))
        self.local[:, :, :shared] = np.eye(shared)
        places = (blocks.corners - blocks.corners.mean(axis=0)) / max(blocks.page.shape)
        for block, axis in np.ndindex(self.count, 2):
            rows = self.local[block, axis : 2 * self.inks : 2]
            rows[:, shared + 2 * axis : shared + 2 * axis + 2] = places[block]
            rows[:, shared + 4 + 2 * block + axis] = 1
        # A straight edge meets the halftone in the same phase all along, so blocks in line share one error.
        in_line = (blocks.corners[:, None] == blocks.corners).sum(axis=1)
        #: By block: the variance of its own offsets and spreads.
        self.wander = _HALFTONE**2 * np.hstack((np.tile(in_line, self.inks), np.ones((self.count, self.inks))))
        self.trust = np.ones(self.count, np.float32)

    def _offsets(self) -> np.ndarray:
        return (self.local @ self.values)[:, : 2 * self.inks].reshape(self.count, self.inks, 2)

    def run(self) -> Estimate:
        blocks, wanted = self.blocks, np.s_[: 2 * self.inks]
        present = np.array([plate.any() for plate in blocks.page.plates.values()])
        self._search_afresh_for_twins(self._search_all())
        for step in range(_MOST_REFINEMENTS):
            tints = blocks.plates(self._offsets())
            if step == 2:
                blocks.linearise(min(_GAMMAS, key=partial(self._misfit, tints)))
            blocks.calibrate(tints, self.trust, _DESCREEN, 1e-5 if step > 1 else 1e-3)
            expected = blocks.expected(tints)
            scan = blurred(blocks.scan, _DESCREEN)
            if step in (2, 4):
                errors = [
                    np.abs(scan - blurred(expected, np.hypot(_DESCREEN, each)))[CORE].mean() for each in _SOFTNESSES
                ]
                blocks.softness = _SOFTNESSES[int(np.argmin(errors))]
            matched = similarity(scan, blurred(expected, np.hypot(_DESCREEN, blocks.softness))) > LEAST_SIMILARITY
            self.trust = np.where(matched, 1, 0.3 if step < 2 else 0).astype(np.float32)
            if not self.trust.any():
                unknown = np.diag(1 / self.prior[: 2 * self.inks])
                return Estimate(np.zeros((self.inks, 2)), unknown, matched, unknown, unknown)
            before = self.values.copy()
            covariance, bias = self._refine(tints, expected)
            last = (self.values - before)[wanted]
            if step + 1 >= _FEWEST_REFINEMENTS and np.ptp(last.reshape(-1, 2)[present], axis=0).max() < _SETTLED:
                break
        offsets = self.values[wanted].reshape(-1, 2)
        return Estimate(offsets, covariance[wanted, wanted], matched, bias[wanted, wanted], np.outer(last, last))

    def _search_all(self) -> float:
        """Find each ink's offset to the whole pixel. Returns what is left unexplained."""
        blocks = self.blocks
        for stiffness in _SEARCHES:
            blocks.calibrate(blocks.plates(self._offsets()), self.trust, 2.5, stiffness)
            for ink in np.argsort(blocks.colours.sum(axis=1)).tolist():
                self._search(ink)
            self._try_exchanges()
        blocks.calibrate(blocks.plates(self._offsets()), self.trust, 2.5, _SEARCHES[-1])
        return self._mismatch()

    def _search_afresh_for_twins(self, least: float) -> None:
        """Search again for inks that have the same shapes.

        Black can settle where two colours with its shapes lie together, and they where it does.
        """
        best, offsets = self.values.copy(), self.values[: 2 * self.inks].reshape(-1, 2)
        black = self.blocks.inks.index("Black")
        for pair in (list(each) for each in self.blocks.twins if black in each):
            other, before = offsets[sum(pair) - black].copy(), offsets[black].copy()
            offsets[np.hypot(*(offsets - other).T) <= _TOGETHER] = before
            offsets[black] = other
            if (mismatch := self._search_all()) < _CLEARLY_BETTER * least:
                best, least = self.values.copy(), mismatch
            self.values[:] = best

    def _misfit(self, tints: np.ndarray, gamma: float) -> float:
        """Measure what the best correction leaves unexplained with this gamma, in the scanner's own values."""
        blocks = self.blocks
        blocks.linearise(gamma)
        blocks.calibrate(tints, self.trust, _DESCREEN, 1e-5)
        light = blurred(blocks.expected(tints), np.hypot(_DESCREEN, blocks.softness))
        own, seen = (np.maximum(each[CORE], 1e-3) ** (1 / gamma) for each in (light, blurred(blocks.scan, _DESCREEN)))
        return float(np.abs(own - seen).mean())

    def _mismatch(self) -> float:
        blocks = self.blocks
        return float((blurred(blocks.scan - blocks.expected(blocks.plates(self._offsets())), 2)[CORE] ** 2).mean())

    def _try_exchanges(self) -> None:
        """Try two inks in each other's place.

        Two inks with the same shapes can each settle in the other's place, and no single move frees them.
        """
        offsets, least = self.values[: 2 * self.inks].reshape(-1, 2), self._mismatch()
        for first, second in self.blocks.look_alikes:
            offsets[[first, second]] = offsets[[second, first]]
            if (mismatch := self._mismatch()) < least:
                least = mismatch
            else:
                offsets[[first, second]] = offsets[[second, first]]

    def _search(self, ink: int) -> None:
        """Move one ink to the whole pixel where its plate best matches its plane of the scan."""
        blocks, offsets = self.blocks, self._offsets()
        tints = blocks.plates(offsets)
        if not tints[..., ink].any():
            return
        softness = float(np.hypot(_DESCREEN, blocks.softness))
        colour = blurred(blocks.ink_colours(tints, ink), softness)[CORE]
        error = (blurred(blocks.scan, _DESCREEN) - blurred(blocks.expected(tints), softness))[CORE]
        plates = blurred(blocks.plates(offsets, SEARCH)[..., ink : ink + 1], softness)[..., 0]
        weight = (colour * colour).sum(axis=-1)
        plane = (colour * error).sum(axis=-1) + weight * plates[:, SEARCH:-SEARCH, SEARCH:-SEARCH]
        score = sum(
            2 * cv2.matchTemplate(plate, own, cv2.TM_CCORR) - cv2.matchTemplate(plate * plate, strength, cv2.TM_CCORR)
            for plate, own, strength in zip(plates, plane, weight, strict=True)
        )
        moves = SEARCH - np.indices((2 * SEARCH + 1,) * 2)[::-1].reshape(2, -1).T
        # Along straight edges every move scores alike, and then the shortest is right.
        self.values[2 * ink : 2 * ink + 2] += moves[
            (np.ravel(score) - 1e-4 * np.ptp(score) * np.hypot(*moves.T)).argmax()
        ]

    def _samples(self, stack: np.ndarray, softness: float) -> np.ndarray:
        """Lay the values out by block and sample."""
        if self.method == "correlation":
            return blurred(stack, np.hypot(_DESCREEN, softness))[CORE][:, ::2, ::2].reshape(self.count, -1)
        across, along = np.hypot(_DESCREEN, softness), np.hypot(_ALONG_LINE, softness)
        lines = np.s_[RIM + _LINE_SPACING // 2 : RIM + SIZE : _LINE_SPACING]
        level, upright = (
            blurred(stack, across, along)[:, lines, RIM:-RIM:2],
            blurred(stack, along, across)[:, RIM:-RIM:2, lines],
        )
        return np.hstack((level.reshape(self.count, -1), upright.reshape(self.count, -1)))

    def _refine(self, tints: np.ndarray, expected: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Refine the offsets by one step. Returns the covariance and the worst bias."""
        blocks, shared = self.blocks, 3 * self.inks
        error = self._samples(blocks.scan, 0) - self._samples(expected, blocks.softness)
        slopes = np.zeros((self.count, shared, error.shape[1]), np.float32)
        for ink in (ink for ink in range(self.inks) if tints[..., ink].any()):
            colour = blocks.ink_colours(tints, ink)
            down, right = np.gradient(tints[..., ink], axis=(1, 2))
            for row, change in ((2 * ink, -right), (2 * ink + 1, -down), (2 * self.inks + ink, np.hypot(down, right))):
                slopes[:, row] = self._samples(colour * change[..., None], blocks.softness)
        spreads = self.values[2 * self.inks : shared]
        error -= np.einsum("bis,i->bs", slopes[:, 2 * self.inks :], spreads).astype(np.float32)
        # Blurring ties neighbouring samples together, so about eight of them count as one.
        variance = (error**2).mean(axis=1)
        weight = self.trust / (8 * (variance + np.median(variance) + 1e-6) / 2)
        normal, gradient = np.diag(self.prior), -self.prior * self.values
        for local, own, wrong, share, wander in zip(self.local, slopes, error, weight, self.wander, strict=True):
            used = local[:, (columns := np.flatnonzero(local.any(axis=0)))]
            information = share * (own @ own.T).astype(float)
            doubt = np.linalg.inv(np.eye(shared) + information * wander)
            normal[np.ix_(columns, columns)] += used.T @ doubt @ information @ used
            gradient[columns] += used.T @ doubt @ (share * own @ wrong)
        covariance = np.linalg.inv(normal)
        self.values += np.clip(covariance @ gradient, -3, 3)
        visible = np.einsum("bis,bjs,b->ij", slopes, slopes, self.trust, optimize=True) + 1e-4 * np.eye(shared)
        return covariance, np.linalg.inv(visible) * ((error**2).sum(axis=1) @ self.trust)
