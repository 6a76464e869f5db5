"""Warnings about a set that is valid, but probably not what was meant."""

from __future__ import annotations

from collections.abc import Callable

from psparams.builder import SetupBuilder
from psparams.keys import KEYS, NEWER_ENGINE, TrapParams

_NARROWEST, _WIDEST = 0.02, 8.0
#: The keys that act even if Enabled is false.
_WITHOUT_TRAPPING = ("Enabled", "TrapSetName", "AddedPlates", "BarWidthReduction", "WhiteUnderBarcodes")
#: Keys, the range in which they make sense, and what is usual.
_PLAUSIBLE = {
    "TrapInkLimit": (100, 800, "it is in per cent; 240 to 340 is usual"),
    "CommonDensityLimit": (0.1, 4, "it is a neutral density; 0.5 is usual"),
    "MinimumDot": (0, 0.15, "it is a fraction; 0.02 or 0.03 is usual for flexo"),
    "BarWidthReduction": (-1.5, 1.5, "it is in points; 0.1 to 0.5 is usual for flexo, and 0.1 mm is 0.28"),
    "ThinObjectShare": (0.1, 1, "it is a fraction; 0.5 leaves half of a thin object its own colour"),
}


def _no_black(params: TrapParams) -> bool:
    return params.trap_width * params.black_width == 0 and params.minimum_black_width == 0


def _has_no_width(params: TrapParams) -> bool:
    return params.trap_width == 0 and _no_black(params) and not (params.keepaway_width or params.reverse_keyline)


#: Keys, when they have no effect, and why.
_IDLE: tuple[tuple[tuple[str, ...], Callable[[TrapParams], bool], str], ...] = (
    (("BlackWidth", "TrapWidthY"), lambda p: p.trap_width == 0, "TrapWidth is 0"),
    (
        ("MinimumBlackWidth",),
        lambda p: p.minimum_black_width <= p.trap_width * p.black_width,
        "TrapWidth times BlackWidth is at least as much",
    ),
    (("Keepaway",), lambda p: p.keepaway != "Off" and _has_no_width(p), "every width is 0"),
    (
        ("ImageTrapPlacement", "ImageTrapWidth", "ImageTrapWidthY"),
        lambda p: not (p.image_to_object_trapping or p.image_to_image_trapping),
        "images are trapped neither to objects nor to each other",
    ),
    (
        ("ImageResolution",),
        lambda p: not (p.image_to_object_trapping or p.image_to_image_trapping or p.image_internal_trapping),
        "images are not trapped",
    ),
    (("KeepawayWidth",), lambda p: p.keepaway == "Off", "Keepaway is Off"),
    (("ProtectBarcodes",), lambda p: p.bar_width_reduction != 0, "codes whose bars are reduced are always protected"),
    (("WhiteUnderBarcodes",), lambda p: not p.added_plates, "no plate is added"),
    (("KeylineInk",), lambda p: p.reverse_keyline == 0, "ReverseKeyline is 0"),
    (("SlidingTrapLimit",), lambda p: p.trap_direction != "Density", "TrapDirection is not Density"),
    (("SmallTextScaling",), lambda p: p.small_text_size == 0, "SmallTextSize is 0"),
    (("MinimumDot",), lambda p: p.trap_color_scaling == 0 and not p.least_visible, "TrapColorScaling is 0"),
    (
        ("StepLimit", "SlidingTrapLimit", "TrapColorScaling", "ImageTrapPlacement"),
        lambda p: p.least_visible,
        "LeastVisible decides that for each pair of colours",
    ),
    (("HalftoneName",), lambda p: True, "vectortrap's traps take the page's own halftone"),
)


def advise(builder: SetupBuilder) -> None:
    setup = builder.setup
    if not builder.trapping:
        builder.log.warning(
            "Trapping is false, so nothing is trapped", builder.positions.get("Trapping"), "make it true"
        )
    for params in [zone.params for zone in setup.zones] or [setup.params]:
        _about_params(params, builder, whole=not setup.zones)


def _about_params(params: TrapParams, builder: SetupBuilder, whole: bool) -> None:
    def warn(key: str, message: str, fix: str) -> None:
        builder.log.warning(message, builder.positions.get(key), fix)

    values, defaults = params.as_dict(), TrapParams().as_dict()
    changed = [name for name in values if values[name] != defaults[name]]
    if not params.enabled:
        if whole and (idle := [name for name in changed if name not in _WITHOUT_TRAPPING]):
            warn("Enabled", f"Enabled is false, so these have no effect: {', '.join(idle)}", "make it true")
    elif _has_no_width(params) and not params.image_trap_width:
        warn("TrapWidth", "every width is 0, so nothing is trapped", "give TrapWidth or MinimumBlackWidth")
    for names, applies, reason in _IDLE:
        for name in names:
            if name in changed and applies(params):
                warn(name, f"{name} has no effect, because {reason}", "remove it")
    widths = {name: values[name] for name in changed if KEYS[name].kind == "length" and not name.endswith("TextSize")}
    for name in ("InkPairs", "ColorPairs"):
        if (widest := max((pair.get("TrapWidth", 0) for pair in values[name]), default=0)) > _WIDEST:
            warn(name, f"a pair's TrapWidth {widest:g} pt is implausibly wide", "widths are in points")
    for name, width in widths.items():
        if 0 < width < _NARROWEST:
            warn(
                name,
                f"{name} {width:g} pt is too narrow to print",
                f"widths are in points; {width:g} in is {width * 72:g}",
            )
        elif width > _WIDEST:
            warn(name, f"{name} {width:g} pt is implausibly wide", "widths are in points; 0.25 is usual for offset")
    if params.trap_width <= _WIDEST and (params.black_width > _WIDEST or 0 < params.black_width < 1):
        warn(
            "BlackWidth",
            f"BlackWidth {params.black_width:g} is implausible",
            "it is a multiple of TrapWidth, usually 1.5 to 2",
        )
    for name, (least, most, usual) in _PLAUSIBLE.items():
        if values[name] is not None and not least <= values[name] <= most:
            warn(name, f"{name} {values[name]:g} is implausible", usual)
    engine = builder.log.engine_version or NEWER_ENGINE
    for name in sorted(params.stated) if engine < NEWER_ENGINE else ():
        if KEYS[name].since_engine:
            warn(name, f"engine {engine} does not know {name}, which came with {NEWER_ENGINE}", "remove it")
        elif name in ("TrapWidth", "BlackWidth") and not values[name]:
            warn(name, f"engine {engine} rejects a {name} of 0", "give a width above 0")
