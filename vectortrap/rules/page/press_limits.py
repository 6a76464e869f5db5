"""What the press that the parameters describe can hold. Preflight judges by these figures."""

from __future__ import annotations

from psparams import TrapParams
from vectortrap.plain_data import plain_value
from vectortrap.rules.widths import STEM

#: In per cent: the most that ISO 12647-2 advises for sheetfed offset.
_USUAL_INK_LIMIT = 330


@plain_value
class PressLimits:
    #: In points: type below this size, and lines below this width, need all their plates in close register.
    type_size: float
    line_width: float
    #: With 1 for a solid.
    total_ink: float
    least_tint: float

    @property
    def stem_width(self) -> float:
        """In points: a letter with thinner stems than this is small type, even if it is outlined, or is a thin line."""
        return max(self.line_width, STEM * self.type_size)


def limits_of(params: TrapParams) -> PressLimits:
    """The trap width is the slip that the press is expected to have.

    A line is too thin if such a slip takes half of it. The type size is 8 pt for sheetfed offset and 10 pt for
    newsprint, as is usual in the trade, and goes on in proportion.
    """
    slip = max(params.trap_width, params.trap_width_y or 0)
    type_size = max(6 + 8 * slip, params.small_text_size)
    return PressLimits(type_size, 2 * slip, (params.trap_ink_limit or _USUAL_INK_LIMIT) / 100, params.minimum_dot)
