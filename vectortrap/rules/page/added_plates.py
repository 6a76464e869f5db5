"""The plates that the parameters ask to have made from the artwork."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from psparams import Setup
from vectortrap.barcodes.symbol import Symbol
from vectortrap.ink.inks import ALL, Plates, Spot, new_spot, type_of
from vectortrap.ink.known import KnownInks
from vectortrap.ink.names import by_ink, folded
from vectortrap.plain_data import plain_value
from vectortrap.rules.page.bar_reduction import Zones, params_at

#: The ink of the plate that --add-white asks for.
_PLAIN_WHITE = "White"


@plain_value
class AddedPlate:
    ink: str
    #: How far it stays inside the artwork's edge with bare stock, in points. Below 0 it goes beyond.
    choke: float
    #: Where only these inks print it is left out, and its edge there does not move.
    excepted: frozenset[str]
    #: These are no artwork: finishing, and registration marks.
    disregarded: frozenset[str]


def stated_plates(setup: Setup, known: KnownInks, index: int, page_count: int) -> dict[str, Mapping[str, Any]]:
    """Collect the added plates of a page, by ink. A plate covers its whole page, even if only a zone asks for it."""
    sets = [setup.params, *(zone.params for zone in setup.zones if zone.covers_page(index, page_count))]
    plates = {folded(stated["Ink"]): stated for params in sets for stated in params.added_plates}
    own = own_white(known, setup)
    if own is None or _PLAIN_WHITE not in plates or folded(own) in plates:
        return plates
    white = {**plates.pop(_PLAIN_WHITE), "Ink": own}
    return {folded(own): white} | plates


def own_white(known: KnownInks, setup: Setup) -> str | None:
    """Give the job's own white, on whose plate an added White goes."""
    whites = [ink for ink in known.whites if type_of(ink, known, setup) in ("Underprint", "Opaque")]
    return _PLAIN_WHITE if _PLAIN_WHITE in whites else next(iter(whites), None)


def about_own_white(stated: Collection[str], known: KnownInks, setup: Setup) -> Iterator[str]:
    if (own := own_white(known, setup)) and folded(own) in stated:
        yield f"the added white goes on the plate of the job's own white, {own}"


def about_colours(stated: Collection[str], spots: Collection[str], known: KnownInks, setup: Setup) -> Iterator[str]:
    """Warn of each added plate that has the name of one of these `spots`, if that is a colour."""
    for ink in spots:
        if folded(ink) in stated and type_of(ink, known, setup) == "Normal":
            yield f"the added plate {ink} has the name of one of the job's colours, which then covers all the artwork"


def with_added_spots(spots: Mapping[str, Spot], added: Iterable[str]) -> dict[str, Spot]:
    """Give a page's spots, with a new one for each added plate whose ink it lacks."""
    return dict(spots) | {ink: new_spot(ink) for ink in added if by_ink(spots, ink) is None}


def backs_barcode(symbol: Symbol, zones: Zones) -> bool:
    params = params_at(symbol, zones)
    return bool(params and params.white_under_barcodes)


def about_bare_barcode(symbol: Symbol, plate: AddedPlate) -> str:
    return (
        f"the spaces or quiet zones of the {symbol.name} at {symbol.place} get no {plate.ink}, so it may not scan "
        "on clear or metallic stock; add --set WhiteUnderBarcodes=true"
    )


def added_plate(stated: Mapping[str, Any], plates: Plates) -> AddedPlate:
    def names(inks: list[str]) -> list[str]:
        return [plates.names[column] for ink in inks if (column := by_ink(plates.index, ink)) is not None]

    [ink] = names([stated["Ink"]])
    excepted = frozenset(names(stated.get("Except", [])))
    return AddedPlate(
        ink, stated.get("Choke") or 0.0, excepted, frozenset((*plates.named(plates.finishing), ALL)) - excepted
    )
