"""What the rules single one side of an edge out for. Arrays of roles hold the bits as plain integers."""

from __future__ import annotations

from enum import IntFlag, auto

import numpy as np


class Role(IntFlag):
    NONE = 0

    # These come from the side's topmost mark.
    #: An image mask, while ImagemaskTrapping is off.
    UNTRAPPED_STENCIL = auto()
    SMALL_TEXT = auto()
    #: A bar of a barcode.
    BAR = auto()
    #: An object that the operator has edited, by its treatment.
    SET_TO_SPREAD = auto()
    SET_TO_CHOKE = auto()
    SET_UNTRAPPED = auto()

    # These come from the colours on the two sides.
    #: An image ends at this edge.
    IMAGE_EDGE = auto()
    #: An image shows, whether it ends here or not.
    PICTURE = auto()
    #: The edge lies inside one image or gradient.
    INSIDE_ONE_OBJECT = auto()
    VARIES = auto()
    #: The tints of some plates are not certain.
    IN_DOUBT = auto()
    #: That is only because of RGB, so the tints are our estimate.
    ESTIMATED = auto()
    SEE_THROUGH_RGB = auto()
    #: The other side has the same doubt.
    SAME_DOUBT = auto()
    #: A colour that varies, where a trap would have to carry the whole of it.
    UNPAINTABLE = auto()

    # The rest depend on the place.
    #: An object in which ThinObjectShare narrows the traps.
    THIN = auto()
    #: One so thin that the traps from its two sides meet.
    HAIRLINE = auto()
    #: One between different colours that a slip can span.
    KEYLINE = auto()
    #: A picture whose mask is wholly clear here.
    CLEAR = auto()
    #: A fragment of flattened artwork that is one colour all along its neighbour.
    FLAT_FRAGMENT = auto()
    #: RGB that is opaque here, so that a trap can be painted in it.
    OPAQUE_RGB = auto()
    #: Its densest ink is weaker in its other reading, and so may not hide a keepaway.
    MAY_BE_LIGHTER = auto()
    #: A sliver, or a colour that lies across one from its neighbour.
    AT_SLIVER = auto()
    #: RIPs differ on its tints just here.
    READ_TWO_WAYS = auto()
    #: An object so thin that the traps under black would meet in it.
    FILLED = auto()

    def where(self, holds: np.ndarray) -> np.ndarray:
        """Give this role to the edges at which something `holds`, and none to the others."""
        return np.where(holds, self.value, 0)

    def is_among(self, roles: np.ndarray | int) -> np.ndarray:
        return np.bitwise_and(roles, self.value) != 0


#: By the Treatment in ObjectEdits.
TREATED = {"Spread": Role.SET_TO_SPREAD, "Choke": Role.SET_TO_CHOKE, "Untrapped": Role.SET_UNTRAPPED}
