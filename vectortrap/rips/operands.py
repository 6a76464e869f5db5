"""What RIPs make of an operator that is given too many numbers."""

from __future__ import annotations


def operand_readings(numbers: tuple[float, ...], wanted: int) -> set[tuple[float, ...]]:
    """Give the numbers that RIPs take. Ghostscript takes the last ones, and MuPDF the first."""
    return {numbers[:wanted], numbers[-wanted:]} if 0 < wanted < len(numbers) else {numbers}
