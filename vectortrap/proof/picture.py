"""A proof as a PNG: each side's page with its gaps and damage marked, over a close-up of the worst place."""

from __future__ import annotations

import io
from dataclasses import replace

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from vectortrap.proof.close_ups import close_up
from vectortrap.proof.gaps import Gap
from vectortrap.proof.judging import Proof, State
from vectortrap.proof.page import damage_plane, gap_plane, reduced

_WIDTH, _MARGIN, _HEADING = 720, 24, 64
_CLOSE_UP, _MAGNIFIED = (180, 90), 4
_RED, _BLUE, _TEXT, _GROUND = (255, 40, 40), (40, 90, 255), (235, 238, 242), (24, 27, 33)
_WARNING = (255, 163, 163)


def _picture(rgb: np.ndarray) -> Image.Image:
    return Image.fromarray((rgb * 255).astype(np.uint8))


def _overview(state: State, damage: np.ndarray | None) -> Image.Image:
    factor = max(1, min(16, max(state.page.shape) // _WIDTH))
    sheet = replace(
        state.page, plates={ink: reduced(plate, factor, False) for ink, plate in state.page.plates.items()}
    ).printed()
    sheet = 0.45 + 0.55 * sheet
    sheet[reduced(gap_plane(state), factor, True) > 0] = np.array(_RED) / 255
    if damage is not None:
        sheet[reduced(damage, factor, True) > 0] = np.array(_BLUE) / 255
    scale = _WIDTH / max(sheet.shape[1], sheet.shape[0] / 1.5)
    return _picture(sheet).resize(
        [max(1, round(size * scale)) for size in sheet.shape[1::-1]], Image.Resampling.LANCZOS
    )


def _close_up(state: State, gap: Gap) -> Image.Image:
    size = (_CLOSE_UP[0] * _MAGNIFIED, _CLOSE_UP[1] * _MAGNIFIED)
    return close_up(state.page, gap.x, gap.y, _CLOSE_UP, gap.slip).resize(size, Image.Resampling.NEAREST)


def as_png(proof: Proof) -> bytes:
    shown = proof.shown
    states = {"Original": shown.before} | ({"Trapped": shown.after} if shown.after else {})
    overviews = [_overview(state, damage_plane(shown) if state is shown.after else None) for state in states.values()]
    damage = shown.harm.places if shown.harm else []
    worst = [Gap(each.x, each.y, each.pixels, {}) for each in damage[:1]] or (shown.last.gaps or shown.before.gaps)[:1]
    below = _HEADING + _MARGIN + overviews[0].height
    height = below + (_HEADING + _CLOSE_UP[1] * _MAGNIFIED) * len(worst) + _MARGIN
    picture = Image.new("RGB", (len(states) * (_WIDTH + _MARGIN) + _MARGIN, height), _GROUND)
    pen, large, small = ImageDraw.Draw(picture), ImageFont.load_default(24), ImageFont.load_default(16)
    for column, (title, state) in enumerate(states.items()):
        left, figures = _MARGIN + column * (_WIDTH + _MARGIN), state.figures()
        pen.text((left, 18), f"{title}, page {shown.number}", _TEXT, large)
        line = f"{figures['gap_count']} gaps, {figures['gap_area_pt2']:g} sq pt, at a slip of {shown.slip_pt:g} pt"
        pen.text((left, 54), f"{line}; ink coverage up to {figures['max_ink_coverage']:.0f}%", _TEXT, small)
        if damage and state is shown.after:
            pen.text((left + _WIDTH, 24), f"Damaged places, in blue: {len(damage)}", _WARNING, small, anchor="ra")
        picture.paste(overviews[column], (left, _HEADING + _MARGIN))
        for gap in worst:
            caption = f"The worst place, with {', '.join(gap.slip)} out of register" if gap.slip else "The worst damage"
            pen.text((left, below + 34), caption, _TEXT, small)
            picture.paste(_close_up(state, gap), (left, below + _HEADING))
    picture.save(file := io.BytesIO(), "PNG")
    return file.getvalue()
