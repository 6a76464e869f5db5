"""What preflight finds, and the order in which it is told."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from vectortrap.report import Barcode, rounded

PREFLIGHT_VERSION = 1


@dataclass(frozen=True)
class Check:
    title: str
    #: "error" for what spoils the print in any case, and "warning" for what may do so.
    severity: str
    unit: str
    cure: str
    smaller_is_worse: bool = False


_ONE_INK = "Print it in one ink, or make it larger"
#: By their names in JSON, worst first.
CHECKS = {
    "white-overprint": Check(
        "White or pale objects that overprint, and vanish", "error", "pt", "Take their overprint or blend mode off"
    ),
    "finishing-knockout": Check("Finishing inks that cut the print", "error", "pt", "Add --overprint-finishing"),
    "erased-die-line": Check("Die lines that the artwork erases", "error", "pt", "Bring the line to the front"),
    "non-printing-layer": Check("Layers that should not print", "error", "pt", "Switch the layer off"),
    "barcode-contrast": Check(
        "Barcodes with too little contrast under red light", "error", "%",
        "Print black, blue or green bars on white, yellow or red", smaller_is_worse=True,
    ),
    "barcode-inks": Check("Barcodes in several inks", "error", "inks", "Print the bars in one ink"),
    "barcode-check-digit": Check(
        "Barcodes with a wrong check digit", "error", "pt", "Make the code again from the right number"
    ),
    "barcode-quiet-zone": Check(
        "Barcodes with a blocked quiet zone", "error", "modules", "Move the code, or what lies beside it",
        smaller_is_worse=True,
    ),
    "total-ink": Check("Total ink over the limit", "error", "%", "Separate the colour again, with more black"),
    "rgb": Check("RGB or Lab", "error", "objects", "Add --convert-rgb, with --profile for your press"),
    "tagged-cmyk": Check(
        "CMYK or grey with a profile of its own, which a RIP may convert", "warning", "pages", "Add --prepare"
    ),
    "low-resolution": Check(
        "Pictures of low resolution", "warning", "ppi", "Ask for a finer picture, or place it smaller",
        smaller_is_worse=True,
    ),
    "barcode-module": Check(
        "Barcodes that are too small", "warning", "pt", "Make the code again, larger", smaller_is_worse=True
    ),
    "barcode-white": Check(
        "Barcodes that the added white misses", "warning", "%", "Add --set WhiteUnderBarcodes=true"
    ),
    "barcode-reversed": Check(
        "Reversed matrix codes, which some scanners cannot read", "warning", "%", "Print it dark on a light ground"
    ),
    "barcode-unread": Check(
        "Barcodes that are unread", "warning", "pt", "Replace a placeholder, and check any other with a verifier"
    ),
    "twin-inks": Check("Two plates for one ink", "warning", "objects", "Merge them"),
    "small-reverse": Check(
        "Small reverses in two or more plates", "warning", "pt",
        "Reverse it out of one ink, or make it larger", smaller_is_worse=True,
    ),
    "small-type": Check("Small type in two or more plates", "warning", "pt", _ONE_INK, smaller_is_worse=True),
    "thin-line": Check(
        "Thin lines and outlined type in two or more plates", "warning", "pt", _ONE_INK, smaller_is_worse=True
    ),
    "minimum-dot": Check(
        "Tints under the minimum dot", "warning", "%", "Raise the tint to the minimum dot, or add --clean-dots",
        smaller_is_worse=True,
    ),
    "surplus-ink": Check("Surplus inks", "warning", "objects", "Recolour these objects"),
    "unused-ink": Check("Unused inks", "warning", "objects", "Delete the swatch, or make no plate for it"),
}  # fmt: skip


@dataclass(frozen=True)
class Finding:
    """`box` is left, bottom, right and top in points, before the page's Rotate. `size` is in `unit`."""

    check: str
    page: int
    box: tuple[float, ...]
    size: float
    unit: str
    description: str
    cure: str
    #: The boxes of the other places on the page that have the same fault, worst first.
    other_places: tuple[tuple[float, ...], ...] = ()
    #: If a step of preparation is the cure: that step, as the Preparation dictionary of a ticket has it.
    preparation: dict[str, Any] = field(default_factory=dict, hash=False)
    #: If other trap parameters have been tried and are the cure: those keys and their values.
    parameters: dict[str, Any] = field(default_factory=dict, hash=False)


def finding(
    check: str, page: int, box: Sequence[float], size: float, description: str, cure: str = "", **preparation: Any
) -> Finding:
    own, place = CHECKS[check], rounded([float(value) for value in box])
    return Finding(check, page, place, round(float(size), 2), own.unit, description, cure or own.cure, (), preparation)


@dataclass(frozen=True)
class FindingGroup:
    """Like findings, worst first."""

    check: str
    title: str
    severity: str
    findings: list[Finding]


@dataclass
class Preflight:
    """`groups` are worst first. `warnings` name all that could not be checked."""

    source: str
    pages: list[int]
    groups: list[FindingGroup]
    warnings: list[str]
    barcodes: list[Barcode] = field(default_factory=list)

    @property
    def findings(self) -> list[Finding]:
        return [each for group in self.groups for each in group.findings]

    def as_dict(self) -> dict[str, Any]:
        """What `preflight --json` prints."""
        return {"version": PREFLIGHT_VERSION, **asdict(self)}


def _worst_first(findings: Iterable[Finding]) -> list[Finding]:
    def badness(each: Finding) -> tuple[float, float]:
        left, bottom, right, top = each.box
        return -each.size if CHECKS[each.check].smaller_is_worse else each.size, (right - left) * (top - bottom)

    return sorted(findings, key=badness, reverse=True)


def as_one(findings: Iterable[Finding]) -> list[Finding]:
    """Make one finding of the places on a page that have the same fault. The worst of them stands for all."""
    ranked = _worst_first(findings)
    return [replace(worst, other_places=tuple(each.box for each in ranked[1:])) for worst in ranked[:1]]


def grouped(findings: Iterable[Finding]) -> list[FindingGroup]:
    by_check: dict[str, list[Finding]] = {name: [] for name in CHECKS}
    for each in dict.fromkeys(findings):
        by_check[each.check].append(each)
    used = ((name, CHECKS[name], own) for name, own in by_check.items() if own)
    return [FindingGroup(name, check.title, check.severity, _worst_first(own)) for name, check, own in used]
