"""How the changes to the artwork are told."""

from __future__ import annotations

from typing import Any

#: How a warning starts that only tells of a change which was asked for.
ARTWORK_CHANGED = "the artwork is changed"
_PHRASES = {
    "ConvertRGB": "RGB was converted to CMYK, or tagged colours made plain",
    "RemoveTransfer": "transfer functions were removed",
    "FlattenAnnotations": "annotations that print were made part of the page",
    "OverprintFinishing": "the finishing inks were set to overprint",
    "CleanDots": "tints under the minimum dot were taken out",
}


def steps_in_words(steps: dict[str, Any]) -> list[str]:
    """`steps` is a Preparation dictionary."""
    hidden = (f"the layer {name} was switched off" for name in steps.get("HideLayers", ()))
    converted = (f"{ink} was turned into process colour" for ink in steps.get("ToProcess", ()))
    merged = (f"{ink} was merged into {other}" for ink, other in steps.get("Aliases", {}).items())
    return [*(phrase for key, phrase in _PHRASES.items() if steps.get(key)), *hidden, *converted, *merged]
