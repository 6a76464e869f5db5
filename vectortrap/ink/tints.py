"""The differences of tint that count, with 1 for a solid."""

import numpy as np

#: Tints this close are the same: half a step of an 8-bit plate.
SAME_TINT = 0.002
#: No smaller change of an ink's tint counts as a step, whatever StepLimit says.
LEAST_STEP = 0.05
#: With no tint that is a step up from paper, the stock counts as bare.
BARE = LEAST_STEP - SAME_TINT
#: Where a colour varies, it has an edge if one ink rises and another falls by this much within a trap's width.
STEEP = 0.12
#: A black of this tint or more is meant to look solid.
NEARLY_SOLID = 0.85
#: A tint this high needs no halftone. JPEG and colour management leave a solid a little short of 1.
SOLID = 0.98


def plate_by_plate(tints: np.ndarray) -> np.ndarray:
    """Keep each plate's tints together in memory, which makes looking across the plates several times as quick.

    The plates stay the last axis.
    """
    return np.moveaxis(np.ascontiguousarray(np.moveaxis(tints, -1, 0)), 0, -1)
