"""A proof goes to the customer, so what the job hides must not come back in it, not even from the original."""

from __future__ import annotations

from dataclasses import replace

from vectortrap.convert.layers import layers_by_printing, switch_off
from vectortrap.pdf.document import decrypted, named_faults
from vectortrap.read.layers import layer_name
from vectortrap.run.sheets import job_of
from vectortrap.verify.sheets import Sheets


def _names(sheets: Sheets) -> tuple[set[str], set[str]]:
    """Give the names of the layers that print in some version of the job, and of those that print in none."""
    with named_faults(sheets.name), job_of(sheets).opened() as pdf:
        printing, hidden = layers_by_printing(pdf)
        return set(map(layer_name, printing)), set(map(layer_name, hidden))


def has_lost_layers(original: Sheets, trapped: Sheets) -> bool:
    """Tell whether the trapped file cannot say of some layer whether it was hidden. PostScript never can."""
    return not _names(original)[0] <= set.union(*_names(trapped))


def hidden_as_in(trapped: Sheets, sheets: Sheets) -> Sheets:
    """Switch off for good each layer that does not print, whether in these sheets or in the trapped ones."""
    names_that_print, hidden_names = _names(trapped)
    with named_faults(sheets.name), job_of(sheets).opened() as pdf:
        printing, hidden = layers_by_printing(pdf)
        hidden += [layer for layer in printing if layer_name(layer) in hidden_names - names_that_print]
        if not hidden:
            return sheets
        switch_off(pdf, hidden)
        return replace(sheets, pdf=decrypted(pdf, pdf.pdf_version))
