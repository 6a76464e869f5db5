"""Wrong traps, made on purpose so that the checks have something to find."""

from vectortrap.geometry.outline import Outline
from vectortrap.model.traps import Overprint, Trap
from vectortrap.run import worker

#: By the kind of damage: where, and which tint of which ink is painted there.
SPOILS = {
    "stray": ((20, 60, 24, 64), "Magenta", 1),
    "ink_on_paper": ((48, 90.1, 52, 90.7), "Yellow", 1),
    "invented": ((50, 60, 50.5, 70), "Magenta", 1),
    "lowered": ((50.1, 60, 50.7, 70), "Cyan", 0),
}


def spoil_with(monkeypatch, kind, lowers):
    """Make the engine add one wrong trap to every page, or to a page's last version."""

    def spoilt(*arguments, real=worker.trap_page):
        page, (box, ink, tint) = real(*arguments), SPOILS[kind]
        found = page.result.switched[-1][1] if page.result.switched else page.result
        found.traps.append(Trap(Outline.of_boxes([box]), Overprint((ink,), (tint,), (0, 0, 0, 0)), lowers=lowers))
        return page

    monkeypatch.setattr(worker, "trap_page", spoilt)
