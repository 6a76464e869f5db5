"""The ways in which RIPs misread the PrintState of layers (ISO 32000-1, 8.11.4.4)."""

from __future__ import annotations

from vectortrap.model.marks import Layer

Layers = frozenset[Layer]


def misreadings(off_on_screen: Layers, off_in_print: Layers, marked_as_not_printing: Layers) -> tuple[Layers, ...]:
    """Give the sets of layers that RIPs may switch off, in place of `off_in_print`.

    Ghostscript 10.00 never heeds PrintState. Others heed its OFF even where no AS entry asks for that.
    """
    return off_on_screen, off_in_print | marked_as_not_printing
