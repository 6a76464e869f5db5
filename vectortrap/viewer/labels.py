"""The parameters as the editor and the proof show them: in sections, and under plain names."""

from __future__ import annotations

#: By section, and then by key.
LABELS = {
    "Widths": {
        "Enabled": "Make traps",
        "TrapWidth": "Trap width",
        "TrapWidthY": "Trap width up the page",
        "BlackWidth": "Under black, times as wide",
        "MinimumBlackWidth": "Under black, at least",
        "BarWidthReduction": "Bar width reduction",
    },
    "Which edges, and which way": {
        "LeastVisible": "Choose the trap that shows least",
        "TrapDirection": "Direction",
        "StepLimit": "Least change of an ink",
        "CommonDensityLimit": "No trap from this shared density",
        "SlidingTrapLimit": "Straddle from this ratio of densities",
        "ProtectBarcodes": "Protect barcodes",
        "WhiteUnderBarcodes": "White under barcodes",
    },
    "Ink in a trap": {
        "TrapColorScaling": "Share of the spreading ink",
        "SolidTraps": "Keep solid inks solid",
        "TrapInkLimit": "Total ink limit, in per cent",
        "MinimumDot": "Minimum dot",
        "TrapFeather": "Share of the width that fades out",
    },
    "Black": {
        "BlackColorLimit": "Least tint that counts as black",
        "BlackDensityLimit": "Least density that counts as black",
        "Keepaway": "Hold support inks back from",
        "KeepawayWidth": "Hold them back by",
        "BlackOverprintTextSize": "Overprint black type up to",
        "BlackOverprintLineWidth": "Overprint black lines up to",
    },
    "Fine detail and corners": {
        "ThinObjectShare": "Most of a thin object that traps take",
        "ThinObjects": "In a thin object, run up to its",
        "SmallTextSize": "Type is small up to",
        "SmallTextScaling": "Share of the width for small type",
        "ReverseKeyline": "Keyline round small reverses",
        "KeylineInk": "Ink of the keyline",
        "TrapJoinStyle": "Corners",
        "TrapEndStyle": "Where three colours meet",
    },
    "Images": {
        "ImageToObjectTrapping": "Trap images to objects",
        "ImageToImageTrapping": "Trap images to each other",
        "ImageInternalTrapping": "Trap inside images",
        "LineArtTrapping": "Trap inside line art and flattened artwork",
        "ImagemaskTrapping": "Trap one-bit images",
        "ImageTrapPlacement": "Place of the trap at an image",
        "ImageTrapWidth": "Trap width at an image",
        "ImageTrapWidthY": "The same, up the page",
        "ImageResolution": "Look at images at, in dpi",
    },
}
LABEL_OF = {key: label for section in LABELS.values() for key, label in section.items()}
