"""A content stream as the steps that the interpreter takes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import pikepdf

from vectortrap.kernels.content_words import WHOLE_PATH
from vectortrap.plain_data import plain_value

#: An operator and its operands.
Operation = tuple[bytes, Sequence[Any]]


@plain_value
class Operations:
    """`fault` is what is wrong with its syntax. If it is `cut_short`, a RIP may paint more than is here."""

    steps: Sequence[Operation]
    fault: str | None = None
    cut_short: bool = False

    @cached_property
    def size(self) -> int:
        """How many operators it has."""
        return sum(len(operands[0]) if operator == WHOLE_PATH else 1 for operator, operands in self.steps)

    @cached_property
    def placed_names(self) -> list[Any]:
        """The name of the object that each Do places."""
        calls = (operands for operator, operands in self.steps if operator == b"Do")
        return [operands[0] for operands in calls if len(operands) and isinstance(operands[0], pikepdf.Name)]


def operations_of(instructions: Iterable[Any]) -> list[Operation]:
    return [(each.operator.unparse(), _operands_of(each)) for each in instructions]


def _operands_of(instruction: Any) -> Sequence[Any]:
    """An inline image's dictionary is parsed only now. If it is damaged, the image has no operands."""
    try:
        operands: Sequence[Any] = instruction.operands
    except pikepdf.PdfError:
        return ()
    return operands
