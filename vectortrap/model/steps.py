"""The processing steps of ISO 19593-1, and what each says of the inks that lie on it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from typing import NamedTuple

from vectortrap.ink.inks import ALL, PROCESS


class Step(NamedTuple):
    """A group such as Structural, and a type in it such as Cutting. Some groups have no types."""

    group: str
    type: str = ""

    @property
    def is_white(self) -> bool:
        return self.group == "White"

    @property
    def is_note(self) -> bool:
        """Whether it only describes the job, perhaps in the artwork's own inks."""
        return self.group in ("Legend", "Dimensions")

    @property
    def is_finishing(self) -> bool:
        return not (self.is_white or self.is_note)

    def keeps_out(self, is_varnish: bool) -> bool:
        """Tell whether it marks an area that must stay free of a varnish, or else of an ink."""
        return self.type in ("InkVarnishFree", "VarnishFree" if is_varnish else "InkFree")


#: The inks that are painted on each step, and under None those of the artwork.
InksByStep = Mapping[Step | None, Set[str]]


def types_by_steps(pages: Iterable[InksByStep]) -> dict[str, str]:
    """Give the type of each spot that lies on a processing step of any page."""
    uses = {(step, ink) for page in pages for step, inks in page.items() for ink in inks if ink not in (*PROCESS, ALL)}
    in_artwork = {ink for step, ink in uses if step is None}
    clear = {ink for step, ink in uses if step and (step.is_finishing or ink not in in_artwork)}
    whites = {ink for step, ink in uses if step and step.is_white}
    return dict.fromkeys(sorted(clear), "Transparent") | dict.fromkeys(sorted(whites), "Underprint")
