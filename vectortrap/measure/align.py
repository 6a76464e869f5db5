"""Lay a scan over the page, whatever its margins, skew, quarter turn and resolution."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import cv2
import numpy as np

_FEATURE_SIZE, _CHECK_SIZE = 1400, 500
_LEAST_CORRELATION = 0.6


def _darkness(rgb: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Make a small grey picture in which yellow shows too, and the matrix from full pixels to its own."""
    scale = min(1, size / max(rgb.shape))
    small = cv2.resize(rgb, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    grey = cv2.GaussianBlur((1 - small.mean(axis=2)).astype(np.float32), (0, 0), 1)
    return grey, np.array([[scale, 0, (scale - 1) / 2], [0, scale, (scale - 1) / 2], [0, 0, 1]])


def _square(affine: np.ndarray) -> np.ndarray:
    return np.vstack((affine, (0, 0, 1)))


def _by_features(page: np.ndarray, scan: np.ndarray) -> Iterator[np.ndarray]:
    detector, sides = cv2.SIFT.create(6000), [_darkness(rgb, _FEATURE_SIZE) for rgb in (page, scan)]
    (own, own_marks), (other, other_marks) = (
        detector.detectAndCompute((grey * 255).astype(np.uint8), None) for grey, _ in sides
    )
    if min(len(own), len(other)) < 4:
        return
    matches = [
        best
        for best, second in cv2.BFMatcher().knnMatch(own_marks, other_marks, k=2)
        if best.distance < 0.85 * second.distance
    ]
    if len(matches) >= 4:
        pairs = np.array([(own[match.queryIdx].pt, other[match.trainIdx].pt) for match in matches], np.float32)
        found = cv2.estimateAffinePartial2D(
            pairs[:, 0].copy(), pairs[:, 1].copy(), ransacReprojThreshold=4, maxIters=20_000
        )[0]
        if found is not None:
            yield np.linalg.inv(sides[1][1]) @ _square(found) @ sides[0][1]


def _inked_corners(rgb: np.ndarray) -> np.ndarray | None:
    grey, to_small = _darkness(rgb, _CHECK_SIZE)
    inked = cv2.findNonZero((grey > np.percentile(grey, 2) + 0.12).astype(np.uint8))
    return None if inked is None else (cv2.boxPoints(cv2.minAreaRect(inked)) - to_small[0, 2]) / to_small[0, 0]


def _by_outline(page: np.ndarray, scan: np.ndarray) -> Iterator[np.ndarray]:
    """Align plain artwork that has few features by the rectangles round its ink, in each of the four turns."""
    own, other = _inked_corners(page), _inked_corners(scan)
    if own is None or other is None:
        return
    for turn in range(4):
        yield _square(np.linalg.lstsq(np.column_stack((own, np.ones(4))), np.roll(other, turn, axis=0))[0].T)


def warped(scan: np.ndarray, to_scan: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Move the scan onto the page's grid. Where the page lies outside the scan it is NaN."""
    shrink = np.sqrt(abs(np.linalg.det(to_scan)))
    source = cv2.GaussianBlur(scan, (0, 0), 0.4 * shrink) if shrink > 1.3 else scan
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    sheet = cv2.warpAffine(source, to_scan[:2], shape[1::-1], flags=flags, borderMode=cv2.BORDER_REPLICATE)
    inside = cv2.warpAffine(np.ones(scan.shape[:2], np.uint8), to_scan[:2], shape[1::-1], flags=cv2.WARP_INVERSE_MAP)
    sheet[inside == 0] = np.nan
    return sheet


def aligned(page: np.ndarray, scan: np.ndarray) -> np.ndarray | None:
    """Align a scan with the page. Both are float32 RGB from 0 to 1. Returns None if the scan does not show the page."""
    (own, from_page), (other, from_scan) = _darkness(page, _CHECK_SIZE), _darkness(scan, _CHECK_SIZE * 3 // 2)
    best, best_score = None, _LEAST_CORRELATION
    for guess in (*_by_features(page, scan), *_by_outline(page, scan)):
        start = (from_scan @ guess @ np.linalg.inv(from_page))[:2].astype(np.float32)
        with suppress(cv2.error):  # its way of saying that the guess leads nowhere
            score, found = cv2.findTransformECC(own, other, start, cv2.MOTION_AFFINE, (3, 40, 1e-5))
            scales = np.linalg.svd(found[:, :2])[1]
            if score > best_score and scales[0] < 2.2 * scales[1] and np.linalg.det(found[:, :2]) > 0:
                best, best_score = np.linalg.inv(from_scan) @ _square(found) @ from_page, score
    return None if best is None else warped(scan, best, page.shape)
