"""Jobs that are trapped by their printing order, or in reverse."""

from support.pages import C, K, M, Y, spot

#: Cyan and black lie to the left of x = 10, and yellow and a spot to the right.
ARTWORK = f"{C} 2 2 8 14 re f {K} 2 16 8 8 re f {Y} 10 2 10 18 re f {spot('Lemon')} 10 20 10 4 re f {M} 14 16 3 2 re f"
NARROW = {"TrapWidth": 0.5, "BlackWidth": 1}


def test_a_darker_ink_may_go_under_a_lighter_one_that_prints_later_but_no_farther(judged):
    wrong = {
        "too wide": [((12, 3, 13, 4), "Cyan", 1, False)],
        "a third ink": [((10, 7, 10.5, 9), "Magenta", 1, False)],
        "cut back": [((10, 12, 10.5, 14), "Yellow", 0, True)],
    }
    report, damage = judged(ARTWORK, NARROW | {"TrapDirection": "Order"}, wrong)
    pairs = {(pair.kind, pair.colour, pair.into) for pair in report.pairs}
    assert {("spread", "C100", "Y100"), ("spread", "K100", "Lemon 100%")} <= pairs
    assert damage == set(wrong)


def test_every_colour_may_be_cut_back_from_its_neighbours_but_from_nothing_else(judged):
    wrong = {
        "too far": [((12, 3, 13, 4), "Yellow", 0, True)],
        "from paper": [((19.5, 7, 20, 9), "Yellow", 0, True)],
        "unasked": [((9.5, 12, 10, 14), "Cyan", 0, False)],
    }
    report, damage = judged(ARTWORK, NARROW | {"TrapDirection": "Reverse", "LeastVisible": True}, wrong)
    assert {pair.kind for pair in report.pairs} == {"reverse"}
    assert damage == set(wrong)
