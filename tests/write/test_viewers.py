"""A viewer that ignores overprint shows traps as they will print."""

import pytest
from support.pages import C, K, M, Y, group, pair, spot
from support.plates import viewed

RICH_BLACK = ".6 .4 .4 1 k"
SEE_THROUGH = "/Half gs 0 0 5 5 re f"


@pytest.mark.parametrize("page", ["plain", "CMYK group", "CMYK group and transparency"])
def test_black_stays_black_and_paper_stays_white(shop, page):
    art = f"{M} 10 70 40 20 re f {spot('Lemon')} 10 40 40 30 re f {K} 50 40 40 50 re f {RICH_BLACK} 50 10 40 20 re f"
    made = shop.page(f"{art} {SEE_THROUGH if 'transparency' in page else ''}")
    if page != "plain":
        made.Group = group()
    plates = shop.trap(scale=5)
    assert [plates.at(52, y) for y in (80, 55, 20)] == [{"M": 1, "K": 1}, {"Lemon": 1, "K": 1}, {"K": 1}]
    assert (plates.at(49.7, 20), plates.at(49.7, 80)) == ({}, {"M": 1})
    for viewer in ("poppler", "pdfium", "mupdf"):
        picture = viewed(shop.target, viewer=viewer)
        assert picture[[320, 220, 80], 208].max() < 70, viewer
        assert picture[80, 198].min() > 240, viewer


def test_a_spread_shows_as_the_two_inks_together(shop):
    shop.page(f"{pair(Y, C)} {SEE_THROUGH}").Group = group()
    shop.run()
    for viewer in ("poppler", "pdfium", "mupdf"):
        red, green, blue = viewed(shop.target, viewer=viewer)[200, 204]
        assert green > 140 and max(red, blue) < 110, viewer
