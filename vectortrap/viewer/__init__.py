"""The plate viewer that the proof and the editor share.

In: plates. Out: their inks and panes as the browser takes them. The scripts and styles lie beside this file.
"""

from __future__ import annotations

import base64
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from vectortrap.ink.colour_model import ColourModel, model_for
from vectortrap.rips.ghostscript.separations import Separations

FOLDER = Path(__file__).parent
#: Each imports only from those before it.
SCRIPTS = ("dom.js", "units.js", "panes.js", "colours.js", "painter.js", "stage.js", "plates_panel.js")
#: In pixels.
PANE = 256
#: The viewer is given the colours of this many tints of each ink.
_STEPS = 9
RAMP_TINTS = np.linspace(0, 1, _STEPS)
#: For an ink that has no colour of its own, such as an added white.
_PALE = [0.72, 0.8, 0.9]


def shown_ink(page: Separations, ink: str) -> dict[str, Any]:
    return shown_in(ink, page.srgb({ink: RAMP_TINTS}), page.type_of(ink))


def shown_in(ink: str, colours: np.ndarray, ink_type: str) -> dict[str, Any]:
    """Describe an ink for the viewer, from the `colours` of its `RAMP_TINTS`.

    An underprint or a colourless varnish starts switched off, since its colour on the screen is a false one.
    """
    is_clear = bool(colours[-1].min() > 0.97)
    ramp = (1 - np.outer(RAMP_TINTS, np.subtract(1, _PALE)) if is_clear else colours).round(3).tolist()
    return {"name": ink, "colour": ramp[-1], "ramp": ramp, "on": not is_clear and ink_type != "Underprint"}


def process_colours(page: Separations) -> str:
    """Tabulate the colour model for the viewer: bytes of sRGB by C, M, Y and K, in Base64."""
    return _process_colours(model_for(page.profile))


@lru_cache(maxsize=8)
def _process_colours(model: ColourModel) -> str:
    grid = np.indices((_STEPS,) * 4).reshape(4, -1).T / (_STEPS - 1)
    return base64.b64encode(np.rint(255 * model.srgb(model.process_light(grid))).astype(np.uint8).tobytes()).decode()
