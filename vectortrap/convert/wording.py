"""How the changes to the artwork are told."""

from __future__ import annotations

from typing import Any

#: How a warning starts that only tells of a change which was asked for.
ARTWORK_CHANGED = "the artwork is changed"
_PHRASES = {
    "ConvertRGB": "any RGB was converted to CMYK",
    "RemoveTransfer": "any transfer functions were removed",
    "FlattenAnnotations": "any annotations that print were made part of the page",
    "OverprintFinishing": "the finishing inks were set to overprint",
}


def steps_in_words(steps: dict[str, Any]) -> list[str]:
    """`steps` is a Preparation dictionary."""
    hidden = (f"the layer {name} was switched off" for name in steps.get("HideLayers", ()))
    merged = (f"{ink} was merged into {other}" for ink, other in steps.get("Aliases", {}).items())
    return [*(phrase for key, phrase in _PHRASES.items() if steps.get(key)), *hidden, *merged]
